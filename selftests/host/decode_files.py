#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""rsvpctl decode: pcap, pcapng and gzip, and files that hold no RSVP."""
import gzip
import os
import random
import struct
import subprocess
import sys

sys.path[0] = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))

from lib import host, inet
from lib.decode import (ENDS, Pcapng, capture_file, decode, decode_file,
                        is_path, packet, pick, remark, saved, tshark_fields)
from lib.ktap import between, case, contains, equal, main

RAW, ETHERNET, WIFI = inet.LINKTYPE_RAW, inet.LINKTYPE_ETHERNET, 105
BOTH = inet.pcap([packet(4), packet(6)], RAW)


def refused(path, why):
    """How many Paths were printed before the fault"""
    done = host.run(["rsvpctl", "decode", path], status=2)
    contains(done.stderr, f"{path}: {why}")
    return done.stdout.count("Path")


@case("pcap", "nsecpcap", "modpcap", "pcapng")
def file_and_standard_input(form):
    host.need_program("editcap")
    path = capture_file([(1.5, packet(4)), (2.25, packet(6))])
    host.run(["editcap", "-F", form, path, path + "2"])
    with subprocess.Popen(["cat", path + "2"], stdout=subprocess.PIPE) as cat:
        piped = decode_file("-", stdin=cat.stdout)
    equal(piped, decode_file(path + "2"))
    equal([found["time"] for found in piped], [1.5, 2.25])
    is_path(piped[1], 6)


@case("plain", "gzip")
def pipe_is_shown_as_it_arrives(coding):
    program = host.Background("rsvpctl decode -", stdin=subprocess.PIPE)
    with program.process.stdin as pipe, \
            (gzip.open(pipe, "wb") if coding == "gzip" else pipe) as file:
        file.write(inet.pcap([packet(4)], RAW))
        file.flush()
        program.wait_for_output("lih 7")


@case("little", "big")
def interfaces_differ(endian):
    ng = Pcapng("<" if endian == "little" else ">")
    path = saved(
        ng.section + ng.interface(RAW, 65535) +
        ng.interface(ETHERNET, 200, resolution=9, offset=100) +
        ng.frame(1, inet.ethernet(packet(4)), 5_500_000_000) +
        ng.block(0x123, "I", 0) + ng.interface(RAW, resolution=0x82) +
        ng.frame(2, packet(6), 9) + ng.frame(0, packet(4), 1_750_000))
    found = decode_file(path)
    for message, family in zip(found, (4, 6, 4), strict=True):
        is_path(message, family)
    times = [105.5, 2.25, 1.75]
    equal([message["time"] for message in found], times)
    equal([float(frame["frame.time_epoch"][0])
           for frame in tshark_fields(path, "frame.time_epoch")], times)


@case("little", "big")
def direction_flags(endian):
    """Bits 0 and 1 are the direction, 2 to 4 how it was received."""
    ng = Pcapng("<" if endian == "little" else ">")
    flags = [1, 2, 0, 3, 0x01000085, 0x11, 0x12]
    path = saved(ng.section + ng.interface(RAW) + b"".join(
        ng.frame(0, packet(4) + bytes(padding), flags=value)
        for padding, value in enumerate(flags)))
    equal([found.get("direction") for found in decode_file(path)],
          ["in", "out", None, None, "in", "transit", "out"])
    equal([int(frame["frame.packet_flags"][0], 0)
           for frame in tshark_fields(path, "frame.packet_flags")], flags)


@case
def older_kinds_of_block():
    ng, size = Pcapng(), len(packet(4))
    simple, old = decode_file(saved(
        ng.section + ng.interface(RAW) +
        ng.block(3, "I", size, data=packet(4)) +
        ng.block(2, "HH4I", 0, 9, 0, 0, size, size, data=packet(4))))
    is_path(simple, 4)
    is_path(old, 4)


@case
def files_joined_end_to_end():
    """Each section numbers its interfaces anew."""
    little, big = Pcapng(), Pcapng(">")
    found = decode_file(saved(
        little.section + little.interface(RAW) + little.frame(0, packet(4)) +
        big.section + big.interface(ETHERNET) +
        big.frame(0, inet.ethernet(packet(6))) + BOTH + BOTH))
    equal([pick(message, "frame", "src") for message in found],
          [(number + 1, ENDS[family][0])
           for number, family in enumerate((4, 6) * 3)])


@case
def one_interface_is_unreadable():
    ng = Pcapng()
    start = ng.section + ng.interface(WIFI) + ng.frame(0, bytes(30))
    path = saved(start + ng.interface(RAW) + ng.frame(1, packet(4)))
    is_path(*decode_file(path), 4)
    equal(remark(path), "some frames were not searched for RSVP: "
          "1 of unsupported link type 802.11")
    refused(saved(start), "unsupported link type: 802.11")


@case
def damaged_pcapng():
    ng = Pcapng()
    frame = ng.frame(0, packet(4))
    start = ng.section + ng.interface(RAW) + frame
    for rest, why in (
            (frame[:-1], "truncated dump file"),
            (frame[:-4] + bytes(4), "damaged file: a pcapng block has a bad"),
            (frame[:4] + bytes(20), "damaged file: a pcapng block has a bad"),
            (ng.frame(1, packet(4)), "damaged file: a frame is from an"),
            (ng.interface(RAW, resolution=30), "damaged file: an interface"),
            (ng.interface(RAW) * 65536, "more than 65536 interfaces")):
        equal(refused(saved(start + rest), why), 1)


@case
def bad_files():
    refused("/nonexistent", "No such file")
    refused(host.temp_dir(), "Is a directory")
    refused(__file__, "unknown file format")
    refused(saved(b""), "the file is empty")
    refused(saved(b"\xfd7zXZ\0" + bytes(30)), "xz data; pipe it through xzcat")
    refused(capture_file([], WIFI), "unsupported link type: 802.11")
    equal(refused(saved(BOTH[:-1]), "truncated dump file"), 1)
    equal(decode([]), [])
    contains(host.run("rsvpctl decode", status=1).stderr, "capture file")
    contains(host.run("rsvpctl decode a b", status=1).stderr, '"b"')


@case
def compressed():
    plain = decode_file(saved(BOTH))
    equal(len(plain), 2)
    whole = host.run("gzip -c", input=BOTH, text=False).stdout
    members = gzip.compress(BOTH[:50]) + gzip.compress(BOTH[50:])
    for octets in whole, members, whole + bytes(512):
        equal(decode_file(saved(octets)), plain)


@case
def damaged_gzip():
    whole = gzip.compress(BOTH)
    for octets, why, paths in (
            (whole[:-4], "truncated gzip stream", 2),
            (whole[:-8] + bytes(8), "damaged gzip stream", 2),
            (whole + b"more", "other data follows the gzip stream", 2),
            (gzip.compress(whole), "gzip data within gzip", 0)):
        equal(refused(saved(octets), why), paths)


def peak_kib(octets):
    """Measured while rsvpctl waits for more, after the Path at the end"""
    program = host.Background("rsvpctl decode -", stdin=subprocess.PIPE)
    with program.process.stdin as pipe:
        pipe.write(octets)
        pipe.flush()
        program.wait_for_output("lih 7")
        with open(f"/proc/{program.process.pid}/status") as status:
            return int(status.read().split("VmHWM:")[1].split()[0])


@case
def gzip_takes_constant_memory():
    """256 MiB of frames, and as much again in one block"""
    ng, mebibyte = Pcapng(), 1 << 20
    start = gzip.compress(ng.section + ng.interface(RAW))
    frames = gzip.compress(ng.frame(0, bytes(65504)) * 16) * 256
    length = struct.pack("<I", 256 * mebibyte + 12)
    block = gzip.compress(b"\x23\1\0\0" + length) + \
        gzip.compress(bytes(mebibyte)) * 256 + gzip.compress(length)
    end = gzip.compress(ng.frame(0, packet(4)))
    between(peak_kib(start + frames + block + end) - peak_kib(start + end),
            -4096, 4096, "KiB more than for one frame")


@case
def cut_anywhere():
    ng, chance = Pcapng(), random.Random(1)
    whole = ng.section + ng.interface(RAW) + ng.frame(0, packet(4))
    for octets in whole, gzip.compress(whole):
        for size in chance.sample(range(1, len(octets), 2), 12):
            refused(saved(octets[:size]), "truncated")


@case
def file_without_rsvp_says_what_it_held():
    def datagram(port):
        return inet.ethernet(packet(
            4, inet.udp(*ENDS[4], 9, port, b"x"), protocol=inet.UDP))

    frames = [inet.ethernet(packet(6, protocol=89))] * 3 + \
        [bytes(12) + b"\x08\x06" + bytes(28)] * 2 + [datagram(646)]
    equal(remark(capture_file(frames, ETHERNET)),
          "no RSVP in 6 frames: 3 OSPF, 2 ARP, 1 UDP to port 646")
    equal(remark(capture_file([])), "no RSVP in 0 frames")
    equal(remark(capture_file([*frames, inet.ethernet(packet(4))], ETHERNET)),
          "")
    contains(remark(capture_file(map(datagram, range(100)), ETHERNET)),
             "1 UDP to port 7, 92 more")


main()
