#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Live learning while the daemon is restarted, stalled or killed, or loses a
link from view. lib/learning.py draws the router."""
import json
import os
import signal
import sys
import time

sys.path[0] = os.path.dirname(sys.path[0])
from lib import rsvp, signalling as sig
from lib.daemon import Daemon
from lib.ktap import case, check, contains, defer, equal, main, wait_for
from lib.learned import DOWN, HEAD_HOP, HEAD_ID, LSP, NODE_ID, TAIL_HOP, UP
from lib.learning import LEARN, Router
from lib.module import ALLOW


@case
def evidence_outlasts_a_restart():
    r = Router()
    r.receives("in", LSP.path(HEAD_HOP))
    r.sends("out", LSP.path(DOWN, refresh=0.2))
    r.receives("out", LSP.resv(TAIL_HOP, DOWN),
               LSP.resv(TAIL_HOP, DOWN, rate=9000))
    r.sends("out", LSP.error(DOWN, TAIL_HOP, sig.user_error(1, b"full"),
                             kind=rsvp.RESV_ERR, code=1))
    wait_for(lambda: r.entry() and "stopped" in r.evidence().says and
             r.evidence().error, "the silence, with no message to show it")
    before = vars(r.evidence())
    r.daemon.finish()
    Daemon(r.ns, LEARN)
    r.receives("in", LSP.path(HEAD_HOP, rate=1000))
    wait_for(lambda: rsvp.tspec(1000) in r.entry()["objects"], "the new Path")
    equal(vars(r.evidence()), before | {"caveats": {"resv_doubtful"}})
    contains(r.entry()["resv"][0]["objects"], rsvp.flowspec())


def restart(r):
    r.daemon.finish()
    r.daemon = Daemon(r.ns, LEARN)


@case
def refusal_outlasts_a_restart():
    r = Router()
    r.receives("in", LSP.path(HEAD_HOP))
    r.sends("out", LSP.path(DOWN))
    r.receives("out", LSP.resv(TAIL_HOP, DOWN))
    r.sends("out", LSP.error(DOWN, TAIL_HOP, kind=rsvp.RESV_ERR, code=1))
    wait_for(lambda: r.entry() and r.evidence().error, "the refusal")
    restart(r)
    r.receives("in", LSP.path(HEAD_HOP, rate=1000))
    wait_for(lambda: rsvp.tspec(1000) in r.entry()["objects"], "the new Path")
    equal((r.evidence().error, r.links()[1]),
          ((rsvp.RESV_ERR, DOWN, 1, True, True), []))


@case
def link_made_again_while_the_daemon_is_away():
    r = Router()
    r.receives("in", LSP.path(HEAD_HOP))
    r.receives("out", LSP.resv(TAIL_HOP, DOWN, first=sig.message_id(5)))
    r.wait_for_links("in", "out")
    r.daemon.finish()
    r.ns.ip("link delete dev out")
    r.make("out")
    Daemon(r.ns, LEARN)
    r.receives("out", sig.srefresh(TAIL_HOP, DOWN, sig.id_list(5)))
    wait_for(lambda: r.links()[1] == [(r.ns.ifindex("out"), None)] or
             "resv_doubtful" in r.evidence().caveats and
             "resv_unseen" in r.evidence().says, "the reservation, or doubt")


@case("renamed", "dropped")
def link_out_of_sight(how):
    """The Path that leaves by it is overdue long before the other expires."""
    r = Router()
    r.receives("in", LSP.path(HEAD_HOP))
    r.sends("out", LSP.path(DOWN, refresh=1))
    wait_for(lambda: r.entry() and r.entry()["refresh"] == 1, "the own Path")
    if how == "renamed":
        r.ns.ip("link set dev out down", "link set dev out name east up")
    else:
        check(r.daemon.reload("learn { interfaces = {in} }"))
    for rate in range(1000, 1006):
        time.sleep(0.5)
        r.receives("in", LSP.path(HEAD_HOP, rate=rate))
    wait_for(lambda: rsvp.tspec(1005) in r.entry()["objects"], "the last Path")
    equal((r.evidence().says & {"stopped", "unanswered"},
           "unconfirmed" in r.evidence().caveats), (set(), True))


@case
def state_outlasts_a_stall():
    """Its lifetime is 2.6 s, and only an Srefresh could bring it back."""
    r = Router()
    summary = sig.srefresh(HEAD_HOP, UP, sig.id_list(5))
    r.receives("in", LSP.path(HEAD_HOP, refresh=0.5, first=sig.message_id(5)))
    wait_for(r.entry, "the path")
    r.daemon.process.send_signal(signal.SIGSTOP)
    defer(r.daemon.process.send_signal, signal.SIGCONT)
    wait_for(lambda: r.receives("in", summary) or not r.entry(), "its expiry")
    r.daemon.process.send_signal(signal.SIGCONT)
    wait_for(lambda: r.receives("in", summary) or r.entry(), "the path again")


@case
def vrf_made_again():
    r = Router()
    make = ("link add name red up type vrf table 9",
            "link set dev in master red")
    r.ns.ip(*make)
    r.ns.wait_until_up("in")
    wait_for(lambda: r.receives("in", LSP.path(HEAD_HOP)) or any(
        entry.get("vrf") for entry in r.module.dump()), "the path")
    r.ns.ip("link delete dev red", *make)
    wait_for(lambda: r.ns.ifindex("red") in [
        entry.get("vrf") for entry in r.module.dump()], "it in the new VRF")


@case
def trace_knows_of_a_dead_learner():
    r = Router()
    r.module.configure(enable=1, rate=0, default_action=ALLOW)

    def trace():
        return json.loads(r.ns.run(
            f"rsvptrace -j -E session {NODE_ID} sender {HEAD_ID}",
            status=1).stdout)

    def note():
        finding, = trace()["findings"]
        return finding["text"]

    wait_for(lambda: "not watched for long enough" in note(), "a heartbeat")
    equal(trace()["hops"][0]["objects"][0]["router4"], NODE_ID)
    contains(r.ns.run("rsvptrace --all --prometheus").stdout, "learner_up 1\n")
    r.daemon.process.kill()
    wait_for(lambda: "its learner is not running" in note(), "it to age")
    contains(r.ns.run("rsvptrace --all --check", status=3).stdout,
             "no path to trace. The head end's learner is not running")
    check(Daemon(r.ns, LEARN).reload("responder { enable = on }"))
    contains(note(), "has no path state")


main()
