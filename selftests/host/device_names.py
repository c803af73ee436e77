#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Alternative names of devices, and odd names that a device really has.

    [eth0]---[eth1]    a veth pair; eth0 is also "wan" and LONG
"""
import os
import sys

sys.path[0] = os.path.dirname(sys.path[0])
from lib import bgp
from lib.daemon import Daemon, packet_sockets, write_file
from lib.decode import capture_file
from lib.ktap import case, check, contains, equal, main, wait_for
from lib.learned import HEAD_HOP, LSP, UP
from lib.module import DEVICE_LISTS
from lib.netns import Netns

LONG = "uplink-to-the-provider-" * 5
KEY = "session 192.0.2.9 port 1 sender 192.0.2.1"


def network(*names):
    ns = Netns()
    ns.ip("link add name eth0 type veth peer name eth1",
          *(f"link property add dev eth0 altname {name}"
            for name in (LONG, "wan", *names)),
          "link set dev eth0 up", "link set dev eth1 up")
    return ns


def check_file(ns, text, status=0):
    return ns.run(["rsvpdiagd", "--check", "-c", write_file(text)],
                  status=status).stderr


@case("any", "wan0;", "wan@0")
def odd_name_of_a_real_device(name):
    for ns, status in (network(), 1), (network(name), 0):
        ns.run(f"rsvpctl -check policy add deny iif {name}", status=status)
        for key in DEVICE_LISTS:
            ns.run(f"rsvpctl -check config set {key} lo,{name}", status=status)
            check_file(ns, f"responder {{ {key} = {name} }}", status)


@case(*DEVICE_LISTS)
def off_is_no_name_even_if_a_device_has_it(key):
    ns = network("off")
    contains(ns.run(f"rsvpctl -check config set {key} off,lo",
                    status=1).stderr, "off cannot go with devices")
    contains(check_file(ns, f"responder {{ {key} = {{off, lo}} }}", 1),
             "off cannot go with devices")


@case
def comment_that_completes_a_name():
    text = "learn { interfaces = wan#1\n}"
    check_file(network(), text)
    ns = network()
    ns.run("ip link property add dev eth1 altname wan#1")
    contains(check_file(ns, text, 1), "begins a comment")


@case
def long_name_is_resolved_or_refused():
    ns = network()
    for name in "wan", LONG:
        ns.run(f"rsvpctl -check path add {KEY} iif {name}")
    ns.run(f"rsvpctl -check path add {KEY} iif {LONG}x", status=1)
    for words in "policy add deny iif", "config set early":
        contains(ns.run(f"rsvpctl -check {words} {LONG}", status=1).stderr,
                 "longer than 15")
    contains(check_file(ns, f"learn {{ interfaces = {LONG} }}", 1),
             "longer than 15")


@case
def learner_follows_an_alternative_name():
    ns = network()
    daemon = Daemon(ns, f"""learn {{ packet-sockets = on
        interfaces = {{wan, later, {LONG[:15]}}} }}""")
    check("wan does not exist" not in daemon.stderr, daemon.stderr)
    equal(packet_sockets(ns), 1)
    ns.ip("link property add dev eth1 altname later")
    daemon.wait_for_output("learning on later")
    ns.ip("link property del dev eth0 altname wan")
    daemon.wait_for_output("wan has gone")
    wait_for(lambda: packet_sockets(ns) == 1, "one socket")
    daemon.finish()


@case
def node_of_a_capture():
    contains(network().run([
        "rsvpdiagd", "-c", write_file(""), "--dry-run", "--node", f"{UP}%wan",
        "--read", capture_file([LSP.path(HEAD_HOP)])]).stdout, "iif eth0")


@case("short", "long")
def link_local_address(kind):
    ns = network()
    ns.ip("address add fe80::1/64 dev eth0 nodad")
    ns.wait_until_local("fe80::1")
    speaker = bgp.Bgpdiag(ns, "--listen",
                          "fe80::1%" + (LONG if kind == "long" else "wan"))
    equal(speaker.events("listening")[0]["address"], "fe80::1%eth0")


@case
def vrf_of_a_pattern():
    keys = write_file(f"{KEY} sport 1 vrf eth0\n", "keys")
    ns = network()
    for name, found in ("wan", True), ("eth1", False):
        done = ns.run(f"rsvptrace --from {keys} vrf {name}", status=None)
        equal("no such session" not in done.stderr, found, done.stderr)


main()
