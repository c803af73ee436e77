#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The evidence of a learned path. lib/learned.py draws the node."""
import os
import sys

sys.path[0] = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))

from lib import inet, rsvp, signalling as sig
from lib.daemon import counted, events
from lib.decode import pick
from lib.ktap import case, contains, equal, main
from lib.learned import (AT_HEAD, AT_TAIL, DOWN, HEAD_HOP, HEAD_ID, LSP,
                         NODE_ID, NOT_RSVP, TAIL_HOP, TAIL_ID, TRANSIT, UP,
                         only, parts, paths, repeated, replay, word)

PATH_IN, PATH_OUT, RESV_IN, RESV_OUT = SET_UP = parts()
# By then the learner would have seen any older state refreshed.
LATER = 100
STARTED = [(0, NOT_RSVP), (LATER, NOT_RSVP)]
P2MP = sig.Flow(rsvp.p2mp_session(900, 7, HEAD_ID),
                rsvp.p2mp_sender(HEAD_ID, 1, HEAD_ID, 1), leaf=TAIL_ID)
ALIVE = sig.srefresh(NODE_ID, TAIL_ID)
TOO_SOON = {"pending", "resv_unseen"}


def srefresh(src, dst):
    return sig.srefresh(src, dst, sig.id_list(99))


@case
def healthy():
    frames = repeated(SET_UP, 0, 300)
    equal(only(*frames).evidence.says, {"phop_heard", "nhop_heard"})
    equal(only(*frames).evidence.next_hop, TAIL_HOP)
    equal(only(PATH_OUT, RESV_IN, node=AT_HEAD).says, {"originates"})
    equal(only(PATH_IN, RESV_OUT, node=AT_TAIL).says, {"terminates"})


@case
def next_hop_from_the_explicit_route():
    route = sig.explicit_route(DOWN, TAIL_HOP, TAIL_ID)
    equal(only(PATH_IN, LSP.path(DOWN, route)).evidence.next_hop, TAIL_HOP)


@case
def own_refresh_period():
    theirs = LSP.path(HEAD_HOP, refresh=7)
    for own, node in (LSP.path(DOWN, refresh=45), TRANSIT), \
            (LSP.resv(UP, HEAD_HOP, refresh=45), AT_TAIL):
        equal(word(only(theirs, own, theirs, node=node).line, "refresh"), "45")


SILENCES = {
    "transit": (SET_UP, [PATH_IN, RESV_IN], TRANSIT, "stopped"),
    "own_path": (SET_UP, [PATH_IN, RESV_IN, RESV_OUT], TRANSIT, "stopped"),
    "own_resv": (SET_UP, [PATH_IN, PATH_OUT, RESV_IN], TRANSIT, "stopped"),
    "head": ([PATH_OUT, RESV_IN], [RESV_IN], AT_HEAD, "stopped"),
    "tail": ([PATH_IN, RESV_OUT], [PATH_IN], AT_TAIL, "stopped"),
    "resv_filtered": (SET_UP[:3], SET_UP[:3], TRANSIT, "unanswered"),
    "previous_hop_too": (SET_UP, [NOT_RSVP], TRANSIT, "stopped"),
    "p2mp": ([], [P2MP.path(HEAD_HOP), *SET_UP], TRANSIT, "unanswered"),
    "no_daemon": ([PATH_IN], [PATH_IN], TRANSIT, "unanswered"),
}


@case(*SILENCES)
def silence(name):
    """Refreshes may be 1.5 R apart, and silence must show within 2 R."""
    before, after, node, flag = SILENCES[name]
    for seconds, flagged in (45, False), (60, True), (150, True):
        path, *_ = paths(*before or after, *repeated(after, 15, seconds, 15),
                         node=node)
        equal(flag in path.says, flagged, f"after {seconds} s")


@case
def silence_ends_with_a_refresh():
    dead = [*SET_UP, *repeated([PATH_IN], 30, 600)]
    contains(only(*dead).says, "stopped")
    equal(only(*dead, *SET_UP).says, set())


@case
def silence_after_the_previous_hops_is_no_fault():
    """It timed the path out, or at least is still alive."""
    for frames in ([*repeated(SET_UP[1:], 0, 90), (156, NOT_RSVP)],
                   [(156, ALIVE)]):
        equal(only(*SET_UP, *frames).says, {"phop_overdue"})


@case
def lsp_dropped_with_its_reservation():
    """A real daemon does this, and sends no PathTear."""
    running = repeated([PATH_IN, PATH_OUT, RESV_OUT], 0, 90)
    equal(paths(*SET_UP, *running, LSP.resv_tear(UP, HEAD_HOP),
                (150, NOT_RSVP)), [])
    for end in [LSP.resv_tear(TAIL_HOP, DOWN)], repeated([PATH_OUT], 30, 90):
        equal(paths(PATH_OUT, RESV_IN, *end, (150, NOT_RSVP), node=AT_HEAD),
              [])
    contains(only(*SET_UP, *repeated([PATH_IN, RESV_IN], 30, 90),
                  LSP.resv_tear(TAIL_HOP, DOWN), (120, PATH_IN)).says,
             "stopped", "dead before the tear")


@case
def branch_with_sub_groups_of_its_own():
    own = sig.Flow(P2MP.session, rsvp.p2mp_sender(HEAD_ID, 1, NODE_ID, 5),
                   leaf=TAIL_ID)
    frames = repeated([P2MP.path(HEAD_HOP), own.path(DOWN),
                       own.resv(TAIL_HOP, DOWN), P2MP.resv(UP, HEAD_HOP)],
                      0, 300)
    equal([path.says for path in paths(*frames)],
          [{"resv_unseen"}, {"phop_unseen"}])


@case
def multicast_router_without_receivers():
    group = sig.Flow(rsvp.session("233.252.0.1"), rsvp.sender(HEAD_ID))
    for frames, silent in ([ALIVE], False), ([], True):
        path = only(*repeated([group.path(HEAD_HOP), *frames], 0, 300))
        equal("unanswered" in path.says, silent)


@case
def missing_reservation_is_certain_only_in_time():
    equal(only(PATH_IN, PATH_OUT).says, TOO_SOON)
    equal(only(*STARTED, PATH_IN).says, TOO_SOON)
    equal(only(*SET_UP, (LATER, LSP.path_tear(HEAD_HOP)), PATH_IN).says,
          TOO_SOON, "signalled again")
    equal(only(*STARTED, PATH_IN, PATH_OUT).says, set())
    equal(only(PATH_IN, PATH_OUT, RESV_IN,
               LSP.resv_tear(TAIL_HOP, DOWN)).says, set())


@case
def late_start_beside_srefresh():
    theirs, own = srefresh(TAIL_HOP, DOWN), srefresh(UP, HEAD_HOP)
    running = repeated([PATH_IN, PATH_OUT, theirs, own], 0, 600)
    equal(only(*running).says, {"resv_unseen"})
    equal(only(*running, *repeated([PATH_IN, PATH_OUT], 630, 690)).says, set())
    tail = repeated([PATH_IN, own], 0, 600)
    equal(only(*tail, node=AT_TAIL).says, {"terminates"})
    contains(only(*tail, *repeated([PATH_IN], 630, 660), node=AT_TAIL).says,
             "unanswered")


@case
def sender_without_its_address():
    def says(*more, end=300):
        return only(*repeated([PATH_OUT, RESV_IN, *more], 0, end)).says
    equal(says(end=30), {"phop_unseen"})
    equal(says(), {"originates"})
    equal(says(srefresh(HEAD_HOP, UP)), {"phop_unseen"})
    equal(says(LSP.path(DOWN, sig.record_route(DOWN, HEAD_HOP))),
          {"phop_unseen"})


@case
def path_error_until_overcome():
    user = sig.user_error(12, b"no card", b"\1\4ab")
    refused = [PATH_IN, LSP.error(UP, HEAD_HOP, user, node=NODE_ID)]
    contains(only(*refused, *repeated([PATH_IN], 30, 600)).says, "unanswered")
    path = only(*refused, *repeated([PATH_IN, ALIVE], 30, 600))
    equal((path.says, path.evidence.error, path.evidence.user),
          (set(), (rsvp.PATH_ERR, NODE_ID, 33, True, True),
           sig.user_error(12, b"no card")))
    equal(only(*refused, PATH_OUT).evidence.error[3:], (True, False))


@case
def larger_path_refused():
    refused = LSP.path(HEAD_HOP, rate=9000), LSP.error(UP, HEAD_HOP, code=1)
    for own, node in ([PATH_OUT, RESV_OUT], TRANSIT), ([RESV_OUT], AT_TAIL):
        path = only(PATH_IN, *own, *refused, *own, node=node)
        equal(path.evidence.error[3:], (True, True))


@case
def own_refusal_outranks_anothers():
    path = only(*SET_UP, LSP.error(UP, HEAD_HOP, code=1),
                LSP.error(TAIL_HOP, DOWN, code=24, node=TAIL_ID),
                LSP.error(UP, HEAD_HOP, code=24, node=TAIL_ID))
    equal(path.evidence.error[1:3], (UP, 1))


@case
def error_from_downstream():
    told = [PATH_OUT, LSP.error(TAIL_HOP, DOWN, code=24, node=TAIL_ID)]
    equal(only(*told, node=AT_HEAD).evidence.error,
          (rsvp.PATH_ERR, TAIL_ID, 24, False, True))
    for frames in [RESV_IN], repeated([PATH_OUT], 30, 180):
        equal(only(*told, *frames, node=AT_HEAD).evidence.error[4], False)


@case(25, 34)
def notification_is_no_refusal(code):
    notify = LSP.error(UP, HEAD_HOP, code=code, value=1)
    equal(only(*SET_UP, notify).evidence.error[2:], (code, True, False))
    equal(only(PATH_IN, LSP.error(UP, HEAD_HOP, code=24), notify)
          .evidence.error[2:], (24, True, True))


def unusable(number):
    return inet.ip(f"10.0.{number >> 8}.{number & 255}", UP, rsvp.message(
        rsvp.PATH, LSP.session, rsvp.hop(HEAD_HOP)))


@case
def unusable_message_is_logged_within_the_rate():
    log = replay([*map(unusable, range(50)), (30, unusable(49))], TRANSIT,
                 "log { rate = 1  burst = 3 }").stderr
    equal([pick(line, "source", "type_name", "reason")
           for line in events(log, "unusable")],
          [(f"10.0.0.{number}", "Path", "no usable SENDER_TEMPLATE")
           for number in (0, 1, 2, 49)])
    equal(counted(log, "unusable"), 51)


@case
def unusable_message_is_logged_once():
    def logged(*frames):
        log = replay(frames, TRANSIT, "log { rate = off }").stderr
        equal(counted(log, "unusable"), len(frames))
        return len(events(log, "unusable"))

    refreshes = repeated([unusable(1), unusable(2)], 0, 7200, 1200)
    equal(logged(*refreshes), 2)
    equal(logged(*refreshes, (11000, unusable(1))), 3, "after an hour without")
    equal(logged(*repeated([*map(unusable, range(1030))], 0, 30)), 1036,
          "past the 1,024 that are remembered")


main()
