#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Allocations that fail while the module is on the stack. This needs the debug
kernel, whose kmemleak scan afterwards finds what a failure leaked.

    neighbour --- down [router] up --- phop                see lib.router
"""
import contextlib
import errno
import itertools
import os
import sys

sys.path[0] = os.path.dirname(sys.path[0])
from lib import genl, host, inet, rsvp, stress, wire
from lib.ktap import case, check, contains, defer, equal, fixture, main, \
    note, skip
from lib.module import ALLOW, DENY, Module, Monitor
from lib.netns import Netns
from lib.router import expect, shared_router

FAILSLAB = "/sys/kernel/debug/failslab"


def write(path, value):
    with open(path, "w") as file:
        file.write(str(value))


def set_for_case(name, value):
    with open(f"{FAILSLAB}/{name}") as file:
        defer(write, f"{FAILSLAB}/{name}", file.read())
    write(f"{FAILSLAB}/{name}", value)


def module_text():
    """The size is that of all its sections, so this may take in too much."""
    with open("/proc/modules") as file:
        for name, size, *_, start in (line.split()[:6] for line in file):
            if name == "nf_rsvp_diag":
                return int(start, 16), int(start, 16) + int(size)
    skip("nf_rsvp_diag is not loaded")


@fixture
def kmemleak_text():
    """Its own allocations have a reserve, so failing them shows nothing."""
    lines = host.run("grep -m 1 -A 1 -w __create_object /proc/kallsyms",
                     status=None).stdout.splitlines()
    return [int(line.split()[0], 16) for line in lines] or [0, 0]


def aim_at_module():
    if not os.path.exists(f"{FAILSLAB}/require-start"):
        skip("needs failslab with its stack-trace filter")
    required, rejected = module_text(), kmemleak_text()
    for name, value in {"require-start": required[0],
                        "require-end": required[1],
                        "reject-start": rejected[0], "reject-end": rejected[1],
                        "stacktrace-depth": 32, "ignore-gfp-wait": "N",
                        "verbose": 0, "times": -1}.items():
        set_for_case(name, value)


@contextlib.contextmanager
def failing(percent):
    write(f"{FAILSLAB}/probability", percent)
    try:
        yield
    finally:
        write(f"{FAILSLAB}/probability", 0)


def without_memory(r, packet):
    """The Outcome of a packet for which every allocation fails"""
    def inject():
        with failing(100), wire.Quiet(links=1):
            r.inject(packet)
    return r.observe(inject)


@case(4, 6)
def packet_is_refused(family):
    """One must grow, and the other is too long to have come in one piece."""
    r = shared_router(family)
    r.set_path(objects=rsvp.tspec() * 60)
    for tail in b"", rsvp.obj(200, 1, bytes(6000)):
        message = r.dreq(tail, mtu=9000)
        expect(without_memory(r, r.packet(message)), "no_memory", sent=0)
        r.forwards(message)


@case(4, 6)
def fragment_is_lost(family):
    """The request shrinks, so only the fragment needs memory."""
    r = shared_router(family)
    message = r.midway(r.earlier(rsvp.tspec() * 10), mtu=500)
    packet, = expect(without_memory(r, r.packet(message)), "dreq_forwarded",
                     "packet_too_big", "fragment_lost")
    equal(len(packet.message.responses), 1, "responses")


@case
def ipv6_fragment_is_refused():
    r = shared_router(6)
    first = inet.fragments(r.neighbour, r.down, r.dreq(), 64)[0]
    expect(without_memory(r, first), "no_memory", sent=0)


@case(4, 6)
def mutants(family):
    r = stress.router(family)
    r.ns.nft(stress.NOTHING_TO_ITSELF)
    r.set_path(objects=rsvp.tspec() * 20)
    state = r.module.dump()
    packets = [r.packet(message) for message in stress.mixed_traffic(r)]
    with failing(30):
        result = stress.Run(r.outside, "messages", packets, 600).result()
    counters = stress.account(r.module, result["sent"])
    for name in "no_memory", "fragment_lost", "dreq_forwarded":
        contains(counters, name)
    equal(r.module.dump(), state, "state")


def with_failure(nth, function):
    """Fail the nth allocation. Return whether there was one, and the error."""
    error = None
    with open("/proc/thread-self/fail-nth", "r+b", buffering=0) as control:
        control.write(b"%d" % nth)
        try:
            function()
        except OSError as raised:
            error = raised
        finally:
            left = int(os.pread(control.fileno(), 32, 0))
            control.write(b"0")
    return not left, error


def key(port):
    return {"session": rsvp.session("192.0.2.9"),
            "sender": rsvp.sender("192.0.2.1", port)}


RESV = [{"oif": 1, "objects": rsvp.style("ff")}]
CHANGES = {
    "path_add": ("path_add", {**key(9), "objects": rsvp.tspec()}),
    "path_replace": ("path_replace", {**key(1), "k": 9}),
    "path_del": ("path_del", key(1)),
    "path_flush": ("path_flush", {}),
    "resv_add": ("resv_add", {**key(0), "resv": RESV}),
    "resv_replace": ("resv_replace", {**key(1), "resv": [{"oif": 1}]}),
    "resv_del": ("resv_del", {**key(1), "resv": [{"oif": 1}]}),
    "resv_flush": ("resv_flush", {}),
    "enable": ("config_set", {"enable": 1, "default_action": DENY}),
    "disable": ("config_set", {"enable": 0, "rate": 7}),
}


def snapshot(module):
    config = module.config()
    del config["generation"]
    return module.dump(), config, module.call("stats_get")


def prepare(module, enable):
    module.configure(enable=enable, rate=1, default_action=ALLOW)
    module.call("path_flush")
    module.call("path_add", **key(0))
    module.call("path_add", **key(1))
    module.call("resv_add", **key(1), resv=RESV)
    return snapshot(module)


def heard(monitor):
    """Did a notification come, or the news that one was lost?"""
    try:
        return bool(wire.drain(monitor.sock))
    except OSError as error:
        return error.errno == errno.ENOBUFS


@case(*CHANGES)
def change(name):
    """Whichever allocation fails, it is done whole or not at all."""
    command, values = CHANGES[name]
    module = Module(Netns())
    monitor = Monitor(module.ns)
    before = prepare(module, int(name == "disable"))
    module.call(command, **values)
    after, refusals = snapshot(module), 0
    for nth in itertools.count(1):
        equal(prepare(module, int(name == "disable")), before)
        heard(monitor)
        failed, error = with_failure(
            nth, lambda: module.call(command, **values))
        equal(snapshot(module), before if error else after, f"failure {nth}")
        equal(heard(monitor), not error, "the listener was told")
        if error:
            equal(error.errno, errno.ENOMEM)
            contains(error.message, "memory")
            refusals += 1
        if not failed:
            break
    note(f"{nth - 1} allocations, {refusals} refusals")
    check(nth > 1, "nothing failed")
    equal(bool(refusals), "del" not in name and "flush" not in name,
          "it can be refused")


@case
def reading():
    module = Module(Netns())
    state = prepare(module, 0)
    for read in (module.dump, module.config, module.counters,
                 lambda: module.call("path_get", **key(1))):
        failed, error = with_failure(1, read)
        check(failed and isinstance(error, genl.NetlinkError), error)
        equal(error.errno, errno.ENOMEM)
    equal(snapshot(module), state)


@case
def growing_table():
    """The hash and the array both grow, or fail to."""
    module, added = Module(Netns()), []
    with failing(20):
        for port in range(150):
            try:
                module.call("path_add", **key(port))
                added.append(key(port)["sender"])
            except genl.NetlinkError as error:
                equal(error.errno, errno.ENOMEM)
    check(0 < len(added) < 150, f"{len(added)} were added")
    equal(sorted(path["sender"] for path in module.dump()), added, "paths")
    equal(module.call("stats_get")["paths"], len(added))


@case
def failed_record_evicts_and_replaces_nothing():
    module, held, refusals = Module(Netns()), {}, 0
    module.configure(max_records=70)
    with failing(20):
        for number in range(200):
            session = rsvp.session("192.0.2.9", number // 2)
            objects = rsvp.obj(253, 3, number.to_bytes(4, "big"))
            try:
                module.call("record_set", session=session, objects=objects)
                held[session] = objects
            except genl.NetlinkError as error:
                equal(error.errno, errno.ENOMEM)
                refusals += 1
    check(refusals, "nothing failed")
    equal(sorted((item["session"], item["objects"])
                 for item in module.dump("record_get")),
          sorted(held.items())[-70:], "records")


@case
def new_namespace():
    made, refusals = [], 0
    for nth in itertools.count(1):
        failed, error = with_failure(nth, lambda: made.append(Netns()))
        if error:
            equal(error.errno, errno.ENOMEM)
            refusals += 1
        if not failed:
            break
    check(refusals, "nothing failed")
    for ns in made:
        Module(ns).call("path_add", **key(0))


main(aim_at_module)
