# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""LSPs from one head end over a branching network, with faults to plant.

    head --- core --- west --- fork --- paris
              |        |        +------ rome
              |        +------ gate --- oslo
              +------ east --- lima

Router number N has the ID 198.19.0.N, and 198.18.N.2 on the link to its
parent, which has 198.18.N.1 there.
"""
import collections
import functools
import json
import struct

from . import evidence, inet, rsvp, signalling
from .chain import address
from .module import Module
from .netns import Netns, mac, veth

PARENTS = {"head": None, "core": "head", "west": "core", "fork": "west",
           "paris": "fork", "rome": "fork", "gate": "west", "oslo": "gate",
           "east": "core", "lima": "east"}
NUMBERS = {name: number for number, name in enumerate(PARENTS, 1)}
TAILS = "paris", "rome", "oslo", "lima"
RATE = 125000

# reserved is None or the reservation's objects.
State = collections.namedtuple("State", "above below objects reserved")


def router_id(router):
    return f"198.19.0.{NUMBERS[router]}"


def incoming(router):
    return address(4, NUMBERS[router], 2)


def towards(child):
    """The parent's address on the link to it"""
    return address(4, NUMBERS[child], 1)


@functools.cache
def route(router):
    """The routers from the head to this one"""
    return (*route(PARENTS[router]), router) if router else ()


def addresses(router):
    return {router_id(router), incoming(router),
            *(towards(child) for child in PARENTS if PARENTS[child] == router)}


def router_at(address):
    if address == "0.0.0.0":
        return "nobody"
    return next(name for name in PARENTS if address in addresses(name))


def session_attribute(name):
    """RFC 3209 section 4.7.1"""
    return rsvp.obj(207, 7, bytes([7, 7, 0, len(name)]) + name +
                    bytes(-len(name) % 4))


@functools.cache
def _path_objects(hops, router, learned, refuses):
    below = hops[hops.index(router) + 1:]
    objects = rsvp.tspec(RATE) + rsvp.obj(19, 1, b"\0\0\x08\0")
    if not learned:
        return objects
    if not below:
        return objects + evidence.build("terminates")
    return objects + signalling.explicit_route(*map(incoming, below)) + \
        evidence.build(*["originates"] * (router == "head"),
                       sent_from=towards(below[0]),
                       next_hop=incoming(below[0]),
                       more=evidence.error(router_id(router)) * refuses)


@functools.cache
def _resv_objects(hops, router, learned):
    below = map(incoming, hops[hops.index(router) + 1:])
    return rsvp.style("se") + rsvp.flowspec(RATE) + \
        signalling.record_route(*below) * learned


class Lsp:
    """A fault is a router: one that refuses the reservation, has none for no
    known reason, or is the first that the Path does not reach. Unless learned,
    routers give no evidence and no routes."""

    def __init__(self, number, tail=None, name=None, lsp_id=1, learned=True,
                 refused=None, unreserved=None, lost=None):
        self.number, self.learned = number, learned
        self.tail = tail or TAILS[number % len(TAILS)]
        self.name = f"to-{self.tail}-{number}".encode() if name is None \
            else name
        self.refused, self.lost = refused, lost
        self.unreserved = refused or unreserved
        self.hops = route(self.tail)
        tunnel, ext_id = number % 50000, number // 50000
        self.session = rsvp.te_session(router_id(self.tail), tunnel,
                                       inet.unpack(struct.pack("!I", ext_id)))
        self.sender = rsvp.te_sender(router_id("head"), lsp_id)
        self.words = (f"session {router_id(self.tail)} tunnel-id {tunnel} "
                      f"ext-id 0.0.0.{ext_id} sender {router_id('head')} "
                      f"lsp-id {lsp_id}")

    def label(self, router):
        return 1000 * NUMBERS[router] + self.number % 1000

    def state(self, router):
        """A State, or None if the router has no path."""
        if router not in self.hops or self.lost in route(router):
            return None
        rest = self.hops[self.hops.index(router) + 1:]
        objects = _path_objects(self.hops, router, self.learned,
                                router == self.refused)
        reserved = None
        if rest and not self.lost and self.unreserved not in (router, *rest):
            reserved = _resv_objects(self.hops, router, self.learned) + \
                rsvp.filter_of(self.sender) + \
                signalling.label(self.label(router))
        if self.name:
            objects += session_attribute(self.name)
        return State(PARENTS[router], rest[0] if rest else None, objects,
                     reserved)

    def commands(self, router):
        """For rsvpctl -b"""
        state = self.state(router)
        if not state:
            return ""
        text = f"path replace {self.words}{_object_words(state.objects)}"
        if state.above:
            text += f" phop {towards(router)} iif {state.above}"
        if state.reserved:
            text += f"\nresv replace {self.words} oif {state.below}" + \
                _object_words(state.reserved)
        return text + "\n"


def _object_words(objects):
    words, at = "", 0
    while at < len(objects):
        end = at + (objects[at] << 8 | objects[at + 1])
        words += " object " + objects[at:end].hex()
        at = end
    return words


def with_three_faults(count, learned=True):
    """The LSPs, and how many must have each cause once "fork" is silent"""
    refusal = "refused" if learned else "no-reservation"
    lsps = [Lsp(n, learned=learned,
                refused="gate" if n % 20 == 2 else None,
                lost="east" if n % 40 == 3 and learned else None,
                unreserved="east" if n % 40 == 3 and not learned else None)
            for n in range(count)]
    return lsps, {("silent-hop", "fork"): count // 2,
                  (refusal, "gate"): count // 20,
                  ("no-path" if learned else "no-reservation", "east"):
                  count // 40}


class Sweep:
    """The output of "rsvptrace --all -j", which must be consistent."""

    def __init__(self, output):
        *self.traces, last = map(json.loads, output.splitlines())
        self.summary = last["summary"]
        self.listed = [(item["kind"], item["address"], item["count"])
                       for item in self.summary["causes"]]
        counted = collections.Counter(
            trace["cause"] and (trace["cause"]["kind"],
                                trace["cause"]["address"])
            for trace in self.traces)
        assert self.summary["traced"] == len(self.traces), self.summary
        assert self.summary["healthy"] == counted.pop(None, 0), self.summary
        assert sorted(self.listed) == sorted(
            (*cause, count) for cause, count in counted.items()), self.summary

    def causes(self):
        return by_router(self.listed)


def by_router(causes):
    """{(kind, router): count}; no router may be listed twice for one kind."""
    named = {(kind, router_at(address)): int(count)
             for kind, address, count in causes}
    assert len(named) == len(causes), causes
    return named


class Network:
    """Real routers. Each device has the name of the router at its far end."""

    def __init__(self):
        self.routers = {name: Netns(name) for name in PARENTS}
        self.head = self.routers["head"]
        for name, ns in self.routers.items():
            ns.forward()
            ns.sysctl("ipv6/conf/default/disable_ipv6", 1)
            ns.queue(f"address add {router_id(name)}/32 dev lo")
        for name, ns in self.routers.items():
            for child in PARENTS:
                if PARENTS[child] == name:
                    self._join(name, child)
            ns.ip(*self._routes(name))
        self.modules = {name: Module(ns) for name, ns in self.routers.items()}
        self.reset()

    def _join(self, parent, child):
        near, far = self.routers[parent], self.routers[child]
        veth(near, child, far, parent)
        near.queue(f"address add {towards(child)}/24 dev {child}",
                   f"neighbour add {incoming(child)} lladdr {mac(2)} "
                   f"dev {child}")
        far.queue(f"address add {incoming(child)}/24 dev {parent}",
                  f"neighbour add {towards(child)} lladdr {mac(1)} "
                  f"dev {parent}",
                  f"route add default via {towards(child)}")

    def _routes(self, name):
        for other in PARENTS:
            if name in route(other)[:-1]:
                child = route(other)[len(route(name))]
                yield f"route add {router_id(other)} via {incoming(child)}"
                if other != child:
                    yield (f"route add {address(4, NUMBERS[other], 0)}/24 "
                           f"via {incoming(child)}")

    def reset(self, **limits):
        """Every responder is on, with these limits or none."""
        for module in self.modules.values():
            module.configure(**dict(enable=1, rate=0, burst=0, total_rate=0) |
                             limits)

    def load(self, lsps):
        """In place of all that the routers hold"""
        for name, ns in self.routers.items():
            self.modules[name].call("path_flush")
            if commands := "".join(lsp.commands(name) for lsp in lsps):
                ns.run("rsvpctl -b -", input=commands, timeout=None)

    def counted(self, counter):
        return sum(module.counters().get(counter, 0)
                   for module in self.modules.values())
