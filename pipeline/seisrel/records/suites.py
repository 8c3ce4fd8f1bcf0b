"""Suites of records: a bundled one, or the user's files, and picking from either."""

import glob
from collections.abc import Sequence
from fnmatch import fnmatchcase
from pathlib import Path

from seisrel import bundled, schema
from seisrel.errors import InputError, suggestion
from seisrel.records.fema import fema_records
from seisrel.records.reading import Stated, read_records
from seisrel.records.record import Record

MAX_RECORDS = 5000


class _SuiteFile(schema.Table):
    description: str
    fema_p695_sets: tuple[str, ...]


def bundled_suite(name: str) -> list[Record]:
    """The records of a bundled suite."""
    suite = schema.load(_SuiteFile, bundled.find("suite", name))
    return [record for record_set in suite.fema_p695_sets for record in fema_records(record_set)]


def _matches(pattern: str, folder: Path) -> list[Path]:
    """The files that a path or a glob names. A file's own name wins, whatever brackets it holds."""
    path = Path(pattern.replace("\\", "/")).expanduser()
    try:
        if (folder / path).is_file():
            return [folder / path]
        found = glob.glob(str(path), root_dir=folder, recursive=True)  # noqa: PTH207 (a pattern may be absolute)
    except (OSError, ValueError):
        return []
    return [folder / name for name in sorted(found, key=bundled.natural_order) if (folder / name).is_file()]


def _no_match(pattern: str, folder: Path) -> InputError:
    parent = (folder / pattern).parent
    neighbours = [str(Path(pattern).parent / path.name) for path in _matches("*", parent)]
    hint = suggestion(pattern, neighbours) or "Paths are relative to the study file, or to --records."
    return InputError(f'no file matches "{pattern}" in {folder.resolve()}. {hint}')


def file_suite(patterns: Sequence[str], folders: Sequence[Path], stated: Stated) -> list[Record]:
    """The records in the files that the patterns match, each in the first of `folders` that has any."""
    paths: dict[Path, Path] = {}
    for pattern in patterns:
        found = next(filter(None, (_matches(pattern, folder) for folder in folders)), None)
        if not found:
            raise _no_match(pattern, folders[0])
        paths |= {path.resolve(): path for path in found}
    if len(paths) > MAX_RECORDS:
        raise InputError(f"matches {len(paths):,} files, over the limit of {MAX_RECORDS:,}. Narrow the pattern.")
    records: dict[str, Record] = {}
    for record in (record for path in paths.values() for record in read_records(path, stated)):
        if (other := records.setdefault(record.name, record)) is not record:
            files = f"{other.metadata['file']} and {record.metadata['file']}"
            raise InputError(f'{files} would both be called "{record.name}". Rename one, or leave one out.')
    return list(records.values())


def pick(records: Sequence[Record], wanted: Sequence[str | int]) -> list[Record]:
    """The records with the wanted names, name patterns or recordings. A number is a PEER sequence number."""
    picked: dict[str, Record] = {}
    for entry in wanted:
        text = f"RSN{entry}" if isinstance(entry, int) else entry
        key = text.casefold()
        found = [r for r in records if key in (r.name.casefold(), r.recording.casefold())]
        found = found or [r for r in records if fnmatchcase(r.name.casefold(), key)]
        if not found:
            raise InputError(f'the suite has no record "{text}". {suggestion(text, (r.name for r in records))}')
        picked |= {record.name: record for record in found}
    return list(picked.values())
