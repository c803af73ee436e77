#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The last flap: how bgpdiag keeps it, shows it and tells it to the peer.

    [ bgpdiag --- lo --- a second bgpdiag, or a scripted peer ]
"""
import json
import os
import shutil
import sys

sys.path[0] = os.path.dirname(sys.path[0])

from lib import bgp, host
from lib.bgp import Bgpdiag, Peer, error_of
from lib.ktap import case, check, contains, equal, main

VERSION_1 = f"{host.TOP}/selftests/fixtures/bgpdiag-state-v1.json"

DAMAGED = {
    "cut": ('"peers": [', '"peers": ', "state:"),
    "newer": ('"version": 1', '"version": 2', "has version 2"),
    "other_json": ('"peers"', '"name"', "not a bgpdiag state file"),
    "range": ('"subcode": 3', '"subcode": 256', 'peer 1: "subcode"'),
    "hex": ('"data": "01"', '"data": "1"', 'peer 1: "data"'),
}


def new_state():
    return host.temp_dir() + "/state"


def read(path):
    with open(path) as file:
        return file.read()


def write(path, text):
    with open(path, "w") as file:
        file.write(text)


def show(path):
    return {peer["address"]: peer for peer in bgp.show(path)}


def flap(ns, subcode, source=None, address="127.0.0.1"):
    """Come up and go down. Returns the Session Information that we got."""
    peer = Peer.connect(ns, address, source).reach("Established")
    peer.send(bgp.notification(6, subcode))
    peer.expect_end()
    return bgp.capabilities_of(peer.open).get(239)


@case(4, 6)
def two_speakers(family):
    def start_caller():
        return Bgpdiag(ns, *bgp.AS_PEER, "--connect", address, "--md5", "k",
                       "--connect-retry", 1, "--state", caller_state,
                       "--description", "the caller")

    def told():
        flaps = [end.next("open_received").get("last_flap")
                 for end in (callee, caller)]
        callee.next("established")
        caller.next("established")
        return [each and error_of(each) for each in flaps]

    address = bgp.LOOPBACK[family]
    callee_state, caller_state = new_state(), new_state()
    ns, callee = bgp.listening("--state", callee_state, "--md5", "k",
                               address=address)
    caller = start_caller()
    equal(told(), [None, None], "at first")
    ns.run("ss --kill --tcp dport = :179")
    equal(told(), [(5, 4), (5, 4)], "after a reset")
    caller.stop()
    caller = start_caller()
    equal(told(), [(6, 2), (6, 2)], "after a restart")
    caller.kill()
    equal(error_of(show(caller_state)[address]["last_flap"]), (6, 2))
    caller = start_caller()
    equal(told(), [(5, 4), (5, 4)], "after a kill while Established")

    for path in callee_state, caller_state:
        record = show(path)[address]
        equal((record["flaps"], error_of(record["previous_flap"])),
              (3, (6, 2)))
    equal(show(callee_state)[address]["told"]["description"], "the caller")


@case
def survives_kill():
    path = new_state()
    ns, speaker = bgp.listening("--state", path)
    flap(ns, 3)
    speaker.kill()
    write(path + ".new", "what a kill in the middle of a write leaves")
    Bgpdiag(ns, "--listen", "127.0.0.1", "--state", path)
    equal(flap(ns, 4), b"\x01\x04\x06\x03")


@case
def only_established_flaps():
    ns, _ = bgp.listening()
    flap(ns, 3)
    for state in "OpenSent", "OpenConfirm":
        peer = Peer.connect(ns).reach(state)
        peer.send(bgp.MINIMAL[bgp.UPDATE])
        equal(peer.receive()[19], 5)
        peer.expect_end()
    equal(flap(ns, 4), b"\x01\x04\x06\x03")


@case
def per_peer_and_shared():
    path = new_state()
    ns, _ = bgp.listening("--state", path)
    Bgpdiag(ns, "--listen", "::1", "--state", path)
    equal(flap(ns, 1, "127.0.0.2"), None)
    equal(flap(ns, 2, address="::1"), None)
    equal(flap(ns, 3, "127.0.0.3"), None)
    equal(flap(ns, 4, "127.0.0.2"), b"\x01\x04\x06\x01")
    equal({address: peer["last_flap"]["subcode"]
           for address, peer in show(path).items()},
          {"127.0.0.2": 4, "::1": 2, "127.0.0.3": 3})


@case
def replaced_not_rewritten():
    path, link = new_state(), new_state()
    write(path, "")
    os.chmod(path, 0o640)
    os.symlink(path, link)
    ns, _ = bgp.listening("--state", link)
    with open(path) as before:
        flap(ns, 3)
        equal(json.load(before), {"version": 1, "peers": []})
    equal(show(path)["127.0.0.1"]["flaps"], 1)
    equal(os.stat(path).st_mode & 0o777, 0o640)


@case
def write_fails():
    path = new_state()
    ns, speaker = bgp.listening("--state", path)
    os.mkdir(path + ".new")
    flap(ns, 3)
    contains(speaker.next("warning")["detail"], "is not saved")
    os.rmdir(path + ".new")
    equal(flap(ns, 4), b"\x01\x04\x06\x03")
    equal(show(path)["127.0.0.1"]["flaps"], 2)


@case
def full():
    path = new_state()
    write(path, json.dumps({"version": 1, "peers": [
        {"address": "192.0.2.9", "as": asn, "established": False, "flaps": 0}
        for asn in range(1, 1025)]}))
    ns, speaker = bgp.listening("--state", path)
    flap(ns, 3)
    contains(speaker.next("warning")["detail"], "1024 peers")
    equal(len(json.loads(read(path))["peers"]), 1024)


@case("utf-8", "utf-16")
def one_long_line(encoding):
    path, state = new_state(), json.loads(read(VERSION_1))
    state["peers"] = [{**state["peers"][0], "address": f"2001:db8::{number}"}
                      for number in range(1, 1025)]
    with open(path, "w", encoding=encoding) as file:
        check(file.write(json.dumps(state)) > 256 * 1024, "the line is short")
    equal([peer["flaps"] for peer in show(path).values()], [2] * 1024)


@case
def version_1_is_shown():
    equal(host.run(["bgpdiag", "show", "--state", VERSION_1]).stdout,
          "peer 127.0.0.1 AS 65002: last seen down, 2 flaps\n"
          "  last flap:     2026-01-01T00:01:00Z sent 5/3 (Finite State "
          "Machine Error: Receive Unexpected Message in Established State), "
          "message type 1 (OPEN)\n"
          "  flap before:   2026-01-01T00:00:00Z received 6/2 (Cease: "
          'Administrative Shutdown), shutdown message "bye"\n'
          "  peer told us:  2026-01-01T00:00:30Z router ID 192.0.2.2, last "
          "flap 4/0 (Hold Timer Expired), description \"r2\\u'001B'\"\n"
          "peer 2001:db8::2 AS 4200000000: last seen Established, 0 flaps\n")


@case
def version_1_is_extended():
    path = shutil.copy(VERSION_1, new_state())
    write(path, read(path).replace('"flaps"', '"future": 7, "flaps"'))
    ns, _ = bgp.listening("--state", path)
    equal(flap(ns, 4), b"\x01\x04\x05\x03")
    equal([(peer["future"], peer["flaps"])
           for peer in json.loads(read(path))["peers"]], [(7, 3), (7, 0)])


@case(*DAMAGED)
def damaged(name):
    old, new, complaint = DAMAGED[name]
    path, text = new_state(), read(VERSION_1).replace(old, new)
    write(path, text)
    for words in ["show"], ["run", *bgp.IDENTITY, "--listen", "::1"]:
        done = bgp.loopback().run(["bgpdiag", *words, "--state", path],
                                  status=1)
        contains(done.stderr, complaint)
    equal(read(path), text, "the file afterwards")


@case
def unusable_path():
    path = new_state()
    contains(host.run(["bgpdiag", "show", "--state", path], status=1).stderr,
             "No such file")
    check(not os.path.exists(path), "show made the file")
    for bad, complaint in ((path + "/below", "No such file"),
                           (os.path.dirname(path), "not a regular file")):
        done = bgp.loopback().run(["bgpdiag", "run", *bgp.IDENTITY,
                                   "--listen", "::1", "--state", bad],
                                  status=1)
        contains(done.stderr, complaint)


main()
