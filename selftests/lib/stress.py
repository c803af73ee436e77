# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Traffic from rsvpstress to a lib.router.Router, and its accounting."""
import os
import re
import struct

from . import host, rsvp
from .ktap import equal, fixture, note, wait_for
from .module import COUNTERS
from .netns import Netns
from .router import Router

DEBUG_KERNEL = os.environ.get("RSVP_VM_KERNEL") == "debug"
LONG = bool(os.environ.get("RSVP_STRESS_LONG"))
SEED = int(os.environ.get("RSVP_STRESS_SEED", 1))

# A packet that a router sent to itself would be counted again.
NOTHING_TO_ITSELF = """
table inet once {
    chain out { type filter hook output priority 0; oif lo drop; }
}
"""

# A flood that nobody stops ends after this many packets.
_ENDLESS = 50_000_000
_LONGEST_RUN = 280
_DETAILS = range(COUNTERS["no_path_state"], COUNTERS["fragment_lost"] + 1)


def scaled(stock, debug):
    """The debug kernel is some thirty times slower."""
    return debug if DEBUG_KERNEL else stock


def slab_octets():
    """It means little on the debug kernel: KASAN holds on to what is freed."""
    with open("/proc/meminfo") as file:
        return 1024 * int(re.search(r"SUnreclaim: *(\d+)", file.read())[1])


def repeats(full, debug):
    """As scaled(), but a tenth unless a long run is asked for"""
    return scaled(full if LONG else full // 10, debug)


@fixture
def _pin_hook_points():
    """The kernel patches its own code when a hook point gets its first hook
    or loses its last. QEMU 7.2 can miss that while another CPU runs the code,
    which then spins for ever on a breakpoint that is no longer there."""
    Netns("pin").nft("""
        table inet pin {
            chain in { type filter hook input priority 0; }
            chain out { type filter hook output priority 0; }
        }
        table netdev pin {
            chain in { type filter hook ingress device lo priority 0; }
            chain out { type filter hook egress device lo priority 0; }
        }""")


def router(family, watched=False):
    """Unless watched, it keeps no copy of what it sends or passes up."""
    _pin_hook_points()
    r = Router(family)
    if not watched:
        r.tap.close()
        r.raw.close()
    return r


class Run(host.Background):
    """One rsvpstress command, which its usage message describes"""

    def __init__(self, ns, command, inputs, count=_ENDLESS, device="down"):
        words = [host.need_program("rsvpstress"), command, count, SEED]
        with open(os.memfd_create("inputs"), "w+b") as file, ns:
            file.write(b"".join(struct.pack("=I", len(item)) + item
                                for item in inputs))
            file.seek(0)
            super().__init__(words + [device] * (command != "netlink"),
                             stdin=file)

    def result(self):
        """Wait for the end, and return what it printed as a dict."""
        equal(self.process.wait(_LONGEST_RUN), 0, f"rsvpstress {self.stderr}")
        return {name: int(number) for name, number in
                map(str.split, self.stdout.splitlines())}

    def finish(self):
        self.process.terminate()
        return self.result()


def verdicts(counters):
    """How many packets the counters speak of"""
    return sum(count for name, count in counters.items()
               if COUNTERS[name] not in _DETAILS)


def account(module, packets, before=None):
    """Check that so many packets each moved one counter, and return those."""
    def moved():
        return module.moved(before or {})
    try:
        wait_for(lambda: verdicts(moved()) >= packets, f"{packets} verdicts")
    finally:
        counters = moved()
        note(f"{packets} packets: {counters}")
    equal(verdicts(counters), packets, "packets that the counters speak of")
    return counters


def wait_for_more(module, counter):
    """Wait until traffic moves a counter."""
    before = module.counters()
    wait_for(lambda: counter in module.moved(before), counter)


def mixed_traffic(r):
    """Messages that between them take every way through the responder"""
    route = rsvp.route(r.family, [r.neighbour])
    everything = rsvp.select(*((number, 0) for number in (3, 8, 9, 11, 12)))
    return [
        r.dreq(),
        r.dreq(max_hops=1),
        r.dreq(everything, rsvp.route(r.family)),
        r.dreq(template=rsvp.sender(r.source, 1)),
        r.dreq(last_hop=r.side_neighbour),
        r.midway(route, rsvp.obj(130, 1, bytes(8)), rsvp.obj(200, 1)),
        r.midway(route, max_hops=2),
        r.midway(mtu=200),
        r.midway(route, mtu=100),
        r.returning([r.neighbour, r.up], 1),
    ]
