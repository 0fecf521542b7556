"""Templates to HTML, and HTML to PDF/A."""

import contextlib
import io
import logging
import os
import re
from base64 import b64encode
from collections.abc import Iterator, Mapping
from datetime import datetime
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any, Literal

import jinja2
import matplotlib
from markupsafe import Markup

from lqi import templates
from lqi.common.atomic import replacing
from lqi.common.defaults import STANDARD_METHOD, is_unchosen
from lqi.common.errors import LqiError
from lqi.common.home import Home
from lqi.common.language import ENGLISH, current, language
from lqi.common.progress import warn
from lqi.common.settings import Reports
from lqi.common.toml_files import Strict, validate
from lqi.reports import filters
from lqi.reports.formulas import formula
from lqi.reports.note_parts import LITERATURE, TRANSLATED
from lqi.sql.lookup import method_for_readers
from lqi.sql.warehouse import Warehouse
from lqi.wording import headline

TEMPLATES = Path(templates.__file__).parent
FACES = {
    "SourceSans3-Regular": "font-weight: 400",
    "SourceSans3-Semibold": "font-weight: 600",
    "SourceSans3-It": "font-style: italic",
}
UNDATED = datetime(1970, 1, 1)
PANGO_MISSING = (
    "PDF reports need the Pango library, which is not installed. On Debian or Ubuntu: "
    "apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0. On Fedora: "
    "dnf install pango. On macOS: brew install pango, and on Apple silicon also export "
    "DYLD_FALLBACK_LIBRARY_PATH=/opt/homebrew/lib. On Windows: install MSYS2, run pacman -S "
    "mingw-w64-x86_64-pango in it, and set WEASYPRINT_DLL_DIRECTORIES to its mingw64\\bin. "
    "`--format html` works without it."
)


class Style(Strict):
    """A file in `templates` takes the place of the built-in one of the same name."""

    format: Literal["pdf", "html"] = "pdf"
    paper: Literal["a4", "letter"] = "a4"
    templates: Path | None = None
    lang: str = ENGLISH

    def method_for(self, warehouse: Warehouse, method: str) -> str:
        """A user's own pages are programs, whose `row` keeps to the standard method."""
        own_pages = self.templates and any(self.templates.rglob("*.html"))
        return method if own_pages else method_for_readers(warehouse, method)

    def check(self) -> None:
        language(self.lang)
        if self.templates and not self.templates.is_dir():
            raise LqiError(f"{self.templates}: no such folder of templates.")
        if self.format == "pdf":
            _weasyprint()


def configured_style(home: Home, reports: Reports, **given: object) -> Style:
    """The style of lqi.toml, except where another is given."""
    configured = {
        "paper": reports.paper,
        "templates": reports.templates and home.root / reports.templates,
    }
    return validate(
        Style, configured | {key: value for key, value in given.items() if value}, "report"
    )


def safe_name(text: str) -> str:
    """Whatever a region is called, its page stays one file in the folder asked for."""
    return "".join(c if c.isalnum() or c in "-_" else f"%{c.encode().hex().upper()}" for c in text)


def file_name(subject: str, year: int, method: str, style: Style) -> str:
    plain = method == STANDARD_METHOD or is_unchosen(method)
    text = f"{subject}-{year}" + ("" if plain else f"-{method}")
    text += f"-{style.lang}" * (style.lang != ENGLISH)
    return f"{safe_name(text)}.{style.format}"


@cache
def _environment(own: Path | None) -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.ChoiceLoader(
            [
                jinja2.FileSystemLoader([own, TEMPLATES] if own else TEMPLATES),
                jinja2.PrefixLoader({"builtin": jinja2.FileSystemLoader(TEMPLATES)}),
            ]
        ),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=filters.spoken,
    )
    environment.filters.update(filters.FILTERS)
    environment.globals.update(
        _=filters.translated,
        language=current,
        literature_list=LITERATURE,
        translation_notice=TRANSLATED,
    )
    environment.globals.update(formula=formula, words=headline, software=version("lqi-atlas"))
    return environment


@cache
def _font_faces(for_pdf: bool) -> str:
    """WOFF2 keeps a web page small, but WeasyPrint would take seconds to unpack it."""
    suffix = "ttf" if for_pdf else "woff2"
    faces = [("Report", TEMPLATES / "fonts" / f"{n}.{suffix}", rule) for n, rule in FACES.items()]
    if for_pdf:
        faces.append(("Fallback", Path(matplotlib.get_data_path(), "fonts/ttf/DejaVuSans.ttf"), ""))

    def address(path: Path) -> str:
        if for_pdf:
            return path.absolute().as_uri()
        return f"data:font/woff2;base64,{b64encode(path.read_bytes()).decode()}"

    return "".join(
        f"@font-face {{ font-family: {family}; src: url({address(path)}); {rule} }}"
        for family, path, rule in faces
    )


def to_html(template: str, context: dict[str, Any], style: Style) -> str:
    """Only a page for the browser carries its fonts; `to_pdf` has them loaded already."""
    fonts = Markup(_font_faces(False) if style.format == "html" else "")
    try:
        page = _environment(style.templates).get_template(template)
        return page.render(context, paper=style.paper, font_faces=fonts)
    except jinja2.TemplateError as error:
        place = (
            f"{getattr(error, 'filename', None) or template}, line {getattr(error, 'lineno', '?')}"
        )
        raise LqiError(f"Template {place.removesuffix(', line ?')}: {error}") from error


@cache
def _weasyprint() -> Any:
    try:
        # It prints its own advice, which would name no package.
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            import weasyprint
    except OSError as error:
        raise LqiError(PANGO_MISSING) from error
    return weasyprint


@cache
def _fonts() -> Any:
    weasyprint = _weasyprint()
    configuration = weasyprint.text.fonts.FontConfiguration()
    weasyprint.CSS(string=_font_faces(True), font_config=configuration)
    return configuration


class _MissingGlyphs(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.found: dict[str, None] = {}

    def emit(self, record: logging.LogRecord) -> None:
        if named := re.search(r'notdef glyph.*: "(.*)"', record.getMessage(), re.DOTALL):
            self.found[named[1]] = None


@contextlib.contextmanager
def _warning_of_glyphs() -> Iterator[None]:
    logger, missing = logging.getLogger("weasyprint"), _MissingGlyphs()
    logger.addHandler(missing)
    try:
        yield
    finally:
        logger.removeHandler(missing)
    if missing.found:
        signs = ", ".join(map(repr, list(missing.found)[:12]))
        warn(
            f"Warning: no font has {signs}. The PDF shows boxes in their place, and is not valid "
            "PDF/A. Install a font for that script, or write the text otherwise."
        )


def to_pdf(html: str, attachments: Mapping[str, bytes] | None = None) -> bytes:
    """PDF/A-2b, or with `attachments` 3b, which allows them."""
    # Font subsets are stamped with the clock otherwise. The document's date is its release's.
    os.environ.setdefault("SOURCE_DATE_EPOCH", "0")
    weasyprint = _weasyprint()
    embedded_only = weasyprint.URLFetcher(allowed_protocols=["data"])
    document = weasyprint.HTML(string=html, url_fetcher=embedded_only)
    attached = [
        weasyprint.Attachment(
            file_obj=io.BytesIO(content),
            name=name,
            created=UNDATED,
            modified=UNDATED,
            relationship="Source",
        )
        for name, content in (attachments or {}).items()
    ]
    variant = "pdf/a-3b" if attached else "pdf/a-2b"
    with _warning_of_glyphs():
        return document.write_pdf(font_config=_fonts(), pdf_variant=variant, attachments=attached)


def write(
    template: str,
    context: dict[str, Any],
    target: Path,
    style: Style,
    attachments: Mapping[str, bytes] | None = None,
) -> Path:
    html = to_html(template, context, style)
    content = to_pdf(html, attachments) if style.format == "pdf" else html.encode()
    with replacing(target) as scratch:
        scratch.write_bytes(content)
    return target
