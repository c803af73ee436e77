#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Enabling, policy, rate limits and the tracepoint.

    requester ~ neighbour --- down [router] up --- phop ~ source
                                     side              (see lib/router.py)
"""
import os
import re
import sys
import time

sys.path[0] = os.path.dirname(sys.path[0])
from lib import host, rsvp
from lib.ktap import between, case, contains, defer, equal, main, wait_for
from lib.module import ALLOW, DENY, Module
from lib.netns import Netns
from lib.router import PORT, Router, expect, shared_router


def rule(action, addr=None, prefix_len=None, iifname=None):
    return {"action": action, "addr": addr, "prefix_len": prefix_len,
            "iifname": iifname}


def set_policy(r, default, *rules):
    r.module.configure(default_action=default, rule=rules)


def asked_by(r, requester):
    return r.dreq(requester=rsvp.filter_spec(requester, PORT))


@case(4, 6)
def disabled_namespace_answers_nothing(family):
    r = shared_router(family)
    other = Module(Netns())
    equal(other.config()["enable"], 0)
    other.configure(enable=1)
    r.module.configure(enable=0)
    for data in r.dreq(), r.dreq(max_hops=1), r.returning([r.up], 0):
        equal(r.send(data), ({}, [], [data]))
    r.module.configure(enable=1)
    r.module.configure(enable=1)
    r.forwards(r.dreq())
    equal((other.counters(), other.dump()), ({}, []))


@case(4, 6)
def transit_is_left_alone(family):
    r = Router(family)
    r.ns.forward()
    outcome = r.send(r.dreq(), dst=r.source)
    equal(outcome.moved, {})
    equal([(p.src, p.dst, p.ttl, p.payload) for p in outcome.sent],
          [(r.neighbour, r.source, 63, r.dreq())])


@case
def rules_know_alternative_names():
    r = Router(4)
    set_policy(r, ALLOW, rule(DENY, iifname="enp0s3"))
    r.forwards(r.dreq())
    r.ns.ip("link property add dev down altname enp0s3")
    r.refuses(r.dreq(), "policy_denied")
    r.forwards(r.midway(), device="side")


@case(4, 6)
def requester_is_denied(family):
    r = shared_router(family)
    set_policy(r, ALLOW, rule(DENY, r.requester))
    for data in r.dreq(), r.dreq(last_hop=r.phop), r.returning([r.up], 0):
        r.refuses(data, "policy_denied")
    r.forwards(asked_by(r, r.receiver))


@case(4, 6)
def source_is_denied(family):
    r = shared_router(family)
    set_policy(r, ALLOW, rule(DENY, r.neighbour))
    r.refuses(r.dreq(), "policy_denied")
    r.refuses(r.returning([r.up], 0), "policy_denied")
    r.forwards(r.dreq(), src=r.last_hop)
    r.passes_up(rsvp.message(rsvp.PATH))


@case(4, 6)
def next_destination_is_denied(family):
    r = shared_router(family)
    set_policy(r, ALLOW, rule(DENY, r.side_neighbour))
    route = rsvp.route(family, [r.side_neighbour])
    r.refuses(r.returning([r.side_neighbour, r.up], 1), "policy_denied")
    r.refuses(r.midway(route, max_hops=2), "policy_denied")
    r.refuses(r.midway(route, mtu=100), "policy_denied")
    r.refuses(r.midway(route, template=rsvp.sender(r.nowhere)),
              "policy_denied")
    r.relays(r.returning([r.neighbour, r.up], 1))


@case(4, 6)
def default_deny_needs_the_neighbour_too(family):
    r = shared_router(family)
    set_policy(r, DENY)
    r.refuses(r.dreq(), "policy_denied")
    set_policy(r, DENY, rule(ALLOW, r.requester))
    r.refuses(r.dreq(), "policy_denied")
    set_policy(r, DENY, rule(ALLOW, r.requester), rule(ALLOW, r.neighbour))
    r.forwards(r.dreq())


@case(4, 6)
def first_match_decides(family):
    r = shared_router(family)
    rules = [rule(ALLOW, r.requester), rule(ALLOW, r.neighbour), rule(DENY)]
    set_policy(r, ALLOW, *rules)
    r.forwards(r.dreq())
    r.refuses(asked_by(r, r.receiver), "policy_denied")
    set_policy(r, ALLOW, *reversed(rules))
    r.refuses(r.dreq(), "policy_denied")


@case(4, 6)
def prefix_edges(family):
    r = shared_router(family)
    set_policy(r, ALLOW, rule(DENY, r.address(4, 4), {4: 30, 6: 126}[family]))
    for inside in 4, 7:
        r.refuses(asked_by(r, r.address(4, inside)), "policy_denied")
    for outside in r.address(4, 3), r.address(4, 8), r.address(5, 4):
        r.forwards(asked_by(r, outside))


@case(4, 6)
def rule_keeps_to_its_family(family):
    r = shared_router(family)
    set_policy(r, ALLOW, rule(DENY, {4: "::", 6: "0.0.0.0"}[family], 0))
    r.forwards(r.dreq())
    set_policy(r, ALLOW, rule(DENY, r.zero, 0))
    r.refuses(r.dreq(), "policy_denied")


@case(4, 6)
def rule_on_the_ingress_interface(family):
    r = Router(family)
    set_policy(r, ALLOW, rule(DENY, iifname="dow"), rule(DENY, iifname="side"),
               rule(DENY, iifname="later"))
    r.refuses(r.dreq(), "policy_denied", device="side")
    r.forwards(r.dreq())
    r.ns.ip("link set dev down down", "link set dev down name later",
            "link set dev later up")
    r.ns.wait_until_up("later")
    r.outside.wait_until_up("down")
    r.refuses(r.dreq(), "policy_denied", dst=r.up)


@case(4, 6)
def last_of_1024_rules(family):
    r = shared_router(family)
    set_policy(r, ALLOW, *[rule(ALLOW, r.nowhere)] * 1023,
               rule(DENY, r.requester))
    r.refuses(r.dreq(), "policy_denied")


def flood(r, messages, outcome, refusal, rate, burst):
    """Send them at once. A full bucket lets burst through, and whatever it
    gains meanwhile."""
    packets = [r.packet(data) for data in messages]
    start = time.monotonic()
    got = r.observe(r.inject, *packets)
    gained = rate * (time.monotonic() - start)
    passed = len(got.sent)
    between(passed, burst, burst + gained + 1, "messages let through")
    equal(got.moved, {outcome: passed, refusal: len(messages) - passed})


@case(4, 6)
def rate_per_requester(family):
    r = Router(family)
    r.module.configure(rate=1, burst=5)
    ports = [r.dreq(requester=rsvp.filter_spec(r.requester, PORT + i))
             for i in range(40)]
    flood(r, ports, "dreq_forwarded", "rate_limited", 1, 5)
    r.forwards(asked_by(r, r.receiver))
    wait_for(lambda: r.send(r.dreq()).sent, "the bucket to refill")
    r.module.configure(rate=0)
    expect(r.observe(r.inject, *[r.packet(r.dreq())] * 20),
           *["dreq_forwarded"] * 20, sent=20)


@case(4, 6)
def total_rate(family):
    r = Router(family)
    r.module.configure(rate=100, total_rate=4)
    flood(r, [asked_by(r, r.address(4, i)) for i in range(1, 81)],
          "dreq_forwarded", "total_rate_limited", 4, 4)
    wait_for(lambda: r.send(r.dreq()).sent, "the bucket to refill")


@case(4, 6)
def relaying_is_rate_limited(family):
    r = Router(family)
    r.module.configure(rate=2, burst=0)
    flood(r, [r.returning([r.up], 0)] * 40, "drep_relayed", "rate_limited",
          2, 4)
    r.module.configure(rate=0, total_rate=3)
    flood(r, [r.returning([r.up], 0)] * 40, "drep_relayed",
          "total_rate_limited", 3, 3)


@case(4, 6)
def passing_on_to_the_last_hop_is_rate_limited(family):
    r = Router(family)
    r.module.configure(rate=1, burst=3)
    flood(r, [r.dreq(last_hop=r.phop)] * 40, "dreq_to_last_hop",
          "rate_limited", 1, 3)
    r.passes_up(rsvp.message(rsvp.PATH))


def trace_instance():
    """A trace buffer of our own"""
    mount = host.temp_dir()
    host.run(["mount", "-t", "tracefs", "none", mount])
    defer(host.run, ["umount", mount])
    path = f"{mount}/instances/rsvp-diag-{os.getpid()}"
    os.mkdir(path)
    defer(os.rmdir, path)
    return path


@case
def tracepoint():
    routers = shared_router(4), shared_router(6)
    instance = trace_instance()
    with open(f"{instance}/events/rsvp_diag/rsvp_diag_verdict/enable",
              "w") as file:
        file.write("1")
    for r in routers:
        r.forwards(r.dreq())
        r.answers(r.dreq(max_hops=1))
        r.relays(r.returning([r.up], 0))
        r.refuses(r.dreq(mf=1), "mf_in_dreq")
    with open(f"{instance}/trace") as file:
        equal(re.findall(r"\bverdict=(\w+)", file.read()),
              ["dreq_forwarded", "dreq_answered", "drep_relayed",
               "mf_in_dreq"] * 2)


@case(4, 6)
def drop_reasons(family):
    r, instance = shared_router(family), trace_instance()
    with open(f"{instance}/events/skb/kfree_skb/enable", "w") as file:
        file.write("1")
    r.refuses(r.dreq(mf=1), "mf_in_dreq")
    r.refuses(r.dreq()[:-1] + b"\0", "bad_checksum")
    r.refuses(r.dreq(requester=rsvp.filter_spec(r.zero)), "bad_address")
    r.refuses(r.dreq(last_hop=r.phop), "ttl_expired", ttl=1)
    r.refuses(r.dreq(last_hop=r.nowhere), "no_route")
    r.module.configure(default_action=DENY)
    r.refuses(r.dreq(), "policy_denied")
    with open(f"{instance}/trace") as file:
        # The rest of the kernel drops packets too.
        reasons = iter(re.findall(r"reason: (\w+)", file.read()))
    for reason in ("INVALID_PROTO", "SKB_CSUM", "IP_INADDRERRORS", "IP_INHDR",
                   "IP_OUTNOROUTES", "NETFILTER_DROP"):
        contains(reasons, reason, "drop reasons, in order")


main()
