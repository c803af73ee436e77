#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Captures whose time runs back or leaps ahead. lib/learned.py draws the node.
"""
import os
import sys

sys.path[0] = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))

from lib import host, inet, rsvp, signalling as sig
from lib.daemon import counted, events
from lib.decode import (ENDS, PATH, Pcapng, capture_file, decode, pick,
                        remark, saved)
from lib.ktap import case, contains, equal, main
from lib.learned import (DOWN, HEAD_HOP, HEAD_ID, LSP, NOT_RSVP, TAIL_HOP,
                         TAIL_ID, TRANSIT, parts, paths_in, repeated, replay)

RAW, START, YEAR = inet.LINKTYPE_RAW, 1_700_000_000, 365 * 86400
SET_UP = parts()
SLOW = parts(sig.Flow(rsvp.te_session(TAIL_ID, 8, HEAD_ID),
                      rsvp.te_sender(HEAD_ID, 1)), refresh=1200)
GAP = "state went unrefreshed in a gap of {} before frame {}; is a part " \
    "missing, or its time wrong?"
TEARS = [LSP.path_tear(HEAD_HOP), LSP.path_tear(DOWN)]


def pcap(frames):
    return inet.pcap([(START + time, frame) for time, frame in frames], RAW)


def pcapng(frames):
    """A frame may have the number of its interface too."""
    ng = Pcapng()
    return ng.section + ng.interface(RAW) * 2 + b"".join(
        ng.frame(sum(number), frame, round((START + time) * 1e6))
        for time, frame, *number in frames)


JOINS = {"pcap": lambda *files: b"".join(map(pcap, files)),
         "pcapng": lambda *files: b"".join(map(pcapng, files)),
         "one_file": lambda *files: pcap(sum(files, []))}


def read(octets, option="--dry-run"):
    """The output, and the warnings"""
    path = saved(octets)
    done = replay(path, TRANSIT, options=("-j", option))
    return done.stdout, [line["message"].removeprefix(path + ": ")
                         for line in events(done.stderr, "notice")]


def at(time, frames):
    return [(time, frame) for frame in frames]


@case
def ring_newest_first():
    path = f"{host.FIXTURES}/captures/time_runs_back.pcap"
    jump = "time went backwards by 11 min 40 s at frame 19"
    done = replay(path, TRANSIT)
    equal(done.stdout, "")
    contains(done.stderr, jump)
    equal(remark(path), jump)


@case(*JOINS)
def files_in_any_order(join):
    """State and history are those of the files in their right order."""
    first = repeated(SET_UP, 0, 270)
    second = repeated(SET_UP, 300, 570) + at(590, TEARS)
    third = repeated(parts(rate=9000), 600, 870)
    right, warnings = read(JOINS[join](first, second, third), "--history")
    contains(right, "rate 72Kbit")
    equal(warnings, [])
    for files in (third, second, first), (first, third, second):
        output, (warning,) = read(JOINS[join](*files), "--history")
        equal(output, right)
        contains(warning, "time went backwards by 9 min 30 s")


@case
def file_for_each_link():
    up, down = (repeated(frames, 0, 300) for frames in
                (SET_UP[::3], SET_UP[1:3]))
    path, = paths_in(read(pcap(up) + pcap(down))[0])
    equal((path.source, list(path.resvs), path.says),
          ((HEAD_HOP, "up"), ["down"], set()))


@case
def small_steps_back_are_no_alarm():
    """Between interfaces the times decide, and on one the order."""
    live = repeated(SET_UP, 0, 60)
    for interface, count in (0, 1), (1, 0):
        late = [(60.5, frame, interface) for frame in SET_UP]
        output, warnings = read(pcapng(live + at(61.5, TEARS) + late))
        equal((len(paths_in(output)), warnings), (count, []))


@case(("ahead", YEAR), ("soon", 600), ("zero", -START))
def one_bad_stamp(_, bad):
    live = repeated(SET_UP, 0, 90)
    output, (warning,) = read(pcap(live + [(bad, NOT_RSVP)] + at(120, SET_UP)))
    equal(output, read(pcap(live + at(120, SET_UP)))[0])
    contains(warning, "time went backwards")
    output, _ = read(pcap(live + [(bad, TEARS[0]), (100, NOT_RSVP)]))
    equal(output, "", "after a tear with that stamp")


@case
def last_stamp_leaps():
    live = repeated(SET_UP, 0, 90)
    gap = GAP.format("{}", 17)
    equal(read(pcap(live + [(690, NOT_RSVP)])),
          ("", [gap.format("10 min 0 s")]))
    equal(read(pcap(live + [(YEAR + 90, NOT_RSVP)])), ("", [
        "time leapt ahead by 365 d 0 h at frame 17; the state may be wrong",
        gap.format("365 d 0 h")]))
    equal(read(pcap(live + [(190, NOT_RSVP)]))[1], [gap.format("1 min 40 s")],
          "while the path is only overdue")
    fast = parts(refresh=5)
    equal(read(pcap(repeated(fast, 0, 15, 5) + at(55, fast)))[1],
          [gap.format("40 s")], "with a short refresh period")
    equal(read(pcap(live + repeated([NOT_RSVP], 120, 690))), ("", []),
          "while the capture went on")
    equal(read(pcap(repeated(parts(refresh=1200), 0, 3600, 1200)))[1], [],
          "with a long refresh period")


@case
def part_missing_within_a_file():
    """As mergecap leaves it: no path times out, but an outage is made up."""
    live = repeated(SET_UP, 0, 90)
    equal(read(pcap(live + at(200, [NOT_RSVP] * 3 + SET_UP)))[1],
          [GAP.format("1 min 50 s", 17)])


@case
def gap_is_judged_by_each_period():
    fast = parts(refresh=5)
    equal(read(pcap(at(0, SLOW + fast) + at(50, fast)))[1],
          [GAP.format("50 s", 9)], "beside a long period")
    torn = at(0, fast + TEARS)
    output, warnings = read(pcap(torn + at(1, parts(refresh=1200)) +
                                 repeated(SLOW, 600, 9000, 1200)))
    equal((len(paths_in(output)), warnings), (1, []),
          "when a path times out between the refreshes of another")


@case
def gap_between_files_blames_no_router():
    live, later = repeated(SET_UP, 0, 90), at(200, SET_UP[:1] * 2)
    output, warnings = read(pcap(live) + pcap(later))
    equal(paths_in(output)[0].says & {"stopped"}, set())
    equal(warnings, ["time leapt ahead by 1 min 50 s at frame 17; the state "
                     "may be wrong", GAP.format("1 min 50 s", 17)])
    contains(paths_in(read(pcap(live + later))[0])[0].says, "stopped")


@case
def too_late_to_put_in_order():
    """The newer file has more than is held back, and ends with a tear."""
    filler = inet.ip(TAIL_HOP, DOWN, rsvp.message(
        99, rsvp.obj(250, 1, bytes(65000))))
    output, warnings = read(
        pcap(at(600, SET_UP) + at(601, TEARS) + at(602, [filler] * 330)) +
        pcap(at(570, SET_UP)))
    equal(output, "")
    contains(warnings[1], "left out 4 of its packets")


@case
def log_rate_follows_the_clock_back():
    errors = [LSP.error(TAIL_HOP, DOWN, code=24)]
    done = replay(repeated(errors, 600, 870) + repeated(errors, 0, 270),
                  TRANSIT, "log { rate = 1 }")
    equal((len(events(done.stderr, "error")),
           counted(done.stderr, "suppressed")), (20, 0))


@case
def fragments_of_other_times_stay_apart():
    first, second = inet.fragments(*ENDS[4], PATH, 24)
    equal([pick(found, "frame", "malformed")
           for found in decode([(600, first), (0, second)])],
          [(1, "missing IP fragments"), (2, "missing IP fragments")])


@case
def clock_that_creeps_back():
    equal(remark(capture_file([(9 - step, SET_UP[0]) for step in range(7)])),
          "time went backwards by 3 s at frame 4 (the first of 2 times)")


main()
