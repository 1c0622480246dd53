"""`python -m cpdash` is the `cpdash` command."""

from cpdash.cli import main

main()
