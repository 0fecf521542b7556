"""The language of the document that is being written. Babel is loaded only for a foreign one."""

import datetime
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files

from lqi.common.errors import LqiError

ENGLISH = "en"


@dataclass(frozen=True)
class Language:
    """`words` has the translation of each English text, and `marks` of the signs in numbers."""

    code: str = ENGLISH
    words: Mapping[str, str] = field(default_factory=dict)
    marks: Mapping[int, str] = field(default_factory=dict)

    @property
    def name(self) -> str:
        """In the language itself."""
        from babel import Locale

        return str(Locale.parse(self.code).display_name).capitalize()

    def country(self, code: str, english: str) -> str:
        """A region keeps the name that its table gave it."""
        if self.code == ENGLISH:
            return english
        import pycountry
        from babel import Locale

        known = pycountry.countries.get(alpha_3=code)
        return Locale.parse(self.code).territories.get(known.alpha_2, english) if known else english

    def date(self, day: datetime.date) -> str:
        if self.code == ENGLISH:
            return day.isoformat()
        from babel.dates import format_date

        return format_date(day, locale=self.code)


_english = Language()
_current = ContextVar("language", default=_english)
current = _current.get


def read_catalogue(*path: str) -> dict[str, str]:
    from babel.messages.pofile import read_po

    with files("lqi.wording").joinpath(*path).open("rb") as file:
        return {str(e.id): str(e.string) for e in read_po(file) if e.id and e.string}


def languages() -> list[str]:
    own = (files("lqi.wording") / "translations").iterdir()
    return [ENGLISH, *sorted(f.name.removesuffix(".po") for f in own if f.name.endswith(".po"))]


@cache
def language(code: str) -> Language:
    if code == ENGLISH:
        return _english
    if code not in languages():
        raise LqiError(f"There is no language {code!r}. Choose one of {', '.join(languages())}.")
    from babel import numbers

    marks = {
        ".": numbers.get_decimal_symbol(code),
        ",": numbers.get_group_symbol(code),
        "%": numbers.format_percent(0, locale=code).replace("0", ""),
    }
    return Language(code, read_catalogue("translations", f"{code}.po"), str.maketrans(marks))


@contextmanager
def speaking(code: str) -> Iterator[None]:
    token = _current.set(language(code))
    try:
        yield
    finally:
        _current.reset(token)
