"""A method is a set of options. Seven are built in, and lqi.toml can add more."""

from typing import Annotated, Literal

from pydantic import Field, field_validator

from lqi.common.defaults import RECOMMENDED_METHOD, STANDARD_METHOD, STEADY_METHOD
from lqi.common.toml_files import Strict

Rate = Annotated[float, Field(ge=0, le=0.5)]
Share = Annotated[float, Field(gt=0, le=1)]
Income = Literal["gdp", "gdp-held", "gdp-less-investment", "private", "consumption-mean"]
Table = Literal["period", "cohort", "living"]
Discounting = Literal["constant", "equivalent", "instantaneous", "exact"]
Forecast = Literal["line", "lee-carter", "pooled", "un"]

# It gives the w that goes with a fixed q, unless the method fixes the labour share too.
USUAL_LABOUR_SHARE = 0.7
# The JCSS guideline's q, and the share of GDP that it takes to be available.
USUAL_Q, USUAL_INCOME_SHARE = 0.159, 0.7
LEAST_INCOME_SHARE = 0.5
LONGEST_INCOME_MEAN = 10


class Method(Strict):
    """The defaults are those of `iso2394`."""

    income: Income | Share = "gdp"
    workers: Literal["employed", "labour-force", "life-working-time"] = "employed"
    commuting: bool = False
    labour_share: Share | Literal["country"] = "country"
    table: Table = "period"
    c_pi_table: Table | None = None
    forecast: Forecast = "line"
    ages: Literal["observed", "stable"] = "observed"
    discounting: Discounting = "constant"
    discount_rate: Rate | Literal["growth"] = 0.03
    time_preference: Rate = 0.03
    latency: Annotated[float, Field(ge=0, le=100)] = 0
    swtp_uses: Literal["c_delta", "c_pi"] = "c_delta"
    w: Annotated[float, Field(gt=0, lt=0.5, strict=True)] | None = None
    q: Share | None = None
    average_years: Annotated[int, Field(ge=1, le=50, strict=True)] = 1
    income_years: Annotated[int, Field(ge=1, le=LONGEST_INCOME_MEAN, strict=True)] = 1
    q_bounds: tuple[Share, Share] | None = None
    assume_missing: bool = False

    @field_validator("q_bounds")
    @classmethod
    def _in_order(cls, bounds: tuple[float, float] | None) -> tuple[float, float] | None:
        if bounds and bounds[0] > bounds[1]:
            raise ValueError("give the lower bound first")
        return bounds

    @property
    def fixes_work(self) -> bool:
        return self.w is not None or self.q is not None

    def as_given(self, *figures: str) -> "Method":
        """The same method, but taking `w`, `labour_share` or both just as the inputs have them."""
        open_again = {"w": None, "labour_share": "country"}
        changes = {name: open_again[name] for name in figures} | {"q": None}
        return self.model_copy(update=changes | {"average_years": 1}) if figures else self

    def without_conventions(self) -> "Method":
        """The same method, with the q that the country's own figures give."""
        # β = 1 is no estimate: it stands for a formula without a labour share.
        share = 1 if self.labour_share == 1 else "country"
        freed = {"w": None, "q": None, "q_bounds": None, "assume_missing": False}
        return self.model_copy(update=freed | {"labour_share": share})

    @property
    def needs_growth(self) -> bool:
        return self.discounting != "constant" or self.discount_rate == "growth"


NAMED_METHODS = {
    STANDARD_METHOD: Method(),
    "rackwitz": Method(
        income="consumption-mean",
        workers="labour-force",
        commuting=True,
        labour_share=0.7,
        table="cohort",
        ages="stable",
        discounting="equivalent",
    ),
    "lentz": Method(
        income="gdp-less-investment",
        workers="labour-force",
        commuting=True,
        labour_share=0.7,
        c_pi_table="cohort",
        ages="stable",
        discounting="instantaneous",
    ),
    "rackwitz-proportional": Method(
        income="private",
        workers="life-working-time",
        commuting=True,
        labour_share=1,
        ages="stable",
        discount_rate="growth",
        swtp_uses="c_pi",
    ),
    STEADY_METHOD: Method(average_years=10),
    "jcss": Method(income=USUAL_INCOME_SHARE, w=0.1, labour_share=USUAL_LABOUR_SHARE),
    RECOMMENDED_METHOD: Method(
        income="gdp-held",
        income_years=5,
        average_years=10,
        q_bounds=(0.14, 0.2),
        assume_missing=True,
    ),
}
# Users may have had methods of these names before they were built in, and theirs win.
REPLACEABLE = (STEADY_METHOD, "jcss", RECOMMENDED_METHOD)
