#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""rsvpctl history, and what rsvpctl sessions takes from it."""
import os
import re
import struct
import sys
import time

sys.path[0] = os.path.dirname(sys.path[0])
from lib import history, rsvp
from lib.ctl import Router, key, key_attributes
from lib.decode import pick
from lib.history import DOWN, UP, Record
from lib.ktap import between, case, contains, equal, main, wait_for
from lib.tree import session_attribute

HEAD, TAIL, OTHER = "192.0.2.1", "192.0.2.9", "192.0.2.2"
GOLD, TIN = (rsvp.te_session(TAIL, tunnel, HEAD) for tunnel in (7, 8))
FLOW = key_attributes()["session"]
NTP_EPOCH = 2208988800
EPOCH = "1970-01-01T00:00"


def populated():
    """An LSP that has ended, one that never changed, and a flow's senders"""
    router = Router()
    gold = Record(b"gold\x1b").sender(rsvp.te_sender(HEAD, 2), DOWN, 30, 1)
    gold.event(10, UP).event(30, DOWN).event(
        20.5, history.REFUSED, history.RESV_IN, count=3, span=9, value=0x10002,
        node=OTHER, user=(9, 0, 4, b'"\n'))
    flow = Record().sender(rsvp.sender(HEAD), UP, 41, flaps=2) \
        .sender(rsvp.sender(OTHER), DOWN, 42) \
        .event(40, DOWN, sender=history.NO_SENDER) \
        .event(41, UP).event(42, DOWN, sender=1)
    call = router.module.call
    call("record_set", session=GOLD, objects=bytes(gold))
    call("record_set", session=FLOW, objects=bytes(flow), vrf=router.blue,
         lifetime=500)
    call("path_add", session=TIN, sender=rsvp.te_sender(HEAD, 1),
         objects=session_attribute(b"tin") + history.times(UP, 15))
    call("path_add", session=rsvp.session("203.0.113.9", flags=1), owner=16,
         sender=rsvp.sender(HEAD), vrf=router.blue,
         objects=history.times(UP, 43))
    return router


def seconds(router, words=""):
    return [int(event["time"][17:19])
            for event in router.json(f"history {words}")]


def cells(router, words):
    return [re.split("  +", line) for line in router.lines(words)]


@case
def one_timeline():
    router = populated()
    gold = ["gold\\u'001B'", HEAD, TAIL, "7", "-"]
    refusal = ("refused the reservation: Admission control failure (Requested "
               "bandwidth unavailable), user error 4 of enterprise 9: "
               "\"\\u'0022'\\u'000A'\" (3 times in 9 s)")
    equal(cells(router, "history"), [
        ["TIME", "NAME", "FROM", "TO", "ID", "VRF", "EVENT"],
        [f"{EPOCH}:10.000Z", *gold, "up"],
        [f"{EPOCH}:15.000Z", "tin", HEAD, TAIL, "8", "-", "up"],
        [f"{EPOCH}:20.500Z", *gold, refusal],
        [f"{EPOCH}:30.000Z", *gold, "down"],
        *([f"{EPOCH}:{second}.000Z", "-", sender, "203.0.113.9", ports, "blue",
           text] for second, sender, ports, text in (
            (40, "-", "5004", "down"), (41, HEAD, "5004/4000", "up"),
            (42, OTHER, "5004/4000", "down")))])
    event = router.json("history tunnel-id 7")[1]
    equal(pick(event, "time", "event", "text", "count", "last", "node",
               "name"),
          (f"{EPOCH}:20.500Z", "refused", refusal, 3, f"{EPOCH}:29.500Z",
           OTHER, gold[0]))
    equal((event["session"]["tunnel_id"], event["sender"]["lsp_id"],
           event["error"]["description"]), (7, 2, "\"\\u'000A'"))
    for words, expected in (("show name tin", [15]), ("name lead", []),
                            ("vrf blue", [40, 41, 42]), ("owner 16", [41]),
                            (f"sender {OTHER}", [42])):
        equal(seconds(router, words), expected, words)


@case
def blind_times():
    def beat(age):
        ticks = int((time.time() + NTP_EPOCH - age) * 65536) % 2 ** 32
        router.module.call("node_set", objects=spots + rsvp.obj(
            253, 2, struct.pack("!II8x", 32473, ticks)))

    def is_watching():
        """A heartbeat is believed within a second of its time."""
        beat(-0.8)
        return seconds(router, "name tin") == [12, 15]

    router = populated()
    spots = history.blind_spots(50, (12, 14))
    wait_for(is_watching)
    beat(60)
    gap, _, last = router.json("history name tin")
    equal(pick(gap, "event", "seconds", "ongoing", "session"),
          ("blind", 2, None, None))
    equal(pick(last, "time", "ongoing"), (f"{EPOCH}:50.000Z", True))
    contains(router.lines("history")[-1], "and is still not watching")
    equal(seconds(router, "name lead"), [])


@case
def forgetting():
    router = populated()
    equal(router.lines(f"history forget sender {HEAD} vrf blue"),
          ["Forgot the history of 1 sender."])
    # The live path's own TIMES stands in for what was forgotten.
    equal(seconds(router, "vrf blue"), [40, 42, 43])
    between(router.module.call("record_get", session=FLOW,
                               vrf=router.blue)["lifetime"], 400, 500)
    contains(router.run("history forget name tin", status=2).stderr,
             "no record matches")
    equal(router.json("history forget tunnel-id 7"), {"forgotten": 1})
    equal(len(router.module.dump("record_get")), 1)
    equal(router.batch("history replace session ::9 object 0004c801",
                       "history forget all", "history forget all").stdout,
          "Forgot the history of 2 senders.\n"
          "Forgot the history of 0 senders.\n")
    equal(router.module.dump("record_get"), [])


@case
def replacing():
    router = Router()
    stored = bytes(Record(b"x"))
    router.batch("history replace session 203.0.113.9 port 5004 vrf blue "
                 f"lifetime 500 object {stored.hex()}")
    record, = router.module.dump("record_get")
    equal(pick(record, "session", "vrf", "objects"),
          (FLOW, router.blue, stored))
    between(record["lifetime"], 400, 500)


@case
def sessions_have_age_and_flaps():
    router = populated()
    recent = history.times(DOWN, int(time.time()) - 7200)
    router.batch(f"path add {key(1)}",
                 f"path add {key(2)} object {recent.hex()}")
    titles, *rows = cells(router, "sessions")
    equal(titles[9:], ["STATE", "VRF", "IN-STATE", "FLAPS"])
    equal([row[11:] for row in rows[2:]], [["-", "-"], ["2h0min", "0"]])
    items = router.json("sessions")
    equal([pick(item, "since", "flaps") for item in items[:3]],
          [(f"{EPOCH}:15.000Z", 0), (f"{EPOCH}:41.000Z", 2), (None, None)])
    between(items[3]["in_state"], 7200, 7260)


main()
