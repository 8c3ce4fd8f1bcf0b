"""manifest.json: what a folder of results holds, and in which format."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from seisrel.errors import InputError
from seisrel.text import write_text

FORMAT_VERSION = 1


def check_format(content: Mapping[str, Any], folder: Path) -> None:
    if (version := content["format_version"]) > FORMAT_VERSION:
        raise InputError(
            f"{folder}: was written in format {version}, and this seisrel reads up to {FORMAT_VERSION}. "
            "Upgrade seisrel, or choose another folder."
        )


def write_manifest(folder: Path, content: Mapping[str, Any]) -> None:
    write_text(
        folder / "manifest.json",
        json.dumps({"format_version": FORMAT_VERSION, **content}, ensure_ascii=False, indent=1),
    )


def read_manifest(folder: Path) -> dict[str, Any] | None:
    """None if the folder has none that seisrel wrote."""
    try:
        content: dict[str, Any] = json.loads((folder / "manifest.json").read_bytes())
        is_ours = isinstance(content["format_version"], int)
    except (OSError, ValueError, KeyError, TypeError):
        return None
    if is_ours:
        check_format(content, folder)
    return content if is_ours and "name" in content else None


def case_plans(manifest: Mapping[str, Any]) -> list[Mapping[str, Any]]:
    """The resolved study of each case. A study with no sweep is its own one case."""
    return list(manifest.get("cases", [manifest]))
