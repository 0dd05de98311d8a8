"""The command `tei-fs`, also as `python -m tei_fs`."""

import signal
import sys

from ._native import run_command


def main() -> int:
    """Run the command with the arguments of this process, and return its exit status."""
    # Python's handler would only note Ctrl-C, and act on it after the command has ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return run_command(["tei-fs", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
