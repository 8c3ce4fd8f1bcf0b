"""Choose an output folder, and never one whose files belong to someone else."""

import json
from collections.abc import Sequence
from pathlib import Path

from seisrel.campaign.results import OUTPUTS
from seisrel.campaign.store import Store
from seisrel.errors import InputError

_REMEDY = "Choose another folder with --out."


def _owner(folder: Path) -> str | None:
    """The name of the study whose results the folder holds."""
    if (store := Store(folder)).exists():
        return store.read_plan().name
    try:
        manifest = json.loads((folder / "manifest.json").read_bytes())
        return str(manifest["name"]) if "format_version" in manifest else None
    except (OSError, ValueError, KeyError, TypeError):
        return None


def output_folder(name: str, out: str | Path | None, also: Sequence[str] = ()) -> Path:
    """The folder for a study, which must be its own or hold none of the files it writes. Nothing is made yet."""
    folder = Path("results", name) if out is None else Path(out)
    owner = _owner(folder)
    if owner not in (None, name):
        raise InputError(f'{folder}: holds the results of the study "{owner}", not "{name}". {_REMEDY}')
    others = [file for file in (*OUTPUTS, *also) if (folder / file).exists()]
    if owner is None and others:
        raise InputError(f"{folder}: holds a {others[0]} that this study would overwrite. {_REMEDY}")
    return folder


def unwritable(folder: Path, error: OSError) -> InputError:
    return InputError(f"{folder}: cannot be written ({error.strerror}). {_REMEDY}")
