# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Running rsvptrace, and reading what it says."""
import json

from .chain import address


def flow(family, sender_link, port=5004):
    """The words for a Chain's key(), or the same with another port."""
    return (f"session {address(family, 0, 1)} proto udp port {port} "
            f"sender {address(family, sender_link, 2)} sport 4000")


def findings(result):
    """Each finding of a JSON result as (kind, hop)."""
    return [(item["kind"], item["hop"]) for item in result["findings"]]


def column(result, key):
    return [hop[key] for hop in result["hops"]]


def rounds(output):
    """The results of --watch -j, but for any that is half written."""
    return [json.loads(line) for line in output.split("\n")[:-1]]
