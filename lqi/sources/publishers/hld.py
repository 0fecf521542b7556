"""The national tables of the Human Life-Table Database."""

from lqi.sources.dataset import Dataset
from lqi.sources.declared import reading
from lqi.sources.documents import Document
from lqi.sources.publishers import catalogue


def recognises(document: Document) -> bool:
    return catalogue.layout_for(document, "hld") is not None


def read(document: Document) -> Dataset:
    [(_, layout)] = catalogue.forms("hld")
    return reading.read(reading.sheet_of(document, layout), layout, catalogue.countries, "hld")
