#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""What rsvpctl shows to a person, and not to a script."""
import os
import subprocess
import sys

sys.path[0] = os.path.dirname(sys.path[0])
from lib import evidence
from lib.ctl import Router, key
from lib.ktap import PATIENCE, case, defer, equal, main


def on_terminal(router, *words):
    screen, terminal = os.openpty()
    defer(os.close, screen)
    subprocess.run(["rsvpctl", "-n", router.ns.name, *words], stdout=terminal,
                   check=True, timeout=PATIENCE)
    os.write(terminal, b"\0")
    os.close(terminal)
    shown = b""
    while not shown.endswith(b"\0"):
        shown += os.read(screen, 4096)
    return shown[:-1].decode().splitlines()


@case
def evidence_in_words():
    router = Router()
    stored = evidence.build("unanswered", next_hop="192.0.2.7")
    path = f"{key()} refresh 30 k 3 object {stored.hex()}"
    equal(router.batch(f"path add {path}", "path show").stdout, path + "\n")
    equal(on_terminal(router, "path", "show"), [
        path, "    EVIDENCE flags 0x4 says unanswered next_hop 192.0.2.7"])


main()
