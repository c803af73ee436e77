#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Measure what packets and state cost; see docs/performance.md."""
import os
import statistics
import sys
import time

sys.path.insert(0, os.path.dirname(os.path.dirname(os.path.abspath(__file__))))

from figures import COUNTING, CPUS, elapsed, record
from lib import host, inet, ktap, rsvp
from lib.ktap import case, check, defer, equal, fixture, skip
from lib.module import COMMANDS, TOP, devices
from testbed import (ARRIVAL, FIRST_SESSION, LIH, RULES, TSPEC, V4, V6,
                     Testbed)

SMALL, LARGE, HUGE = 1000, 100_000, 1_000_000
RECORDS = 65_500
ROUNDS = 7
FORWARDED = "dreq_forwarded"


@fixture
def testbed():
    os.sched_setaffinity(0, CPUS[:1])
    bed = Testbed(count=6400 if COUNTING else 32_000, runs=3)
    bed.module.sock.settimeout(None)
    bed.fill(V4, SMALL)
    bed.fill(V6, SMALL)
    return bed


def measure(name, frames, counter=None, **options):
    record(name, round(testbed().cost(frames, counter, **options)))


def change_configuration(**changes):
    testbed().configure(**changes)
    defer(testbed().configure)


@case
def plain_forwarding():
    measure("transit4_responder_on", V4.transit())
    measure("transit6_responder_on", V6.transit())
    change_configuration(enable=0)
    measure("forward4", V4.transit())
    measure("forward6", V6.transit())


@case
def forwarded_request():
    measure("dreq4", V4.forwarded(), FORWARDED)
    measure("dreq6", V6.forwarded(), FORWARDED)


@case
def early_mode():
    change_configuration(early=devices("down"))
    measure("dreq4_early", V4.forwarded(), FORWARDED)
    measure("dreq6_early", V6.forwarded(), FORWARDED)


def start_userspace_responder():
    bed = testbed()
    responder = bed.router.start(
        ["bench-responder", V4.up, V4.down, *bed.state(V4, 0, SMALL)])
    responder.wait_for_output("ready")
    return responder


@case
def userspace_responder():
    change_configuration(enable=0)
    start_userspace_responder()
    measure("userspace4", V4.forwarded())


@case
def other_requests():
    earlier, ours = V4.response(), V4.response(arrival=ARRIVAL)
    measure("dreq4_tenth_hop", V4.forwarded(*[earlier] * 9), FORWARDED)
    select = rsvp.select((rsvp.SENDER_TSPEC, 0), (rsvp.FLOWSPEC, 0))
    measure("dreq4_select", V4.forwarded(
        select=select, objects=TSPEC + rsvp.flowspec()), FORWARDED)

    final = V4.message(rsvp.DREP, ours, max_hops=1, hop_count=1)
    measure("drep4_final", [
        V4.request(V4.message(rsvp.DREQ, max_hops=1)),
        V4.answer(V4.down, V4.requester, final, udp=True)], "dreq_answered")

    def returning(pointer):
        route = rsvp.route(4, [V4.requester, V4.down], pointer)
        return V4.message(rsvp.DREP, route, earlier, earlier, earlier,
                          hop_count=3, last_hop=V4.requester)
    measure("drep4_relayed", [
        V4.request(returning(1)),
        V4.answer(V4.down, V4.requester, returning(0))], "drep_relayed")


@case
def fragmenting_hop():
    earlier = [V4.response()] * 4
    request = V4.message(rsvp.DREQ, *earlier, hop_count=4, mtu=576)
    fragment = V4.message(rsvp.DREP, *earlier, hop_count=5, mtu=576, mf=1)
    onward = V4.message(rsvp.DREQ, V4.response(arrival=ARRIVAL, errors=2),
                        hop_count=5, mtu=576, offset=len(b"".join(earlier)),
                        hop=rsvp.hop(V4.up, LIH))
    measure("dreq4_fragmenting", [
        V4.request(request),
        V4.answer(V4.down, V4.requester, fragment, udp=True),
        V4.answer(V4.up, V4.phop, onward)], FORWARDED)


@case
def refusals():
    def refuse(counter, message=V4.message(rsvp.DREQ), **how):
        measure(f"refused_{counter}", [V4.request(message, **how)],
                counter)

    refuse("bad_checksum", V4.message(rsvp.DREQ, cksum=1))
    refuse("unknown_class", V4.message(rsvp.DREQ, rsvp.obj(100, 1)))
    refuse("bad_port", V4.message(rsvp.DREQ, port=1023))
    refuse("policy_denied", src=V4.address(len(RULES), 1))
    change_configuration(rate=1)
    refuse("rate_limited")
    change_configuration(total_rate=1)
    refuse("total_rate_limited")


@case
def learning():
    bed = testbed()
    config = os.path.join(host.temp_dir(), "rsvpdiagd.conf")

    def transit_while_learning(name, interfaces):
        with open(config, "w") as file:
            file.write(f"learn {{\ninterfaces = {{{interfaces}}}\n}}\n")
        daemon = bed.router.start(["rsvpdiagd", "-c", config])
        daemon.wait_for_output("ready")
        measure(f"udp4_learning_{name}", V4.transit(inet.UDP))
        check(daemon.stop() == 0, daemon.stderr)

    measure("udp4", V4.transit(inet.UDP))
    transit_while_learning("one_device", "up")
    transit_while_learning("two_devices", "up, down")
    transit_while_learning("any", "any")
    bed.router.nft("""table inet learn {
        chain in {
            type filter hook prerouting priority 0; meta l4proto 46 log group 5
        }
        chain out {
            type filter hook output priority 0; meta l4proto 46 log group 5
        }
    }""")
    defer(bed.router.nft, "delete table inet learn")
    transit_while_learning("nflog", '"nflog:5"')


def write_batch(path, count):
    bucket = "rate 48kbit burst 6000 peak 48kbit min 64 max 1500"
    with open(path, "w") as file:
        for i in range(count):
            key = (f"session 10.{i >> 16}.{i >> 8 & 255}.{i & 255} proto udp "
                   f"port 5004 sender {V4.far} sport 4000")
            file.write(f"path add {key} phop {V4.phop} lih {LIH} iif up "
                       f"tspec {bucket}\n"
                       f"resv add {key} oif down style ff "
                       f"flowspec controlled-load {bucket}\n")


def dump_and_flush(count):
    bed = testbed()
    took, output = elapsed(bed.router.run, "bench-table dump", timeout=None)
    equal(int(output.stdout), count, "paths dumped")
    record(f"dump_{count}", round(took / count))
    took, _ = elapsed(bed.module.call, "path_flush")
    equal(bed.module.call("stats_get")["paths"], 0, "paths after the flush")
    record(f"flush_{count}", round(took / count))


def empty_table():
    bed = testbed()
    bed.module.call("path_flush")
    defer(bed.fill, V4, SMALL)
    defer(bed.fill, V6, SMALL)
    return bed


@case
def loading():
    bed = empty_table()
    batch = os.path.join(host.temp_dir(), "batch")
    write_batch(batch, LARGE)
    # The first run reads the program from disk, and the second only starts.
    _, start_up, took = (
        elapsed(bed.router.run, ["rsvpctl", "-b", file], timeout=None)[0]
        for file in (os.devnull, os.devnull, batch))
    record("load", round((took - start_up) / LARGE))
    bed.samples(V4.forwarded(), FORWARDED, sessions=LARGE)
    dump_and_flush(LARGE)


def free_memory():
    """In octets, once RCU and the hash table's worker have had their time."""
    time.sleep(15)
    with open("/proc/meminfo") as file:
        return 1024 * int(file.read().split("MemFree:")[1].split()[0])


@case
def huge_table():
    bed = empty_table()
    before = free_memory()
    bed.fill(V4, HUGE)
    record("bytes_per_path", round((before - free_memory()) / HUGE))
    measure("dreq4_huge_table", V4.forwarded(), FORWARDED, sessions=HUGE)
    dump_and_flush(HUGE)


def kernel_memory():
    """As free_memory(), but what is used, and exact enough for fewer items"""
    time.sleep(15)
    with open("/proc/meminfo") as file:
        return 1024 * sum(int(line.split()[1]) for line in file
                          if line.startswith(("Slab:", "VmallocUsed:")))


def in_bulk(command, count, **values):
    """Repeat a command for the first count sessions."""
    module = testbed().module
    head, tail = module.message(COMMANDS[command], TOP.encode(
        session=V4.session, **values)).split(bytes.fromhex(FIRST_SESSION), 1)
    for start in range(10 << 24, (10 << 24) + count, 100):
        module.sock.send(b"".join(head + number.to_bytes(4, "big") + tail
                                  for number in range(start, start + 100)))


def filler(length, ctype=3):
    return rsvp.obj(253, ctype, bytes(length - 4))


@case
def requests_among_records():
    defer(testbed().configure, max_records=0)
    testbed().configure(max_records=SMALL)
    pairs = [(rsvp.SENDER_TSPEC, 0), *((253, n) for n in range(4, 11))]
    select = rsvp.select(*pairs)
    measure("dreq4_select_eight", V4.forwarded(select=select, objects=TSPEC),
            FORWARDED)
    in_bulk("record_set", SMALL, objects=filler(128))
    measure("dreq4_select_among_records",
            V4.forwarded(select=select, objects=TSPEC), FORWARDED)
    measure("dreq4_select_record", V4.forwarded(
        select=rsvp.select(*pairs[:-1], (253, 3)),
        objects=TSPEC + filler(128)), FORWARDED)


@case(128, 768, 1200)
def memory_of_records(length):
    bed = testbed()
    defer(bed.configure, max_records=0)
    bed.configure(max_records=RECORDS)
    before = kernel_memory()
    in_bulk("record_set", RECORDS, objects=filler(length))
    equal(bed.module.call("stats_get")["records"], RECORDS, "records")
    record(f"bytes_per_record_{length}",
           round((kernel_memory() - before) / RECORDS))


@case(0, 256)
def memory_of_times(extra):
    """With these further octets, a path just fits 256 or 512 bytes."""
    bed = empty_table()
    for more in 0, 32:
        bed.module.call("path_flush")
        before = kernel_memory()
        in_bulk("path_add", RECORDS, sender=V4.sender,
                objects=filler(128 + extra + more))
        record(f"bytes_per_path_{256 + extra + more}",
               round((kernel_memory() - before) / RECORDS))
    bed.module.call("path_flush")


def spread(values):
    return [round(pick(values), 2) for pick in (min, statistics.median, max)]


@case
def wall_clock():
    """Ratios within each round, which the host's other work disturbs least."""
    if COUNTING:
        skip("the clock counts instructions")
    bed = testbed()
    ratios = {"dreq4_vs_forward": [], "dreq6_vs_forward": [],
              "userspace_vs_module": []}
    for _ in range(ROUNDS):
        dreq4 = bed.cost(V4.forwarded(), FORWARDED)
        dreq6 = bed.cost(V6.forwarded(), FORWARDED)
        bed.configure(enable=0)
        ratios["dreq4_vs_forward"].append(dreq4 / bed.cost(V4.transit()))
        ratios["dreq6_vs_forward"].append(dreq6 / bed.cost(V6.transit()))
        responder = start_userspace_responder()
        ratios["userspace_vs_module"].append(
            bed.cost(V4.forwarded()) / dreq4)
        responder.stop()
        bed.configure()
    for name, values in ratios.items():
        record(f"wall_{name}", spread(values))


def request_rate(cpus):
    """Requests a nanosecond, with a generator on each of the CPUs."""
    bed = testbed()
    before = bed.module.counters()
    runs = 10
    # With no answer to wait for, neither generator sees the other's.
    command = bed.generator(V4.forwarded()[:1], runs=runs)
    generators = [bed.edge.start(["taskset", "-c", cpu, *command])
                  for cpu in cpus]
    for generator in generators:
        equal(generator.process.wait(), 0, generator.stderr)
    equal(bed.module.moved(before),
          {FORWARDED: bed.count * (runs + 1) * len(cpus)}, "counters")
    return sum(1 / statistics.median(map(float, generator.stdout.split()))
               for generator in generators)


@case
def two_cpus():
    if len(CPUS) < 2:
        skip("one CPU")
    bed = testbed()
    churn = bed.router.start(
        ["bench-table", "churn", *bed.state(V4, 0, SMALL)])
    record("wall_two_cpus_vs_one", spread(
        [request_rate(CPUS[:2]) / request_rate(CPUS[:1])
         for _ in range(ROUNDS)]))
    check(churn.process.poll() is None, churn.stderr)


ktap.main(host.need_root)
