#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Learning while an LSP is repaired, restarted, refused or torn down.
lib/learned.py draws the node."""
import os
import sys

sys.path[0] = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))

from lib import host, inet, rsvp, signalling as sig
from lib.ktap import case, contains, equal, main
from lib.learned import (AT_HEAD, AT_TAIL, DOWN, HEAD_HOP, HEAD_ID, LINKS, LSP,
                         NODE_ID, NOT_RSVP, SESSION, SIDE, SIDE_HOP, SIDE_ID,
                         TAIL_HOP, TAIL_ID, TRANSIT, UP, only, parts, paths,
                         paths_in, repeated, replay, word)
from lib.signalling import hello

PATH_IN, PATH_OUT, RESV_IN, RESV_OUT = SET_UP = parts()
RESERVED = {"down": "48Kbit"}
DETOUR = rsvp.obj(63, 7, inet.pack(HEAD_HOP) + inet.pack("203.0.113.4"))
FROM_SIDE = sig.Flow(SESSION, rsvp.te_sender(SIDE_ID, 1))
FROM_NODE = sig.Flow(SESSION, rsvp.te_sender(NODE_ID, 1))


def capture(name, node=TRANSIT):
    return replay(f"{host.FIXTURES}/signalling/{name}.pcap", node)


CAPTURES = {
    "bypass_at_merge_point": [((SIDE_HOP, "side"), {"down": "1Mbit"})],
    "detour_merges": [((HEAD_HOP, "up"), {"down": "1Mbit"})],
    "graceful_restart_helper": [((HEAD_HOP, "up"), {"down": "1Mbit"})],
    "long_refresh_neighbour_dies": [],
    "p2mp_branch": [((HEAD_HOP, "up"), {"down": "1Mbit merged"}),
                    ((HEAD_HOP, "up"), {"side": "1Mbit merged"})],
}


@case(*CAPTURES)
def field(name):
    equal([(path.source, path.resvs)
           for path in paths_in(capture(name).stdout)], CAPTURES[name])


@case
def summary_refresh_joined_late():
    done = capture("summary_refresh_joined_late")
    equal(done.stdout, "")
    equal(done.stderr.count("never seen whole"), 2, "notices, one a link")


@case
def real_daemon_tears_from_its_router_id():
    equal(capture("kom-pathtear-a", ["198.18.1.2", "198.18.2.1"]).stdout, "")


@case("", "198.19.0.3")
def real_daemon_refuses(loopback):
    grown, new = paths_in(capture("kom-admission-b", [
        "198.18.2.2", "198.18.3.1%out", *loopback.split()]).stdout)
    equal((grown.resvs, new.resvs), ({"out": "10Mbit"}, {}))
    for path in grown, new:
        equal(path.evidence.error,
              (rsvp.RESV_ERR, "198.19.0.3", 1, True, True))


@case
def bypass_at_the_merge_point():
    backup = [FROM_SIDE.path(SIDE_HOP), FROM_SIDE.resv(SIDE, SIDE_HOP)]
    path = only(*SET_UP, *backup)
    equal((path.source, path.says), ((SIDE_HOP, "side"), {"bypass_in"}))
    path = only(*SET_UP, *backup, PATH_IN, *backup)
    equal((path.source, path.says), ((HEAD_HOP, "up"), set()), "reverted")
    equal(only(*SET_UP, *backup, LSP.path_tear(HEAD_HOP)).resvs, RESERVED)
    equal(paths(*SET_UP, *repeated([*backup, PATH_OUT], 30, 300),
                FROM_SIDE.path_tear(SIDE_HOP)), [])


@case
def backup_seen_first():
    path = only(FROM_SIDE.path(SIDE_HOP), PATH_OUT, FROM_SIDE.path(SIDE_HOP))
    equal((word(path.line, "sender"), path.source[0]), (HEAD_ID, SIDE_HOP))


@case
def two_ingresses_are_no_backups():
    session = rsvp.te_session(TAIL_ID, 7, "0.0.0.0")
    first, second = (sig.Flow(session, rsvp.te_sender(address, 1))
                     for address in (HEAD_ID, SIDE_ID))
    protected = rsvp.obj(207, 7, b"\7\7\1\0")
    equal(len(paths(first.path(HEAD_HOP), second.path(SIDE_HOP))), 2)
    equal(only(first.path(HEAD_HOP, protected),
               second.path(SIDE_HOP)).source[0], SIDE_HOP)


@case
def bypass_at_the_repair_point():
    backup = [FROM_NODE.path(SIDE), FROM_NODE.resv(SIDE_HOP, SIDE)]
    path = only(*SET_UP, *backup)
    equal((path.resvs, path.says),
          ({"down": "48Kbit", "side": "48Kbit"}, {"bypass_out"}))
    path = only(*SET_UP, *repeated([PATH_IN, *backup, RESV_OUT], 30, 300))
    equal((path.resvs, path.says, path.evidence.next_hop),
          ({"side": "48Kbit"}, {"bypass_out"}, SIDE_HOP))
    path = only(*SET_UP, *backup, PATH_OUT, FROM_NODE.path_tear(SIDE))
    equal((path.resvs, path.says), (RESERVED, set()), "reverted")


@case
def repair_in_the_recorded_route():
    for address, says in (UP, {"bypass_out"}), (TAIL_HOP, set()):
        route = rsvp.obj(21, 1, b"\1\x08" + inet.pack(address) + b"\x20\3")
        equal(only(*SET_UP, LSP.resv(UP, HEAD_HOP, rsvp.flowspec(), LSP.filter,
                                     route)).says, says)


@case
def detour_at_the_merge_point():
    detour = LSP.path(SIDE_HOP, DETOUR)
    for frames in [detour], [detour, LSP.path_tear(SIDE_HOP)]:
        path = only(*SET_UP, *frames)
        equal((path.source[0], path.resvs, path.says),
              (HEAD_HOP, RESERVED, set()))
    for frames in ([detour, LSP.path_tear(HEAD_HOP)],
                   repeated([detour, PATH_OUT, RESV_IN,
                             LSP.resv(SIDE, SIDE_HOP)], 0, 60)):
        path = only(*SET_UP, *frames)
        equal((path.source[0], path.says), (SIDE_HOP, {"bypass_in"}))


@case
def detour_at_the_repair_point():
    detour = [LSP.path(SIDE, DETOUR), LSP.resv(SIDE_HOP, SIDE)]
    path = only(*SET_UP, *detour)
    equal((path.resvs, path.says),
          ({"down": "48Kbit", "side": "48Kbit"}, set()))
    tear = LSP.path_tear(SIDE)
    equal(only(*SET_UP, *detour, tear, tear).resvs, RESERVED)


@case
def hop_of_a_detour_is_not_on_a_bypass():
    equal(only(LSP.path(HEAD_HOP, DETOUR), LSP.path(DOWN, DETOUR),
               RESV_IN).says, set())


def greeted(own, neighbour, restart=None):
    return [hello(neighbour, own, 22, restart), hello(own, neighbour, 11)]


@case
def next_hop_restarts():
    """The node stops refreshing towards it, and keeps its state."""
    def after(seconds):
        return only(*SET_UP, *greeted(DOWN, TAIL_HOP, restart=400), *repeated(
            [hello(DOWN, TAIL_HOP, 0), PATH_IN, RESV_OUT], 10, seconds, 10))
    equal((after(390).resvs, after(390).says), (RESERVED, set()))
    equal((after(390).evidence.says, after(600).says), ({"phop_heard"}, set()))


@case
def restart_hides_no_dead_daemon():
    restarted = [*greeted(UP, HEAD_HOP, restart=300), hello(UP, HEAD_HOP, 12)]
    contains(only(PATH_IN, RESV_OUT, *restarted, *repeated([PATH_IN], 30, 120),
                  node=AT_TAIL).says, "stopped")


@case
def previous_hop_of_the_tail_restarts():
    def after(seconds):
        return paths(PATH_IN, RESV_OUT, *greeted(UP, HEAD_HOP, restart=300),
                     *repeated([hello(UP, HEAD_HOP, 0)], 10, seconds, 10),
                     node=AT_TAIL)
    equal([(path.source[0], path.says) for path in after(290)],
          [(HEAD_HOP, {"terminates"})])
    equal(after(500), [])


@case
def neighbour_lost_under_long_refresh():
    """Neither the tail nor the head has anything to tear down."""
    path_in, path_out, resv_in, resv_out = parts(refresh=1200)
    tail = [path_in, resv_out, *greeted(UP, HEAD_HOP)]
    equal(len(paths(*tail, (60, hello(UP, HEAD_HOP, 11)), node=AT_TAIL)), 1)
    equal(paths(*tail, (60, hello(UP, HEAD_HOP, 0)), node=AT_TAIL), [])
    equal(only(path_out, resv_in, *greeted(DOWN, TAIL_HOP),
               (60, hello(DOWN, TAIL_HOP, 0)), node=AT_HEAD).resvs, {})
    equal(only(*SET_UP, *greeted(DOWN, TAIL_HOP),
               hello(DOWN, TAIL_HOP, 0)).resvs, RESERVED, "with R = 30 s")


@case
def own_refreshes_keep_the_state():
    path = only(*SET_UP, *repeated([PATH_OUT, RESV_OUT], 30, 600))
    equal((path.source[0], path.resvs), (HEAD_HOP, RESERVED))
    equal(paths(*SET_UP, *repeated([PATH_OUT], 30, 600), (653, NOT_RSVP)), [])


@case
def own_srefresh_from_another_address():
    path = only(PATH_IN, LSP.path(DOWN, first=sig.message_id(4)), *repeated(
        [sig.srefresh(NODE_ID, TAIL_ID, sig.id_list(4))], 30, 600))
    equal(path.source[0], HEAD_HOP)


@case
def own_resv_picks_the_previous_hop():
    stranger = LSP.path(SIDE_HOP)
    equal(only(*SET_UP, stranger).source[0], SIDE_HOP)
    equal(only(*SET_UP, stranger, RESV_OUT, stranger).source[0], HEAD_HOP)
    ignored = repeated([stranger, PATH_OUT, RESV_OUT], 0, 90)
    equal(only(*SET_UP, *ignored).source[0], HEAD_HOP, "though it is overdue")
    equal(only(PATH_OUT, RESV_OUT).source, (HEAD_HOP, "up"))


@case
def tear_that_the_node_ignores():
    tear = LSP.path_tear(HEAD_HOP)
    equal(paths(*SET_UP, tear), [])
    path = only(*SET_UP, tear, PATH_OUT)
    equal((path.source[0], path.resvs), (HEAD_HOP, RESERVED))
    equal(only(*SET_UP, tear, PATH_IN).resvs, {}, "set up anew")


@case
def own_tear():
    equal(paths(*SET_UP, LSP.path_tear(DOWN)), [])
    equal(paths(*SET_UP, LSP.path_tear(NODE_ID)), [], "from its router ID")
    unknown_id = inet.ip(DOWN, TAIL_HOP, sig.payload(LSP.path_tear(NODE_ID)))
    equal(paths(*SET_UP, unknown_id, node=LINKS), [])
    path = only(*SET_UP, LSP.path_tear(DOWN), LSP.path(SIDE))
    equal((path.source[0], path.resvs), (HEAD_HOP, {}), "a new route")
    equal(only(*SET_UP, LSP.resv_tear(NODE_ID, HEAD_HOP)).resvs, {})


@case
def tear_from_a_router_id_reaches_the_tail():
    message = sig.payload(LSP.path_tear(HEAD_ID))
    for source, left in (HEAD_HOP, 0), (SIDE_HOP, 1):
        equal(len(paths(PATH_IN, RESV_OUT, inet.ip(source, UP, message),
                        node=AT_TAIL)), left)


def refusal(**options):
    return LSP.error(DOWN, TAIL_HOP, **{
        "kind": rsvp.RESV_ERR, "code": 1, "node": NODE_ID} | options)


def asks(rate):
    return LSP.resv(TAIL_HOP, DOWN, rate=rate)


REFUSALS = {
    "increase": ([asks(9000), refusal()], RESERVED, True),
    "in_place": ([asks(9000), refusal(flags=sig.IN_PLACE)], RESERVED, True),
    "twice": ([asks(9000), refusal(), (30, asks(9000)), refusal(),
               asks(12000), refusal()], RESERVED, True),
    "asked_again": ([asks(9000), refusal(), (30, asks(9000)), (40, RESV_OUT)],
                    RESERVED, True),
    "then_granted": ([asks(9000), refusal(), asks(7000)],
                     {"down": "56Kbit"}, False),
    "granted_later": ([asks(9000), refusal(),
                       LSP.resv(UP, HEAD_HOP, rate=9000)],
                      {"down": "72Kbit"}, False),
    "then_torn": ([asks(9000), refusal(), LSP.resv_tear(UP, HEAD_HOP)],
                  {}, True),
    "given_up": ([asks(9000), refusal(), LSP.resv_tear(TAIL_HOP, DOWN)],
                 {}, False),
    "preempted": ([asks(9000), refusal(code=12)], {}, True),
}


@case(*REFUSALS)
def refused(name):
    frames, resvs, stands = REFUSALS[name]
    path = only(*SET_UP, *frames)
    equal((path.resvs, path.evidence.error[3:]), (resvs, (True, stands)))


@case
def head_grants_what_it_no_longer_refuses():
    frames = [PATH_OUT, RESV_IN, refusal(), (30, RESV_IN)]
    equal(only(*frames, (31, NOT_RSVP), node=AT_HEAD).resvs, {})
    path = only(*frames, (33, NOT_RSVP), node=AT_HEAD)
    equal((path.resvs, path.evidence.error[4]), (RESERVED, False))


@case
def refused_detour_leaves_the_lsp():
    path = only(*SET_UP, LSP.path(SIDE, DETOUR), LSP.resv(SIDE_HOP, SIDE),
                LSP.error(SIDE, SIDE_HOP, kind=rsvp.RESV_ERR, code=1))
    equal((path.resvs, path.evidence.error), (RESERVED, None))


@case
def new_next_hop_on_the_same_link():
    other = "198.51.100.3"
    old, new = (LSP.path(DOWN, sig.explicit_route(hop))
                for hop in (TAIL_HOP, other))
    moved = [PATH_IN, old, RESV_IN, new, LSP.resv(other, DOWN, rate=3000),
             LSP.path_tear(DOWN)]
    equal(only(*moved).resvs, {"down": "24Kbit"})
    equal(paths(*moved, LSP.path_tear(DOWN)), [])


@case
def shared_resvs_of_parallel_links():
    second = sig.Flow(SESSION, rsvp.te_sender(HEAD_ID, 2))
    frames = [frame for lih, flow in enumerate((LSP, second), 1) for frame in (
        flow.path(HEAD_HOP), flow.path(NODE_ID, lih=lih),
        flow.resv(TAIL_ID, NODE_ID, style="se", lih=lih))]
    equal([len(path.resvs) for path in paths(*frames)], [1, 1])


@case
def refusal_passed_on_removes_nothing():
    far = "203.0.113.77"
    path = only(PATH_IN, PATH_OUT, RESV_IN, LSP.error(
        HEAD_HOP, UP, kind=rsvp.RESV_ERR, code=1, node=far), refusal(node=far))
    equal((path.resvs, path.evidence.error),
          (RESERVED, (rsvp.RESV_ERR, far, 1, False, True)))


@case
def p2mp_sub_groups_of_one_next_hop():
    session = rsvp.p2mp_session(900, 7, HEAD_ID)
    first, second = (
        sig.Flow(session, rsvp.p2mp_sender(HEAD_ID, 1, HEAD_ID, n), TAIL_ID)
        for n in (1, 2))
    frames = [*parts(first)[:2], *parts(second)[:2],
              *(flow.resv(TAIL_HOP, DOWN, style="se")
                for flow in (first, second))]
    equal([path.resvs for path in paths(*frames)], [RESERVED] * 2)
    contains(only(*frames, first.path_tear(HEAD_HOP)).line, "sub-group-id 2")
    leaf = rsvp.obj(50, 1, inet.pack(TAIL_ID))
    contains(only(first.path(HEAD_HOP, leaf), node=AT_TAIL).says, "terminates")


main()
