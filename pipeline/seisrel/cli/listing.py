"""The list command."""


def list_bundled() -> None:
    """Show the bundled studies, frames, suites and catalogues."""
    from seisrel import bundled
    from seisrel.report.terminal import print_line, print_table

    kinds: tuple[bundled.Kind, ...] = ("study", "frame", "suite", "catalogue")
    for kind in kinds:
        print_table(
            [{kind.capitalize(): name, "What it is": bundled.description(kind, name)} for name in bundled.names(kind)]
        )
    print_line("For more: seisrel frame NAME, or seisrel record SUITE.")
