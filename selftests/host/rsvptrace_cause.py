#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The cause that rsvptrace names, from the replies of lib/scripted.py."""
import os
import sys

sys.path[0] = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))

from lib import evidence, rsvp, signalling as sig
from lib.decode import pick
from lib.evidence import build as says, error
from lib.ktap import case, check, contains, defer, equal, main
from lib.scripted import (HASTY, RESERVED, Trace, hop, in_turn, link, sender,
                          silence, whole)
from lib.trace import findings, rounds

BARE = rsvp.tspec()
HALF = BARE + rsvp.style("ff") + rsvp.flowspec(3000, burst=6000)
ROUTER_ID = "203.0.113.3"
NO_PATH = None
LSP = ("session 198.18.9.9 tunnel-id 7 ext-id 0 sender 203.0.113.1 lsp-id 1 "
       "last-hop 198.18.0.2")
LABEL_REQUEST = rsvp.obj(19, 1, b"\0\0\x08\0")


def reply(*objects, head=BARE):
    """A hop for each, and then the sender, unless the last has no path."""
    hops = [hop(n, objects=item) if item else
            rsvp.response("0.0.0.0", f"198.18.{n - 1}.2", "0.0.0.0",
                          errors=rsvp.NO_PATH_STATE)
            for n, item in enumerate(objects, 1)]
    if objects[-1]:
        hops.append(rsvp.response("0.0.0.0", f"198.18.{len(hops)}.2",
                                  "0.0.0.0", head))
    return whole(hops)


def refusal(**options):
    return says(more=error(ROUTER_ID, **options))


# The hops; then the cause's kind, hop and address, and its consequences
CAUSES = {
    "none": ([RESERVED, RESERVED + says("phop_heard")], None, []),
    "lowest_unreserved": ([RESERVED, BARE, BARE],
                          ("no-reservation", 2, "198.18.1.2"), [3]),
    "unrelated": ([HALF, RESERVED, BARE, RESERVED, BARE],
                  ("no-reservation", 3, "198.18.2.2"), []),
    "refused": ([RESERVED + refusal(raised=False), BARE + refusal(), BARE],
                ("refused", 2, ROUTER_ID), [2, 3]),
    "refused_increase": ([RESERVED, HALF + refusal(), HALF],
                         ("refused", 2, ROUTER_ID), [2, 3]),
    "refused_by_a_plain_hop": (
        [RESERVED + says(more=error("198.18.1.2", raised=False)), BARE],
        ("refused", 2, "198.18.1.2"), [2]),
    "overcome": ([RESERVED + refusal(raised=False),
                  RESERVED + refusal(standing=False)], None, []),
    "overcome_but_unreserved": (
        [BARE + refusal(raised=False), RESERVED + refusal(standing=False)],
        ("no-reservation", 1, "198.18.0.2"), []),
    "hearsay_without_effect": ([RESERVED + refusal(raised=False)], None, []),
    "dead_daemon": ([RESERVED, RESERVED + says("stopped")],
                    ("not-signalling", 2, "198.18.1.2"), []),
    "silent_after_another": (
        [BARE + says("stopped", "phop_overdue"), BARE + says("stopped"), BARE],
        ("not-signalling", 2, "198.18.1.2"), [1, 2, 3]),
    "silent_though_refreshed": (
        [RESERVED + says("stopped", "phop_heard"), RESERVED + says("stopped")],
        ("not-signalling", 1, "198.18.0.2"), []),
    "resv_held_back": (
        [RESERVED + says("unanswered", sent_from="198.18.0.2"), BARE],
        ("not-signalling", 1, "198.18.0.2"), [2]),
    "resv_passed_on_unseen": (
        [RESERVED + says("unanswered", sent_from="198.18.0.2"), RESERVED],
        None, []),
    "dead_after_refusing": ([HALF + says("stopped", more=error(ROUTER_ID))],
                            ("not-signalling", 1, "198.18.0.2"), [1]),
    "unseen": ([BARE + says("resv_unseen"), RESERVED], None, []),
    "resv_on_its_way": ([BARE + says("pending", "resv_unseen"), BARE],
                        None, []),
    "another_vendors_object": (
        [RESERVED + rsvp.obj(evidence.CLASS, 1, b"\0\0\0\x09" + says(
            "stopped")[8:])], None, []),
    "unknown_tlv": ([RESERVED + says("stopped", more=evidence.tlv(99, b""))],
                    ("not-signalling", 1, "198.18.0.2"), []),
}


@case(*CAUSES)
def cause(name):
    hops, expected, consequences = CAUSES[name]
    result = Trace(reply(*hops)).result
    named = result["cause"]
    equal(named and pick(named, "kind", "hop", "address"), expected)
    equal([item["hop"] for item in result["findings"]
           if item.get("consequence")], consequences)
    if named:
        equal(sorted(named), ["address", "hop", "kind", "router", "text"])


@case
def cause_comes_first_with_its_consequences():
    text = b'\x1b[2J"no\ncard\xff'
    hops = [hop(1, objects=RESERVED, merged=1),
            hop(2, objects=BARE + refusal(user=sig.user_error(12, text))),
            hop(3, objects=BARE), sender(4)]
    lines = Trace(whole(hops), "").stdout.split("\n\n")[1].splitlines()
    equal([line[:16].strip() for line in lines[1:] if line[:16].strip()],
          ["refused", "and so", "merge"])
    output = " ".join(" ".join(lines).split())
    contains(output, "Admission control failure (Requested bandwidth "
             "unavailable). User error 12 of enterprise 32473: "
             "\"\\u'001B'[2J\\u'0022'no\\u'000A'card\\xFF\".")
    contains(output, "and so no-reservation at hops 2, 3")


@case
def asks_for_evidence_unless_plain():
    def select(options):
        return Trace(reply(RESERVED), options).requests[0].find(
            rsvp.DIAG_SELECT)
    usual = ((12, 0), (8, 0), (9, 0), (10, 0), (253, 1), (253, 2), (16, 0),
             (19, 0), (207, 0))
    equal(select(""), rsvp.select(*usual))
    for options in "-j", "-v":
        equal(select(options), rsvp.select(*usual, (253, 4)), options)
    equal(select("-j --plain"), None)
    equal(select("-j -o evidence"), rsvp.select((253, 0)))


@case
def only_an_origin_is_the_sender():
    words = "session 198.18.0.1 sender 203.0.113.1 last-hop 198.18.0.2"
    for flag, status, outcome, notes in (
            ("originates", 0, "sender", []),
            ("phop_unseen", 1, "stopped", [("unknown", 2)])):
        result = Trace(reply(RESERVED, head=RESERVED + says(flag)),
                       status=status, words=words).result
        equal((result["outcome"], findings(result)), (outcome, notes))


@case
def refreshed_hop_without_state_is_unknown():
    for flag, kind in ("phop_heard", "unknown"), ("phop_overdue", "no-path"):
        result = Trace(reply(RESERVED + says(flag), NO_PATH), "-j -E",
                       status=1).result
        equal((result["outcome"], findings(result)), ("no-path", [(kind, 2)]))


@case
def bypass_is_no_cloud():
    hops = [hop(1, objects=RESERVED + says("bypass_in")),
            hop(2, objects=RESERVED + says("bypass_out"), d_ttl=3), sender(3)]
    result = Trace(whole(hops)).result
    equal((findings(result), result["cause"]),
          ([("on-bypass", 1), ("on-bypass", 2)], None))


@case
def lsp_without_a_label_is_down():
    def cause_with(objects):
        script = reply(objects, head=RESERVED + says("originates"))
        return Trace(script, words=LSP).result["cause"]

    learned = RESERVED + LABEL_REQUEST + says()
    for objects in BARE, learned:
        text = cause_with(objects)["text"]
        check("LSP is down" in text and "best effort" not in text, text)
    for objects in RESERVED + LABEL_REQUEST, learned + sig.label(16):
        equal(cause_with(objects), None)
    result = Trace(reply(RESERVED, head=BARE + says("originates")),
                   words=LSP).result
    equal(findings(result), [("no-reservation", 2)], "at the head end")


@case
def zero_rate_needs_no_bucket():
    objects = rsvp.tspec(0, burst=1000) + rsvp.flowspec(0)
    equal(findings(Trace(reply(objects)).result), [])


@case
def no_findings_needs_the_rates():
    for select, checked in (("tspec,flowspec", True), ("12/2,9/2", True),
                            ("tspec,style", False), ("label", False)):
        output = Trace(reply(RESERVED), f"-o {select}").stdout
        equal(("No findings" in output, "not checked" in output),
              (checked, not checked), select)


@case
def watch_ignores_a_repeated_error():
    script = in_turn(*(reply(RESERVED + refusal(time=time, standing=standing))
                       for time, standing in ((1, 1), (2, 1), (2, 0))))
    equal([[change["what"] for change in result["changes"]] for result in
           rounds(Trace(script, "-j -c 3 -i 0.01").stdout)],
          [[], [], ["evidence"]])


@case(4, 6)
def icmp_is_reported(family):
    """The node has no RSVP socket, and no route to anywhere else."""
    near, far = {4: ("198.18.0.2", "198.18.77.1"),
                 6: ("2001:db8::2", "2001:db8:77::1")}[family]
    requester = link().requester
    requester.ip(f"route replace {far} via {near}")
    link().nodes[0].sysctl("ipv6/icmp/ratelimit", 0)
    for last_hop, name in (
            (near, {4: "protocol unreachable", 6: "unrecognized next header"}),
            (far, {4: "network unreachable", 6: "no route to destination"})):
        words = f"-r 0 {HASTY} -H session {last_hop} sender {last_hop}"
        contains(requester.run(f"rsvptrace -E {words}", status=3).stdout,
                 f'{near} answers with ICMP "{name[family]}"')
        result, = rounds(
            requester.run(f"rsvptrace -j {words}", status=3).stdout)
        equal(pick(result["icmp"], "from", "name"), (near, name[family]))
        contains(result["cause"]["text"], name[family])


@case(4, 6)
def nonlocal_bind_makes_no_hop_this_host(family):
    setting = f"ipv{family}/ip_nonlocal_bind"
    link().requester.sysctl(setting, 1)
    defer(link().requester.sysctl, setting, 0)
    result = Trace(silence, "-j -r 0 -t 0.05", status=3, family=family).result
    contains(result["cause"]["text"], "does not answer")


main()
