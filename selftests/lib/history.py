# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The HISTORY, TIMES and BLIND_SPOTS objects as bytes."""
import struct

from . import inet, rsvp
from .evidence import CLASS, ENTERPRISE

(UP, DOWN, CLOSED, SIGNALLED, REFUSED, PREEMPTED, TORN_DOWN, TIMED_OUT,
 STOPPED, RESUMED, LINK_DOWN, LINK_UP, ON_BYPASS, OFF_BYPASS, NEW_HOP,
 NEW_LABEL, NEW_BANDWIDTH, MAKE_BEFORE_BREAK, BLIND) = range(1, 20)
PATH_IN, PATH_OUT, RESV_IN, RESV_OUT = range(1, 5)
NO_SENDER = 15


def _ours(ctype, body):
    return rsvp.obj(CLASS, ctype, struct.pack("!I", ENTERPRISE) + body +
                    bytes(-len(body) % 4))


def times(state, since, heard_path=0, sent_path=0, heard_resv=0, sent_resv=0):
    return _ours(4, struct.pack("!6I", state, since, heard_path, sent_path,
                                heard_resv, sent_resv))


def blind_spots(written, *gaps, began=0):
    """Each gap is (from, until)."""
    return _ours(5, struct.pack("!II56x", written, began) +
                 b"".join(struct.pack("!II", *gap) for gap in gaps))


class Record:
    """Add senders and events, then take bytes() of it. Times are seconds."""

    def __init__(self, name=b""):
        self.senders, self.events, self.values = [], [], []
        self.name = self._value(name)

    def _value(self, value):
        if not value:
            return 0
        self.values.append(inet.pack(value) if isinstance(value, str)
                           else value)
        return len(self.values)

    def sender(self, template, state, since, flaps=0, phop=None, next_hop=None,
               leaf=None, refresh=30):
        self.senders.append(
            round(since * 1000).to_bytes(6, "big") + struct.pack(
                "!5BxHH", state,
                *map(self._value, (template, phop, next_hop, leaf)), flaps,
                refresh))
        return self

    def event(self, time, kind, about=0, sender=0, count=1, span=0, value=0,
              node=None, other=None, user=None):
        """user is (enterprise, sub-organisation, value, description)."""
        user = user and struct.pack("!IBH", *user[:3]) + user[3]
        self.events.append(
            round(time * 1000).to_bytes(6, "big") +
            struct.pack("!BBH", kind, about << 4 | sender, count) +
            span.to_bytes(3, "big") +
            struct.pack("!3BI", *map(self._value, (node, other, user)), value))
        return self

    def __bytes__(self):
        return _ours(3, b"".join([
            bytes([len(self.senders), len(self.events), len(self.values),
                   self.name]), *self.senders, *self.events,
            *(struct.pack("!H", len(value)) + value
              for value in self.values)]))
