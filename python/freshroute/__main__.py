"""The `freshroute` command."""

import signal
import sys

from freshroute import _native


def main() -> int:
    # Python's own handler would hold Ctrl-C back until the command had ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.run(["freshroute", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
