#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""bgpdiag on a link that is renamed, or deleted and made again as a tunnel's
or a container's is.

    [ bgpdiag ] fe80::1 --- eth0 --- fe80::2 [ scripted peer, BMP station ]
"""
import os
import sys

sys.path[0] = os.path.dirname(sys.path[0])

from lib import bgp
from lib.bgp import Bgpdiag, Peer, error_of
from lib.ktap import case, contains, equal, main
from lib.netns import Netns, veth

OURS, THEIRS = "fe80::1%eth0", "fe80::2%eth0"
BMP_PORT = 11019


def make_link(ours, theirs, name="eth0"):
    veth(ours, name, theirs, "eth0")
    ours.ip()
    theirs.ip("address add fe80::2/64 dev eth0")
    theirs.wait_until_local("fe80::2")
    ours.ip(f"address add fe80::1/64 dev {name}")
    ours.wait_until_local("fe80::1")


def linked():
    ours, theirs = Netns("bgpdiag"), Netns("peer")
    make_link(ours, theirs)
    return ours, theirs


def call(theirs):
    sock = bgp.tcp_socket(theirs, "::")
    sock.bind(("fe80::2", 0, 0, theirs.ifindex("eth0")))
    sock.connect(("fe80::1", bgp.PORT, 0, theirs.ifindex("eth0")))
    return Peer(sock)


def lose_link(ours, speaker):
    equal(speaker.next("established")["peer"], THEIRS)
    ours.ip("link del eth0")
    down = speaker.next("down")
    equal((down["peer"], error_of(down["cause"]), down["cause"]["detail"]),
          (THEIRS, (5, 4), "The link was deleted"))


def recovered(peer, speaker):
    """It knows the peer again, so it tells of the flap."""
    equal(bgp.capabilities_of(peer.reach("Established").open)[239],
          b"\x01\x04\x05\x04")
    equal(speaker.next("established")["peer"], THEIRS)


@case
def caller_and_station_recover():
    ours, theirs = linked()
    listener = bgp.listener(theirs, "::")
    station = bgp.listener(theirs, "::", BMP_PORT)
    speaker = Bgpdiag(ours, "--connect", THEIRS, "--source", OURS,
                      "--connect-retry", 1, "--bmp", f"[{THEIRS}]:{BMP_PORT}")
    Peer.accept(listener).reach("Established")
    bgp.Stream.accept(station)
    lose_link(ours, speaker)
    make_link(ours, theirs)
    recovered(Peer.accept(listener), speaker)
    contains(bgp.Stream.accept(station).read(20), b"bgpdiag ")


@case(OURS, "::")
def listener_recovers(address):
    ours, theirs = linked()
    speaker = Bgpdiag(ours, "--listen", address, "--peer", THEIRS)
    call(theirs).reach("Established")
    lose_link(ours, speaker)
    make_link(ours, theirs)
    if address == OURS:
        equal(speaker.next("listening")["address"], OURS)
    recovered(call(theirs), speaker)


def rename_link(ours, peer, speaker):
    """Another link takes the old name, and the session's is reset."""
    speaker.next("established")
    peer.reset()
    speaker.next("down")
    ours.ip("link set eth0 down", "link set eth0 name wan0",
            "link add eth0 up type veth", "link set wan0 up",
            "address add fe80::1/64 dev wan0")
    ours.wait_until_up("wan0")
    ours.wait_until_local("fe80::1")


@case
def caller_follows_rename():
    ours, theirs = linked()
    listener = bgp.listener(theirs, "::")
    speaker = Bgpdiag(ours, "--connect", THEIRS, "--source", OURS,
                      "--connect-retry", 1)
    rename_link(ours, Peer.accept(listener).reach("Established"), speaker)
    recovered(Peer.accept(listener), speaker)


@case(OURS, "::")
def listener_follows_rename(address):
    ours, theirs = linked()
    speaker = Bgpdiag(ours, "--listen", address)
    rename_link(ours, call(theirs).reach("Established"), speaker)
    recovered(call(theirs), speaker)
    equal(len(speaker.events("listening")), 1)

    # It is made again by its new name, and then by its first.
    for name, doomed in ("wan0", ["wan0"]), ("eth0", ["eth0", "wan0"]):
        ours.ip(*(f"link del {each}" for each in doomed))
        speaker.next("down")
        make_link(ours, theirs, name)
        if address == OURS:
            speaker.next("listening")
        recovered(call(theirs), speaker)


@case
def spare_link_takes_over():
    """The peer was refused on the spare, which then gets the link's name."""
    ours, theirs = Netns("bgpdiag"), Netns("peer")
    ours.ip("link add eth0 type veth")
    make_link(ours, theirs, "spare")
    speaker = Bgpdiag(ours, "--listen", "::", "--peer", THEIRS)
    call(theirs).expect_notification(6, 5)
    ours.ip("link del eth0", "link set spare down",
            "link set spare name eth0", "link set eth0 up",
            "address add fe80::1/64 dev eth0")
    ours.wait_until_up("eth0")
    ours.wait_until_local("fe80::1")
    call(theirs).reach("Established")
    equal(speaker.next("established")["peer"], THEIRS)


@case
def other_links_do_not_matter():
    ours, theirs = linked()
    speaker = Bgpdiag(ours, "--listen", OURS)
    call(theirs).reach("Established")
    speaker.next("established")
    veth(ours, "eth1", theirs, "eth1")
    ours.ip("link del eth1")
    equal(speaker.status()["state"], "Established")
    equal(len(speaker.events("listening")), 1)


main()
