"""The Life Quality Index for every country and year.

The names in `__all__` and the module `lqi.decisions` are the public interface. All else is private.
"""

from importlib import import_module

TYPE_CHECKING = False
if TYPE_CHECKING:
    from lqi.api.assess import assess as assess
    from lqi.api.backtest import backtest as backtest
    from lqi.api.compute import compute as compute
    from lqi.api.diff import diff as diff
    from lqi.api.explain import explain as explain
    from lqi.api.export import export as export
    from lqi.api.outlook import outlook as outlook
    from lqi.api.refresh import refresh as refresh
    from lqi.api.report import report as report
    from lqi.api.scenario import scenario as scenario
    from lqi.api.show import show as show
    from lqi.api.site import site as site
    from lqi.api.sql import indicators as indicators
    from lqi.api.sql import query as query
    from lqi.api.verify import verify as verify
    from lqi.common.errors import LqiError as LqiError

__version__ = "0.3.0"

# Imported on first use, so that `lqi show` loads neither pandas nor Prefect.
_HOMES = {
    "LqiError": "common.errors",
    "assess": "api.assess",
    "backtest": "api.backtest",
    "compute": "api.compute",
    "diff": "api.diff",
    "explain": "api.explain",
    "export": "api.export",
    "indicators": "api.sql",
    "outlook": "api.outlook",
    "query": "api.sql",
    "refresh": "api.refresh",
    "report": "api.report",
    "scenario": "api.scenario",
    "show": "api.show",
    "site": "api.site",
    "verify": "api.verify",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'lqi' has no attribute {name!r}")
    return getattr(import_module(f"lqi.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
