# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""An LSP over four routers, and what a trace must say as it fails.

    head --- link 0 --- first --- link 1 --- second --- link 2 --- tail

Router IDs are 198.19.0.1 to .4. interop/kom.py runs a real RSVP-TE daemon on
each, and interop/verdicts.py replays the captures that it made.
"""
import collections
import json

from .chain import Chain, address
from .module import Module

ROUTERS = HEAD, FIRST, SECOND, TAIL = range(4)
NOBODY = -1
TUNNEL = 7

# kinds are those that the cause may have, and router the one that it names.
Verdict = collections.namedtuple("Verdict", "kinds router")
NO_FAULT = Verdict((), None)
VERDICTS = {
    "healthy": NO_FAULT,
    "refused": Verdict(("refused",), SECOND),
    "refused_increase": Verdict(("refused",), SECOND),
    "learner_started_late": NO_FAULT,
    "transit_killed": Verdict(("not-signalling",), SECOND),
    "tail_killed": Verdict(("not-signalling",), TAIL),
    "path_filtered": Verdict(("not-signalling", "no-path"), SECOND),
    "teardown": Verdict(("no-path",), NOBODY),
}


def router_id(router):
    return f"198.19.0.{router + 1}"


def link_addresses(router):
    """Each device of the router, and its address"""
    ends = {"down": address(4, router - 1, 2), "up": address(4, router, 1)}
    ends.pop({HEAD: "down", TAIL: "up"}.get(router), None)
    return ends


def addresses(router):
    if router == NOBODY:
        return ["0.0.0.0"]
    return [router_id(router), *link_addresses(router).values()]


class Network:
    def __init__(self):
        self.chain = Chain(3, state=False)
        self.routers = [self.chain.requester, *self.chain.nodes]
        for router, ns in enumerate(self.routers):
            ns.ip(f"address add {router_id(router)}/32 dev lo", *(
                f"route add {router_id(other)} via " +
                (address(4, router, 2) if other > router else
                 address(4, router - 1, 1))
                for other in ROUTERS if other != router))
        self.enable()

    def enable(self):
        """Also after the module has been loaded again"""
        self.modules = [Module(ns) for ns in self.routers]
        for module in self.modules:
            module.configure(enable=1, rate=0)

    def trace(self, options="-j"):
        """From the head. The daemon swaps the octets of the extended ID."""
        ext_id = ".".join(reversed(router_id(HEAD).split(".")))
        output = self.routers[HEAD].run(
            f"rsvptrace {options} -t 3 session {router_id(TAIL)} "
            f"tunnel-id {TUNNEL} ext-id {ext_id} sender {router_id(HEAD)} "
            "lsp-id 1", status=None).stdout
        return json.loads(output) if "-j" in options else output


def agrees(result, verdict):
    cause = result["cause"]
    if verdict == NO_FAULT or not cause:
        return verdict == NO_FAULT and not cause
    return cause["kind"] in verdict.kinds and \
        cause["address"] in addresses(verdict.router)


def reserved_mbit(result):
    """The rate of each hop's FLOWSPEC, or None, from the tail up"""
    return [next((item["rate"] / 125000 for item in hop["objects"]
                  if item.get("name") == "FLOWSPEC"), None)
            for hop in result["hops"]]
