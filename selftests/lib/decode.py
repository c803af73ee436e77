# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Captures as "rsvpctl decode" and tshark read them."""
import json
import os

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
