"""Runs in place of the command on workers: logs each shard, holds one up, then runs the real one.

Usage: spy.py DIRECTORY PORT COMMAND ARGUMENT...
"""

import os
import socket
import sys
from pathlib import Path

directory, port, *command = sys.argv[1:]
shard = next(word for word in command if word.startswith("--shard=")).split("=")[1].split("/")[0]
with Path(directory, "log").open("a") as log:
    log.write(f"{shard}\n")
Path(directory, "arguments").write_text("\n".join(command))

hold = Path(directory, f"hold-{shard}")
if hold.exists():
    hold.unlink()
    with socket.create_connection(("127.0.0.1", int(port))) as test:
        test.sendall(f"{os.getpid()}\n".encode())
        test.recv(1)  # The test never answers: this returns only if it has given up.
    sys.exit(1)
os.execv(command[0], command)
