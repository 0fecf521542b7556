"""Write the pages of the manual that are generated from the code."""

import argparse
import inspect
import re
from collections.abc import Iterator
from functools import cached_property, partial
from importlib import import_module
from itertools import groupby
from pathlib import Path
from types import FunctionType

import duckdb

import lqi
from lqi import decisions
from lqi.assessment import KINDS
from lqi.assessment.answering import model_of
from lqi.assessment.case.keys import Case
from lqi.assessment.case.records import Key, all_keys, keys_of
from lqi.cli import COMMANDS
from lqi.sql import plan, schema
from lqi.wording import keys as words

ROOT = Path(__file__).parents[1]
DICTIONARY = """# Data dictionary

Generated from the warehouse's comments by `python tools/write_docs.py`.
The view `data_dictionary` holds the same. For `latest` and `results`, see `indicators`."""
STEPS = """# The steps of a refresh

Generated from [`sql/plan.toml`](../sql/plan.toml) by `python tools/write_docs.py`.

Each diagram is one stage, in the order of running, and an arrow leads from what is read to the step
that reads it. A box is a step in SQL, a slanted box a query whose rows Python fetches, and a
hexagon a step in Python. What comes from an earlier stage has round ends."""
REFERENCE = """# Commands

Generated from the commands' own help by `python tools/write_docs.py`.

Every command keeps its state in `$LQI_HOME`, by default `./lqi-data`. Results go to standard
output, and progress and warnings to standard error. Bad input ends with a message and status 1."""
PYTHON = """# Python API

Generated from the docstrings by `python tools/write_docs.py`.

The names below are the public interface, and every other module is private. All are typed, and
raise `lqi.LqiError` on bad input. Equation numbers refer to the [literature](method.md#literature).

Progress goes to the logger `lqi` at the level INFO, and warnings at WARNING. To see the progress,
call `logging.basicConfig(level=logging.INFO)` first."""
KEYS = """# Keys of a case

Generated from the keys' records by `python tools/write_docs.py`. [Decisions](decisions.md) explains
the kinds, and how [units and distributions](decisions.md#units) are written.

A range and a default are in the unit of the example. A key that links to a table holds that table's
keys, and one written `[[so]]` holds a list of them."""
SHAPES = {"sql": "[{}]", "query": "[/{}/]", "python": "{{{{{}}}}}"}


def dictionary() -> str:
    with duckdb.connect() as connection:
        schema.migrate(connection)
        rows = connection.execute(
            """SELECT relation, table_comment, column_name, data_type, comment
               FROM data_dictionary JOIN information_schema.tables ON table_name = relation
               JOIN (SELECT table_name AS relation, column_name, column_index FROM duckdb_columns())
                   USING (relation, column_name)
               WHERE relation NOT IN ('latest', 'results')
               ORDER BY table_type DESC, relation <> 'indicators', relation, column_index"""
        ).fetchall()
    lines = [DICTIONARY]
    for (relation, meaning), columns in groupby(rows, lambda row: row[:2]):
        lines += [
            "",
            f"## {relation}",
            "",
            f"{meaning}.",
            "",
            "| column | type | meaning [unit] |",
            "|-|-|-|",
        ]
        lines += [f"| `{name}` | {kind} | {comment} |" for *_, name, kind, comment in columns]
    return "\n".join(lines)


def steps() -> str:
    lines = [STEPS]
    for stage, grouped in groupby(plan.STEPS, lambda step: step.stage):
        own = {step.name: step for step in grouped}
        earlier = dict.fromkeys(name for s in own.values() for name in s.reads if name not in own)
        lines += ["", f"## {stage.replace('_', '. ', 1).replace('_', ' ').title()}", ""]
        lines += ["```mermaid", "flowchart LR"]
        lines += [f"    {name}([{name}])" for name in earlier]
        for name, step in own.items():
            label = name if step.table == name else f"{name} into {step.table}"
            lines.append(f"    {name}{SHAPES[step.kind].format(label)}")
            lines += [f"    {' & '.join(step.reads)} --> {name}"] * bool(step.reads)
        lines.append("```")
    return "\n".join(lines)


def _option(action: argparse.Action) -> str:
    choices = action.choices and not action.metavar and "/".join(action.choices)
    value = choices or action.metavar or action.dest.upper()
    value = " ".join(value) if isinstance(value, tuple) else value
    written = " ".join([*action.option_strings, *[value] * (action.nargs != 0)])
    return f"| `{written}` | {(action.help or '') % vars(action)} |"


def commands() -> str:
    lines = [REFERENCE]
    for name, purpose in COMMANDS.items():
        parser = argparse.ArgumentParser(add_help=False)
        import_module(f"lqi.cli.{name}").add_arguments(parser)
        about = f"{purpose[0].upper()}{purpose[1:]}. {parser.epilog or ''}".strip()
        lines += ["", f"## lqi {name}", "", about, "", "| argument | meaning |", "|-|-|"]
        lines += map(_option, parser._actions)
    return "\n".join(lines)


def _call(name: str, function: object) -> str:
    bare = inspect.Parameter.empty
    parameters = inspect.signature(function).parameters.values()
    plain = [p.replace(annotation=bare) for p in parameters if p.name != "self"]
    return f"`{name}{inspect.Signature(plain)}`"


def _described(name: str, public: object) -> Iterator[str]:
    yield from ("", f"### {name}", "", _call(name, public), "")
    text, _, rest = inspect.getdoc(public).partition("\n\nArgs:\n")
    arguments, _, returns = rest.partition("\n\nReturns:\n")
    yield from (text, "", "| parameter | meaning |", "|-|-|")
    for parameter, meaning in re.findall(r"^    (\S+): (.*(?:\n {8}.*)*)", arguments, re.MULTILINE):
        yield f"| `{parameter}` | {' '.join(meaning.split()).replace('|', '&#124;')} |"
    if returns:
        yield from ("", f"**Returns.** {' '.join(returns.split())}")
    members = vars(public).items() if inspect.isclass(public) else ()
    for member, value in members:
        if not member.startswith("_") and isinstance(
            value, FunctionType | property | cached_property
        ):
            call = _call(f".{member}", value) if inspect.isfunction(value) else f"`.{member}`"
            yield from ("", f"{call}: {' '.join(inspect.getdoc(value).split())}")


def python() -> str:
    lines = [PYTHON]
    for module in (lqi, decisions):
        lines += ["", f"## {module.__name__}"]
        for name in sorted(set(module.__all__) - {"LqiError"}):
            lines += _described(name, getattr(module, name))
    return "\n".join(lines)


def _sections() -> dict[type, tuple[str, dict[str, Key]]]:
    shared = keys_of(Case)
    sections = {Case: ("Every case", shared)} | {
        model: (kind, {name: key for name, key in keys_of(model).items() if name not in shared})
        for kind in KINDS
        for model in [model_of(kind)]
    }
    for key in [key for model in sections for key in all_keys(model) if key.table]:
        taken = key.name in [title for title, _ in sections.values()]
        title = f"{key.name} of {key.owner.lower()}" if taken else key.name
        sections.setdefault(key.table, (title, keys_of(key.table)))
    return sections


def _key_table(model: type, page: str = "") -> Iterator[str]:
    sections = _sections()
    yield from ("| key | meaning | written as | range | default |", "|-|-|-|-|-|")
    for key in sections[model][1].values():
        name = f"`{key.name}`"
        if key.table:
            name = f"`[[{key.name}]]`" if key.many else name
            name = f"[{name}]({page}#{sections[key.table][0].replace(' ', '-')})"
        cells = (words.meaning, words.written_as, words.limits, words.default)
        yield f"| {name} | {' | '.join(cell(key) for cell in cells)} |"


def keys() -> str:
    lines = [KEYS]
    for model, (title, _) in _sections().items():
        lines += ["", f"## {title}", "", *_key_table(model)]
    return "\n".join(lines)


def kind_page(kind: str) -> str:
    """The page as it is written, with its marked parts made anew."""

    def generated(marks: re.Match[str]) -> str:
        if marks[2] == "the keys":
            lines = [
                "Beside those of [every case](keys.md#every-case):",
                "",
                *_key_table(model_of(kind), "keys.md"),
            ]
        else:
            text = (ROOT / marks[2]).read_text(encoding="utf-8").strip()
            verdict = lqi.assess(ROOT / marks[2]).conclusion
            lines = ["```toml", text, "```", "", f"`lqi assess {marks[2]}` answers:", ""]
            lines.append(f"> {verdict}")
        return "\n".join([marks[1], *lines, "<!-- end -->"])

    page = (ROOT / "docs" / f"{kind}.md").read_text(encoding="utf-8").rstrip()
    return re.sub(r"(<!-- generated from (.*?) -->).*?<!-- end -->", generated, page, flags=re.S)


PAGES = {
    "keys.md": keys,
    "commands.md": commands,
    "python.md": python,
    "dictionary.md": dictionary,
    "steps.md": steps,
} | {
    f"{kind}.md": partial(kind_page, kind)
    for kind in KINDS
    if kind not in ("reliability", "calibration")
}

if __name__ == "__main__":
    for page, write in PAGES.items():
        (ROOT / "docs" / page).write_text(write() + "\n", encoding="utf-8")
