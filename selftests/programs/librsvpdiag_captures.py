#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""At each router of the real captures, rsvpdiag_mirror() and the learner give
the same state. The test plays the daemon, and passes on what that accepted."""
import collections
import errno
import os
import struct
import sys

sys.path[0] = os.path.dirname(sys.path[0])
from lib import ctl, host, inet, lsp, rsvp, signalling as sig
from lib.decode import capture_file, pick
from lib.ktap import case, check, equal, fixture, main
from lib.mirror import OWN, Mirror

LINK_HEADER = {1: 14, inet.LINKTYPE_RAW: 0, 276: 20}
IFINDEX = {"in": 11, "out": 12}
TEARS = rsvp.PATH_TEAR, rsvp.RESV_TEAR

Frame = collections.namedtuple("Frame", "time data src dst kind objects")


def routers(*links):
    """The addresses of each router of a row, from the two ends of each link"""
    ins, outs = [None, *(far for _, far in links)], [near for near, _ in links]
    return [{device: own for device, own in zip(IFINDEX, ends) if own}
            for ends in zip(ins, [*outs, None])]


def kom(*links):
    return routers(*((f"198.18.{n}.1", f"198.18.{n}.2") for n in links))


# Upstream first
REAL = {"mpls-te.cap": routers(("210.0.0.1", "210.0.0.2")),
        "rsvp-PATH-RESV.pcap": routers(("10.1.12.2", "10.1.12.1"))}
FIXTURES = {
    "kom-admission-b": kom(2, 3), "kom-pathtear-a": kom(1, 2),
    "live_head_gives_up": kom(1),
    **{name: kom(0, 1, 2) for name in (
        *lsp.VERDICTS, "transit_killed_later", "tail_killed_later")}}

router = fixture(ctl.Router)


def read(name):
    """The signalling in a little-endian pcap file of IPv4"""
    with open(name, "rb") as file:
        data = file.read()
    skip, at = LINK_HEADER[struct.unpack_from("<I", data, 20)[0]], 24
    while at < len(data):
        seconds, micro, length = struct.unpack_from("<III", data, at)
        ip, at = data[at + 16 + skip:at + 16 + length], at + 16 + length
        packet = ip[0] >> 4 == 4 and ip[9] == inet.RSVP and inet.Packet(ip)
        if packet and packet.payload[1] not in (rsvp.DREQ, rsvp.DREP):
            ip = ip[:int.from_bytes(ip[2:4], "big")]
            yield Frame(seconds + micro / 1e6, ip, packet.src, packet.dst,
                        packet.payload[1], {item[2]: item for item in
                                            rsvp.split(packet.payload[8:])})


def hop_of(frame):
    """The address that it was sent from, on its link"""
    if frame.kind in (rsvp.PATH, rsvp.PATH_TEAR) and \
            not frame.src.startswith("198.18."):
        return inet.unpack(frame.objects[rsvp.RSVP_HOP][4:8])
    return frame.src


def is_near(frame, addresses):
    return hop_of(frame).rpartition(".")[0] in (
        own.rpartition(".")[0] for own in addresses.values())


def renews(later, frame):
    numbered = frame.objects.get(sig.MESSAGE_ID)
    listed = later.objects.get(sig.MESSAGE_ID_LIST, b"")
    return numbered and later.src == frame.src and numbered[8:] in (
        listed[at:at + 4] for at in range(8, len(listed), 4))


def state_of(frame):
    return frame.kind, frame.src, hop_of(frame), pick(
        frame.objects, rsvp.SESSION, rsvp.SENDER_TEMPLATE, rsvp.FILTER_SPEC)


def has_timed_out(frame, frames):
    """By the end of the capture, which the table's own clock cannot tell"""
    period = int.from_bytes(frame.objects[rsvp.TIME_VALUES][4:], "big") / 1000
    whole = [other for other in frames if state_of(other) == state_of(frame)]
    return not any(later in whole or any(renews(later, one) for one in whole)
                   for later in frames
                   if later.time + 5.25 * period > frames[-1].time)


def was_refused(frame, frames):
    return any(later.kind == rsvp.RESV_ERR and later.dst == frame.src and
               0 <= later.time - frame.time < 1 and
               all(later.objects[kind] == frame.objects[kind]
                   for kind in (rsvp.SESSION, rsvp.FLOWSPEC, rsvp.FILTER_SPEC))
               for later in frames)


def play(frames, addresses):
    """A router whose previous hop is not in the capture counts as the head."""
    mirror = Mirror(router().ns)
    states = {state_of(frame): frame for frame in frames
              if frame.kind in (rsvp.PATH, rsvp.RESV)}
    live = [state for state, frame in states.items()
            if not has_timed_out(frame, frames)]
    for frame in frames:
        if frame.kind not in TEARS and (
                state_of(frame) not in live or was_refused(frame, frames)):
            continue
        downstream = frame.kind in (rsvp.PATH, rsvp.PATH_TEAR)
        message = sig.payload(frame.data)
        if hop_of(frame) not in addresses.values():
            result = mirror.attempt(
                message, IFINDEX["in" if downstream else "out"])
            check(result in (0, errno.ENOENT), mirror.error)
        elif frame.kind in TEARS or len(addresses) == 1:
            mirror(message, flags=OWN)


def essence(objects, *classes):
    return [rsvp.of_class(rsvp.split(objects), each) for each in classes]


def take_state():
    state = [(*pick(entry, "session", "sender", "phop", "lih", "iif"),
              essence(entry["objects"], rsvp.SENDER_TSPEC, rsvp.ADSPEC,
                      sig.EXPLICIT_ROUTE, sig.RECORD_ROUTE),
              [(*pick(item, "oif", "lih"),
                essence(item["objects"], rsvp.STYLE, rsvp.FLOWSPEC,
                        rsvp.FILTER_SPEC, sig.LABEL, sig.RECORD_ROUTE))
               for item in entry.get("resv", [])])
             for entry in router().paths()]
    router().module.call("path_flush")
    return state


def compare(frames, addresses):
    """Returns how many paths there are."""
    frames = [frame for frame in frames if is_near(frame, addresses)]
    devices = {"in": "up", "out": "down"}
    take_state()
    router().ns.run([
        "rsvpdiagd", "-c", "/dev/null", "--read", capture_file(
            [frame[:2] for frame in frames]),
        *(f"--node={own}%{devices[side]}" for side, own in addresses.items())])
    learned = take_state()
    play(frames, addresses)
    equal(take_state(), learned, f"mirrored at {addresses}")
    return len(learned)


def compare_all(name, row):
    """At the end, and before the first tear"""
    frames = list(read(name))
    ends = {len(frames), next((at for at, frame in enumerate(frames)
                               if frame.kind in TEARS), len(frames))}
    for addresses in row:
        check(sum(compare(frames[:end], addresses) for end in ends),
              f"{addresses} never has a path")


@case(*REAL)
def routers_of_a_vendor(name):
    compare_all(host.capture(name), REAL[name])


@case(*FIXTURES)
def real_daemon(name):
    compare_all(f"{host.FIXTURES}/signalling/{name}.pcap", FIXTURES[name])


main()
