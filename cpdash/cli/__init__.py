"""The `cpdash` command: the dashboard, or one of `commands`."""

import sys
from collections.abc import Sequence

from cpdash.launch import launch


def main(argv: Sequence[str] | None = None) -> None:
    words = list(sys.argv[1:] if argv is None else argv)
    try:
        if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help", "--version")):
            launch(words)
        else:
            from cpdash.cli import commands  # slow enough to import that Ctrl-C may come meanwhile

            commands.run(words)
    except KeyboardInterrupt:
        # Python goes on to end by the signal, which tells a shell to stop its loop too.
        sys.excepthook = lambda *_: None
        raise
