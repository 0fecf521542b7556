"""The default method, which a command needs before it has loaded anything heavy."""

from lqi.common.errors import LqiError
from lqi.common.home import Home
from lqi.common.toml_text import read_toml

STANDARD_METHOD, STEADY_METHOD, RECOMMENDED_METHOD = "iso2394", "iso2394-steady", "recommended"


class _Unchosen(str):
    """Reads as a method's name, but tells that the caller left the choice open."""


DEFAULT_METHOD: str = _Unchosen(STANDARD_METHOD)
RECOMMENDED_FOR_READERS: str = _Unchosen(RECOMMENDED_METHOD)


def is_unchosen(method: str) -> bool:
    return isinstance(method, _Unchosen)


def chosen_method(method: str, home: Home) -> str:
    """The method that the caller named, else lqi.toml's `default_method`, else DEFAULT_METHOD."""
    if not is_unchosen(method):
        return method
    try:
        settings = read_toml(home.settings) if home.settings.exists() else {}
    except LqiError as error:
        raise LqiError(f"{error} Correct it for its default_method, or name a method.") from error
    return str(settings["default_method"]) if "default_method" in settings else DEFAULT_METHOD
