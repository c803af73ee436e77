#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Seeded mutation of packets and netlink requests. RSVP_STRESS_SEED picks
another sequence.

    rsvpstress --- down [router]        one for each family; see lib.router
"""
import os
import re
import sys

sys.path[0] = os.path.dirname(sys.path[0])
from lib import genl, rsvp, stress
from lib.inet import FAMILIES
from lib.ktap import case, check, equal, main, note, wait_for
from lib.module import ALLOW, COMMANDS, COUNTERS, DENY, TOP
from lib.router import own

MESSAGES = stress.repeats(480_000, 23_000)
HEADERS = stress.repeats(20_000, 2_000)
REQUESTS = stress.repeats(30_000, 4_000)

REASSEMBLY = {"ipv4/ipfrag_time": 1, "ipv4/ipfrag_high_thresh": 1 << 28,
              "netfilter/nf_conntrack_frag6_timeout": 1,
              "netfilter/nf_conntrack_frag6_high_thresh": 1 << 28}

# The module's hook has the last priority but one.
WITNESS = """
table inet witness {
    chain before { type filter hook input priority 0; counter; }
    chain after { type filter hook input priority 2147483647; counter; }
}
"""


def seeds(r):
    opaque = {"session": rsvp.obj(rsvp.SESSION, 99, bytes(20))}
    tunnel = {"session": rsvp.te_session(r.receiver, 1, r.source),
              "sender": rsvp.te_sender(r.source, 1)}
    r.add_state(**opaque)
    r.add_state(**tunnel)
    return [r.packet(message) for message in (
        *stress.mixed_traffic(r),
        r.dreq(**opaque),
        r.dreq(session=tunnel["session"], template=tunnel["sender"]),
        r.midway(rsvp.route(r.family, [r.neighbour] * 12), r.earlier(),
                 offset=65400, mtu=300),
        r.drep(r.earlier()))]


class Target:
    """A router under attack. Firewall counters on either side of the hook
    say, independently of the module, how many packets it took."""

    def __init__(self, family):
        self.r = r = stress.router(family)
        r.outside.sysctl("ipv6/conf/all/disable_ipv6", 1)
        r.ns.ip(f"route add default via {r.side_neighbour}")
        r.ns.nft(WITNESS + stress.NOTHING_TO_ITSELF)

    def taken(self):
        listing = self.r.ns.nft("list table inet witness")
        before, after = map(int, re.findall(r"packets (\d+)", listing))
        return before - after

    def counted(self):
        counters = self.r.module.counters()
        return stress.verdicts(counters) - counters.get("passed_up", 0)


def attack(targets, command, count):
    for target in targets:
        target.run = stress.Run(target.r.outside, command, seeds(target.r),
                                count)
    for target in targets:
        target.sent = target.run.result()["sent"]
    for target in targets:
        wait_for(lambda: target.counted() == target.taken(),
                 "the counters to agree with the firewall's")


@case
def messages():
    """The IP headers are sound, so every packet reaches the module."""
    targets, reached = [Target(family) for family in FAMILIES], set()
    attack(targets, "messages", MESSAGES)
    for target in targets:
        reached |= set(stress.account(target.r.module, target.sent))
    # These need settings, a fault, damaged IP headers or a rare message.
    equal(set(COUNTERS) - reached - {
        "policy_denied", "ipsec_denied", "rate_limited", "total_rate_limited",
        "no_memory", "fragment_lost", "no_route", "too_long", "ttl_expired",
        "bad_ip_fragment", "route_full", "user_error_spec", "queue_dropped"},
        set(), "counters that no mutant moved")


@case
def headers():
    """The stack drops some of these first, and some are no longer RSVP."""
    targets = [Target(family) for family in FAMILIES]
    for target in targets:
        # Orphaned fragments must expire, not fill the reassembly queues.
        for name, value in REASSEMBLY.items():
            target.r.ns.sysctl(name, value)
    attack(targets, "headers", HEADERS)
    for target in targets:
        counters = target.r.module.counters()
        note(f"IPv{target.r.family}: {counters}")
        check(counters["dreq_forwarded"] > HEADERS // 50, "few got through")
        check("no_memory" not in counters, "reassembly ran out of memory")
    check(counters["bad_ip_fragment"] and counters["ip_fragment_held"])


def requests(r):
    device = r.ns.ifindex("down")
    path = {"phop": r.phop, "lih": 1, "iif": device, "refresh": 30, "k": 3,
            "owner": 16, "objects": rsvp.tspec() + rsvp.obj(rsvp.ADSPEC, 2) +
            rsvp.session_assoc(r.key["session"], rsvp.filter_spec(r.source))}
    resv = {"oif": device, "lih": 1, "merged": True, "lifetime": 1,
            "objects": r.resv_objects, "owner": 16}
    rules = [{"action": ALLOW, "addr": r.requester, "iifname": "down"},
             {"action": DENY, "addr": "2001:db8:1::", "prefix_len": 48}]
    session = {"session": r.key["session"], "vrf": 0}
    commands = [
        ("path_add", {**r.key, **path, "vrf": 0, "lifetime": 1}),
        ("path_replace", {**r.key, **path}),
        ("path_replace", {**r.key, **path, "same_owner": True}),
        ("path_del", r.key),
        ("path_get", r.key),
        ("path_flush", {**r.key, "owner": 16}),
        ("resv_add", {**r.key, "resv": [resv]}),
        ("resv_replace", {**r.key, "resv": [{**resv, "oif": 1}]}),
        ("resv_del", {**r.key, "resv": [{"oif": device}]}),
        ("resv_flush", {**r.key, "resv": [{"oif": 1}]}),
        ("config_set", {"rate": 0, "burst": 5, "total_rate": 0,
                        "max_paths": 500, "max_records": 20}),
        ("config_set", {"default_action": ALLOW, "rule": rules}),
        ("node_set", {"objects": rsvp.obj(253, 2, bytes(24)) * 4}),
        ("node_get", {}),
        ("record_set", {**session, "lifetime": 1,
                        "objects": rsvp.obj(253, 3, bytes(40))}),
        ("record_get", session),
        ("record_del", session),
        ("stats_get", {})]
    return [r.module.message(COMMANDS[name], TOP.encode(**values), genl.ACK)
            for name, values in commands] + [
        r.module.message(COMMANDS[name], TOP.encode(**values), genl.DUMP)
        for name, values in (("path_get", r.key), ("record_get", session))]


def table_agrees_with_totals(module):
    paths, totals = module.dump(), module.call("stats_get")
    return (len(paths), sum(len(path.get("resv", ())) for path in paths),
            len(module.dump("record_get"))) == \
        (totals["paths"], totals["resvs"], totals["records"])


@case(4, 6)
def netlink(family):
    r = stress.router(family, watched=True)
    result = stress.Run(r.ns, "netlink", requests(r), REQUESTS // 2).result()
    note(result)
    equal(result.pop("unexplained"), 0, "refusals with no extended ack")
    equal(result.pop("sent"), sum(result.values()), "answers")
    check(result["ok"] > REQUESTS // 20, "few were accepted")
    check(set(result) <= {"ok", "EINVAL", "ERANGE", "ENOENT", "EEXIST",
                          "ENODEV", "ENOSPC", "E2BIG", "EBUSY", "EAGAIN",
                          "EOPNOTSUPP"}, "an error that is not documented")
    wait_for(lambda: table_agrees_with_totals(r.module), "the totals")

    r.module.configure(max_paths=500)
    r.reset()
    equal(own(r.forwards(r.dreq())).phop, r.phop)


main()
