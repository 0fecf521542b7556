"""The steps of plan.toml."""

import json
import tomllib
from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

import duckdb

from lqi.sql import schema


class Step(NamedTuple):
    """`table` is where its rows go: the table of its own name, unless the plan says `into`."""

    name: str
    stage: str
    kind: Literal["sql", "query", "python"]
    stated_reads: list[str]
    table: str

    @property
    def text(self) -> str:
        return schema.text_of(f"steps/{self.stage}/{self.name}")

    @property
    def reads(self) -> list[str]:
        return self.stated_reads if self.kind == "python" else sorted(names_in(self.text)[0])


def _nodes(tree: Any) -> Iterator[dict[str, Any]]:
    if isinstance(tree, dict):
        yield tree
    for branch in tree.values() if isinstance(tree, dict) else tree:
        if isinstance(branch, dict | list):
            yield from _nodes(branch)


def names_in(sql: str) -> tuple[set[str], set[str]]:
    """The relations that DuckDB's parser finds in a query, and those that the query defines."""
    [(text,)] = duckdb.execute("SELECT json_serialize_sql(?)", [sql]).fetchall()
    tree = json.loads(text)
    if tree["error"]:
        raise ValueError(tree["error_message"])
    local = {cte["key"] for node in _nodes(tree) for cte in node.get("cte_map", {}).get("map", [])}
    read = {
        ".".join(filter(None, [node.get("schema_name"), node["table_name"]]))
        for node in _nodes(tree)
        if node.get("type") == "BASE_TABLE"
    }
    return read - local, local


def _read() -> tuple[list[str], list[Step]]:
    plan = tomllib.loads((schema.FOLDER / "plan.toml").read_text(encoding="utf-8"))
    steps = []
    for stage, entries in plan["stages"].items():
        for name, stated in entries.items():
            entry = {stated: []} if isinstance(stated, str) else stated
            table = entry.pop("into", name)
            [(kind, reads)] = entry.items()
            steps.append(Step(name, stage, kind, reads, table))
    return plan["given"], steps


GIVEN, STEPS = _read()
BY_NAME = {step.name: step for step in STEPS}
