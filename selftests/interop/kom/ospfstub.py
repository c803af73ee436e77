#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Usage: ospfstub.py ROUTER-ID LINK-ADDRESS...

Answer the queries that the KOM daemon puts to its OSPF daemon, on loopback.
A message has an octet of length, one of type, and a body.
"""
import contextlib
import socket
import sys

PORT = 2613
HEADER = 2
(EXPLICIT_ROUTE, LINK_BY_ADDRESS, ADDRESS_BY_LINK, LINK_BY_NEXT_HOP,
 SWITCHED_ROUTE, ROUTER_ID) = range(128, 134)

router_id, *links = map(socket.inet_aton, sys.argv[1:])


def answer(kind, address):
    """None for a message that is no query. Every link is a /24."""
    return {
        EXPLICIT_ROUTE: b"",
        LINK_BY_ADDRESS: address if address in links else
        links[0] if address == router_id else b"",
        ADDRESS_BY_LINK: address + bytes(4),
        LINK_BY_NEXT_HOP: next(
            (link for link in links if link[:3] == address[:3]), b""),
        SWITCHED_ROUTE: bytes(16),
        ROUTER_ID: router_id,
    }.get(kind)


def serve(daemon):
    stream = daemon.makefile("rb")
    while len(header := stream.read(HEADER)) == HEADER:
        length, kind = header
        body = answer(kind, stream.read(length - HEADER)[:4])
        if body is not None:
            daemon.sendall(bytes([HEADER + len(body), kind]) + body)


server = socket.create_server(("127.0.0.1", PORT))
while True:
    # The tests kill the daemon and start it again.
    with server.accept()[0] as connection, contextlib.suppress(OSError):
        serve(connection)
