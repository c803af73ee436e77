#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The Wireshark plug-in in tshark, against the vectors and rsvpctl decode."""
import calendar
import collections
import os
import random
import re
import shutil
import struct
import sys
import time
from xml.etree import ElementTree

sys.path.insert(0, os.path.dirname(os.path.dirname(os.path.abspath(__file__))))

from lib import evidence, history, host, inet, rsvp, signalling, vectors
from lib.decode import ENDS, decode, packet
from lib.ktap import case, check, contains, equal, fixture, main

A, B, C = "192.0.2.1", "192.0.2.2", "192.0.2.3"
A6, B6, C6 = "2001:db8::1", "2001:db8::2", "2001:db8::3"
NOBODY = {} if os.geteuid() else {"user": 65534, "group": 65534}
WHEN = 1700000000
NOT_FORWARDING = 20
USER_ERROR = signalling.user_error(12, b"draining", b"\1\4\0\3", 7)
INFO = f"DREP session {A} port 5004, sender {B} port 4000, request 1, " \
    "hop count 1"


@fixture
def folder():
    path = host.temp_dir()
    os.chmod(path, 0o755)
    os.chmod(shutil.copy(f"{host.TOP}/wireshark/rsvpdiag.lua", path), 0o644)
    return path


def tshark(capture, *options):
    """With this tree's plug-in in place of any that is installed. For root,
    Wireshark would ignore that folder."""
    done = host.run(
        [host.need_program("tshark"), "-n", "-r", "-", *options],
        input=capture, text=False, cwd=folder(), **NOBODY,
        env={"HOME": folder(), "LC_ALL": "C.UTF-8",
             "WIRESHARK_PLUGIN_DIR": folder()})
    check(b"Lua" not in done.stderr, done.stderr)
    return done.stdout.decode()


def capture(frames):
    return inet.pcap(frames, inet.LINKTYPE_RAW)


def columns(pcap, *names, options=()):
    """For each frame, the Info column and those fields. From Wireshark 4.2,
    "-T fields" would give the Info column as it was before the plug-in ran."""
    formats = "%Cus:_ws.lua.error", "%i", *(f"%Cus:{name}:0:U"
                                            for name in names)
    rows = [[cell.strip() for cell in line.split("\t")] for line in tshark(
        pcap, *options, "-T", "tabs", "-o", "gui.column.format:" +
        ",".join(f'"Title","{each}"' for each in formats)).split("\n")[:-1]]
    equal([row for row in rows if row[0]], [], "Lua errors")
    return [row[1:] for row in rows]


def trees(frames):
    """For each frame, the plug-in's fields in order, less their prefix"""
    pdml = tshark(capture(frames), "-T", "pdml", "-J", "rsvpdiag")
    check("Lua Error" not in pdml, "a Lua error")
    return [[(item.get("name").removeprefix("rsvpdiag."), item)
             for item in frame.iter("field")
             if item.get("name").startswith("rsvpdiag.")]
            for frame in ElementTree.fromstring(pdml)]


def drep(*objects, **response):
    return rsvp.message(
        rsvp.DREP, rsvp.session(A), rsvp.hop(A),
        rsvp.diagnostic(A, rsvp.sender(B), rsvp.filter_spec(C), hop_count=1),
        rsvp.response(A, B, C, b"".join(objects), **response))


def obj(class_num, ctype, text):
    return rsvp.obj(class_num, ctype, bytes.fromhex(text))


def in_udp(family, sport, dport, payload):
    return packet(family, inet.udp(*ENDS[family], sport, dport, payload),
                  protocol=inet.UDP)


@case
def trace_vectors():
    steps = [step for name in vectors.NAMES for step in vectors.steps(name)]
    frames = [packet(family, data) if "46" in step["over"] else
              in_udp(family, rsvp.UDP_PORT, 40000, data)
              for step in steps for family, data in
              [(inet.family_of(step["to"]), bytes.fromhex(step["hex"]))]]
    rows = columns(capture(frames), *(f"rsvpdiag.{name}" for name in (
        "diagnostic.hop_count", "diagnostic.offset", "route.r_pointer",
        "response.r_error", "no_path_state", "packet_too_big",
        "route_too_big", "malformed", "bad_checksum", "cut")))
    equal(len(rows), len(steps))
    for (info, *fields), step in zip(rows, steps):
        errors, pointer = step["r_errors"], step["r_pointer"]
        equal(fields[:4], [str(step["hop_count"]), str(step["offset"]),
                           "" if pointer is None else str(pointer),
                           ",".join(map(str, errors))])
        equal([bool(field) for field in fields[4:]],
              [any(error & bit for error in errors) for bit in (1, 2, 4)] +
              [False] * 3, "expert notes")
        equal((info.split()[0], ", fragment at" in info),
              (step["type"], bool(step["mf"])))
    contains([row[0] for row in rows],
             "DREP session 198.18.0.1 port 5004, sender 198.18.2.2 port 4000, "
             "request 1, hop count 2 [No PATH state at 198.18.1.2]")


def record(a, b):
    return bytes(
        history.Record(b"to-rome")
        .sender(rsvp.te_sender(a, 5), history.DOWN, WHEN + .25, 4, a, b, a, 45)
        .event(WHEN + .5, history.REFUSED, history.RESV_IN, count=3, span=60,
               value=0x04020005, node=b, user=(9, 8, 7, b"why"))
        .event(WHEN + 1, history.NEW_LABEL, value=17)
        .event(WHEN + 2, history.MAKE_BEFORE_BREAK, value=6)
        .event(WHEN + 3, history.BLIND, value=90)
        .event(WHEN + 5, NOT_FORWARDING, value=2 << 24 | 18)
        .event(WHEN + 4, history.NEW_HOP, history.PATH_IN, node=a, other=b))


def objects_of(a, b, c):
    """Those that have a form for each family, in that of a"""
    ctype = rsvp.CTYPE[inet.family_of(a)]
    return [
        rsvp.session(a, 80, 6, 1), rsvp.gpi_session(a, 9),
        rsvp.te_session(a, 3, b), rsvp.p2mp_session(9, 3, b), rsvp.hop(a, 7),
        rsvp.gpi_sender(a, 5), rsvp.filter_of(rsvp.te_sender(a, 5)),
        rsvp.p2mp_sender(a, 1, b, 2), rsvp.error_spec(a, 24, 2, 4),
        signalling.scope(a, b), rsvp.route(inet.family_of(a), [a, b], 1),
        rsvp.obj(15, ctype, inet.pack(a)), rsvp.obj(50, ctype, inet.pack(a)),
        rsvp.obj(63, 6 + ctype, inet.pack(a) + inet.pack(b)),
        rsvp.diagnostic(a, rsvp.sender(b), rsvp.filter_spec(c, 9), 5, 4, 1, 77,
                        1280, 96),
        rsvp.response(a, b, c, b"", 2 ** 32 - 1, 2, 1, 5, 15, 45),
        rsvp.session_assoc(rsvp.session(a), rsvp.filter_spec(b)),
        evidence.build("originates", "stopped", sent_from=a, next_hop=b,
                       more=evidence.error(c, user=USER_ERROR)),
        evidence.build(more=evidence.forwarding(
            "other-next-hop", 16, 17, 2, 1400, 3, WHEN, a, b"eth0")),
        record(a, b)]


OBJECTS = [
    *objects_of(A, B, C), *objects_of(A6, B6, C6),
    rsvp.flow_label_sender(A6, 0xfffff, 1), rsvp.time_values(),
    rsvp.style("se"), rsvp.tspec(125000, burst=1001, peak=250000),
    rsvp.guaranteed_flowspec(125000, 375000, 9, burst=1001, peak=250000),
    obj(13, 2, "00000013 01000008 04000001 00000002 06000001 47f42400"
        "08000001 00000003 0a000001 00000500 02800008 85000001 00000004"
        "86000001 00000005 87000001 00000006 88000001 00000007 05000000"),
    signalling.label(17), obj(19, 1, "00000800"),
    obj(20, 1, f"8214 {inet.pack(A6).hex()} 4000 2004 fbf0"
        "040c 0000 c0000201 00000005"),
    obj(21, 1, "0108 c0000201 2021 0308 0101 00000010"),
    obj(205, 1, "07061002 47f42400 00000001 00000002 00000004"),
    obj(207, 1, "00000001 00000002 00000004 07060403 6c737000"),
    rsvp.select((13, 0), (9, 2), (99, 1)), USER_ERROR,
    evidence.heartbeat(5, 30, 0, A, A6, 99), history.times(*range(2, 8)),
    obj(253, 5, "00007ed9 00000009 00000001 00000008 00000007 6162" +
        "00" * 46 + "00000002 00000003"),
    obj(253, 1, "00000009"), obj(250, 1, "01020304"),
]

# Our key for one of rsvpctl's. The plug-in has none for words and sums.
KEYS = {"nodes": "node", "senders": "sender", "hex": "data", "former": "other",
        "router4": "router", "router6": "router", "user_value": "value",
        "event": "type", "label_ctype": "ctype",
        "style": "options", "service_name": "service",
        **dict.fromkeys(("name", "says", "errors", "flag_names", "text",
                         "last", "type_name", "code_name", "value_name"))}


def leaves(value, key=None):
    if isinstance(value, dict):
        # rsvpctl gives some objects that it knows in hex as well.
        return [leaf for key in value for leaf in leaves(value[key], key)
                if key != "hex" or "name" not in value]
    if isinstance(value, list):
        return [leaf for item in value for leaf in leaves(item, key)]
    key = KEYS.get(key, key)
    return [(key, comparable(value))] if key else []


def comparable(value):
    """Numbers, truth and times each have several spellings."""
    text = str(value).lower()
    if stamp := re.fullmatch(r"(\w{3} +\d+, \d+ [\d:]+|[\d-]+t[\d:]+)"
                             r"(\.\d+)?( utc|z)", text):
        form = "%Y-%m-%dt%H:%M:%S" if text[-1] == "z" else "%b %d, %Y %H:%M:%S"
        return calendar.timegm(time.strptime(stamp[1], form)) + \
            float(stamp[2] or 0)
    if re.fullmatch(r"0x[\da-f]+", text):
        return int(text, 16)
    if re.fullmatch(r"\d+(\.\d+)?", text):
        return float(text)
    return {"true": 1, "false": 0}.get(text, text)


def name_of(item):
    """The name that the tree shows for a number"""
    found = re.search(r": (.*) \((0x)?\w+\)$", item.get("showname"))
    return found[1] if found and found[1] != "Unknown" else None


@case
def fields_equal_rsvpctl():
    frames = [packet(4, drep(item)) for item in OBJECTS]
    found = list(zip(decode(frames), trees(frames)))
    equal(len(found), len(OBJECTS))
    for message, tree in found:
        ours = collections.Counter(
            (name.rpartition(".")[2].removesuffix("6"), comparable(value))
            for name, item in tree for value in (
                item.get("value" if name == "data" else "show"),
                name_of(item)))
        theirs = collections.Counter(leaves(message["objects"]))
        equal(theirs - ours, {}, f"missing of {message['objects'][-1]}")
        equal((message.get("malformed"), "malformed" in dict(tree)),
              (None, False))


def names_in(tree, field):
    return [name_of(item) for name, item in tree if name == field]


def flags_in(tree):
    return [name.rpartition(".")[2] for name, item in tree
            if "flags." in name and comparable(item.get("show"))]


@case
def names_equal_rsvpctl():
    def events(**keys):
        return [bytes(history.Record().event(1, **dict(zip(keys, values))))
                for values in zip(*keys.values())]

    def errors(**keys):
        return [evidence.build(more=evidence.error(A, **{key: value}))
                for key, values in keys.items() for value in values]

    bits = [1 << bit for bit in range(8)]
    # rsvpctl builds the words for the values of these three codes.
    pairs = [(code, value) for code in range(42) for value in range(30)
             if code not in (5, 13, 14)]
    frames = [packet(4, drep(*objects)) for objects in (
        [rsvp.select(*((number, 9) for number in range(256)))],
        errors(kind=range(1, 40)), errors(code=range(42)),
        [rsvp.error_spec(A, *pair) for pair in pairs],
        events(kind=range(1, 32)), events(kind=[1] * 4, about=range(1, 5)),
        [evidence.build(more=evidence.forwarding(state, 16))
         for state in evidence.STATES],
        [obj(253, 1, f"00007ed9 00010008 {1 << bit:08x}")
         for bit in range(32)],
        [item for bit in bits for item in (
            rsvp.error_spec(A, 0, 0, bit), obj(207, 7, f"0000{bit:02x}00"),
            obj(205, 1, f"000000{bit:02x}" + "00" * 16))],
        [obj(21, 1, f"0108 c0000201 20{bit:02x} 0308 {bit:02x}01 00000010")
         for bit in bits])]
    theirs = [message["objects"][-1]["objects"] for message in decode(frames)]
    (classes, types, codes, values, kinds, abouts, states, says, flags,
     recorded) = zip(trees(frames), theirs)

    equal(names_in(classes[0], "select.class"),
          [item.get("name") for item in classes[1][0]["select"]])
    for (tree, objects), field, key in ((types, "type", "type_name"),
                                        (codes, "code", "code_name")):
        equal(names_in(tree, f"error.{field}"),
              [item["error"].get(key) for item in objects])
    equal([item.get("showname").partition(" (")[2][:-1] or None
           for name, item in values[0] if name == "error.value"],
          [item.get("value_name") for item in values[1]])
    for (tree, objects), field, key in ((kinds, "type", "event"),
                                        (abouts, "about", "about")):
        equal([name or "unknown" for name in names_in(tree, f"event.{field}")],
              [item["events"][0][key] for item in objects])
    equal(names_in(states[0], "forwarding.state"),
          [item["forwarding"]["state"] for item in states[1]])
    equal(flags_in(says[0]), sum((item["says"] for item in says[1]), []))
    for tree, objects in flags, recorded:
        equal(flags_in(tree), [name for item in objects for part in
                               item.get("subobjects", [item])
                               for name in part["flag_names"]])


def icmp(family, quoted):
    protocol, head = {4: (1, b"\3\3"), 6: (inet.ICMPV6, b"\1\4")}[family]
    return packet(family, head + bytes(6) + quoted, protocol=protocol)


@case(*inet.FAMILIES)
def wherever_a_message_lies(family):
    reply = drep()
    error = rsvp.message(rsvp.PATH_ERR, rsvp.session(A),
                         rsvp.error_spec(A, 33), USER_ERROR)
    path = rsvp.message(rsvp.PATH, rsvp.session(A))
    words = 'PathErr user error 12 of enterprise 32473 "draining"'
    *first, last = inet.fragments(*ENDS[family], reply, 64)
    alone = [
        packet(family, reply), in_udp(family, 3455, 40000, reply),
        # RADIUS has the lower port.
        in_udp(family, 3455, 1812, reply), in_udp(family, 50000, 40000, reply),
        packet(4, packet(family, reply), protocol={4: 4, 6: 41}[family]), last]
    added = {
        packet(family, error): [words],
        packet(family, rsvp.message(rsvp.BUNDLE, reply, path, error, reply)):
        [INFO, words, INFO],
        icmp(family, in_udp(family, 3455, 40000, reply)): [INFO],
        icmp(family, packet(family, reply)[:-8]):
        [f"{INFO} [Cut short: {len(reply) - 8} of {len(reply)} octets]"]}
    others = [packet(family, path), *(
        in_udp(family, 50000, 40000, payload) for payload in (
            b"", reply[:11], reply + bytes(4), b"\x20" + reply[1:],
            b"\x10\x08" + reply[2:], reply[:10] + b"\3" + reply[11:]))]

    rows = columns(capture([*first, *alone, *added, *others]),
                   "rsvpdiag.type")[len(first):]
    equal(rows[:len(alone)], [[INFO, "9"]] * len(alone))
    equal([(info.split(" | ")[1:], types.count(",") + 1)
           for info, types in rows[len(alone):-len(others)]],
          [(parts, len(parts)) for parts in added.values()])
    equal([types for _, types in rows[-len(others):]], [""] * len(others))


@case
def damage_is_named_and_spares_its_neighbours():
    def nested(depth):
        return rsvp.response(A, A, A, nested(depth - 1) if depth else b"")

    inside = [
        (obj(1, 1, "c0000201"), "too short for its type"),
        (obj(16, 1, "00000001 00000002"), "too long for its type"),
        (obj(12, 2, "00000001"), "bad IntServ length"),
        (obj(13, 2, "10000000"), "IntServ version is not 0"),
        (obj(20, 1, "0100 0000"), "bad subobject length"),
        (obj(253, 1, "00007ed9 00010006"), "bad TLV length"),
        (obj(253, 3, "00007ed9 00010000"), "too short for its type"),
        (obj(194, 1, "00000001 00050000 61616161"), "too short for its type"),
        (rsvp.session_assoc(rsvp.hop(A), b""), "no SESSION inside"),
        (rsvp.response(A, A, A, rsvp.hop(A)[:8]), "bad object length"),
        (nested(500), "nested too deeply")]
    whole = [
        (drep()[:2] + b"\0\1" + drep()[4:], "Bad checksum"),
        (rsvp.message(rsvp.DREQ, length=4), "Malformed: bad message length"),
        (rsvp.message(rsvp.DREQ, rsvp.session(A)),
         "Malformed: no SESSION or no DIAGNOSTIC"),
        (rsvp.message(rsvp.PATH_ERR, rsvp.error_spec(A6, 33)),
         "Malformed: error code 33 without a USER_ERROR_SPEC"),
        (rsvp.message(rsvp.PATH, USER_ERROR),
         "Malformed: USER_ERROR_SPEC outside PathErr, ResvErr or Notify")]
    rows = columns(capture(packet(4, message) for message in (
        *(drep(item, rsvp.time_values(77)) for item, _ in inside),
        *(message for message, _ in whole))),
        "_ws.expert.message", "rsvpdiag.time_values.refresh_ms")
    expected = [(f"Malformed: {reason}", "77") for _, reason in inside] + \
        [(text, "") for _, text in whole]
    equal(len(rows), len(expected))
    for (info, notes, neighbour), (text, refresh) in zip(rows, expected):
        contains(notes, text)
        equal((info.partition("[")[2], neighbour), (text + "]", refresh))


def snapped(frame):
    """A capture with the frame cut at every length"""
    return capture([]) + b"".join(
        struct.pack("<4I", 0, 0, size, len(frame)) + frame[:size]
        for size in range(1, len(frame)))


@case
def every_cut():
    message = drep(
        rsvp.tspec(), signalling.record_route(A), record(A, B),
        evidence.build(more=evidence.error(A, user=USER_ERROR)), errors=1)
    rows = columns(snapped(in_udp(4, 3455, 40000, message)), "rsvpdiag.cut",
                   "rsvpdiag.malformed", "rsvpdiag.no_path_state")
    # IP and UDP take 28 octets, and a DREP is known by its first 12.
    at_r_error = len(drep()) - 2
    equal([tuple(map(bool, row[1:])) for row in rows[28 + 12 - 1:]],
          [(True, False, size >= at_r_error)
           for size in range(12, len(message))])


@case
def mutated_and_shortened_objects():
    def mutated(data):
        data = bytearray(data)
        for _ in range(chance.randint(1, 3)):
            data[chance.randrange(len(data))] = chance.choice(
                (0, 1, 4, 8, 16, 255, chance.randrange(256)))
        return bytes(data)

    chance = random.Random(1)
    error = rsvp.message(rsvp.PATH_ERR, rsvp.error_spec(A, 33), USER_ERROR)
    frames = [packet(4, message) for _ in range(30) for message in (
        *(rsvp.message(rsvp.DREP, mutated(item)) for item in OBJECTS),
        mutated(error), mutated(rsvp.message(rsvp.BUNDLE, error, drep())))]
    frames += [packet(4, rsvp.message(rsvp.DREP,
                                      rsvp.obj(*item[2:4], item[4:size])))
               for item in OBJECTS for size in range(4, len(item), 4)]
    rows = columns(capture(frames), "rsvpdiag.type")
    equal(len(rows), len(frames))
    check(sum(bool(row[1]) for row in rows) > .9 * len(frames), "not decoded")


@case
def text_stays_text():
    hostile = 'é"%s$type\n\x1b\u202e\x9b\\𝄞'.encode() + \
        b"\xff\xc0\x80\xed\xa0\x80\xf4\x90\x80\x80\0\xe2\x82"
    frames = [packet(4, rsvp.message(rsvp.PATH_ERR,
                                     signalling.user_error(1, hostile)))]
    escaped = decode(frames)[0]["objects"][0]["description"]
    equal(dict(trees(frames)[0])["user_error.description"].get("show"),
          escaped)
    line = tshark(capture(frames))
    contains(line, escaped.replace('"', "\\u'0022'"))
    check(line[:-1].isprintable(), line)


@case
def loaded_twice():
    equal(columns(capture([packet(4, drep())]), "rsvpdiag.type",
                  options=["-X", "lua_script:rsvpdiag.lua"]), [[INFO, "9"]])


main()
