"""Read a frame file."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field, PlainValidator, StrictBool

from seisrel import bundled, schema, units
from seisrel.errors import InputError, located
from seisrel.schema import Count, Duration, OneOrMore, Ratio, Table, plausible, quantity
from seisrel.structure.catalogue import Catalogue, default_catalogue, find_section, load_catalogue
from seisrel.structure.frame import Damping, Frame, Steel, Storey
from seisrel.structure.gravity import check_gravity
from seisrel.structure.linear import ElasticFrame
from seisrel.structure.model import build_model
from seisrel.structure.sections import ElasticSection, Section

MAX_STOREYS = 40
MAX_BAYS = 12

Span = Annotated[float, quantity(units.LENGTH), plausible(0.1, 100, "between 0.1 m and 100 m")]
LineLoad = Annotated[float, quantity(units.LINE_LOAD), Field(ge=0)]
Share = Annotated[Ratio, Field(ge=0, le=1)]
Modulus = Annotated[float, quantity(units.STRESS), plausible(1e10, 1e12, "between 10 GPa and 1000 GPa")]
Strength = Annotated[float, quantity(units.STRESS), plausible(1e7, 1e15, "at least 10 MPa")]
Hardening = Annotated[Ratio, Field(ge=0, lt=1)]


class SteelTable(Table):
    E: Modulus
    Fy: Strength
    hardening: Hardening


class _DampingTable(Table):
    ratio: Annotated[Ratio, Field(ge=0, lt=1)] = 0.05
    modes: Annotated[tuple[Count, ...], OneOrMore, Field(min_length=1, max_length=2)] | None = None


class _ElasticTable(Table):
    A: Annotated[float, quantity(units.AREA), Field(gt=0)]
    I: Annotated[float, quantity(units.INERTIA), Field(gt=0)]  # noqa: E741


def _name_or_properties(entry: Any) -> str | ElasticSection:
    if isinstance(entry, dict):
        properties = schema.validate(_ElasticTable, entry)
        return ElasticSection(properties.A, properties.I)
    if not isinstance(entry, str):
        raise InputError('name a section like "W14x257", or give { A = "120 cm^2", I = "8000 cm^4" }.')
    return entry


_Members = Annotated[tuple[Annotated[str | ElasticSection, PlainValidator(_name_or_properties)], ...], OneOrMore]


class _StoreyTable(Table):
    height: Span
    column: _Members
    beam: _Members
    dead: LineLoad | None = None
    live: LineLoad | None = None
    joint_load: Annotated[float, quantity(units.FORCE), Field(ge=0)] | None = None
    mass: Annotated[float, quantity(units.MASS), Field(gt=0)] | None = None


class _FrameFile(Table):
    name: schema.Name | None = None
    description: str = ""
    catalogue: str | None = None
    bays: Annotated[tuple[Span, ...], Field(min_length=1, max_length=MAX_BAYS)]
    live_load_factor: Share = 0.2
    steel: SteelTable
    damping: _DampingTable = _DampingTable()
    elastic: StrictBool = False
    period: Annotated[Duration, plausible(0.02, 20, "between 0.02 s and 20 s")] | None = None
    p_delta: StrictBool = True
    rigid_floors: StrictBool = False
    fibres: Annotated[Count, Field(ge=8, le=128, multiple_of=4)] = 8
    storeys: Annotated[tuple[_StoreyTable, ...], Field(min_length=1, max_length=MAX_STOREYS)]


def _members(entries: _Members, count: int, place: str, catalogue: Catalogue) -> tuple[Section, ...]:
    if len(entries) not in (1, count):
        raise InputError(f"has {len(entries)} sections. Give one for all, or {count}: one for each {place}.")
    sections = tuple(find_section(entry, catalogue) if isinstance(entry, str) else entry for entry in entries)
    return sections * (count // len(sections))


def _storey(table: _StoreyTable, key: str, bays: int, catalogue: Catalogue) -> Storey:
    with located(f"{key}.column"):
        columns = _members(table.column, bays + 1, "column line", catalogue)
    with located(f"{key}.beam"):
        beams = _members(table.beam, bays, "bay", catalogue)
    if not (table.dead or table.joint_load or table.mass):
        raise InputError(f'{key}: the floor has no mass. Add dead = "25 kN/m" or mass = "40000 kg", with your values.')
    return Storey(table.height, columns, beams, table.dead or 0, table.live or 0, table.joint_load or 0, table.mass)


def _damping(content: _FrameFile) -> Damping:
    available = len(content.storeys) * (1 if content.rigid_floors else len(content.bays) + 1)
    modes = content.damping.modes or (1, min(2, available))
    if max(modes) > available:
        raise InputError(f"damping.modes: the frame has no mode {max(modes)}. Choose from 1 to {available}.")
    return Damping(content.damping.ratio, (modes[0], modes[-1]))


def _made_elastic(frame: Frame) -> Frame:
    def elastic(sections: tuple[Section, ...]) -> tuple[Section, ...]:
        return tuple(ElasticSection(section.area, section.inertia) for section in sections)

    return replace(
        frame, storeys=tuple(replace(s, columns=elastic(s.columns), beams=elastic(s.beams)) for s in frame.storeys)
    )


def _with_period(frame: Frame, period: float) -> Frame:
    """Every mass is scaled by one factor. The gravity load stays as it is."""
    check_gravity(frame)
    factor = float(f"{(period / ElasticFrame(build_model(frame), frame.steel.E).modes().periods[0]) ** 2:.8g}")
    storeys = zip(frame.storeys, frame.floor_masses, strict=True)
    return replace(frame, storeys=tuple(replace(storey, mass=factor * mass) for storey, mass in storeys))


def frame_from(content: dict[str, Any], name: str, folder: Path = Path()) -> Frame:
    """The frame that the content of a frame file in `folder` describes."""
    file = schema.validate(_FrameFile, content)
    with located("catalogue"):
        catalogue = load_catalogue(file.catalogue, folder) if file.catalogue else default_catalogue()
    frame = Frame(
        name=file.name or name,
        bays=file.bays,
        storeys=tuple(_storey(s, f"storeys[{i}]", len(file.bays), catalogue) for i, s in enumerate(file.storeys)),
        steel=Steel(**file.steel.model_dump()),
        live_load_factor=file.live_load_factor,
        damping=_damping(file),
        p_delta=file.p_delta,
        rigid_floors=file.rigid_floors,
        fibres=file.fibres,
    )
    frame = _made_elastic(frame) if file.elastic else frame
    return _with_period(frame, file.period) if file.period else frame


def _named(entry: Any) -> dict[str, Any]:
    table = {"frame": entry} if isinstance(entry, str) else entry
    if not isinstance(table, dict) or not isinstance(table.get("frame"), str):
        raise InputError('name a frame, or give a table like { frame = "steel-mrf-3", elastic = true }.')
    return table


# How a study names a frame: by itself, or in a table with keys that stand in for those of its file.
FrameEntries = Annotated[
    tuple[Annotated[dict[str, Any], PlainValidator(_named)], ...], OneOrMore, Field(min_length=1, max_length=1000)
]


def load_frame(frame: str | Path, relative_to: Path = Path(), /, **changes: Any) -> Frame:
    """The frame at a path, or the bundled one of that name, with any keys changed. It is refused if it cannot stand."""
    path = bundled.locate("frame", frame, relative_to)
    with located(path):
        loaded = frame_from(schema.read_toml(path) | changes, path.stem, path.parent)
        check_gravity(loaded)
    return loaded


def load_entry(entry: Mapping[str, Any], relative_to: Path) -> Frame:
    return load_frame(entry["frame"], relative_to, **{key: value for key, value in entry.items() if key != "frame"})
