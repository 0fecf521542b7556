"""The Life Quality Index for every country and year.

The names in `__all__` and the module `lqi.decisions` are the public interface. All else is private.
"""

from importlib import import_module

TYPE_CHECKING = False
if TYPE_CHECKING:
    from lqi.backtesting import backtest as backtest
    from lqi.cases import assess as assess
    from lqi.common.errors import LqiError as LqiError
    from lqi.comparing import diff as diff
    from lqi.computing import compute as compute
    from lqi.exporting import export as export
    from lqi.reading import indicators as indicators
    from lqi.reading import query as query
    from lqi.reading import show as show
    from lqi.rendering import report as report
    from lqi.running import refresh as refresh
    from lqi.verification import verify as verify

__version__ = "0.1.0"

# Imported on first use, so that `lqi show` loads neither pandas nor Prefect.
_HOMES = {
    "LqiError": "common.errors",
    "assess": "cases",
    "backtest": "backtesting",
    "compute": "computing",
    "verify": "verification",
    "diff": "comparing",
    "export": "exporting",
    "indicators": "reading",
    "report": "rendering",
    "query": "reading",
    "refresh": "running",
    "show": "reading",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'lqi' has no attribute {name!r}")
    return getattr(import_module(f"lqi.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
