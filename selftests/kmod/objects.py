#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Which state a request finds, and which of its objects are reported.

    requester ~ neighbour --- down [router] up --- phop ~ source
                                     side              (see lib/router.py)
"""
import errno
import os
import sys

sys.path[0] = os.path.dirname(sys.path[0])
from lib import genl, inet, rsvp, wire
from lib.ktap import case, contains, equal, main, raises
from lib.module import Module, Monitor
from lib.netns import Netns
from lib.privilege import Here, unprivileged
from lib.router import PHOP_LIH, expect, own, shared_router

ADSPEC = rsvp.obj(rsvp.ADSPEC, 2, bytes(4))
LABEL = rsvp.obj(16, 1, b"\0\0\0\x10")
PRIVATE = [rsvp.obj(200, ctype, b"mine") for ctype in (1, 2)]
ALIVE = rsvp.obj(253, 2, bytes(range(24)))
SELECT_ALIVE = rsvp.select((253, 2))
GROUP = {4: "233.252.0.1", 6: "ff3e::8000:1"}


def reported(r, *tail, **fields):
    return sorted(own(r.forwards(r.dreq(*tail, **fields))).objects)


def rich_router(family):
    """Return it, and all its objects beyond the default ones."""
    r = shared_router(family)
    scope = rsvp.obj(rsvp.SCOPE, rsvp.CTYPE[family], inet.pack(r.source))
    confirm = rsvp.obj(rsvp.RESV_CONFIRM, rsvp.CTYPE[family],
                       inet.pack(r.receiver))
    r.set_path(objects=ADSPEC + rsvp.tspec() + b"".join(PRIVATE))
    r.set_resv(objects=scope + r.resv_objects + confirm + LABEL)
    return r, [ADSPEC, *PRIVATE, scope, confirm, LABEL]


@case(4, 6)
def default_objects(family):
    r, _ = rich_router(family)
    equal(reported(r), sorted(rsvp.split(rsvp.tspec() + r.resv_objects)))


@case(4, 6)
def each_object_can_be_selected(family):
    r, extra = rich_router(family)
    objects = [*extra, *rsvp.split(r.resv_objects), rsvp.tspec(),
               r.key["sender"], rsvp.hop(r.phop, PHOP_LIH)]
    for item in objects:
        equal(reported(r, rsvp.select(item[2:4])), [item])
    equal(reported(r, rsvp.select(*(item[2:4] for item in objects))),
          sorted(objects))


@case(4, 6)
def ctype_zero_is_a_wildcard(family):
    r, _ = rich_router(family)
    equal(reported(r, rsvp.select((200, 0))), PRIVATE)
    equal(reported(r, rsvp.select((200, 3), (rsvp.RSVP_HOP, 9),
                                  (rsvp.SENDER_TEMPLATE, 9))), [])


@case(4, 6)
def each_object_appears_once(family):
    r, _ = rich_router(family)
    pairs = [(200, 0), (200, 1), (rsvp.RSVP_HOP, 0), (rsvp.SENDER_TEMPLATE, 0)]
    equal(reported(r, rsvp.select(*pairs * 50)),
          sorted([*PRIVATE, r.key["sender"], rsvp.hop(r.phop, PHOP_LIH)]))


@case(4, 6)
def selection_of_nothing(family):
    r, _ = rich_router(family)
    equal(reported(r, rsvp.select()), [])
    equal(reported(r, rsvp.select((0, 0), (rsvp.INTEGRITY, 0),
                                  (rsvp.POLICY_DATA, 0))), [])


@case(4, 6)
def selected_hop_is_zero_without_one(family):
    r = shared_router(family)
    r.set_path(phop=None, lih=None)
    packet = r.answers(r.dreq(rsvp.select((rsvp.RSVP_HOP, 0))))
    equal(own(packet).objects, [rsvp.hop(r.zero)])


@case(4, 6)
def nothing_is_selected_without_state(family):
    r = shared_router(family)
    r.module.call("path_flush")
    select = rsvp.select((rsvp.RSVP_HOP, 0), (rsvp.SENDER_TEMPLATE, 0))
    equal(own(r.answers(r.dreq(select), "no_path_state")).objects, [])


@case(4, 6)
def select_of_either_ctype_goes_on_as_it_came(family):
    r = shared_router(family)
    for ctype in 0, 1:
        select = rsvp.select((rsvp.STYLE, 1), ctype=ctype)
        packet = r.forwards(r.dreq(select, rsvp.route(family)))
        equal(packet.message.find(rsvp.DIAG_SELECT), select)
        equal(own(packet).objects, [rsvp.style("ff")])


@case(4, 6)
def tunnel_object_comes_first(family):
    r = shared_router(family)
    tunnel = rsvp.session_assoc(r.key["session"], rsvp.filter_spec(r.phop, 9))
    r.set_path(objects=rsvp.tspec() + tunnel)
    equal(own(r.forwards(r.dreq())).objects[0], tunnel)
    tspec = (rsvp.SENDER_TSPEC, 0)
    for pairs in [tspec], [tspec, (rsvp.SESSION_ASSOC, 0)]:
        equal(own(r.forwards(r.dreq(rsvp.select(*pairs)))).objects,
              [tunnel, rsvp.tspec()])


def live_router(family):
    r = shared_router(family)
    r.module.call("node_set", objects=PRIVATE[0] + ALIVE)
    return r


@case(4, 6)
def node_object_needs_its_exact_ctype(family):
    r = live_router(family)
    select = rsvp.select((253, 2), (rsvp.STYLE, 0), (rsvp.SENDER_TSPEC, 0))
    equal(own(r.forwards(r.dreq(select))).objects,
          [rsvp.tspec(), rsvp.style("ff"), ALIVE])
    equal(reported(r, SELECT_ALIVE), [ALIVE])
    equal(reported(r, rsvp.select((253, 0), (253, 1), (200, 2))), [])
    equal(reported(r), sorted(rsvp.split(rsvp.tspec() + r.resv_objects)))


@case(4, 6)
def node_object_without_path_state(family):
    r = live_router(family)
    r.module.call("path_del", **r.key)
    for tail, objects in ([SELECT_ALIVE], ALIVE), ([], b""):
        rsvp.same(r.answers(r.dreq(*tail), "no_path_state").payload,
                  r.drep(*tail, r.stateless_response(objects=objects),
                         hop_count=1))


@case(4, 6)
def node_object_counts_against_path_mtu(family):
    r = live_router(family)
    fits = len(r.midway(SELECT_ALIVE) + r.response(objects=ALIVE)) + \
        {4: 28, 6: 48}[family]
    r.forwards(r.midway(SELECT_ALIVE, mtu=fits))
    fragment, request = expect(
        r.send(r.midway(SELECT_ALIVE, mtu=fits - 1)), "dreq_forwarded",
        "packet_too_big", "fragment_sent", sent=2)
    equal(own(fragment).data, r.earlier())
    equal([item.objects for item in request.message.responses], [[ALIVE]])


@case
def node_objects_are_replaced_and_cleared():
    r = live_router(4)
    largest = rsvp.obj(253, 2, bytes(508))
    r.module.call("node_set", objects=largest)
    equal(r.module.call("node_get"), {"objects": largest})
    for part in ({"owner": 0}, {"vrf": 0}, {"sender": r.key["sender"]},
                 {"session": r.key["session"]}):
        r.module.call("path_flush", **part)
    r.module.call("resv_flush")
    r.add_state()
    equal(reported(r, rsvp.select((253, 2), (200, 1))), [largest])
    for command, values in (("node_set", {}), ("node_set", {"objects": b""}),
                            ("path_flush", {})):
        r.module.call("node_set", objects=ALIVE)
        r.module.call(command, **values)
        r.add_state()
        equal(reported(r, SELECT_ALIVE), [], command)
        equal(r.module.call("node_get"), {})


@case
def node_objects_outlast_a_refusal():
    r = live_router(4)
    for objects, number in ((rsvp.obj(253, 2, bytes(512)), errno.E2BIG),
                            (ALIVE[:-4], errno.EINVAL),
                            (ALIVE + b"\0", errno.EINVAL),
                            (rsvp.obj(253, 0), errno.EINVAL),
                            (rsvp.obj(rsvp.INTEGRITY, 1), errno.EINVAL)):
        error = raises(genl.NetlinkError, r.module.call, "node_set",
                       objects=objects)
        equal(error.errno, number)
        contains(error.message, "objects: ")
    with r.ns, unprivileged():
        equal(raises(OSError, Module(Here).call, "node_set").errno,
              errno.EPERM)
    equal(reported(r, SELECT_ALIVE), [ALIVE])


@case
def node_objects_show_nowhere_else():
    r, other = shared_router(4), Module(Netns())
    before, monitor = (r.module.dump(), r.module.config()), Monitor(r.ns)
    other.call("node_set", objects=ALIVE)
    equal(reported(r, SELECT_ALIVE), [], "another namespace's")
    r.module.call("node_set", objects=ALIVE)
    other.call("path_flush")
    equal(reported(r, SELECT_ALIVE), [ALIVE])
    equal((r.module.dump(), r.module.config()), before)
    equal(wire.drain(monitor.sock), [], "notifications")


@case(*((style, family) for style in ("ff", "se", "wf") for family in (4, 6)))
def style(name, family):
    r = shared_router(family)
    ports = {"ff": [4000], "se": [4000, 4001, 4002], "wf": []}[name]
    objects = [rsvp.style(name), rsvp.guaranteed_flowspec(8000, 9000, 10),
               *(rsvp.filter_spec(r.source, port) for port in ports)]
    r.set_resv(objects=b"".join(objects))
    equal(reported(r), sorted([rsvp.tspec(), *objects]))


def identities(r):
    """For each kind: a key, the same with its ignored fields set, and keys
    that differ from it."""
    session, sender = r.key["session"], r.key["sender"]
    to, by, other = r.receiver, r.source, r.address(2, 3)
    te = rsvp.te_session(to, 1, by)
    p2mp = rsvp.p2mp_session(9, 1, by)
    opaque = rsvp.obj(rsvp.SESSION, 99, b"\xff" * 252)
    return {
        "classic": [
            (session, sender),
            (rsvp.session(to, flags=1), rsvp.sender(by, reserved=0xffff)),
            (rsvp.session(other), sender), (rsvp.session(to, 5005), sender),
            (rsvp.session(to, protocol=6), sender),
            (session, rsvp.sender(other)), (session, rsvp.sender(by, 4001)),
            (session, rsvp.te_sender(by, 4000))],
        "multicast": [
            (rsvp.session(GROUP[r.family]), sender),
            (rsvp.session(GROUP[r.family], flags=0xff), sender),
            (rsvp.session(GROUP[r.family]), rsvp.sender(other))],
        "te": [
            (te, rsvp.te_sender(by, 2)),
            (rsvp.te_session(to, 1, by, 0xffff),
             rsvp.te_sender(by, 2, 0xffff)),
            (rsvp.te_session(to, 257, by), rsvp.te_sender(by, 2)),
            (rsvp.te_session(to, 1, other), rsvp.te_sender(by, 2)),
            (te, rsvp.te_sender(by, 3))],
        "p2mp": [
            (p2mp, rsvp.p2mp_sender(by, 2, by, 1)),
            (rsvp.p2mp_session(9, 1, by, 0xffff),
             rsvp.p2mp_sender(by, 2, by, 1, 0xffff)),
            (rsvp.p2mp_session(8, 1, by), rsvp.p2mp_sender(by, 2, by, 1)),
            (p2mp, rsvp.p2mp_sender(by, 3, by, 1)),
            (p2mp, rsvp.p2mp_sender(by, 2, other, 1)),
            (p2mp, rsvp.p2mp_sender(by, 2, by, 2))],
        "gpi": [
            (rsvp.gpi_session(to), rsvp.gpi_sender(by, 5)),
            (rsvp.gpi_session(to, flags=1), rsvp.gpi_sender(by, 5)),
            (rsvp.gpi_session(to, 5005), rsvp.gpi_sender(by, 5)),
            (rsvp.gpi_session(to), rsvp.gpi_sender(by, 0x1000005))],
        "flow_label": [
            (session, rsvp.flow_label_sender(by, 5)),
            (session, rsvp.flow_label_sender(by, 5, reserved=0xff)),
            (session, rsvp.flow_label_sender(by, 0x10005))],
        "opaque": [
            (opaque, sender), (opaque, rsvp.sender(by, reserved=1)),
            (opaque[:9] + b"\0" + opaque[10:], sender),
            (opaque[:-1] + b"\0", sender),
            (rsvp.obj(rsvp.SESSION, 98, opaque[4:]), sender),
            (rsvp.obj(rsvp.SESSION, 99, opaque[8:]), sender)],
    }


@case(*((kind, family) for family in (4, 6)
        for kind in ("classic", "multicast", "te", "p2mp", "gpi", "opaque")),
      ("flow_label", 6))
def identity(kind, family):
    r = shared_router(family)
    key, alias, *others = identities(r)[kind]
    for stored, asked in (key, alias), (alias, key):
        r.module.call("path_flush")
        r.add_state(session=stored[0], sender=stored[1])
        got = r.forwards(r.dreq(session=asked[0], template=asked[1])).message
        equal((got.find(rsvp.SESSION), got.template), asked)
        equal([(path["session"], path["sender"]) for path in r.module.dump()],
              [key])
    for session, template in others:
        r.answers(r.dreq(session=session, template=template), "no_path_state")


@case(4, 6)
def session_too_long_to_store(family):
    r = shared_router(family)
    session = rsvp.obj(rsvp.SESSION, 99, bytes(1000))
    r.answers(r.dreq(session=session), "no_path_state")


main()
