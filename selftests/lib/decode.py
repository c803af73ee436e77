# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Captures as "rsvpctl decode" and tshark read them."""
import json
import os
import struct

from . import host, inet, rsvp
from .ktap import equal

ENDS = {4: ("192.0.2.1", "192.0.2.2"), 6: ("2001:db8::1", "2001:db8::2")}
HEAD = [rsvp.session("198.51.100.1"), rsvp.hop("192.0.2.1", 7)]
PATH = rsvp.message(rsvp.PATH, *HEAD)


def packet(family, payload=PATH, **options):
    return inet.ip(*ENDS[family], payload, **options)


def is_path(message, family):
    """The decoded message is packet(family)."""
    equal(pick(message, "src", "dst", "type", "checksum_ok", "malformed"),
          (*ENDS[family], 1, True, None))
    equal(message["objects"][1]["lih"], 7)


class Pcapng:
    """The blocks of draft-ietf-opsawg-pcapng, in one byte order"""

    def __init__(self, order="<"):
        self.order = order
        self.section = self.block(0x0a0d0d0a, "IHHq", 0x1a2b3c4d, 1, 0, -1)

    def block(self, kind, form, *fields, data=b""):
        body = struct.pack(self.order + form, *fields) + data + \
            bytes(-len(data) % 4)
        length = struct.pack(self.order + "I", len(body) + 12)
        return struct.pack(self.order + "I", kind) + length + body + length

    def interface(self, linktype, snap=0, resolution=6, offset=0):
        return self.block(1, "H2xI HHB3x HHq 4x", linktype, snap,
                          9, 1, resolution, 14, 8, offset)

    def frame(self, interface, data, stamp=0, flags=None):
        options = b"" if flags is None else bytes(-len(data) % 4) + \
            struct.pack(self.order + "HH3sx HHI 4x", 1, 3, b"why", 2, 4, flags)
        return self.block(6, "5I", interface, *divmod(stamp, 1 << 32),
                          len(data), len(data), data=data + options)


def saved(octets):
    path = os.path.join(host.temp_dir(), "capture")
    with open(path, "wb") as file:
        file.write(octets)
    return path


def capture_file(frames, linktype=inet.LINKTYPE_RAW):
    return saved(inet.pcap(frames, linktype))


def decode_file(path, **options):
    done = host.run(["rsvpctl", "-j", "decode", path], **options)
    return [json.loads(line) for line in done.stdout.split("\n")[:-1]]


def decode(frames, linktype=inet.LINKTYPE_RAW):
    return decode_file(capture_file(frames, linktype))


def remark(path):
    """What is said of the file as a whole"""
    return host.run(["rsvpctl", "decode", path]).stderr \
        .replace(f"rsvpctl: {path}: ", "").strip()


def pick(mapping, *keys):
    return tuple(mapping.get(key) for key in keys)


def tshark(path, *options):
    host.need_program("tshark")
    return host.run(["tshark", "-n", "-r", path, *options]).stdout


def tshark_fields(path, *fields, options=()):
    """For each RSVP frame, each field's list of values."""
    words = [word for field in fields for word in ("-e", field)]
    frames = json.loads(tshark(path, "-Y", "rsvp", "-T", "json", *words,
                               *options))
    return [{field: frame["_source"]["layers"].get(field, [])
             for field in fields} for frame in frames]
