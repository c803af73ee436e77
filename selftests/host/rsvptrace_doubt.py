#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""When rsvptrace believes a learner, and when it names nobody. The replies
are those of lib/scripted.py."""
import os
import sys

sys.path[0] = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))

from lib import rsvp, tree
from lib.daemon import write_file
from lib.decode import pick
from lib.evidence import build as says, heartbeat
from lib.ktap import case, contains, equal, main
from lib.scripted import (RESERVED, Trace, hop, in_turn, path, sender, silence,
                          whole)
from lib.signalling import explicit_route

BARE = rsvp.tspec()
LIVE, STALE = heartbeat(watched=9000), heartbeat(watched=9000, age=1.1)
YOUNG = heartbeat(watched=6300)
SECOND_HOP, NOBODY = "198.18.1.2", "0.0.0.0"
LINK_DOWN = LIVE + says("link_down", "phop_heard", sent_from=SECOND_HOP)


def reply(objects):
    return whole([hop(1), hop(2, objects=objects), sender(3)])


def verdict(result):
    return result["cause"] and pick(result["cause"], "kind", "address"), \
        [item["kind"] for item in result["findings"]]


DEAD = ("not-signalling", SECOND_HOP), ["not-signalling"]
UNKNOWN = None, ["unknown"]

# What hop 2 says; then the cause, and the kinds of finding
VERDICTS = {
    "live": (RESERVED + says("stopped", "phop_heard") + LIVE, DEAD),
    "older_release": (RESERVED + says("stopped"), DEAD),
    "left_by_the_route": (RESERVED + says("stopped", "phop_overdue") + LIVE,
                          UNKNOWN),
    "stale": (RESERVED + says("stopped", "phop_heard") + STALE, UNKNOWN),
    "clock_set_back": (RESERVED + says("stopped", "phop_heard") +
                       heartbeat(age=-9), UNKNOWN),
    "unconfirmed": (RESERVED + says("stopped", "phop_heard", "unconfirmed") +
                    LIVE, UNKNOWN),
    "period_guessed": (RESERVED + LIVE + says(
        "unanswered", "phop_heard", "period_guessed"), UNKNOWN),
    "link_down": (RESERVED + explicit_route(SECOND_HOP) + LINK_DOWN,
                  (("link-down", SECOND_HOP), ["link-down"])),
    "link_down_with_a_way_round": (RESERVED + LINK_DOWN, UNKNOWN),
    "learned_lack": (BARE + says() + LIVE,
                     (("no-reservation", NOBODY), ["no-reservation"])),
    "doubtful_lack": (BARE + says("resv_doubtful") + LIVE, UNKNOWN),
    "static_beside_a_dead_learner": (
        BARE + STALE, (("no-reservation", SECOND_HOP), ["no-reservation"])),
}


@case(*VERDICTS)
def second_hop(name):
    objects, expected = VERDICTS[name]
    equal(verdict(Trace(reply(objects)).result), expected)


@case
def doubt_is_put_in_words():
    output = Trace(reply(VERDICTS["stale"][0]), "").stdout
    contains(" ".join(output.split()),
             "looks like not-signalling, but its learner is not running")


@case(4, 6)
def missing_path_takes_time_to_believe(family):
    zero, own = {4: (NOBODY, "198.18.0.2"), 6: ("::", "2001:db8::2")}[family]
    for beat, expected in (
            (b"", (("no-path", own), ["no-path"])), (YOUNG, UNKNOWN),
            (STALE, UNKNOWN), (LIVE, (("no-path", zero), ["no-path"]))):
        response = rsvp.response(zero, own, zero, beat,
                                 errors=rsvp.NO_PATH_STATE)
        equal(verdict(Trace(whole([response]), "-j -E", status=1,
                            family=family).result), expected)


@case
def sweep_counts_a_doubt_as_inconclusive():
    keys = write_file("session 198.18.0.2 sender 198.18.9.9\n", "keys")
    output = Trace(reply(VERDICTS["stale"][0]), words=f"--from {keys}").stdout
    equal(pick(tree.Sweep(output).summary, "inconclusive", "causes"), (1, []))


@case
def firewall_note_needs_a_second_failure():
    """The first request may have met a fault that has gone since."""
    for last, notes in (whole(path()), []), (silence, ["firewall"]):
        result = Trace(in_turn(silence, whole(path()), last),
                       "-j -r 0 -t 0.2").result
        equal(verdict(result), (None, notes))


main()
