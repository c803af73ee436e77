#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Traces beside a real RSVP-TE daemon, the KOM engine, on four routers.

RSVP_KOM names a directory with the daemon RSVPD, and komctl, which is
kom/komctl.cc. If RSVP_RECORD names one too, each case leaves its captures and
the daemons' logs there.
"""
import json
import os
import re
import select
import socket
import struct
import subprocess
import sys
import threading
import time
from datetime import datetime

sys.path[0] = os.path.dirname(sys.path[0])
from lib import host, inet, lsp, rsvp
from lib.chain import address
from lib.daemon import Daemon, write_file
from lib.ktap import (PATIENCE, between, case, check, contains, defer, equal,
                      main, note, skip, wait_for)
from lib.lsp import FIRST, HEAD, NO_FAULT, SECOND, TAIL, VERDICTS, router_id

KOM = os.environ.get("RSVP_KOM")
RECORD = os.environ.get("RSVP_RECORD")
REFRESH = 5
LIFETIME = 5.25 * REFRESH
SESSION = f"{router_id(TAIL)} {lsp.TUNNEL} {router_id(HEAD)}"
STUB = f"{host.TOP}/selftests/interop/kom/ospfstub.py"
STUB_PORT, API_PORT = 2613, 4000
REFUSAL = r"sends MSG .* RERR .*\n(.*\n)*? ERROR_SPEC:\S+ AdmissionControl"
SO_TIMESTAMP, ETH_P_ALL = 29, 3


def need_daemon():
    if not KOM or not os.path.exists(f"{KOM}/RSVPD"):
        skip("RSVP_KOM does not name a directory with the daemon")
    if "RSVP_VM_KERNEL" not in os.environ:
        skip("the daemon runs only in the guest")


def listens(ns, protocol, port):
    return f":{port:04X} " in ns.proc(protocol)


class Speaker:
    """The daemon of one router. The second admits 30 Mbit towards the tail."""

    def __init__(self, ns, router):
        self.ns = ns
        ends = lsp.link_addresses(router)
        ns.start([STUB, router_id(router), *ends.values()])
        self._config = write_file("".join(
            f"interface {device} refresh {REFRESH * 1000} tc " +
            ("rate 240 1000" if (router, device) == (SECOND, "up") else "none")
            + " mpls\n" for device in ends) +
            f"api {API_PORT}\ntimer 600 30000\n")

    def start(self):
        """It sometimes aborts as it starts."""
        wait_for(lambda: listens(self.ns, "tcp", STUB_PORT), "the stub")
        for _ in range(5):
            self.daemon = self.ns.start([
                "unshare", "-m", "sh", "-ec",
                'mount -t tmpfs run /run; exec "$@"', "sh",
                f"{KOM}/RSVPD", "-c", self._config, "-L", "packet,select"])
            wait_for(lambda: listens(self.ns, "udp", API_PORT) or
                     self.daemon.process.poll() is not None, "the daemon")
            time.sleep(0.5)
            if self.daemon.process.poll() is None:
                return
        check(False, f"the daemon does not start: {self.log}")

    def open_client(self):
        self.client = self.ns.start([f"{KOM}/komctl"], stdin=subprocess.PIPE)

    def tell(self, line):
        self.client.process.stdin.write(f"{line}\n".encode())
        self.client.process.stdin.flush()

    @property
    def log(self):
        return self.daemon.stdout + self.daemon.stderr

    def wait_for_log(self, pattern, seconds=PATIENCE):
        wait_for(lambda: re.search(pattern, self.log), pattern, seconds)


def is_signalling(data):
    packet = inet.Packet(data)
    return packet.protocol == inet.RSVP and \
        packet.payload[1] not in (rsvp.DREQ, rsvp.DREP)


class Recorder(threading.Thread):
    """The signalling on every link, as its downstream end sees it"""

    def __init__(self, routers):
        super().__init__(daemon=True)
        self.frames, self._stopping = [], False
        self._taps = [ns.socket(socket.AF_PACKET, socket.SOCK_DGRAM, 0)
                      for ns in routers[1:]]
        for ns, tap in zip(routers[1:], self._taps):
            tap.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMP, 1)
            with ns:
                tap.bind(("down", ETH_P_ALL))
        self.start()
        defer(self.stop)

    def run(self):
        while not self._stopping:
            for tap in select.select(self._taps, [], [], 0.2)[0]:
                data, ((_, _, stamp),), _, source = tap.recvmsg(65535, 64)
                seconds, micro = struct.unpack("ll", stamp)
                if source[1] == inet.ETHERTYPE[4] and is_signalling(data):
                    self.frames.append((seconds + micro / 1e6, data))

    def stop(self):
        self._stopping = True
        self.join()

    def save(self, path):
        """A last frame that is not RSVP tells how long the capture went on."""
        end = time.time(), inet.ip("192.0.2.1", "192.0.2.2", b"", protocol=253)
        with open(path, "wb") as file:
            file.write(inet.pcap([*sorted(self.frames), end],
                                 inet.LINKTYPE_RAW))


class Scene:
    def __init__(self, name, learn=True):
        self.name, self.verdict = name, VERDICTS[name]
        self.network = lsp.Network()
        self.speakers = [Speaker(ns, router)
                         for router, ns in enumerate(self.network.routers)]
        if learn:
            self.learn()
        for speaker in self.speakers:
            speaker.start()
        for router in HEAD, TAIL:
            self.speakers[router].open_client()
        self.speakers[TAIL].tell(f"recv {SESSION}")
        defer(self._keep_logs)

    def _keep_logs(self):
        for router, speaker in enumerate(self.speakers if RECORD else ()):
            with open(f"{RECORD}/{self.name}.{router}.log", "w") as file:
                file.write(speaker.log)

    def learn(self):
        self.recorder = Recorder(self.network.routers)
        self.learners = [
            Daemon(ns, "learn { interfaces = {%s} }" %
                   ",".join(lsp.link_addresses(router)))
            for router, ns in enumerate(self.network.routers)]

    def ask_for(self, mbit):
        """The tail's client prints a line for each Path that is new to it."""
        head, tail = self.speakers[HEAD], self.speakers[TAIL]
        before = tail.client.stdout.count("upcall")
        head.tell(f"send {SESSION} 1 {mbit} gold " +
                  " ".join(address(4, link, 2) for link in range(3)))
        wait_for(lambda: tail.client.stdout.count("upcall") > before,
                 "the Path to reach the tail")
        tail.tell(f"resv {SESSION} ff {mbit} 1")

    def set_up(self):
        self.ask_for(10)
        wait_for(lambda: "upcall" in self.speakers[HEAD].client.stdout,
                 "the Resv to reach the head")
        return self

    def watch(self, seconds, settles_in=0, until=lambda result: False):
        """No trace may name a wrong router, and all that start after
        settles_in must give the verdict. Returns the last."""
        start, seen = time.monotonic(), None
        while (elapsed := time.monotonic() - start) < seconds:
            result = self.network.trace()
            gist = [(item["kind"], item["address"])
                    for item in result["findings"]]
            if gist != seen:
                note(f"after {elapsed:.1f} s: {gist}")
            seen = gist
            check(lsp.agrees(result, self.verdict) or
                  (elapsed < settles_in and lsp.agrees(result, NO_FAULT)),
                  f"after {elapsed:.1f} s: {result['findings']}")
            if until(result):
                break
            time.sleep(0.3)
        return result

    def record(self, suffix=""):
        if RECORD:
            self.recorder.save(f"{RECORD}/{self.name}{suffix}.pcap")
        note(self.network.trace(""))

    def watch_until(self, condition, settles_in=0):
        """The daemon drops an LSP that has lost its reservation, so in the end
        nothing is left to show the first failure."""
        check(condition(self.watch(2 * LIFETIME, settles_in, condition)),
              "the failure did not spread")

    def at_head(self, command, status=0):
        return self.network.routers[HEAD].run(command, status=status).stdout

    def has_one_outage(self, kind, began):
        """Wait for the repair. History must then tell where and when."""
        def ended():
            outages = json.loads(self.at_head(
                "rsvptrace -j --history name gold", None))["outages"]
            return all(outage["end"] for outage in outages) and outages

        outage, = wait_for(ended, "the outage to end")
        note(self.at_head("rsvptrace --history name gold"))
        cause = outage["cause"]
        equal(cause["kind"], kind)
        contains(lsp.addresses(self.verdict.router), cause["router"])
        late = datetime.fromisoformat(cause["time"]).timestamp() - began
        note(f"the cause is dated {late:+.1f} s from the fault")
        between(late, -REFRESH, REFRESH, "the error in its time")
        summary = self.at_head("rsvptrace --all --since 1h")
        check(re.match(f"1 LSP was down for .* {cause['router']}\n", summary),
              summary)
        contains(self.at_head("rsvptrace --check --all"), "RSVP OK")

    def stays_failed(self, seconds):
        """Each way of asking must go on naming one router, by one address."""
        end, routers = time.monotonic() + seconds, set()
        while time.monotonic() < end:
            for words in "name gold", "--all":
                result = json.loads(self.at_head(
                    f"rsvptrace -j {words}", None).splitlines()[0])
                check(lsp.agrees(result, self.verdict), result["findings"])
                routers.add(result["cause"]["router"])
            routers.add(re.search(r" at (\S+) \[gold\]", self.at_head(
                "rsvptrace --check --all", 2))[1])
            equal(len(routers), 1, routers)
            time.sleep(1)
        note(self.at_head("rsvptrace --history name gold", 1))
        note(self.at_head("rsvptrace --all", 1))

    def is_no_fault(self):
        contains(self.at_head("rsvptrace --all"), "Traced 0 ")
        contains(self.network.routers[HEAD].run(
            "rsvptrace name gold", status=2).stderr, "no such session here")


@case
def healthy():
    s = Scene("healthy").set_up()
    result = s.watch(4 * REFRESH)
    s.speakers[HEAD].wait_for_log("received MSG .* SREFRESH")
    equal((result["findings"], lsp.reserved_mbit(result)),
          ([], [None, 10, 10, 10]))
    s.record()


@case
def refused():
    s = Scene("refused")
    s.ask_for(50)
    s.speakers[SECOND].wait_for_log(REFUSAL)
    began = time.time()
    result = s.watch(3 * REFRESH)
    equal(lsp.reserved_mbit(result), [None] * 4)
    contains(result["cause"]["text"], "Admission control failure")
    s.record()
    s.ask_for(20)
    s.has_one_outage("refused", began)


@case
def refused_increase():
    s = Scene("refused_increase").set_up()
    s.ask_for(50)
    s.speakers[SECOND].wait_for_log(REFUSAL)
    result = s.watch(LIFETIME + REFRESH)
    check("RTEAR" not in s.speakers[HEAD].log, "the head lost its reservation")
    equal(lsp.reserved_mbit(result), [None, 10, 10, 10])
    s.record()
    s.verdict = NO_FAULT
    s.ask_for(20)
    wait_for(lambda: lsp.reserved_mbit(s.network.trace())[-1] == 20, "20 Mbit")
    s.watch(REFRESH)


@case
def learner_started_late():
    s = Scene("learner_started_late", learn=False).set_up()
    time.sleep(REFRESH)
    s.learn()
    wait_for(lambda: all(module.dump() for module in s.network.modules),
             "a Path at each router")
    result = s.watch(LIFETIME + REFRESH)
    equal({item["kind"] for item in result["findings"]}, {"unknown"})
    contains(s.learners[FIRST].stderr, "never seen whole")
    s.record()


@case("transit_killed", "tail_killed")
def daemon(name):
    s = Scene(name).set_up()
    time.sleep(2 * REFRESH)
    s.speakers[s.verdict.router].daemon.process.kill()
    s.watch(2 * REFRESH + 1, settles_in=2 * REFRESH)
    s.record()
    s.watch_until(lambda result: lsp.reserved_mbit(result) == (
        [None] if name == "transit_killed" else [None] * 4))
    s.record("_later")
    s.stays_failed(2 * LIFETIME)
    s.at_head("rsvpctl history forget name gold")
    s.is_no_fault()


@case
def outage():
    """The head end gives the LSP up meanwhile, and has to be asked again."""
    s = Scene("transit_killed").set_up()
    time.sleep(2 * REFRESH)
    s.speakers[SECOND].daemon.process.kill()
    began = time.time()
    s.watch(40, settles_in=2 * REFRESH)
    s.speakers[SECOND].start()
    s.ask_for(10)
    s.has_one_outage("not-signalling", began)


@case
def path_filtered():
    """The daemon's state, and so the LSP, lasts until it times out."""
    s = Scene("path_filtered").set_up()
    s.network.routers[SECOND].nft(
        "table ip f { chain in { type filter hook input priority 0; "
        "ip protocol 46 @th,8,8 1 drop; }; }")
    s.watch_until(lambda result: "not-signalling" in str(result["cause"]),
                  settles_in=LIFETIME + REFRESH)
    s.speakers[SECOND].wait_for_log("sends MSG .* PTEAR")
    s.record()


@case
def teardown():
    s = Scene("teardown").set_up()
    # Learners that have only just started cannot tell that no Path is sent.
    time.sleep(2 * REFRESH)
    s.speakers[HEAD].client.process.stdin.close()
    s.speakers[TAIL].wait_for_log("received MSG .* PTEAR")
    wait_for(lambda: not any(module.dump() for module in s.network.modules),
             "every path to go")
    s.watch(REFRESH)
    s.record()
    s.is_no_fault()
    result = json.loads(s.at_head("rsvptrace -j --history name gold", 1))
    equal((result["outages"], result["history"][-1]["event"]), ([], "closed"))


def reload_module(network):
    host.run("rmmod nf_rsvp_diag")
    host.run(["insmod", os.environ["RSVP_DIAG_MODULE"]])
    network.enable()


@case
def mirrored():
    """examples/mirror.c fills the tables, and no rsvpdiagd runs."""
    def is_healthy():
        result = s.network.trace()
        return (result["outcome"], result["findings"],
                lsp.reserved_mbit(result)) == ("sender", [],
                                               [None, 10, 10, 10])

    s = Scene("healthy", learn=False)
    mirrors = [ns.start("mirror-example") for ns in s.network.routers]
    for mirror in mirrors:
        mirror.wait_for_output("mirroring")
    s.set_up()
    wait_for(is_healthy, "a healthy trace")
    # By then the daemon's one whole Resv would have timed out.
    s.watch(LIFETIME + REFRESH)
    check(is_healthy(), "Srefresh did not keep the reservations")
    note(s.at_head("rsvptrace name gold"))
    contains(s.at_head("rsvptrace --all"), "1 healthy")
    reload_module(s.network)
    wait_for(is_healthy, "the state to come back")

    s.speakers[HEAD].client.process.stdin.close()
    wait_for(lambda: not any(module.dump() for module in s.network.modules),
             "every path to go", REFRESH)
    equal([item["kind"] for item in s.network.trace()["findings"]],
          ["no-path"])
    note(s.network.trace(""))
    s.is_no_fault()
    equal([mirror.stderr for mirror in mirrors],
          ["mirror-example: mirroring\n" * 2] * len(mirrors))


main(need_daemon)
