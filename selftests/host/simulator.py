#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The simulator's own checks, and our verdicts in its fixed scenes."""
import glob
import json
import os
import re
import sys

sys.path.insert(0, os.path.join(os.path.dirname(__file__), ".."))
from lib import host, lsp
from lib.ktap import case, check, contains, equal, fixture, main

MARKS = "right", "unsure", "late", "wrong"
# The seeds from here on have every kind of fault and habit.
FIRST = 2000000001
MALFORMING_HABITS = re.compile("unpadded names|short SESSION")
# tshark 4.0 says these of every IPv6 LSP, however well formed.
IPV6_COMPLAINTS = {"Trying to fetch an IPv4 address with length 16",
                   "Unknown session type"}
TRACE = re.compile(r"traced .* at ([\d.]+): (?:no cause|([-\w]+) at r(\d+))")
UP_TO_TOTALS = re.compile(r".*\n *\d+\.\d{3}  [^\n]*", re.S)
# When kom.py would begin to trace: once each learner has had a Path
SET_UP = {"learner_started_late": 17.5}


def sim(*words):
    done = host.run(["sim", *words], status=None)
    # A sanitizer exits with 1 too. Its warning about coroutines is harmless.
    check(done.returncode in (0, 1) and
          not re.sub(r"==\d+==WARNING: .*swapcontext.*\n", "", done.stderr),
          done.stderr)
    return done


def replay(*words):
    """The timeline, and the captures"""
    folder = host.temp_dir()
    return sim("-tc", folder, *words).stdout, glob.glob(f"{folder}/*.pcap")


@fixture
def many():
    name = f"{host.temp_dir()}/sim.json"
    done = sim("-tj", name, FIRST, 400)
    with open(name) as file:
        return done, json.load(file)


@case
def reaches_everything():
    _, totals = many()
    equal([name for name, count in totals["seen"].items() if not count], [])


@case
def totals():
    done, totals = many()
    equal(totals["scenarios"], 400)
    equal(sum(totals[mark] for mark in MARKS), totals["traces"])
    for mark in MARKS:
        equal(len(re.findall(rf"^ *[\d.]+  {mark}, ", done.stdout, re.M)),
              totals[mark] + totals["histories"][mark], mark)
    equal(done.returncode,
          int(totals["wrong"] + totals["histories"]["wrong"] > 0), "status")


@case
def a_seed_plays_alike_alone_and_among_others():
    for seed in range(FIRST + 380, FIRST + 400):
        timeline = UP_TO_TOTALS.match(replay(seed)[0])[0]
        check(timeline in many()[0].stdout, f"seed {seed} differs")


def complaints(captures):
    """What tshark finds amiss in signalling, and how many messages it read"""
    merged = f"{host.temp_dir()}/all.pcap"
    host.run([host.need_program("mergecap"), "-aw", merged, *captures])
    lines = host.run([
        host.need_program("tshark"), "-r", merged, "-T", "fields",
        "-o", "ip.check_checksum:TRUE", "-E", "aggregator=|",
        "-Y", "rsvp && rsvp.msg != 8 && rsvp.msg != 9", "-e", "ipv6.version",
        "-e", "_ws.expert.message"]).stdout.splitlines()
    found = set()
    for line in lines:
        ipv6, messages = line.split("\t")
        found.update(text for text in messages.split("|")
                     if not (ipv6 and text in IPV6_COMPLAINTS))
    # A Hello on its link has a TTL of 1, which earns a note.
    return {text for text in found
            if text and "Time To Live" not in text}, len(lines)


@case
def tshark_finds_nothing_amiss():
    found, count = complaints([
        capture
        for timeline, captures in map(replay, range(FIRST, FIRST + 60))
        if not MALFORMING_HABITS.search(timeline) for capture in captures])
    equal(found, set())
    check(count > 10000, f"it read only {count} messages")


@case
def tshark_would_notice():
    """Here each SENDER_TSPEC is given a length of 2."""
    capture = replay("-s", "healthy", 1)[1][0]
    with open(capture, "r+b") as file:
        damaged = file.read().replace(b"\0\x24\x0c\x02", b"\0\x02\x0c\x02")
        file.seek(0)
        file.write(damaged)
    check(complaints([capture])[0], "it has no complaint")


@case(*lsp.VERDICTS)
def same_cause_as_beside_the_real_daemon(name):
    expected = lsp.VERDICTS[name]
    right = {(kind, str(expected.router + 1)) for kind in expected.kinds}
    for seed in range(1, 11):
        causes = [(kind, router) for began, kind, router
                  in TRACE.findall(replay("-s", name, seed)[0])
                  if float(began) > SET_UP.get(name, 1.1)]
        equal(set(causes) - right - {("", ""), ("no-path", "0")}, set(),
              f"seed {seed}")
        contains(right or {("", "")}, causes[-1], f"the end of seed {seed}")


# A cause that must come up; r0 is nobody.
SCENES = {
    "resv_missed": None, "link_unwatched": None, "learner_stopped": None,
    "route_change": None, "teardown_missed": ("no-path", "0"),
    "refusal_restored": ("refused", "3"),
    "resv_filtered": ("not-signalling", "3"),
    "link_drops_all": ("silent-hop", "3"),
}


@case(*SCENES)
def misleading_scene(name):
    done = sim("-ts", name, 1, 20)
    equal(re.findall(r".*  wrong, .*", done.stdout)[:1], [])
    if SCENES[name]:
        contains({found[1:] for found in TRACE.findall(done.stdout)},
                 SCENES[name])


# The cause, and words of its text
FAULTS = {
    "link_set_down": "link-down at r[34]: .*(set down|lost carrier)",
    "carrier_lost": "link-down at r[12]: .*lost carrier",
    "route_lost": "(refused|no-route) at r2",
    "skipped": "not-signalling at r3",
    "skipped_unnamed": "not-signalling at r[03]",
    "no_label_route": "not-forwarding at r2: .*no route",
    "wrong_label": "not-forwarding at r2: .*999",
    "wrong_next_hop": r"not-forwarding at r2: .*198\.18\.0\.1",
    "dead_next_hop": "not-forwarding at r2: .*dead",
    "input_off": "not-forwarding at r2: .*input",
    "black_hole": "black-hole at r0",
}


@case(*FAULTS)
def fault_is_found(name):
    timeline = sim("-ts", name, 1, 10).stdout
    equal(re.findall(r".*  wrong, .*", timeline)[:1], [])
    check(re.search(f"  right, .*: {FAULTS[name]}", timeline), "it never is")


@case("all", "half", "first")
def the_module_is_rolled_out(where):
    def faults(timeline):
        return re.findall(r".*BEGINS (?!learner).*", timeline)

    for seed in range(FIRST, FIRST + 5):
        timeline = sim("-tm", where, seed).stdout
        routers = dict(re.findall(r"^r(\d+): (.*)", timeline, re.M))
        bare = {number for number, words in routers.items()
                if re.search("no module|no RSVP", words)}
        clouds = {number for number in bare if routers[number] == "no RSVP"}
        heads = set(re.findall(r"sender [\d.]+: r(\d+)", timeline))
        if where == "half":
            check(0 <= len(bare) - len(routers) // 2 <= len(clouds), bare)
        else:
            equal(bare, clouds if where == "all" else set(routers) - heads)
        equal(faults(timeline), faults(sim("-t", seed).stdout))


@case
def bad_operands():
    for words in ([], ["x"], ["-1"], [1, 2, 3], ["-s", "nothing", 1],
                  ["-m", "some", 1]):
        check(host.run(["sim", *words], status=2).stderr, f"{words}: silent")


main()
