"""Reading and writing TOML. It loads nothing heavy, so that every command can afford it."""

import json
import re
import tomllib
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from lqi.common.errors import LqiError

DEEPEST, LARGEST_INTEGER = 32, 2**63


def read_toml(path: Path) -> dict[str, Any]:
    try:
        return parse_toml(path.read_bytes(), path)
    except OSError as error:
        raise LqiError(f"{path}: cannot be read ({error.strerror}).") from error


def parse_toml(content: bytes, origin: object) -> dict[str, Any]:
    try:
        values = tomllib.loads(re.sub(r"\r\n?", "\n", content.decode("utf-8-sig")))
        _check_limits(values, DEEPEST)
    except UnicodeDecodeError as error:
        raise LqiError(f"{origin}: not UTF-8 text. Save it as UTF-8.") from error
    except tomllib.TOMLDecodeError as error:
        raise LqiError(f"{origin}: not valid TOML: {error}.") from error
    except RecursionError:
        raise LqiError(f"{origin}: lists or tables are nested over {DEEPEST} deep.") from None
    except ValueError:
        raise LqiError(f"{origin}: a whole number is too large; TOML allows 19 digits.") from None
    return values


def _check_limits(value: object, room: int) -> None:
    """Raise what the parser itself raises for the same faults, once they are far larger."""
    if room < 0:
        raise RecursionError
    if isinstance(value, int) and abs(value) > LARGEST_INTEGER:
        raise ValueError
    if isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            _check_limits(item, room - 1)


def _name(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else inline(key)


def inline(value: object, name: Callable[[str], str] = _name) -> str:
    """With `name=str` the keys stay unquoted, for reading."""
    if isinstance(value, Mapping):
        return "{ " + ", ".join(lines(value, name)) + " }"
    if isinstance(value, list):
        return f"[{', '.join(inline(item, name) for item in value)}]"
    if callable(value):
        return f"{getattr(value, '__name__', 'function')}(…)"
    if isinstance(value, float):
        return repr(value)
    return json.dumps(value, ensure_ascii=False, default=str).replace("\x7f", "\\u007f")


def lines(table: Mapping[str, Any], name: Callable[[str], str] = _name) -> list[str]:
    return [f"{name(key)} = {inline(value, name)}" for key, value in table.items()]


def document(keys: Mapping[str, Any]) -> str:
    """The top tables get headings, and what lies deeper stands inline."""
    plain, tables = {}, []
    for key, value in keys.items():
        if isinstance(value, Mapping):
            tables += ["", f"[{_name(key)}]", *lines(value)]
        elif isinstance(value, list) and value and all(isinstance(own, Mapping) for own in value):
            tables += [line for own in value for line in ("", f"[[{_name(key)}]]", *lines(own))]
        else:
            plain[key] = value
    return "\n".join([*lines(plain), *tables, ""])
