"""The `regionc` program."""

import signal
import sys

from ._native import command_line


def main() -> int:
    """Runs the program. Ctrl-C ends it at once, as it does any other program."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return command_line(["regionc", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
