#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Count what cannot be timed, and weigh state; see docs/performance.md."""
import os
import sys
import time

sys.path.insert(0, os.path.dirname(os.path.dirname(os.path.abspath(__file__))))

from figures import COUNTING, CPUS, elapsed, record
from lib import host, ktap, rsvp
from lib.ktap import case, defer, equal, fixture
from lib.module import COMMANDS, TOP, devices
from testbed import FIRST_SESSION, LIH, RULES, V4, V6, Testbed

SMALL, LARGE, HUGE = 1000, 100_000, 1_000_000
RECORDS = 65_500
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


@case
def userspace_responder():
    change_configuration(enable=0)
    bed = testbed()
    bed.router.start(["bench-responder", V4.up, V4.down,
                      *bed.state(V4, 0, SMALL)]).wait_for_output("ready")
    measure("userspace4", V4.forwarded())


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


ktap.main(host.need_root)
