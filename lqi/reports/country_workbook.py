"""A country's workbook, in which formulas lead from the inputs to the recommended value."""

from pathlib import Path

import numpy as np

from lqi.common.defaults import RECOMMENDED_METHOD
from lqi.common.errors import LqiError
from lqi.common.grades import graded
from lqi.common.methods import (
    LEAST_INCOME_SHARE,
    NAMED_METHODS,
    USUAL_INCOME_SHARE,
    USUAL_Q,
    Method,
)
from lqi.money.headline import Headline, own_q
from lqi.money.prices import todays_quote
from lqi.reports.sheets import Book, Formula, Given, Sheet, workbook
from lqi.reports.table_files import column_notes
from lqi.sql.arrays import read_inputs
from lqi.sql.lookup import indicator_row
from lqi.sql.warehouse import Row, Warehouse
from lqi.transforms.economy.income import CONSUMPTION
from lqi.transforms.economy.work import given_else
from lqi.transforms.grid import LAST_AGE
from lqi.transforms.inputs import Inputs
from lqi.transforms.values import HOURS_PER_YEAR
from lqi.wording.credits import credits_of_export

# The options that the sheets have a cell or a row for.
_ADJUSTABLE = {"discount_rate", "q_bounds", "average_years", "income_years"}
_RATE, _MORTALITY = "Value!$B$5", "Value!$B$6"


def _given(value: float) -> Given | None:
    return None if np.isnan(value) else Given(float(value))


def _formula(text: str, value: float) -> Formula:
    return Formula(text, None if np.isnan(value) else float(value))


def _income(sheet: Sheet, inputs: Inputs, method: Method, year: int) -> str:
    """Returns the formula of g."""
    sheet.add(
        "year",
        "real GDP per head, as a share of the latest year's",
        "private consumption, share of GDP",
        "government consumption, share of GDP",
        "share of GDP that counts",
        "income, as a share of the latest year's GDP",
        style="heading",
    )
    years = method.income_years
    real, series, private, government = (
        np.append(inputs[name], inputs.recent(name, years)[0, 1:])
        for name in ("gdp_real", "gdp_series", *CONSUMPTION)
    )
    levels = np.append(1, np.where(series == series[0], real / real[0], np.nan)[1:])
    held = given_else(
        np.clip((private + government) / USUAL_INCOME_SHARE, LEAST_INCOME_SHARE, 1), 1
    )
    for back in range(years):
        at = back + 2
        bounded = f"MEDIAN({LEAST_INCOME_SHARE},(C{at}+D{at})/{USUAL_INCOME_SHARE},1)"
        sheet.add(
            str(year - back),
            *map(_given, (levels[back], private[back], government[back])),
            _formula(f"=IF(COUNT(C{at}:D{at})=2,{bounded},1)", held[back]),
            _formula(f'=IF(ISNUMBER(B{at}),B{at}*E{at},"")', levels[back] * held[back]),
        )
    return f"AVERAGE(Income!F2:F{years + 1})"


def _work(sheet: Sheet, inputs: Inputs, method: Method, year: int) -> tuple[str, str]:
    """Returns the formulas of w and the labour share."""
    sheet.add(
        "year",
        "employed, share of the population",
        "hours per worker and year",
        "w, where it is given",
        "labour share",
        "w, share of life in paid work",
        style="heading",
    )
    names, years = ("employment_ratio", "hours", "w", "labour_share"), method.average_years
    past = np.column_stack([inputs.recent(name, years)[0] for name in names])
    own = np.array([[inputs[name][0] for name in names]])
    labels = [
        *(str(year - back) for back in range(years)),
        f"{year}, if no year above has a figure",
    ]
    for label, figures in zip(labels, np.vstack([past, own]), strict=True):
        at, (workers, hours, w, _) = sheet.row + 1, figures
        worked = f'IF(COUNT(B{at}:C{at})=2,B{at}*C{at}/{HOURS_PER_YEAR},"")'
        value = workers * hours / HOURS_PER_YEAR if np.isnan(w) else w
        formula = _formula(f"=IF(ISNUMBER(D{at}),D{at},{worked})", value)
        sheet.add(label, *map(_given, figures), formula)
    sheet.add()
    sheet.add("A shock year, or one without a figure, is empty and does not count.")
    w, share = (
        f"IFERROR(AVERAGE(Work!{column}2:{column}{years + 1}),Work!{column}{years + 2})"
        for column in "FE"
    )
    return w, share


def _ages(sheet: Sheet, inputs: Inputs, rate: float) -> str:
    """Returns the formula of the demographic constant. Simpson's rule runs back from the oldest."""
    sheet.add(
        "age",
        "death rate, per year",
        "share of the population",
        "discounted survival of the year",
        "discounted life expectancy, years",
        "its first moment, years²",
        "constant at this birthday, years",
        style="heading",
    )
    hazard, shares = inputs.hazard[0], given_else(inputs.observed, inputs.stable)[0]
    alive = np.exp(-hazard - rate)
    expectancy, moment = np.zeros(LAST_AGE + 1), np.zeros(LAST_AGE + 1)
    for age in reversed(range(LAST_AGE)):
        p = alive[age]
        expectancy[age] = (1 + 4 * p**0.5 + p) / 6 + p * expectancy[age + 1]
        moment[age] = (2 * p**0.5 + p) / 6 + p * (moment[age + 1] + expectancy[age + 1])
    for age in range(LAST_AGE):
        p, at, after = f"D{age + 2}", age + 2, age + 3
        sheet.add(
            age,
            _given(hazard[age]),
            _given(shares[age]),
            _formula(f"=EXP(-B{at}*{_MORTALITY}-{_RATE})", alive[age]),
            _formula(f"=(1+4*SQRT({p})+{p})/6+{p}*E{after}", expectancy[age]),
            _formula(f"=(2*SQRT({p})+{p})/6+{p}*(F{after}+E{after})", moment[age]),
            _formula(f"=F{at}/E{at}", moment[age] / expectancy[age]),
        )
    sheet.add(LAST_AGE, None, None, None, 0, 0, 0)
    sheet.cells.freeze_panes(1, 1)
    people, last = f"Ages!C2:C{LAST_AGE + 1}", LAST_AGE + 1
    return f"SUMPRODUCT({people},Ages!G2:G{last}+Ages!G3:G{last + 1})/2/SUM({people})"


def _value(book: Book, inputs: Inputs, method: Method, headline: Headline) -> None:
    row, dollars = headline.row, headline.row["price_basis"]
    sheet = book.sheet("Value", 40, 16, 28, 66)
    g = _income(book.sheet("Income", 8, *[20] * 5), inputs, method, row["year"])
    w, share = _work(book.sheet("Work", 34, *[18] * 5), inputs, method, row["year"])
    constant = _ages(book.sheet("Ages", 6, *[18] * 6), inputs, row["discount_rate"])
    low, high = method.q_bounds or (0, 100)
    sheet.add(
        f"{row['name']}: the recommended value, from the data of {row['year']}", style="title"
    )
    sheet.add("Blue figures are inputs.", None, f"Release {row['release']}", graded(row["grade"]))
    sheet.add("quantity", "value", "unit", "rule", style="heading")
    sheet.add("GDP per head", _given(inputs["gdp"][0]), dollars)
    sheet.add("Discount rate", _given(row["discount_rate"]), "fraction per year")
    sheet.add("Factor on every death rate", Given(1), None, "The ages of the population stay.")
    sheet.add("Lowest q", Given(low))
    sheet.add("Highest q", Given(high))
    sheet.add("Worth of one dollar", Given(headline.rate), headline.money)
    sheet.add("Income g", Formula(f"=B4*{g}", row["g"]), dollars, "GDP × the mean on sheet Income")
    if "q_assumed" in row["flags"]:
        sheet.add("Work time w", None, None, "not known")
        sheet.add("Labour share β", None, None, "not known")
        sheet.add("The country's own q", Given(USUAL_Q), None, "the JCSS's, for want of data")
    else:
        mean = "the mean on sheet Work"
        sheet.add("Work time w", Formula(f"={w}", row["w"]), "fraction", mean)
        sheet.add("Labour share β", Formula(f"={share}", row["labour_share"]), "fraction", mean)
        own = Formula("=B11/(B12*(1-B11))", own_q(row))
        sheet.add("The country's own q", own, None, "w / (β (1 − w))")
    sheet.add("Exponent q", Formula("=MEDIAN(B7,B13,B8)", row["q"]), None, "held to the bounds")
    weighted = "the mean over the population, on sheet Ages"
    sheet.add("Demographic constant C", Formula(f"={constant}", row["c_delta"]), "years", weighted)
    sheet.add("SWTP", Formula("=B10/B14*B15", row["swtp"]), dollars, "g / q × C")
    today = Formula("=B16*B9", headline.swtp)
    sheet.add("Recommended value", today, headline.money, "for each life saved", first="label")
    if headline.low:
        sheet.add("90% interval, from", headline.low, headline.money, "as released; it is not live")
        sheet.add("90% interval, to", headline.high, headline.money)
    for note in headline.notes:
        sheet.add(None, None, None, note)


def _variants(book: Book, rows: list[Row]) -> None:
    sheet = book.sheet("Variants", 30, 24, 60, *[20] * len(rows))
    sheet.add("column", "unit", "meaning", *(row["method"] for row in rows), style="heading")
    for name, unit, meaning in column_notes(list(rows[0])):
        if name not in ("country", "year", "method", "flags"):
            sheet.add(name, unit, meaning, *(row[name] for row in rows))
    sheet.cells.freeze_panes(1, 1)


def write_country(warehouse: Warehouse, country: str, year: int | None, out: Path) -> None:
    row = indicator_row(warehouse, country, year, RECOMMENDED_METHOD)
    method, key = Method(**warehouse.method_options(row["method"])), [row["country"], row["year"]]
    own, usual = (m.model_dump(exclude=_ADJUSTABLE) for m in (method, NAMED_METHODS[row["method"]]))
    if own != usual or method.discount_rate == "growth":
        raise LqiError("The workbook has no formulas for your own method named recommended.")
    inputs = Inputs(**read_inputs(warehouse.connection, "country = ? AND year = ?", key)[1])
    with workbook(out) as book:
        _value(
            book, inputs, method, Headline(warehouse, row, todays_quote(warehouse, row, None, None))
        )
        every = "FROM results WHERE country = ? AND year = ? ORDER BY method"
        _variants(book, warehouse.rows(every, key))
        sheet = book.sheet("Sources", 30, 14, 28, 18, 14, 8, 70)
        columns = ("variable", "value", "unit", "origin", "source", "source_year")
        sheet.add(*columns[:-1], "year", "files", style="heading")
        for given in row["sources"]:
            cells = [given[name] for name in columns[:-1]]
            sheet.add(*cells, str(given["source_year"] or ""), ", ".join(given["files"] or ()))
        credits = book.sheet("Credits", 130)
        for line in credits_of_export(warehouse):
            credits.add(line)
