#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The first release's programs with today's module and state. RSVP_RELEASE
names the directory that has them."""
import json
import os
import sys

sys.path[0] = os.path.dirname(sys.path[0])
from lib import evidence, host, rsvp
from lib.chain import Chain, address
from lib.ctl import Router
from lib.ktap import case, contains, equal, main, skip
from lib.trace import flow

RELEASE = os.environ.get("RSVP_RELEASE")
FORMAT_1 = f"{host.FIXTURES}/rsvpctl-save-v1.txt"
EVIDENCE = evidence.build("stopped", more=evidence.error("192.0.2.1"))


def need_release():
    if not RELEASE:
        skip("RSVP_RELEASE does not name the release's programs")


def saved(router):
    return router.ns.run(f"{RELEASE}/rsvpctl save").stdout


@case
def rsvpctl_restores_and_saves():
    router = Router()
    router.ns.run(f"{RELEASE}/rsvpctl restore {FORMAT_1}")
    with open(FORMAT_1) as file:
        equal(sorted(saved(router).splitlines()),
              sorted(file.read().splitlines()))


@case
def rsvpctl_saves_new_state():
    """It gives evidence and P2MP keys in hex, which we read back."""
    router, other = Router(), Router()
    router.module.call(
        "path_add", session=rsvp.p2mp_session(9, 7, "192.0.2.1"),
        sender=rsvp.p2mp_sender("192.0.2.1", 1, "192.0.2.1", 2),
        objects=rsvp.tspec() + EVIDENCE)
    contains(router.ns.run(f"{RELEASE}/rsvpctl -j path show").stdout,
             EVIDENCE.hex())
    other.run("restore -", input=saved(router))
    equal(other.everything(), router.everything())


@case(4, 6)
def rsvptrace_gets_the_default_objects(family):
    chain = Chain(3)
    chain.push(family, path_objects=rsvp.tspec() + EVIDENCE)
    result = json.loads(chain.requester.run(
        f"{RELEASE}/rsvptrace -j {flow(family, 2)} "
        f"last-hop {address(family, 0, 2)}").stdout)
    equal((result["outcome"], result["findings"]), ("sender", []))
    equal({item["class"] for item in result["hops"][0]["objects"]},
          {rsvp.SENDER_TSPEC, rsvp.STYLE, rsvp.FLOWSPEC, rsvp.FILTER_SPEC})


main(need_release)
