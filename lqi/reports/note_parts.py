"""What the note and the workbook both say of an answer."""

from lqi import __version__
from lqi.common.assessment import Assessment
from lqi.common.phrases import Phrase, joined
from lqi.reports.filters import day

TRANSLATED = Phrase("Translated by a language model, and not checked by a native speaker.")
LITERATURE = (
    "ISO 2394:2015, General principles on reliability for structures.",
    "R. Rackwitz, JCSS background memorandum on the Life Quality Index; Risk acceptability and "
    "optimization.",
    "A. Lentz, Acceptability of Civil Engineering Decisions Involving Human Consequences, "
    "TU München, 2007.",
    "O. Ditlevsen, P. Friis-Hansen, Cost and benefit including value of life and limb measured in "
    "time units.",
)


def title_block(case: Assessment) -> list[tuple[str, str]]:
    own = case.document
    return [
        (Phrase("Project"), own["project"]),
        (Phrase("Author"), own["author"]),
        (Phrase("Checker"), own["checker"]),
        (Phrase("Revision"), own["revision"]),
        (Phrase("Date"), own["date"] and day(own["date"])),
    ]


def _margin(case: Assessment) -> str:
    if not (margin := case.margin):
        return ""
    limit = joined(Phrase("{value:figure}", value=margin.limit), margin.unit)
    sizes = Phrase(
        "{label:upper}: {value:figure} against {limit}",
        label=margin.label,
        value=margin.value,
        limit=limit,
    )
    if margin.ratio is None:
        return Phrase("{sizes}.", sizes=sizes)
    return Phrase("{sizes}, a ratio of {ratio:figure}.", sizes=sizes, ratio=margin.ratio)


def findings(case: Assessment) -> list[tuple[str, str]]:
    results = case.results
    governing, firmness, value = results.get("governing"), results["firmness"], ""
    if results.get("swtp") and results["money"]:
        value = Phrase("{amount:money} {unit}", amount=results["swtp"], unit=results["money"])
        if results["releases"] and results["grade"]:
            value = Phrase(
                "{value}. {origin} {grade}", value=value, origin=case.basis[0], grade=case.basis[1]
            )
    found = [
        (Phrase("Margin"), _margin(case)),
        (Phrase("Governing criterion"), governing and Phrase("{text:upper}.", text=governing)),
        (Phrase("Value of a life"), value),
        (Phrase("How firm"), firmness and firmness["text"]),
    ]
    return [(label, text) for label, text in found if text]


def record(case: Assessment) -> list[str]:
    releases = case.results["releases"]
    return [
        Phrase("Computed by LQI Atlas {version}.", version=__version__),
        Phrase("The country's data are of release {releases:and}.", releases=releases)
        if releases
        else Phrase("No release of country data was used."),
        Phrase("SHA-256 of the inputs: {digest}", digest=case.results["sha256"]),
    ]
