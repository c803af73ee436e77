#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""What early mode takes, what it leaves, and how it follows devices. The other
packet tests run in that mode too; see lib.router for the network.

The router's firewall drops all of protocol 46, so only what is taken early is
answered.
"""
import errno
import os
import sys

sys.path[0] = os.path.dirname(sys.path[0])
from lib import inet, rsvp, wire
from lib.inet import FAMILIES
from lib.ktap import case, check, contains, defer, equal, fixture, main, \
    raises, wait_for
from lib.module import DENY, devices
from lib.netns import Netns
from lib.router import Router, expect

FIREWALL = """table inet wall {
    chain pre { type filter hook prerouting priority 0; meta l4proto 46 drop; }
    chain out { type filter hook output priority 0; drop; }
    chain post { type filter hook postrouting priority 0; drop; }
}"""


def walled(family):
    r = Router(family)
    r.ns.nft(FIREWALL)
    r.module.configure(early=devices("down", "up"))
    return r


_shared = fixture(walled)


def shared(family):
    r = _shared(family)
    r.reset()
    r.module.configure(early=devices("down", "up"))
    return r


def ignores(r, *packets, device="down"):
    expect(r.observe(r.inject, *packets, device=device), sent=0)


@case(*FAMILIES)
def skips_the_firewall_both_ways(family):
    r = shared(family)
    r.forwards(r.dreq())
    r.answers(r.dreq(max_hops=1))
    r.relays(r.returning([r.neighbour, r.up], 1))
    ignores(r, r.packet(r.dreq(), dst=r.side), device="side")
    r.module.configure(early=devices())
    ignores(r, r.packet(r.dreq()))


@case(*FAMILIES)
def keeps_our_policy_and_rates(family):
    r = shared(family)
    r.module.configure(default_action=DENY)
    r.refuses(r.dreq(), "policy_denied")
    r.reset()
    r.module.configure(early=devices("down"), rate=1, burst=1)
    equal(r.observe(r.inject, *[r.packet(r.dreq())] * 2).moved,
          {"dreq_forwarded": 1, "rate_limited": 1})
    r.module.configure(enable=0)
    ignores(r, r.packet(r.dreq()))


@case(*FAMILIES)
def leaves_all_but_the_plain_case(family):
    r = shared(family)
    plain = r.packet(r.dreq())
    ignores(r, r.packet(r.dreq(), dst=r.phop), plain[:-1], plain[:30],
            r.packet(r.dreq(), dst={4: "224.0.0.1", 6: "ff02::1"}[family]),
            r.packet(r.dreq(), src={4: "127.0.0.1", 6: "::1"}[family]),
            r.packet(r.dreq(), src={4: "224.0.0.9", 6: "ff02::9"}[family]),
            r.packet(rsvp.message(rsvp.PATH, r.key["session"])),
            r.packet(r.drep()),
            *inet.fragments(r.neighbour, r.down, r.dreq(), 64))
    if family == 4:
        ignores(r, plain[:10] + b"\xde\xad" + plain[12:],
                r.packet(r.dreq(), options=b"\x94\4\0\0"),
                r.packet(r.dreq(), dst="198.18.0.255"),
                r.packet(r.dreq(), src=r.up))
    frames = (inet.ethernet(plain, "02:00:00:00:00:99"),
              inet.ethernet(plain, "ff:ff:ff:ff:ff:ff"))
    for frame in frames:
        expect(r.observe(r.injector.sendto, frame,
                         ("down", inet.ETHERTYPE[family])), sent=0)
    equal(expect(r.observe(r.inject, plain + bytes(6)),
                 "dreq_forwarded")[0].message.hop_count, 1, "with padding")


@case
def honours_rp_filter():
    r = shared(4)
    r.ns.sysctl("ipv4/conf/down/rp_filter", 1)
    defer(r.ns.sysctl, "ipv4/conf/down/rp_filter", 0)
    ignores(r, r.packet(r.dreq(), src=r.side_neighbour))
    r.forwards(r.dreq())


@case(*FAMILIES)
def honours_routing_rules(family):
    """Both packets usually come in one tick, and so meet one cache entry."""
    r = walled(family)
    for rule in ("add pref 9 table local", "del pref 0",
                 "add pref 5 iif down tos 0x10 blackhole"):
        r.ns.run(f"ip -{family} rule {rule}")
    expect(r.observe(r.inject, r.packet(r.dreq()),
                     r.packet(r.dreq(), dsfield=0x10)), "dreq_forwarded")


@case("in", "out")
def stands_back_for_ipsec(direction):
    r = shared(4)
    r.ns.ip(f"xfrm policy add dst 192.0.2.1 dir {direction} action block")
    ignores(r, r.packet(r.dreq()))
    r.ns.ip("xfrm policy flush")
    r.forwards(r.dreq())


@case
def a_devices_own_filter_comes_first():
    r = shared(4)
    r.ns.nft("table netdev t { chain c { type filter hook ingress device down "
             "priority 500; drop; }; }")
    defer(r.ns.nft, "delete table netdev t")
    ignores(r, r.packet(r.dreq()))


@case(*FAMILIES)
def forgets_a_deleted_address(family):
    r = walled(family)
    extra = r.address(9, 2)
    r.ns.ip(r.add_address(extra, "lo"))
    r.ns.wait_until_local(extra)
    r.forwards(r.dreq(), dst=extra)
    r.ns.ip(r.delete_address(extra, "lo"))
    ignores(r, r.packet(r.dreq(), dst=extra))


@case
def no_hook_while_the_responder_is_off():
    r = shared(4)
    when_on = r.ns.hooks("down")
    r.module.configure(enable=0)
    equal(r.ns.hooks("down"), 0)
    equal(len(r.module.config()["early"]), 1, "lists of early devices")
    r.module.configure(enable=1)
    check(r.ns.hooks("down") == when_on > r.ns.hooks() > 0)
    r.forwards(r.dreq())


@case
def follows_the_name():
    r = walled(4)
    side = r.packet(r.dreq(last_hop=r.side), dst=r.side)

    def is_early():
        return bool(r.observe(r.inject, side, device="side").moved)

    def rename(old, new):
        r.ns.ip(f"link set dev {old} down",
                f"link set dev {old} name {new} up")
        r.ns.wait_until_up(new)

    r.module.configure(early=devices("later"))
    equal(is_early(), False)
    rename("side", "later")
    equal(is_early(), True)
    other = Netns("other")
    r.ns.ip(f"link set dev later netns {other.name}")
    other.ip(f"link set dev later netns {r.ns.name}")
    r.ns.ip("link set dev later up", r.add_address(r.side, "later"))
    wait_for(is_early, "the device that came back")
    rename("later", "side")
    equal(is_early(), False)


@case
def follows_an_alternative_name():
    r = walled(4)
    r.module.configure(early=devices("enp0s3"))
    for change, moved in ("add", {"dreq_forwarded": 1}), ("del", {}):
        r.ns.ip(f"link property {change} dev down altname enp0s3")
        equal(r.send(r.dreq()).moved, moved, change)


@case
def a_device_that_cannot_be_hooked():
    """A device has room for 1,024 hooks. An error from our notifier would
    undo the renaming, and keep it from the listeners after us."""
    r = walled(4)
    r.module.configure(early=devices("later"))
    r.ns.nft("table netdev full {\n" + "".join(
        f"chain c{n} {{ type filter hook ingress device down priority 0; }}\n"
        for n in range(1024)) + "}")
    log = wire.KernelLog()
    r.ns.ip("link set dev down down", "link set dev down name later")
    contains("".join(log.lines()), "cannot hook later")
    r.ns.nft("delete table netdev full")
    r.ns.ip("link set dev later up",
            f"route add {r.subnet(4)} via {r.neighbour}")
    r.ns.wait_until_up("later")
    r.forwards(r.dreq())


@case(*FAMILIES)
def honours_the_rules_of_a_vrf(family):
    """IPv6 rules see the VRF device as the way in, and IPv4 rules its port."""
    r = Router(family)
    r.add_links("red", 10)
    for rule in "add pref 2000 table local", "del pref 0":
        r.ns.run(f"ip -{family} rule {rule}")
    for name in "red", "reddown":
        rule = f"pref 5 iif {name} from {r.neighbour} blackhole"
        r.ns.run(f"ip -{family} rule add {rule}")
        moved = []
        for early in (), ("reddown",):
            r.module.configure(early=devices(*early))
            moved.append(r.send(r.dreq(), "reddown").moved)
        equal(moved[1], moved[0], f"early, against the stack, for {name}")
        r.ns.run(f"ip -{family} rule del {rule}")


@case
def bad_lists_change_nothing():
    r = shared(4)
    before = r.module.config()
    for names, error in ((["a/b"], errno.EINVAL), ([""], errno.EINVAL),
                         (["x" * 16], errno.EINVAL),
                         (["x"] * 129, errno.E2BIG)):
        equal(raises(OSError, r.module.configure, rate=7,
                     early=devices("side", *names)).errno, error, names[0])
    equal(r.module.config(), before)
    ignores(r, r.packet(r.dreq(), dst=r.side), device="side")


main()
