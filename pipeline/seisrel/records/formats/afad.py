"""AFAD's older layout, of the Turkish national network: a header, then three columns of raw values in gal."""

from seisrel.records.formats.channel import Channel, check_count
from seisrel.records.formats.document import Document, damaged_header
from seisrel.records.formats.table import as_columns

NAME = "AFAD"

_HEADINGS = r"^\s*((?:(?:N-S|E-W|U-D|[LTV])[\s;]*){2,3})$"


def recognises(document: Document) -> bool:
    return document.has("STRONG GROUND MOTION RECORDS OF T", 10)


def read(document: Document) -> list[Channel]:
    components = document.text(_HEADINGS).replace(";", " ").split()
    columns = as_columns(document.below(_HEADINGS, "the names of its columns").rows(), len(components))
    check_count(columns.shape[1], round(document.number(r"NUMBER OF DATA\s*:", "the number of data")))
    dt = document.number(r"SAMPLING INTERVAL[^:]*:", "the sampling interval")
    if not document.has(r"PGA VALUES\s*\((gal|mg)\)"):
        raise damaged_header("the unit of its PGA values")
    unit = document.text(r"PGA VALUES\s*\((gal|mg)\)").lower()
    recording = f"{document.text('EARTHQUAKE DATE *:(.*)')} {document.text('STATION ID *:(.*)')}"
    return [
        Channel(values, dt, unit, component, recording, uncorrected=True)
        for component, values in zip(components, columns, strict=True)
    ]
