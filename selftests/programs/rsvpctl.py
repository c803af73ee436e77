#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""rsvpctl's commands, in the one namespace that lib/ctl.py draws."""
import json
import os
import re
import shutil
import socket
import subprocess
import sys
import time
from datetime import datetime

sys.path[0] = os.path.dirname(sys.path[0])
from lib import history, host, rsvp
from lib.ctl import Router, key, key_attributes
from lib.ktap import (between, case, check, contains, equal, main, skip,
                      wait_for)
from lib.module import ALLOW, COUNTERS, DENY

BUCKET = "rate 48Kbit burst 6000b peak 48Kbit min 64 max 1500"
PATH = f"{key()} phop 198.51.100.1 lih 7 iif up refresh 45 k 5 tspec {BUCKET}"
RESV = f"{key()} oif down lih 9 merged style ff " \
    f"flowspec controlled-load {BUCKET}"
FILTER = "filter 192.0.2.1 sport 4000"


def subset(whole, **expected):
    equal({name: whole.get(name) for name in expected}, expected)


@case
def state_reaches_the_kernel():
    router = Router()
    router.run(f"path add {PATH} lifetime 500 owner 16")
    router.run(f"resv add {RESV} lifetime 400")
    path, = router.paths()
    subset(path, **key_attributes(), phop="198.51.100.1", lih=7, iif=router.up,
           refresh=45, k=5, owner=16, objects=rsvp.tspec())
    between(path["lifetime"], 440, 500)
    resv, = path["resv"]
    subset(resv, oif=router.down, lih=9, merged=True,
           objects=rsvp.style("ff") + rsvp.flowspec() +
           rsvp.filter_spec("192.0.2.1"))
    between(resv["lifetime"], 340, 400)

    router.run(f"path replace {key()}")
    path, = router.paths()
    subset(path, phop=None, refresh=30, k=3)
    equal(len(path["resv"]), 1)
    router.run(f"resv del {key()} oif down")
    check("resv" not in router.paths()[0])
    router.run(f"path del {key()}")
    equal(router.paths(), [])


@case
def show_in_words_and_json():
    router = Router()
    equal(router.json("path show"), [])
    router.batch(f"path add {PATH}", f"resv add {RESV}")
    equal(router.batch("path", f"path get {key()}", "resv show").stdout,
          f"{PATH}\n{PATH}\n{RESV} {FILTER}\n")
    path, = router.json("-p path show")
    subset(path, phop="198.51.100.1", lih=7, iif="up", refresh=45, k=5)
    equal(path["objects"][0]["raw"], rsvp.tspec().hex())
    subset(path["session"], port=5004, raw=key_attributes()["session"].hex())
    resv, = router.json("resv show")
    subset(resv, oif="down", style="ff", merged=True, **{
        "sender": path["sender"], "objects": path["resvs"][0]["objects"]})


@case
def filters_select():
    router = Router()
    router.batch(f"path add {key(1)}", f"path add {key(2)} owner learned",
                 f"path add {key(3)} vrf blue",
                 f"resv add {key(1)} oif up style wf owner learned",
                 f"resv add {key(1)} oif down style wf",
                 f"resv add {key(2)} oif down style wf")
    bare = "session 203.0.113.9 sender 192.0.2.1"
    router.batch(f"resv flush {bare}", "path flush session 203.0.113.9",
                 "path flush sender 192.0.2.1")
    router.run(f"path del {bare}", status=2)
    for words, expected in (("path show vrf blue", "3"),
                            ("path show vrf default", "12"),
                            ("path show owner learned", "2"),
                            ("path show sender 192.0.2.1 sport 4000", "123"),
                            ("path show session 203.0.113.9 port 2", "2"),
                            ("path show session 203.0.113.9", "123"),
                            ("path show sender 192.0.2.1 vrf blue", "3"),
                            ("path show session 203.0.113.9 port 0", ""),
                            ("path show sender 192.0.2.2", ""),
                            (f"resv show {bare}", "112"),
                            ("resv show oif down", "12"),
                            ("resv show owner learned", "1")):
        ports = re.findall(r" port (\d)", router.run(words).stdout)
        equal("".join(sorted(ports)), expected, words)
    router.batch("resv flush oif down", "path flush vrf blue",
                 "path flush owner learned")
    path, = router.paths()
    equal([resv["oif"] for resv in path["resv"]], [router.up])


@case
def refusals_are_explained():
    router = Router()
    router.run(f"path add {key()} owner 16")
    before = router.everything()
    lines = [f"path add {key()}", f"path del {key(1)}", f"path get {key(1)}",
             f"resv add {key(1)} oif up style ff", f"path add {key(1)} vrf up",
             f"path add {key(1)} iif if99", f"resv del {key()} oif up",
             f"path del {key()} owner static", "policy del 1",
             f"path replace {key()} same-owner", "policy add deny any at 2"]
    errors = router.feed("-force -b -", *lines, status=2).stderr.splitlines()
    equal(len(errors), len(lines), errors)
    for number, error in enumerate(errors, 1):
        contains(error, f"rsvpctl: -:{number}: ")
    contains(errors[0], "exists already")
    contains(errors[4], "vrf")
    equal(router.everything(), before)


@case
def batch_stops_unless_forced():
    router = Router()
    lines = [f"path add {key(port)}" for port in (1, 2, 1, 3)]
    contains(router.batch(*lines, status=2).stderr, "-:3: ")
    equal(router.ports(), [1, 2])
    router.feed("-force -b -", "nonsense", *lines, status=2)
    equal(router.ports(), [1, 2, 3])


@case
def file_stops_at_its_first_error():
    """Its lines go to the module 64 at a time, which must not show."""
    router, name = Router(), f"{host.temp_dir()}/batch"
    twice, later = f"path add {key(1)}", f"path add {key(999)}"
    for good, rest, status, why in (
            (1, [twice, later], 2, "exists"),
            (63, [twice, later], 2, "exists"),
            (64, [twice, *[later] * 200], 2, "exists"),
            (150, [f"resv add {key(998)} oif up style wf", later], 2, "path"),
            (3, [twice, "path add nonsense"], 2, "exists"),
            (3, [twice, "path add help", "path show"], 2, "exists"),
            (3, [twice, "path flush"], 2, "exists"),
            (70, ["path add nonsense", later], 1, "nonsense")):
        ports = list(range(1, good + 1))
        with open(name, "w") as file:
            print("path flush", "# comment",
                  *(f"path add {key(port)}" for port in ports), *rest,
                  sep="\n", file=file)
        done = router.run(f"-b {name}", status=status)
        check(re.fullmatch(f"rsvpctl: {name}:{good + 3}: .*{why}.*\n",
                           done.stderr), done.stderr)
        equal((router.ports(), done.stdout), (ports, ""), rest[:2])


@case
def batch_follows_a_pipe():
    router = Router()
    ctl = router.ns.start("rsvpctl -b -", stdin=subprocess.PIPE, bufsize=0)
    ctl.process.stdin.write(f"path add {key(1)} iif up\npath\n".encode())
    ctl.wait_for_output("iif up")
    router.ns.ip("link set dev up name old", "link set dev down name up")
    ctl.process.communicate(f"path add {key(2)} iif up\n".encode())
    equal([path["iif"] for path in router.paths()], [router.up, router.down])


@case
def config_is_set_and_shown():
    router = Router()
    router.run("config set enable on rate 5 burst 6 total-rate off "
               "max-paths 8 max-records 9")
    settings = dict(enable=True, rate=5, burst=6, total_rate=0, max_paths=8,
                    max_records=9)
    subset(router.module.config(), **settings)
    equal(router.json("config show"), settings)
    router.run("config set rate off burst auto")
    equal(router.lines("config"), ["enable on", "rate off", "burst auto",
                                   "total-rate off", "max-paths 8",
                                   "max-records 9"])


@case
def responder_off_says_what_to_do():
    router = Router()
    for words in f"path add {key()}", "stats", "config show":
        contains(router.run(words).stderr, "rsvpctl config set enable on")
    equal(router.batch(f"path replace {key()}",
                       "config set enable off").stderr, "")
    router.module.configure(enable=1)
    equal(router.run("stats").stderr, "")


@case
def open_policy_is_warned_of():
    router = Router()
    for lines, expected in (
            (["policy add allow 10.0.0.0/8"], "the default is allow"),
            (["config set enable on"], "admits everyone"),
            (["policy add allow ::1", "policy default deny",
              "config set enable on"], ""),
            (["policy add allow 0.0.0.0/0"], "everyone over IPv4"),
            (["config set rate 5"], "")):
        errors = router.batch(*lines).stderr
        contains(errors, expected)
        equal(errors.count("\n"), bool(expected), errors)


@case
def no_permission_says_what_to_do():
    router = Router()
    host.need_program("setpriv")
    for words in "path show", "config set enable on", "monitor":
        done = router.ns.run(
            f"setpriv --bounding-set -net_admin {shutil.which('rsvpctl')} "
            f"{words}", status=2)
        contains(done.stderr, "CAP_NET_ADMIN")


@case
def policy_is_edited():
    router = Router()
    router.batch("policy add allow 192.0.2.0/24 iif later",
                 "policy add deny ::1 at 1", "policy add deny iif up",
                 "policy add allow any at 3", "policy del allow any",
                 "policy default deny")
    config = router.module.config()
    equal(config["default_action"], DENY)
    subset(config["rule"][1], action=ALLOW, addr="192.0.2.0", prefix_len=24,
           iifname="later")
    equal(router.lines("policy show"), [
        "1: deny ::1/128", "2: allow 192.0.2.0/24 iif later",
        "3: deny any iif up", "default deny"])
    router.run("policy del 2")
    equal(router.json("policy show"), {"default": "deny", "rules": [
        {"action": "deny", "prefix": "::1/128"},
        {"action": "deny", "iif": "up"}]})
    equal(router.batch("policy flush", "policy").stdout, "default deny\n")


@case
def concurrent_policy_edits_all_count():
    router = Router()
    writers = [router.ns.start("rsvpctl -b -", stdin=subprocess.PIPE).process
               for _ in range(2)]
    for net, writer in enumerate(writers):
        writer.stdin.write("".join(f"policy add deny 10.{net}.0.{i}\n"
                                   for i in range(100)).encode())
    for writer in writers:
        writer.stdin.close()
    equal([writer.wait() for writer in writers], [0, 0])
    equal(len({rule["addr"] for rule in router.module.config()["rule"]}), 200)


@case
def stats_in_each_format():
    router = Router()
    router.batch(f"path add {PATH}", "config set enable on max-records 2", *(
        f"history replace session ::{i} object 0004c801" for i in range(1, 6)))
    raw = router.ns.socket(socket.AF_INET, socket.SOCK_RAW,
                           socket.IPPROTO_RSVP)
    for _ in range(3):
        raw.sendto(rsvp.message(rsvp.DREQ, version=2), ("127.0.0.1", 0))
    wait_for(lambda: router.module.counters() == {"bad_version": 3})

    stats = router.json("stats explain")
    subset(stats, paths=1, resvs=0, records=2, records_evicted=3, counters={
        **dict.fromkeys(COUNTERS, 0), "bad_version": 3})
    check(all(stats["explain"][name]["meaning"] for name in COUNTERS))
    check(re.search(r" records +2\n +records_evicted +3$.*^ +bad_version +3$",
                    router.run("stats").stdout, re.M | re.S))
    equal(router.run("stats explain bad_version").stdout.split(),
          "Refusals: bad_version 3 The RSVP version is not 1".split())
    contains(router.run("stats explain x", status=1).stderr, "no such counter")

    metrics = router.lines("stats prometheus")
    for line in ('rsvp_diag_refused_total{reason="bad_version"} 3',
                 "# TYPE rsvp_diag_refused_total counter",
                 "rsvp_diag_paths 1", "rsvp_diag_enabled 1",
                 "rsvp_diag_records 2", "rsvp_diag_max_records 2",
                 "rsvp_diag_records_evicted_total 3"):
        equal(metrics.count(line), 1, line)
    samples = [line for line in metrics if not line.startswith("# ")]
    equal(len(samples), len(COUNTERS) + 7)
    for line in samples:
        check(re.fullmatch(r'rsvp_diag_\w+(\{\w+="\w+"\})? \d+', line), line)


def start_monitors(router):
    monitors = [router.ns.start(f"rsvpctl {option} monitor")
                for option in ("", "-j")]

    def listening():
        router.module.call("resv_flush", owner=99)
        return all(monitor.stdout for monitor in monitors)
    wait_for(listening)
    return monitors


@case
def monitor_prints_changes():
    router = Router()
    router.run("config set prefetch up,down")
    text, lines = start_monitors(router)
    changes = [f"path replace {PATH}", f"resv replace {RESV} {FILTER}",
               f"resv del {key()} oif down", f"path del {key()}",
               "resv flush vrf default oif up", "path flush owner learned"]
    router.batch(*changes, "policy add deny any",
                 f"path add {key(1)} lifetime 1")
    for monitor in text, lines:
        monitor.wait_for_output("expired")

    printed = [line for line in text.stdout.splitlines()
               if line != "resv flush owner 99"]
    equal(printed[:6], changes)
    contains(printed[6], " early off prefetch up,down")
    equal(printed[7], "policy set default allow deny any")
    equal(printed[9], f"path del {key(1)} # expired")
    events = [json.loads(line) for line in lines.stdout.splitlines()][-9:]
    equal([event["event"] for event in events], [
        "path", "resv", "resv_del", "path_del", "resv_flush", "path_flush",
        "config", "path", "path_del"])
    subset(events[4], vrf="default", oif="up")
    subset(events[8], expired=True)
    check(events[0]["time"] < events[8]["time"], "a second passes")


@case
def monitor_leaves_out_refreshes():
    def refresh(number, path=PATH, resv=RESV):
        fleeting = f"lifetime {100 + number} object 000c1701{number:016x}"
        times = history.times(history.UP, 1, heard_path=number).hex()
        return (f"path replace {path} {fleeting} object {times}",
                f"resv replace {resv} {fleeting}")

    router = Router()
    router.batch(*refresh(0))
    monitor = router.ns.start("rsvpctl monitor changes timestamps")
    wait_for(lambda: router.module.configure(rate=1) or monitor.stdout)
    moved, wider = PATH.replace(".100.1", ".100.2"), RESV.replace("48K", "64K")
    router.batch(*refresh(1), *refresh(2, moved), *refresh(3, moved, wider),
                 f"resv del {key()} oif down", *refresh(4, moved, wider),
                 f"path del {key()}", *refresh(5, moved, wider),
                 *refresh(6, moved, wider), "path flush",
                 *refresh(7, moved, wider), "resv flush")
    monitor.wait_for_output("resv flush")
    lines = monitor.stdout.splitlines()
    for line in lines:
        stamp = datetime.strptime(line.split()[0], "%Y-%m-%dT%H:%M:%S.%f%z")
        between(time.time() - stamp.timestamp(), 0, 60)
    equal([" ".join(line.split()[1:3] + re.findall(r"lifetime 10(\d)", line))
           for line in lines if " set " not in line],
          ["path replace 2", "resv replace 3", "resv del", "resv replace 4",
           "path del", "path replace 5", "resv replace 5", "path flush",
           "path replace 7", "resv replace 7", "resv flush"])


@case
def reloading_is_noticed():
    path = os.environ.get("RSVP_DIAG_MODULE") or \
        skip("unloads the module, so it runs only in the guest")
    router = Router()
    text, _ = start_monitors(router)
    ctl = router.ns.start("rsvpctl -force -b -", stdin=subprocess.PIPE,
                          bufsize=0)
    ctl.process.stdin.write(b"policy show\n")
    ctl.wait_for_output("default allow")
    host.run("rmmod nf_rsvp_diag")
    host.run(["insmod", path])
    text.wait_for_output("# the module was unloaded\n"
                         "# the module was loaded\n")
    ctl.process.communicate(f"path add {key(1)}\npath add {key(2)}\n".encode())
    contains(ctl.stderr, "-:2: the nf_rsvp_diag module was unloaded")
    text.wait_for_output(f"path replace {key(2)}")


main()
