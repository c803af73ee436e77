#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The history file: what outlives rsvpdiagd and the module, and what a bad
file or disk does. lib/learning.py draws the router."""
import os
import pwd
import struct
import sys
import time

sys.path[0] = os.path.dirname(sys.path[0])
from lib import evidence, host, rsvp
from lib.daemon import Daemon, events
from lib.ktap import (between, case, check, contains, defer, equal, main, skip,
                      wait_for)
from lib.learned import DOWN, LSP, SESSION, TAIL_HOP, TAIL_ID, parts
from lib.learning import LEARN, Router
from lib.module import Module
from lib.netns import Netns

PATH_IN, PATH_OUT, RESV_IN, RESV_OUT = parts()
RECORD = rsvp.obj(evidence.CLASS, 3, bytes(4))
SAVED = 1798720000


def read(path):
    with open(path) as file:
        return file.read()


def write(path, text):
    with open(path, "w") as file:
        file.write(text)


def version_1(age):
    """The fixture, as if it were that old"""
    return read(f"{host.FIXTURES}/rsvpdiagd-history-v1.txt").replace(
        str(SAVED), str(int(time.time()) - age))


def tunnel(number):
    return rsvp.te_session(TAIL_ID, number, "203.0.113.1")


def records(ns):
    """By tunnel ID"""
    return {int.from_bytes(item["session"][10:12], "big"): item
            for item in Module(ns).dump("record_get")}


def gaps(ns):
    objects = rsvp.split(Module(ns).call("node_get").get("objects", b""))
    return [gap for item in objects if item[3] == 5
            for gap in struct.iter_unpack("!II", item[72:])]


def complaints(log):
    return [line["message"] for line in events(log, "notice")
            if "history" in line["message"]]


def signal(r):
    r.receives("in", PATH_IN)
    r.sends("out", PATH_OUT)
    r.receives("out", RESV_IN)
    r.sends("in", RESV_OUT)


def keeping(ns, path, more=LEARN):
    daemon = Daemon(ns, f'history {{ file = "{path}" }}\n{more}')
    defer(daemon.stop)
    return daemon


@case
def outlives_the_daemon_and_the_module():
    module_file = os.environ.get("RSVP_DIAG_MODULE") or \
        skip("RSVP_DIAG_MODULE does not name the module's file")
    path = f"{host.temp_dir()}/history"
    config = f'user = nobody  history {{ file = "{path}" }}  {LEARN}'
    r = Router(config=config)
    defer(r.daemon.stop)
    signal(r)
    r.daemon.wait_for_output('"up"')
    r.receives("out", LSP.resv_tear(TAIL_HOP, DOWN))
    r.daemon.wait_for_output(f"got a ResvTear from {TAIL_HOP}")
    failed = records(r.ns)[7]["objects"]
    wait_for(lambda: os.path.exists(path) and failed.hex() in read(path),
             "the record in the file")
    equal((os.stat(path).st_mode & 0o777, os.stat(path).st_uid), (0o600, 0))

    host.run("rmmod nf_rsvp_diag")
    unloaded = time.time()
    host.run(["insmod", module_file])
    r.daemon.wait_for_output("was loaded")
    equal(records(r.ns)[7]["objects"], failed, "after a reload of the module")
    wait_for(lambda: any(start <= unloaded < end + 1
                         for start, end in gaps(r.ns)), "a gap")

    signal(r)
    r.daemon.wait_for_output("down_ms")
    repaired = records(r.ns)[7]["objects"]
    equal(complaints(r.daemon.finish()), [])
    contains(read(path), repaired.hex(), "the file at exit")

    # The flush takes the node objects too.
    Module(r.ns).call("record_del", session=SESSION)
    Module(r.ns).call("path_flush")
    keeping(r.ns, path).finish()
    equal(records(r.ns), {}, "records after forgetting")
    check(SESSION.hex() not in read(path), "it is still in the file")


@case
def version_1_after_a_reboot():
    ns, path = Netns(), f"{host.temp_dir()}/history"
    ns.ip("link add red type vrf table 1")
    Module(ns).call("record_set", session=tunnel(4), objects=RECORD)
    write(path, version_1(1000))
    started = time.time()
    daemon = keeping(ns, path)
    found = records(ns)
    equal(sorted(found), [1, 2, 4, 5], "3 has expired, and 6 has no VRF yet")
    between(found[1]["lifetime"], 85300, 85400)
    contains(found[1]["objects"], b"gold")
    equal((found[2].get("lifetime", 0), found[4]["objects"], found[5]["vrf"]),
          (0, RECORD, ns.ifindex("red")))
    wait_for(lambda: len(gaps(ns)) > 1, "the blind spots")
    equal(gaps(ns)[0], (1700000100, 1700000160))
    equal(gaps(ns)[1][0], 1700003600, "the start of the downtime")
    check(gaps(ns)[1][1] >= int(started), "it ends too soon")

    wait_for(lambda: RECORD.hex() + "\n" in read(path), "a save")
    contains(read(path), " blue\n")
    ns.ip("link add blue type vrf table 2")
    equal(wait_for(lambda: records(ns).get(6), "6")["vrf"], ns.ifindex("blue"))
    equal(complaints(daemon.finish()), [])

    # This file is of another boot, but the module has the last run's mark.
    Module(ns).call("record_del", session=tunnel(1))
    write(path, version_1(0))
    keeping(ns, path).finish()
    equal(sorted(records(ns)), [2, 4, 5, 6])


@case
def bad_files():
    ns, folder = Netns(), host.temp_dir()
    newer = version_1(0).replace("history 1", "history 2")
    write(f"{folder}/newer", newer)
    complaint, = complaints(keeping(ns, f"{folder}/newer", "responder "
                                    "{ max-records = 9 }").finish())
    contains(complaint, "reads only version 1")
    equal((read(f"{folder}/newer"), records(ns),
           Module(ns).config()["max_records"]), (newer, {}, 9))

    damaged = version_1(0).replace("record 0 00", "record 0 01")[:-30]
    write(f"{folder}/history", damaged)
    first = keeping(ns, f"{folder}/history")
    contains(first.stderr, "history:5: a damaged line")
    equal((read(f"{folder}/history.damaged"), sorted(records(ns))),
          (damaged, [1, 3, 4]))

    other = Netns()
    complaint, = complaints(keeping(other, f"{folder}/history").finish())
    contains(complaint, "in use by another")
    equal(records(other), {})


@case
def bad_disk():
    ns, folder = Netns(), host.temp_dir()
    complaint, = complaints(keeping(ns, f"{folder}/no/history").finish())
    contains(complaint, "No such file")

    nobody, path = pwd.getpwnam("nobody").pw_uid, f"{folder}/history"
    host.run(f"mount -t tmpfs -o size=4k,mode=700,uid={nobody} none {folder}")
    defer(host.run, f"umount {folder}")
    old = version_1(0)
    write(path, old)
    daemon = keeping(ns, path, f"user = nobody {LEARN}")
    daemon.wait_for_output("No space left")
    equal((len(complaints(daemon.finish())), read(path),
           sorted(os.listdir(folder))), (1, old, ["history", "history.lock"]))


@case
def links_of_the_user_are_followed_as_the_user():
    ns, private, folder = Netns(), host.temp_dir(), host.temp_dir()
    os.chown(folder, pwd.getpwnam("nobody").pw_uid, -1)
    write(f"{private}/history", "")
    os.symlink(f"{private}/history", f"{folder}/file")
    os.symlink(private, f"{folder}/directory")
    for name in "file", "directory/history":
        daemon = keeping(ns, f"{folder}/{name}", f"user = nobody {LEARN}")
        contains(" ".join(complaints(daemon.finish())), "Permission denied")
        equal((os.listdir(private), read(f"{private}/history")),
              (["history"], ""))


@case
def no_default_file_in_a_namespace():
    daemon = Daemon(Netns(), LEARN, under=["env", "-u", "STATE_DIRECTORY"])
    daemon.finish()
    if "RSVP_VM_KERNEL" in os.environ:
        check(not os.path.exists("/var/lib/rsvpdiagd"), "it was made")
    folder = host.temp_dir()
    Daemon(Netns(), LEARN, under=["env", f"STATE_DIRECTORY={folder}"]).finish()
    contains(read(f"{folder}/history"), "rsvpdiagd-history 1\n")


main()
