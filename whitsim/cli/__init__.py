"""The `whitsim` command. Start reading at `commands.py`, which gathers the others.

The commands for the statistics and the fits are not written out: `methods.py` builds them from their declarations.
Each command imports what it needs only when it is run, which keeps `--help` quick.
"""

import io
import sys

from whitsim.cli.window import open_window
from whitsim.errors import InputError, out_of_memory

BAD_INPUT = 2


def main() -> None:
    """Run the command that was typed, and turn bad input into one message and an exit status of 2."""
    for stream in (sys.stdout, sys.stderr):
        # A console that lacks a dash or a user's letter must not stop the run.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        if not sys.argv[1:]:
            # This comes before the commands are loaded, which would only slow the window's start.
            sys.exit(open_window(None))
        from whitsim.cli.commands import app

        app(prog_name="whitsim")
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(BAD_INPUT)
    except MemoryError:
        print(out_of_memory(), file=sys.stderr)
        sys.exit(BAD_INPUT)
    except OSError as error:
        # Even asking whether a path exists can fail, as for a name that is too long.
        print(InputError((error.strerror or str(error)).lower(), str(error.filename or "")), file=sys.stderr)
        sys.exit(BAD_INPUT)
