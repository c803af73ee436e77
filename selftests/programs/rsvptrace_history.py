#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""LSPs that only the learners' records remember, over lib/lsp.py's routers."""
import json
import os
import sys

sys.path[0] = os.path.dirname(sys.path[0])
from lib import inet, lsp, rsvp, signalling, tree
from lib.chain import address
from lib.daemon import Daemon
from lib.decode import pick
from lib.ktap import case, contains, equal, main, wait_for
from lib.lsp import FIRST, HEAD, SECOND, TAIL, router_id

# Each link has the number of the router above it.
LINKS = [(link, address(4, link, 1), address(4, link, 2)) for link in range(3)]


class Network(lsp.Network):
    def __init__(self):
        super().__init__()
        self.sockets = [signalling.daemon_socket(ns.socket)
                        for ns in self.routers]
        for router, ns in enumerate(self.routers):
            Daemon(ns, "learn { interfaces = {%s} }" %
                   ",".join(lsp.link_addresses(router)))

    def send(self, router, packet):
        self.sockets[router].sendto(packet, (inet.Packet(packet).dst, 0))

    def set_up(self, tunnel, name, lsp_id=1):
        flow = signalling.Flow(
            rsvp.te_session(router_id(TAIL), tunnel, router_id(HEAD)),
            rsvp.te_sender(router_id(HEAD), lsp_id))
        for link, above, _ in LINKS:
            self.send(link, flow.path(above, tree.session_attribute(name)))
        for link, above, below in LINKS[::-1]:
            self.send(link + 1, flow.resv(below, above, rsvp.flowspec(),
                                          flow.filter, signalling.label(99)))
        return flow

    def preempt(self, flow):
        _, above, below = LINKS[SECOND]
        self.send(SECOND, flow.error(above, below, kind=rsvp.RESV_ERR, code=2,
                                     value=5))
        for link, above, below in LINKS[FIRST::-1]:
            self.send(link + 1, flow.resv_tear(below, above))

    def tear(self, flow):
        for link, above, _ in LINKS:
            self.send(link, flow.path_tear(above))

    def run(self, words, status, router=HEAD):
        done = self.routers[router].run(f"rsvptrace {words}", status=status)
        return done.stdout + done.stderr


@case
def failed_until_forgotten():
    """Gold fails and is given up, tin is closed, and iron changes its ID."""
    n = Network()
    gold, tin, iron = map(n.set_up, (1, 2, 3), (b"gold", b"tin", b"iron"))
    n.set_up(3, b"iron", lsp_id=2)
    n.preempt(gold)
    for flow in gold, tin, iron:
        n.tear(flow)
    wait_for(lambda: all(len(module.dump("path_get")) == 1
                         for module in n.modules), "only iron to be left")

    result = json.loads(n.run("-j name gold", 1))
    equal((result["name"], result["cause"]["kind"]), ("gold", "refused"))
    contains(lsp.addresses(SECOND), result["cause"]["router"])
    culprit = result["cause"]["router"]
    contains(n.run("--check --all", 2), f"refused at {culprit}, policy")
    for router in HEAD, TAIL:
        output = n.run("--all --since 1m", 1, router)
        contains(output, f": preempted at {culprit}\n    gold\n")
        contains(output, "Traced 2 LSPs: 1 healthy, 1 with a fault.")
        contains(n.run("name tin", 2, router), "no such session here")
    equal(pick(json.loads(n.run("-j --history name tin", 1)),
               "name", "outages"), ("tin", []))

    contains(n.run(f"--check to {router_id(TAIL)}", 3), "2 paths match")

    # A record may outlive its VRF.
    head, module = n.routers[HEAD], n.modules[HEAD]
    head.ip("link add red type vrf table 1")
    for record in module.dump("record_get"):
        module.call("record_set", session=record["session"],
                    objects=record["objects"], vrf=head.ifindex("red"))
    head.ip("link del red")
    contains(n.run("--check --all", 2), "Traced 2 LSPs")

    head.run("rsvpctl history forget name gold")
    contains(n.run("name gold", 2), "no such session here")
    contains(n.run("--check --all", 0), "Traced 1 LSP: 1 healthy")


main()
