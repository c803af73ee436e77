#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Which addresses are the router's own, and which stands for an interface.

    requester ~ neighbour --- down [router] up --- phop ~ source
                                     side              (see lib/router.py)
"""
import os
import sys

sys.path[0] = os.path.dirname(sys.path[0])
from lib import rsvp
from lib.ktap import case, equal, main
from lib.router import Router, own

UNWANTED = {4: "scope host", 6: "preferred_lft 0"}


def add_address(r, address, device, options=""):
    r.ns.ip(f"address add {address} dev {device} {options}")
    r.ns.wait_until_local(address.partition("/")[0])


def once_assigned(r, address):
    """The module's filter remembers it, as it would after a hash collision."""
    add_address(r, address, "lo")
    r.ns.ip(f"address del {address}/{8 * rsvp.ADDRESS_LEN[r.family]} dev lo")


@case(4, 6)
def local_route_is_not_a_local_address(family):
    r = Router(family)
    once_assigned(r, r.source)
    r.ns.ip(f"route add local {r.subnet(2)} dev lo")
    for source in r.source, r.address(2, 77):
        template = rsvp.sender(source)
        r.add_state(sender=template)
        r.forwards(r.dreq(template=template))
        r.refuses(r.returning([source], 0), "not_on_route")


@case
def prefix_on_lo_is_one_local_address():
    r = Router(4)
    once_assigned(r, r.source)
    add_address(r, f"{r.address(2, 1)}/24", "lo")
    r.forwards(r.dreq())
    r.relays(r.returning([r.address(2, 1)], 0))


@case
def broadcast_route_is_not_a_broadcast_address():
    r = Router(4)
    once_assigned(r, r.requester)
    r.ns.ip(f"route add broadcast {r.subnet(4)} dev down")
    for requester in r.requester, r.address(4, 77):
        r.forwards(r.dreq(requester=rsvp.filter_spec(requester)))


def stands_for_up(r):
    packet = r.forwards(r.midway(rsvp.route(r.family)))
    equal(packet.message.route, [own(packet).incoming], "ROUTE")
    return own(packet).incoming


def unnumbered_router(family):
    """Its first address is one that the stack avoids."""
    r = Router(family)
    r.ns.ip("address flush dev up scope global", f"route add {r.phop} dev up")
    add_address(r, r.address(8, 53), "lo", UNWANTED[family])
    return r


@case(4, 6)
def unnumbered_link_takes_the_stacks_source(family):
    r = unnumbered_router(family)
    equal(stands_for_up(r), r.forwards(r.dreq()).src)
    for source in r.down, r.side:
        r.ns.ip(f"route replace {r.phop} dev up src {source}")
        equal(stands_for_up(r), source)
        packet = r.forwards(r.midway(hop=rsvp.hop(r.phop)), device="up",
                            src=r.phop)
        equal(own(packet).outgoing, source, "as the outgoing interface")


@case(4, 6)
def link_local_neighbour_gets_a_global_address(family):
    r = unnumbered_router(family)
    r.ns.ip("address add 169.254.0.1/30 dev up",
            "address flush dev side scope global")
    r.set_path(phop={4: "169.254.0.2", 6: "fe80::99"}[family])
    equal(stands_for_up(r), r.down)


@case(4, 6)
def unwanted_address_on_the_link_itself(family):
    r = Router(family)
    r.ns.ip(r.delete_address(r.up, "up"), f"route add {r.phop} dev up",
            f"{r.add_address(r.up, 'up')} {UNWANTED[family]}")
    add_address(r, r.address(9, 1), "up")
    equal(stands_for_up(r), r.address(9, 1))


main()
