"""Finished analyses on disk, found again by what determines their answer.

    store/plan.json                     the format version, and the plan of the latest run
    store/<engine>/<key>/<block>.parquet
    store/outcomes/<key>/<block>.parquet   what a method that chooses its own analyses found

A key stands for a model, a record's content, the settings and the names of the inputs. Within a key,
an analysis is its row of inputs. A block is named by the SHA-256 of its content, appears by atomic rename
and never changes, so any number of jobs can share a store.
"""

import hashlib
import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import NDArray

from seisrel.assessment.damage import CAPACITIES
from seisrel.campaign.plan import Plan
from seisrel.engines.case import Columns
from seisrel.errors import InputError
from seisrel.text import replacing, write_text

FORMAT_VERSION = 1
_SMALL_BLOCK_BYTES = 20_000


def determining(inputs: Columns) -> Columns:
    """The inputs that an analysis's answer depends on."""
    return {name: values for name, values in inputs.items() if name not in ("intensity", *CAPACITIES)}


def fingerprints(inputs: Columns) -> NDArray[np.uint64]:
    """A hash of each row of inputs."""
    table = pd.DataFrame({name: np.asarray(inputs[name]) for name in sorted(determining(inputs))}, copy=False)
    return np.asarray(pd.util.hash_pandas_object(table, index=False))


def _block_name(content: bytes | memoryview) -> str:
    return f"{hashlib.sha256(content).hexdigest()[:24]}.parquet"


@dataclass(frozen=True, eq=False)
class Found:
    """For each wanted analysis, which of `paths` holds it, or -1, and in which row."""

    paths: list[Path]
    blocks: NDArray[np.int32]
    rows: NDArray[np.int32]

    @property
    def stored(self) -> NDArray[np.bool_]:
        return self.blocks >= 0

    def read(self, which: Any = slice(None), columns: Sequence[str] | None = None) -> pa.Table:
        """Some of the wanted analyses, which must be stored, in the wanted order."""
        blocks, rows = self.blocks[which], self.rows[which]
        order = np.argsort(blocks, kind="stable")
        parts = [
            pq.ParquetFile(self.paths[blocks[group[0]]]).read(columns, use_threads=False).take(rows[group])
            for group in np.split(order, np.flatnonzero(np.diff(blocks[order])) + 1)
        ]
        return pa.concat_tables(parts).take(np.argsort(order, kind="stable"))

    def columns(self, names: Iterable[str], which: Any = slice(None)) -> Columns:
        table = self.read(which, list(names))
        return {name: table[name].to_numpy() for name in table.column_names}


class Store:
    """The store of an output folder."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._root = folder / "store"
        self._plan = self._root / "plan.json"
        self.damaged: set[Path] = set()
        self._small_blocks = lru_cache(maxsize=4096)(self._inputs_in)

    def exists(self) -> bool:
        return self._plan.is_file()

    def read_plan(self) -> Plan:
        if not self.exists():
            raise InputError(f"{self.folder}: holds no seisrel results. Name the folder that `seisrel run` wrote to.")
        try:
            content = json.loads(self._plan.read_bytes())
            version = content["format_version"]
            if version <= FORMAT_VERSION:
                return Plan.model_validate(content)
        except (ValueError, KeyError, TypeError):
            raise InputError(
                f"{self._plan}: is damaged. Delete that one file and run the study again. The analyses are kept."
            ) from None
        raise InputError(
            f"{self.folder}: was written in format {version}, and this seisrel reads up to {FORMAT_VERSION}. "
            "Upgrade seisrel, or choose another folder."
        )

    def write_plan(self, plan: Plan) -> None:
        self._root.mkdir(parents=True, exist_ok=True)
        write_manifest(self._plan, plan)

    def add(self, engine: str, key: str, inputs: Columns, results: Columns) -> None:
        """Keep a block of analyses."""
        columns = {
            name: pa.array(values, pa.string() if values.dtype == object else None)
            for name, values in {**determining(inputs), **results}.items()
        }
        self._write(self._root / engine / key, pa.table(columns))

    def _write(self, folder: Path, table: pa.Table) -> None:
        content = pa.BufferOutputStream()
        texts = [column.name for column in table.schema if column.type == pa.string()]
        pq.write_table(table, content, use_dictionary=texts, write_statistics=False)
        block = memoryview(content.getvalue())
        folder.mkdir(parents=True, exist_ok=True)
        with replacing(folder / _block_name(block)) as draft:
            draft.write_bytes(block)

    def _read(self, path: Path, columns: Sequence[str] | None = None) -> pa.Table | None:
        """None if the block is damaged."""
        content = path.read_bytes()
        if path.name == _block_name(content):
            return pq.ParquetFile(pa.BufferReader(content)).read(columns, use_threads=False)
        self.damaged.add(path)
        return None

    def _inputs_in(
        self, path: Path, names: tuple[str, ...], _version: object
    ) -> tuple[Columns, NDArray[np.uint64]] | None:
        if (table := self._read(path, names)) is None:
            return None
        inputs = {name: table[name].to_numpy() for name in names}
        return inputs, fingerprints(inputs)

    def add_outcome(self, key: str, analyses: Columns, outcome: Any) -> None:
        """Keep the inputs that a method asked for, and what it made of them, which is any JSON."""
        self._write(self._root / "outcomes" / key, pa.table(dict(analyses), metadata={"outcome": json.dumps(outcome)}))

    def outcome(self, key: str) -> tuple[Columns, Any] | None:
        tables = (self._read(path) for path in sorted((self._root / "outcomes" / key).glob("[!.]*.parquet")))
        if (table := next((table for table in tables if table is not None), None)) is None:
            return None
        return {name: table[name].to_numpy() for name in table.column_names}, json.loads(
            table.schema.metadata[b"outcome"]
        )

    def holds_any(self, engine: str, key: str) -> bool:
        return (self._root / engine / key).is_dir()

    def find(self, engine: str, key: str, inputs: Columns) -> Found:
        """Where the analyses with exactly these inputs are. A damaged block is passed over, so it is run again."""
        inputs = determining(inputs)
        wanted, first, repeats = np.unique(fingerprints(inputs), return_index=True, return_inverse=True)
        blocks, rows = np.full((2, len(wanted)), -1, dtype=np.int32)
        paths = sorted((self._root / engine / key).glob("[!.]*.parquet")) if len(wanted) else []
        for number, path in enumerate(paths):
            # A method that asks round by round leaves many small blocks, and looks through them every time.
            status = path.stat()
            read = self._small_blocks if status.st_size < _SMALL_BLOCK_BYTES else self._inputs_in
            if (block := read(path, tuple(inputs), status.st_mtime_ns)) is None:
                continue
            places = np.searchsorted(wanted, block[1]).clip(max=len(wanted) - 1)
            same = np.all([inputs[name][first[places]] == block[0][name] for name in inputs], axis=0)
            blocks[places[same]], rows[places[same]] = number, np.flatnonzero(same)
        return Found(paths, blocks[repeats], rows[repeats])


def write_manifest(path: Path, plan: Plan, **more: object) -> None:
    """Write a plan as JSON, under the format's version."""
    content = {"format_version": FORMAT_VERSION, **more, **plan.model_dump(mode="json")}
    write_text(path, json.dumps(content, indent=1, ensure_ascii=False))
