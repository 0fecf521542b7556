import pandas as pd
import publisher_data as data
import pytest
from generated import economy, life_tables, saved

import lqi
from lqi.common.errors import LqiError, UnusedFileError
from lqi.sources import user_tables
from lqi.sources.documents import Document
from lqi.sources.publishers import ilo

HEAD = "ref_area,source,indicator,time,obs_value,obs_status,best_source\n"


def read_ilo(folder, content):
    (path := folder / "ilo.csv").write_bytes(content)
    assert ilo.recognises(Document("ilo.csv", path))
    return ilo.read(Document("ilo.csv", path)).economy.to_pandas()


def test_the_labour_share_is_a_fraction_and_marked_where_it_is_not_measured(tmp_path):
    lines = ["KEN,a,{},2019,40,,1", "KEN,b,{},2019,99,,0", "KEN,a,{},2020,41,M,1"]
    lines += ["TCD,a,{},2019,42,I,1", "X01,a,{},2019,52,,1"]
    rows = read_ilo(tmp_path, (HEAD + "\n".join(lines).replace("{}", "SDG_1041_NOC_RT")).encode())
    assert rows[["country", "year", "value", "imputed"]].to_numpy().tolist() == [
        ["KEN", 2019, 0.4, False],
        ["KEN", 2020, 0.41, True],
        ["TCD", 2019, 0.42, True],
    ]


def test_modelled_hours_are_weekly_and_imputed(tmp_path):
    content = data.ilo("HOW_2EMP_SEX_NB") + b"\nUSA,a,HOW_2EMP_SEX_NB,SEX_F,2020,30,"
    rows = read_ilo(tmp_path, content)
    assert set(zip(rows.variable, rows.value, rows.imputed, strict=True)) == {
        ("weekly_hours", 36.957, True)
    }


def test_surveyed_hours_come_before_modelled_ones(tmp_path):
    lines = ["ref_area,indicator,sex,classif1,time,obs_value"]
    lines += [f"KEN,HOW_2EMP_SEX_NB,SEX_T,,{year},45" for year in (2019, 2020)]
    lines += ["KEN,HOW_TEMP_SEX_ECO_NB,SEX_T,ECO_SECTOR_TOTAL,2020,41"]
    rows = read_ilo(tmp_path, "\n".join(lines).encode())
    assert (rows.value.tolist(), rows.imputed.tolist()) == ([45, 41], [True, False])


@pytest.mark.parametrize(
    ("text", "error", "message"),
    [
        (HEAD, LqiError, "no rows"),
        (HEAD + "KEN,a,EMP_TEMP_SEX_NB,2019,4,,1", UnusedFileError, "EMP_TEMP_SEX_NB is not used"),
        (HEAD + "KEN,a,SDG_1041_NOC_RT,2019,4", LqiError, "cut off"),
        ("ref_area,indicator,time,obs_value\nKEN,SDG_1041_NOC_RT,2019,4", LqiError, "obs_status"),
    ],
)
def test_replies_that_give_nothing(tmp_path, text, error, message):
    with pytest.raises(error, match=message):
        read_ilo(tmp_path, text.encode())


def read_plain(folder, rows):
    path = saved(folder, table=rows) / "table.csv"
    return user_tables.read(Document("table.csv", path), user_tables.ReadOptions())


@pytest.mark.parametrize("marks", [(True, False), ("TRUE", ""), (1, 0), ("yes", "no"), ("T", "F")])
def test_marked_rows_never_pass_as_observations(tmp_path, marks):
    def marked(rows):
        return rows.assign(projected=[marks[year != 2030] for year in rows.year])

    lives = marked(life_tables(["SWE"], [2030, 2020]))
    found = read_plain(tmp_path, lives).life_tables.to_pandas()
    people = read_plain(tmp_path, lives.drop(columns="mx").assign(population=1000.5)).populations
    for rows in (found, people.to_pandas()):
        assert set(zip(rows.year, rows.projected, strict=True)) == {(2020, False), (2030, True)}
    money = read_plain(tmp_path, marked(economy(["SWE"], [2030, 2020])))
    assert money.economy["year"].unique().to_pylist() == [2020]


def test_an_unclear_mark_is_refused(tmp_path):
    with pytest.raises(LqiError, match="'perhaps' is not true or false"):
        read_plain(tmp_path, life_tables(["SWE"], [2030], projected="perhaps"))


def test_compute_takes_a_projection_only_when_asked_and_says_so(tmp_path):
    lives = pd.concat(life_tables(["SWE"], [y], projected=y > 2024) for y in (2020, 2030))
    path = saved(tmp_path, lives=lives) / "lives.csv"
    usual, asked = (
        lqi.compute(path, gdp=5e4, method="jcss", **options).iloc[0]
        for options in ({}, {"year": 2030})
    )
    assert (usual.year, "projected" in usual["flags"]) == (2020, False)
    assert (asked.year, "projected" in asked["flags"]) == (2030, True)
