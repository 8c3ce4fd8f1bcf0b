"""The list command."""

from typing import Annotated

import typer


def list_bundled(
    suite: Annotated[str | None, typer.Argument(help="A bundled suite whose records to show.")] = None,
) -> None:
    """Show the bundled studies, frames, suites and catalogues."""
    from seisrel import bundled
    from seisrel.report.terminal import print_table

    if suite is not None:
        from seisrel.records.suites import bundled_suite
        from seisrel.report.records import print_records

        print_records(bundled_suite(suite))
        return
    kinds: tuple[bundled.Kind, ...] = ("study", "frame", "suite", "catalogue")
    for kind in kinds:
        print_table(
            [{kind.capitalize(): name, "What it is": bundled.description(kind, name)} for name in bundled.names(kind)]
        )
