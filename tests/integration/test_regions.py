"""Eurostat's regional tables, from the files to the report."""

import shutil

import pytest
import regional_tables
from pypdf import PdfReader

import lqi
from lqi.cli import main
from lqi.common.home import Home
from lqi.sql.warehouse import Warehouse


def test_every_nuts_2_region_gets_its_value(tmp_path, monkeypatch):
    monkeypatch.setenv("LQI_HOME", str(tmp_path))
    (folder := tmp_path / "eurostat").mkdir()
    for name in regional_tables.TABLES:
        (folder / f"{name}.tsv").write_bytes(regional_tables.text(name))
    economy = ["country,year,gdp,hours,employment,population,labour_share,population_growth"]
    life = ["country,year,age,mx"]
    for code, gdp in (("PRT", 37000), ("POL", 35000), ("MLT", 49000)):
        economy.append(f"{code},2019,{gdp},1700,5000000,10000000,0.6,0")
        life += [f"{code},2019,{age},{5e-5 * 1.09**age}" for age in range(101)]
    (folder / "economy.csv").write_text("\n".join(economy))
    (folder / "life.csv").write_text("\n".join(life))
    main(["refresh", "--from", str(folder)])
    with Warehouse(Home(tmp_path)) as warehouse:
        found = warehouse.rows("FROM indicators WHERE year = 2019 AND method = 'iso2394'")
        assert warehouse.resolve("Malta") == "MLT"
    rows = {row["country"]: row for row in found}
    assert {code for code in rows if len(code) > 3} == {"PT11", "PT17", "PL21", "MT00"}
    for region, parent, ratio in (("PT11", "PRT", 0.8), ("PT17", "PRT", 1.3), ("PL21", "POL", 0.9)):
        assert rows[region]["gdp"] == pytest.approx(ratio * rows[parent]["gdp"])
    norte, lisbon = rows["PT11"], rows["PT17"]
    assert norte["name"] == "Norte"
    assert norte["w"] == pytest.approx(1e6 / (18 * 125_000) * 1700 / 8760)
    assert lisbon["swtp"] == pytest.approx(1.3 * rows["PRT"]["swtp"])
    lacking = {"life_table_from_parent", "employment_ratio_from_parent"}
    assert lacking <= set(lisbon["flags"]) - set(norte["flags"])
    main(["report", "Norte", "--out", str(tmp_path / "out")])
    [report] = (tmp_path / "out").glob("*.pdf")
    text = " ".join(PdfReader(report).pages[0].extract_text().split())
    assert "no reason to protect its people less" in text


def test_a_regions_sums_in_other_money_keep_its_distance_from_the_country(bundled_home, tmp_path):
    home = shutil.copytree(bundled_home, tmp_path / "home")
    (table := tmp_path / "nama_10r_2gdp.tsv").write_bytes(regional_tables.text("nama_10r_2gdp"))
    table.write_bytes(table.read_bytes().replace(b"2019", b"2021"))
    (workers := tmp_path / "lfst_r_lfe2emp.tsv").write_bytes(
        regional_tables.text("lfst_r_lfe2emp").replace(b"PL21", b"PL22")
    )
    [note] = lqi.refresh([table, workers], home=home).notes
    assert note.startswith("No result for PL22. A region needs a GDP")
    for region, parent, ratio in (("PT11", "PRT", 0.8), ("PT17", "PRT", 1.3), ("PL21", "POL", 0.9)):
        own, whole = (lqi.show(code, 2021, home=home) for code in (region, parent))
        assert own["currency"] == whole["currency"]
        for name in ("swtp", "swtp_local", "swtp_constant_prices"):
            assert own[name] == pytest.approx(ratio * whole[name], rel=1e-5), (region, name)
