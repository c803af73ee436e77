# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""rsvpdiag_mirror() in the shared library, called as a daemon would.

The layout and the numbers are written out, so that changing one fails.
"""
import contextlib
import ctypes
import os

from . import host
from .ktap import defer, equal, fixture

OWN, MERGED, SHARES_LINK = 1, 2, 4
FOR_EVER = 2 ** 32 - 1
OWNER = 20

_FAILURE = ctypes.CFUNCTYPE(None, ctypes.c_size_t, ctypes.c_int,
                            ctypes.c_char_p, ctypes.c_void_p)


class Arrival(ctypes.Structure):
    _fields_ = [
        *((name, ctypes.c_uint32)
          for name in ("ifindex", "vrf", "flags", "lifetime")),
        ("evidence", ctypes.c_char_p), ("sender", ctypes.c_char_p),
        ("refresh", ctypes.c_uint16), ("k", ctypes.c_uint8),
        ("owner", ctypes.c_uint8), ("reserved", ctypes.c_uint32 * 17)]


@fixture
def library():
    programs = os.path.dirname(host.need_program("rsvpdiag-calls"))
    loaded = ctypes.CDLL(f"{programs}/../lib/librsvpdiag.so.0")
    loaded.rsvpdiag_error.restype = ctypes.c_char_p
    return loaded


def decoded(evidence):
    """The structure for an EVIDENCE object"""
    room = ctypes.create_string_buffer(1024)
    equal(library().rsvpdiag_evidence_decode(
        room, evidence, ctypes.c_size_t(len(evidence))), len(evidence))
    return room.raw


class Mirror:
    """A handle in a Netns"""

    def __init__(self, ns):
        self.handle = ctypes.c_void_p()
        with ns:
            equal(library().rsvpdiag_open(ctypes.byref(self.handle)), 0)
        defer(library().rsvpdiag_close, self.handle)

    @property
    def error(self):
        return library().rsvpdiag_error(self.handle).decode()

    def attempt(self, message, ifindex=0, offset=0, owner=OWNER, **fields):
        """Return the errno, or 0. offset misaligns the message."""
        room = ctypes.create_string_buffer(bytes(offset) + message)
        return -library().rsvpdiag_mirror(
            self.handle, ctypes.byref(room, offset),
            ctypes.c_size_t(len(message)),
            ctypes.byref(Arrival(ifindex=ifindex, owner=owner, **fields)))

    def __call__(self, *args, **fields):
        result = self.attempt(*args, **fields)
        equal(result, 0, self.error)

    @contextlib.contextmanager
    def batch(self):
        """Gives a list, which in the end has each failure's (index, errno)."""
        failures = []
        report = _FAILURE(
            lambda index, err, *_: failures.append((index, -err)))
        equal(library().rsvpdiag_batch_begin(self.handle, report, None), 0)
        yield failures
        equal(-library().rsvpdiag_batch_end(self.handle),
              failures[0][1] if failures else 0, "the batch's result")
