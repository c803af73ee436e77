# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""What rsvpdiagd --read --dry-run prints, and the messages of one LSP.

    HEAD_HOP ---- up [node] down ---- TAIL_HOP
                      side
                    SIDE_HOP
"""
import re

from . import host, inet, rsvp, signalling as sig
from .daemon import write_file
from .decode import capture_file
from .evidence import Evidence

HEAD_HOP, UP, SIDE, SIDE_HOP = (f"192.0.2.{n}" for n in (1, 2, 129, 130))
DOWN, TAIL_HOP = "198.51.100.1", "198.51.100.2"
HEAD_ID, NODE_ID, SIDE_ID, TAIL_ID = (f"203.0.113.{n}" for n in (1, 2, 3, 9))
LINKS = [f"{UP}%up", f"{DOWN}%down", f"{SIDE}%side"]
TRANSIT = [*LINKS, f"{NODE_ID}%loop"]
AT_HEAD = [*TRANSIT, f"{HEAD_ID}%loop"]
AT_TAIL = [*TRANSIT, f"{TAIL_ID}%loop"]

SESSION = rsvp.te_session(TAIL_ID, 7, HEAD_ID)
LSP = sig.Flow(SESSION, rsvp.te_sender(HEAD_ID, 1))
NOT_RSVP = inet.ip(HEAD_HOP, UP, b"", protocol=1)


def replay(frames, node, config="", options=("-j", "--dry-run")):
    """frames is a file's name, or packets. One that is not (seconds, packet)
    follows the one before at once."""
    if not isinstance(frames, str):
        now, timed = 0, []
        for frame in frames:
            now, frame = frame if isinstance(frame, tuple) else (now, frame)
            timed.append((now, frame))
        frames = capture_file(timed)
    return host.run(["rsvpdiagd", *options, "-c", write_file(config), "--read",
                     frames, *(f"--node={address}" for address in node)])


def word(line, keyword):
    found = re.search(rf" {keyword} (\S+)", line)
    return found and found[1]


class Path:
    """resvs maps each device to its rate, and "merged" if it is."""

    def __init__(self, line):
        self.line, self.resvs = line, {}
        self.source = word(line, "phop"), word(line, "iif")
        self.evidence = Evidence(bytes.fromhex(
            "".join(re.findall(r" object (\w+)", line))))
        # The others say only that all is well.
        self.says = self.evidence.says - {"phop_heard", "nhop_heard"}


def paths_in(output):
    paths = []
    for line in output.splitlines():
        if line.startswith("path"):
            paths.append(Path(line))
        else:
            paths[-1].resvs[word(line, "oif")] = \
                word(line, "rate") + " merged" * (" merged" in line)
    return paths


def paths(*frames, node=TRANSIT):
    return paths_in(replay(frames, node).stdout)


def only(*frames, node=TRANSIT):
    path, = paths(*frames, node=node)
    return path


def parts(flow=LSP, **options):
    """The Path in and out, and the Resv in and out, of a transit node"""
    return [flow.path(HEAD_HOP, **options), flow.path(DOWN, **options),
            flow.resv(TAIL_HOP, DOWN, **options),
            flow.resv(UP, HEAD_HOP, **options)]


def repeated(frames, start, end, period=30):
    return [(time, frame) for time in range(start, end + 1, period)
            for frame in frames]
