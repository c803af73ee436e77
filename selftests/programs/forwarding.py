#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""What a trace says of forwarding, against what becomes of real packets.

    head --- first --- second --- tail                       see lib.mpls
"""
import contextlib
import os
import signal
import socket
import struct
import sys
import time

sys.path[0] = os.path.dirname(sys.path[0])
from lib import inet, lsp, mpls, rsvp
from lib.daemon import Daemon, events
from lib.decode import pick
from lib.ktap import (case, check, contains, defer, equal, fixture, main, note,
                      wait_for)
from lib.lsp import FIRST, HEAD, SECOND, TAIL
from lib.mpls import IMPLICIT_NULL, lower, upper, via
from lib.netns import mac
from lib.trace import column

# From rsvpdiag_evidence(3)
STATES = ("unchecked", "agrees", "no-route", "other-label", "other-next-hop",
          "dead-next-hop", "input-off")
TLV_FLAGS, TLV_FORWARDING, RETURNS_PROBES = 1, 6, 0x200000
# A difference is reported once it has lasted for a second.
GRACE = 1.1
SELF_PING_PORT = 8503
# More than the daemon's socket has room for
FLOOD = int(os.environ.get("RSVP_LABELS", 4000))


@fixture
def network():
    """The tail has nothing in its table to prove it by, so it is told."""
    n = mpls.Network()
    check(n.daemons[TAIL].reload(mpls.learn(TAIL, "labels = kernel")))
    n.routers[FIRST].ip("link add idle type dummy")
    return n


def set_up(name, **options):
    made = network().set_up(name, refresh=300, **options)
    defer(made.tear)
    for router in FIRST, SECOND, TAIL:
        wait_for_state(made, router, "agrees")
    return made


def tlv(made, router, wanted):
    data = next((item[8:] for item in
                 rsvp.split(made.entry(router).get("objects", b""))
                 if item[2:4] == b"\xfd\1"), b"")
    while data:
        kind, length = struct.unpack_from("!HH", data)
        if kind == wanted:
            return data[4:length]
        data = data[length:]
    return bytes(4)


def state(made, router):
    return STATES[tlv(made, router, TLV_FORWARDING)[0]]


def wait_for_state(made, router, wanted):
    wait_for(lambda: state(made, router) == wanted, f"{wanted} at {router}")


@contextlib.contextmanager
def setting(router, name, value):
    ns = network().routers[router]
    with ns, open(f"/proc/sys/net/{name}") as file:
        before = file.read()
    ns.sysctl(name, value)
    try:
        yield
    finally:
        ns.sysctl(name, before)


def is_healthy(made):
    check(made.ping(), "the ping was lost")
    result = made.trace(status=0)
    equal(result["cause"], None)
    return column(result, "forwarding")


def is_lost_at(made, router, wanted):
    """Return what the command in the finding prints there."""
    began = time.monotonic()
    check(not made.ping(), "the ping came back")
    wait_for_state(made, router, wanted)
    note(f"{wanted} showed after {time.monotonic() - began:.1f} s")
    result = made.trace()
    equal(pick(result["cause"], "kind", "hop"),
          ("not-forwarding", TAIL - router + 1))
    equal(column(result, "forwarding")[TAIL - router], wanted)
    command, = (finding.get("command") for finding in result["findings"]
                if finding["kind"] == "not-forwarding")
    return command and made.network.routers[router].run(command).stdout


@case((4, 3), (4, 0), (6, 2), (6, None))
def healthy(family, last_label):
    made = set_up(f"healthy-{family}-{last_label}", family=family,
                  last_label=last_label)
    equal(is_healthy(made), ["agrees"] * 3 + ["unchecked"])


# The router, its state, the family, and its route after the incoming label
WRONG_ROUTES = {
    "none": (FIRST, "no-route", 4, None),
    "label": (FIRST, "other-label", 6, f"as 999 {via(lower(SECOND, 6))}"),
    "pops": (FIRST, "other-label", 4, via(lower(SECOND))),
    "neighbour": (FIRST, "other-next-hop", 4, "as {} via inet 198.18.1.9"),
    "no_neighbour": (FIRST, "other-next-hop", 4, "as {} dev up"),
    "back": (FIRST, "other-next-hop", 6, "as {} " + via(upper(HEAD, 6))),
    "dead": (FIRST, "dead-next-hop", 4, "as {} dev idle"),
    "none_at_tail": (TAIL, "no-route", 4, None),
}


@case(*WRONG_ROUTES)
def wrong_route(name):
    router, wanted, family, route = WRONG_ROUTES[name]
    made = set_up(name, family=family, last_label=None)
    label = made.labels[router]
    network().labels(router, f"route del {label}" if not route else
                     f"route replace {label} " +
                     route.format(made.labels[SECOND]))
    shown = is_lost_at(made, router, wanted)
    equal([line.split()[0] for line in shown.splitlines()],
          [str(label)] * bool(route), shown)
    network().labels(router, f"route replace {made.route(router)}")
    wait_for_state(made, router, "agrees")
    check(made.ping(), "the ping was lost")


@case
def input_off():
    """A tail that gave an implicit null gets plain IP, and needs no input."""
    made = set_up("input")
    with setting(TAIL, "mpls/conf/down/input", 0):
        with setting(SECOND, "mpls/conf/down/input", 0):
            contains(is_lost_at(made, SECOND, "input-off"), "input off")
        wait_for_state(made, SECOND, "agrees")
        equal(is_healthy(made)[0], "agrees")


@case
def no_table_for_explicit_null():
    made = set_up("tableless", last_label=0)
    with setting(TAIL, "mpls/platform_labels", 0):
        is_lost_at(made, TAIL, "no-route")
    wait_for_state(made, TAIL, "agrees")
    check(made.ping(), "the ping was lost")


@case
def right_in_other_words():
    made = set_up("synonyms")
    n, label, wanted = network(), made.labels[FIRST], made.labels[SECOND]
    for next_hop in ("via inet6 fe80::ff:fe00:2 dev up",
                     f"via inet {mpls.router_id(SECOND)} dev up",
                     f"via link {mac(2)} dev up",
                     f"{via(lower(SECOND))} nexthop as 999 dev idle"):
        n.labels(FIRST, f"route del {label}")
        wait_for_state(made, FIRST, "unchecked")
        n.labels(FIRST, f"route add {label} " +
                 "nexthop " * ("nexthop" in next_hop) +
                 f"as {wanted} {next_hop}")
        wait_for_state(made, FIRST, "agrees")
        check(made.ping(), f"the ping was lost {next_hop}")

    # The kernel does not announce that the wrong next hop has come to life.
    n.routers[FIRST].ip("link set idle up")
    defer(n.routers[FIRST].ip, "link set idle down")
    wait_for_state(made, FIRST, "other-label")


@case
def small_mtu():
    made = set_up("narrow")
    ns = network().routers[FIRST]
    before = tlv(made, FIRST, TLV_FORWARDING)
    ns.ip("link set dev up mtu 1400")
    defer(ns.ip, "link set dev up mtu 1500")
    wait_for(lambda: tlv(made, FIRST, TLV_FORWARDING) != before, "the MTU")
    check(made.ping(1368) and not made.ping(1369), "1,396 octets just fit")
    contains(made.trace("", status=0), "MTU of 1400")


@case
def history_across_a_restart():
    """No refresh comes after the first restart, yet the deletion shows."""
    made = set_up("story")
    n, label = network(), made.labels[FIRST]
    n.daemons[FIRST].finish()
    restart(FIRST, 1)
    wait_for_state(made, FIRST, "unchecked")
    time.sleep(GRACE)
    n.labels(FIRST, f"route del {label}")
    wait_for_state(made, FIRST, "no-route")
    made.signal()
    contains(made.trace("--check", status=2), "not-forwarding")
    line, = events(n.daemons[FIRST].finish(), "not-forwarding")
    equal((line["level"], line["name"], line["detail"]["label"]),
          ("warning", "story", label))

    restart(FIRST, 2)
    made.signal()
    is_lost_at(made, FIRST, "no-route")
    made.program()
    wait_for(lambda: events(n.daemons[FIRST].stderr, "forwarding"), "the end")
    equal(events(n.daemons[FIRST].stderr, "not-forwarding"), [])
    outage, = made.trace("-j --history")["outages"]
    equal(outage["start"], line["time"])
    equal(pick(outage["cause"], "kind", "router"),
          ("not-forwarding", lsp.router_id(FIRST)))
    check(outage["end"], "the outage has not ended")
    made.trace("--check", status=0)


@fixture
def restart(router, _serial):
    """As a fixture, it outlasts the case."""
    n = network()
    n.daemons[router] = Daemon(n.routers[router], mpls.learn(router) +
                               "\nuser = nobody\nlog { level = debug }")


@case
def overrun():
    """Only lost changes make the daemon read the whole table again."""
    n = network()
    n.daemons[SECOND].finish()
    restart(SECOND, 1)
    made, daemon = set_up("flood"), n.daemons[SECOND]
    equal(daemon.stderr.count("read the whole label table"), 1)
    before = daemon.peak_kib()
    n.routers[SECOND].sysctl("mpls/platform_labels", 10000 + FLOOD)
    daemon.process.send_signal(signal.SIGSTOP)
    defer(daemon.process.send_signal, signal.SIGCONT)
    n.labels(SECOND, *(f"route add {label} dev lo"
                       for label in range(10000, 10000 + FLOOD)),
             f"route del {made.labels[SECOND]}")
    daemon.process.send_signal(signal.SIGCONT)
    wait_for(lambda: state(made, SECOND) != "agrees", "the deletion")
    made.signal()
    is_lost_at(made, SECOND, "no-route")
    equal(daemon.stderr.count("read the whole label table"), 2)
    note(f"{FLOOD} labels took {daemon.peak_kib() - before} KiB")


@case
def forwarding_elsewhere():
    """The kernel has only LDP's route, which happens to look like RSVP's."""
    n = mpls.Network(silent=(SECOND,))
    twin, other = (mpls.Lsp(n, name, last_label=None) for name in "ab")
    n.labels(FIRST, f"route add {twin.route(FIRST)} proto 193")
    twin.signal()
    other.signal()
    time.sleep(GRACE)
    for made in twin, other:
        check(made.entry(FIRST) and made.entry(TAIL), "it was not learned")
        equal({state(made, FIRST), state(made, TAIL)}, {"unchecked"})
    check(n.daemons[FIRST].reload(mpls.learn(FIRST, "labels = kernel")))
    wait_for_state(other, FIRST, "no-route")
    for labels in "auto", "off":
        check(n.daemons[FIRST].reload(mpls.learn(FIRST, f"labels = {labels}")))
        wait_for_state(other, FIRST, "unchecked")
    check(n.daemons[FIRST].reload(mpls.learn(FIRST, "labels = kernel")))
    wait_for_state(other, FIRST, "no-route")


def probe_returns(made):
    """RFC 7746 section 3"""
    head = made.network.routers[HEAD]
    entry = struct.pack("!I", made.labels[FIRST] << 12 | 0x1ff)
    probe = inet.ip(made.tail, made.head, inet.udp(
        made.tail, made.head, 49152, SELF_PING_PORT, b"self-png"), inet.UDP)
    with head.socket(inet.AF[made.family], socket.SOCK_DGRAM) as listener, \
            head.socket(socket.AF_PACKET, socket.SOCK_DGRAM, 0) as link, \
            contextlib.suppress(TimeoutError):
        listener.bind((made.head, SELF_PING_PORT))
        listener.settimeout(0.2)
        link.sendto(entry + probe, ("up", 0x8847, 0, 0,
                                    bytes.fromhex(mac(2).replace(":", ""))))
        return listener.recv(64) == b"self-png"
    return False


def promise_holds(made, returns):
    wait_for(lambda: returns == bool(RETURNS_PROBES & int.from_bytes(
        tlv(made, TAIL, TLV_FLAGS), "big")), f"the flag to be {returns}")
    equal(probe_returns(made), returns, "whether a probe returns")


@case
def probes_in_ipv4():
    """A packet whose label the tail pops comes in again by lo."""
    bare = set_up("bare", last_label=IMPLICIT_NULL)
    popped = set_up("popped", last_label=0)
    promise_holds(bare, False)
    with setting(TAIL, "ipv4/conf/down/accept_local", 1):
        promise_holds(bare, True)
        promise_holds(popped, False)
    with setting(TAIL, "ipv4/conf/all/accept_local", 1):
        with setting(TAIL, "ipv4/conf/all/rp_filter", 1):
            promise_holds(popped, True)
            promise_holds(bare, False)
        with setting(TAIL, "ipv4/conf/all/rp_filter", 2), \
                setting(TAIL, "ipv4/conf/lo/forwarding", 0):
            promise_holds(bare, True)
            promise_holds(popped, False)
    promise_holds(bare, False)


@case
def probes_in_ipv6():
    made = set_up("six", family=6)
    tail = network().routers[TAIL]
    promise_holds(made, True)
    with setting(TAIL, "ipv6/conf/all/forwarding", 0):
        promise_holds(made, False)
    tail.nft("add table inet t; add chain inet t in "
             "{ type filter hook input priority 0; }")
    promise_holds(made, True)
    tail.nft("add chain inet t through "
             "{ type filter hook forward priority 0; policy drop; }")
    promise_holds(made, False)
    tail.nft("flush ruleset")
    promise_holds(made, True)
    tail.ip(f"route add unreachable {made.head} metric 1")
    defer(tail.ip, f"route del unreachable {made.head} metric 1")
    promise_holds(made, False)


main()
