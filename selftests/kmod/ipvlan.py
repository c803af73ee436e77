#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""A container behind an ipvlan device answers for itself.

    neighbour --- down [router]         see lib/router.py
         0.1       |
                   +-- slave [container]
                        0.50
"""
import os
import socket
import sys

sys.path[0] = os.path.dirname(sys.path[0])
from lib import host, inet, rsvp, wire
from lib.ktap import case, equal, main, wait_for
from lib.module import ALLOW, DENY, Module
from lib.netns import Netns
from lib.router import PORT, Router, expect, own


class Container:
    def __init__(self, r, mode="l3s", enable_first=False):
        self.r, self.ns = r, Netns("container")
        self.address = r.address(0, 50)
        self.module = Module(self.ns)
        self.module.configure(enable=int(enable_first))
        r.ns.ip(f"link add link down name slave type ipvlan mode {mode}",
                f"link set dev slave netns {self.ns.name}")
        self.ns.ip("link set dev slave up",
                   r.add_address(self.address, "slave"),
                   f"route add {r.subnet(4)} dev slave")
        self.ns.wait_until_local(self.address)
        if not enable_first:
            self.module.configure(enable=1)
        self.module.call("path_add", **r.key, refresh=77)

    def raw_socket(self):
        return self.ns.socket(inet.AF[self.r.family], socket.SOCK_RAW,
                              inet.RSVP)

    def ask(self, **fields):
        """Return what the host did, and how the container's counters moved."""
        before = self.module.counters()
        outcome = self.r.send(self.r.midway(**fields), dst=self.address)
        return outcome, self.module.moved(before)

    def answers(self):
        outcome, moved = self.ask()
        packet, = expect(outcome)
        equal(moved, {"dreq_answered": 1}, "the container's counters")
        equal((packet.src, own(packet).outgoing, own(packet).refresh),
              (self.address, self.address, 77))


@case(4, 6)
def whether_or_not_the_host_answers(family):
    r = Router(family)
    container = Container(r)
    container.answers()
    r.forwards(r.dreq())
    r.module.configure(enable=0)
    container.answers()


@case("disable", "delete_device", "delete_namespace")
def host_has_hooks_only_while_a_container_answers(end):
    r = Router(4)
    r.module.configure(enable=0)
    container = Container(r)
    equal(r.ns.hooks(), 2)
    {"disable": lambda: container.module.configure(enable=0),
     "delete_device": lambda: container.ns.ip("link delete dev slave"),
     "delete_namespace": container.ns.delete}[end]()
    wait_for(lambda: not r.ns.hooks(), "the hooks to go")


@case
def user_namespace_cannot_make_the_host_unhook():
    """That would empty the host's NFQUEUEs."""
    r = Router(4)
    r.module.configure(enable=0)
    container = host.Background(
        "unshare --map-root-user --net sh -c 'echo ready; exec sleep 300'")
    container.wait_for_output("ready")
    pid = container.process.pid
    r.ns.ip("link add link down name slave type ipvlan mode l3s",
            f"link set dev slave netns {pid}")
    equal(r.ns.hooks(), 0, "hooks at first")
    for state in "on", "off":
        host.run(f"nsenter -t {pid} -n rsvpctl config set enable {state}")
        equal(r.ns.hooks(), 2, f"hooks when {state}")


@case(4, 6)
def container_does_not_pass_for_the_host(family):
    """ipvlan sends its packets through the host's output path, and lo."""
    r = Router(family)
    container = Container(r, "l3")
    r.module.configure(default_action=DENY, rule=[
        {"action": ALLOW, "iifname": "lo"}])
    sock = container.ns.socket(inet.AF[family], socket.SOCK_RAW,
                               socket.IPPROTO_RAW)
    for source in container.address, r.side:
        expect(r.observe(sock.sendto, r.packet(r.dreq(), source),
                         (r.down, 0)), "policy_denied", sent=0)


@case
def hooks_follow_the_devices():
    r, other = Router(4), Netns("other")
    r.module.configure(enable=0)
    container = Container(r, enable_first=True)
    container.answers()
    r.ns.ip(f"link set dev down netns {other.name}")
    equal((r.ns.hooks(), other.hooks()), (0, 2))


@case(4, 6)
def mode_changes(family):
    container = Container(Router(family), "l3")
    container.answers()
    container.ns.ip("link set dev slave type ipvlan mode l3s")
    container.answers()


@case(4, 6)
def address_is_on_lo_too(family):
    container = Container(Router(family))
    container.ns.ip(f"address add {container.address} dev lo")
    container.module.configure(default_action=DENY, rule=[
        {"action": ALLOW, "iifname": "slave"}])
    container.answers()


@case(4, 6)
def host_does_not_stand_in(family):
    container = Container(Router(family))
    container.module.configure(enable=0)
    raw = container.raw_socket()
    outcome, moved = container.ask()
    equal((outcome.moved, moved, len(wire.drain(raw))), ({}, {}, 1))


@case(4, 6)
def signalling_goes_on_to_ipvlan(family):
    r = Router(family)
    container = Container(r)
    path = rsvp.message(rsvp.PATH)

    def receivers():
        raw = container.raw_socket()
        outcome = r.send(path, dst=container.address)
        return len(outcome.delivered), len(wire.drain(raw))

    with_responder = receivers()
    equal(container.module.counters(), {"passed_up": 1})
    container.module.configure(enable=0)
    equal(with_responder, receivers(), "raw sockets of host and container")


@case(4, 6)
def own_reply_meets_the_hosts_firewall(family):
    r = Router(family)
    container = Container(r)
    sock = container.ns.socket(inet.AF[family], socket.SOCK_DGRAM)
    sock.bind(("", PORT))
    requester = rsvp.filter_spec(container.address, PORT)
    container.ask(requester=requester)
    equal(len(wire.drain(sock)), 1, "replies")
    r.ns.nft("table inet t { chain c { type filter hook input priority 0; "
             "meta l4proto udp drop; }; }")
    container.ask(requester=requester)
    equal(wire.drain(sock), [], "replies")


main()
