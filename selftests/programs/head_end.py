#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""An operator at the head end of lib/tree.py's network: traces by name, the
walk forward, the list of sessions, and every LSP at once."""
import json
import os
import re
import sys
import time

sys.path[0] = os.path.dirname(sys.path[0])
from lib import tree
from lib.ktap import (PATIENCE, case, check, contains, defer, equal, fixture,
                      main, note)
from lib.trace import findings, rounds
from lib.tree import Lsp, incoming, router_id

PATIENT = f"-t {PATIENCE}"
SHORT_WAIT = 4 if os.getenv("RSVP_VM_KERNEL") == "debug" else 0.5
HASTY = f"-t {SHORT_WAIT}"
AT_LENGTH = bool(os.getenv("RSVP_AT_LENGTH"))
MANY = 10_000 if AT_LENGTH else 400

LSPS = [Lsp(1, "lima", b"up"), Lsp(2, "oslo", b"refused", refused="gate"),
        Lsp(3, "oslo", b"lost", lost="gate"),
        Lsp(4, "paris", b"two ids"), Lsp(4, "paris", b"two ids", lsp_id=2),
        Lsp(5, "rome", b"static", learned=False, lost="fork")]

network = fixture(tree.Network)


@fixture
def few():
    network().load(LSPS)
    return network()


def trace(words, status=0, wrapper=""):
    # Working out a dead router takes many waits in a row.
    return few().head.run(f"{wrapper} rsvptrace {words}", status=status,
                          timeout=3 * PATIENCE + 20 * SHORT_WAIT)


def traces(words, status=0):
    return rounds(trace(f"-j {words}", status).stdout)


def ids(words):
    return [(result["session"]["tunnel_id"], result["sender"]["lsp_id"])
            for result in traces(f"{PATIENT} {words}")]


def silence(router):
    few().modules[router].configure(enable=0)
    defer(few().reset)


@case
def by_name():
    equal(trace(f"{PATIENT} name up").stdout.splitlines(), [
        "name up", LSPS[0].words,
        "HOP  OUTGOING     INCOMING     LABEL  TSPEC  RESERVED  "
        "OF TSPEC       STYLE  REFRESH",
        "  1  198.19.0.10  198.18.10.2  -      1Mbit  receiver  "
        "-              -      30s K=3",
        "  2  198.18.10.1  198.18.9.2   9001   1Mbit  1Mbit     "
        "######## 100%  se     30s K=3",
        "  3  198.18.9.1   198.18.2.2   2001   1Mbit  1Mbit     "
        "######## 100%  se     30s K=3",
        "  4  198.18.2.1   -            1001   1Mbit  1Mbit     "
        "######## 100%  se     30s K=3",
        "", "Reached the sender in 4 hops. No findings."])


@case
def by_part_of_a_key():
    equal(ids(f"to {router_id('lima')}"), [(1, 1)])
    equal(ids(LSPS[0].words.replace(" lsp-id 1", "")), [(1, 1)])
    equal(ids("name 'two ids'"), [(4, 1), (4, 2)], "make-before-break")
    equal(ids("tunnel-id 4 lsp-id 2"), [(4, 2)])


@case
def several_matches_are_listed():
    done = trace(f"to {router_id('oslo')}", 2)
    equal((done.stdout, done.stderr.splitlines()[1:]),
          ("", [f"{LSPS[1].words}  # refused", f"{LSPS[2].words}  # lost"]))


@case
def pasted_line():
    line = few().routers["east"].run("rsvpctl path show").stdout.strip()
    contains(line, " iif core ")
    equal(ids(line), [(1, 1)])


@case
def without_permission():
    wrapper = "setpriv --bounding-set -net_admin"
    contains(trace("name up", 2, wrapper).stderr, "permission denied")
    equal(trace(f"{PATIENT} {LSPS[0].words}", 0, wrapper).stderr, "")


@case
def no_such_session_here():
    contains(trace("name upp", 2).stderr, "no such session here")
    typo = LSPS[0].words.replace("lsp-id 1", "lsp-id 9")
    contains(trace(f"{HASTY} {typo}", 1).stdout, "No such session here")
    check("No such" not in trace(f"{PATIENT} name lost", 1).stdout)


@case
def far_end_has_no_state():
    result, = traces(f"{PATIENT} name lost", 1)
    equal((result["cause"]["address"], len(result["upstream"])),
          (incoming("gate"), 3))
    result, = traces(f"{HASTY} name static", 1)
    contains(result["cause"]["text"], "gets as far as 198.18.4.1 at least")


@case
def far_end_is_silent():
    silence("oslo")
    result, = traces(f"{HASTY} -r 0 name lost", 1)
    equal((findings(result)[:2], result["cause"]["address"]),
          ([("silent-hop", 1), ("no-path", 2)], incoming("gate")))


@case
def far_ends_are_cut_off():
    """Both lie behind one router that forwards nothing."""
    fork = few().routers["fork"]
    fork.nft("table ip dead { chain c { type filter hook prerouting "
             "priority 0; drop; }; }")
    defer(fork.nft, "delete table ip dead")
    sweep = tree.Sweep(trace(f"--all -j {HASTY}", 1).stdout)
    equal(sweep.causes(), {("silent-hop", "fork"): 2, ("refused", "gate"): 1,
                           ("silent-hop", "nobody"): 1,
                           ("no-path", "gate"): 1})


@case
def sessions():
    def listed(router, words=""):
        output = few().routers[router].run(f"rsvpctl sessions {words}").stdout
        return [re.split("  +", line) for line in output.splitlines()]

    head = router_id("head")
    equal(listed("west", f"to {router_id('oslo')}"), [
        ["NAME", "FROM", "TO", "ID", "ROLE", "PREVIOUS", "NEXT", "RATE",
         "LABEL", "STATE"],
        *([name, head, router_id("oslo"), f"{tunnel}/1", "transit",
           "198.18.3.1", incoming("gate"), "1Mbit", "-", "down"]
          for name, tunnel in (("refused", 2), ("lost", 3)))])
    equal(listed("head", "lsp-id 2")[1],
          ['"two ids"', head, router_id("paris"), "4/2", "head", "-",
           incoming("core"), "1Mbit", "1004", "up"])
    equal([listed(router)[1][4::5] for router in ("gate", "lima")],
          [["transit", "refused"], ["tail", "up"]])
    item, = json.loads(few().head.run("rsvpctl -j sessions name up").stdout)
    equal([item[key] for key in ("name", "role", "label", "reserved", "oif")],
          ["up", "head", 1001, tree.RATE, "core"])


def sweep_three_faults(learned, hampered):
    """Once for each of hampered: with rate limits and 1% loss, or without"""
    lsps, causes = tree.with_three_faults(MANY, learned)
    net = network()
    few.cache_clear()
    net.load(lsps)
    defer(net.reset)
    for limited in hampered:
        limits = dict(rate=100, burst=200 * AT_LENGTH or 20)
        net.reset(**limits if limited else {})
        net.modules["fork"].configure(enable=0)
        if limited:
            lose_packets(net.routers["core"])
        before = net.counted("rate_limited")
        start = time.monotonic()
        output = net.head.run(f"rsvptrace --prometheus --all {HASTY}",
                              status=1, timeout=None).stdout
        refused = net.counted("rate_limited") - before
        note(f"{time.monotonic() - start:.0f} s, {refused} over a limit")
        equal(tree.by_router(re.findall(
            r'kind="(.*)",address="(.*)"} (\d+)', output)), causes)
        contains(output, f"healthy {MANY - sum(causes.values())}\n")
        contains(output, "inconclusive 0\n")
        equal(refused > 0, limited, "limited")


def lose_packets(ns):
    ns.nft("table ip lossy { chain c { type filter hook prerouting "
           "priority 0; numgen random mod 100 < 1 drop; }; }")
    defer(ns.nft, "delete table ip lossy")


@case(*["learned"] * AT_LENGTH, "static")
def three_faults(state):
    sweep_three_faults(state == "learned", [*[False] * AT_LENGTH, True])


main()
