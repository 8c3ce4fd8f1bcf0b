"""ASA 2.0, the standard acceleration file of Mexico's networks: a header in Spanish, and a column a channel."""

import re

from seisrel.errors import InputError
from seisrel.records.formats.channel import Channel, check_count
from seisrel.records.formats.document import Document, damaged_header
from seisrel.records.formats.headings import plain_unit
from seisrel.records.formats.numbers import is_number, to_array, to_float
from seisrel.records.formats.table import as_columns

NAME = "UNAM ASA"

_RULER = r"^\s*-{5,}\+"
# Real files hold a few more points than their headers state.
_SURPLUS = 0.01


def recognises(document: Document) -> bool:
    return document.has("ARCHIVO EST.NDAR DE ACELERACI", 30)


def _by_channel(document: Document, key: str) -> list[str]:
    """The entries of the lines for channels 1 to 6 and 7 to 12, which are written /a/b/c."""
    lines = (document.text(rf"^\s*{key}[^:]*{channels}[^:]*:(.*)") for channels in ("C1-C6", "C7-C12"))
    return [entry.strip() for line in lines for entry in line.split("/") if entry.strip()]


def _numbers(document: Document, key: str, channels: int) -> list[float]:
    entries = [entry.replace(",", ".") for entry in _by_channel(document, key)]
    if len(entries) != channels or not all(is_number(entry) and 0 < to_float(entry) < 1e9 for entry in entries):
        raise damaged_header(f"{key} for each channel")
    return list(map(to_float, entries))


def read(document: Document) -> list[Channel]:
    components = _by_channel(document, "ORIENTACI.N")
    if not components:
        raise damaged_header("the orientation of its channels")
    steps = _numbers(document, "INTERVALO DE MUESTREO", len(components))
    counts = list(map(round, _numbers(document, "NUM. TOTAL DE MUESTRAS", len(components))))
    headings = document.below(r"^\s*DATOS DE ACELERACI", "DATOS DE ACELERACION").below(_RULER, "its headings")
    rows = headings.below(_RULER, "its headings").rows()
    if len(set(counts)) > 1 and len(rows[-1][1] if rows else ()) < len(counts):
        # A channel that has ended leaves its column blank.
        fields: list[list[tuple[int, list[str]]]] = [[] for _ in counts]
        for index, (line, row) in enumerate(rows):
            present = [channel for channel, count in enumerate(counts) if index < count]
            if len(row) != len(present):
                raise InputError(f"line {line}: has {len(row)} values for {len(present)} channels. Mend that line.")
            for channel, field in zip(present, row, strict=True):
                fields[channel].append((line, [field]))
        columns = list(map(to_array, fields))
    else:
        columns = list(as_columns(rows, len(components)))
    for values in columns[counts.index(max(counts)) :][:1]:
        if not max(counts) <= len(values) <= max(counts) * (1 + _SURPLUS):
            check_count(len(values), max(counts))

    unit = plain_unit(re.sub(r"\(.*", "", document.text(r"UNIDADES DE LOS DATOS[^:]*:(.*)"))) or None
    keys = ("FECHA DEL SISMO", "HORA EPICENTRO", "CLAVE DE LA ESTACI")
    recording = " ".join(document.text(rf"^\s*{key}[^:]*:(.*)") for key in keys)
    return [
        Channel(values, dt, unit, component, recording, uncorrected=True)
        for values, dt, component in zip(columns, steps, components, strict=True)
    ]
