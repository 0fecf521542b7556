"""The addresses of the workbench, and who may use them."""

import json
import secrets
from collections.abc import Awaitable, Callable
from pathlib import Path, PurePath
from typing import Any, Literal
from urllib.parse import quote

from fastapi import FastAPI, Request, Response
from fastapi.responses import FileResponse, HTMLResponse, JSONResponse, PlainTextResponse
from fastapi.staticfiles import StaticFiles

from lqi.assessment import FORMAT, KINDS
from lqi.assessment.answering import kind_of, model_of
from lqi.cases.layouts import LAYOUTS
from lqi.common import toml_text
from lqi.common.errors import KeyedError, LqiError, under
from lqi.common.language import language, languages
from lqi.reports.rendering import TEMPLATES, safe_name
from lqi.workbench import drafts, forms, jobs
from lqi.workbench.workers import Workers

MOST_BYTES = 10_000_000
ASSETS = ("workbench.js", "workbench.css")
HEADERS = [
    (b"referrer-policy", b"same-origin"),
    (b"x-content-type-options", b"nosniff"),
    (b"x-frame-options", b"DENY"),
    (b"cache-control", b"no-cache"),
]
Application = Callable[[Any, Any, Any], Awaitable[None]]


def guarded(inner: Application, port: int, secret: str) -> Application:
    """The secret is the first part of every path. A cookie would also go to other local ports."""
    hosts = [f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")]

    async def application(scope: Any, receive: Any, send: Any) -> None:
        headers = Request(scope).headers
        host, first = headers.get("host"), scope["path"][1:].partition("/")[0]

        async def with_headers(message: Any) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message.get("headers", []), *HEADERS]
            await send(message)

        own = host in hosts and headers.get("origin", f"http://{host}") == f"http://{host}"
        if own and secrets.compare_digest(first.encode(), secret.encode()):
            await inner(scope | {"root_path": f"/{secret}"}, receive, with_headers)
        else:
            refusal = PlainTextResponse("Open the address that lqi serve printed.", 403)
            await refusal(scope, receive, with_headers)

    return application


async def _body(request: Request) -> bytes:
    content = bytearray()
    async for part in request.stream():
        content += part
        if len(content) > MOST_BYTES:
            raise LqiError(f"That is over the limit of {MOST_BYTES / 1e6:g} MB.")
    return bytes(content)


def _known(kind: str) -> str:
    return kind_of({"kind": kind})


async def _draft(request: Request) -> drafts.Draft:
    try:
        fields = json.loads(await _body(request))
        return drafts.from_fields({path: text.encode().decode() for path, text in fields.items()})
    except (ValueError, AttributeError, RecursionError):
        raise LqiError("The form must come as a JSON object of texts.") from None


async def _keys(kind: str, request: Request) -> tuple[dict[str, Any], drafts.Reading]:
    reading, draft = drafts.Reading(), await _draft(request)
    own = reading.keys(
        {k: v for k, v in draft.items() if k not in forms.ENVELOPE}, model_of(_known(kind))
    )
    return {"format": FORMAT, "kind": kind} | own, reading


def _require_read(reading: drafts.Reading) -> None:
    if faults := list(reading.problems.items()):
        raise KeyedError(*faults[0], *faults[1:])


def _problems(error: Exception) -> dict[str, str]:
    return dict(under("", error).faults) if isinstance(error, LqiError) else {}


def _add_pages(app: FastAPI) -> None:
    @app.get("/decide/")
    def kinds() -> Response:
        return HTMLResponse(forms.page("kinds.html", questions=forms.questions()))

    @app.get("/decide/{name}")
    def case(name: str) -> Response:
        if name in ASSETS:
            return FileResponse(TEMPLATES / "workbench" / name)
        if name not in KINDS:
            return PlainTextResponse("There is no such kind of case.", 404)
        starts = [forms.STARTER, *forms.examples_of(name)]
        context = {"kind": name, "question": forms.questions()[name], "examples": starts}
        return HTMLResponse(
            forms.page("case.html", **context, languages=map(language, languages()))
        )

    @app.get("/decide/safety-measure/measures.xlsx")
    def blank() -> Response:
        return Response(forms.blank_workbook())

    @app.get("/decide/{kind}/example")
    def example(kind: str, title: str = "") -> dict[str, Any]:
        return {"form": forms.form(_known(kind), forms.example(kind, title))}

    @app.post("/decide/{kind}/form")
    async def form(kind: str, request: Request) -> dict[str, Any]:
        return {"form": forms.form(_known(kind), await _draft(request))}

    @app.post("/decide/{kind}/open")
    async def opened(request: Request) -> dict[str, Any]:
        keys = toml_text.parse_toml(await _body(request), "The file")
        return {
            "kind": (kind := kind_of(keys)),
            "form": forms.form(kind, forms.draft_of_case(keys)),
        }


def _add_work(app: FastAPI, home: Path, workers: Workers) -> None:
    @app.post("/decide/{kind}/table")
    async def table(kind: str, name: str, request: Request) -> dict[str, Any]:
        if kind not in LAYOUTS:
            raise LqiError("This kind of case takes no table.")
        plain = (
            ".".join(map(safe_name, PurePath(name).name[-60:].split("."))).lstrip(".") or "table"
        )
        content = await _body(request)
        (draft, remarks), _ = await workers.run(
            request.is_disconnected, jobs.table, kind, plain, content
        )
        return {
            "form": forms.form(kind, draft),
            "remarks": remarks,
            "replaces": LAYOUTS[kind].replaces,
        }

    @app.post("/decide/{kind}/answer")
    async def answer(kind: str, request: Request) -> dict[str, Any]:
        keys, reading = await _keys(kind, request)
        found: dict[str, Any] = {"understood": reading.understood, "choices": reading.choices}
        try:
            _require_read(reading)
            page, _ = await workers.run(request.is_disconnected, jobs.answer, keys, home)
        except LqiError as error:
            return found | {"problems": _problems(error)}
        return found | {"answer": page}

    @app.post("/decide/{kind}/case.{suffix}")
    async def saved(
        kind: str, suffix: Literal["toml", "pdf", "xlsx"], request: Request, lang: str = "en"
    ) -> Response:
        keys, reading = await _keys(kind, request)
        if suffix == "toml":
            return Response(toml_text.document(keys), media_type="application/toml")
        _require_read(reading)
        content, warnings = await workers.run(
            request.is_disconnected, jobs.document, keys, home, suffix, lang
        )
        return Response(content, headers={"x-warnings": quote(" ".join(warnings))})


def application(site: Path, home: Path, seconds: float) -> FastAPI:
    app = FastAPI(openapi_url=None)
    app.add_exception_handler(
        LqiError, lambda _, error: JSONResponse({"problems": _problems(error)}, 400)
    )
    _add_pages(app)
    _add_work(app, home, Workers(seconds))
    app.mount("/", StaticFiles(directory=site, html=True))
    return app
