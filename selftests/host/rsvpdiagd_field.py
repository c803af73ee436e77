#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Signalling that the RFCs allow but few daemons send, large tables, and the
log of changes. lib/learned.py draws the node."""
import os
import struct
import sys

sys.path[0] = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))

from lib import host, inet, rsvp, signalling as sig
from lib.daemon import counted, events
from lib.ktap import case, contains, equal, main
from lib.learned import (AT_TAIL, DOWN, HEAD_HOP, HEAD_ID, LSP, NODE_ID,
                         NOT_RSVP, SESSION, SIDE, SIDE_HOP, SIDE_ID, TAIL_HOP,
                         TAIL_ID, TRANSIT, UP, only, parts, paths, paths_in,
                         repeated, replay)

PATH_IN, PATH_OUT, RESV_IN, RESV_OUT = SET_UP = parts()
HEAD = [f"{HEAD_HOP}%down", f"{HEAD_ID}%loop"]
TAIL = [f"{TAIL_HOP}%up", f"{TAIL_ID}%loop"]
FROM_UP, FROM_SIDE = (HEAD_HOP, "up"), (SIDE_HOP, "side")
ON_DOWN, RESERVED = {"down": "1Mbit"}, {"down": "48Kbit"}
PLAIN = FROM_UP, ON_DOWN, TAIL_HOP, None

# For each path: where it comes from, its reservations, next hop and error
CAPTURES = {
    "two_heads_zero_ext_id": (TRANSIT, PLAIN, (FROM_SIDE, *PLAIN[1:])),
    "standby_detour_at_merge_point": (TRANSIT, PLAIN),
    "path_err_without_descriptor": (
        TRANSIT, (FROM_UP, {}, None, (rsvp.PATH_ERR, UP, 13, True, True))),
    "policy_warning_refuses_nothing": (
        TRANSIT, (*PLAIN[:3], (rsvp.RESV_ERR, DOWN, 2, True, False))),
    "tear_long_after_reroute": (HEAD,),
    "p2mp_one_leaf_refused": (
        TRANSIT, (*PLAIN[:3], (rsvp.PATH_ERR, UP, 24, True, True))),
    "p2mp_one_leaf_refused@head": (
        HEAD, ((None, None), ON_DOWN, UP,
               (rsvp.PATH_ERR, UP, 24, False, True))),
    "p2mp_backup_with_own_sub_group": (TRANSIT, (FROM_SIDE, *PLAIN[1:])),
    "p2mp_regrouped": (TRANSIT, (FROM_UP, {}, None, None), PLAIN,
                       (FROM_UP, {"side": "1Mbit"}, SIDE_HOP, None)),
    "wildcard_only_downstream": (
        TRANSIT, PLAIN, ((TAIL_HOP, "down"), {"up": "1Mbit"}, HEAD_HOP, None)),
    "node_id_hello_loss": (TAIL,),
    "next_hop_is_no_prefix": (TRANSIT, PLAIN),
    "hop_overwritten": (TRANSIT, PLAIN),
    "signalling_in_udp": (TRANSIT, PLAIN),
}


@case(*CAPTURES)
def capture(name):
    node, *expected = CAPTURES[name]
    found = paths_in(replay(
        f"{host.FIXTURES}/learning/{name.split('@')[0]}.pcap", node).stdout)
    equal([(path.source, path.resvs, path.evidence.next_hop,
            path.evidence.error) for path in found], expected)
    for path in found:
        equal(path.says - {"originates", "resv_unseen"},
              {"bypass_in"} if "backup" in name else set())


@case
def standby_detour_at_the_repair_point():
    detour = rsvp.obj(63, 7, inet.pack(NODE_ID) + inet.pack("203.0.113.4"))
    renamed = sig.Flow(SESSION, rsvp.te_sender(NODE_ID, 1))
    one_to_one = rsvp.obj(205, 1, b"\7\7\xff\1" + bytes(16))
    protected = [LSP.path(HEAD_HOP, one_to_one), LSP.path(DOWN, one_to_one),
                 RESV_IN, RESV_OUT]
    for flow, more in (LSP, detour), (renamed, detour), (renamed, b""):
        path = only(*protected, flow.path(SIDE, more),
                    flow.resv(SIDE_HOP, SIDE))
        equal((path.says, path.evidence.next_hop), (set(), TAIL_HOP))


def resv_err(code, value, *descriptor):
    return inet.ip(DOWN, TAIL_HOP, rsvp.message(
        rsvp.RESV_ERR, SESSION, rsvp.hop(DOWN),
        rsvp.error_spec(DOWN, code, value, 0), rsvp.style("ff"), *descriptor))


@case
def resv_err_without_descriptor():
    path = only(*SET_UP[:3], resv_err(1, 2))
    equal((path.resvs, path.evidence.error),
          ({}, (rsvp.RESV_ERR, DOWN, 1, True, True)))


# RFC 2205 appendix B, RFC 2750 appendix A, RFC 3209 and RFC 5710
NEWS = {"confirmation": (0, 0), "admission": (1, 0x2002), "policy": (2, 0),
        "warning": (2, 1), "preemption": (12, 0x2000), "notify": (25, 3),
        "reroute": (34, 0)}


@case(*NEWS)
def informational_error(name):
    code, value = NEWS[name]
    for error in (resv_err(code, value, rsvp.flowspec(), LSP.filter),
                  LSP.error(UP, HEAD_HOP, code=code, value=value)):
        path = only(*SET_UP, error)
        equal((path.resvs, path.evidence.error[-1]), (RESERVED, False))


@case
def policy_error_without_a_value_refuses_what_goes_no_further():
    refused = [*SET_UP[:3], resv_err(2, 0, rsvp.flowspec(), LSP.filter)]
    for frames, resvs in (refused, {}), ([*refused, RESV_OUT], RESERVED):
        path = only(*frames)
        equal((path.resvs, path.evidence.error[-1]), (resvs, not resvs))


@case
def restart_time_between_router_ids():
    def after(seconds):
        return paths(
            LSP.path(HEAD_HOP, refresh=1200), LSP.resv(UP, HEAD_HOP),
            sig.hello(HEAD_ID, TAIL_ID, 22, restart=400),
            sig.hello(TAIL_ID, HEAD_ID, 11),
            *repeated([sig.hello(TAIL_ID, HEAD_ID, 0)], 10, seconds, 10),
            node=AT_TAIL)
    equal((len(after(390)), after(480)), (1, []))


@case
def tear_for_part_of_a_shared_list():
    other = sig.Flow(SESSION, rsvp.te_sender(HEAD_ID, 2))
    kept, torn = paths(
        PATH_IN, other.path(HEAD_HOP),
        LSP.resv(TAIL_HOP, DOWN, rsvp.flowspec(), LSP.filter, other.filter,
                 style="se"),
        other.resv_tear(TAIL_HOP, DOWN, style="se"))
    equal((kept.resvs, torn.resvs), (RESERVED, {}))
    output = replay([PATH_IN, other.path(HEAD_HOP), LSP.resv(
        TAIL_HOP, DOWN, rsvp.flowspec(), LSP.filter, other.filter, style="se"),
        other.resv_tear(TAIL_HOP, DOWN, style="se")], TRANSIT).stdout
    resv, = (line for line in output.splitlines() if line.startswith("resv"))
    equal(("lsp-id 2" in resv, other.filter.hex() in resv), (False, False))


@case
def recovery_path_srefresh_refreshes_nothing():
    """RFC 5063 section 5.1"""
    first = LSP.path(HEAD_HOP, first=sig.message_id(5))
    for flags, count in (0, 1), (2, 0):
        summary = sig.srefresh(HEAD_HOP, UP,
                               sig.id_list(5, epoch=flags << 24 | 7))
        done = replay([first, *repeated([summary], 30, 300)], TRANSIT)
        equal(len(paths_in(done.stdout)), count)
        equal("never seen whole" in done.stderr, False)


@case
def resv_before_its_path():
    path = only((0, NOT_RSVP), (1000, RESV_IN), PATH_IN, PATH_OUT)
    equal((path.resvs, path.says - {"pending"}), ({}, {"resv_unseen"}))
    path = only((0, NOT_RSVP), (1000, PATH_IN), PATH_OUT)
    equal((path.resvs, path.says), ({}, set()), "with no Resv at all")


@case
def sender_gets_its_own_path_back():
    path = only(PATH_OUT, RESV_IN, LSP.path(SIDE_HOP), LSP.path_tear(SIDE_HOP),
                node=[*TRANSIT, f"{HEAD_ID}%loop"])
    equal((path.source, path.resvs), ((None, None), RESERVED))


@case(400, 600)
def leaves_beyond_the_limit_are_counted(count):
    tree = sig.Flow(rsvp.p2mp_session(900, 7, HEAD_ID),
                    rsvp.p2mp_sender(HEAD_ID, 1, HEAD_ID, 1), leaf=SIDE_ID)
    leaves = [rsvp.obj(50, 1, struct.pack("!I", 0xc6130000 + n))
              for n in range(count)]
    done = replay([tree.path(HEAD_HOP, *leaves)], TRANSIT)
    kept = sum(leaf.hex() in done.stdout for leaf in leaves)
    equal((kept == count, counted(done.stderr, "parts_over_limit") > 0),
          (count == 400, count == 600), f"with {kept} kept")


@case
def each_change_is_a_line_at_level_debug():
    frames = [*SET_UP, *repeated([PATH_IN], 30, 90)]
    equal(replay(frames, TRANSIT).stderr, "")
    lines = [line["message"].partition("lsp-id 1: ")[2] for line in events(
        replay(frames, TRANSIT, "log { level = debug }").stderr, "notice")]
    for line in (
            f"Path from {HEAD_HOP}: none -> fresh (refreshed)",
            f"Resv from {TAIL_HOP}: fresh -> late (no refresh)",
            "duty to send the Path: waiting -> sending (it was sent)",
            "duty to send the Path: sending -> stopped (overdue, and all is "
            "quiet)"):
        contains(lines, line)


main()
