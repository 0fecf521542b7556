"""Prefect flows, the schedule, and the steps that wire the folders below into them."""

import os

# Prefect reads these when it is first imported. Its log would repeat our errors as tracebacks.
for _name, _value in {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
    "PREFECT_LOGGING_LEVEL": "CRITICAL",
}.items():
    os.environ.setdefault(_name, _value)

# Tasks already fill the cores, and BLAS threads on top of them only get in each other's way.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
