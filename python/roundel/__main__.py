"""The `roundel` command."""

import os
import signal
import sys

from . import _native


def main() -> int:
    # Python's own handler would only be heard once the command had ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Mesa's device-selection layer would print errors about Wayland on every server and container.
    if sys.platform == "linux" and "XDG_RUNTIME_DIR" not in os.environ:
        os.environ["NODEVICE_SELECT"] = "1"
    return _native.run_command(["roundel", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
