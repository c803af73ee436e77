#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The state table, settings and notifications, over netlink alone.

    [one namespace: lo, and in some cases dummy devices and a VRF]
"""
import errno
import os
import signal
import socket
import sys
import time

sys.path[0] = os.path.dirname(sys.path[0])
from lib import genl, rsvp, wire
from lib.chain import address
from lib.ktap import between, case, check, defer, equal, main, raises, \
    wait_for
from lib.module import ALLOW, COMMANDS, DENY, TOP, Module, Monitor, devices
from lib.netns import Netns

# lo has index 1, and the kernel's fallback tunnels may have the next few.
SECOND, VRF = 50, 49
RULES = [{"action": DENY, "addr": "198.18.0.0", "prefix_len": 15},
         {"action": ALLOW, "addr": "2001:db8::1", "prefix_len": 128,
          "iifname": "fifteen-letters"},
         {"action": DENY, "iifname": "eth0"}]


def key(family=4, port=5004, sport=4000):
    return {"session": rsvp.session(address(family, 0, 1), port),
            "sender": rsvp.sender(address(family, 2, 2), sport)}


def filler(size, ctype=1):
    return rsvp.obj(200, ctype, bytes(size - 4))


def add_devices(ns, *indexes):
    ns.ip(*(f"link add name dummy{index} index {index} type dummy"
            for index in indexes))


def fails(number, module, command, **values):
    error = raises(genl.NetlinkError, module.call, command, **values)
    equal(errno.errorcode[error.errno], errno.errorcode[number], command)
    check(error.message, f"{command} gave no message")


def has(found, **expected):
    """An attribute that is zero may be left out."""
    equal({name: found.get(name) or None for name in expected},
          {name: value or None for name, value in expected.items()})


def held(module):
    stats = module.call("stats_get")
    return stats["paths"], stats["resvs"]


def ports(paths):
    return sorted(int.from_bytes(path["session"][-2:], "big")
                  for path in paths)


def oifs(path):
    return [resv["oif"] for resv in path.get("resv", [])]


@case(4, 6)
def every_field_comes_back(family):
    module = Module(Netns())
    path = {**key(family), "phop": address(family, 1, 2), "lih": 0xfffffffe,
            "iif": 1, "refresh": 65535, "k": 15, "objects": rsvp.tspec(),
            "owner": 16}
    resv = {"oif": 1, "lih": 7, "merged": True, "objects": rsvp.flowspec(),
            "owner": 255}
    module.call("path_add", **path)
    module.call("resv_add", **key(family), resv=[resv])
    got = module.call("path_get", **key(family))
    has(got, **path, lifetime=0, vrf=0)
    equal(len(got["resv"]), 1)
    has(got["resv"][0], **resv, lifetime=0)
    equal((module.dump(), held(module)), ([got], (1, 1)))


@case(4, 6)
def add_replace_delete(family):
    module, k = Module(Netns()), key(family)
    for command in "path_get", "path_del":
        fails(errno.ENOENT, module, command, **k)
    for command in "resv_add", "resv_replace", "resv_del":
        fails(errno.ENOENT, module, command, **k, resv=[{"oif": 1}])
    module.call("path_add", **k, lih=5, k=1, objects=rsvp.tspec())
    module.call("resv_add", **k, resv=[{"oif": 1, "merged": True}])
    fails(errno.EEXIST, module, "path_add", **k)
    fails(errno.EEXIST, module, "resv_add", **k, resv=[{"oif": 1}])

    module.call("path_replace", **k)
    got = module.call("path_get", **k)
    has(got, lih=0, k=3, refresh=30, objects=None, phop=None)
    has(got["resv"][0], merged=True)
    module.call("resv_replace", **k, resv=[{"oif": 1, "lih": 2}])
    has(module.call("path_get", **k)["resv"][0], merged=False, lih=2)
    equal(held(module), (1, 1))

    module.call("resv_del", **k, resv=[{"oif": 1}])
    fails(errno.ENOENT, module, "resv_del", **k, resv=[{"oif": 1}])
    module.call("resv_add", **k, resv=[{"oif": 1}])
    module.call("path_del", **k)
    equal((module.dump(), held(module)), ([], (0, 0)))


@case
def order_of_objects_and_reservations():
    module = Module(Netns())
    tunnel = rsvp.session_assoc(key()["session"], rsvp.filter_spec("::1"))
    module.call("path_add", **key(), objects=filler(8) + rsvp.tspec() + tunnel)
    add_devices(module.ns, SECOND, 300, 700)
    for oif in 300, 700, 1, SECOND:
        module.call("resv_add", **key(), resv=[{"oif": oif}])
    got = module.call("path_get", **key())
    equal(got["objects"], tunnel + rsvp.tspec() + filler(8))
    equal(oifs(got), [1, SECOND, 300, 700])


def with_devices():
    module = Module(Netns())
    module.ns.queue(f"link add name red index {VRF} type vrf table 10")
    add_devices(module.ns, SECOND)
    return module


def populate(module):
    """Paths are told apart by their lih."""
    module.call("path_flush")
    for lih, (k, owner) in enumerate([
            (key(), 0), (key(sport=1), 1), (key(port=1), 1), (key(6), 0),
            ({**key(), "vrf": VRF}, 0)], 1):
        module.call("path_add", **k, lih=lih, owner=owner)
        for oif in 1, SECOND:
            module.call("resv_add", **k, resv=[{"oif": oif, "owner": oif}])


def lihs(paths):
    return {path["lih"] for path in paths}


@case
def filters():
    module = with_devices()
    for selection, expected in (
            ({}, {1, 2, 3, 4, 5}), ({"session": key()["session"]}, {1, 2, 5}),
            ({"sender": key()["sender"]}, {1, 3, 5}), ({"vrf": VRF}, {5}),
            ({**key(), "vrf": 0}, {1}), ({"owner": 1}, {2, 3}),
            ({"owner": 0, "vrf": 0}, {1, 4})):
        populate(module)
        equal(lihs(module.dump(**selection)), expected)
        module.call("path_flush", **selection)
        equal(lihs(module.dump()), {1, 2, 3, 4, 5} - expected)
        equal(held(module), (5 - len(expected), 10 - 2 * len(expected)))


@case
def reservation_flush():
    module = with_devices()
    populate(module)
    module.call("resv_flush", vrf=VRF)
    module.call("resv_flush", sender=key(6)["sender"], owner=SECOND)
    module.call("resv_flush", session=key(port=1)["session"],
                resv=[{"oif": 1}])
    equal({path["lih"]: oifs(path) for path in module.dump()},
          {1: [1, SECOND], 2: [1, SECOND], 3: [SECOND], 4: [1], 5: []})
    module.call("resv_flush")
    equal(held(module), (5, 0))


@case
def owners():
    module, k = Module(Netns()), key()
    module.call("path_replace", **k, owner=16, same_owner=True)
    module.call("resv_replace", **k, same_owner=True,
                resv=[{"oif": 1, "owner": 17}])
    before = module.dump()
    for owner in None, 1:
        for command in "path_replace", "path_del":
            fails(errno.EBUSY, module, command, **k, owner=owner,
                  same_owner=True)
        for command in "resv_replace", "resv_del":
            fails(errno.EBUSY, module, command, **k, same_owner=True,
                  resv=[{"oif": 1, "owner": owner}])
    equal(module.dump(), before)
    module.call("resv_del", **k, same_owner=True,
                resv=[{"oif": 1, "owner": 17}])
    module.call("path_replace", **k, owner=1)
    module.call("path_del", **k, owner=1, same_owner=True)
    equal(held(module), (0, 0))


@case(4, 6)
def whole_list(family):
    """A sender that the new list lacks loses that one reservation."""
    def push(sport, *listed, oif=1, owner=20, more=b"", **flags):
        module.call("resv_replace", **key(family, sport=sport), **flags, resv=[
            {"oif": oif, "owner": owner, "objects": more + b"".join(
                rsvp.filter_of(key(family, sport=number)["sender"])
                for number in listed)}])

    def reserved():
        return [oifs(path) for path in module.dump()]

    module = with_devices()
    for sport in 1, 2, 3, 4:
        module.call("path_add", **key(family, sport=sport))
        push(sport, 1, 2, 3, 4, 5, owner=20 + (sport == 4), whole_list=True,
             more=rsvp.obj(rsvp.FILTER_SPEC, 1, bytes(400)) +
             rsvp.obj(rsvp.FILTER_SPEC, 1))
    push(2, oif=SECOND)
    push(3, 3)
    fails(errno.EINVAL, module, "resv_replace", **key(family, sport=1),
          whole_list=True, resv=[{"oif": 1, "objects": rsvp.tspec()}])
    equal(reserved(), [[1], [1, SECOND], [1], [1]], "without the flag")
    monitor = Monitor(module.ns)
    push(1, 3, whole_list=True)
    equal((reserved(), held(module)), ([[1], [SECOND], [1], [1]], (4, 4)))
    name, told = monitor.next()
    equal((name, told["sender"]),
          ("resv_del_ntf", key(family, sport=2)["sender"]))


@case
def lifetimes():
    ns = Netns()
    module = Module(ns)
    add_devices(ns, SECOND)
    for port, lifetime in (1, 8640000), (2, 2), (3, 2), (4, 0):
        module.call("path_add", **key(port=port), lifetime=lifetime)
    module.call("path_replace", **key(port=2))
    module.call("path_replace", **key(port=3), lifetime=1000)
    module.call("resv_add", **key(port=4),
                resv=[{"oif": SECOND, "lifetime": 1000}])
    start = time.monotonic()
    module.call("resv_add", **key(port=4), resv=[{"oif": 1, "lifetime": 2}])
    module.call("path_replace", **key(port=4))
    module.call("path_add", **key(port=5), lifetime=3)
    module.call("resv_add", **key(port=5), resv=[{"oif": 1}])
    monitor = Monitor(ns)

    expected = {"resv_del_ntf": (2, 4), "path_del_ntf": (3, 5)}
    while expected:
        name, values = monitor.next()
        lifetime, port = expected.pop(name)
        between(time.monotonic() - start, lifetime - 0.1, 30, "seconds lived")
        equal((values["expired"], ports([values])), (True, [port]))
    equal((ports(module.dump()), held(module)), ([1, 2, 3, 4], (4, 1)))
    between(module.call("path_get", **key(port=3))["lifetime"], 950, 998)
    between(module.call("path_get", **key(port=4))["resv"][0]["lifetime"],
            950, 998)


@case
def notifications():
    ns, k = Netns(), key()
    module, monitor, stranger = Module(ns), Monitor(ns), Monitor(Netns())
    add_devices(ns, SECOND)

    def announces(command, name, **values):
        module.call(command, **values)
        got_name, got = monitor.next()
        equal((got_name, oifs(got)), (name, oifs(values)))
        values.pop("resv", None)
        has(got, **values, expired=False)
        return got

    announces("path_add", "path_ntf", **k, lih=1, objects=rsvp.tspec())
    announces("resv_add", "resv_ntf", **k, resv=[{"oif": 1}])
    got = announces("resv_replace", "resv_ntf", **k,
                    resv=[{"oif": SECOND, "objects": rsvp.flowspec()}])
    equal(got["resv"][0]["objects"], rsvp.flowspec())
    announces("path_replace", "path_ntf", **k, lih=2)
    fails(errno.EEXIST, module, "path_add", **k)
    announces("resv_del", "resv_del_ntf", **k, resv=[{"oif": 1}])
    announces("resv_flush", "resv_flush_ntf", resv=[{"oif": SECOND}], owner=0)
    announces("path_del", "path_del_ntf", **k)
    announces("path_flush", "path_flush_ntf", session=k["session"], owner=3)
    equal(announces("config_set", "config_ntf", rate=9), module.config())
    equal(wire.drain(monitor.sock) + wire.drain(stranger.sock), [])


@case
def stalled_listener_loses_only_notifications():
    ns = Netns()
    module, monitor = Module(ns), Monitor(ns)
    monitor.sock.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 16384)
    for port in range(300):
        module.call("path_add", **key(port=port), objects=filler(1000))
    equal(held(module), (300, 0))
    equal(raises(OSError, monitor.next).errno, errno.ENOBUFS)
    between(len(wire.drain(monitor.sock)), 1, 40, "queued notifications")
    module.call("path_flush")
    equal(monitor.next()[0], "path_flush_ntf")


@case
def settings():
    module = Module(Netns())
    expected = module.config()
    has(expected, enable=0, rate=100, total_rate=10000, max_paths=1048576,
        default_action=ALLOW, rule=None)
    check(expected["burst"] in (0, 200), "the burst is not twice the rate")
    for change in ({"burst": 5}, {"enable": 1}, {"rate": 10 ** 9},
                   {"default_action": DENY, "rule": RULES}, {"total_rate": 0},
                   {"max_paths": 7}):
        module.configure(**change)
        expected.update(change, generation=expected["generation"] + 1)
        equal(module.config(), expected)
    module.configure(default_action=ALLOW)
    has(module.config(), rule=None)


@case
def stale_generation():
    module = Module(Netns())
    generation = module.config()["generation"]
    module.configure(generation=generation, rate=1)
    fails(errno.EAGAIN, module, "config_set", generation=generation, rate=2)
    has(module.config(), rate=1, generation=generation + 1)


@case
def most_rules():
    module = Module(Netns())
    module.configure(default_action=DENY, rule=[RULES[1]] * 1024)
    equal(module.config()["rule"], [RULES[1]] * 1024)


@case
def max_paths():
    module = Module(Netns())
    module.configure(max_paths=2)
    for port in 1, 2:
        module.call("path_add", **key(port=port))
    for command in "path_add", "path_replace":
        fails(errno.ENOSPC, module, command, **key(port=3))
    module.configure(max_paths=1)
    module.call("path_replace", **key(port=2), lih=1)
    equal(ports(module.dump()), [1, 2])
    module.call("path_flush")
    module.call("path_add", **key(port=3))


@case
def largest_entry():
    ns = Netns()
    module = Module(ns)
    k = {**key(6), "session": rsvp.obj(rsvp.SESSION, 99, bytes(252))}
    module.call("path_add", **key())
    module.call("path_add", **k, objects=filler(4096), lifetime=999)
    resv = {"lih": 1, "merged": True, "lifetime": 999, "owner": 1}
    indexes = list(range(SECOND, SECOND + 256))
    add_devices(ns, *indexes)
    for oif in indexes:
        module.call("resv_add", **k,
                    resv=[{**resv, "oif": oif, "objects": filler(112)}])
    fails(errno.ENOSPC, module, "resv_add", **k, resv=[{"oif": 1}])
    fails(errno.E2BIG, module, "resv_replace", **k,
          resv=[{"oif": SECOND, "objects": filler(116)}])
    # A socket that has never read much is offered small dump buffers.
    largest = max(Module(ns).dump(), key=lambda path: len(oifs(path)))
    for got in largest, module.call("path_get", **k):
        equal(oifs(got), indexes)
        equal(sum(len(part["objects"]) for part in [got, *got["resv"]]), 32768)

    module.call("path_replace", **k, objects=filler(4092))
    module.call("resv_replace", **k,
                resv=[{"oif": SECOND, "objects": filler(116)}])
    fails(errno.E2BIG, module, "path_replace", **k, objects=filler(4096))
    monitor = Monitor(ns)
    module.call("path_del", **k)
    equal(monitor.next()[0], "path_del_ntf")


MARK = b"\xfe\xed\xfa\xce"


def in_bulk(module, command, numbers):
    """Apply a command to the paths whose session addresses are numbers."""
    head, tail = module.message(COMMANDS[command], TOP.encode(
        session=rsvp.session("254.237.250.206"),
        sender=rsvp.sender("198.18.2.2"))).split(MARK)
    for start in range(0, len(numbers), 1000):
        module.sock.send(b"".join(head + number.to_bytes(4, "big") + tail
                                  for number in numbers[start:start + 1000]))


@case
def large_dump_with_changes():
    ns, first = Netns(), 10 << 24
    module, reader = Module(ns), Module(ns)
    stable = range(first, first + 200000, 2)
    passing = range(first + 1, first + 200000, 50)
    in_bulk(module, "path_add", stable)
    in_bulk(module, "path_add", passing[::2])
    equal(held(module), (102000, 0))

    changes = {20000: ("path_del", passing[::2]),
               40000: ("path_add", passing[1::2]),
               60000: ("path_replace", stable[::50])}
    marker = genl.attr(TOP.numbers["session"], rsvp.session("0.0.0.0"))[:8]
    seen = []
    reader.sock.send(reader.message(COMMANDS["path_get"], flags=genl.DUMP))
    for count, reply in enumerate(reader.replies()):
        at = reply.index(marker) + 8
        seen.append(reply[at:at + 4])
        if count in changes:
            in_bulk(module, *changes[count])
        elif count > 110000:
            break
    equal(held(module), (102000, 0))
    kept = [item for item in seen if not item[3] & 1]
    equal((len(kept), len(set(kept))), (len(stable), len(stable)))
    module.call("path_flush")
    equal(held(module), (0, 0))


def forked(function, cpu):
    """The process that calls function on that CPU, until the case ends"""
    if not (pid := os.fork()):
        try:
            os.sched_setaffinity(0, [cpu])
            function()
        finally:
            os._exit(0)
    defer(os.waitpid, pid, 0)
    defer(os.kill, pid, signal.SIGKILL)
    return pid


def is_blocked(pid):
    with open(f"/proc/{pid}/stat") as file:
        return file.read().split()[2] == "D"


def first_session(ns):
    reader = Module(ns)
    reader.sock.send(reader.message(COMMANDS["path_get"], flags=genl.DUMP))
    return TOP.decode(next(reader.replies()))["session"]


@case
def waiting_for_the_table_does_not_hold_rtnl():
    """A flush holds the lock as expiry does. This one all but stands still, as
    it has the lowest priority on a busy CPU."""
    ns, cpus = Netns(), sorted(os.sched_getaffinity(0))
    walker, waiter = Module(ns), Module(ns)
    in_bulk(walker, "path_add", range(10 << 24, (10 << 24) + 30000))
    first, flush = first_session(ns), walker.message(COMMANDS["path_flush"])

    def walk():
        os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))
        walker.sock.send(flush)

    def spin():
        while True:
            pass

    spinner = forked(spin, cpus[0])
    try:
        forked(walk, cpus[0])
        wait_for(lambda: first_session(ns) != first, "the flush to begin")
        pid = forked(lambda: waiter.configure(early=devices("lo")), cpus[-1])
        wait_for(lambda: is_blocked(pid), "the change to wait for the flush")
        ns.ip("link set dev lo mtu 9000")
        check(is_blocked(pid), "ip had to wait for the flush")
    finally:
        os.kill(spinner, signal.SIGKILL)


@case
def dump_outlives_a_flush_or_its_reader():
    ns = Netns()
    module, readers = Module(ns), [Module(ns), Module(ns)]
    in_bulk(module, "path_add", range(10 << 24, (10 << 24) + 3000))
    for reader in readers:
        reader.sock.send(reader.message(COMMANDS["path_get"], flags=genl.DUMP))
        reader.receive()
    readers[0].sock.close()
    module.call("path_flush")
    between(len(list(readers[1].replies())), 0, 1500, "paths after the flush")
    equal(held(module), (0, 0))


@case
def chain_ends_at_a_failure():
    """Generic netlink refuses a K of 16 before the module sees it."""
    module = Module(Netns())

    def path_add(port, **more):
        return module.message(COMMANDS["path_add"],
                              TOP.encode(**key(port=port), **more))

    fails(errno.ECANCELED, module, "path_add", **key(), chained=True)
    module.sock.send(b"".join((
        path_add(1), path_add(2, chained=True), path_add(2, chained=True),
        path_add(3, chained=True), path_add(4), path_add(5, chained=True),
        path_add(6, k=16), path_add(7, chained=True))))
    equal([raises(genl.NetlinkError, module.receive).errno for _ in range(4)],
          [errno.EEXIST, errno.ECANCELED, errno.ERANGE, errno.ECANCELED])
    equal({path["session"] for path in module.dump()},
          {key(port=port)["session"] for port in (1, 2, 4, 5)})


main()
