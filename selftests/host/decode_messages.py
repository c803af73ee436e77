#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""rsvpctl decode: messages and their objects, as JSON and as text."""
import os
import struct
import sys

sys.path.insert(0, os.path.dirname(os.path.dirname(os.path.abspath(__file__))))

from lib import host, inet, rsvp, vectors
from lib.decode import (capture_file, decode, decode_file, pick,
                        tshark_fields)
from lib.ktap import case, check, equal, main

A, B, A6, B6 = "192.0.2.1", "192.0.2.2", "2001:db8::1", "2001:db8::2"
SESSION = rsvp.session(A)
EPOCH = "1970-01-01T00:00"


def obj(class_num, ctype, text):
    """The body is hex, in which {a}, {b} and {a6} stand for addresses."""
    return rsvp.obj(class_num, ctype, bytes.fromhex(text.format(
        a=inet.pack(A).hex(), b=inet.pack(B).hex(), a6=inet.pack(A6).hex())))


def user_error(text):
    return rsvp.obj(194, 1, struct.pack("!IBBH", 32473, 1, len(text), 2) +
                    text + bytes(-len(text) % 4))


def packets(messages):
    return [inet.ip(A, B, message) for message in messages]


def text_of(*messages):
    return host.run(["rsvpctl", "decode",
                     capture_file(packets(messages))]).stdout


# Objects written from their RFCs, and how each reads. "|" opens a deeper line.
GOOD = [
    (rsvp.session(A6, 80, 6, 1),
     f"SESSION address {A6} proto 6 flags 0x1 port 80"),
    (rsvp.gpi_session(A, 9), f"SESSION address {A} proto 50 virtual_port 9"),
    (rsvp.te_session(A6, 3, B6),
     f"SESSION address {A6} tunnel_id 3 ext_id {B6}"),
    (obj(1, 13, "00000009 00000003 {b}"),
     f"SESSION p2mp_id 9 tunnel_id 3 ext_id {B}"),
    (rsvp.hop(A6, 2 ** 32 - 1), f"RSVP_HOP address {A6} lih 4294967295"),
    (obj(3, 3, "{a} 00000001 00010008 {b}"),
     f"RSVP_HOP address {A} lih 1|type 1 ipv4 address {B}"),
    (obj(4, 1, "8000 010203040506 0000000000000009 aabbccdd"),
     "INTEGRITY flags 0x80 key_id 010203040506 sequence 0000000000000009 "
     "digest aabbccdd"),
    (rsvp.error_spec(A6, 24, 2, 4),
     f"ERROR_SPEC node {A6} flags 0x4 (path state removed) code 24 value 2 "
     'code_name "Routing problem" value_name "Bad strict node"'),
    (obj(7, 1, "{a} {b}"), f"SCOPE senders {A},{B}"),
    (rsvp.style("wf"), "STYLE wf"),
    (obj(8, 1, "00000013"), "STYLE options 0x13"),
    (rsvp.guaranteed_flowspec(125000, 250000, 9, burst=1001,
                              peak=float("inf")),
     "FLOWSPEC guaranteed rate 1Mbit burst 1001b peak inf min 64 max 1500 "
     "rspec 2Mbit slack 9"),
    (obj(12, 2, "00000003 4d000002 63000001 01020304"),
     "SENDER_TSPEC service 77|parameter 99 hex 01020304"),
    (obj(13, 2, "00000004 01000002 0a000001 00000500 02800000"),
     "ADSPEC|general mtu 1280|guaranteed break"),
    (rsvp.flow_label_sender(A6, 0xfffff, 1),
     f"SENDER_TEMPLATE address {A6} flow_label 1048575"),
    (rsvp.filter_of(rsvp.gpi_sender(A6, 5)),
     f"FILTER_SPEC address {A6} gpi 5"),
    (obj(11, 12, "{a} 00000001 {b} 00000002"),
     f"SENDER_TEMPLATE address {A} lsp_id 1 sub_group_origin {B} "
     "sub_group_id 2"),
    (obj(50, 2, "{a6}"), f"S2L_SUB_LSP address {A6}"),
    (obj(200, 2, "0108 {a} 2000"),
     f"SECONDARY_EXPLICIT_ROUTE|type 1 address {A} prefix_len 32"),
    (obj(253, 1, "00007ed9 00010008 00000009 00030008 {b}"),
     f"EVIDENCE flags 0x9 says originates,stopped next_hop {B}"),
    (obj(253, 3, "00007ed9 01020301"
         "0000000003e8 02 02 03 00 00 00 0004 001e"
         "0000000001f4 05 30 0003 00003c 03 00 00 00010002"
         "000000000001 63 0f 0001 000000 00 00 00 00000000"
         "0002 611b  000c 000c0b07 {a} 00000005  0004 {b}"),
     "HISTORY session_name \"a\\u'001B'\"|"
     f"state down since {EPOCH}:01.000Z flaps 4 refresh 30 phop {B}|"
     f"  sender: SENDER_TEMPLATE address {A} lsp_id 5|"
     f'time {EPOCH}:00.500Z event refused text "refused the reservation: '
     'Admission control failure (Requested bandwidth unavailable) (3 times in '
     '60 s)" count 3 last 1970-01-01T00:01:00.500Z about resv-in '
     f"node {B} sender_index 0|"
     '  error: code 1 value 2 code_name "Admission control failure" '
     'value_name "Requested bandwidth unavailable"|'
     f"time {EPOCH}:00.001Z event unknown "
     'text "an event that this version does not know" count 1'),
    (obj(253, 3, "00000009"), "class 253 ctype 3 hex 00000009"),
    (obj(253, 4, "00007ed9 00000001 00000002 00000003 00000004 00000000 "
         "00000006"),
     f"TIMES state up since {EPOCH}:02Z heard_path {EPOCH}:03Z "
     f"sent_path {EPOCH}:04Z sent_resv {EPOCH}:06Z"),
    (obj(253, 4, "00007ed9"), "class 253 ctype 4 hex 00007ed9"),
    (obj(253, 5, "00007ed9 00000009 00000001 00000008 00000007 610a" +
         "00" * 46 + "00000002 00000003"),
     f"BLIND_SPOTS written {EPOCH}:09Z began {EPOCH}:01Z spoke {EPOCH}:08Z "
     f"unusable_until {EPOCH}:07Z unusable_reason \"a\\u'000A'\"|"
     f"from {EPOCH}:02Z until {EPOCH}:03Z"),
    (obj(253, 1, "00000009"), "class 253 ctype 1 hex 00000009"),
    (obj(35, 2, "00000011"), "UPSTREAM_LABEL label 17"),
    (obj(19, 4, "01020800"), "LABEL_REQUEST encoding 1 switching 2 gpid 2048"),
    (obj(20, 1, "8214 {a6} 4000  2004 fbf0  040c 0000 {a} 00000005 6304 0102"),
     f"EXPLICIT_ROUTE|type 2 loose address {A6} prefix_len 64|type 32 as 64496"
     f"|type 4 router_id {A} interface_id 5|type 99 hex 0102"),
    (obj(21, 1, "0108 {a} 2021  0308 0101 00000010  030c 0002 {a} {b}"),
     f"RECORD_ROUTE|type 1 address {A} prefix_len 32 flags 0x21 "
     "(local protection available, node id)"
     "|type 3 flags 0x1 (global label) label_ctype 1 label 16"
     "|type 3 hex 0002c0000201c0000202"),
    (obj(22, 2, "00000001 00000002"),
     "HELLO ack src_instance 1 dst_instance 2"),
    (obj(23, 1, "01000102 00000003"), "MESSAGE_ID flags 0x1 epoch 258 id 3"),
    (obj(24, 2, "00000001 00000003"), "MESSAGE_ID_ACK nack epoch 1 id 3"),
    (obj(25, 1, "00000001 00000003 00000004"),
     "MESSAGE_ID_LIST epoch 1 ids 3,4"),
    (obj(25, 3, "00000001 00000003 {a6}"),
     f"MESSAGE_ID_LIST epoch 1|id 3 source {A6}"),
    (obj(25, 4, "00000001 00000003 {a} {b}"),
     f"MESSAGE_ID_LIST epoch 1|id 3 source {A} destination {B}"),
    (rsvp.diagnostic(A6, rsvp.sender(B6), rsvp.filter_spec(A6, 9), 5, 4, 1, 77,
                     1280, 96),
     "DIAGNOSTIC max_hops 5 hop_count 4 mf request_id 77 path_mtu 1280 "
     f"offset 96 last_hop {A6}|sender: SENDER_TEMPLATE address {B6} port 4000"
     f"|requester: FILTER_SPEC address {A6} port 9"),
    (rsvp.route(6, [A6, B6], 1), f"ROUTE r_pointer 1 nodes {A6},{B6}"),
    (rsvp.response(A, B, "0.0.0.0", rsvp.style("se"), 6, 2, 1, 5, 15, 45),
     f"DIAG_RESPONSE arrival 6 incoming {A} outgoing {B} phop 0.0.0.0 d_ttl 2 "
     "merged k 15 refresh 45 errors no_path_state,route_too_big|STYLE se"),
    (rsvp.select((13, 0), (9, 2), (99, 1), ctype=0),
     "DIAG_SELECT|ADSPEC ctype 0|FLOWSPEC ctype 2|class 99 ctype 1"),
    (obj(63, 7, "{a} {b}"), f"DETOUR|plr {A} avoid {B}"),
    (obj(66, 1, "00000003"), "CLASSTYPE class_type 3"),
    (obj(128, 0, "00000001"), "NODE_CHAR tunnel_capable"),
    (obj(131, 1, "00000001 00000002"),
     "RESTART_CAP restart_ms 1 recovery_ms 2"),
    (rsvp.session_assoc(SESSION, rsvp.filter_spec(B)),
     f"SESSION_ASSOC|session: SESSION address {A} proto 17 port 5004"
     f"|tunnel: FILTER_SPEC address {B} port 4000"),
    (obj(194, 1, "00007ed9 0702 1234 6f6b0000 0104aabb"),
     'USER_ERROR_SPEC enterprise 32473 sub_org 7 value 4660 description "ok"'
     "|type 1 hex aabb"),
    (obj(134, 1, "00000000"), "CAPABILITY"),
    (obj(134, 2, "00000001"), "CAPABILITY ctype 2 hex 00000001"),
    (obj(195, 2, "{a6}"), f"NOTIFY_REQUEST address {A6}"),
    (obj(205, 1, "07061002 47f42400 00000001 00000002 00000004"),
     "FAST_REROUTE setup_priority 7 hold_priority 6 hop_limit 16 flags 0x2 "
     "(facility backup desired) bandwidth 1Mbit include_any 0x1 "
     "exclude_any 0x2 include_all 0x4"),
    (obj(207, 1, "00000001 00000002 00000004 07060004 611b0000"),
     "SESSION_ATTRIBUTE exclude_any 0x1 include_any 0x2 include_all 0x4 "
     "setup_priority 7 hold_priority 6 session_name \"a\\u'001B'\""),
    (obj(1, 99, "01020304"), "SESSION ctype 99 hex 01020304"),
    (obj(250, 1, ""), 'class 250 ctype 1 hex ""'),
]

WRONG = "wrong length for its type"
BAD = [
    (obj(1, 1, "{a}"), WRONG),
    (obj(1, 1, "{a} {a} {a}"), WRONG),
    (obj(7, 2, "{a6} {a}"), WRONG),
    (obj(134, 1, ""), WRONG),
    (obj(12, 2, "00000001"), "bad IntServ length"),
    (obj(12, 2, "00000003 01000002 7f000001 00000000"), "bad IntServ length"),
    (obj(13, 2, "10000000"), "IntServ version is not 0"),
    (obj(253, 3, "00007ed9 00010000"), "bad length in HISTORY"),
    (obj(20, 1, "0100 0000"), "bad subobject length"),
    (obj(21, 1, "0108 0000"), "bad subobject length"),
    (obj(20, 1, "0104 0000"), "wrong subobject length for its type"),
    (obj(207, 7, "00000005 61616161"), "bad session name length"),
    (rsvp.diagnostic(A, rsvp.sender(A), b""),
     "no SENDER_TEMPLATE and FILTER_SPEC inside"),
    (rsvp.session_assoc(SESSION, SESSION),
     "no SESSION and FILTER_SPEC inside"),
    (rsvp.response(A, A, A, SESSION[:8]), "bad length of a response object"),
    (obj(194, 1, "00000001 00050000 61616161"),
     "bad description length in USER_ERROR_SPEC"),
]


@case
def every_object():
    messages = [rsvp.message(rsvp.PATH_ERR, data) for data, _ in GOOD]
    blocks = text_of(*messages).split(" send_ttl 64\n")[1:]
    equal(len(blocks), len(GOOD))
    for block, (_, expected) in zip(blocks, GOOD):
        equal([line for line in block.splitlines() if line[0] == " "],
              ("  " + expected.replace("|", "|    ")).split("|"))


@case
def bad_object_spares_its_neighbours():
    found = decode(packets(rsvp.message(rsvp.PATH_ERR, data, SESSION)
                           for data, _ in BAD))
    equal(len(found), len(BAD))
    for message, (data, reason) in zip(found, BAD):
        bad, good = message["objects"]
        equal((message["malformed"], bad["malformed"], bad["hex"]),
              (reason, reason, data[4:].hex()))
        equal(good["address"], A)


@case
def nesting_is_bounded():
    def nested(depth):
        return rsvp.response(A, A, A, nested(depth - 1) if depth else b"")

    deepest_sound = rsvp.response(A, A, A, rsvp.session_assoc(
        SESSION, rsvp.filter_spec(B)))
    found = decode(packets(rsvp.message(rsvp.DREP, data)
                           for data in (deepest_sound, nested(500))))
    equal([message.get("malformed") for message in found],
          [None, "nested too deeply"])


@case
def json_keys_and_odd_floats():
    data = rsvp.message(rsvp.PATH, flags=1, cksum=0, send_ttl=9, *[
        rsvp.tspec(0.5, burst=float("nan"), peak=float("inf"))])
    equal(decode(packets([data])), [{
        "frame": 1, "time": 0, "src": A, "dst": B, "ttl": 64, "type": 1,
        "type_name": "Path", "flags": 1, "send_ttl": 9, "length": 44,
        "checksum": 0, "checksum_ok": True, "objects": [{
            "class": 12, "ctype": 2, "name": "SENDER_TSPEC", "service": 1,
            "service_name": "general", "rate": 0.5, "burst": "nan",
            "peak": "inf", "min": 64, "max": 1500}]}])


def verdicts(*messages):
    return [(*pick(found, "type", "checksum_ok", "malformed"),
             len(found["objects"])) for found in decode(packets(messages))]


@case
def bad_message_spares_the_next():
    good = rsvp.message(99, SESSION, SESSION)
    equal(verdicts(
        good[:7], good[:-1], good + bytes(4),
        rsvp.message(1, SESSION, cksum=1), rsvp.message(1, SESSION, version=2),
        rsvp.message(1, SESSION, length=4),
        rsvp.message(1, SESSION, length=18),
        *(rsvp.message(1, SESSION, rsvp.obj(5, 1, bytes(4), length))
          for length in (0, 6, 12)), good), [
        (None, False, "truncated RSVP header", 0),
        (99, False, "truncated message", 1),
        (99, True, "message is shorter than its packet", 2),
        (1, False, None, 1), (1, False, "RSVP version is not 1", 0),
        *[(1, False, "bad message length", 0)] * 2,
        *[(1, True, "bad object length", 1)] * 3, (99, True, None, 2)])


@case
def bundles():
    def bundle(*messages, **header):
        return rsvp.message(rsvp.BUNDLE, *messages, **header)

    path = rsvp.message(1, SESSION)
    equal(verdicts(
        bundle(rsvp.message(2, SESSION, cksum=1), bundle(path), path),
        bundle(), bundle(path, cksum=1), bundle(path, path)[:-4]), [
        (12, True, None, 0), (2, False, None, 1),
        (12, True, "Bundle inside a Bundle", 0), (1, True, None, 1),
        (12, True, "empty Bundle", 0),
        (12, False, None, 0), (1, True, "inside a damaged Bundle", 1),
        (12, False, "truncated message", 0),
        (1, True, "inside a damaged Bundle", 1),
        (1, False, "truncated message", 0)])
    equal(text_of(bundle(path, rsvp.message(99, cksum=1), path[:4])),
          f"1 1970-01-01T00:00:00.000000Z {A} > {B} ttl 64: "
          "Bundle length 40 send_ttl 64\n"
          "  message 1: Path length 20 send_ttl 64\n"
          f"    SESSION address {A} proto 17 port 5004\n"
          "  message 2: type 99 length 8 send_ttl 64 [bad checksum]\n"
          "  message 3: [malformed: truncated RSVP header]\n")


@case
def rfc_5284_rules():
    spec, good = rsvp.error_spec(A6, 33), user_error(b"")
    equal([fault for _, _, fault, _ in verdicts(
        *(rsvp.message(kind, spec, good) for kind in (3, 4, 21)),
        rsvp.message(3, spec, good, obj(194, 1, "00000001")),
        rsvp.message(3, spec), rsvp.message(1, good))],
        [None] * 4 + ["error code 33 without a USER_ERROR_SPEC",
                      "USER_ERROR_SPEC outside PathErr, ResvErr or Notify"])


@case
def hostile_description():
    data = rsvp.message(3, user_error('é"\n\u202e\x9b'.encode() + b"\xff"),
                        user_error(bytes(255)))
    escaped = "é\"\\u'000A'\\u'202E'\\u'009B'\\xFF"
    equal([item["description"]
           for item in decode(packets([data]))[0]["objects"]],
          [escaped, "\\u'0000'" * 255])
    equal(text_of(data).splitlines()[1].split("description ")[1],
          '"' + escaped.replace('"', "\\u'0022'") + '"')


def of_class(message, *classes):
    return [item for item in message["objects"] if item["class"] in classes]


@case
def trace_vectors():
    steps = [step for name in vectors.NAMES for step in vectors.steps(name)]
    frames = []
    for step in steps:
        to, data = step["to"], bytes.fromhex(step["hex"])
        frames.append(inet.ip(to, to, data) if "46" in step["over"] else
                      inet.ip(to, to, inet.udp(to, to, 3455, 40000, data), 17))
    found = decode(frames)
    equal(len(found), len(steps))
    for message, step in zip(found, steps):
        equal(pick(message, "type_name", "checksum_ok", "malformed"),
              (step["type"], True, None))
        equal(pick(of_class(message, 30)[0], "hop_count", "mf", "offset"),
              pick(step, "hop_count", "mf", "offset"))
        equal([*of_class(message, 31), {}][0].get("r_pointer"),
              step["r_pointer"])
        equal([item["r_error"] for item in of_class(message, 32)],
              step["r_errors"])


# tshark's field, then the classes and the key that hold ours
FIELDS = {
    "session.ip": ([1], "address"), "session.port": ([1], "port"),
    "session.proto": ([1], "proto"), "session.tunnel_id": ([1], "tunnel_id"),
    "session.ext_tunnel_id": ([1], "ext_id"),
    "hop.neighbor_address_ipv4": ([3], "address"),
    "hop.logical_interface": ([3], "lih"),
    "refresh_interval": ([5], "refresh_ms"),
    "error.error_node_ipv4": ([6], "node"), "style.style": ([8], "options"),
    "sender.ip": ([10, 11], "address"), "sender.port": ([10, 11], "port"),
    "sender.lsp_id": ([10, 11], "lsp_id"), "label.label": ([16], "label"),
    "minimum_policed_unit": ([9, 12], "min"),
    "maximum_packet_size": ([9, 12], "max"),
    "ero_rro_subobjects.ipv4_hop": ([20], "address"),
    "session_attribute.name": ([207], "session_name"),
    "adspec.float": ([13], "bandwidth"), "object": (range(256), "class"),
    **{f"{name}.{field}": ([class_num], key)
       for name, class_num in (("tspec", 12), ("flowspec", 9))
       for field, key in (("token_bucket_rate", "rate"),
                          ("token_bucket_size", "burst"),
                          ("peak_data_rate", "peak"))},
}


def comparable(value):
    """Numbers and IPv4 addresses have more than one spelling."""
    for convert in (lambda text: int(text, 0), float,
                    lambda text: int.from_bytes(inet.pack(text), "big")):
        try:
            return convert(str(value))
        except (ValueError, OSError):
            pass
    return value


@case(("rsvp-PATH-RESV.pcap", 9), ("mpls-te.cap", 51))
def equals_tshark(name, count):
    path = host.capture(name)
    ours = decode_file(path)
    theirs = tshark_fields(path, "frame.number", "rsvp.msg",
                           *(f"rsvp.{field}" for field in FIELDS))
    equal((len(ours), len(theirs)), (count, count))
    for message, frame in zip(ours, theirs):
        equal([str(message["frame"]), str(message["type"])],
              frame["frame.number"] + frame["rsvp.msg"])
        check(message["checksum_ok"] and "malformed" not in message)
        for field, (classes, key) in FIELDS.items():
            parts = [part for item in of_class(message, *classes) for part in
                     (item, *item.get("subobjects", item.get("services", [])))]
            equal([comparable(part[key]) for part in parts if key in part],
                  [comparable(value) for value in frame[f"rsvp.{field}"]],
                  f"{field} of frame {message['frame']}")


main()
