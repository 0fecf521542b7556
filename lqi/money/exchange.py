"""Exchange rates: one for each currency and year, whichever country asks."""

from contextlib import suppress

from lqi.common.errors import LqiError
from lqi.common.phrases import Phrase
from lqi.money.inflation import RECENT_YEARS, REMEDY, SAMPLE_NOTE, YEARS_CONTINUED, Deflator
from lqi.sql.warehouse import Row, Warehouse

DOLLAR = "USD"
# The currencies that others are pegged to. One may itself follow an earlier one.
ANCHORS = (DOLLAR, "EUR", "GBP", "INR", "SGD", "ZAR")
# A rate that has stayed within this factor for RECENT_YEARS is taken for a peg.
PEG_BAND = 1.01
# A PPP dollar costs between these many US dollars wherever the exchange is free.
CHEAPEST, DEAREST = 0.08, 1.7
# Prices and a rate have come apart if they have moved against each other by this factor.
APART = 1.5
_PRICE_LEVELS = """
    WITH in_dollars AS (
        SELECT year, arg_max(value, (edition, file_id)) AS usd
        FROM economy_observations JOIN source_files USING (file_id)
        WHERE country = $1 AND variable = 'gdp_usd' AND value > 0 GROUP BY year
    )
    SELECT year, swtp_local / swtp AS parity, gdp * parity / usd AS implied_rate
    FROM indicators LEFT JOIN in_dollars USING (year)
    WHERE country = $1 AND currency = $2 AND year = local_price_year AND year = price_year
      AND swtp > 0
    ORDER BY usd IS NULL, abs(year - $3), year, method LIMIT 1"""


class Market:
    """The rates of one year. What it had to assume goes to `notes`."""

    def __init__(self, warehouse: Warehouse, year: int, notes: list[str]) -> None:
        self._warehouse, self._year, self._notes = warehouse, year, notes
        self._american = Deflator.median(warehouse, ["USA"], "USA")

    def _published(self, currency: str) -> dict[int, Row]:
        rows = self._warehouse.rows(
            "FROM exchange_rates WHERE currency = ? ORDER BY year", [currency]
        )
        return {row["year"]: row for row in rows}

    def _recent(self, currency: str) -> list[Row]:
        if not (published := self._published(currency)):
            raise LqiError(
                f"No market rate is loaded for {currency!r}. Give an ISO 4217 code such as USD or "
                "EUR. " + REMEDY.format("PA.NUS.FCRF")
            )
        last = max((year for year in published if year <= self._year), default=0)
        if last < self._year - YEARS_CONTINUED:
            raise LqiError(f"No market rate of the {currency} is loaded for {self._year}.")
        return [row for year, row in published.items() if last - RECENT_YEARS < year <= last]

    def _users(self, currency: str) -> list[str]:
        return sorted({code for row in self._recent(currency) for code in row["countries"]})

    def per_dollar(self, currency: str) -> float:
        """The year's official mean. An unpublished one keeps its peg, or follows inflation."""
        if currency == DOLLAR:
            return 1
        recent = self._recent(currency)
        rate, last = recent[-1]["per_dollar"], recent[-1]["year"]
        self._notes.extend([SAMPLE_NOTE] * recent[-1]["source"].endswith("-sample"))
        if last == self._year:
            return rate
        if peg := self._peg(currency, recent):
            self._notes.append(
                Phrase(
                    "The {currency} is taken to keep its peg to the {anchor}.",
                    currency=currency,
                    anchor=peg[0],
                )
            )
            return peg[1] * self.per_dollar(peg[0])
        users = self._users(currency)
        label = users[0] if len(users) == 1 else f"the median country of the {currency}"
        # The guess at inflation is undone by the rate, so it needs no warning of its own.
        said: list[str] = []
        own, american = (
            prices.factor(last, self._year, said)
            for prices in (Deflator.median(self._warehouse, users, label), self._american)
        )
        self._notes.extend(note for note in said if note == SAMPLE_NOTE)
        self._notes.append(
            Phrase(
                "The {currency}'s rate of {last} is moved by the difference in inflation since.",
                currency=currency,
                last=last,
            )
        )
        return rate * own / american

    def _peg(self, currency: str, recent: list[Row]) -> tuple[str, float] | None:
        for anchor in ANCHORS[: ANCHORS.index(currency)] if currency in ANCHORS else ANCHORS:
            theirs = {year: row["per_dollar"] for year, row in self._published(anchor).items()}
            ratios = [
                row["per_dollar"] / theirs.get(row["year"], 1)
                for row in recent
                if anchor == DOLLAR or row["year"] in theirs
            ]
            if len(ratios) == RECENT_YEARS and max(ratios) < PEG_BAND * min(ratios):
                return anchor, ratios[-1]
        return None

    def check(self, currency: str, country: str | None = None) -> None:
        """Warn if the rate does not fit the prices of that country, or of its only user."""
        if currency == DOLLAR or not (country or len(self._users(currency)) == 1):
            return
        country = country or self._users(currency)[0]
        # Without a deflator there is nothing to hold the rate against.
        with suppress(LqiError):
            for known in self._warehouse.rows(_PRICE_LEVELS, [country, currency, self._year]):
                own, american = (
                    prices.factor(known["year"], self._year, [])
                    for prices in (Deflator.of(self._warehouse, country), self._american)
                )
                self._judge(currency, known, own / american / self.per_dollar(currency))

    def _judge(self, currency: str, known: Row, worth: float) -> None:
        """`worth` is what one unit of the known year comes to, in that year's dollars."""
        drift = worth * known["implied_rate"] if known["implied_rate"] else 1
        findings = []
        if not CHEAPEST < known["parity"] * worth < DEAREST:
            findings.append(
                Phrase(
                    "the official rate of the {currency} is so far from its purchasing power "
                    "that it can hardly be a market's",
                    currency=currency,
                )
            )
        if not 1 / APART < drift < APART:
            findings.append(
                Phrase(
                    "prices in {currency} and its rate have come apart. A sum in {currency} "
                    "comes out at {drift:.2g} times the dollars that the national accounts of "
                    "{year} imply",
                    currency=currency,
                    drift=drift,
                    year=known["year"],
                )
            )
        self._notes.extend(
            Phrase("Warning: {found}. Do not exchange at this rate.", found=found)
            for found in findings
        )
