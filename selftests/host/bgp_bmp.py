#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""What bgpdiag tells a BMP station, and what tshark makes of all it sends.

    [ station --- lo --- bgpdiag --- lo --- scripted peer ]
"""
import os
import socket
import struct
import sys

sys.path[0] = os.path.dirname(sys.path[0])

from lib import bgp, host, inet
from lib.bgp import MINIMAL, OPEN, Peer, Station, notification
from lib.ktap import case, contains, equal, main

PORT = 11019
ROUTE_MONITORING = 0
PEER_DOWN, PEER_UP, INITIATION, TERMINATION = range(2, 6)
ETH_P_IP = 0x0800
# RFC 4724 section 2
END_OF_RIB = {4: bgp.message(bgp.UPDATE, bytes(4)),
              6: bgp.message(bgp.UPDATE,
                             bytes.fromhex("0000 0006 800f03 0002 01"))}


def multiprotocol(*families):
    return bgp.open_message(*(bgp.tlv(1, struct.pack("!HxB", *family))
                              for family in families))


def monitored(ns, address="127.0.0.1", *options):
    station = f"[{address}]" if ":" in address else address
    return bgp.Bgpdiag(ns, "--listen", address, "--bmp", f"{station}:{PORT}",
                       *options)


def initiated(listener):
    station = Station.accept(listener)
    contains(station.receive(INITIATION), b"bgpdiag ")
    return station


@case(4, 6)
def up_and_down(family):
    ns, address = bgp.loopback(), bgp.LOOPBACK[family]
    listener = bgp.listener(ns, address, PORT)
    speaker = monitored(ns, address)
    station = initiated(listener)
    padded = inet.pack(address).rjust(16, b"\0")
    # The A flag is set because the peer's OPEN has no 4-octet AS capability.
    header = bytes([0, 0x20 if family == 4 else 0xa0]) + bytes(8) + padded + \
        struct.pack("!I", bgp.PEER_AS) + inet.pack(bgp.PEER_ID)

    Peer.connect(ns, address).reach("OpenConfirm").reset()  # not reported
    for last_words, report in (
            (None, b"\x01" + notification(5, 4)),
            (MINIMAL[OPEN], b"\x01" + notification(5, 3, b"\x01")),
            (notification(6, 2, b"\x01!"),
             b"\x03" + notification(6, 2, b"\x01!"))):
        peer = Peer.connect(ns, address).reach("Established")
        up = station.receive(PEER_UP)
        equal(up[:34], header)
        equal(up[42:], padded + struct.pack(
            "!HH", bgp.PORT, peer.sock.getsockname()[1]) + peer.open +
            MINIMAL[OPEN])
        equal(station.receive(ROUTE_MONITORING),
              header + bytes(8) + END_OF_RIB[4])
        if last_words:
            peer.send(last_words)
        peer.sock.close()
        down = station.receive(PEER_DOWN)
        equal((down[:34], down[42:]), (header, report))
    speaker.process.terminate()
    equal(station.receive(TERMINATION), bytes.fromhex("0001 0002 0000"))
    station.expect_end()
    equal(speaker.process.wait(), 0)


@case
def end_of_rib_for_each_family():
    ns = bgp.loopback()
    listener = bgp.listener(ns, port=PORT)
    monitored(ns)
    station = initiated(listener)
    for offered, marked in (([(1, 1), (2, 1)], [4, 6]), ([(2, 1)], [6]),
                            ([(1, 1), (2, 128)], [4]), ([(25, 70)], [4])):
        peer = Peer.connect(ns).reach("Established", multiprotocol(*offered))
        station.receive(PEER_UP)
        for family in marked:
            equal(station.receive(ROUTE_MONITORING)[42:], END_OF_RIB[family])
        peer.reset()
        station.receive(PEER_DOWN)


@case
def station_comes_and_goes():
    ns = bgp.loopback()
    speaker = monitored(ns)
    equal(speaker.next("bmp_down")["detail"], "Connection refused")
    Peer.connect(ns).reach("Established")
    speaker.next("established")
    listener = bgp.listener(ns, port=PORT)
    for _ in range(2):
        station = initiated(listener)
        station.receive(PEER_UP)
        equal(station.receive(ROUTE_MONITORING)[42:], END_OF_RIB[4])
        station.reset()
        speaker.next("bmp_down")
    equal(speaker.status()["state"], "Established")
    equal(speaker.events("down"), [])


@case("unreachable", "not_reading")
def stuck_station(how):
    ns = bgp.loopback()
    bgp.shrink_buffers(ns)
    bgp.listener(ns, port=PORT)
    if how == "unreachable":
        ns.nft("table ip t { chain c { type filter hook input priority 0; "
               f"tcp dport {PORT} drop; }}; }}")
    speaker = monitored(ns)
    for _ in range(40):
        peer = Peer.connect(ns).reach("Established")
        peer.send(notification(6, 6, bytes(3000)))
        peer.expect_end()
    equal(speaker.next("bmp_down")["detail"], "the station is not reading")


def capture_session(path):
    """A reset, an OPEN in Established, and two NOTIFICATIONs with Data.

    Returns the causes that bgpdiag logged.
    """
    ns = bgp.loopback()
    tap = ns.socket(socket.AF_PACKET, socket.SOCK_RAW, socket.htons(ETH_P_IP))
    listener = bgp.listener(ns, port=PORT)
    speaker = monitored(ns, "127.0.0.1", "--local-as", 4200000000,
                        "--description", "r1")
    station = initiated(listener)
    for last_words in (None, MINIMAL[OPEN],
                       notification(2, 2, bytes.fromhex("fa56ea00")),
                       notification(6, 4, b"\x03bye")):
        peer = Peer.connect(ns).reach("Established", multiprotocol((2, 1)))
        station.receive(PEER_UP)
        station.receive(ROUTE_MONITORING)
        if not last_words:
            peer.reset()
        elif last_words == MINIMAL[OPEN]:
            peer.send(last_words)
            peer.expect_notification(5, 3, b"\x01")
        else:
            peer.send(last_words)
            peer.expect_end()
        station.receive(PEER_DOWN)
    tap.setblocking(False)
    frames = []
    try:
        while True:
            frames.append(tap.recv(65536))
    except BlockingIOError:
        with open(path, "wb") as file:
            file.write(inet.pcap(frames))
    return [speaker.next("down")["cause"] for _ in range(4)]


@case
def tshark_decodes():
    def fields(condition, *names):
        done = host.run([tshark, "-n", "-r", path, "-Y", condition,
                         "-d", f"tcp.port=={PORT},bmp", "-T", "fields",
                         *(f"-e{name}" for name in names)])
        return [line.split() for line in done.stdout.splitlines()]

    tshark, path = host.need_program("tshark"), host.temp_dir() + "/pcap"
    causes = capture_session(path)
    error = "bgp.notify.major_error", "bgp.notify.minor_error_state"
    ours = ["23456", "192.0.2.1", "4200000000", "1,1,2,65,239"]
    equal(fields("tcp.srcport == 179 && bgp.type in {1, 3}", "bgp.open.myas",
                 "bgp.open.identifier", "bgp.cap.4as", "bgp.cap.type",
                 "bgp.cap.unknown", *error, "bgp.notify.minor_data")[:3],
          [[*ours, "02047231"], [*ours, "0104050402047231"], ["5", "3", "01"]])
    up = ["3", "65002", "23456,65002"]
    end_of_rib = ["0", "65002", "2"]
    equal(fields("bmp", "bmp.type", "bmp.init.type", "bmp.peer.asn",
                 "bgp.open.myas", "bmp.peer.down.reason", *error,
                 "bgp.update.path_attribute.mp_unreach_nlri.afi")[:7],
          [["4", "1,2"], up, end_of_rib, ["2", "65002", "1", "5", "4"],
           up, end_of_rib, ["2", "65002", "1", "5", "3"]])
    equal(fields("bmp.peer.down.reason == 3", "bgp.notify.communication",
                 "bgp.notify.error_open.bad_peer_as"),
          [[str(causes[2]["as"])], [causes[3]["shutdown_message"]]])
    equal(fields("_ws.malformed", "frame.number"), [])


main()
