"""The record of a case's country, from the warehouse."""

from dataclasses import replace

from lqi.assessment.case.society import Quoted, SocietyKeys, SocietyRecord
from lqi.common.defaults import DEFAULT_METHOD, RECOMMENDED_METHOD, chosen_method, is_unchosen
from lqi.common.home import Home
from lqi.common.messages import Text
from lqi.common.methods import Method
from lqi.common.phrases import Phrase
from lqi.money.headline import Headline
from lqi.money.outlook import Outlook
from lqi.money.prices import quote_if_asked, todays_quote
from lqi.sql.arrays import read_inputs
from lqi.sql.lookup import indicator_row
from lqi.sql.warehouse import Row, Warehouse
from lqi.wording import headline
from lqi.wording.credits import credits_of_country

FAR_APART = 1.25
PLACE = "country = ? AND year = ?"


def read_society(country: str, keys: SocietyKeys, home: Home) -> SocietyRecord:
    method = chosen_method(keys.method or DEFAULT_METHOD, home)
    with Warehouse(home, keys.release) as warehouse:
        row = indicator_row(warehouse, country, keys.year, method)
        place = [row["country"], row["year"]]
        flags = warehouse.rows(
            "FROM flag_meanings WHERE list_contains(?, flag) ORDER BY flag", [row["flags"]]
        )
        quote = quote_if_asked(warehouse, row, keys.prices, keys.currency)
        late = None if keys.year else headline.outdated(row)
        own = keys.swtp or (keys.g and keys.q)
        record = SocietyRecord(
            row=row,
            method=Method(**warehouse.method_options(method)),
            arrays=read_inputs(warehouse.connection, PLACE, place)[1],
            time_allocation=[*warehouse.rows(f"FROM time_allocation WHERE {PLACE}", place), {}][0],
            quote=quote and Quoted(quote.currency, quote.price_year, quote.rate, quote.national),
            caveats=[
                *(headline.explained(flag["flag"], flag["meaning"], row) for flag in flags),
                *(quote.notes if quote else []),
            ],
            warnings=[*filter(None, [late]), *(quote.warnings if quote else [])],
            advice=_advice(warehouse, row) if is_unchosen(method) and not own else [],
            credits=credits_of_country(warehouse, row["country"]),
        )
        beside = Headline(
            warehouse, row, quote or todays_quote(warehouse, row, row["local_price_year"])
        )
        if (official := beside.official) and official["converted"]:
            record = replace(
                record, official=official["converted"] / beside.rate, official_body=official["body"]
            )
        if keys.outlook:
            return _looking_ahead(record, Outlook(warehouse, row).required(), keys.outlook)
        return record


def _advice(warehouse: Warehouse, row: Row) -> list[Text]:
    """For a case that names no method, and would get quite another value by the recommended."""
    place = [row["country"], row["year"], RECOMMENDED_METHOD]
    return [
        Phrase(
            "This case names no method, and so uses {method}. {difference} To use it, write "
            'method = "recommended" under [society].',
            method=row["method"],
            difference=headline.difference(ours, row),
        )
        for ours in warehouse.rows(f"FROM results WHERE {PLACE} AND method = ?", place)
        if not 1 / FAR_APART <= ours["swtp"] / row["swtp"] <= FAR_APART
    ]


def _looking_ahead(record: SocietyRecord, outlook: Outlook, years: float) -> SocietyRecord:
    income, level = outlook.level("income_factor", years), outlook.over(years)
    factor = level["swtp"] / record.row["swtp"]
    caveat = Phrase(
        "Sums are the outlook's level equivalents over {years:g} years at {interest:.0%} interest: "
        "the SWTP is {factor:.3g} times that of {year}. {basis}",
        years=years,
        interest=level["interest_rate"],
        factor=factor,
        year=record.row["year"],
        basis=outlook.basis,
    )
    return replace(
        record,
        row={**record.row, "swtp_low": level["low"] / factor, "swtp_high": level["high"] / factor},
        raised={"swtp": factor, "g": income, "gdp": income},
        caveats=[*record.caveats, caveat],
    )
