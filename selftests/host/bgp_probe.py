#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""bgpdiag probe, against peers whose answers BIRD and FRR do not give.

    [ bgpdiag probe --- lo --- bgpdiag run, or a scripted peer ]
"""
import json
import os
import sys

sys.path[0] = os.path.dirname(sys.path[0])

from lib import bgp
from lib.bgp import (KEEPALIVE, MINIMAL, OPEN, ROUTE_REFRESH,
                     UPDATE, Peer, notification)
from lib.ktap import (PATIENCE, case, contains, equal, main,
                      raises)

PROBE = ["bgpdiag", "probe", *bgp.IDENTITY]


@case
def needs_lab():
    ns = bgp.loopback()
    listener = bgp.listener(ns)
    done = ns.run([*PROBE, "--connect", "127.0.0.1"], status=2)
    contains(done.stderr, "--lab")
    listener.setblocking(False)
    raises(BlockingIOError, listener.accept)


@case(("connect", "listen"), ("listen", "connect"))
def run_follows_the_rfc(prober, speaker):
    ns = bgp.loopback()
    bgp.Bgpdiag(ns, *bgp.AS_PEER, f"--{speaker}", "::1", "--connect-retry", 1)
    done = ns.run([*PROBE, "--lab", "-j", f"--{prober}", "::1"])
    equal([json.loads(line)["follows_rfc6608"]
           for line in done.stdout.splitlines()], [True] * 7)


@case
def odd_answers():
    ns = bgp.loopback()
    listener = bgp.listener(ns)
    probe = ns.start([*PROBE, "--lab", "--connect", "127.0.0.1", "--wait", 1])
    Peer.accept(listener).reset()  # as a daemon does for a while after errors
    for handshake, unexpected, answer in (
            ([], KEEPALIVE, notification(5, 1, b"\x04")),
            ([], UPDATE, notification(5, 1, b"no\x1b[2J")),
            ([], ROUTE_REFRESH, notification(5, 1, b"\x04")),
            ([OPEN], OPEN, notification(5, 0)),
            ([OPEN], UPDATE, b""),
            ([OPEN], ROUTE_REFRESH, bytes(19)),
            ([OPEN, KEEPALIVE], OPEN, None)):
        peer = Peer.accept(listener)
        peer.send(MINIMAL[OPEN], MINIMAL[KEEPALIVE] if handshake else b"")
        for kind in *handshake, unexpected:
            equal(peer.receive()[18], kind)
        if answer is None:
            listener.close()
        else:
            peer.send(answer)
            last_words = b"".join(iter(lambda: peer.sock.recv(4096), b""))
            # OpenBGPD would count a Cease, and shut the probe out.
            if not answer:
                equal(last_words, b"", "after an ignored message")
        peer.sock.close()
    equal(probe.process.wait(PATIENCE), 1)
    fsm = "Finite State Machine Error"
    first = f"5/1 ({fsm}: Receive Unexpected Message in OpenSent State)"
    equal([" ".join(line.split()) for line in probe.stdout.splitlines()[1:]], [
        f"OpenSent KEEPALIVE 5/1 yes {first}, message type 4 (KEEPALIVE)",
        f"OpenSent UPDATE 5/1 subcode only {first}, text \"no\\u'001B'[2J\""
        ", cut or malformed data 6e6f1b5b324a",
        f"OpenSent ROUTE-REFRESH 5/1 subcode only {first}, message type 4 "
        "(KEEPALIVE)",
        f"OpenConfirm OPEN 5/2 no 5/0 ({fsm}: Unspecified Error), no data",
        "OpenConfirm UPDATE 5/2 no ignores it",
        "OpenConfirm ROUTE-REFRESH 5/2 no an invalid message; we sent 1/1 "
        "(Message Header Error: Connection Not Synchronized)",
        "Established OPEN 5/3 no crashes: closes, and stops listening",
        "1 of 7 answers follow RFC 6608; 3 have its subcode"])


@case
def waits_longer_as_the_peer_does():
    """It turns away 2 calls and then 6, which take longer than --timeout."""
    ns = bgp.loopback()
    listener = bgp.listener(ns)
    ns.start([*PROBE, "--lab", "--connect", "127.0.0.1", "--timeout", 3])
    for refusals, unexpected in (2, KEEPALIVE), (6, UPDATE):
        for _ in range(refusals):
            Peer.accept(listener).reset()
        peer = Peer.accept(listener)
        peer.send(MINIMAL[OPEN])
        equal(peer.receive(), MINIMAL[unexpected])
        peer.sock.close()


@case
def nobody_there():
    done = bgp.loopback().run([*PROBE, "--lab", "--connect", "127.0.0.1",
                               "--timeout", 1], status=3)
    contains(done.stdout, "state not reached")
    contains(done.stdout, "Connection refused")


main()
