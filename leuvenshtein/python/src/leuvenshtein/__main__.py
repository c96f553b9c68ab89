"""The `leuvenshtein` command, which the native module holds."""

import signal
import sys

from . import _native


def main() -> int:
    """Run the command and return its exit status."""
    # Python's handler would act only once the command had ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command(["leuvenshtein", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
