#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""What a real daemon sent as its LSP failed, learned by four routers and then
traced. interop/kom.py made the captures, and lib/lsp.py draws the network."""
import os
import struct
import sys

sys.path[0] = os.path.dirname(sys.path[0])
from lib import host, inet, lsp
from lib.daemon import write_file
from lib.ktap import case, check, equal, fixture, main

# Mbit from the tail up, and the kinds of finding
EXPECTED = {
    "healthy": ([None, 10, 10, 10], set()),
    "refused": ([None] * 4, {"refused", "no-reservation"}),
    "refused_increase": ([None, 10, 10, 10], {"refused", "under-reserved"}),
    "learner_started_late": ([None] * 4, {"unknown"}),
    "transit_killed": ([None, 10, 10, 10], {"not-signalling"}),
    "transit_killed_later": ([None], {"not-signalling", "no-path"}),
    "tail_killed": ([None, 10, 10, 10], {"not-signalling"}),
    "tail_killed_later": ([None] * 4, {"not-signalling", "no-reservation"}),
    "path_filtered": ([None], {"not-signalling", "no-path"}),
    "teardown": ([None], {"no-path"}),
}

network = fixture(lsp.Network)


def seen_by(router, name):
    """The frames of its own links, and the last, which tells the time"""
    with open(f"{host.FIXTURES}/signalling/{name}.pcap", "rb") as file:
        data = file.read()
    own = {inet.pack(address) for address in lsp.addresses(router)}
    parts, at = [data[:24]], 24
    while at < len(data):
        end = at + 16 + struct.unpack_from("<I", data, at + 8)[0]
        if own & {data[at + 28:at + 32], data[at + 32:at + 36]} or \
                end == len(data):
            parts.append(data[at:end])
        at = end
    return write_file(b"".join(parts), "capture")


@case(*EXPECTED)
def replayed(name):
    for router, ns in enumerate(network().routers):
        network().modules[router].call("path_flush")
        ns.run(f"rsvpdiagd -c /dev/null --read {seen_by(router, name)}")
    result = network().trace()
    verdict = lsp.VERDICTS[name.removesuffix("_later")]
    # With no learner running, a hop's lack of state is taken as its own word.
    if verdict.router == lsp.NOBODY:
        verdict = verdict._replace(router=lsp.TAIL)
    check(lsp.agrees(result, verdict), result["cause"])
    equal((lsp.reserved_mbit(result),
           {item["kind"] for item in result["findings"]}), EXPECTED[name])


main()
