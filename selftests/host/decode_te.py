#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""RSVP-TE in words: flags, interfaces and error values, as rsvpctl decode,
tshark and rsvpdiagd's log give them."""
import os
import re
import struct
import sys

sys.path[0] = os.path.dirname(sys.path[0])

from lib import host, inet, rsvp
from lib.daemon import events, write_file
from lib.decode import (capture_file, decode, decode_file, pick, tshark,
                        tshark_fields)
from lib.ktap import case, contains, equal, main

A, B, A6 = "192.0.2.1", "192.0.2.2", "2001:db8::1"


def sample(name):
    return f"{host.FIXTURES}/te/{name}.pcap"


def frames_of(objects):
    return [inet.ip(A, B, rsvp.message(rsvp.PATH_ERR, item))
            for item in objects]


def decoded(objects):
    return [message["objects"][0] for message in decode(frames_of(objects))]


def tlv(kind, value, length=None):
    length = 4 + len(value) if length is None else length
    return struct.pack("!HH", kind, length) + value + bytes(-len(value) % 4)


def unnumbered(kind, number):
    return tlv(kind, inet.pack(B) + struct.pack("!I", number))


def with_tlvs(plain, tlvs):
    """The IF_ID form of an RSVP_HOP or ERROR_SPEC."""
    return rsvp.obj(plain[2], plain[3] + 2, plain[4:] + tlvs)


SAMPLES = {
    "unnumbered_decoded": [
        "RSVP_HOP address 203.0.113.1 lih 5\n"
        "    type 3 if_index address 203.0.113.1 interface_id 41001\n"],
    "hello_capability": [
        "  CAPABILITY flags 0x18 (refresh interval independent, "
        "per peer flow control)\n"],
    "recorded_protection": [
        "flags 0x2b (local protection available, local protection in use, "
        "node protection, node id)\n", "flags 0x1 (global label)"],
    "reasons_preemption": [
        'code 2 value 5 code_name "Policy control failure" '
        'value_name "Flow was preempted"\n',
        "code 34 value 1 code_name Reroute "
        'value_name "Reroute request soft preemption"\n'],
}


@case(*SAMPLES)
def sample_in_words(name):
    text = host.run(["rsvpctl", "decode", sample(name)]).stdout
    for words in SAMPLES[name]:
        contains(text, words)


@case
def hex_stays_beside_the_fields():
    address = inet.pack(A)
    expected = [
        (134, 1, b"\0\0\1\5", {"flags": 0x105, "flag_names": [
            "recovery_path_srefresh", "recovery_path_transmit"]}),
        (134, 1, b"\0\0\0\2", {"flag_names": ["recovery_path_desired"]}),
        (66, 1, b"\xff\xff\xff\xfd", {"name": "CLASSTYPE", "class_type": 5}),
        (50, 1, address, {"name": "S2L_SUB_LSP", "address": A}),
        (193, 1, address + b"\0\0\0\7", {"router_id": A, "interface_id": 7}),
        (200, 2, b"\x20\4\0\x09",
         {"subobjects": [{"type": 32, "loose": False, "as": 9}]}),
        (201, 2, b"", {"subobjects": []}),
    ]
    found = decoded(rsvp.obj(*row[:3]) for row in expected)
    equal(len(found), len(expected))
    for item, (_, _, body, fields) in zip(found, expected):
        equal(pick(item, "hex", *fields), (body.hex(), *fields.values()))


@case
def bad_tlv_spoils_no_field():
    good = {"type": 1, "kind": "ipv4", "address": B}
    first = tlv(1, inet.pack(B))
    expected = {
        b"": [],
        tlv(0x101, b"abcde") + first: [
            {"type": 0x101, "hex": "6162636465"}, good],
        tlv(3, inet.pack(B)) + first: [
            {"type": 3, "malformed": "wrong TLV length for its type",
             "hex": "c0000202"}, good],
        **{first + tlv(1, b"", length): [good, {
            "malformed": "bad TLV length", "hex": f"0001{length:04x}"}]
           for length in (0, 3, 5, 0xffff)},
    }
    found = decoded(with_tlvs(rsvp.hop(A, 9), tlvs) for tlvs in expected)
    equal([pick(hop, "address", "lih", "tlvs", "if_id") for hop in found],
          [(A, 9, tlvs.hex(), items) for tlvs, items in expected.items()])


@case
def interfaces_equal_tshark():
    tlvs = tlv(1, inet.pack(A)) + tlv(2, inet.pack(A6)) + \
        unnumbered(3, 41001) + unnumbered(4, 7) + unnumbered(5, 8)
    # tshark does not read the IPv6 forms.
    path = capture_file(frames_of(with_tlvs(plain, tlvs) for plain in (
        rsvp.hop(A), rsvp.error_spec(A, 24, 16),
        rsvp.hop(A6), rsvp.error_spec(A6, 24, 16))))
    ours = [message["objects"][0]["if_id"] for message in decode_file(path)]
    equal(ours, ours[:1] * 4)
    equal([item["kind"] for item in ours[0]],
          ["ipv4", "ipv6", "if_index", "component_downstream",
           "component_upstream"])
    addresses = [item["address"] for item in ours[0]]
    theirs = tshark_fields(path, *(f"rsvp.ifid_tlv.{field}" for field in (
        "ipv6_address", "ipv4_address", "interface_id")))
    equal([list(frame.values()) for frame in theirs[:2]], [[
        [addresses.pop(1)], addresses,
        [str(item["interface_id"]) for item in ours[0][2:]]]] * 2)


def recorded(subobject):
    return lambda flags: rsvp.obj(21, 1, bytes.fromhex(subobject % flags))


NODE_FLAGS = {
    "local_protection_available": "rro.flags.local_avail",
    "local_protection_in_use": "rro.flags.local_in_use",
    "bandwidth_protection": "rro.flags.bandwidth",
    "node_protection": "rro.flags.node", "node_id": "rro.flags.node_address"}

# How to make an object with given flags; then our names and tshark's fields
FLAGS = [
    (lambda flags: rsvp.error_spec(A, 1, 2, flags), {
        name: f"error_flags.{name}"
        for name in ("in_place", "not_guilty", "path_state_removed")}),
    (lambda flags: rsvp.obj(207, 7, bytes([7, 7, flags, 0])), {
        "local_protection_desired": "sa.flags.local",
        "label_recording_desired": "sa.flags.label",
        "se_style_desired": "sa.flags.se_style",
        "bandwidth_protection_desired": "sa.flags.bandwidth",
        "node_protection_desired": "sa.flags.node"}),
    (recorded("0108 c0000201 20%02x"), NODE_FLAGS),
    (recorded("0308 %02x01 00000010"),
     {"global_label": "rro.flags.global_label"}),
    (lambda flags: rsvp.obj(205, 1, bytes([7, 7, 1, flags]) + bytes(16)), {
        "one_to_one_backup_desired": "frr.flags.one2one_backup",
        "facility_backup_desired": "frr.flags.facility_backup"}),
    (lambda flags: rsvp.obj(196, 1, bytes([flags & 0x80, 0, 0, flags])), {
        "deletion_in_progress": "admin_status.delete",
        "administratively_down": "admin_status.down",
        "testing": "admin_status.testing", "reflect": "admin_status.reflect"}),
]


def flag_names(item):
    return item.get("subobjects", [item])[0]["flag_names"]


@case
def flags_equal_tshark():
    cases = [(make(1 << bit), names) for make, names in FLAGS
             for bit in range(8)]
    path = capture_file(frames_of(item for item, _ in cases))
    theirs = tshark_fields(path, *(f"rsvp.{field}" for _, names in FLAGS
                                   for field in names.values()))
    ours = [flag_names(message["objects"][0]) for message in decode_file(path)]
    equal((len(ours), len(theirs)), (len(cases), len(cases)))
    for (item, names), found, frame in zip(cases, ours, theirs):
        equal([name for name in found if name in names],
              [name for name, field in names.items()
               if frame[f"rsvp.{field}"] in (["1"], ["True"])], item.hex())


@case
def flags_that_tshark_lacks():
    equal([flag_names(item) for item in decoded([
        rsvp.obj(207, 1, bytes(14) + b"\xa0\0"),
        rsvp.obj(207, 7, b"\7\7\x40\0"),
        recorded("0308 %02x01 00000010")(0x80),
        recorded("040c %02x00 c0000201 00000005")(0x02),
        recorded(f"0214 {inet.pack(A6).hex()} 80%02x")(0x04)])],
        [["path_reevaluation_request"], ["soft_preemption_desired"],
         ["upstream_label"], ["local_protection_in_use"],
         ["bandwidth_protection"]])


# By code, then from a first value on: a pattern for each name in the RFCs
VALUES = {
    (1, 1): "delay, bandwidth, MTU",
    (2, 0): "information, warning, unknown, generic, quota, preempted, "
            "expired, replaced, merged, down, third.party, "
            "POLICY_DATA.*syntax, integrity, POLICY_ELEMENT, missing, "
            "resources, bad RSVP, service type, style, too large",
    (21, 1): "conflict, unsupported, flowspec, tspec, adspec",
    (24, 1): "EXPLICIT_ROUTE, strict, loose, initial, no route, "
             "label value, loops, non-RSVP, allocation, L3PID, label set, "
             "switching",
    (24, 14): "encoding, link protection, interface index",
    (24, 23): "branch, integrity, merge detected, mismatch, ERO resulted",
    (25, 1): "too large, notification, repaired, active, degraded, "
             "preferable, link maintenance, node maintenance",
    (28, 1): "unexpected, unsupported, invalid, setup, holding, "
             "either|AND, PSC, PHB",
    (33, 0): "further details",
    (34, 1): "soft preemption",
}


@case
def error_values():
    expected = [(code, value, pattern) for (code, first), row in VALUES.items()
                for value, pattern in enumerate(row.split(", "), first)]
    path = capture_file(frames_of(rsvp.error_spec(A, code, value)
                                  for code, value, _ in expected))
    ours = [message["objects"][0].get("value_name", "")
            for message in decode_file(path)]
    theirs = re.findall(r"^ +Error value: (.*)", tshark(path, "-O", "rsvp"),
                        re.M)
    equal((len(ours), len(theirs)), (len(expected), len(expected)))
    # tshark does not name the last two.
    for names in ours, theirs[:-2]:
        equal([(code, value, name)
               for (code, value, pattern), name in zip(expected, names)
               if not re.search(pattern, name, re.I)], [])


@case
def values_with_a_structure():
    expected = {
        (1, 0x2002): "Requested bandwidth unavailable",
        (1, 0x8002): "Organization-specific sub-code 2",
        (25, 0xc003): "Service-specific sub-code 3",
        (5, 0x12): "Existing style is se",
        (13, 0x4201): "CLASSTYPE, C-Type 1",
        (14, 0x6307): "Class 99, C-Type 7",
        **dict.fromkeys([(5, 0x13), (13, 0), (24, 13), (24, 0x8001)]),
    }
    found = decoded(rsvp.error_spec(A, *error) for error in expected)
    equal([item.get("value_name") for item in found], list(expected.values()))


def log_of(path, *options):
    return host.run(["rsvpdiagd", *options, "-c", write_file(""), "--dry-run",
                     "--read", path, f"--node={B}%up",
                     "--node=198.51.100.1%down"]).stderr


@case
def path_state_removed_is_logged():
    path = sample("path_state_removed_is_logged")
    contains(log_of(path), "unavailable) flags 0x4 (path state removed); ")
    equal(pick(events(log_of(path, "-j"), "error")[0], "error_flags",
               "error_flag_names"), (4, ["path_state_removed"]))


@case
def link_in_maintenance_is_logged():
    path = capture_file(frames_of([with_tlvs(
        rsvp.error_spec(A, 25, 7), tlv(99, b"") + unnumbered(3, 41001))]))
    contains(log_of(path), f"node {A} interface {B} id 41001 code 25 "
             "(Notify error) error-value 7 (Local link maintenance required)")
    equal(pick(events(log_of(path, "-j"), "error")[0], "error_interface",
               "error_interface_id"), (B, 41001))


main()
