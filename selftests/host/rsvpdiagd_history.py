#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The events that rsvpdiagd --read --history records, and the lines that it
logs of them. lib/learned.py draws the node."""
import collections
import os
import struct
import sys

sys.path[0] = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))

from lib import host, inet, rsvp, signalling as sig
from lib.daemon import counted, events, write_file
from lib.decode import capture_file, pick
from lib.ktap import between, case, contains, equal, main
from lib.learned import (AT_HEAD, DOWN, HEAD_HOP, HEAD_ID, LSP, NOT_RSVP,
                         SESSION, SIDE, SIDE_HOP, SIDE_ID, TAIL_HOP, TAIL_ID,
                         TRANSIT, UP, parts, repeated, replay, word)
from lib.tree import session_attribute

PATH_IN, PATH_OUT, RESV_IN, RESV_OUT = SET_UP = parts()
TYPES = """none up down closed signalled refused preempted torn-down timed-out
    stopped resumed link-down link-up on-bypass off-bypass new-hop new-label
    new-bandwidth make-before-break""".split()
ABOUTS = "", " path-in", " path-out", " resv-in", " resv-out"
NEW_LSP = sig.Flow(SESSION, rsvp.te_sender(HEAD_ID, 2))
RESV_TEAR = LSP.resv_tear(TAIL_HOP, DOWN)
KEY = f"session {TAIL_ID} tunnel-id 7 ext-id {HEAD_ID} " \
    f"sender {HEAD_ID} lsp-id 1"

Event = collections.namedtuple("Event",
                               "what time count value node other user")


class Record:
    """A line of the output, read as rsvpdiag_history(3) draws it"""

    def __init__(self, line):
        self.line, data = line, bytes.fromhex(word(line, "object"))
        n_senders, n_events, n_values, name = data[8:12]
        first = 12 + 16 * n_senders
        at = end = first + 20 * n_events
        values = [None]
        for _ in range(n_values):
            length = int.from_bytes(data[at:at + 2], "big")
            values.append(data[at + 2:at + 2 + length])
            at += 2 + length
        self.name = values[name]
        self.senders = [(TYPES[state], flaps) for state, flaps in
                        struct.iter_unpack("!6xB5xH2x", data[12:first])]
        self.events = [
            Event(TYPES[kind] + ABOUTS[about >> 4],
                  int.from_bytes(time, "big") / 1000, count, value,
                  node and inet.unpack(values[node]),
                  other and inet.unpack(values[other]), values[user])
            for time, kind, about, count, node, other, user, value in
            struct.iter_unpack("!6sBBH3xBBBI", data[first:end])]
        self.story = [event.what for event in self.events]

    def only(self, what):
        event, = (event for event in self.events if event.what == what)
        return event


def run(*frames, node=TRANSIT, config="", options=("-j", "--history")):
    return replay(frames, node, config, options)


def records_in(done):
    return [Record(line) for line in done.stdout.splitlines()
            if line.startswith("history replace ")]


def record(*frames, **options):
    found, = records_in(run(*frames, **options))
    return found


def at(time, *frames):
    return [(time, frame) for frame in frames]


def flaps(count):
    return [*SET_UP, *(frame for n in range(1, count + 1) for frame in
                       ((2 * n, RESV_TEAR), *at(2 * n + 1, *SET_UP[2:])))]


@case
def head_gives_up():
    with open(f"{host.FIXTURES}/signalling/live_head_gives_up.pcap",
              "rb") as file:
        capture = file.read()
    # A frame an hour after the first, which holds nothing
    start, = struct.unpack_from("<I", capture, 24)
    later = struct.pack("<4I", start + 3600, 0, 64, 64) + bytes(64)
    done = replay(write_file(capture + later), ["198.18.1.1"], "",
                  ["--history"])
    found, = records_in(done)
    equal(done.stdout, found.line + "\n", "all that is left")
    equal((found.name, found.senders), (b"gold", [("down", 1)]))
    equal(found.story[:3], ["up", "torn-down resv-in", "down"])
    between(int(word(found.line, "lifetime")), 82800, 82900)
    contains(done.stderr, "2026-12-25T02:12:11.712Z warning: LSP gold down: "
             "got a ResvTear from 198.18.1.2; session 198.19.0.5 ")


@case
def plain_refresh_is_no_event():
    done = run(*repeated(SET_UP, 0, 900))
    equal(records_in(done), [])
    equal([line["event"] for line in events(done.stderr, "up")], ["up"])
    equal(record(*flaps(1), *repeated(SET_UP, 30, 900)).story,
          ["up", "torn-down resv-in", "down", "up"])


@case
def flap():
    found = record(*at(1000, *SET_UP), (1010.5, RESV_TEAR),
                   *at(1020, RESV_IN, RESV_OUT))
    equal([event[:2] for event in found.events],
          [("up", 1000), ("torn-down resv-in", 1010.5), ("down", 1010.5),
           ("up", 1020)])
    equal((found.only("torn-down resv-in").node, found.senders),
          (TAIL_HOP, [("up", 1)]))


@case
def last_events_are_kept():
    found = record(*flaps(20))
    equal((len(found.events), found.events[-1][:2], found.senders),
          (32, ("up", 41), [("up", 20)]))


@case
def refusals_fold():
    error = LSP.error(TAIL_HOP, DOWN, sig.user_error(7, b"no room"), code=1,
                      value=2, node=TAIL_ID)
    found = record(*repeated([PATH_IN, PATH_OUT, error], 0, 120))
    equal(found.story, ["refused path-out", "down", "refused path-out"])
    equal(sum(event.count for event in found.events[::2]), 5)
    equal(found.events[0][3:], (0x10002, TAIL_ID, 0, struct.pack(
        "!IBH", sig.ENTERPRISE, 0, 7) + b"no room"))


@case
def refused_here():
    error = LSP.error(DOWN, TAIL_HOP, kind=rsvp.RESV_ERR, code=1, value=2)
    found = record(*repeated([PATH_IN, PATH_OUT, RESV_IN, error], 0, 300))
    equal({event.node for event in found.events
           if event.what == "refused resv-in"}, {DOWN})
    equal((found.story.count("down"), found.senders[0][0]), (1, "down"))


@case
def refused_leaf():
    found, = records_in(replay(
        f"{host.FIXTURES}/learning/p2mp_one_leaf_refused.pcap", TRANSIT, "",
        ["--history"]))
    equal({(event.node, event.other) for event in found.events
           if event.what == "refused path-in"}, {(UP, SIDE_ID)})


@case
def preempted():
    found = record(*SET_UP, (10, LSP.error(
        TAIL_HOP, DOWN, code=2, value=5, flags=sig.PATH_STATE_REMOVED)),
        RESV_TEAR)
    equal((found.only("preempted path-out").node, found.senders),
          (TAIL_HOP, [("down", 1)]))


@case
def timed_out():
    found = record(*repeated(SET_UP, 0, 60), (600, NOT_RSVP))
    equal(found.only("timed-out path-in").node, HEAD_HOP)
    between(found.only("timed-out path-in").time, 217, 219)
    between(found.only("stopped path-in").time, 60, 105)
    equal(found.senders, [("down", 1)])


@case
def refreshes_stop_and_resume():
    found = record(*SET_UP, *repeated([PATH_IN, PATH_OUT, RESV_OUT], 30, 90),
                   RESV_IN)
    equal([(event.what, event.node) for event in found.events],
          [("up", 0), ("stopped resv-in", TAIL_HOP),
           ("resumed resv-in", TAIL_HOP)])


@case
def new_hop():
    found = record(*SET_UP, *at(10, LSP.path(SIDE_HOP),
                                LSP.resv(SIDE, SIDE_HOP)))
    equal(found.story, ["up", "new-hop path-in"])
    equal(found.events[1][4:6], (SIDE_HOP, HEAD_HOP))


@case
def new_label_and_bandwidth():
    def resv(label):
        return LSP.resv(TAIL_HOP, DOWN, rsvp.flowspec(), LSP.filter,
                        sig.label(label))

    found = record(PATH_IN, PATH_OUT, resv(16), RESV_OUT, (10, resv(17)),
                   (20, LSP.path(HEAD_HOP, rate=125000)))
    equal([(event.what, event.value) for event in found.events],
          [("up", 0), ("new-label", 17), ("new-bandwidth", 1000)])


@case
def on_and_off_a_bypass():
    backup = sig.Flow(SESSION, rsvp.te_sender(SIDE_ID, 1))
    found = record(*SET_UP, *at(10, backup.path(SIDE_HOP),
                                backup.resv(SIDE, SIDE_HOP)),
                   *at(20, PATH_IN, RESV_OUT))
    equal([event[:2] for event in found.events if "bypass" in event.what],
          [("on-bypass", 10), ("off-bypass", 20)])
    equal(found.senders, [("up", 0)])


@case("torn", "left")
def make_before_break_is_no_failure(old):
    tears = at(20, LSP.path_tear(HEAD_HOP), LSP.path_tear(DOWN))
    done = run(*SET_UP, *at(10, *parts(NEW_LSP)), *tears * (old == "torn"),
               *repeated(parts(NEW_LSP), 30, 600))
    found, = records_in(done)
    equal((found.story, found.events[1].value, found.senders),
          (["up", "make-before-break"], 2, [("up", 0)]))
    equal(events(done.stderr, "down"), [])


@case
def healthy_teardown_is_no_failure():
    found = record(*SET_UP, *at(10, LSP.path_tear(HEAD_HOP),
                                LSP.path_tear(DOWN)), (600, NOT_RSVP))
    equal((found.story, found.events[1].node, found.senders),
          (["up", "torn-down path-in", "closed"], HEAD_HOP, [("closed", 0)]))
    found = record(*repeated([PATH_OUT, RESV_IN], 0, 120),
                   (130, LSP.path_tear(DOWN)), (600, NOT_RSVP), node=AT_HEAD)
    equal(found.story, ["up", "torn-down path-out", "closed"])


@case
def head_end_keeps_the_name_of_what_it_closes():
    found = record(LSP.path(DOWN, session_attribute(b"gold")), RESV_IN,
                   (10, LSP.path_tear(DOWN)), node=AT_HEAD)
    equal((found.name, found.senders), (b"gold", [("closed", 0)]))


@case
def teardown_after_a_failure_is_one():
    found = record(*repeated([PATH_OUT, RESV_IN], 0, 120), (125, RESV_TEAR),
                   (130, LSP.path_tear(DOWN)), (600, NOT_RSVP), node=AT_HEAD)
    equal(found.senders, [("down", 1)])


@case
def lifetime():
    def left(config, end):
        return [word(found.line, "lifetime") for found in records_in(run(
            *SET_UP, (10, LSP.path_tear(HEAD_HOP)), LSP.path_tear(DOWN),
            (end, NOT_RSVP), config=config))]

    equal(left("", 110), ["86300"])
    equal(left("history { lifetime = 101 }", 110), ["1"])
    equal(left("history { lifetime = 100 }", 110), [])
    equal(left("history { lifetime = off }", 10), [])
    equal(left("history { lifetime = 0 }", 10), [])


def tunnels(count):
    return [sig.Flow(rsvp.te_session(TAIL_ID, number, HEAD_ID), LSP.sender)
            for number in range(count)]


@case
def oldest_record_goes():
    done = run(*(frame for flow in tunnels(5) for frame in
                 (*parts(flow), flow.path_tear(HEAD_HOP))),
               config="responder { max-records = 2 }")
    equal([word(found.line, "tunnel-id") for found in records_in(done)],
          ["3", "4"])


@case
def log_lines():
    frames = [LSP.path(HEAD_HOP, session_attribute(b"a\n\x1b b")), *SET_UP[1:],
              (10, RESV_TEAR), *at(50, RESV_IN, RESV_OUT)]
    name, why = r"a\u'000A'\u'001B' b", f"got a ResvTear from {TAIL_HOP}"
    equal(run(*frames, options=["--history"]).stderr.splitlines(), [
        f'1970-01-01T00:00:{second}.000Z {level}: LSP "{name}" {text}; {KEY}'
        for second, level, text in [
            ("00", "info", "up"), (10, "warning", f"down: {why}"),
            (50, "notice", f"up after 40 s down: {why}")]])
    log = run(*frames).stderr
    down, = events(log, "down")
    equal(("session {} sender {}".format(*pick(down, "session", "sender")),
           down["name"], pick(down["reason"], "event", "node", "text")),
          (KEY, name, ("torn-down", TAIL_HOP, why)))
    equal([line.get("down_ms") for line in events(log, "up")], [None, 40000])


@case
def first_ups_crowd_nothing_out():
    flows = tunnels(20)
    log = run(*(frame for flow in flows for frame in parts(flow)),
              flows[0].error(TAIL_HOP, DOWN, code=1),
              flows[0].resv_tear(TAIL_HOP, DOWN),
              config="log { rate = 1  burst = 3 }").stderr
    equal([len(events(log, kind)) for kind in ("up", "error", "down")],
          [3, 1, 1])
    equal((counted(log, "states_suppressed"), counted(log, "suppressed")),
          (17, 0))


@case
def only_on_request():
    done = run(*flaps(1), options=["--dry-run"])
    equal((records_in(done), done.stderr), ([], ""))


@case
def options():
    for option in "--h", "--he":
        contains(host.run(["rsvpdiagd", option]).stdout, "Usage:")
    contains(host.run("rsvpdiagd --history", 2).stderr, "needs --read")
    host.run(["rsvpdiagd", "-c", "/dev/null", "--hi", "-r", capture_file([])])


main()
