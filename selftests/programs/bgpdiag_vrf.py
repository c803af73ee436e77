#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""bgpdiag in two VRFs that have the same addresses. It needs no module, but
the host's kernel may have no VRF.

    [ VRF red:  red0  ] --- eth0 [ scripted peer, BMP station ]
    [ VRF blue: blue0 ] --- eth0 [ scripted peer ]
      192.0.2.1, fe80::1           192.0.2.2, fe80::2
"""
import os
import struct
import sys

sys.path[0] = os.path.dirname(sys.path[0])

from lib import bgp, host
from lib.bgp import Bgpdiag, Peer, error_of
from lib.ktap import case, contains, equal, main
from lib.netns import Netns, veth

OURS, THEIRS = "192.0.2.1", "192.0.2.2"
TABLES = {"red": 10, "blue": 20}
BMP_PORT = 11019
LOCAL_INSTANCE, PEER_UP, INITIATION = 2, 3, 4
KEY = "s3cret"


def make_vrf(name):
    return [f"link add {name} up type vrf table {TABLES[name]}",
            f"link set {name}0 master {name}",
            f"address add fe80::1/64 dev {name}0"]


def network(*names):
    ours, peers = Netns("bgpdiag"), [Netns(name) for name in names]
    for name, peer in zip(names, peers):
        veth(ours, f"{name}0", peer, "eth0")
        ours.queue(*make_vrf(name), f"address add {OURS}/24 dev {name}0")
    ours.ip()
    for peer in peers:
        peer.ip(f"address add {THEIRS}/24 dev eth0",
                "address add fe80::2/64 dev eth0")
        peer.wait_until_local("fe80::2")
    ours.wait_until_local("fe80::1")
    return ours, *peers


def signed_call(ns, address):
    sock = bgp.tcp_socket(ns, address)
    bgp.sign(sock, address, KEY.encode())
    if ":" in address:
        sock.bind(("fe80::2", 0, 0, ns.ifindex("eth0")))
        sock.connect((address, bgp.PORT, 0, ns.ifindex("eth0")))
    else:
        sock.connect((address, bgp.PORT))
    return Peer(sock)


def peer_up(listener):
    """The peer type and the distinguisher"""
    station = bgp.Station.accept(listener)
    station.receive(INITIATION)
    return struct.unpack_from("!BxQ", station.receive(PEER_UP))


@case
def same_address_in_two():
    ours, red, blue = network("red", "blue")
    state = host.temp_dir() + "/state"
    listener = bgp.listener(red, THEIRS)
    bgp.sign(listener, OURS, KEY.encode())
    station = bgp.listener(red, THEIRS, BMP_PORT)
    common = "--md5", KEY, "--state", state
    caller = Bgpdiag(ours, "--vrf", "red", "--connect", THEIRS, "--source",
                     OURS, "--connect-retry", 1, *common,
                     "--bmp", f"{THEIRS}:{BMP_PORT}")
    callee = Bgpdiag(ours, "--vrf", "blue", "--listen", OURS, *common)
    first = Peer.accept(listener).reach("Established")
    second = signed_call(blue, OURS).reach("Established")
    equal(peer_up(station), (LOCAL_INSTANCE, TABLES["red"]))

    ours.ip("link set red down", "link set red name green",
            "link set green up")
    first.send(bgp.notification(6, 3))
    first.sock.close()
    equal(caller.next("down")["vrf"], "red")
    equal(bgp.capabilities_of(Peer.accept(listener).reach("Established").open)
          [239], b"\x01\x04\x06\x03")

    ours.ip("link del blue")
    equal(callee.next("down")["cause"]["detail"], "The VRF was deleted")
    second.sock.close()
    ours.ip(*make_vrf("blue"))
    callee.next("listening")
    signed_call(blue, OURS).reach("Established")
    equal({peer["vrf"]: (peer["address"], error_of(peer["last_flap"]))
           for peer in bgp.show(state)},
          {"red": (THEIRS, (6, 3)), "blue": (THEIRS, (5, 4))})

    # The default VRF now has a route to the peer, which must not be used.
    ours.ip("link del green")
    equal(caller.next("connect_failed")["cause"]["detail"],
          "The VRF was deleted")


@case
def link_local():
    ours, red = network("red")
    listener = bgp.listener(red, "::")
    bgp.sign(listener, "fe80::1", KEY.encode())
    common = "--vrf", "red", "--md5", KEY
    caller = Bgpdiag(ours, "--connect", "fe80::2%red0", *common,
                     "--source", "fe80::1%red0", "--connect-retry", 1)
    callee = Bgpdiag(ours, "--listen", "::", "--peer", "fe80::2%red0", *common)
    Peer.accept(listener).reach("Established")
    signed_call(red, "fe80::1").reach("Established")
    for speaker in caller, callee:
        equal(speaker.next("established")["peer"], "fe80::2%red0")

    ours.ip("link set red0 nomaster")
    for speaker in caller, callee:
        equal(speaker.next("down")["cause"]["detail"],
              "The link is not in the VRF")
    done = ours.run(["bgpdiag", "probe", "--lab", *bgp.IDENTITY, *common,
                     "--connect", "fe80::2%red0"], status=2)
    contains(done.stderr, "the link of fe80::2%red0 is not in VRF red")


main()
