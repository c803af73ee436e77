#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""rsvpctl error send: what arrives, and what is refused.

    [a] 192.0.2.1 and .9 ------ 192.0.2.2 [b]
        2001:db8::1 and ::9     2001:db8::2
"""
import os
import shlex
import socket
import sys

sys.path.insert(0, os.path.dirname(os.path.dirname(os.path.abspath(__file__))))

from lib import host, inet, rsvp
from lib.decode import capture_file, tshark
from lib.ktap import case, check, contains, defer, equal, fixture, main
from lib.netns import Netns, veth

NOTIFY = 21
ADDRESSES = {4: ("192.0.2.1", "192.0.2.2", "192.0.2.9"),
             6: ("2001:db8::1", "2001:db8::2", "2001:db8::9")}
USER_WORDS = "enterprise 32473 sub-org 7 value 0x1234 description défaut " \
    "subobject 1 aabb subobject 2 010203"
USER_ERROR = bytes.fromhex("0020c201 00007ed9 07071234 64c3a966 61757400"
                           "0104aabb 02080102 03000000")
BUCKET = "rate 48kbit burst 6000 peak 48kbit"


@fixture
def link():
    a, b = Netns("a"), Netns("b")
    veth(a, "eth0", b, "eth0")
    a.ip("address add 192.0.2.1/24 dev eth0",
         "address add 192.0.2.9/24 dev eth0",
         "address add 2001:db8::1/64 dev eth0",
         "address add 2001:db8::9/64 dev eth0 preferred_lft 0")
    b.ip("address add 192.0.2.2/24 dev eth0",
         "address add 2001:db8::2/64 dev eth0",
         "address add fe80::2/64 dev eth0")
    a.wait_until_up("eth0")
    b.wait_until_up("eth0")
    return a, b


def error_send(words, *before, **options):
    return link()[0].run(
        [*before, "rsvpctl", "error", "send", *shlex.split(words)], **options)


def arrives(family, words):
    """The source, TTL and RSVP message that the other end receives."""
    sock = link()[1].socket(inet.AF[family], socket.SOCK_RAW, inet.RSVP)
    if family == 6:
        sock.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_RECVHOPLIMIT, 1)
    error_send(words)
    data, control, _, source = sock.recvmsg(65535, 64)
    if family == 4:
        return source[0], data[8], data[20:]
    return source[0], int.from_bytes(control[0][2], sys.byteorder), data


@case(*inet.FAMILIES)
def three_messages(family):
    a, b, other = ADDRESSES[family]
    session, sender = rsvp.session(b), rsvp.sender(other)
    error = rsvp.error_spec(a, 33) + USER_ERROR
    expected = {
        f"patherr tspec {BUCKET}": rsvp.message(
            rsvp.PATH_ERR, session, error, sender, rsvp.tspec()),
        f"resverr lih 5 flowspec controlled-load {BUCKET}": rsvp.message(
            rsvp.RESV_ERR, session, rsvp.hop(a, 5), error, rsvp.style("ff"),
            rsvp.flowspec(), rsvp.filter_of(sender)),
        f"notify tspec {BUCKET}": rsvp.message(
            NOTIFY, error, session, sender, rsvp.tspec()),
        f"notify flowspec controlled-load {BUCKET}": rsvp.message(
            NOTIFY, error, session, rsvp.flowspec(), rsvp.filter_of(sender)),
    }
    frames = []
    for words, message in expected.items():
        source, ttl, data = arrives(
            family, f"{words} to {b} session {b} port 5004 "
            f"sender {other} sport 4000 {USER_WORDS}")
        equal((source, ttl, data), (a, 64, message), words)
        frames.append(inet.ip(a, b, data))
    seen = tshark(capture_file(frames), "-O", "rsvp")
    for name in "PATH ERROR", "RESV ERROR", "NOTIFY":
        contains(seen, f"Message Type: {name} Message")
    equal(seen.count("[correct]"), len(frames), "checksums")
    equal(seen.count("User error spec (33)"), len(frames), "error codes")
    check("Malformed" not in seen and "Expert" not in seen, seen)


@case(*inet.FAMILIES)
def ordinary_error_with_options(family):
    a, b, other = ADDRESSES[family]
    equal(arrives(family, f"patherr to {b} from {other} ttl 9 dev eth0 "
                  f"session {b} tunnel-id 3 ext-id {a} code 24 code-value 5 "
                  f"flags 4 node {b} object 0008fa0101020304"),
          (other, 9, rsvp.message(
              rsvp.PATH_ERR, rsvp.te_session(b, 3, a),
              rsvp.error_spec(b, 24, 5, 4), rsvp.obj(250, 1, b"\1\2\3\4"),
              send_ttl=9)))


@case
def link_local_without_sender():
    source, _, data = arrives(
        6, "resverr to fe80::2 dev eth0 session ff0e::1 code 1")
    message = rsvp.Message(data)
    check(source.startswith("fe80:"), source)
    equal([item[2] for item in message.objects], [1, 3, 6, 8, 9])
    equal(message.find(rsvp.RSVP_HOP), rsvp.hop(source))
    equal(message.find(rsvp.STYLE), rsvp.style("wf"))


@case(*inet.FAMILIES)
def largest_message(family):
    b = ADDRESSES[family][1]
    extra = rsvp.obj(250, 1, bytes(31996))
    words = f"resverr to {b} session {b} sender {b} enterprise 1 value 1 " \
        f"description {'x' * 255} object {extra.hex()}" + \
        f" subobject 1 {'ab' * 250}" * 126 + f" subobject 2 {'cd' * 246}"
    message = rsvp.Message(arrives(family, words)[2])
    equal(len(message.find(rsvp.USER_ERROR_SPEC)), 268 + 32000)
    equal(message.find(250), extra)
    contains(error_send(words + " subobject 3 00", status=1).stderr, "32000")


@case
def usage_errors_send_nothing():
    base = "patherr to 192.0.2.2 session 192.0.2.2"
    full = base + " enterprise 1 value 1"
    sock = link()[1].socket(socket.AF_INET, socket.SOCK_RAW, inet.RSVP)
    for words, why in {
        "path": 'unexpected "path"',
        "notify session 192.0.2.2 code 1": '"to" is missing',
        "notify to 192.0.2.2 code 1": '"session" is missing',
        "notify to 0.0.0.0 session 192.0.2.2 code 1": "not a unicast",
        "notify sender 192.0.2.2": "must come before",
        "resverr to 192.0.2.2 session 192.0.2.2 code 1 style se":
            '"sender" is missing',
        f"notify to 192.0.2.2 session 192.0.2.2 code 1 tspec {BUCKET}":
            '"sender" is missing',
        f"resverr tspec {BUCKET}": '"tspec" has no place',
        f"patherr flowspec controlled-load {BUCKET}": '"flowspec" has no',
        base: '"enterprise" is missing',
        base + " code 1 enterprise 1": '"value" is missing',
        full + " value 2": "given twice",
        full + " sub-org 256": 'sub-org "256"',
        full + " ttl 0": '"ttl"',
        full + " node ::1": "different address families",
        full + " sender ::1": "famil",
        full + " style ff": '"style" has no place',
        full + " description " + "é" * 128: "longer than 255",
        full + " description \udcff": "not UTF-8",
        full + " description a\x9b": "control character",
        full + " description \ufeffa": "byte-order mark",
        full + " description 'a\nb'": "other than CR LF",
        base + " enterprise 0 value 1": 'enterprise "0": reserved',
        full + " subobject 1 abc": "hex digits",
        full + " subobject 1 " + "00" * 251: "longer than 250",
        full + " colour red": 'unexpected "colour"',
    }.items():
        contains(error_send(words, status=1).stderr, why)
    error_send(base + " code 99")
    equal(rsvp.Message(sock.recv(1500)[20:]).find(rsvp.ERROR_SPEC)[9], 99)


@case
def failures_name_their_cause():
    words = "notify session 192.0.2.2 code 1 to "
    contains(error_send(words + "198.51.100.1", status=2).stderr,
             "Network is unreachable")
    contains(error_send(words + "192.0.2.2 from 192.0.2.77", status=2).stderr,
             'cannot use the "from" address')
    contains(error_send(words + "192.0.2.2", host.need_program("setpriv"),
                        "--bounding-set=-net_raw", status=2).stderr,
             "CAP_NET_RAW")


@case
def own_firewall_is_named():
    ns = link()[0]
    ns.nft("table ip own { chain c { type filter hook output priority 0; "
           "policy drop; }; }")
    defer(ns.nft, "delete table ip own")
    contains(error_send("notify session 192.0.2.2 code 1 to 192.0.2.2",
                        status=2).stderr, "this host's own firewall")


main()
