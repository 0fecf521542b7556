"""Made-up regional tables of 2019, in the layouts of Eurostat's bulk files."""

from table_forms import SINGLE, labels, table

GDP = {"PT": 20000, "PT1": 20100, "PT11": 16000, "PT17": 26000, "PT111": 14000, "PTZZ": 1}
GDP |= {"PL": 14000, "PL21": 12600, "MT": 27000, "MT00": 27000, "EU28": 32000, "EA19": 35000}
EMPLOYED = {"PT": 4900, "PT11": 1000, "PL21": 1100}
PEOPLE_IN_A_GROUP = 125_000
_GROUPS = ["Y_LT5", *(f"Y{age}-{age + 4}" for age in range(5, 85, 5)), "Y_GE85"]


def _life():
    ages = SINGLE[:86]
    names = labels(ages, one="Y{}", last="Y_GE{}", first="Y_LT1")
    for geo in ("PT", "PT1", "PT11"):
        for code, measure in (("DEATHRATE", "mx"), ("PROBDEATH", "qx"), ("LIFEXP", "ex")):
            for age, value in zip(names, table("both", 2019, ages)[measure], strict=True):
                yield f"A,{code},T,{age},{geo}", f"{value:.9f} "


TABLES = {
    "nama_10r_2gdp": (
        "freq,unit",
        [(f"A,{u},{geo}", f"{v} p") for geo, v in GDP.items() for u in ("EUR_HAB", "MIO_EUR")],
    ),
    "lfst_r_lfe2emp": (
        "freq,unit,sex,age",
        [
            (f"A,THS_PER,{sex},{age},{geo}", f"{value * share} b")
            for geo, value in EMPLOYED.items()
            for sex, age, share in (("T", "Y_GE15", 1), ("F", "Y_GE15", 0.5), ("T", "Y15-64", 0.9))
        ],
    ),
    "demo_r_pjangroup": (
        "freq,unit,sex,age",
        [
            (f"A,NR,T,{age},PT11", f"{PEOPLE_IN_A_GROUP * groups} ")
            for age, groups in [
                *((x, 1) for x in _GROUPS),
                ("Y_GE75", 3),
                ("TOTAL", 18),
                ("UNK", 0),
            ]
        ],
    ),
    "demo_r_mlife": ("freq,indic_de,sex,age", list(_life())),
}


def text(name):
    keys, rows = TABLES[name]
    lines = [
        f"{keys},geo\\TIME_PERIOD\t2018 \t2019 ",
        *(f"{key}\t: \t{cell}" for key, cell in rows),
    ]
    return "\n".join(lines).encode()
