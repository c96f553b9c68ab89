"""A script that runs its arguments as a command, and kills it when stdin closes.

A worker holds the other end of stdin, and the kernel closes that however the worker dies. The
exit status is the command's, or 128 plus the signal that ended it, as in a shell.
"""

import os
import subprocess
import sys
import threading


def main() -> int:
    try:
        child = subprocess.Popen(sys.argv[1:], stdin=subprocess.DEVNULL)
    except OSError as error:
        print(f"cannot run {sys.argv[1]}: {error.strerror}", file=sys.stderr)
        return 1

    def kill_when_released() -> None:
        os.read(0, 1)
        child.kill()

    threading.Thread(target=kill_when_released, daemon=True).start()
    status = child.wait()
    return 128 - status if status < 0 else status


if __name__ == "__main__":
    sys.exit(main())
