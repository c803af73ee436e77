#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""A bad netlink message gets an error that names the field, and changes
nothing.

    [one namespace with a path, a reservation and a policy]
"""
import errno
import os
import struct
import sys

sys.path[0] = os.path.dirname(sys.path[0])
from lib import genl, rsvp
from lib.ktap import add_case, case, check, equal, fixture, main, raises
from lib.module import ALLOW, COMMANDS, DENY, RESV, RULE, TOP, Module, Schema
from lib.netns import Netns

DUMMY = 50
KEY = {"session": rsvp.session("198.18.0.1"),
       "sender": rsvp.sender("198.18.2.2")}
PATH = {**KEY, "vrf": 0, "phop": "198.18.1.2", "lih": 1, "iif": 1,
        "refresh": 1, "k": 1, "lifetime": 999, "objects": rsvp.tspec(),
        "owner": 1}
RESERVATION = {"oif": 1, "lih": 1, "merged": True, "lifetime": 999,
               "objects": rsvp.flowspec(), "owner": 1}
A_RULE = {"action": DENY, "addr": "198.18.0.0", "prefix_len": 16,
          "iifname": "eth0"}
SETTINGS = {"enable": 1, "rate": 1, "burst": 1, "total_rate": 1,
            "max_paths": 9, "max_records": 9, "default_action": DENY,
            "rule": [A_RULE]}
FILTER = {**KEY, "vrf": 0, "owner": 0}
RECORD = {"session": KEY["session"], "objects": rsvp.obj(253, 3, bytes(4))}

# A good message with every attribute of each command
GOOD = {
    "path_add": {**PATH, "session": rsvp.session("198.18.0.9")},
    "path_replace": PATH, "path_del": {**KEY, "vrf": 0},
    "path_get": {**KEY, "vrf": 0}, "path_flush": FILTER,
    "resv_add": {**KEY, "resv": [{**RESERVATION, "oif": DUMMY}]},
    "resv_replace": {**KEY, "whole_list": True, "resv": [RESERVATION]},
    "resv_del": {**KEY, "resv": [{"oif": 1}]},
    "resv_flush": {**FILTER, "resv": [{"oif": 1}]},
    "config_set": SETTINGS,
    "record_set": {**RECORD, "vrf": 0, "lifetime": 999},
    "record_del": {"session": KEY["session"], "vrf": 0},
    "record_get": {"session": KEY["session"], "vrf": 0},
}

# How a message may spell an attribute
SPELLINGS = {
    "phop": ["previous hop"], "oif": ["outgoing interface"],
    "iif": ["incoming interface"], "addr": ["prefix"], "objects": ["object"],
    "resv": ["reservation"], "prefix_len": ["prefix"],
    "default_action": ["default-action"],
}


@fixture
def shared_module():
    module = Module(Netns())
    module.ns.ip(f"link add name dummy index {DUMMY} type dummy")
    return module


def prepared():
    module = shared_module()
    module.configure(enable=0, rate=0, burst=0, total_rate=0, max_paths=99,
                     default_action=ALLOW, rule=[{"action": ALLOW}])
    module.call("path_flush")
    module.call("path_add", **KEY)
    module.call("resv_add", **KEY, resv=[{"oif": 1}])
    module.call("record_set", **RECORD)
    return module


def snapshot(module):
    return module.dump(), module.config(), module.call("stats_get")


def named_by(error, payload):
    """The attributes that an error points at, outermost first"""
    names, schema, at = [], TOP, genl.HEADERS_LEN
    data = bytes(at) + payload
    while error.offset is not None and at <= error.offset:
        length, number = struct.unpack_from("=HH", data, at)
        if error.offset >= at + length:
            at += length + 3 & ~3
            continue
        names.append(schema.names.get(number & 0x3fff))
        schema, at = schema.kinds.get(names[-1]), at + 4
        if not isinstance(schema, Schema):
            break
    return names


def refused(command, payload, field=None, flags=genl.ACK):
    module = prepared()
    before = snapshot(module)
    error = raises(genl.NetlinkError, module.request, COMMANDS[command],
                   payload, flags)
    what = f"{command}, {field}: {error}"
    check(error.errno in (errno.EINVAL, errno.ERANGE, errno.E2BIG,
                          errno.ENODEV, errno.ENOSPC), what)
    check(error.message, f"{what} has no message")
    words = [field, *SPELLINGS.get(field, [])]
    check(not field or field in named_by(error, payload) or
          any(word in error.message.lower() for word in words),
          f"{what} does not name the field")
    equal(snapshot(module), before, f"state after {what}")


def changed(values, field, value):
    """Return values with a field, such as "lih" or "resv.lih", replaced."""
    outer, _, inner = field.partition(".")
    if inner:
        value = [{**values[outer][0], inner: value}]
    return {**values, outer: value}


def refuses_value(command, field, value):
    refused(command, TOP.encode(**changed(GOOD[command], field, value)),
            field.split(".")[-1])


def encoded_fields(values):
    """Each field's name, kind and payload"""
    def payload(schema, name, value):
        return next(genl.attrs(schema.encode(**{name: value})))[1]

    for name, value in values.items():
        kind = TOP.kinds[name]
        if not isinstance(kind, Schema):
            yield name, kind, payload(TOP, name, value)
            continue
        for inner, item in value[0].items():
            yield f"{name}.{inner}", kind.kinds[inner], \
                payload(kind, inner, item)


@case(*GOOD)
def good_message_is_accepted(command):
    module = prepared()
    before = snapshot(module)
    reply = module.call(command, **GOOD[command])
    check(reply or snapshot(module) != before, "it had no effect")


@case(*GOOD)
def attribute_of_the_wrong_size(command):
    for field, kind, payload in encoded_fields(GOOD[command]):
        if kind == "string":
            continue
        refuses_value(command, field, payload + b"\0")
        if payload:
            refuses_value(command, field, payload[:-1])
        if len(payload) > 1 and not field.endswith("objects"):
            refuses_value(command, field, b"")


@case(*GOOD)
def each_attribute_omitted(command):
    required = {"resv.oif", "rule.action", "default_action", "rule.addr"}
    if not command.endswith("flush"):
        required |= {"session", "sender"}
    if command == "record_set":
        required.add("objects")
    for field, _, _ in encoded_fields(GOOD[command]):
        if field in required:
            refuses_value(command, field, None)
        else:
            prepared().call(command, **changed(GOOD[command], field, None))


@case(*GOOD)
def unknown_or_cut_attribute(command):
    payload = TOP.encode(**GOOD[command])
    refused(command, payload + genl.attr(999, bytes(4)))
    refused(command, payload + TOP.encode(paths=1), "paths")
    refused(command, payload[:-4])


@case("resv_add", "resv_replace", "resv_del")
def not_one_reservation(command):
    refuses_value(command, "resv", None)
    refuses_value(command, "resv", [{"oif": 1}, {"oif": DUMMY}])
    refuses_value(command, "resv", [RESV.encode(oif=1) + genl.attr(99)])


@case
def bad_dump_filter():
    for field, value in (("session", KEY["session"][:8]), ("vrf", b"\0"),
                         ("sender", KEY["session"]), ("lih", 1)):
        refused("path_get", TOP.encode(**{field: value}), field, genl.DUMP)
        refused("record_get", TOP.encode(**{field: value}), field, genl.DUMP)


@case
def unknown_command():
    for number in 0, COMMANDS["path_ntf"], 255:
        error = raises(genl.NetlinkError, shared_module().request, number)
        equal(error.errno, errno.EOPNOTSUPP)


BAD_OBJECTS = [
    rsvp.obj(200, 1, length=0), rsvp.obj(200, 1, bytes(4), 6),
    rsvp.tspec() + rsvp.obj(200, 1, length=8), rsvp.obj(200, 1, bytes(4096)),
    rsvp.obj(rsvp.INTEGRITY, 1, bytes(32)),
    rsvp.tspec() + rsvp.obj(rsvp.POLICY_DATA, 1, bytes(4))]

BAD_VALUES = {
    ("path_replace", "session"): [
        KEY["sender"], rsvp.obj(rsvp.SESSION, 1, bytes(4)),
        rsvp.obj(rsvp.SESSION, 1, bytes(8), 16), KEY["session"] * 2,
        rsvp.obj(rsvp.SESSION, 99, bytes(256)), rsvp.session("2001:db8::1")],
    ("path_replace", "sender"): [
        KEY["session"], rsvp.filter_of(KEY["sender"]),
        rsvp.obj(rsvp.SENDER_TEMPLATE, 1, bytes(4)),
        rsvp.obj(rsvp.SENDER_TEMPLATE, 99, bytes(8))],
    ("path_replace", "phop"): ["2001:db8::1", "224.0.0.1", "255.255.255.255"],
    ("path_replace", "vrf"): [1, 9999],
    ("path_replace", "iif"): [9999],
    ("path_replace", "k"): [16],
    ("path_replace", "lifetime"): [8640001],
    ("path_replace", "objects"): BAD_OBJECTS,
    ("resv_replace", "resv.oif"): [0, 9999],
    ("resv_replace", "resv.lifetime"): [8640001],
    ("resv_replace", "resv.objects"): BAD_OBJECTS,
    ("record_set", "session"): [
        KEY["sender"], KEY["session"] * 2,
        rsvp.obj(rsvp.SESSION, 99, bytes(256))],
    ("record_set", "vrf"): [1, 9999],
    ("record_set", "lifetime"): [8640001],
    ("record_set", "objects"): [
        *BAD_OBJECTS, b"", RECORD["objects"] * 2, rsvp.obj(253, 0),
        rsvp.obj(253, 3, bytes(1200))],
    ("config_set", "enable"): [2],
    ("config_set", "rate"): [10 ** 9 + 1],
    ("config_set", "burst"): [10 ** 9 + 1],
    ("config_set", "total_rate"): [10 ** 9 + 1],
    ("config_set", "default_action"): [2],
    ("config_set", "rule"): [[A_RULE] * 1025, [A_RULE, {}],
                             [RULE.encode(action=DENY) + genl.attr(99)]],
    ("config_set", "rule.action"): [2],
    ("config_set", "rule.addr"): ["198.18.0.1", bytes(8)],
    ("config_set", "rule.prefix_len"): [33, 255],
    ("config_set", "rule.iifname"): ["sixteen-letters!", ""],
}


def bad_values(command, field):
    for value in BAD_VALUES[command, field]:
        refuses_value(command, field, value)


for pair in BAD_VALUES:
    add_case(f"bad_value.{pair[0]}.{pair[1]}", bad_values, *pair)

main()
