#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""What monitoring reads: --check, --ignore, a cause's router and the ages of
refreshes. The replies are those of lib/scripted.py and lib/played.py."""
import os
import re
import shutil
import signal
import struct
import sys

sys.path[0] = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))

from lib import evidence, rsvp, tree
from lib.daemon import write_file
from lib.decode import pick
from lib.evidence import build as says, error, heartbeat
from lib.ktap import case, check, contains, equal, main
from lib.played import Network
from lib.scripted import RESERVED, Trace, hop, link, silence, whole
from lib.tree import Lsp

STATES = "OK", "WARNING", "CRITICAL", "UNKNOWN"
OK, WARNING, CRITICAL, UNKNOWN = range(4)
KEY = "session 198.18.0.1 port 1 sender 198.18.5.2 sport 1"
BARE = rsvp.tspec()
ZERO = BARE + rsvp.style("ff") + rsvp.flowspec(0)
LIVE, STALE = heartbeat(watched=9000), heartbeat(watched=9000, age=2)
NOBODY, LOOPBACK, ERROR_NODE = "0.0.0.0", "203.0.113.2", "203.0.113.9"
REFUSAL = says(more=error(ERROR_NODE))
NO_PATH = None


def reply(*objects, head=BARE):
    """A hop for each, and then the sender, unless the last has no path."""
    hops = [hop(n, objects=item) if item else
            rsvp.response(NOBODY, f"198.18.{n - 1}.2", NOBODY,
                          errors=rsvp.NO_PATH_STATE)
            for n, item in enumerate(objects, 1)]
    return whole(hops + [rsvp.response(
        NOBODY, f"198.18.{len(hops)}.2", NOBODY, head)] * bool(objects[-1]))


def plugin_line(done, state):
    """The text and the performance data of the one line that it must be"""
    found = re.fullmatch(
        rf"RSVP {STATES[state]} - ([^|\x00-\x1f]+?)"
        r"(?: \|((?: \w+=\d+;\d*;\d*;0)+))?\n", done.stdout)
    check(found and len(done.stdout.encode()) < 1024, done.stdout)
    return found[1], {name: int(value) for name, value in
                      re.findall(r"(\w+)=(\d+)", found[2] or "")}


# The reply and options; then the state, and a part of the line
CHECKS = {
    "healthy": (reply(RESERVED, RESERVED), "", OK, "1 healthy"),
    "bypass": (reply(RESERVED + says("bypass_out")), "", WARNING, "bypass"),
    "bypass_ignored": (reply(RESERVED + says("bypass_out")),
                       "--ignore on-bypass", OK, "1 healthy"),
    "unlearned": (reply(BARE + says("resv_unseen")), "", WARNING, "unknown"),
    "unknown_ignored": (reply(BARE + says("resv_doubtful") + STALE),
                        "--ignore unknown", OK, "1 healthy"),
    "not_looked_at": (reply(RESERVED), "-o style", WARNING, "inconclusive"),
    "dead_learner_on_the_way": (reply(RESERVED + says() + STALE), "", WARNING,
                                "unknown"),
    "dead_learner_at_the_head": (
        reply(RESERVED, head=BARE + says("originates") + STALE), "", UNKNOWN,
        "learner is not running"),
    "fault_beside_a_dead_learner": (
        reply(BARE + REFUSAL, head=BARE + says("originates") + STALE), "",
        CRITICAL, "learner is not running"),
    "fault": (reply(RESERVED, ZERO), "", CRITICAL, "under-reserved at"),
    "fault_ignored": (reply(ZERO, ZERO), "--ignore clock,under-reserved", OK,
                      "1 healthy"),
    "cut_short_by_what_is_ignored": (reply(RESERVED, NO_PATH),
                                     "-E --ignore no-path", WARNING,
                                     "inconclusive"),
    "ignored_silence_is_no_answer": (
        silence, "-E -r 0 -t 0.02 --ignore silent-hop", UNKNOWN, "reply"),
}


@case(*CHECKS)
def state(name):
    script, options, expected, words = CHECKS[name]
    text, data = plugin_line(Trace(script, f"--check {options}", expected),
                             expected)
    contains(text, words)
    equal(pick(data, "traced", "faults"), (1, int(expected == CRITICAL)))


@case
def sweep_in_one_line():
    name = b"a|b=1\n\xff" + b"|" * 200
    network = Network([Lsp(0, "oslo", name, refused="gate"),
                       Lsp(1, "oslo", refused="gate"), Lsp(2, "lima")])
    text, data = plugin_line(network.run("--check", CRITICAL), CRITICAL)
    contains(text, "2 LSPs: refused at 198.18.7.2, admission control")
    contains(text, "a\\u'007C'b=1\\u'000A'\\xFF")
    equal(data, dict(traced=3, healthy=1, faults=2, bypassed=0, unknown=0))
    plugin_line(network.run("--check name to-lima-2", OK), OK)
    for words in "name typo", "--all name typo", "lsp-id 1":
        plugin_line(network.run(f"--check {words}", UNKNOWN), UNKNOWN)


@case
def interrupted_check_is_unknown():
    network = Network([Lsp(n) for n in range(200)])
    client = network.start("--check --rate 50")
    network.serve(lambda: len(network.requests) > 2)
    client.process.send_signal(signal.SIGTERM)
    contains(plugin_line(network.finish(client, UNKNOWN), UNKNOWN)[0],
             "Interrupted")


@case
def every_error_is_unknown():
    program = shutil.which("rsvptrace")
    for command, culprit in (
            (f"rsvptrace --bogus --ch {KEY}", "--bogus"),
            (f"rsvptrace -t --check {KEY}", "--timeout"),
            (f"rsvptrace --check=1 {KEY}", "--check=1"),
            (f"rsvptrace -j --check {KEY}", "--json"),
            (f"rsvptrace --check -c 2 {KEY}", "--watch"),
            (f"rsvptrace --ignore refused, --check {KEY}", "--ignore"),
            ("rsvptrace --check", "expected"),
            ("rsvptrace --check --all", "table"),
            ("rsvptrace --check session 198.18.0.1 sender 198.18.5.2",
             "table"),
            ("rsvptrace --check --from /dev/null", "no path to trace"),
            ("rsvptrace --check --from '/no|such\nfile\x1b'", "No such file"),
            (f"rsvptrace --check {KEY} vrf missing", "missing"),
            (f"setpriv --bounding-set -net_raw {program} --check {KEY}",
             "CAP_NET_RAW")):
        done = link().requester.run(command, status=UNKNOWN)
        contains(plugin_line(done, UNKNOWN)[0], culprit, command)


# The hops and what is ignored; then the cause, and the kinds of finding
MUTED = {
    "with_its_effects": ([BARE + REFUSAL, BARE], "refused", None, []),
    "only_the_effects": ([BARE + REFUSAL, BARE], "no-reservation",
                         ("refused", ERROR_NODE), ["refused"]),
    "not_what_it_does_not_explain": (
        [ZERO, BARE + REFUSAL, BARE], "refused",
        ("under-reserved", "198.18.0.2"), ["under-reserved"]),
    "not_a_graver_fault": ([ZERO, ZERO, BARE], "under-reserved",
                           ("no-reservation", "198.18.2.2"),
                           ["no-reservation"]),
    "in_doubt": ([RESERVED + says("stopped", "phop_heard") + STALE],
                 "not-signalling", None, []),
    "in_doubt_it_makes_no_other_the_culprit": (
        [RESERVED + says("stopped", "phop_heard") + STALE, BARE],
        "not-signalling", None, ["unknown"]),
}


@case(*MUTED)
def ignore(name):
    hops, kinds, cause, findings = MUTED[name]
    result = Trace(reply(*hops), f"-j --ignore {kinds}").result
    equal(result["cause"] and pick(result["cause"], "kind", "address"), cause)
    equal([item["kind"] for item in result["findings"]], findings)


@case
def ignore_in_every_format():
    network = Network([Lsp(1, "oslo", refused="gate")])
    for words in "--all", "--all -v", "--dot", "--prometheus", "tunnel-id 1":
        output = network.run(f"{words} --ignore refused", 0).stdout
        check(not re.search("refused|no-reservation", output), output)


@case
def ignored_silence_hides_no_other_fault():
    network = Network([Lsp(1, "lima"), Lsp(2, "lima", unreserved="east")],
                      lambda router, lsp: router == "east")
    sweep = network.sweep("-r 0 -t 0.05 --ignore silent-hop")
    equal(sweep.causes(), {("no-reservation", "nobody"): 1})
    check("inconclusive" not in sweep.summary, sweep.summary)
    network.run("-r 0 -t 0.05 --ignore silent-hop tunnel-id 1", 0)


def router_of(script, **options):
    return Trace(script, "-j -E", **options).result["cause"]["router"]


@case
def one_router_through_an_incident():
    told = heartbeat(watched=9000, router4=LOOPBACK)
    for beat, expected in (told, LOOPBACK), (b"", "198.18.2.1"):
        for objects in (BARE + REFUSAL, RESERVED + says("stopped",
                                                        "phop_heard"), BARE):
            equal(router_of(reply(RESERVED, objects + beat)), expected)
    equal(router_of(reply(BARE + says() + told)), NOBODY, "no culprit")


@case
def router_of_the_trace_s_family():
    beat = heartbeat(router4=LOOPBACK, router6="2001:db8:f::1")
    equal(router_of(whole([hop(1, 6, BARE + beat)]), family=6, status=1),
          "2001:db8:f::1")


@case
def address_that_two_routers_tell_is_neither_s():
    told = heartbeat(router4="172.17.0.1")
    equal(router_of(reply(RESERVED + told, BARE + told)), "198.18.2.1")


@case
def router_without_a_learner_on_every_branch():
    network = Network([Lsp(1, "paris", refused="west"),
                       Lsp(2, "oslo", unreserved="west"),
                       Lsp(3, "rome", unreserved="west"),
                       Lsp(4, "oslo", lost="west")])
    sweep = network.sweep()
    equal({item["router"] for item in sweep.summary["causes"]} |
          {trace["cause"]["router"] for trace in sweep.traces},
          {tree.incoming("west")})
    equal(len({address for _, address, _ in sweep.listed}), 3, "addresses")


@case
def sweep_joins_what_one_router_tells():
    """The two paths have no interface of it in common."""
    def script(dreq):
        port = dreq.template[-1]
        return whole([hop(port), hop(port + 1, objects=BARE + heartbeat(
            router4=LOOPBACK))])(dreq)

    keys = write_file("".join(f"{KEY[:-1]}{n} last-hop 198.18.0.2\n"
                              for n in (1, 4)), "keys")
    summary = tree.Sweep(Trace(script, "-j -E", 1,
                               words=f"--from {keys}").stdout).summary
    equal([pick(item, "router", "count") for item in summary["causes"]],
          [(LOOPBACK, 2)])


@case
def ages_are_by_the_hop_s_clock():
    """It is years from ours, and its arrival time has just wrapped."""
    now = 65536 * 50000 - 2208988800 + 2
    times = rsvp.obj(evidence.CLASS, 4, struct.pack(
        "!7I", evidence.ENTERPRISE, 1, now - 900000, now - 3, now - 125,
        now - 100000, 0))
    script = whole([hop(1, objects=RESERVED + times, arrival=2 << 16), hop(2)])
    first, second = Trace(script, "-j -m 2").result["hops"]
    equal(first["ages"], dict(heard_path=3, sent_path=125, heard_resv=100000))
    check("ages" not in second, second)
    contains(Trace(script, "-v -m 2").stdout, "  Path heard 3 s ago, "
             "Path sent 2 min 5 s ago, Resv heard 27 h 46 min ago\n")


@case
def doubtful_file_gets_a_warning():
    for content, warning in (
            ("# nothing\n", "keys: there is no key"),
            (f"{KEY}\n{KEY.replace(' port 1', '')}\n",
             "keys:2: the key is not whole"), (f"{KEY}\n", "")):
        keys = write_file(content, "keys")
        done = Trace(reply(RESERVED),
                     words=f"--from {keys} --all last-hop 198.18.0.2")
        equal(done.stderr.count("keys:"), int(bool(warning)), done.stderr)
        contains(done.stderr, warning)


main()
