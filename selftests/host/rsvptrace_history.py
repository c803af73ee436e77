#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""rsvptrace --history, and causes that only records show, against the routers
that lib/played.py plays."""
import json
import os
import random
import re
import sys
import time
from datetime import datetime

sys.path[0] = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))

from lib import evidence, history, host, played, rsvp
from lib.decode import pick
from lib.history import (CLOSED, DOWN, NEW_HOP, PATH_IN, PATH_OUT, REFUSED,
                         RESV_IN, RESV_OUT, STOPPED, TORN_DOWN, UP)
from lib.ktap import between, case, check, contains, equal, main
from lib.tree import Lsp, incoming, router_id, towards

NOW = int(time.time())
DAY = 86400
NTP_EPOCH = 2208988800
NO_BANDWIDTH = 0x10002
HEAD, CORE, EAST, LIMA = map(router_id, ("head", "core", "east", "lima"))
os.environ["TZ"] = "UTC"


def event(ago, kind, about=0, **fields):
    return -ago, kind, about, fields


def clock(ago):
    """A pattern for that time, which has a date unless it is of today"""
    return r"(?:[-\d]+ )?" + time.strftime("%T", time.gmtime(NOW - ago))


def ago(text):
    return NOW - datetime.fromisoformat(text).timestamp()


def to_lima(number=1, **options):
    return Lsp(number, "lima", **options)


def story(lsp, **events):
    """Each router's events. It came up everywhere two hours ago."""
    lsp.events = {router: [event(7200, UP)] for router in lsp.hops}
    for router, more in events.items():
        lsp.events.setdefault(router, []).extend(more)
    return lsp


def refusal(lsp, start, end=None, culprit="east", **fields):
    """The culprit refuses, and those above it lose the reservation."""
    lsp.events = getattr(lsp, "events", None) or story(lsp).events
    lsp.events[culprit].append(event(
        start, REFUSED, RESV_IN, node=router_id(culprit), value=NO_BANDWIDTH,
        **fields))
    for at in range(lsp.hops.index(culprit) + 1):
        lsp.events[lsp.hops[at]] += [
            *[event(start - 0.25, TORN_DOWN, RESV_IN,
                    node=incoming(lsp.hops[at + 1]))] *
            (lsp.hops[at] != culprit),
            event(start - 0.5, DOWN), *([event(end, UP)] if end else [])]
    return lsp


class Network(played.Network):
    """Every router has a learner. skews says how far its clock is ahead."""

    def __init__(self, *lsps, skews=None, **options):
        super().__init__(lsps, **options)
        self.skews = skews or {}

    def record(self, router, lsp):
        events = lsp.events.get(router)
        if not events:
            return b""
        now = NOW + self.skews.get(router, 0)
        since, state = [item[:2] for item in events if item[1] <= CLOSED][-1]
        below = dict(zip(lsp.hops, lsp.hops[1:])).get(router)
        record = history.Record(lsp.name).sender(
            getattr(lsp, "last_sender", lsp.sender), state, now + since,
            phop=router != "head" and towards(router),
            next_hop=below and incoming(below))
        for when, kind, about, fields in events:
            record.event(now + when, kind, about, **fields)
        return bytes(record)

    def respond(self, dreq, router, lsp, *fields, **more):
        now = time.time() + self.skews.get(router, 0)
        arrival = int((now + NTP_EPOCH) * 65536) % 2 ** 32
        objects = fields[3] + evidence.heartbeat(
            9000, router4=router_id(router), arrival=arrival)
        if bytes([evidence.CLASS, 3]) in dreq.find(rsvp.DIAG_SELECT):
            objects += self.record(router, lsp) + history.blind_spots(int(now))
        return rsvp.response(*fields[:3], objects, arrival, **more)

    def text(self, words="--history", status=0):
        return self.run(f"{words} to {LIMA}", status).stdout

    def json(self, words="--history", status=0):
        return json.loads(self.text(f"-j {words}", status))


def matches(text, *lines):
    """The lines are patterns, and must follow each other."""
    check(re.search("^" + "\n".join(lines) + "$", text, re.M),
          f"{lines} are not in\n{text}")


@case
def timeline():
    matches(Network(refusal(to_lima(), 600, 560)).text(),
            r"History from 4 routers, by this host's clock \(UTC\):",
            f"{clock(7200)}  {HEAD} +up",
            f"Down for 40 s from {clock(600)}: refused at {EAST}, Admission.*",
            rf"  \* {clock(600)}  {EAST} +refused the reservation: Adm.*",
            f"    {clock(600)}  {CORE} +got a ResvTear from 198.18.9.2",
            f"    {clock(600)}  {HEAD} +got a ResvTear from 198.18.2.2",
            f"    {clock(600)}  {HEAD} +down",
            f"    {clock(560)}  {HEAD} +up",
            "", "Reached the sender in 4 hops.*")


@case
def effect_dated_just_before_its_cause():
    lsp = story(to_lima(), core=[event(600.5, STOPPED, RESV_IN)])
    result = Network(refusal(lsp, 600, 560)).json()
    equal([item.get("outage") for item in result["history"]
           if item["event"] == "refreshes-stopped"], [0])


@case
def verbose_has_every_routers_state():
    text = Network(refusal(to_lima(), 600, 560)).text("--history -v")
    equal(set(re.findall(r"(\S+) +down$", text, re.M)), {HEAD, CORE, EAST})


@case
def json_order_and_keys():
    result = Network(refusal(refusal(to_lima(), 900, 890, "core"),
                             600, 560)).json()
    times = [item["time"] for item in result["history"]]
    equal(times, sorted(times))
    for item in result["history"]:
        check({"time", "event", "router", "text"} <= set(item), item)
    equal([(ago(item["start"]), ago(item["end"]), item["milliseconds"],
            *pick(item["cause"], "kind", "router"))
           for item in result["outages"]],
          [(900, 890, 10000, "refused", CORE),
           (600, 560, 40000, "refused", EAST)])
    equal([pick(item, "outage", "event", "router")
           for item in result["history"] if item.get("is_cause")],
          [(0, "refused", CORE), (1, "refused", EAST)])
    equal(result["cause"], None)


@case
def only_on_request():
    result = Network(refusal(to_lima(), 600, 560)).json("")
    equal({"history", "outages"} & set(result), set())


@case(420, -420, 3 * DAY, -400 * DAY)
def clocks_apart(skew):
    result = Network(refusal(to_lima(), 600, 560),
                     skews={"east": skew, "head": -skew // 2}).json()
    outage, = result["outages"]
    equal(outage["cause"]["router"], EAST)
    between(ago(outage["cause"]["time"]), 599.8, 600.2, "the cause")
    between(ago(outage["end"]), 559.8, 560.2, "the end")


@case
def former_hop():
    """The route left "west", which alone knows why."""
    lsp = story(
        to_lima(),
        west=[event(7200, UP), event(600, REFUSED, PATH_IN, value=NO_BANDWIDTH,
                                     node=router_id("west")),
              event(600, DOWN)],
        core=[event(570, NEW_HOP, PATH_OUT, node=incoming("east"),
                    other=incoming("west"))],
        head=[event(599, DOWN), event(560, UP)])
    text = Network(lsp).text()
    contains(text, "History from 5 routers")
    matches(text, f"Down for 40 s .*: refused at {router_id('west')}, .*")
    contains(text, "new next hop 198.18.9.2 in place of 198.18.3.2")
    text = Network(lsp, silent=lambda router, _: router == "west").text(
        "--history -t 0.1")
    matches(text, "Down for 39 s .*: no router remembers why")


@case
def since():
    network = Network(refusal(refusal(to_lima(), 5000, 4000), 600, 300))
    for words, starts in (("1d", [5000, 600]), ("1.25h", [5000, 600]),
                          ("1h", [600]), ("8m", [600]), ("480", [600]),
                          ("200s", [])):
        result = network.json(f"--since {words}")
        equal([ago(item["start"]) for item in result["outages"]], starts)
        equal([item["outage"] for item in result["history"]
               if item.get("is_cause")], list(range(len(starts))), words)
    matches(network.text("--since 200s"), "History from .*",
            "Nothing has happened in that time.")


@case
def bad_options():
    for value in "", "h", "0", "-1h", "1w", "1hh", "nan", "1e30", "3:00":
        done = host.run(["rsvptrace", "--since", value, "--all"], status=2)
        contains(done.stderr, "not a time such as")
    for other in "--dot", "--prometheus":
        contains(host.run(f"rsvptrace --all --history {other}", 2).stderr,
                 "only as text or JSON")


@case
def nothing_remembered():
    lsp = to_lima()
    lsp.events = {}
    contains(Network(lsp).text(), "No router that answered has a history")
    equal(pick(Network(lsp).json(), "history", "outages"), ([], []))
    contains(Network(lsp).text("--all --history"), "No outage is remembered.")


@case
def hostile_text():
    text = b'\x1b[2J"\n\xff\xe2\x80\xae'
    network = Network(refusal(to_lima(name=text), 600, 560,
                              user=(9, 0, 4, text)))
    for words in "--history", "--history -j", "--all --history":
        output = network.text(words)
        check(re.fullmatch("[ -~\n]*", output), repr(output))
        contains(output, "u'001B'[2J")


@case
def damaged_records():
    """Whatever the octets, the live trace stands and the output is sound."""
    class Damaged(Network):
        def record(self, router, lsp):
            data = bytearray(super().record(router, lsp))
            for _ in range(4 if data else 0):
                data[dice.randrange(8, len(data))] = dice.randrange(256)
            return bytes(data)

    dice = random.Random(1)
    network = Damaged(refusal(to_lima(), 600, 560))
    for _ in range(15):
        equal(network.json("--history -t 0.2")["findings"], [])
        check(network.text("--history -t 0.2").isascii())


@case
def grouped_in_a_sweep():
    network = Network(
        *(refusal(to_lima(n), 600 - n, 560) for n in range(5)),
        refusal(refusal(to_lima(5), 5000, 4990), 600, 560),
        refusal(to_lima(6), 590, 580, "core"), story(to_lima(7)))
    matches(network.text("--all --history"),
            f"1 LSP was down for 10 s from {clock(5000)}: refused at {EAST}",
            "    to-lima-5",
            f"6 LSPs were down for 36 s to 40 s from {clock(600)}: "
            f"refused at {EAST}",
            "    to-lima-0, to-lima-1, to-lima-2 and 3 more",
            f"1 LSP was down for 10 s from {clock(590)}: refused at {CORE}",
            "    to-lima-6", "", "Traced 8 LSPs: 8 healthy.*")
    summary = network.sweep("--since 1h", 0).summary
    equal([(item["cause"]["router"], ago(item["start"]), item["count"],
            item["still_down"]) for item in summary["outages"]],
          [(EAST, 600, 6, 0), (CORE, 590, 1, 0)])


@case
def bridged_outages_are_one_group():
    """The long ones overlap all the rest, in whatever order they are found."""
    network = Network(*(refusal(to_lima(n), 900 - 20 * n, 895 - 20 * n)
                        for n in range(12)), refusal(to_lima(12), 900, 600))
    equal([item["count"] for item in
           network.sweep("--history", 0).summary["outages"]], [13])


def given_up(**options):
    """An hour ago "east" died, and by now no router has any state."""
    return story(to_lima(lost="head", **options), east=[
        event(3600, STOPPED, RESV_OUT), event(3440, DOWN)],
        **{router: [event(3470, DOWN)] for router in ("head", "core", "lima")})


@case
def lasting_fault():
    network = Network(given_up())
    equal(pick(network.json("", 1)["cause"], "kind", "router"),
          ("not-signalling", EAST))
    matches(network.text("--since 1m", 1),
            f"Down since {clock(3600)}, .* ago: signalling stopped at {EAST}")
    matches(network.text("--all --history -t 0.3 -r 0", 1),
            f"1 LSP has been down since {clock(3600)}: .* at {EAST}",
            ".*", "", f"1 LSP: not-signalling at {EAST}")
    text = network.text("", 1)
    matches(text, "name to-lima-1")
    contains(text, f"Further upstream, {EAST} stopped signalling")
    equal(network.json(status=1)["outages"][0]["end"], None)


@case
def old_lsp_id_has_no_culprit():
    lsp = given_up()
    lsp.last_sender = to_lima(lsp_id=2).sender
    network = Network(lsp)
    equal(pick(network.json("", 1)["cause"], "kind", "address"),
          ("no-path", "0.0.0.0"))
    contains(network.text("", 1), f'as "sender {HEAD} lsp-id 2"')


@case
def closed_is_no_outage():
    """The tail, which got no PathTear, only timed out."""
    lsp = story(to_lima(lost="head"), head=[event(600, CLOSED)],
                lima=[event(450, DOWN)])
    result = Network(lsp).json(status=1)
    equal((result["outages"], result["cause"]["address"]), ([], "0.0.0.0"))


@case
def record_that_does_not_fit_is_no_fault():
    class Narrow(Network):
        def respond(self, *fields, **more):
            return super().respond(*fields, **more, errors=rsvp.TOO_BIG)

    result = Narrow(refusal(to_lima(), 600, 560)).json()
    equal((result["findings"], len(result["outages"])), ([], 1))


main()
