"""`python -m seisrel` is the `seisrel` command."""

from seisrel.cli import main

if __name__ == "__main__":
    main()
