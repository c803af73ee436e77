#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Unload and load the module, whose file RSVP_DIAG_MODULE names. That loses
the state of every namespace, so without the variable this skips.

    rsvpstress --- down [router]        see lib.router
"""
import contextlib
import ctypes
import errno
import os
import shutil
import socket
import sys

sys.path[0] = os.path.dirname(sys.path[0])
from lib import genl, host, large, rsvp, stress, wire
from lib.ktap import case, defer, equal, fixture, main, raises, skip
from lib.module import COMMANDS, Module, Monitor, devices
from lib.netns import Netns
from lib.privilege import Here, unprivileged

NAME = "nf_rsvp_diag"
CYCLES_PER_FAMILY = stress.repeats(50, 50)

_libc = ctypes.CDLL(None, use_errno=True)


def _call(function, *args):
    if function(*args):
        raise OSError(ctypes.get_errno(), function.__name__)


@fixture
def module_image():
    """Nearly all of the file is debugging information, slow to copy."""
    with open(os.environ["RSVP_DIAG_MODULE"], "rb") as file:
        image = file.read()
    if image.endswith(b"~Module signature appended~\n") or \
            not shutil.which("strip"):
        return image
    path = f"{host.temp_dir()}/{NAME}.ko"
    host.run(["strip", "--strip-debug", "-o", path, file.name])
    with open(path, "rb") as file:
        return file.read()


def load():
    image = module_image()
    _call(_libc.init_module, image, ctypes.c_ulong(len(image)), b"")


def unload():
    _call(_libc.delete_module, NAME.encode(), os.O_NONBLOCK)


def leave_loaded():
    if not os.path.exists(f"/sys/module/{NAME}"):
        load()


def need_module_file():
    if "RSVP_DIAG_MODULE" not in os.environ:
        skip("RSVP_DIAG_MODULE is not set")
    defer(leave_loaded)


@case(4, 6)
def cycles_under_traffic(family):
    """Each goes with hooks, cached routes, a listener, a tap and a sweep to
    come."""
    r = stress.router(family)
    flood = stress.Run(r.outside, "flood", [
        r.packet(message) for message in stress.mixed_traffic(r)])
    for cycle in range(CYCLES_PER_FAMILY):
        unload()
        load()
        listener, r.module = Monitor(r.ns), Module(r.ns)
        equal(r.module.counters(), {}, "counters after loading")
        r.set_path(lifetime=60, objects=rsvp.tspec() * 9)
        r.set_resv(lifetime=1)
        r.module.configure(enable=1, rate=0,
                           early=devices("down" if cycle % 2 else "up"))
        Module(r.ns).call("tap_open", devices=devices())
        stress.wait_for_more(r.module, "dreq_forwarded")
        equal(listener.next()[0], "path_ntf")
    flood.finish()


@case
def requests_wait_in_the_queue():
    r = stress.router(4, watched=True)
    large.fill(r.module)
    r.module.configure(early=devices("down"))
    large.stop_while_waiting(r, unload)
    equal(len(r.tap.packets()), 3, "requests that were sent on")
    equal(os.path.exists(f"/sys/module/{NAME}"), False, "still loaded")


@case
def dump_holds_the_module():
    module = Module(Netns())
    for port in range(40):
        module.call("path_add", session=rsvp.session("192.0.2.9"),
                    sender=rsvp.sender("192.0.2.1", port),
                    objects=rsvp.obj(rsvp.ADSPEC, 2, bytes(4000)))
    module.sock.send(module.message(COMMANDS["path_get"], flags=genl.DUMP))
    equal(raises(OSError, unload).errno, errno.EWOULDBLOCK)
    equal(len(list(module.replies())), 40, "paths")
    unload()


@case
def eavesdropper_before_loading():
    """Anyone may join a group whose number no family has yet."""
    ns = Netns()
    unload()
    with ns, unprivileged():
        spy = Here.socket(socket.AF_NETLINK, socket.SOCK_RAW,
                          genl.NETLINK_GENERIC)
        defer(spy.close)
        spy.bind((0, 0))
        for group in range(1, 129):
            with contextlib.suppress(OSError):
                spy.setsockopt(genl.SOL_NETLINK, genl.ADD_MEMBERSHIP, group)
    load()
    wire.drain(spy)
    monitor = Monitor(ns)
    Module(ns).configure(rate=1)
    equal(monitor.next()[0], "config_ntf")
    equal(wire.drain(spy), [], "what the eavesdropper got")


main(need_module_file)
