"""Plain SDMX-CSV. Anyone may publish it, so it counts as the user's own table."""

from collections.abc import Sequence

from lqi.sources.dataset import Dataset
from lqi.sources.declared import reading
from lqi.sources.documents import Document
from lqi.sources.publishers import OWN, catalogue
from lqi.sources.tabular.sheets import listing


def recognises(document: Document) -> bool:
    return catalogue.layout_for(document, "sdmx") is not None


def read(document: Document) -> Dataset:
    [(_, layout)] = catalogue.forms("sdmx")
    sheet = reading.sheet_of(document, layout)

    def countries(labels: Sequence[str]) -> dict[str, str]:
        codes = catalogue.countries(labels)
        if unknown := [label for label, code in codes.items() if not code]:
            sheet.notes.append(f"No countries, and left out: {listing(unknown, 5)}.")
        return codes

    return reading.read(sheet, layout, countries, OWN)
