#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""bgpdiag run on the wire, against a scripted peer.

    [ bgpdiag --- lo --- peer ]
"""
import os
import re
import socket
import sys
import time
from unittest import mock

sys.path[0] = os.path.dirname(sys.path[0])

from lib import bgp, host
from lib.bgp import (KEEPALIVE, MINIMAL, OPEN, ROUTE_REFRESH,
                     UPDATE, Peer, error_of, message, open_message, tlv)
from lib.ktap import (between, case, check, contains, equal,
                      main, raises, wait_for)

REFUSED = {
    "marker": (b"\xfe" + MINIMAL[OPEN][1:], 1, 1),
    "short": (message(OPEN, length=18), 1, 2, b"\x00\x12"),
    "long": (message(UPDATE, length=4097), 1, 2, b"\x10\x01"),
    "type": (message(9), 1, 3, b"\x09"),
    "version": (open_message(version=3), 2, 1, b"\x00\x04"),
    "peer_as": (open_message(asn=64999), 2, 2),
    "peer_as4": (open_message(tlv(65, b"\x00\x01\xfd\xea")), 2, 2),
    "identifier": (open_message(router_id="0.0.0.0"), 2, 3),
    "parameter": (open_message(parameters=tlv(1, b"x")), 2, 4),
    "hold_time": (open_message(hold=2), 2, 6),
    "capability": (open_message(b"\x01\x04\x00"), 2, 0),
    "notification": (bgp.notification(6, 5), 5, 0),
}


def session(state, *options, an_open=MINIMAL[OPEN]):
    ns, speaker = bgp.listening(*options)
    return speaker, Peer.connect(ns).reach(state, an_open)


@case(4, 6)
def open_and_shutdown(family):
    ns, address = bgp.loopback(), bgp.LOOPBACK[family]
    listener = bgp.listener(ns, address, 1179)
    speaker = bgp.Bgpdiag(ns, "--connect", address, "--port", 1179,
                          "--local-as", "64086.59904", "--description", "r1",
                          "--shutdown-message", "bye")
    peer = Peer.accept(listener).reach("Established")
    equal(peer.open, message(OPEN, bytes.fromhex(
        "04 5ba0 005a c0000201 1c 021a 0104 00010001 0104 00020001 0200"
        "4104 fa56ea00 ef04 0204 7231")))
    equal(speaker.next("established")["peer"], address)
    speaker.process.terminate()
    peer.expect_notification(6, 2, b"\x03bye")
    equal(speaker.process.wait(), 0)


@case(("OpenSent", KEEPALIVE, 1), ("OpenSent", UPDATE, 1),
      ("OpenSent", ROUTE_REFRESH, 1), ("OpenConfirm", OPEN, 2),
      ("OpenConfirm", UPDATE, 2), ("OpenConfirm", ROUTE_REFRESH, 2),
      ("Established", OPEN, 3))
def unexpected(state, kind, subcode):
    speaker, peer = session(state)
    peer.send(MINIMAL[kind])
    peer.expect_notification(5, subcode, bytes([kind]))
    down = speaker.next("down")
    equal((down["from"], down["flap"]), (state, state == "Established"))
    equal(down["cause"]["subcode_name"],
          f"Receive Unexpected Message in {state} State")
    equal(down["cause"]["message_type"], kind)


@case
def busy_peer_is_not_reset():
    ns = bgp.loopback()
    bgp.shrink_buffers(ns)
    bgp.Bgpdiag(ns, "--listen", "127.0.0.1")
    peer = Peer.connect(ns).reach("Established")
    peer.send(MINIMAL[OPEN], MINIMAL[UPDATE] * 10000)
    peer.expect_notification(5, 3, b"\x01")


@case(*REFUSED)
def refused(name):
    _, peer = session("OpenSent")
    peer.send(REFUSED[name][0])
    peer.expect_notification(*REFUSED[name][1:])


@case("closed", "reset")
def connection_lost(how):
    speaker, peer = session("Established")
    speaker.next("established")
    if how == "reset":
        peer.reset()
    else:
        peer.send(MINIMAL[UPDATE][:20])
        peer.sock.shutdown(socket.SHUT_WR)
        peer.expect_end()  # and so no NOTIFICATION
    cause = speaker.next("down")["cause"]
    equal((*error_of(cause), cause["origin"]), (5, 4, "transport"))
    contains(cause["detail"], how)


@case
def connection_times_out():
    ns = bgp.loopback()
    for name in "time", "intvl", "probes":
        ns.sysctl(f"ipv4/tcp_keepalive_{name}", 1)
    speaker = bgp.Bgpdiag(ns, "--listen", "127.0.0.1", "--hold-time", 0)
    Peer.connect(ns).reach("Established")
    speaker.next("established")
    ns.nft("table ip t { chain c { type filter hook input priority 0; "
           "policy drop; }; }")
    cause = speaker.next("down")["cause"]
    equal((*error_of(cause), cause["detail"]), (5, 4, "Connection timed out"))


@case
def hold_timer():
    speaker, peer = session("Established", an_open=open_message(hold=3))
    equal(speaker.next("established")["hold_time"], 3)
    equal(peer.receive(), MINIMAL[KEEPALIVE])
    peer.expect_notification(4, 0)


@case
def split_and_coalesced():
    speaker, peer = session("OpenSent")
    for octet in MINIMAL[OPEN] + MINIMAL[KEEPALIVE][:-1]:
        peer.send(bytes([octet]))
        time.sleep(0.002)
    equal(speaker.status()["state"], "OpenConfirm")
    peer.send(MINIMAL[KEEPALIVE][-1:], MINIMAL[UPDATE] * 3,
              MINIMAL[ROUTE_REFRESH], bgp.notification(6, 3))
    down = speaker.next("down")
    equal(error_of(down["cause"]), (6, 3))
    equal(down["received"],
          {"updates": 3, "keepalives": 1, "route_refreshes": 1})


@case
def updates_take_no_memory():
    def resident_after(rounds, total):
        for _ in range(rounds):
            peer.send(batch)
        wait_for(lambda: speaker.status()["received"]["updates"] == total)
        with open(f"/proc/{speaker.process.pid}/statm") as file:
            return int(file.read().split()[1]) * os.sysconf("SC_PAGESIZE")

    batch = MINIMAL[UPDATE] * 9990 + message(UPDATE, bytes(4077)) * 10
    # ASan would keep freed memory and stack frames for a while.
    with mock.patch.dict(os.environ, ASAN_OPTIONS=":".join([
            os.environ.get("ASAN_OPTIONS", ""), "quarantine_size_mb=0",
            "detect_stack_use_after_return=0"])):
        speaker, peer = session("Established")
    before = resident_after(1, 10000)
    between(resident_after(99, 1000000) - before, -2**20, 2**20, "growth")


@case
def reconnects():
    ns = bgp.loopback()
    speaker = bgp.Bgpdiag(ns, "--connect", "127.0.0.1", "--connect-retry", 1,
                          "--source", "127.0.0.7")
    equal(speaker.next("connect_failed")["cause"]["detail"],
          "Connection refused")
    listener = bgp.listener(ns)
    peer = Peer.accept(listener).reach("Established")
    equal(peer.sock.getpeername()[0], "127.0.0.7")
    peer.send(bgp.notification(6, 4))
    peer.expect_end()
    peer = Peer.accept(listener).reach("Established")
    equal(bgp.capabilities_of(peer.open)[239], b"\x01\x04\x06\x04")


@case
def peer_without_capabilities():
    ns, _ = bgp.listening()
    peer = Peer.connect(ns).reach("OpenConfirm")
    peer.send(bgp.notification(2, 4))
    peer.expect_end()
    equal(Peer.connect(ns).reach("Established").open,
          open_message(asn=bgp.OUR_AS, router_id=bgp.OUR_ID))


@case
def other_callers():
    ns, speaker = bgp.listening("--peer", "127.0.0.2")
    Peer.connect(ns, source="127.0.0.3").expect_notification(6, 5)
    silent = Peer.connect(ns, source="127.0.0.2").reach("OpenSent")
    Peer.connect(ns, source="127.0.0.2").reach("Established")
    silent.expect_notification(6, 7)
    speaker.next("established")
    Peer.connect(ns, source="127.0.0.2").expect_notification(6, 7)
    equal(speaker.status()["state"], "Established")


@case(4, 6)
def md5(family):
    def call(key):
        sock = bgp.tcp_socket(ns, address)
        if key:
            bgp.sign(sock, address, key)
        if key != b"s3 cret":
            sock.settimeout(0.2)
        sock.connect((address, bgp.PORT))
        return Peer(sock)

    address, path = bgp.LOOPBACK[family], host.temp_dir() + "/key"
    with open(path, "w", encoding="utf-16", newline="\r\n") as file:
        file.write("\ns3 cret \n\n")
    ns, speaker = bgp.listening("--md5-file", path, address=address)
    raises(TimeoutError, call, b"")
    raises(TimeoutError, call, b"wrong")
    call(b"s3 cret").reach("Established")
    speaker.next("established")


@case
def capability_code():
    speaker, peer = session(
        "Established", "--capability-code", 250, "--description", "us",
        an_open=open_message(tlv(239, b"\x02\x04no"),
                             tlv(250, b"\x09\x03?\x02\x05yes")))
    equal(bgp.capabilities_of(peer.open)[250], b"\x02\x04us")
    equal(speaker.next("open_received")["description"], "yes")


@case
def capability_off():
    speaker, peer = session(
        "Established", "--no-capability", "--description", "us",
        an_open=open_message(tlv(239, b"\x02\x04no")))
    equal(sorted(bgp.capabilities_of(peer.open)), [1, 2, 65])
    check("description" not in speaker.next("open_received"))


@case
def foreign_capability():
    speaker, _ = session("Established",
                         an_open=open_message(tlv(239, b"\x02\x03x\xff")))
    speaker.next("established")
    received = speaker.next("open_received")
    equal((received["foreign_capability"], received.get("description")),
          (True, None))


@case
def long_description_yields():
    speaker, peer = session("Established", "--description", "d" * 300)
    equal(peer.open[28], 254)
    equal(sorted(bgp.capabilities_of(peer.open)), [1, 2, 65, 239])
    contains(speaker.next("warning")["detail"], "description is cut")


@case
def text_log():
    ns = bgp.loopback()
    program = ns.start(["bgpdiag", "run", *bgp.IDENTITY, "--listen", "::1"])
    program.wait_for_output("listening: ::1 port 179")
    peer = Peer.connect(ns, "::1").reach("Established", open_message(
        tlv(239, b'\x01\x04\x05\x04\x02\x08a\n\x1b"\xff\0')))
    peer.send(bgp.notification(6, 2, "\x06\u202eé\r".encode()))
    peer.expect_end()
    equal(program.stop(), 0)
    equal([line.split(" ", 1)[1] for line in program.stdout.splitlines()[2:]],
          ["::1 open_received: AS 65002, hold time 90 s, capabilities 239, "
           "router ID 192.0.2.2, last flap 5/4 (Finite State Machine Error: "
           "Error Caused by TCP Connection Problem), description "
           r'''"a\u'000A'\u'001B'\u'0022'\xFF\u'0000'"''',
           "::1 established: Established, hold time 90 s",
           "::1 down: flap, received 6/2 (Cease: Administrative Shutdown), "
           r'''shutdown message "\u'202E'é\u'000D'"; '''
           "read 0 UPDATE, 1 KEEPALIVE, 0 ROUTE-REFRESH"])


@case
def usage_errors():
    ns = bgp.loopback()
    for words, complaint in {
        "": "--connect or --listen is required",
        "--connect ::1 --listen ::1": "does not go with",
        "--connect router": '--connect "router": not an IPv4',
        "--connect fe80::1": "needs %DEVICE",
        "--connect ::1 --source 127.0.0.1": "address family",
        "--local-as 0": "--local-as",
        "--peer-as 4294967296": "--peer-as",
        "--peer-as 1.65536": "not an AS number",
        "--router-id 0.0.0.0": "--router-id",
        "--vrf red": '--vrf "red": no such device',
        "--vrf lo": "not a VRF",
        "--port 65536": "from 1 to 65535",
        "--hold-time 2": "at least 3",
        "--capability-code 65": "another capability",
        "--description é": "printable ASCII",
        "--shutdown-message caf\udce9": "not UTF-8",
        "--shutdown-message a\x9b": "control character",
        "--bmp ::1:11019": "[ADDR]:PORT",
        "--bmp 127.0.0.1": "ADDR:PORT",
        "--md5 " + "k" * 81: "1 to 80 octets",
        "--lab": "not an option of run",
        "--bogus": "--bogus",
        "stray": '"stray"',
    }.items():
        done = ns.run(["bgpdiag", "run", *bgp.IDENTITY, *words.split()],
                      status=2)
        contains(done.stderr, complaint, words)


@case
def help_explains_every_option():
    text = host.run("bgpdiag --help").stdout
    with open(f"{host.TOP}/userspace/bgpdiag/options.c") as source:
        accepted = set(re.findall(r'\[OPT_\w+\] = \{ "(.*?)"', source.read()))
    contains(accepted, "local-as", "the table of options")
    named = set(re.findall(r"--([\w-]+)", text))
    explained = re.findall(r"^  (?:-\w,|   ) --([\w-]+)(?: [A-Z:]+)?  +\w+ \w",
                           text, re.M)
    equal(sorted(explained), sorted(accepted | named), "explained options")


main()
