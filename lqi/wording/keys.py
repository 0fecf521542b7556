"""The keys of a case in words."""

import math

from lqi.common.keys import Key
from lqi.wording.findings import catalogue

MOST_NAMES = 4


def meaning(key: Key) -> str:
    return catalogue("keys")[key.code]


def first_sentence(key: Key) -> str:
    return meaning(key).partition(". ")[0].replace("`", "")


def in_short(key: Key) -> str:
    return first_sentence(key) + (f', such as "{key.example}"' if key.example else "")


def limits(key: Key) -> str:
    (low, above), (high, below) = key.range
    ends = [f"{'>' if above else '≥'} {low:g}"] * math.isfinite(low)
    return ", ".join(ends + [f"{'<' if below else '≤'} {high:g}"] * math.isfinite(high))


def written_as(key: Key) -> str:
    names = [f"`{name}`" for name in key.names]
    if len(names) > MOST_NAMES:
        names = [f"a name such as {names[0]}"]
    forms = (
        [f'`"{key.example}"`'] * bool(key.example and not key.mapping)
        + names
        + ["a distribution"] * key.uncertain
    )
    return ", ".join(forms)


def default(key: Key) -> str:
    if key.required:
        return "required"
    if isinstance(key.default, bool | str):
        return f"`{str(key.default).lower()}`"
    if key.default is None:
        return ""
    return f"{key.default:g} {key.example.partition(' ')[2]}".strip().replace("1 years", "1 year")


def for_a_form(key: Key) -> str:
    parts = [meaning(key).replace("`", "")]
    if key.mapping:
        parts.append("Write a line for each, as name = value")
    elif key.many:
        parts.append("Write a list in brackets, as in a file")
    elif key.example:
        parts.append(f"For example {key.example}")
    if key.uncertain:
        parts.append("Or a distribution, such as { uniform = [1, 2] }")
    if key.names and key.type is not str:
        parts.append(f"Or a name, such as {key.names[0]}")
    return (
        ". ".join(parts + [f"Range: {limits(key)}"] * bool(limits(key) and not key.mapping)) + "."
    )
