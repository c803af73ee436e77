#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Time each rsvpdiagd that is named as it reads large captures."""
import os
import subprocess
import sys

sys.path[0] = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))

from lib import rsvp, signalling as sig
from lib.decode import capture_file
from lib.learned import (DOWN, HEAD_HOP, HEAD_ID, NOT_RSVP, TAIL_ID, TRANSIT,
                         UP, parts)

LSPS, NEIGHBOURS = 50000, 1000
SENDERS, NEXT_HOPS = 1000, 200
RUNS = 3


def lsp(number):
    return sig.Flow(rsvp.te_session(TAIL_ID, number, HEAD_ID),
                    rsvp.te_sender(HEAD_ID, 1))


def host_address(number):
    return f"198.18.{number // 250}.{number % 250 + 1}"


def transit():
    return [(0, frame) for number in range(LSPS)
            for frame in parts(lsp(number))]


def neighbours_lost():
    hops = [host_address(number) for number in range(NEIGHBOURS)]
    return [
        *((0, lsp(number).path(hops[number % NEIGHBOURS], refresh=1200))
          for number in range(LSPS)),
        *((1, frame) for hop in hops
          for frame in (sig.hello(hop, UP, 22), sig.hello(UP, hop, 11))),
        *((10 + number, sig.hello(UP, hop, 0))
          for number, hop in enumerate(hops))]


def wildcard():
    flows = [sig.Flow(rsvp.session("233.252.0.1"), rsvp.sender(HEAD_ID, port))
             for port in range(1, SENDERS + 1)]
    return [
        *((0, flow.path(HEAD_HOP)) for flow in flows),
        *((1 + number / 10, flows[0].resv(host_address(number), DOWN,
                                          style="wf"))
          for number in range(NEXT_HOPS)), (30, NOT_RSVP)]


def measure(program, capture):
    """Seconds of CPU time, and megabytes at the peak"""
    done = subprocess.run(
        ["/usr/bin/time", "-f", "%U %S %M", program, "-c", "/dev/null",
         "--dry-run", "--read", capture,
         *(f"--node={address}" for address in TRANSIT)],
        stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=True)
    user, system, kib = map(float, done.stderr.split()[-3:])
    return user + system, kib * 1024 / 1e6


for load in transit, neighbours_lost, wildcard:
    name = capture_file(load())
    for path in sys.argv[1:]:
        seconds, megabytes = min(measure(path, name) for _ in range(RUNS))
        print(f"{load.__name__:16}{seconds:6.2f} s{megabytes:5.0f} MB  {path}",
              flush=True)
