#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""What rsvpctl shows to a person, and not to a script."""
import os
import subprocess
import sys
import time

sys.path[0] = os.path.dirname(sys.path[0])
from lib import evidence, history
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
    now = int(time.time())
    stored = evidence.build("unanswered", next_hop="192.0.2.7",
                            more=evidence.error("192.0.2.8", time=now - 7200))
    times = history.times(history.DOWN, now - 10800, heard_path=now - 3600)
    path = f"{key()} refresh 30 k 3 object {stored.hex()} object {times.hex()}"
    equal(router.batch(f"path add {path}", "path show").stdout, path + "\n")
    equal(on_terminal(router, "path", "show"), [
        path, "    down for 3 h 0 min", "    heard the Path 1 h 0 min ago",
        "    the next hop is 192.0.2.7",
        "    unanswered: it does not send the Path on, or holds back the Resv",
        "    raised a ResvErr of 192.0.2.8 2 h 0 min ago, which still stands: "
        "Admission control failure (Requested bandwidth unavailable)"])


main()
