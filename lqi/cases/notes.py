"""What a note encloses, so that its answer can be repeated anywhere: the case and its society."""

import datetime
import hashlib
import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import fields, replace
from pathlib import Path
from typing import Any
from unicodedata import normalize

import numpy as np

from lqi import __version__
from lqi.assessment.case.society import Quoted, SocietyRecord
from lqi.common.assessment import Assessment
from lqi.common.errors import LqiError
from lqi.common.methods import Method
from lqi.common.phrases import Phrase

FORMAT, NAME = 1, "lqi-case.json"
INPUTS = ("keys", "societies", "grid")
# Machines round differently in the last digits.
SAME = 1e-6


def _plain(value: Any) -> Any:
    """In JSON's types. A tag that no key of a case can be marks what JSON has no type for."""
    if isinstance(value, Phrase):
        return {"": "phrase", "template": value.template, "values": _plain(value.values)}
    if isinstance(value, np.ndarray):
        return {"": "array", "type": value.dtype.str, "values": _plain(value.tolist())}
    if isinstance(value, SocietyRecord):
        return _plain({own.name: getattr(value, own.name) for own in fields(value)})
    if isinstance(value, Method):
        return value.model_dump(mode="json")
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    if isinstance(value, np.generic):
        return _plain(value.item())
    if isinstance(value, float) and not math.isfinite(value):
        return {"": "float", "value": str(value)}
    if callable(value):
        raise LqiError("A note encloses its case, so the limit state must be a formula in text.")
    return str(value) if isinstance(value, datetime.date) else value


def _typed(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_typed, value))
    if not isinstance(value, dict):
        return value
    match value.get(""):
        case "phrase":
            return Phrase(value["template"], **_typed(value["values"]))
        case "array":
            return np.array(_typed(value["values"]), np.dtype(value["type"]))
        case "float":
            return float(value["value"])
    return {key: _typed(item) for key, item in value.items()}


def _digest(content: Mapping[str, Any]) -> str:
    inputs = json.dumps([content[name] for name in INPUTS], sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(inputs.encode()).hexdigest()


def _outcome(answer: Assessment) -> dict[str, Any]:
    margin = answer.margin and {"value": answer.margin.value, "limit": answer.margin.limit}
    results = {key: value for key, value in answer.results.items() if key != "repeated"}
    return _plain({"passed": answer.passed, "margin": margin} | results)


def enclosure(parts: Mapping[str, Any], answer: Assessment) -> tuple[bytes, str]:
    """The file to attach, and the SHA-256 of its inputs."""
    content = _plain(parts)
    content |= {"format": FORMAT, "version": __version__, "sha256": _digest(content)}
    content |= {"verdict": answer.verdict, "outcome": _outcome(answer)}
    return json.dumps(content, ensure_ascii=False).encode(), content["sha256"]


def _opened(path: Path) -> tuple[dict[str, Any], str]:
    from pypdf import PdfReader
    from pypdf.errors import PyPdfError

    try:
        reader = PdfReader(path)
        attached, printed = reader.attachments.get(NAME), reader.pages[0].extract_text()
    except (PyPdfError, ValueError, LookupError) as error:
        raise LqiError(f"{path}: cannot be read as a PDF ({error}).") from error
    if not attached:
        raise LqiError(
            f"{path}: encloses no case. Notes have one from version 0.3 on, and printing a PDF "
            "anew drops it."
        )
    return json.loads(attached[0]), "".join(normalize("NFKC", printed).split())


def _record(own: dict[str, Any]) -> SocietyRecord:
    quote = own["quote"] and Quoted(*own["quote"])
    return replace(SocietyRecord(**own), method=Method(**own["method"]), quote=quote)


def read_note(path: Path) -> dict[str, Any]:
    """The parts of its case."""
    try:
        content, printed = _opened(path)
        if content["format"] != FORMAT:
            raise LqiError(f"{path}: is a note of version {content['version']}. Upgrade lqi-atlas.")
        if _digest(content)[:16] not in printed:
            raise LqiError(f"{path}: the enclosed case is not the one whose hash its pages bear.")
        own = _typed({name: content[name] for name in (*INPUTS, "read", "cautions")})
        return own | {
            "societies": {name: _record(record) for name, record in own["societies"].items()},
            "read": tuple(own["read"]),
            "cautions": tuple(own["cautions"]),
            "earlier": {key: content[key] for key in ("version", "sha256", "verdict", "outcome")},
        }
    except (LookupError, TypeError, ValueError, RecursionError) as error:
        raise LqiError(f"{path}: the enclosed case is damaged ({error!r}).") from error


def _differences(then: Any, now: Any, path: str) -> Iterator[dict[str, Any]]:
    """A result that a later version adds is no difference."""
    if isinstance(then, dict) and isinstance(now, dict):
        for key, item in then.items():
            yield from _differences(item, now.get(key), f"{path}.{key}".lstrip("."))
    elif isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        for index, pair in enumerate(zip(then, now, strict=True)):
            yield from _differences(*pair, f"{path}.{index}")
    elif then != now and not (
        {type(then), type(now)} <= {int, float} and math.isclose(then, now, rel_tol=SAME)
    ):
        yield {"result": path, "then": then, "now": now}


def compared(earlier: Mapping[str, Any], answer: Assessment) -> dict[str, Any]:
    found = list(_differences(earlier["outcome"], _outcome(answer), ""))
    recorded = {key: earlier[key] for key in ("version", "sha256", "verdict")}
    return recorded | {"same": not found, "differences": found}
