"""What is to be said, before it is put into the words of a language."""

from typing import Any


class Say:
    """A code of the catalogue in `lqi/wording`, and the values for its placeholders.

    A value is a number, a user's own text, another message, or a list of those.
    """

    def __init__(self, code: str, /, **values: Any) -> None:
        self.code = code
        self.values = {k: tuple(v) if isinstance(v, list) else v for k, v in values.items()}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Say) and (self.code, self.values) == (other.code, other.values)

    def __hash__(self) -> int:
        return hash((self.code, *self.values.items()))

    def __repr__(self) -> str:
        return f"Say({self.code!r}, **{self.values!r})"


# Plain text is the user's own, or a formula, a symbol or a citation.
Text = Say | str


def sentences(*parts: Text | None) -> Say:
    """One after another, without those that are missing or repeated."""
    given = [part for part in parts if part and part != Say("sentences", parts=[])]
    return Say("sentences", parts=list(dict.fromkeys(given)))
