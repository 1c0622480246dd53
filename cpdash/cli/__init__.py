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
    except Exception as error:
        if words[:1] != ["check"]:
            raise
        # Python would exit with 1, which is how this command says that a metric has changed.
        print(f"cpdash: Could not tell, because the check itself failed: {error!r}", file=sys.stderr)
        raise SystemExit(2) from error
