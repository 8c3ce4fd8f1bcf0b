"""Finished analyses on disk, found again by what determines their answer.

    store/plan.json                     the format version, and the plan of the latest run
    store/<engine>/<key>/<block>.parquet

A key stands for a model, a record's content and the settings. Within a key, an analysis is its row of
inputs. Blocks appear by atomic rename and never change, so any number of jobs can share a store.
"""

import hashlib
import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import NDArray

from seisrel.campaign.plan import Plan
from seisrel.engines.case import INPUTS, Columns
from seisrel.errors import InputError
from seisrel.text import replacing

FORMAT_VERSION = 1


def identities(inputs: Columns) -> NDArray[np.bytes_]:
    """The bytes of each row of inputs, which sort and compare as one value."""
    rows = np.column_stack([np.asarray(inputs[name], dtype="<f8") for name in INPUTS])
    return rows.view(f"S{8 * len(INPUTS)}")[:, 0]


@dataclass(frozen=True)
class Found:
    """Which of the wanted analyses are stored, and those that are, in the wanted order."""

    stored: NDArray[np.bool_]
    table: pa.Table


class Store:
    """The store of an output folder."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._root = folder / "store"
        self._plan = self._root / "plan.json"
        self.damaged: set[Path] = set()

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
                f"{self._plan}: is damaged. Delete that one file and run the study again: the analyses are kept."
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
            for name, values in {**inputs, **results}.items()
        }
        folder = self._root / engine / key
        folder.mkdir(parents=True, exist_ok=True)
        name = hashlib.sha256(identities(inputs).tobytes()).hexdigest()[:24]
        texts = [name for name, column in columns.items() if column.type == pa.string()]
        with replacing(folder / f"{name}.parquet") as draft:
            pq.write_table(pa.table(columns), draft, use_dictionary=texts, write_page_checksum=True)

    def holds_any(self, engine: str, key: str) -> bool:
        return (self._root / engine / key).is_dir()

    def _blocks(self, engine: str, key: str) -> list[pa.Table]:
        """A damaged block is passed over, so that its analyses run again."""
        blocks = []
        for path in sorted((self._root / engine / key).glob("*.parquet")):
            content = pa.BufferReader(path.read_bytes())
            try:
                block = pq.ParquetFile(content, page_checksum_verification=True).read(use_threads=False)
                blocks.append(block.select([*INPUTS, *(name for name in block.column_names if name not in INPUTS)]))
            except (pa.ArrowException, OSError, KeyError, UnicodeError):
                self.damaged.add(path)
        return blocks

    def find(self, engine: str, key: str, inputs: Columns) -> Found:
        """The stored analyses with exactly these inputs."""
        wanted = identities(inputs)
        blocks = self._blocks(engine, key)
        if not blocks:
            return Found(np.zeros(len(wanted), dtype=bool), pa.table({}))
        table = pa.concat_tables(blocks)
        held = identities(table)
        order = np.argsort(held, kind="stable")
        rows = order[np.searchsorted(held[order], wanted).clip(max=len(held) - 1)]
        stored = held[rows] == wanted
        return Found(stored, table.take(rows[stored]))


def write_manifest(path: Path, plan: Plan, **more: object) -> None:
    """Write a plan as JSON, under the format's version."""
    content = {"format_version": FORMAT_VERSION, **more, **plan.model_dump(mode="json")}
    with replacing(path) as draft:
        draft.write_text(json.dumps(content, indent=1, ensure_ascii=False), encoding="utf-8")
