#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Traffic on one CPU while the other changes what that traffic uses.

    rsvpstress --- down [router] up, side        see lib.router
"""
import contextlib
import os
import socket
import sys
import threading

sys.path[0] = os.path.dirname(sys.path[0])
from lib import genl, inet, rsvp, stress, wire
from lib.ktap import case, equal, fixture, main, note, wait_for
from lib.module import ALLOW, COMMANDS, DENY, TOP, Module, Monitor, devices
from lib.netns import Netns, veth
from lib.router import MTU

ROUNDS = stress.scaled(120, 24)

_shared = fixture(stress.router)


def shared_router(family):
    r = _shared(family)
    r.module.configure(enable=1, rate=0, total_rate=0, default_action=ALLOW)
    r.module.call("path_flush")
    r.add_state()
    return r


class Traffic:
    """Starts at once, and has reached the router when this returns."""

    def __init__(self, r, command="flood", messages=None):
        self._module, self._before = r.module, r.module.counters()
        self.run = stress.Run(r.outside, command, [
            r.packet(message)
            for message in messages or stress.mixed_traffic(r)])
        wait_for(lambda: r.module.moved(self._before), "traffic")

    def account(self):
        """Stop it, and return the counters that moved."""
        self.replies = self.run.finish()
        return stress.account(self._module, self.replies.pop("sent"),
                              self._before)


class Probe(Traffic):
    """Requests that end at the router, whose every reply is looked at"""

    def __init__(self, r, *tail):
        super().__init__(r, "tally", [r.dreq(*tail, max_hops=1)])

    def responses(self):
        """Stop it, and return the different responses that came."""
        equal(set(self.account()) - {"no_path_state"}, {"dreq_answered"})
        note(f"replies of each kind: {list(self.replies.values())}")
        return {rsvp.Message(bytes.fromhex(reply)).responses[0].data
                for reply in self.replies}


class Version:
    """State that differs from another number's in every field and length"""

    def __init__(self, r, number):
        self.fields = {"phop": r.address(1, 10 + number), "k": number,
                       "refresh": 100 * number}
        self.path = {**self.fields, "objects": rsvp.tspec(number) * number}
        self.resv = {"merged": number == 1, "objects": rsvp.flowspec(number) +
                     rsvp.filter_spec(r.source, number) * 4 * number}


def response(r, path, resv):
    return r.response(**path.fields, merged=resv.resv["merged"],
                      objects=path.path["objects"] + resv.resv["objects"])


@case(4, 6)
def replace(family):
    """The path always changes first, so a reply with the third version's
    reservation and the first's path would mix two versions of the entry."""
    r = shared_router(family)
    versions = [Version(r, number) for number in (1, 2, 3)]
    r.set_path(**versions[-1].path)
    r.set_resv(**versions[-1].resv)
    probe = Probe(r)
    for _ in range(ROUNDS):
        for version in versions:
            r.set_path(**version.path)
            r.set_resv(**version.resv)
    equal(probe.responses(), {
        response(r, version, resv) for i, version in enumerate(versions)
        for resv in (version, versions[i - 1])}, "responses")


@case(4, 6)
def node_objects(family):
    r = shared_router(family)
    versions = [b"", *(rsvp.obj(253, 2, bytes([size]) * size)
                       for size in (4, 124))]
    probe = Probe(r, rsvp.select((253, 2)))
    for _ in range(ROUNDS):
        for objects in reversed(versions):
            r.module.call("node_set", objects=objects)
    equal(probe.responses(),
          {r.response(objects=objects) for objects in versions}, "responses")


@case
def records():
    """The other records evict this one, and resize the hash table."""
    r = shared_router(4)
    versions = [rsvp.obj(253, 3, bytes([size]) * size) for size in (4, 252)]
    probe = Probe(r, rsvp.select((253, 3)))
    for _ in range(ROUNDS // 8):
        r.module.configure(max_records=8)
        for objects in versions:
            r.module.call("record_set", session=r.key["session"],
                          objects=objects)
            stress.wait_for_more(r.module, "dreq_answered")
        for port in range(8):
            r.module.call("record_set", session=rsvp.session(r.source, port),
                          objects=rsvp.obj(253, 3))
        r.module.configure(max_records=0)
        stress.wait_for_more(r.module, "dreq_answered")
    equal(probe.responses(),
          {r.response(objects=objects) for objects in [b"", *versions]},
          "responses")


def comings_and_goings(r):
    return {r.response(), r.response(objects=rsvp.tspec()),
            r.stateless_response()}


@case(4, 6)
def flush(family):
    """The other paths make the hash table grow and shrink meanwhile."""
    r = shared_router(family)
    others = [{**r.key, "sender": rsvp.sender(r.source, port)}
              for port in range(12)]
    probe = Probe(r)
    for number in range(ROUNDS // 4):
        for key in others:
            r.module.call("path_add", **key)
        r.module.call("resv_flush")
        if number % 2:
            r.module.call("path_del", **r.key)
        r.module.call("path_flush")
        r.add_state()
    equal(probe.responses(), comings_and_goings(r), "responses")


@case
def expiry():
    r = shared_router(4)
    monitor, probe = Monitor(r.ns), Probe(r)
    for port in range(50):
        r.set_path(sender=rsvp.sender(r.source, port), lifetime=1 + port % 2)
    r.set_path(lifetime=2)
    r.set_resv(lifetime=1)
    expired = 0
    while expired < 52:
        expired += "expired" in monitor.next()[1]
    stress.wait_for_more(r.module, "no_path_state")
    equal(probe.responses(), comings_and_goings(r), "responses")
    equal(r.module.call("stats_get")["paths"], 0, "paths")


@case(4, 6)
def policy_swap(family):
    """Both policies allow one requester and deny the other. The rules of
    either with the default of the other would not."""
    r = shared_router(family)
    stranger = r.address(4, 66)
    padding = [{"action": DENY, "addr": r.nowhere}] * 70
    policies = [
        {"default_action": ALLOW,
         "rule": [*padding, {"action": DENY, "addr": stranger}]},
        {"default_action": DENY,
         "rule": [{"action": ALLOW, "addr": address}
                  for address in (r.requester, r.neighbour)]}]
    r.module.configure(**policies[0])
    traffic = Traffic(r, messages=[
        r.dreq(max_hops=1), r.dreq(requester=rsvp.filter_spec(stranger))])
    for _ in range(ROUNDS // 4):
        for policy in policies:
            r.module.configure(**policy)
    moved = traffic.account()
    sent = sum(moved.values())
    equal(moved, {"dreq_answered": sent - sent // 2,
                  "policy_denied": sent // 2})


@case(4, 6)
def enable_and_disable(family):
    r = shared_router(family)
    traffic = Traffic(r)
    for number in range(ROUNDS // 10):
        r.module.configure(enable=0)
        while_off = r.module.counters()
        r.module.configure(rate=number % 2 * 10 ** 6, total_rate=10 ** 6)
        equal(r.module.moved(while_off), {}, "counters while it is off")
        r.module.configure(enable=1)
        stress.wait_for_more(r.module, "dreq_forwarded")
    traffic.run.finish()


@case(4, 6)
def link_deletion(family):
    """Deleting a device returns only when nothing holds it, so a cached
    route that did would show as a time-out."""
    r = stress.router(family)
    traffic = Traffic(r)
    for _ in range(stress.scaled(2, 1)):
        r.set_resv(oif="up")
        r.module.call("resv_del", **r.key,
                      resv=[{"oif": r.ns.ifindex("down")}])
        r.ns.ip("link del dev up")
        veth(r.outside, "up", r.ns, "up", MTU)
        r.outside.ip()
        r.ns.ip("link set dev up arp off", r.add_address(r.up, "up"))
        r.add_state()
        stress.wait_for_more(r.module, "dreq_forwarded")
    traffic.account()


def hook_devices(r, *names):
    """Make them early, and tap them for a reader that never reads."""
    r.module.configure(early=devices(*names))
    Module(r.ns).call("tap_open", devices=devices(*names))


@case(4, 6)
def hooked_devices_come_and_go(family):
    """Requests and Hellos arrive on one device and leave by the other."""
    r, other = stress.router(family), Netns("other")
    hook_devices(r, "down", "up")
    settings = r.module.config()
    Traffic(r, messages=[r.dreq(), rsvp.message(rsvp.HELLO)])
    for _ in range(stress.scaled(3, 1)):
        for names in ("up",), ("down", "up"):
            r.module.configure(early=devices(*names))
            tap = Module(r.ns)
            tap.call("tap_open", devices=devices())
            tap.sock.close()
        for device, local in ("down", r.down), ("up", r.up):
            r.ns.ip(f"link set dev {device} down",
                    f"link set dev {device} name away up",
                    f"link set dev away netns {other.name}")
            other.ip(f"link set dev away netns {r.ns.name} name {device}")
            r.ns.ip(f"link set dev {device} up", r.add_address(local, device))
        r.add_state()
        stress.wait_for_more(r.module, "dreq_forwarded")
    r.ns.ip("link del dev up", "link del dev down")
    equal(r.module.config()["early"], settings["early"], "the names")


def take_port(ns, port, taken):
    """Bind to a netlink port ID the moment that it is free."""
    sock = ns.socket(socket.AF_NETLINK, socket.SOCK_RAW, genl.NETLINK_GENERIC)
    while True:
        with contextlib.suppress(OSError):
            sock.bind((port, 0))
            return taken.append(sock)


@case
def closed_tap_sends_nothing_to_its_ports_next_owner():
    r, taken = stress.router(4), []
    Traffic(r, messages=[rsvp.message(rsvp.HELLO)])
    for _ in range(ROUNDS):
        tap = Module(r.ns)
        # The flood could leave no room for an acknowledgement.
        tap.sock.setsockopt(genl.SOL_NETLINK, genl.NO_ENOBUFS, 1)
        tap.sock.send(tap.message(COMMANDS["tap_open"],
                                  TOP.encode(devices=devices("down"))))
        equal(tap.receive()[0][0], COMMANDS["tap_ntf"], "the first message")
        thief = threading.Thread(target=take_port, args=(
            r.ns, tap.sock.getsockname()[0], taken))
        thief.start()
        tap.sock.close()
        thief.join()
        with taken.pop() as sock:
            equal([data for data, _ in wire.drain(sock)
                   if len(data) > genl.HEADERS_LEN], [], "packets")


@case(4, 6)
def namespace_deletion(family):
    """It goes with hooks, cached routes, a half-read dump, state about to
    expire and a held fragment. Its links go only once all that has."""
    r = stress.router(family)
    hook_devices(r, "up", *["down"] * (family == 4))
    for port in range(20):
        r.set_path(sender=rsvp.sender(r.source, port), lifetime=1,
                   objects=rsvp.obj(rsvp.ADSPEC, 2, bytes(4000)))
    r.module.call("record_set", session=r.key["session"], lifetime=1,
                  objects=rsvp.obj(253, 3))
    r.inject(inet.fragments(r.neighbour, r.down, r.dreq(), 32)[0])
    Traffic(r)
    r.module.sock.send(r.module.message(COMMANDS["path_get"], flags=genl.DUMP))
    r.ns.delete()
    wait_for(lambda: "down:" not in r.outside.proc("dev"), "the links to go")


main()
