# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Captures as "rsvpctl decode" and tshark read them."""
import json
import os

from . import host, inet


def capture_file(frames, linktype=inet.LINKTYPE_RAW):
    path = os.path.join(host.temp_dir(), "capture")
    with open(path, "wb") as file:
        file.write(inet.pcap(frames, linktype))
    return path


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


def tshark_fields(path, *fields):
    """For each RSVP frame, each field's list of values."""
    options = [word for field in fields for word in ("-e", field)]
    frames = json.loads(tshark(path, "-Y", "rsvp", "-T", "json", *options))
    return [{field: frame["_source"]["layers"].get(field, [])
             for field in fields} for frame in frames]
