#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""rsvptrace --all --from, against the routers that lib/played.py plays."""
import json
import os
import pty
import re
import select
import shlex
import signal
import sys

sys.path[0] = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))

from lib import host, tree
from lib.ktap import between, case, check, contains, defer, equal, main
from lib.played import Limit, Network
from lib.tree import Lsp, router_id

HOSTILE = b'\x1b[2J"\\N\n&lt;} \xff\xe2\x80\xae'
ESCAPED = "\\u'001B'[2J\"\\u'005C'N\\u'000A'&lt;} \\xFF\\u'202E'"


def healthy(count, **options):
    return [Lsp(n, **options) for n in range(count)]


def two_faults():
    return [*(Lsp(n, "oslo", refused="gate") for n in range(5)),
            Lsp(5, "lima", lost="east"), Lsp(6, "lima", lost="east", name=b""),
            Lsp(7, "paris"), Lsp(8, "lima")]


def notes(sweep):
    return {item["kind"] for trace in sweep.traces
            for item in trace["findings"] if item["severity"] == "note"}


@case
def grouped_by_cause():
    equal(Network(two_faults()).run("--all").stdout.splitlines(), [
        "5 LSPs: refused at 198.19.0.7, admission control failure "
        "(requested bandwidth unavailable)",
        "    to-oslo-0, to-oslo-1, to-oslo-2 and 2 more",
        "2 LSPs: no-path at 198.18.9.2",
        "    to-lima-5",
        "    " + Lsp(6, "lima").words,
        "",
        "Traced 9 LSPs: 2 healthy, 7 with a fault."])


@case
def each_line_is_that_of_one_trace():
    def timeless(trace):
        return re.sub(r'"arrival": \d+', "", json.dumps(trace))

    network = Network(two_faults())
    sweep = network.sweep()
    equal(sweep.summary, {"traced": 9, "healthy": 2, "causes": [
        {"kind": "refused", "address": "198.19.0.7", "router": "198.18.7.2",
         "count": 5},
        {"kind": "no-path", "address": "198.18.9.2", "router": "198.18.9.2",
         "count": 2}]})
    for name, status in ("to-oslo-3", 0), ("to-lima-5", 1), ("to-paris-7", 0):
        alone = json.loads(network.run(f"-j name {name}", status).stdout)
        contains(list(map(timeless, sweep.traces)), timeless(alone), name)


@case
def filters():
    network = Network(two_faults())
    for words, traced, status in (
            (f"to {router_id('paris')}", 1, 0), ("name to-oslo-1", 1, 1),
            (f"session {router_id('lima')}", 3, 1), ("tunnel-id 8", 1, 0),
            (f"sender {router_id('head')} lsp-id 1", 9, 1),
            (Lsp(8, "lima").words, 1, 0)):
        equal(network.sweep(words, status).summary["traced"], traced, words)
    for words in "name to-oslo", "name ''", "lsp-id 2", "vrf blue", "port 7":
        contains(network.run(f"--all {words}", 2).stderr, "no such session")


def drawn(network):
    """The lines of text that Graphviz draws on each node and on each edge"""
    host.need_program("dot")
    graph = json.loads(host.run("dot -Tjson",
                                input=network.run("--dot").stdout).stdout)

    def lines(item):
        return [part["text"] for part in item["_ldraw_"] if "text" in part]

    nodes = [lines(node) for node in graph["objects"]]
    names = [tree.router_at(node[0]) for node in nodes]
    equal(len(set(names)), len(names), f"routers among {nodes}")
    return dict(zip(names, nodes)), {
        (names[edge["tail"]], names[edge["head"]]):
        (*lines(edge), edge.get("style", "solid")) for edge in graph["edges"]}


@case
def picture():
    nodes, edges = drawn(Network(two_faults()))
    equal(nodes["gate"][1:], ["5 LSPs: refused at 198.19.0.7", "to-oslo-0",
                              "to-oslo-1", "to-oslo-2"])
    one = "1 LSP, 1Mbit", "solid"
    equal(edges, {
        ("head", "core"): ("9 LSPs, 2Mbit", "7 fail elsewhere", "solid"),
        ("core", "west"): ("6 LSPs, 1Mbit", "5 fail elsewhere", "solid"),
        ("west", "fork"): one, ("fork", "paris"): one,
        ("west", "gate"): ("5 LSPs", "5 fail elsewhere", "solid"),
        ("gate", "oslo"): ("5 LSPs", "5 refused", "solid"),
        ("core", "east"): ("3 LSPs, 1Mbit", "2 no-path", "solid"),
        ("east", "lima"): ("3 LSPs, 1Mbit", "2 fail elsewhere", "solid")})


@case
def names_stay_text():
    network = Network([Lsp(1, "oslo", HOSTILE[:10], refused="gate"),
                       Lsp(2, "oslo", HOSTILE, refused="gate"),
                       Lsp(3, "oslo", b"\1" * 255, refused="gate")])
    for words in "--all", "--all -v", "tunnel-id 3":
        output = network.run(words, int("--" in words)).stdout
        check(re.fullmatch(r"[ -~\n]*", output), output)
        between(max(map(len, output.splitlines())), 0, 100, words)
    contains(network.run("--all").stdout,
             '"' + ESCAPED.replace('"', "\\u'0022'") + '"')
    contains([trace["name"] for trace in network.sweep().traces], ESCAPED)
    equal(drawn(network)[0]["gate"][2], "\\u'001B'[2J\"\\u'005C'N\\u'000A'&l")
    for name in HOSTILE, ESCAPED.encode():
        client = network.run(f"-j name {shlex.quote(os.fsdecode(name))}", 0)
        equal(json.loads(client.stdout)["name"], ESCAPED)


@case
def dead_router_is_worked_out_once():
    lsps, causes = tree.with_three_faults(600)
    network = Network(lsps, lambda router, lsp: router == "fork",
                      {"core": Limit(300)}, loss=0.01)
    equal(network.sweep().causes(), causes)
    between(network.seen["fork"], 1, 200, "requests for its 300 LSPs")


@case
def a_limit_is_no_silence():
    """Most first requests are refused, at another router on each branch."""
    network = Network(healthy(60), limits={
        "gate": Limit(4, 1), "fork": Limit(8, 1), "lima": Limit(4, 1)})
    sweep = network.sweep("-r 0 -t 0.05", 0)
    equal((sweep.summary["healthy"], notes(sweep)), (60, set()))
    check(sum(network.limited.values()) > 30, network.limited)


@case
def silence_for_one_lsp_is_not_for_all():
    network = Network(healthy(40, tail="lima"), lambda router, lsp:
                      router == "lima" and lsp.number == 0)
    equal(network.sweep().causes(), {("silent-hop", "lima"): 1})


@case
def silence_for_many_is_not_for_all():
    network = Network(healthy(100, tail="lima"), lambda router, lsp:
                      router == "east" and lsp.number < 20)
    equal(network.sweep("-E -t 0.1").causes(), {("silent-hop", "east"): 20})


@case
def router_dies_and_its_lsps_go():
    """The requests that crossed it before cannot show that it still works."""
    traced = []

    def silent(router, lsp):
        if len(traced) < 20:
            traced.extend([lsp] * (router == "head"))
            return False
        for gone in traced:
            network.lsps.pop(gone.session + gone.sender, None)
        return router == "east"

    network = Network(healthy(120, tail="lima"), silent)
    equal(network.sweep("-t 0.1").causes(), {("silent-hop", "east"): 100})


@case("-m 2", "-o style")
def not_looked_at_is_not_healthy(words):
    network = Network(healthy(3))
    equal(network.sweep(words, 0).summary["inconclusive"], 3)
    contains(network.run(f"--all {words}", 0).stdout, "0 healthy")


@case
def a_typo_is_not_a_down_lsp():
    network = Network([Lsp(1, "lima", lost="lima")])
    with open(network.keys, "a") as file:
        file.write(Lsp(3, "lima").words)
    lines = network.run("--all -t 0.2").stdout.splitlines()
    equal([line for line in lines if line.startswith("1 LSP")],
          ["1 LSP: no-path at 198.18.10.2",
           "1 LSP: no-path at 198.19.0.10, no such session at the sender"])


@case
def a_mute_next_hop_is_not_blamed_for_the_path():
    network = Network([Lsp(1, "paris", lost="paris")],
                      lambda router, lsp: router == "west")
    done = network.run("-t 0.2 tunnel-id 1")
    contains(" ".join(done.stdout.split()), "as far as 198.18.3.1 at least, "
             "whose next hop 198.18.3.2 does not answer")


@case
def defaults_choose_among_ports():
    network = Network([])
    key = "session 198.19.0.5 port 5004 sender 198.19.0.1"
    with open(network.keys, "w") as file:
        file.write(f"{key} sport 4000\n{key} sport 0\n")
    contains(network.run(f"-t 0.1 {key}").stdout, "sport 0\n")


@case
def firewall_is_no_silence():
    sweep = Network(healthy(30, tail="lima"), firewall=True).sweep(status=0)
    equal(notes(sweep), {"firewall"})


@case
def rate_is_a_cap():
    network = Network(healthy(20))
    network.sweep("--rate 20", 0)
    equal(len(network.requests), 20)
    check(network.requests[-1] - network.requests[0] > 0.5, "sent too fast")


@case
def interrupt_prints_what_is_known():
    for lsps, status in (healthy(500), 130), (healthy(500) + two_faults(), 1):
        network = Network(lsps)
        client = network.start("--all -j --rate 50" +
                               f" to {router_id('oslo')}" * (status == 1))
        network.serve(lambda: len(network.requests) > 8)
        client.process.send_signal(signal.SIGINT)
        summary = tree.Sweep(network.finish(client, status).stdout).summary
        between(summary["traced"], 8, 120, "traced")
        check(summary["untraced"], summary)


@case
def progress_on_a_terminal_only():
    master, slave = pty.openpty()
    defer(os.close, master)
    defer(os.close, slave)
    network = Network(healthy(20))
    check("\r" not in network.run("--all", 0).stderr)
    wrapper = ("env TERM=xterm sh -c "
               f"'exec \"$@\" 2>{os.ttyname(slave)}' sh")
    network.finish(network.start("--all --rate 40", wrapper), 0)
    shown = b""
    while select.select([master], [], [], 0.1)[0]:
        shown += os.read(master, 65536)
    check(re.search(rb"\r\[#+\.+\] +\d+%  \d+/20, 0 with a fault", shown),
          shown)
    check(shown.endswith(b"\r\x1b[K"), shown)


KEYS = (f"# two LSPs\n{Lsp(0).words}\n\n\t{Lsp(1).words.upper()}  # shouted\n"
        f"{Lsp(0).words}")


def with_file(content):
    network = Network(healthy(4))
    with open(network.keys, "wb") as file:
        file.write(content if isinstance(content, bytes) else content.encode())
    return network


@case
def file_as_people_save_it():
    for content in (KEYS, KEYS.replace("\n", "\r\n").encode("utf-8-sig"),
                    KEYS.encode("utf-16"), KEYS.replace(" ", "\t")):
        equal(with_file(content).sweep(status=0).summary["healthy"], 2)


@case
def saved_file_of_another_host():
    """None of its devices is here, and it has every kind of line."""
    with open(f"{host.FIXTURES}/rsvpctl-save-v1.txt") as file:
        saved = file.read()
    network = with_file(saved + Lsp(1).commands("core"))
    equal(network.sweep("name to-rome-1", 0).summary["traced"], 1)


@case
def bad_line_is_named_and_nothing_is_sent():
    good = Lsp(0).words
    for line, culprit in (
            (good.replace("lsp-id 1", "lsp-id one"), '"one"'),
            (good.replace(" lsp-id 1", ""), "lsp-id"),
            (f"{good} lasthop 198.18.0.2", "lasthop"),
            (f"{good} last-hop 2001:db8::1", "family"),
            (f"{good} vrf", "vrf"), (f"path del {good}", "path"),
            ("session 233.252.0.1 port 1 sender 198.19.0.1", "last-hop"),
            ("to-rome-1", "to-rome-1"), ("\x1b[2J", "\\x1b"),
            (f'{good} "', "quote"), ("a\0b", "NUL")):
        network = with_file(f"{good}\n\n{line}\n{good}\n")
        client = network.run("", 2)
        contains(client.stderr, f"{network.keys}:3: ", line)
        contains(client.stderr, culprit, line)
        equal((client.stdout, network.requests), ("", []), line)


main()
