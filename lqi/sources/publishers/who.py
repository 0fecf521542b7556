"""The life tables of WHO's Global Health Observatory."""

from lqi.common.errors import FileError
from lqi.sources.dataset import Dataset
from lqi.sources.declared import reading
from lqi.sources.declared.layout import Facts
from lqi.sources.documents import Document
from lqi.sources.publishers import catalogue
from lqi.sources.tabular.options import ReadOptions


def recognises(document: Document) -> bool:
    return catalogue.layout_for(document, "who") is not None


def read(document: Document, options: ReadOptions | None = None) -> Dataset:
    """The export of a single country's page does not name it, and needs `options.country`."""
    layout, options = catalogue.layout_for(document, "who"), options or ReadOptions()
    assert layout is not None
    if not (layout.columns.place or options.country):
        raise FileError(document.name, "does not state its country. Give --country.")
    layout = layout.model_copy(update={"fixed": Facts(place=options.country)})
    dataset = reading.read(reading.sheet_of(document, layout), layout, catalogue.countries, "who")
    return catalogue.narrowed(document, dataset, options)
