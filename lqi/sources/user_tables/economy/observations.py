"""Economic tables: each figure with its variable, unit, place and year, narrowed by the options."""

import re
from datetime import date
from pathlib import PurePath

import numpy as np
import pandas as pd
from babel.numbers import is_currency

from lqi.common.errors import FileError, UnusedFileError
from lqi.common.names import name_key
from lqi.common.units import UNNAMED_CURRENCY
from lqi.common.variables import OBSERVED
from lqi.sources.countries import alpha_2_codes
from lqi.sources.currencies import currency_on
from lqi.sources.dataset import (
    CURRENT_PPP,
    ECONOMY,
    VARIABLES,
    Dataset,
    conform,
    constant_ppp,
)
from lqi.sources.publishers import OWN
from lqi.sources.tabular import words
from lqi.sources.tabular.figures import decimal_mark, read_figures, refuse_overflow
from lqi.sources.tabular.options import ReadOptions
from lqi.sources.tabular.periods import (
    choose_period,
    describe_periods,
    parse_period,
    period_mentioned,
)
from lqi.sources.tabular.sheets import Labels, Mask, Sheet, explaining, listing
from lqi.sources.user_tables.economy import series
from lqi.sources.user_tables.economy.forecasts import are_forecasts
from lqi.sources.user_tables.economy.layout import SPECIAL, EconomyLayout, find_economy
from lqi.sources.user_tables.economy.series import Series
from lqi.sources.user_tables.life_tables.layout import find_layout
from lqi.sources.user_tables.life_tables.scan import has_label
from lqi.sources.user_tables.places import place_in_titles, resolve_places, same_place, sure_country
from lqi.sources.user_tables.stubs import PROJECTED, Stub, read_stubs, row_facts

_DESCRIBES = re.compile(
    r"(?i)subject|series|indic|variable|item|measure|unit|uom|scal|price|dataflow|structure"
    r"|transaction|descri|estimates|content|type"
)
_FEWEST_AGES = 4
_KEY = ["source", "country", "year", "variable", "unit"]
_REMARKS = re.compile(r"(?i)note|comment|flag|status|remark|source")
_OUR_WORLD_IN_DATA = ["entity", "code", "year"]


def read_economy(sheet: Sheet, options: ReadOptions) -> Dataset | None:
    """None unless the sheet has figures by place or year, and not by age."""
    layout = find_economy(sheet, options)
    ages = layout and options.variable in (None, "population") and find_layout(sheet)
    if layout is None or (ages and (not ages.ages or len(ages.rows) >= _FEWEST_AGES)):
        return None
    if not len(layout.rows):
        raise FileError(sheet.title, "has headings but no figures. Add the rows.")
    with explaining([sheet]):
        return _Economy(sheet, options, layout).dataset()


class _Economy:
    def __init__(self, sheet: Sheet, options: ReadOptions, layout: EconomyLayout) -> None:
        self.sheet, self.options, self.layout, self.rows = sheet, options, layout, layout.rows
        others = {
            column: heading or f"column {column + 1}"
            for column, heading in enumerate(layout.headings)
            if column not in layout.figures and heading != "ignore"
        }
        self.stubs = read_stubs(sheet, self.rows, others)
        self.special = {
            name: stub.labels
            for stub in self.stubs
            if (name := series.plain_name(stub.heading)) in SPECIAL
        }
        self.descriptors = [stub for stub in self.stubs if self._describes(stub)]
        self.unread: list[str] = []
        self.vague: set[str] = set()

    def _describes(self, stub: Stub) -> bool:
        if stub.kind not in ("", "value") or series.plain_name(stub.heading) in SPECIAL:
            return False
        if series.described(stub.heading) or any(
            len(x) > 3 and sure_country(x) for x in stub.names[:9]
        ):
            return False
        worded = any(
            series.plain_name(x) in series.NAMES or series.described(x) for x in stub.names[:200]
        )
        return bool(worded or _DESCRIBES.search(stub.heading)) and not _REMARKS.search(stub.heading)

    def _refuse(self, wrong: Mask, problem: str, values: np.ndarray | None = None) -> None:
        if wrong.any():
            value = "" if values is None else values[wrong.argmax()]
            raise FileError(
                self.sheet.at(self.rows[wrong.argmax()]),
                problem.format(value) + self.sheet.also(self.rows[wrong]),
            )

    def _chosen(self) -> tuple[Mask, list[int]]:
        """The rows and the columns that --where leaves."""
        kept, columns = np.ones(len(self.rows), bool), list(self.layout.figures)
        for condition in self.options.where:
            heading, _, label = condition.rpartition("=")
            stubs = [
                s for s in self.stubs if not heading or name_key(s.heading) == name_key(heading)
            ]
            holds = has_label(label)
            # A whole label outranks a part of another, such as "Population" of "Population, male".
            tests = (lambda x, label=label: name_key(x) == name_key(label), holds)
            found = [m for test in tests for s in stubs if (m := s.labels.test(test)).any()]
            headed = [c for c in columns if not heading and holds(self.layout.headings[c])]
            if found or headed:
                kept, columns = (kept & found[0], columns) if found else (kept, headed)
                self.options.used.add(f"where {condition}")
            elif heading and stubs:
                raise FileError(
                    self.sheet.title,
                    f"the column {heading} has no {label!r}. "
                    f"Give --where one of: {listing(stubs[0].names)}.",
                )
        return kept, columns

    def _meaning(self, heading: str, labels: list[str], alone: bool) -> Series | None:
        """A name decides, then --variable, a code, a description, and last the titles."""
        own, titles, wanted = (
            [*filter(None, [heading, *labels])],
            self.layout.titles,
            self.options.variable,
        )
        exact = next(
            (series.NAMES[n] for x in own if (n := series.plain_name(x)) in series.NAMES), None
        )
        text = " | ".join([*own, *(titles if alone else filter(series.constant_prices, titles))])
        if coded := series.by_code(own):
            return coded
        if exact and not series.is_part(exact, " | ".join(own)):
            return self._with_money(series.qualified(exact, text, True), heading)
        worded = series.described(" | ".join(own)) or (alone and series.described(text))
        if (
            wanted
            and alone
            and (not worded or (worded == "gdp" and wanted in series.PER_HEAD) or worded == wanted)
        ):
            self.options.used.add("variable")
            return self._stated(series.qualified(wanted, text, True))
        if not worded and alone and not own:
            names = re.sub(r"[.-]", " ", f"{self.sheet.name} | {PurePath(self.sheet.file).stem}")
            worded, text = series.described(names), f"{text} | {names}"
            if worded:
                self.sheet.notes.append(f"The figures are taken as {worded}, by the file's name.")
        found = series.qualified(worded, text, False) if worded else None
        if found and found.variable == "gdp" and not found.unit and not self.options.parent:
            self.vague.add(heading)
            return None
        return self._with_money(found, "")

    def _stated(self, found: Series | None) -> Series | None:
        """--variable names what a total is, and says nothing of its money."""
        unknown = found and found.variable.endswith("_total") and not found.unit
        if unknown and "currency" not in self.special and not self.options.stored_earlier:
            raise FileError(
                self.sheet.title,
                "does not say what currency and scale its money is in. Add a title such as "
                '"millions of EUR".',
            )
        return found

    def _with_money(self, found: Series | None, heading: str) -> Series | None:
        """For a GDP per head whose money nothing names."""
        if not found or found.variable != "gdp" or found.unit or "price_basis" in self.special:
            return found
        parent, is_ours = self.options.parent, series.plain_name(heading) == "gdp"
        if is_ours or (
            not parent and [h.lower() for h in self.layout.headings[:3]] != _OUR_WORLD_IN_DATA
        ):
            self.sheet.notes.append(f"gdp is taken as per head, in {CURRENT_PPP}.")
            return found
        if not parent:
            self.vague.add(heading)
            return None
        currency = currency_on(parent, date.today()) or UNNAMED_CURRENCY
        self.sheet.notes.append(
            f"GDP per head is taken as in current {currency}. For PPP dollars, name it gdp."
        )
        return found._replace(variable="gdp_local")

    def _figures(self, kept: Mask, columns: list[int]) -> list[tuple[int, Mask, Series, bool]]:
        """Each column's rows that have one meaning, and whether a variable's own name gives it."""
        codes = np.column_stack(
            [np.zeros(len(kept), int), *(s.labels.codes for s in self.descriptors)]
        )
        _, first, group = np.unique(codes[kept], axis=0, return_index=True, return_inverse=True)
        groups = np.full(len(kept), -1)
        groups[kept] = group.ravel()
        names = {self.layout.figures[column]["name"] for column in columns}
        alone = len({series.plain_name(name) for name in names}) == 1 and len(first) == 1
        found = []
        for number, row in enumerate(np.flatnonzero(kept)[first]):
            labels = [s.labels.names[s.labels.codes[row]][:200] for s in self.descriptors]
            meanings = {name: self._meaning(name, labels, alone) for name in sorted(names)}
            self.unread += [
                ", ".join(filter(None, [n, *labels])) for n, m in meanings.items() if not m
            ]
            for column in columns:
                name = self.layout.figures[column]["name"]
                if meaning := meanings[name]:
                    named = series.plain_name(name) in series.NAMES
                    found.append((column, groups == number, meaning, named))
                    self.sheet.reading[column] = (
                        f"{self.layout.headings[column][:40]!r} as {meaning.variable}"
                    )
        return found

    def dataset(self) -> Dataset:
        kept, columns = self._chosen()
        figures = self._figures(kept, columns) if kept.any() else []
        if not figures:
            raise self._nothing_known()
        refuse_overflow(self.sheet, [self.layout.headings], self.rows)
        taken = [
            *self.descriptors,
            *(s for s in self.stubs if series.plain_name(s.heading) in SPECIAL[:2]),
        ]
        facts = row_facts(
            self.sheet, self.rows, [s for s in self.stubs if all(s is not t for t in taken)]
        )
        used = sorted({column for column, *_ in figures})
        decimal = self.options.decimal or decimal_mark(self.sheet, used, self.rows)
        self.options.used.update(("country", "year", "parent", "decimal"))
        parts = [self._part(facts, decimal, *figure) for figure in figures]
        rows = self._narrowed(pd.concat(parts, ignore_index=True).dropna(subset="value"))
        self._refuse_clashes(rows)
        self._note_unused(taken)
        return Dataset(economy=conform(rows.drop_duplicates(_KEY), ECONOMY), notes=self.sheet.notes)

    def _nothing_known(self) -> FileError:
        if self.vague:
            heading = min(self.vague)
            option = f'--column "{heading}=NAME"' if heading else "--variable NAME"
            return FileError(
                self.sheet.title,
                f"does not say what money its GDP per head is in. Give {option}, with gdp for "
                "current PPP dollars, gdp_local for national currency, or gdp_real for "
                "constant prices.",
            )
        if any(series.PPS.search(words.folded(text)) for text in self.unread):
            return UnusedFileError(
                self.sheet.title,
                "is in Eurostat's purchasing power standards (PPS), which are not used: they are "
                "no PPP dollars. Take the table in euros or national currency.",
            )
        held = f" It has: {listing(filter(None, self.unread), 6)}." * any(self.unread)
        return UnusedFileError(
            self.sheet.title,
            f"has figures by place or year, but names no variable that is used.{held} "
            "Name one with --variable, after choosing its rows with --where if there are several.",
        )

    def _part(
        self,
        facts: dict[str, Labels],
        decimal: str,
        column: int,
        kept: Mask,
        meaning: Series,
        named: bool,
    ) -> pd.DataFrame:
        values = np.full(len(kept), np.nan)
        values[kept] = read_figures(self.sheet, column, self.rows[kept], decimal) * meaning.scale
        if "unit_mult" in self.special:
            powers = self.special["unit_mult"].map(lambda x: x[0] if x[:1].isdigit() else "0")
            values *= 10.0 ** np.array(powers.names, float)[powers.codes]
        if meaning.percent:
            signed = Labels.of(self.sheet.take(column, self.rows)).test(lambda cell: "%" in cell)
            values /= np.where(signed, 1, 100)
        elif not named and VARIABLES[meaning.variable] == "fraction" and (values > 3).any():
            self.sheet.notes.append(f"{meaning.variable} is taken as per cent, by its values.")
            values /= 100
        self._check_range(meaning, values, named)
        given = self.layout.figures[column]

        def labels(facet: str, otherwise: str) -> np.ndarray:
            if facet in given or facet not in facts:
                return np.full(len(kept), given.get(facet, otherwise), object)
            return np.array(facts[facet].names, object)[facts[facet].codes]

        titles = self.layout.titles
        rows = pd.DataFrame(
            {
                "row": self.rows,
                "source": labels("source", meaning.source or OWN),
                "country": labels(
                    "place",
                    "" if self.options.country else place_in_titles(titles, self.sheet.parent),
                ),
                "period": labels("period", "" if self.options.year else self._titled_period()),
                "variable": meaning.variable,
                "value": values,
                "unit": self._unit(meaning),
                "sex": labels("sex", "both"),
                "marked": labels(PROJECTED, "") == PROJECTED,
                "across": "period" in given,
                "named": named or bool(self.options.variable),
            }
        )
        rows["marked"] |= are_forecasts(self.sheet, self.layout, column)
        if self.layout.first_forecast:
            rows["marked"] |= rows.period.str[:4] >= str(self.layout.first_forecast)
        if last := self.special.get("estimates_start_after"):
            until = np.array([int(x) if x.isdigit() and x != "0" else 9999 for x in last.names])
            rows["marked"] |= (
                pd.to_numeric(rows.period.str[:4], errors="coerce") > until[last.codes]
            )
        return rows[kept]

    def _titled_period(self) -> str:
        titles = [title for title in self.layout.titles if not series.constant_prices(title)]
        return str(period_mentioned(titles) or "")

    def _check_range(self, meaning: Series, values: np.ndarray, named: bool) -> None:
        name = meaning.variable
        low, high = OBSERVED[name].accepted
        wrong = (values < low) | (values > high)
        # A download of the world has its oddities and aggregates. A wrong unit is everywhere.
        if not named and 0 < wrong.sum() <= 0.2 * np.isfinite(values).sum():
            self.sheet.notes.append(f"Values of {name} outside {low:,g} to {high:,g} are left out.")
            values[wrong] = np.nan
            return
        hint = f"Its unit is {VARIABLES[name] or 'money, per head unless it is a total'}."
        if OBSERVED[name].is_fraction:
            hint = "Write a fraction, such as 0.03 for 3%."
        elif name in series.PER_HEAD and (values > 100 * high).any():
            hint = "This is total GDP, which is not used. Give GDP per head."
        span = f"from {low:,g} to {high:,.10g}" if np.isfinite(high) else "above 0"
        self._refuse(wrong, f"{name} is {{:,.10g}}, but must be {span}. {hint}", values)

    def _narrowed(self, rows: pd.DataFrame) -> pd.DataFrame:
        options, notes = self.options, self.sheet.notes
        ahead = rows.across & (rows.period.str[:4] > str(date.today().year))
        marked = rows.marked | ahead
        if len(rows) and marked.all() and options.stored_earlier:
            raise UnusedFileError(self.sheet.title, "has only forecasts.")
        if marked.any():
            notes.append(f"Rows marked as projected, and not used: {rows.row[marked].nunique()}.")
        if (one_sex := rows.sex.isin(["female", "male"])).any():
            notes.append("Figures for one sex are not used.")
        # A download of countries has their sums too, under names without end.
        national = rows.country.isin(alpha_2_codes())
        worldwide = national.mean() > 0.5 and not (options.parent or options.country)
        aggregate = ~national & ((rows.source != OWN) & rows.across | worldwide & ~rows.named)
        if aggregate.any():
            notes.append(
                f"No countries, and left out: {listing(rows.country[aggregate].unique(), 5)}."
            )
        rows = rows[~marked & ~one_sex & ~aggregate]
        places, offered = (
            rows.country.unique(),
            [*filter(None, map(parse_period, rows.period.unique()))],
        )
        if wanted := options.country:
            picked = [x for x in places if x and same_place(wanted, x, options.parent)]
            if not picked and len(places) == 1 and (not places[0] or words.is_total(places[0])):
                rows = rows.assign(country=resolve_places([wanted], parent=options.parent)[wanted])
            else:
                rows = rows[rows.country.isin(picked)]
        if year := parse_period(options.year or ""):
            chosen = str(choose_period(year, offered))
            rows = rows[rows.period == chosen] if offered else rows.assign(period=str(year))
        if rows.empty:
            held = f" It has {listing(places)} in {describe_periods(offered)}." * bool(len(places))
            what = "row for that --country and --year" if wanted or year else "figure to use"
            raise FileError(self.sheet.title, f"has no {what}.{held}")
        years = {
            x: found.year if (found := parse_period(x)) else None for x in rows.period.unique()
        }
        return rows.assign(
            country=rows.country.mask(rows.country == ""),
            year=rows.period.map(years).astype("Int32"),
        )

    def _refuse_clashes(self, rows: pd.DataFrame) -> None:
        distinct = rows.drop_duplicates([*_KEY, "value"])
        if len(repeated := distinct[distinct.duplicated(_KEY)]):
            first = repeated.iloc[0]
            earlier = distinct.merge(repeated[_KEY].head(1)).row.iloc[0]
            at = np.searchsorted(self.rows, [earlier, first.row])
            differing = [
                s for s in self.stubs if len(set(s.labels.codes[at])) > 1 and len(s.names) < 60
            ]
            remedy = "Remove one."
            if differing:
                stub = differing[0]
                remedy = f'Choose with --where "{stub.heading}=LABEL" among: {listing(stub.names)}.'
            other = "another column" if earlier == first.row else "an earlier row"
            raise FileError(
                self.sheet.at(first.row),
                f"conflicting duplicate: {other} gives another {first.variable} for that place and "
                f"year. {remedy}{self.sheet.also(repeated.row)}",
            )
        people = distinct[distinct.variable == "population"]
        workers = distinct[distinct.variable.isin(["employment", "labour_force"])]
        pairs = workers.merge(people, on=_KEY[:3], suffixes=("", "_of_people"))
        ratio = pairs.value / pairs.value_of_people
        if len(odd := pairs[(ratio > 1) | (ratio < 0.05)]):
            raise FileError(
                self.sheet.at(odd.row.iloc[0]),
                f"{odd.variable.iloc[0]} is {ratio[odd.index[0]]:.3g} times the population. "
                f"Give both in persons.{self.sheet.also(odd.row)}",
            )

    def _note_unused(self, taken: list[Stub]) -> None:
        unused = [
            stub.heading
            for stub in self.stubs
            if stub.names and stub.kind in ("", "value") and all(stub is not t for t in taken)
            if series.plain_name(stub.heading) not in SPECIAL
            if stub.heading not in self.layout.titles
        ]
        if unused:
            self.sheet.notes.append(f"Columns not understood, and not used: {listing(unused)}.")
        if self.unread:
            self.sheet.notes.append(f"Series not used: {listing(dict.fromkeys(self.unread), 6)}.")

    def _unit(self, meaning: Series) -> np.ndarray | str:
        """A column of currencies or price bases outranks what a heading says."""
        name = meaning.variable
        if unit := VARIABLES[name]:
            return unit
        if name not in ("gdp", "gdp_real"):
            return self._read("currency", meaning.unit or UNNAMED_CURRENCY)
        bases = self._read("price_basis", CURRENT_PPP)
        otherwise = meaning.unit or (CURRENT_PPP if name == "gdp" else series.CONSTANT)
        return np.where(bases == CURRENT_PPP, otherwise, bases)

    def _read(self, name: str, default: str) -> np.ndarray:
        if name not in self.special:
            return np.full(len(self.rows), default, object)
        meaning, example = {
            "currency": (_currency, "an ISO 4217 code such as EUR"),
            "price_basis": (_price_basis, f"{CURRENT_PPP!r} or {constant_ppp(2021)!r}"),
        }[name]
        printed = self.special[name]
        read = printed.map(lambda label: meaning(label) if label else default)
        texts = np.array(printed.names, object)[printed.codes]
        self._refuse(~read.test(bool), f"the {name} {{!r}} is not known. Write {example}.", texts)
        return np.array(read.names, object)[read.codes]


def _currency(label: str) -> str:
    if label == UNNAMED_CURRENCY:
        return label
    return label.upper() if is_currency(label.upper()) else ""


def _price_basis(label: str) -> str:
    rest = re.sub(r"ppp|dollars?|international|prices|usd|[\W_]", "", label.lower())
    if rest in ("current", ""):
        return CURRENT_PPP
    year = re.fullmatch(r"(?:constant)?((?:19|20)\d\d)", rest)
    return constant_ppp(int(year[1])) if year else ""
