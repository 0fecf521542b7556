"""Measures as a sheet of live formulas, from their inputs to their ratios."""

from collections.abc import Mapping
from typing import Any

from xlsxwriter.utility import xl_col_to_name

from lqi.assessment.measures.ranking import STATUSES
from lqi.common.phrases import Phrase
from lqi.reports.sheets import Book, Formula, Given
from lqi.transforms.decisions.financing import annuity, mean_income


def _terms(book: Book, results: Mapping[str, Any]) -> None:
    """Each gets a name, by which the formulas read it."""
    sheet, money = book.sheet(Phrase("Terms"), 44, 16, 24), results["money"]
    sheet.add(
        Phrase("Formulas read the blue numbers. The findings stay those of the note."),
        style="title",
    )
    terms: dict[str, tuple[str, float, str | None]] = {
        "life_value": (Phrase("Value of a life"), results["swtp"], money),
        "disproportion": (Phrase("Factor of gross disproportion"), results["disproportion"], None),
        "interest": (Phrase("Interest"), results["interest_rate"], Phrase("a year")),
        "growth": (Phrase("Growth of income"), results["income_growth"], Phrase("a year")),
    }
    for number, (name, own) in enumerate(results["injury_classes"].items(), 1):
        label = _injuries(name)
        terms[f"weight_{number}"] = (label, own["weight"], Phrase("share of a death"))
        terms[f"injury_cost_{number}"] = (label, own["cost"], money)
    for name, (label, value, unit) in terms.items():
        book.book.define_name(name, f"='{sheet.name}'!$B${sheet.add(label, Given(value), unit)}")


def _injuries(name: str) -> str:
    return Phrase("injuries: {name}", name=name) if name else Phrase("injuries")


def _present_years(rate: str, years: str) -> str:
    return f"IF({rate}=0,{years},(1-EXP(-({rate})*{years}))/({rate}))"


def _formulas(row: Mapping[str, Any], results: Mapping[str, Any], at: int) -> list[Formula]:
    count, rate = len(results["injury_classes"]), results["interest_rate"]
    once, running, life, years, lives, damage, *rest = (
        f"{xl_col_to_name(4 + column)}{at}" for column in range(6 + count + 9)
    )
    hurt, (payment, cost, weighted, money, income, _, benefit, *_) = rest[:count], rest[count:]
    growing = _present_years("interest-growth", years) + "/" + _present_years("interest", years)
    values = zip(results["injury_classes"].items(), hurt, strict=True)
    saved = row["damage_avoided"] + sum(
        own["cost"] * row["injuries_avoided"].get(name, 0) for (name, own), _ in values
    )
    span = row["income_years"]
    return [
        Formula(
            f"=IF({life}=0,0,IF(interest=0,1/{life},(EXP(interest)-1)/(1-EXP(-interest*{life}))))",
            annuity(rate, row["service_life"]) if row["service_life"] else 0,
        ),
        Formula(f"={payment}*{once}+{running}", row["yearly_cost"]),
        Formula(
            f"={lives}" + "".join(f"+weight_{n}*{cell}" for n, cell in enumerate(hurt, 1)),
            row["weighted_lives"],
        ),
        Formula(
            f"={damage}" + "".join(f"+injury_cost_{n}*{cell}" for n, cell in enumerate(hurt, 1)),
            saved,
        ),
        Formula(
            f"=IF({years}=0,1,{growing})",
            mean_income(results["income_growth"], span, rate) if span else 1,
        ),
        Formula(
            f'=IF({weighted}>0,({cost}-{money})/({income}*{weighted}),"")', row["cost_per_life"]
        ),
        Formula(f"=life_value*disproportion*{income}*{weighted}+{money}", row["yearly_benefit"]),
        Formula(f"={benefit}-{cost}", row["yearly_net_benefit"]),
        Formula(f'=IF({cost}>0,{benefit}/{cost},"")', row["benefit_cost_ratio"]),
    ]


def add_measures(book: Book, results: Mapping[str, Any]) -> None:
    classes, money = list(results["injury_classes"]), results["money"]
    a_year, yearly = Phrase("a year"), Phrase("{unit} a year", unit=money)
    columns = [
        (Phrase("one-off cost"), money),
        (Phrase("running cost"), yearly),
        (Phrase("service life"), Phrase("years")),
        (Phrase("income is averaged over"), Phrase("years")),
        (Phrase("lives saved"), a_year),
        (Phrase("damage avoided"), yearly),
        *((_injuries(name), a_year) for name in classes),
        (Phrase("annuity"), a_year),
        (Phrase("whole cost"), yearly),
        (Phrase("weighted lives"), a_year),
        (Phrase("money saved"), yearly),
        (Phrase("mean income over today's"), None),
        (Phrase("cost per life"), money),
        (Phrase("benefit"), yearly),
        (Phrase("net benefit"), yearly),
        (Phrase("benefit over cost"), None),
    ]
    others = {
        "official_status": Phrase("by the official value"),
        "status_at_low": Phrase("at its lower end"),
        "status_at_high": Phrase("at its upper end"),
    }
    others = {key: label for key, label in others.items() if key in results["measures"][0]}
    sheet = book.sheet(Phrase("Measures"), 7, 30, 22, 24, *[14] * len(columns), *[24] * len(others))
    headings = [
        Phrase("{name} ({unit})", name=name, unit=unit) if unit else name for name, unit in columns
    ]
    lead = Phrase("rank"), Phrase("measure"), Phrase("site"), Phrase("finding")
    sheet.add(*lead, *headings, *others.values(), style="heading")
    keys = (
        "outlay",
        "running_cost",
        "service_life",
        "income_years",
        "lives_saved",
        "damage_avoided",
    )
    for at, row in enumerate(results["measures"], 2):
        given = [*map(row.get, keys), *map(row["injuries_avoided"].get, classes)]
        sheet.add(
            row["rank"],
            row["name"],
            row["site"],
            STATUSES[row["status"]],
            *map(Given, given),
            *_formulas(row, results, at),
            *(STATUSES[row[key]] for key in others),
        )
    sheet.cells.freeze_panes(1, 2)
    sheet.cells.autofilter(0, 0, sheet.row - 1, len(lead) + len(columns) + len(others) - 1)
    _terms(book, results)
