"""The order of the plan follows from what each step reads."""

import duckdb
import pytest

from lqi.sql import plan, schema


@pytest.fixture(scope="module")
def empty():
    with duckdb.connect() as connection:
        schema.migrate(connection)
        yield connection


def behind(names):
    """With each view replaced by the tables that it reads."""
    found = set(names) - set(schema.VIEWS)
    for view in set(names) - found:
        found |= behind(plan.names_in(schema.text_of(f"views/{view}"))[0])
    return found


WRITTEN_IN_SQL = [step for step in plan.STEPS if step.kind != "python"]


def test_the_files_and_the_plan_list_the_same_steps():
    files = {(path.parent.name, path.stem) for path in (schema.FOLDER / "steps").rglob("*.sql")}
    assert files == {(step.stage, step.name) for step in WRITTEN_IN_SQL}
    assert [step.stage for step in plan.STEPS] == sorted(step.stage for step in plan.STEPS)


def test_what_a_query_reads_leaves_out_what_it_defines():
    sql = "WITH a AS (FROM b) SELECT (SELECT 1 FROM previous.c) FROM a JOIN d USING (x)"
    assert plan.names_in(sql) == ({"b", "previous.c", "d"}, {"a"})


def test_a_step_runs_after_all_that_it_reads():
    done = set(plan.GIVEN)
    for step in plan.STEPS:
        assert behind(step.reads) <= done, step.name
        done.add(step.name)


def test_no_step_is_idle(empty):
    kept = {name for (name,) in empty.execute("SHOW TABLES").fetchall()}
    read = {name for step in plan.STEPS for name in step.reads}
    assert [step.name for step in plan.STEPS if step.table not in kept | read] == []


def test_no_name_means_two_tables(empty):
    names = [*plan.GIVEN, *schema.VIEWS, *(step.name for step in plan.STEPS)]
    assert len(names) == len(set(names))
    taken = {*names, *(name for (name,) in empty.execute("SHOW TABLES").fetchall())}
    for folder in ("steps", "views", "checks", "queries"):
        for path in (schema.FOLDER / folder).rglob("*.sql"):
            assert not plan.names_in(path.read_text(encoding="utf-8"))[1] & taken, path
