#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Records: their table over netlink, and which requests get one.

    requester ~ neighbour --- down [router] up --- phop ~ source
                                     side              (see lib/router.py)
"""
import errno
import os
import sys

sys.path[0] = os.path.dirname(sys.path[0])
from lib import evidence, genl, inet, rsvp, stress, wire
from lib.ktap import between, case, defer, equal, main, raises, wait_for
from lib.module import COMMANDS, TOP, Module, Monitor
from lib.netns import Netns
from lib.router import MTU, own, shared_router

HISTORY = (253, 3)
SENDER = rsvp.sender("198.18.2.2")


def record(size=8, kind=HISTORY):
    return rsvp.obj(*kind, bytes(at % 251 for at in range(size - 4)))


def session(number):
    return rsvp.session("198.18.0.1", number)


def put(module, *numbers, **values):
    for number in numbers:
        module.call("record_set", session=session(number), objects=record(),
                    **values)


def numbers(module, **selection):
    return sorted(int.from_bytes(item["session"][-2:], "big")
                  for item in module.dump("record_get", **selection))


def stats(module):
    found = module.call("stats_get")
    return found["records"], found["records_evicted"]


def absent(module, command, **key):
    equal(raises(genl.NetlinkError, module.call, command, **key).errno,
          errno.ENOENT, command)


@case
def set_replace_and_delete():
    module, other = Module(Netns()), Module(Netns())
    key = {"session": session(1)}
    flagged = rsvp.session("198.18.0.1", 1, flags=1)
    generations = [module.call("stats_get")["records_generation"]]
    for size in 4, 1200, 1200:
        module.call("record_set", session=flagged, objects=record(size))
        expected = {**key, "objects": record(size)}
        equal(module.call("record_get", **key), expected)
        equal(module.dump("record_get"), [expected])
        generations.append(module.call("stats_get")["records_generation"])
    equal((stats(module), stats(other), numbers(other)), ((1, 0), (0, 0), []))
    module.call("record_del", **key)
    generations.append(module.call("stats_get")["records_generation"])
    equal(len(set(generations)), 5, "generations")
    absent(module, "record_get", **key)
    absent(module, "record_del", **key)
    equal((stats(module), numbers(module)), ((0, 0), []))


@case
def least_recently_written_goes():
    module = Module(Netns())
    equal(module.config()["max_records"], 65536)
    module.configure(max_records=3, max_paths=1)
    module.call("path_add", session=session(2), sender=SENDER)
    put(module, 1, 2, 3, 1)
    module.call("record_get", session=session(2))
    put(module, 4)
    equal((numbers(module), stats(module)), ([1, 3, 4], (3, 1)))
    before = module.call("stats_get")["records_generation"]
    module.configure(max_records=2)
    equal((numbers(module), stats(module)), ([1, 4], (2, 2)))
    equal(module.call("stats_get")["records_generation"], before + 1)
    module.configure(max_records=0)
    put(module, 5)
    equal((numbers(module), stats(module)), ([], (0, 4)))
    equal(len(module.dump()), 1, "paths")


@case
def records_expire_and_show_nowhere_else():
    ns = Netns()
    module, monitor = Module(ns), Monitor(ns)
    put(module, 1, 2, 3, lifetime=1)
    put(module, 2)
    put(module, 3, lifetime=999)
    left = module.call("record_get", session=session(3))["lifetime"]
    between(left, 900, 999, "the time left")
    equal(module.dump(), [], "paths")
    wait_for(lambda: stats(module) == (2, 0), "the record to go")
    module.call("record_del", session=session(3))
    equal(wire.drain(monitor.sock), [], "notifications")
    module.call("path_flush")
    equal(numbers(module), [2])


@case
def flood_leaves_memory_bounded():
    """Without the limit, these would take 25 MiB."""
    module, count = Module(Netns()), 20000
    module.configure(max_records=1000)
    head, tail = module.message(COMMANDS["record_set"], TOP.encode(
        objects=record(1200), session=session(0xfeed))).rsplit(b"\xfe\xed", 1)
    before = stress.slab_octets()
    for start in range(0, count, 100):
        module.sock.send(b"".join(head + number.to_bytes(2, "big") + tail
                                  for number in range(start, start + 100)))
    equal(stats(module), (1000, count - 1000))
    equal(numbers(module), list(range(count - 1000, count)))
    equal(numbers(module, session=session(count - 1)), [count - 1])
    if not stress.DEBUG_KERNEL:
        wait_for(lambda: stress.slab_octets() - before < 10 << 20,
                 "the memory to return")


def router_with_record(family, data):
    r = shared_router(family)
    r.module.configure(max_records=0)
    r.module.configure(max_records=9)
    r.module.call("record_set", session=r.key["session"], objects=data)
    return r


def reported(r, *pairs, details=(), **fields):
    request = r.dreq(rsvp.select(*pairs), max_hops=1, **fields)
    return own(r.answers(request, *details)).objects


@case(4, 6)
def only_a_request_that_names_it_gets_it(family):
    r, another = router_with_record(family, record()), (200, 1)
    equal(own(r.forwards(r.dreq())).objects,
          rsvp.split(rsvp.tspec() + r.resv_objects))
    for _ in "one type", "two types":
        equal(reported(r, (253, 0), (253, 1), (3, 253), another), [])
        equal(reported(r, (rsvp.SENDER_TSPEC, 0), HISTORY),
              [rsvp.tspec(), record()])
        r.module.call("record_set", session=rsvp.session(r.source),
                      objects=record(8, another))
    for data, expected in (
            (r.key["session"], [record()]),
            (rsvp.session(r.receiver, flags=1), [record()]),
            (rsvp.session(r.source), [record(8, another)]),
            (rsvp.session(r.receiver, 1), []),
            (rsvp.obj(rsvp.SESSION, 99, bytes(1000)), [])):
        equal(reported(r, HISTORY, another, details=["no_path_state"],
                       session=data, template=rsvp.sender(r.source, 1)),
              expected)


@case(4, 6)
def largest_record_reaches_the_requester(family):
    """A reply that passes the link's MTU goes in IP fragments."""
    r = router_with_record(family, record(1200))
    objects = [evidence.build("phop_heard", next_hop=r.neighbour),
               record(240, (253, 5)), record(1200)]
    r.set_path(objects=objects[0])
    r.module.call("node_set", objects=objects[1])
    defer(r.ns.ip, f"link set dev down mtu {MTU}")
    for mtu in 1500, 1280:
        r.ns.ip(f"link set dev down mtu {mtu}")
        packet = r.answers(r.dreq(rsvp.select((253, 1), (253, 5), HISTORY),
                                  max_hops=1, mtu=mtu), "packet_too_big")
        equal((packet.protocol, packet.dst, packet.pieces, packet.message.mf),
              (inet.UDP, r.requester, 2, 0))
        equal((own(packet).objects, own(packet).errors),
              (objects, rsvp.TOO_BIG))


main()
