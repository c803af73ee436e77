#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""rsvpdiagd with the module: the responder's policy, and live learning.

    receiver up ------ down [router] up ------ down sender
             0.1       0.2           1.1       1.2

The daemon runs on the router. The test plays the RSVP daemons of all three.
"""
import json
import os
import signal
import socket
import sys

sys.path[0] = os.path.dirname(sys.path[0])
from lib import host, inet, rsvp, signalling as sig
from lib.chain import Chain, address
from lib.daemon import Daemon, Injector, counted, packet_sockets, write_file
from lib.decode import capture_file, pick
from lib.evidence import Evidence
from lib.ktap import (PATIENCE, between, case, check, contains, defer, equal,
                      fixture, main, note, skip, wait_for)
from lib.module import ALLOW, DENY, DEVICE_LISTS, Module
from lib.netns import Netns, mac, veth
from lib.trace import column, flow as flow_words

LEARNED = 1
LEARN = "learn { interfaces = {down, up} }"
POLICY = """responder {
    enable = on  rate = 50  total-rate = off  max-paths = 1000  default = deny
    rule { action = deny  from = 198.18.0.66 }
    rule { action = allow  from = 2001:db8::/32  iif = down }
}
"""
NFLOG = """table inet learn {
    chain in { type filter hook prerouting priority 0;
        meta l4proto 46 log group 5 queue-threshold 1; }
    chain out { type filter hook output priority 0;
        meta l4proto 46 log group 5 queue-threshold 1; }
}"""


@fixture
def network():
    chain = Chain(2, state=False)
    return (chain, Injector(chain.requester, "up", mac(2)),
            Injector(chain.nodes[1], "down", mac(1)))


class Scene:
    """The network with an empty table, and the messages of one family"""

    def __init__(self, family=4):
        self.family = family
        self.chain, self.downstream, self.upstream = network()
        self.ns = self.chain.nodes[0]
        self.module = Module(self.ns)
        self.module.call("path_flush")
        self.module.configure(enable=1, rate=0, default_action=ALLOW)
        self.nhop, self.down, self.up, self.phop = (
            address(family, *end) for end in ((0, 1), (0, 2), (1, 1), (1, 2)))

    def flow(self, port=5004):
        return sig.Flow(rsvp.session(self.nhop, port), rsvp.sender(self.phop))

    def reserve(self, flow, refresh=30, first=b""):
        self.upstream.send(flow.path(self.phop, lih=7, refresh=refresh,
                                     first=first))
        self.downstream.send(flow.resv(self.nhop, self.down, lih=9,
                                       refresh=refresh, first=first))

    def send_from_router(self, packet):
        self.ns.socket(inet.AF[self.family], socket.SOCK_RAW,
                       socket.IPPROTO_RAW).sendto(
                           packet, (inet.Packet(packet).dst, 0))

    def entry(self, flow):
        return next(iter(self.module.dump(**flow.key)), {})

    def wait_reserved(self, flow):
        wait_for(lambda: "resv" in self.entry(flow), "the reservation")
        return self.entry(flow)

    def wait_gone(self, flow):
        wait_for(lambda: not self.entry(flow), "the path to go")

    def settle(self):
        """Return once the daemon has dealt with all that was sent."""
        marker = self.flow(1)
        self.reserve(marker)
        self.wait_reserved(marker)
        self.upstream.send(marker.path_tear(self.phop))
        self.wait_gone(marker)


@case
def policy():
    s = Scene()
    before = s.module.config()
    daemon = Daemon(s.ns)
    equal(s.module.config(), before, "settings under an empty file")
    check(daemon.reload(POLICY))
    pushed = s.module.config()
    equal(pick(pushed, "enable", "rate", "total_rate", "max_paths",
               "default_action", "generation"),
          (1, 50, 0, 1000, DENY, before["generation"] + 1))
    equal(pushed["rule"], [
        {"action": DENY, "addr": "198.18.0.66", "prefix_len": 32},
        {"action": ALLOW, "addr": "2001:db8::", "prefix_len": 32,
         "iifname": "down"}])
    check(not daemon.reload("responder { enable = off  rate = many }"))
    equal(s.module.config(), pushed, "settings after a bad file")
    check(daemon.reload("responder { enable = off }"))
    equal(pick(s.module.config(), "enable", "rule"), (0, pushed["rule"]))
    for value, names in (("{down}", [{"name": "down"}]),
                         (r"'\off'", [{"name": "off"}]), ("off", None)):
        for name in DEVICE_LISTS:
            check(daemon.reload(f"responder {{ {name} = {value} }}"))
            equal(s.module.config().get(name), names)
    check(daemon.reload("responder { enable = on }"))
    check("admits" not in daemon.stderr, "a warning despite the old policy")
    check(daemon.reload("responder { default = allow }"))
    contains(daemon.stderr, "its policy admits everyone")


@case((4, "down,up"), (6, "down,up"), (4, "nflog:5"), (6, "nflog:5"),
      (4, "any"))
def learns(family, sources):
    s = Scene(family)
    if "nflog" in sources:
        s.ns.nft(NFLOG)
        defer(s.ns.nft, "flush ruleset")
    daemon = Daemon(s.ns, f"learn {{ interfaces = {{{sources}}} }}")
    check("nfnetlink_log (" not in s.ns.proc("netfilter/nf_log"),
          "NFLOG has become the default logger")
    flow, own = s.flow(), sig.Flow(s.flow().session, rsvp.sender(s.down))
    s.reserve(flow)
    entry = s.wait_reserved(flow)
    resv, = entry["resv"]
    equal(pick(entry, "phop", "lih", "iif", "refresh", "k", "owner"),
          (s.phop, 7, s.ns.ifindex("up"), 30, 3, LEARNED))
    equal(rsvp.split(entry["objects"])[:-2], [rsvp.tspec()])
    contains(Evidence(entry["objects"]).says, "phop_heard")
    equal(pick(resv, "oif", "lih", "merged", "objects"),
          (s.ns.ifindex("down"), 9, None,
           rsvp.style("ff") + rsvp.flowspec() + flow.filter))
    between(entry["lifetime"], 130, 158, "lifetime")

    s.send_from_router(own.path(s.down))
    equal(wait_for(lambda: s.entry(own), "the router's own path").get("phop"),
          None)
    s.downstream.send(flow.resv_tear(s.nhop, s.down))
    wait_for(lambda: "resv" not in s.entry(flow), "the reservation to go")
    s.upstream.send(flow.path_tear(s.phop))
    s.send_from_router(own.path_tear(s.down))
    wait_for(lambda: not s.module.dump(), "both paths to go")
    daemon.finish()


@case
def nflog_group_in_use():
    ns, config = Scene().ns, "learn { interfaces = nflog:5 }"
    Daemon(ns, config)
    contains(ns.run(["rsvpdiagd", "-c", write_file(config)], status=1).stderr,
             "no other program reads")


@case
def traced_then_timed_out():
    s = Scene()
    Daemon(s.ns, LEARN)
    s.reserve(s.flow())
    s.wait_reserved(s.flow())
    result = json.loads(s.chain.requester.run(
        f"rsvptrace -j --max-hops 1 {flow_words(4, 1)} last-hop {s.down}")
        .stdout)
    equal(column(result, "phop"), [s.phop])
    contains([item["class"] for item in result["hops"][0]["objects"]],
             rsvp.FLOWSPEC)
    s.reserve(s.flow(), refresh=0.2)
    s.wait_gone(s.flow())


@case
def keeps_the_order_across_links():
    s = Scene()
    daemon = Daemon(s.ns, LEARN)
    s.settle()
    daemon.process.send_signal(signal.SIGSTOP)
    for port in range(2, 12):
        s.reserve(s.flow(port))
        s.upstream.send(s.flow(port).path_tear(s.phop))
        s.reserve(s.flow(port))
    daemon.process.send_signal(signal.SIGCONT)
    s.settle()
    equal(pick(s.module.call("stats_get"), "paths", "resvs"), (10, 10))


@case
def ignores_what_is_not_its_own_and_sends_nothing():
    def sent():
        header, values = [line.split() for line in
                          s.ns.proc("snmp").splitlines()[:2]]
        counters = dict(zip(header, values))
        return int(counters.get("OutTransmits", counters["OutRequests"])) - \
            int(counters["ForwDatagrams"])

    s = Scene()
    Daemon(s.ns, LEARN)
    flow, before = s.flow(), sent()
    Injector(s.chain.nodes[1], "down", mac(9)).send(s.flow(2).path(s.phop))
    s.upstream.send(flow.path(s.phop))
    s.downstream.send(flow.resv(s.nhop, s.phop))
    s.settle()
    equal([pick(entry, "session", "iif", "resv") for entry in s.module.dump()],
          [(flow.session, s.ns.ifindex("up"), None)])
    equal(sent(), before, "packets that the router made")
    contains(s.ns.run("ip -d link show dev up").stdout, "promiscuity 0")


@case
def leaves_others_state():
    s = Scene()
    Daemon(s.ns, LEARN)
    static, shared = s.flow(2), s.flow(3)
    s.module.call("path_add", **static.key, phop="192.0.2.1")
    s.upstream.send(shared.path(s.phop))
    wait_for(lambda: s.entry(shared), "the path")
    s.module.call("resv_add", **shared.key,
                  resv=[{"oif": s.ns.ifindex("down"), "owner": 16}])
    before = s.entry(static), s.entry(shared)["resv"]
    for flow in static, shared:
        s.reserve(flow)
    s.settle()
    equal((s.entry(static), s.entry(shared)["resv"]), before)
    s.downstream.send(shared.resv_tear(s.nhop, s.down))
    s.upstream.send(static.path_tear(s.phop))
    s.settle()
    equal((s.entry(static), s.entry(shared)["resv"]), before)


@case
def carries_on_after_a_kill():
    def lifetimes():
        entry = s.entry(kept)
        return entry["lifetime"], entry["resv"][0]["lifetime"]

    s = Scene()
    daemon = Daemon(s.ns, LEARN)
    kept, torn = s.flow(2), s.flow(3)
    s.reserve(kept, refresh=100, first=sig.message_id(5))
    s.reserve(torn)
    s.wait_reserved(torn)
    daemon.process.kill()
    daemon.process.wait()
    equal(pick(s.module.call("stats_get"), "paths", "resvs"), (2, 2))

    # With K = 7, R = 100 s gives 1,125 s, where it gave 525.
    Daemon(s.ns, LEARN.replace("{ i", "{ k = 7 i"))
    between(max(lifetimes()), 400, 525)
    s.upstream.send(sig.srefresh(s.phop, s.up, sig.id_list(5)))
    s.downstream.send(sig.srefresh(s.nhop, s.down, sig.id_list(5)))
    wait_for(lambda: min(lifetimes()) > 1000, "the summary refresh")
    s.downstream.send(torn.resv_tear(s.nhop, s.down))
    wait_for(lambda: "resv" not in s.entry(torn), "the reservation to go")
    s.upstream.send(torn.path_tear(s.phop))
    s.wait_gone(torn)


def spare_link(*commands):
    """A router whose eth0 leads to an Injector"""
    router, outside = Netns("router"), Netns("outside")
    veth(router, "eth0", outside, "eth0")
    router.ip(*commands)
    outside.ip()
    router.wait_until_up("eth0")
    return router, outside, Injector(outside, "eth0", mac(1))


@case
def vlan_made_later_in_a_vrf():
    router, outside, _ = spare_link("link add name red up type vrf table 9")
    module, flow = Module(router), Scene().flow()
    daemon = Daemon(router, "learn { interfaces = {eth0, vlan5} }")
    vlan = "link add link eth0 name vlan5 up type vlan id 5"
    outside.ip(vlan)
    for turn in 1, 2:
        router.ip(vlan, "link set vlan5 master red",
                  "address add 198.18.0.2/24 dev vlan5")
        wait_for(lambda: daemon.stderr.count("learning on") == turn, "the tap")
        Injector(outside, "vlan5", mac(1)).send(
            flow.path("198.18.1.2"), flow.resv("198.18.0.1", "198.18.0.2"))
        wait_for(lambda: module.call("stats_get")["resvs"], "the reservation")
        equal([pick(entry, "vrf", "iif") for entry in module.dump()],
              [(router.ifindex("red"), router.ifindex("vlan5"))])
        router.ip("link delete vlan5")
        module.call("path_flush")


@case
def lih_picks_the_interface():
    """The Resv for "down" comes in on "up"."""
    s = Scene()
    Daemon(s.ns, LEARN)
    flow = s.flow()
    s.upstream.send(flow.path(s.phop))
    wait_for(lambda: s.entry(flow), "the path")
    s.send_from_router(flow.path(s.down, lih=9))
    s.upstream.send(flow.resv(s.nhop, s.down, lih=9))
    equal(s.wait_reserved(flow)["resv"][0]["oif"], s.ns.ifindex("down"))


@case
def capture_into_the_kernel():
    s = Scene()
    flow = s.flow()
    read = ["rsvpdiagd", "-c", write_file(""), "--read"]
    setup = capture_file([flow.path(s.phop), flow.resv(s.nhop, s.down)])
    s.ns.run([*read, setup])
    pushed = s.entry(flow)
    equal(pushed["resv"][0]["oif"], s.ns.ifindex("down"))
    s.ns.run([*read, capture_file([flow.path_tear(s.phop)])])
    equal(s.module.dump(), [])

    commands = s.ns.run([*read, setup, "--history"]).stdout
    s.ns.run("rsvpctl -b -", input=commands)
    for entry in pushed, (loaded := s.entry(flow)):
        del entry["lifetime"], entry["resv"][0]["lifetime"]
    equal(loaded, pushed, "state from the commands of a dry run")


CAPTURES = {
    "rsvp-PATH-RESV.pcap": (
        "10.1.12.2", "10.1.12.1", 6000, "session 10.1.12.1 proto udp "
        "port 16388 sender 10.1.24.4 sport 16388"),
    "mpls-te.cap": (
        "210.0.0.1", "210.0.0.2", 625000, "session 16.2.2.2 tunnel-id 1 "
        "ext-id 17.3.3.3 sender 17.3.3.3 lsp-id 10001"),
}


@case(*CAPTURES)
def real_capture(name):
    """Both ends of the captured link learn, and a trace crosses it."""
    frames = inet.read_pcap(host.capture(name))
    if "RSVP_VM_KERNEL" not in os.environ:
        skip("captures are replayed only in the guest")
    phop, nhop, rate, words = CAPTURES[name]
    upstream, downstream, backward = spare_link(
        f"address add {phop}/24 dev eth0")
    downstream.ip(f"address add {nhop}/24 dev eth0")
    forward = Injector(upstream, "eth0", mac(2))
    modules = Module(upstream), Module(downstream)
    for ns in upstream, downstream:
        Daemon(ns, "responder { enable = on } learn { interfaces = eth0 }")
    for frame in frames:
        if frame[12:14] == b"\x08\0" and frame[23] == inet.RSVP:
            packet = inet.Packet(frame[14:])
            (backward if packet.src == nhop else forward).send(packet.data)

    def traced():
        result = json.loads(downstream.run(
            f"rsvptrace -j {words} last-hop {nhop}", status=None).stdout)
        return [[item["rate"] for item in objects if "rate" in item]
                for objects in column(result, "objects")] == \
            [[rate], [rate, rate]]

    wait_for(traced, "a TSpec at both hops and a flowspec upstream")
    for module in modules:
        equal(len(module.dump()), 1, "paths that were not torn down")


@case
def memory_under_a_flood():
    """Here, as the host's tests run under ASan. Bundles save time."""
    s = Scene()
    daemon = Daemon(s.ns, 'error "act" { run = {/bin/sleep, 60} }')
    error = s.flow().error(s.down, s.down, sig.user_error(1, b"x" * 40))
    raw = s.ns.socket(socket.AF_INET, socket.SOCK_RAW, inet.RSVP)
    bundle = sig.payload(sig.bundle(s.down, s.down, *[error] * 500))
    for sent in range(1, 201):
        raw.sendto(bundle, (s.down, 0))
        if sent % 50 == 0:
            wait_for(lambda: counted(daemon.stderr, "actions_skipped") ==
                     sent * 500 - 4 - 64, "the sums", 5 * PATIENCE)
    note(f"peak memory {daemon.peak_kib()} KiB")
    between(daemon.peak_kib() * 1024, 1, 20e6, "peak memory")
    log = daemon.finish()
    equal(len(daemon.errors(1)) + counted(log, "suppressed"), 100000)


@case
def module_reloaded():
    module_file = os.environ.get("RSVP_DIAG_MODULE") or \
        skip("RSVP_DIAG_MODULE does not name the module's file")
    s = Scene()
    daemon = Daemon(s.ns, POLICY + LEARN)
    s.reserve(s.flow())
    s.wait_reserved(s.flow())
    sockets = packet_sockets(s.ns)
    host.run("rmmod nf_rsvp_diag")
    try:
        daemon.wait_for_output("was unloaded")
        s.reserve(s.flow(2))
        early = Daemon(s.chain.requester, "responder { rate = 7 }")
    finally:
        host.run(["insmod", module_file])
    daemon.wait_for_output("was loaded")
    s.module = Module(s.ns)
    equal(pick(s.module.config(), "enable", "rate"), (1, 50))
    contains(s.entry(s.flow()), "resv")
    s.settle()
    equal(packet_sockets(s.ns), sockets, "sockets besides the module's tap")
    contains(s.entry(s.flow(2)), "resv", "what came while it was away")
    early.wait_for_output("was loaded")
    equal(Module(s.chain.requester).config()["rate"], 7)


main()
