#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""rsvptrace --probe over real label routes, checked against pings.

    head up --- down first up --- down second up --- down tail

A black hole is a filter at the second router's door, which no table shows.
"""
import json
import os
import socket
import struct
import sys

sys.path[0] = os.path.dirname(sys.path[0])
from lib import decode, evidence, inet, mpls, rsvp, signalling, wire
from lib.chain import address
from lib.ktap import (between, case, check, contains, defer, equal, fixture,
                      main, wait_for)
from lib.lsp import FIRST, HEAD, ROUTERS, SECOND, TAIL
from lib.module import Module
from lib.netns import Netns, veth

PORT = 8503
MPLS = 0x8847
SO_TIMESTAMPNS = 35
# Nobody has it, and it passes a strict rp_filter at every router.
SPARE = address(4, SECOND, 9)
QUICK = "-t 0.5"

network = fixture(lambda: mpls.Network(settings="labels = kernel"))


def head():
    return network().routers[HEAD]


def forget_all():
    module = network().modules[HEAD]
    for record in module.dump("record_get"):
        module.call("record_del", session=record["session"])


def set_up(name, **options):
    """An LSP that works. It goes with the case, and so does all history."""
    lsp = network().set_up(name, **options)
    defer(forget_all)
    defer(wait_for, lambda: not lsp.entry(HEAD))
    defer(lsp.tear)
    wait_for(lsp.ping, "a ping")
    return lsp


def sysctl(router, name, value):
    network().routers[router].sysctl(name, value)
    defer(network().routers[router].sysctl, name, 0)


def add_filter(router, hook, rule):
    """Returns a function that takes it away."""
    ns = network().routers[router]
    table = f"{'netdev' if 'device' in hook else 'inet'} test"

    def remove():
        ns.nft(f"add table {table}; delete table {table}")

    ns.nft(f"table {table} {{ chain c {{ type filter hook {hook} priority 0; "
           f"{rule}; }}; }}")
    defer(remove)
    return remove


def drop_labelled(condition=""):
    return add_filter(SECOND, "ingress device down",
                      f"ether type {MPLS} {condition} drop")


def tunnel_of(lsp):
    return lsp.labels[FIRST] % 1000


def counts(result):
    return result["probe"]["sent"], result["probe"]["received"]


def kinds(result):
    return [item["kind"] for item in result["findings"]
            if item["kind"] in ("black-hole", "probe-lost", "not-forwarding")]


def probe(lsp, options=""):
    return lsp.trace(f"-j --probe {QUICK} {options}")


def events(name):
    output = head().run(f"rsvpctl -j history name {name}").stdout
    return [item["event"] for item in json.loads(output)]


def vouched_for(name):
    """An LSP whose tail says that it returns probes, as IPv6 does"""
    lsp = set_up(name, family=6)
    wait_for(lambda: "returns_probes" in
             evidence.Evidence(lsp.entry(TAIL)["objects"]).caveats,
             "the tail's evidence")
    return lsp


def watch_link():
    """A socket for the labelled frames that the head end sends"""
    sock = network().routers[FIRST].socket(socket.AF_PACKET, socket.SOCK_RAW)
    sock.setsockopt(socket.SOL_SOCKET, wire.SO_RCVBUFFORCE, 1 << 22)
    sock.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMPNS, 1)
    sock.bind(("down", MPLS))
    return sock


def unclaimed(ns):
    """How many UDP datagrams have met a closed port there"""
    names, values = (line.split() for line in ns.proc("snmp").splitlines()
                     if line.startswith("Udp:"))
    six = dict(line.split() for line in ns.proc("snmp6").splitlines())
    return int(values[names.index("NoPorts")]) + int(six["Udp6NoPorts"])


@case
def returns_under_each_label():
    """The expected fields are those of RFC 7746 section 3."""
    sysctl(TAIL, "ipv4/conf/all/accept_local", 1)
    lsps = [set_up(f"each-{family}-{label}", family=family, last_label=label)
            for family, label in ((4, 3), (4, 0), (4, None), (6, 3), (6, 2))]
    link, closed = watch_link(), unclaimed(head())
    head().ip("neighbour flush dev up")
    *results, last = map(json.loads, head().run(
        "rsvptrace -j --probe --all").stdout.splitlines())
    equal([(counts(result), kinds(result)) for result in results],
          [((3, 3), [])] * 5)
    for result in results:
        between(result["probe"]["rtt_ms"], result["probe"]["rtt_min_ms"],
                result["probe"]["rtt_max_ms"])
        check(result["probe"]["rtt_min_ms"] > 0)
    equal(last["summary"]["probe"], {"returned": 5, "lost": 0, "unprobed": 0,
                                     "sent": 15, "received": 15})
    equal(unclaimed(head()), closed, "datagrams that drew an ICMP error")

    fields = """mpls.label mpls.exp mpls.bottom mpls.ttl ip.src ipv6.src ip.dst
        ipv6.dst ip.ttl ipv6.hlim ip.dsfield.dscp ipv6.tclass.dscp udp.dstport
        udp.length udp.checksum.status _ws.expert udp.srcport udp.payload"""
    rows = [line.split() for line in decode.tshark(
        decode.saved(inet.pcap([frame for frame, _ in wire.drain(link)])),
        "-o", "ip.check_checksum:TRUE", "-o", "udp.check_checksum:TRUE",
        "-T", "fields", *(f"-e{name}" for name in fields.split())
    ).splitlines()]
    equal(sorted(row[:-2] for row in rows), sorted(3 * [
        f"{lsp.labels[FIRST]} 6 1 255 {lsp.tail} {lsp.head} 255 48 {PORT} 16 1"
        .split() for lsp in lsps]))
    check(all(int(row[-2]) >= 49152 for row in rows), "a dynamic port")
    equal(len({row[-1] for row in rows}), 15, "Session-IDs")


@case
def default_tail_drops_its_own_address():
    lsp = set_up("default")
    result = probe(lsp, f"--probe-source {SPARE}")
    equal((counts(result), kinds(result)), ((3, 3), []))
    result = probe(lsp)
    equal((counts(result), kinds(result), result["cause"]),
          ((3, 0), ["probe-lost"], None))
    line = lsp.trace(f"--check --probe {QUICK}", status=0)
    contains(line, "RSVP OK - ")
    contains(line, " probe_returned=0;;;0 probe_lost=1;;;0 ")
    equal(events("default"), ["up", "probe-returned"])


@case
def strict_rp_filter():
    lsp = set_up("strict")
    for router in ROUTERS:
        sysctl(router, "ipv4/conf/all/rp_filter", 1)
    sysctl(TAIL, "ipv4/conf/all/accept_local", 1)
    equal(kinds(probe(lsp)), ["probe-lost"])
    equal(counts(probe(lsp, f"--probe-source {SPARE}")), (3, 3))


@case
def own_filters_fake_no_loss():
    lsp = set_up("filtered")
    sysctl(HEAD, "ipv4/conf/all/rp_filter", 1)
    add_filter(HEAD, "prerouting", f"udp dport {PORT} drop")
    equal(counts(probe(lsp, f"--probe-source {mpls.upper(HEAD)}")), (3, 3))


@case
def black_hole_is_remembered():
    lsp = set_up("hole")
    source = f"--probe-source {SPARE}"
    equal(lsp.trace(f"{source} -c 2 -i 0.01").count("3 of 3 returned"), 2)
    repair = drop_labelled()
    check(not lsp.ping())
    contains(lsp.trace(f"--check {source} {QUICK}", status=2),
             "CRITICAL - 1 LSP: black-hole")
    metrics = lsp.trace(f"--all --prometheus {source} {QUICK}", status=1)
    contains(metrics, "\nrsvp_diag_sweep_probe_lost 1\n")
    contains(metrics, 'rsvp_diag_sweep_faults{kind="black-hole"')
    repair()
    check(lsp.ping())
    equal(counts(probe(lsp, source)), (3, 3))
    equal(events("hole"),
          ["up", "probe-returned", "black-hole", "probe-returned"])
    outage, = lsp.trace("-j --history")["outages"]
    equal(outage["cause"]["kind"], "black-hole")
    lsp.tear()
    wait_for(lambda: events("hole")[4:] == ["torn-down", "closed"])
    contains(head().run("rsvptrace --all").stdout, "Traced 0 paths")


@case
def tail_vouches_for_a_first_probe():
    lsp = vouched_for("vouched")
    repair = drop_labelled()
    check(not lsp.ping())
    result = probe(lsp)
    equal((counts(result), result["cause"]["kind"]), ((20, 0), "black-hole"))
    repair()
    network().labels(SECOND, f"route del {lsp.labels[SECOND]}")
    wait_for(lambda: kinds(lsp.trace()), "the missing route")
    equal(sorted(kinds(probe(lsp))), ["not-forwarding", "probe-lost"])


@case
def burst_of_loss_is_no_black_hole():
    lsp = vouched_for("burst")
    drop_labelled("numgen inc mod 1000 < 6")
    result = probe(lsp)
    equal(kinds(result), [])
    between(result["probe"]["sent"], 7, 19)


@case("relabelled", "torn")
def change_is_no_black_hole(how):
    lsp = vouched_for(how)
    drop_labelled()
    lsp.labels[FIRST] += 500
    network().labels(FIRST, f"route add {lsp.route(FIRST)}")
    link = watch_link()
    run = head().start(f"rsvptrace -j --probe {QUICK} name {how}")
    for _ in range(4):
        link.recv(200)
    if how == "torn":
        lsp.tear()
    else:
        lsp.send_resv(FIRST)
    run.process.wait()
    result = json.loads(run.stdout)
    equal((kinds(result), result["probe"]["obstacle"]),
          ([], "the LSP changed while it was probed"))


@case
def only_its_own_count_once():
    """The tail doubles every datagram, and two runs overlap."""
    good, bad = set_up("good", family=6), set_up("bad")
    add_filter(TAIL, "egress device down",
               f"udp dport {PORT} meta mark 0 meta mark set 1 dup to down")
    returns = head().socket(socket.AF_PACKET, socket.SOCK_DGRAM,
                            socket.htons(inet.ETHERTYPE[6]))
    link = watch_link()
    runs = [head().start(f"rsvptrace -j --probe -t 1 name {lsp.name}")
            for lsp in (bad, good, good)]
    wait_for(lambda: inet.Packet(link.recv(200)[18:]).dst == bad.head)
    stray = inet.udp(bad.tail, bad.head, 50000, PORT, bytes(8))
    network().send(FIRST, "down",
                   inet.ip(bad.tail, bad.head, stray, socket.IPPROTO_UDP))
    for run in runs:
        run.process.wait()
    equal([counts(json.loads(run.stdout)) for run in runs],
          [(3, 0), (3, 3), (3, 3)])
    equal(sum(data[42:44] == struct.pack("!H", PORT)
              for data, _ in wire.drain(returns)), 12, "datagrams that came")


@case
def sweep_is_paced_and_shares_what_returns():
    """The one LSP that returns probes is the slowest to be traced."""
    lsps = [set_up(f"swept-{number}") for number in range(3)]
    good = lsps.pop(1)
    drop_labelled(f"@nh,0,20 != {good.labels[SECOND]}")
    equal([lsp.ping() for lsp in (good, *lsps)], [True, False, False])
    add_filter(FIRST, "forward", f"ip protocol {inet.RSVP} @th,128,32 "
               f"{tunnel_of(good)} numgen inc mod 1000 < 3 drop")
    link = watch_link()
    text = head().run(f"rsvptrace --all --rate 20 --probe-source {SPARE} "
                      f"{QUICK}", status=1).stdout
    contains(text, "2 LSPs: black-hole at an unknown router\n"
             "    swept-0, swept-2\n")
    contains(text, "Probes returned over 1 of 3 LSPs.\n")
    times = [struct.unpack("ll", link.recvmsg(200, 64)[1][0][2])
             for _ in range(3 + 2 * 20)]
    times = [seconds + nanoseconds / 1e9 for seconds, nanoseconds in times]
    check(all(b - a > 0.3 for a, b in zip(times, times[8:])),
          f"more than 20 a second: {times}")


@case
def head_end_alone():
    lsp = set_up("alone", family=6)
    for router in ROUTERS[1:]:
        network().modules[router].configure(enable=0)
        defer(network().modules[router].configure, enable=1)
    line = lsp.trace("--check --probe --skip ::/0", status=0)
    contains(line, "1 healthy, 0 with a fault. Probes returned over 1 of 1")


@case
def needs_only_cap_net_raw():
    lsp = set_up("raw", family=6)
    command = (f"setpriv --bounding-set=-all,+net_raw rsvptrace -j --probe "
               f"session {lsp.tail} tunnel-id {tunnel_of(lsp)} "
               f"ext-id {lsp.head} sender {lsp.head} lsp-id 1")
    equal(counts(json.loads(head().run(command).stdout)), (3, 3))
    equal(network().modules[HEAD].dump("record_get"), [])
    elsewhere = json.loads(network().routers[FIRST].run(command).stdout)
    equal(elsewhere["probe"]["obstacle"], "this host is not the head end")


@case
def own_link_down():
    """The routes go with the link, so this is the network's last case."""
    lsp = network().set_up("cut")
    head().ip("link set dev up down")
    wait_for(lambda: "link_down" in evidence.Evidence(
        lsp.entry(HEAD)["objects"]).caveats, "the head end's evidence")
    text = head().run(f"rsvptrace --all --probe {QUICK}", status=1).stdout
    contains(text, f"1 LSP: link-down at {mpls.upper(HEAD)}, on its link to "
             f"{mpls.lower(FIRST)}\n")
    contains(text, "1 could not be probed: the link to the next hop is down.")


@case
def pushed_state_in_a_vrf():
    """Two routers, joined by Ethernet, and by GRE over that"""
    near, far = Netns("near"), Netns("far")
    veth(near, "eth", far, "eth")
    near.queue("link add red up type vrf table 7", "link set eth master red")
    for ns, own, other, vrf in (near, 1, 2, "master red"), (far, 2, 1, ""):
        ns.ip(f"address add 192.0.2.{own}/24 dev eth",
              f"link add gre up {vrf} type gre local 192.0.2.{own} "
              f"remote 192.0.2.{other} dev eth",
              f"address add 198.51.100.{own}/24 dev gre")
    far.forward()
    far.sysctl("mpls/platform_labels", 100)
    far.sysctl("ipv4/conf/all/accept_local", 1)
    for device in "eth", "gre":
        far.sysctl(f"mpls/conf/{device}/input", 1)
    module = Module(near)
    module.configure(enable=1, rate=0)
    hops = {"eth": "192.0.2.2", "gre": "198.51.100.2", "nobody": "192.0.2.3"}
    table = [("eth", 3, (), None), ("eth", 0, (), None),
             ("gre", 3, (), None), ("gre", 0, (), None),
             ("eth", None, (), "the head end has no label"),
             ("eth", 1, (), "the head end's label is a reserved one"),
             ("eth", 1 << 20, (), "the head end's label is not one of MPLS"),
             ("nobody", 3, (), "the next hop does not answer on its link"),
             ("eth", 3, ("bypass_out",),
              "the LSP leaves over a backup, whose labels are not known")]
    for tunnel, (way, label, flags, _) in enumerate(table):
        key = dict(session=rsvp.te_session("192.0.2.2", tunnel, "192.0.2.1"),
                   sender=rsvp.te_sender("192.0.2.1", 1),
                   vrf=near.ifindex("red"))
        module.call("path_add", **key, objects=rsvp.tspec() + evidence.build(
            "originates", *flags, next_hop=hops[way]))
        if label is not None:
            module.call("resv_add", **key, resv=[{
                "oif": near.ifindex(way.replace("nobody", "eth")),
                "objects": rsvp.style("ff") + signalling.label(label)}])
    module.call("path_add", session=rsvp.session("192.0.2.2"),
                sender=rsvp.sender("192.0.2.1"), vrf=key["vrf"])
    lines = near.run("rsvptrace -j --probe --all --skip 0.0.0.0/0",
                     status=None).stdout.splitlines()
    equal(sorted((result["probe"].get("obstacle") or "", counts(result))
                 for result in map(json.loads, lines[:-1])),
          sorted([("it is not a point-to-point LSP", (0, 0))] +
                 [(why or "", (0, 0) if why else (3, 3))
                  for *_, why in table]))
    equal(unclaimed(near), 0, "datagrams that drew an ICMP error")


main(network)
