"""Plain SDMX-CSV. Anyone may publish it, so it counts as the user's own table."""

from lqi.sources.dataset import Dataset
from lqi.sources.declared import reading
from lqi.sources.documents import Document
from lqi.sources.publishers import OWN, catalogue


def recognises(document: Document) -> bool:
    return catalogue.layout_for(document, "sdmx") is not None


def read(document: Document) -> Dataset:
    [(_, layout)] = catalogue.forms("sdmx")
    return reading.read(reading.sheet_of(document, layout), layout, catalogue.countries, OWN)
