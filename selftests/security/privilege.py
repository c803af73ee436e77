#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Who may read and change state, and who pays for it.

    [namespace with one path]     [user namespace [its network namespace]]
"""
import errno
import mmap
import os
import sys

sys.path[0] = os.path.dirname(sys.path[0])
from lib import genl, rsvp, wire
from lib.ktap import between, case, defer, equal, main, raises, skip
from lib.module import COMMANDS, TOP, Module, Monitor, devices
from lib.netns import Netns
from lib.privilege import NEW_NET, NEW_USER, Here, in_child, unprivileged, \
    unshare

SESSION = {"session": rsvp.session("192.0.2.9")}
KEY = {**SESSION, "sender": rsvp.sender("192.0.2.1")}
RESV = {**KEY, "resv": [{"oif": 1}]}
REQUESTS = {
    "path_add": KEY, "path_replace": KEY, "path_del": KEY, "path_get": KEY,
    "path_flush": {}, "resv_add": RESV, "resv_replace": RESV, "resv_del": RESV,
    "resv_flush": {}, "config_set": {"enable": 1}, "config_get": {},
    "stats_get": {}, "tap_open": {"devices": devices()},
    "node_set": {}, "node_get": {}, "record_del": SESSION,
    "record_get": SESSION,
    "record_set": {**SESSION, "objects": rsvp.obj(253, 3)}}
CGROUPS = "/sys/fs/cgroup"
MIB = 1 << 20


class Victim:
    """A namespace of the real root, in which nothing may change"""

    def __init__(self):
        self.ns = Netns("victim")
        self.module = Module(self.ns)
        self.module.call("path_add", **KEY)
        self.module.call("resv_add", **RESV)
        self._monitor = Monitor(self.ns)
        self._state = self.module.dump(), self.module.config()

    def check_untouched(self):
        equal((self.module.dump(), self.module.config()), self._state)
        equal(wire.drain(self._monitor.sock), [], "notifications")


def check_refused(module):
    equal(set(REQUESTS), {name for name in COMMANDS if "_ntf" not in name})
    for command, values in REQUESTS.items():
        equal(raises(OSError, module.call, command, **values).errno,
              errno.EPERM, command)
    for command in "path_get", "record_get":
        equal(raises(OSError, module.dump, command).errno, errno.EPERM, "dump")
    equal(raises(OSError, module.join, "monitor").errno, errno.EPERM, "join")


@case
def unprivileged_user():
    victim = Victim()
    with victim.ns, unprivileged():
        check_refused(Module(Here))
    victim.check_untouched()


@case
def socket_passed_to_root():
    """A set-user-ID program can be made to write to its caller's socket."""
    victim = Victim()
    with victim.ns, unprivileged():
        module = Module(Here)
    equal(raises(OSError, module.call, "path_flush").errno, errno.EPERM)
    victim.check_untouched()


@case
def user_namespace_root_outside():
    def attack():
        unshare(NEW_USER)
        check_refused(Module(Here))

    victim = Victim()
    with victim.ns:
        in_child(attack)
    victim.check_untouched()


@case
def user_namespace_root_at_home():
    def use():
        unshare(NEW_USER)
        outside = Module(Here)
        unshare(NEW_NET)
        module, monitor = Module(Here), Monitor(Here)
        equal(module.dump(), [], "paths")
        module.configure(enable=1)
        module.call("path_add", **KEY, k=7)
        equal([path["k"] for path in module.dump()], [7])
        module.call("path_flush")
        equal([monitor.next()[0] for _ in range(3)],
              ["config_ntf", "path_ntf", "path_flush_ntf"])
        equal(raises(OSError, outside.dump).errno, errno.EPERM, "dump")

    victim = Victim()
    with victim.ns:
        in_child(use)
    victim.check_untouched()


class Cgroup:
    def __init__(self):
        self._path = f"{CGROUPS}/rsvp-{os.getpid()}"
        try:
            with open(f"{CGROUPS}/cgroup.subtree_control", "w") as file:
                file.write("+memory")
        except OSError:
            skip("no cgroup2 memory controller")
        os.mkdir(self._path)
        defer(os.rmdir, self._path)

    def write(self, name, value):
        with open(f"{self._path}/{name}", "w") as file:
            file.write(str(value))


def fill(module, most):
    """Add paths of 4,000 octets until refused. Return how many, and why."""
    objects = rsvp.obj(rsvp.ADSPEC, 2, bytes(3996))
    request = bytearray(module.message(COMMANDS["path_add"], TOP.encode(
        objects=objects, **KEY), genl.ACK))
    answer = bytearray(1024)
    # At the limit, a page fault would have this process killed. So the loop
    # allocates nothing, and the ballast makes room for what follows it.
    ballast = mmap.mmap(-1, 2 * MIB, mmap.MAP_PRIVATE | mmap.MAP_POPULATE)
    release = ballast.close
    for count in range(most):
        request[-2:] = count.to_bytes(2)
        module.sock.send(request)
        module.sock.recv_into(answer)
        if answer[16]:
            break
    release()
    return count, -int.from_bytes(answer[16:20], sys.byteorder, signed=True)


@case
def memory_cgroup():
    """Its limit is an error for the caller, and kills nobody."""
    def overfill():
        cgroup.write("cgroup.procs", 0)
        unshare(NEW_USER | NEW_NET)
        module = Module(Here)
        count, error = fill(module, 2 * limit // 4000)
        equal(error, errno.ENOMEM, "the refusal")
        between(count * 4000, limit // 8, limit, "octets stored")
        equal(module.call("stats_get")["paths"], count, "paths")

    Module(Netns())
    cgroup, limit = Cgroup(), 12 * MIB
    cgroup.write("memory.max", limit)
    in_child(overfill)


main()
