"""Imports run one way, and the mathematics does no I/O."""

import ast
import tomllib

import pytest
from shared_data import ROOT

import lqi

OUTSIDE = ("examples", "flows", "sql", "templates", "transforms")
# A part may import those of the later lines.
LAYERS = [
    ["cli"],
    ["workbench"],
    ["api"],
    ["flows"],
    ["pipeline", "cases", "validation"],
    ["reports"],
    ["wording"],
    ["money", "assessment"],
    ["examples", "sources", "sql", "templates", "transforms"],
    ["common"],
]
MAY_IMPORT = {
    part: {part, *(lower for later in LAYERS[depth + 1 :] for lower in later)}
    for depth, layer in enumerate(LAYERS)
    for part in layer
}


def folder_of(part):
    return ROOT / part if part in OUTSIDE else ROOT / "lqi" / part


def imports(part):
    paths = list(folder_of(part).rglob("*.py"))
    assert paths
    for path in paths:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name.split(".") for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert node.level == 0, f"{path} has a relative import"
                yield from ([*node.module.split("."), alias.name] for alias in node.names)


@pytest.mark.parametrize("part", MAY_IMPORT)
def test_imports_run_downwards(part):
    used = {name[1] for name in imports(part) if name[0] == "lqi" and name[1:]}
    assert used <= MAY_IMPORT[part] | {"__version__"}
    assert part == "flows" or "prefect" not in {name[0] for name in imports(part)}


def test_every_part_has_a_layer_and_every_package_is_in_the_wheel():
    assert {path.parent.name for path in ROOT.glob("lqi/*/__init__.py")} <= MAY_IMPORT.keys()
    packages = {
        ".".join(["lqi", part, *path.parent.relative_to(folder_of(part)).parts])
        for part in MAY_IMPORT
        for path in folder_of(part).rglob("__init__.py")
    }
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    assert set(project["tool"]["setuptools"]["packages"]) == packages | {"lqi"}


def test_transforms_do_no_io():
    forbidden = {"duckdb", "httpx", "io", "os", "pathlib"}
    assert not {name[0] for name in imports("transforms")} & forbidden


def test_the_core_of_assessments_does_no_io():
    used = list(imports("assessment"))
    assert not {name[0] for name in used} & {"duckdb", "httpx", "io", "os", "pandas", "pathlib"}
    assert {name[1] for name in used if name[0] == "lqi"} == {"assessment", "common", "transforms"}


def test_every_public_name_resolves():
    assert all(callable(getattr(lqi, name)) for name in lqi.__all__)
