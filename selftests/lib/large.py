# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""A table that the module counts as large, and a driver's poll to test that
with. The poll needs selftests/modules/rsvp_poll.c."""
import contextlib
import glob
import os
import struct
import threading

from . import host, inet, rsvp, wire
from .ktap import equal, skip, wait_for
from .module import COMMANDS, TOP

PATHS = 16384
BATCH = 16
_POLL = "/proc/rsvp_poll"
_FRAME_MAX = 380
_OWNER = 77


def fill(module, paths=PATHS):
    """Add or delete paths of no interest until the table has so many."""
    first = bytes([10, 255, 0, 0])
    key = {"session": rsvp.session("10.255.0.0"), "owner": _OWNER,
           "sender": rsvp.sender("192.0.2.1")}
    head, tail = module.message(COMMANDS["path_add"],
                                TOP.encode(**key)).split(first)
    module.call("path_flush", owner=_OWNER)
    count = paths - module.call("stats_get")["paths"]
    for start in range(0, count, 500):
        module.sock.send(b"".join(
            head + first[:2] + number.to_bytes(2, "big") + tail
            for number in range(start, min(start + 500, count))))
    equal(module.call("stats_get")["paths"], paths, "paths")


def need_poll():
    if os.path.exists(_POLL):
        return
    if "RSVP_TEST_MODULES" not in os.environ:
        skip("rsvp_poll.ko is not loaded")
    host.run(["insmod", os.environ["RSVP_TEST_MODULES"] + "/rsvp_poll.ko"])


@contextlib.contextmanager
def unfinished_poll(r):
    """Gives a function that receives IP packets at a lib.router.Router. Its
    queue is not told that the poll has ended until the block is left."""
    def receive(*packets, device="down", meanwhile=()):
        frames = map(inet.ethernet, (*packets, *meanwhile))
        with r.ns:
            file.write(struct.pack(
                "=II", r.ns.ifindex(device), len(packets)) + b"".join(
                struct.pack(f"=I{_FRAME_MAX}s", len(frame), frame)
                for frame in frames))

    need_poll()
    with wire.Quiet(links=3), open(_POLL, "wb", buffering=0) as file:
        yield receive


def _someone_waits_for_napi():
    for path in glob.glob("/proc/[0-9]*/task/*/wchan"):
        with contextlib.suppress(OSError), open(path) as file:
            if "napi_disable" in file.read():
                return True
    return False


def stop_while_waiting(r, stop):
    """Call stop while three requests wait, and see that it waits for them."""
    thread = threading.Thread(target=stop)
    with unfinished_poll(r) as receive:
        receive(*[r.packet(r.dreq())] * 3)
        thread.start()
        wait_for(_someone_waits_for_napi, "the queue to be stopped")
    thread.join()
