#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Why a session ends or never comes up, in the log and in show.

    [ bgpdiag --- lo --- scripted peer ]

The files of fixtures/bgp/ hold all that a peer sends. They were generated from
the RFCs.
"""
import json
import os
import shutil
import signal
import sys

sys.path[0] = os.path.dirname(sys.path[0])

from lib import bgp, host
from lib.bgp import Bgpdiag, Peer, error_of, notification
from lib.ktap import case, contains, equal, main, wait_for

FIXTURES = f"{host.TOP}/selftests/fixtures"
BAD_AS = notification(2, 2, b"\xfd\xe9")
CLOSED, RESET = "Connection closed by peer", "Connection reset by peer"
DROP_ALL = ("table ip t { chain c { type filter hook input priority 0; "
            "policy drop; }; }")

STREAMS = {
    "unsupported_capability": "received 2/7 (OPEN Message Error: Unsupported "
    "Capability), wants Multiprotocol for L2VPN EVPN",
    "prefix_limit": "received 6/1 (Cease: Maximum Number of Prefixes "
    "Reached), IPv4 unicast, limit 1500",
    "no_common_family": "capabilities 1 (Multiprotocol) 65 (4-octet AS), "
    "no family in common: offers only BGP-LS, ",
    "show_never_up": "received 2/2 (OPEN Message Error: Bad Peer AS), "
    "AS 64500",
}


def new_state():
    return host.temp_dir() + "/state"


def shown(path):
    return host.run(["bgpdiag", "show", "--state", path]).stdout


def failures(path):
    """Of the first peer: TCP's in words, and the others by their codes"""
    peer = bgp.show(path)[0]
    return [each["detail"] if each["origin"] == "transport" else error_of(each)
            for each in (peer["last_failure"], peer["previous_failure"])
            if each]


def fail(ns, speaker, how, state="OpenSent"):
    peer = Peer.connect(ns).reach(state)
    if how == RESET:
        peer.reset()
    elif how != CLOSED:
        peer.send(how)
    peer.sock.close()
    speaker.next("down")


@case(*STREAMS)
def in_words(name):
    ns, path = bgp.loopback(), new_state()
    program = ns.start(["bgpdiag", "run", *bgp.IDENTITY, "--peer-as", 64501,
                        "--listen", "::1", "--state", path])
    program.wait_for_output("listening")
    peer = Peer.connect(ns, "::1").reach("OpenSent")
    with open(f"{FIXTURES}/bgp/{name}.bin", "rb") as file:
        peer.send(file.read())
    peer.sock.close()
    program.wait_for_output("down")
    equal(program.stop(), 0)
    contains(program.stdout, STREAMS[name])
    contains(shown(path), STREAMS[name])


@case
def keys_of_data():
    def cause(*fields):
        peer = Peer.connect(ns).reach("Established")
        peer.send(notification(*fields))
        peer.expect_end()
        got = speaker.next("down")["cause"]
        equal(got["data"], fields[2].hex())
        return got

    ns, speaker = bgp.listening()
    evpn = {"afi": 25, "safi": 70, "name": "L2VPN EVPN"}
    equal(cause(2, 7, bytes.fromhex("0104 0019 0046"))["capability_list"],
          [{"code": 1, "name": "Multiprotocol", "value": "00190046",
            "families": [evpn], "ours": False}])
    limit = bytes.fromhex("0601 0019 46 000005dc")
    whole, cut = cause(6, 9, limit), cause(6, 9, limit[:-1])
    equal((whole["family"], whole["prefix_limit"], "malformed_data" in whole),
          (evpn, 1500, False))
    equal((error_of(cut["reason"]), "family" in cut, cut["malformed_data"]),
          ((6, 1), False, True))


@case
def call_fails():
    ns, path = bgp.loopback(), new_state()
    speaker = Bgpdiag(ns, "--connect", "127.0.0.1", "--connect-retry", 1,
                      "--state", path)
    speaker.next("connect_failed")
    contains(shown(path), "AS 65002: never came up\n  failing since: ")
    equal(failures(path), ["Connection refused"])
    ns.nft(DROP_ALL)
    speaker.next("connect_failed")
    equal(failures(path), ["Connection timed out", "Connection refused"])


@case
def refusal_outlasts_reset():
    """Both arrive before bgpdiag has seen that it is connected."""
    ns, path = bgp.loopback(), new_state()
    listener = bgp.listener(ns)
    ns.nft(DROP_ALL)
    speaker = Bgpdiag(ns, "--connect", "127.0.0.1", "--state", path)
    equal(speaker.status()["state"], "Connect")
    speaker.process.send_signal(signal.SIGSTOP)
    ns.nft("flush ruleset")
    peer = Peer.accept(listener)
    peer.send(notification(6, 5))
    peer.reset()
    speaker.process.send_signal(signal.SIGCONT)
    equal(wait_for(lambda: bgp.show(path) and failures(path), "a reason"),
          [(6, 5)])


@case
def reason_outlasts_noise():
    path = shutil.copy(f"{FIXTURES}/bgpdiag-state-v1.json", new_state())
    before = bgp.show(path)
    ns, speaker = bgp.listening("--state", path)
    for how, expected in ((CLOSED, [CLOSED]),
                          (notification(6, 5), [(6, 5), CLOSED]),
                          (bgp.open_message(asn=7), [(2, 2), (6, 5)]),
                          (RESET, [RESET, (2, 2)])):
        fail(ns, speaker, how)
        equal(failures(path), expected)
    # Our own Cease is no reason.
    peer = Peer.connect(ns).reach("OpenSent")
    speaker.process.terminate()
    peer.expect_notification(6, 2)
    equal(speaker.process.wait(), 0)
    equal(failures(path), [RESET, (2, 2)])
    # Nor does one failure of TCP after another displace the NOTIFICATION.
    caller = Bgpdiag(ns, "--connect", "127.0.0.1", "--state", path)
    caller.next("connect_failed")
    caller.stop()
    equal(failures(path), ["Connection refused", (2, 2)])
    after = bgp.show(path)
    after[0].update(last_failure=None, previous_failure=None)
    equal(after, before, "the flaps and the other peer")

    speaker = Bgpdiag(ns, "--listen", "127.0.0.1", "--state", path)
    peer = Peer.connect(ns).reach("Established")
    equal(bgp.capabilities_of(peer.open)[239], b"\x01\x04\x05\x03")
    speaker.next("established")
    equal(failures(path), [])
    peer.reset()


@case
def only_news_is_written():
    def written(*attempts):
        with open(path) as old:
            for how in attempts:
                fail(ns, speaker, how,
                     "OpenConfirm" if how == BAD_AS else "OpenSent")
            return not os.fstat(old.fileno()).st_nlink

    path = new_state()
    ns, speaker = bgp.listening("--state", path)
    equal(written(BAD_AS), True)
    equal(written(BAD_AS, BAD_AS), False)
    equal(written(CLOSED), True)
    equal(written(RESET, BAD_AS, RESET, CLOSED, BAD_AS), False)
    equal(written(BAD_AS), True)
    equal(failures(path), [(2, 2), CLOSED])
    equal(written(notification(6, 5), BAD_AS), True)
    equal(failures(path), [(2, 2), (6, 5)])


@case
def failed_write_is_made_good():
    path = new_state()
    ns, speaker = bgp.listening("--state", path)
    os.mkdir(path + ".new")
    fail(ns, speaker, CLOSED)
    speaker.next("warning")
    os.rmdir(path + ".new")
    fail(ns, speaker, CLOSED)
    equal(failures(path), [CLOSED])


@case
def strangers_cannot_wear_the_disk():
    path = new_state()
    ns, speaker = bgp.listening("--state", path)
    for number in range(1, 111):
        Peer.connect(ns, source=f"127.0.1.{number}").sock.close()
        speaker.next("down")
    fail(ns, speaker, BAD_AS, "OpenConfirm")
    *strangers, peer = bgp.show(path)
    equal((len(strangers), error_of(peer["last_failure"])), (100, (2, 2)))


@case
def strangers_make_room():
    def peer(asn, code=5, **more):
        return {"address": "192.0.2.9", "as": asn, "established": False,
                "flaps": 0, "last_failure": {
                    "time": 5000 - asn, "code": code, "subcode": 4, "data": "",
                    "origin": "transport", "detail": CLOSED}, **more}

    path = new_state()
    with open(path, "w") as file:
        json.dump({"version": 1, "peers": [
            *map(peer, range(1, 1023)), peer(1023, code=6),
            peer(1024, flaps=1)]}, file)
    ns, speaker = bgp.listening("--state", path)
    fail(ns, speaker, CLOSED)
    equal([each["as"] for each in bgp.show(path)],
          [*range(1, 1022), 1023, 1024, bgp.PEER_AS])


main()
