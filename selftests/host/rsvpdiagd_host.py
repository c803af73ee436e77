#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""rsvpdiagd as a service: the journal, reloads, and what the machine limits.

Nothing here needs the module.
"""
import os
import re
import sys

sys.path.insert(0, os.path.dirname(os.path.dirname(os.path.abspath(__file__))))

from lib import host, rsvp, signalling as sig
from lib.daemon import Daemon, events, write_file
from lib.decode import capture_file
from lib.ktap import case, check, contains, equal, main, skip
from lib.netns import Netns

# What systemd.exec(5) says that a service gets
AS_SYSTEMD = ["sh", "-c", 'exec 3>&2; JOURNAL_STREAM=$(stat -Lc %d:%i '
              '/dev/fd/3) exec "$@"', "sh"]


def replay(*options, under=(), **environment):
    flow = sig.Flow(rsvp.session("192.0.2.9"), rsvp.sender("192.0.2.8"))
    capture = capture_file([
        flow.error("192.0.2.1", "192.0.2.2", *objects, code=code)
        for code, *objects in (
            [1], [33, sig.user_error(1, b"<0>a\n<0>b\r<0>c")],
            [33, sig.user_error(2)])])
    config = write_file("error a { value = 2  level = crit }")
    return host.run([*under, "rsvpdiagd", "-c", config, "--read", capture,
                     "--dry-run", *options],
                    env=os.environ | environment).stderr


def levels(log):
    return [re.match(r"(<\d>)?", line)[0] for line in log.splitlines()]


@case
def journal_gets_the_levels():
    for options in [], ["-j"]:
        equal(levels(replay(*options, under=AS_SYSTEMD)),
              ["<6>", "<4>", "<2>"])
    equal(levels(host.run([*AS_SYSTEMD, "rsvpdiagd", "--check", "-c",
                           write_file("x")], status=1).stderr), ["<3>"])


@case
def another_stream_gets_none():
    equal(levels(replay(JOURNAL_STREAM="8:1")), [""] * 3)


def warnings(daemon):
    return [line["message"] for line in events(daemon.stderr, "notice")
            if line["level"] == "warning"]


@case
def reload_of_a_slip():
    daemon = Daemon(Netns())
    check(not daemon.reload("\nlog|level = debug"))
    contains(daemon.stderr, f"{daemon.path}:2: ")
    check(daemon.reload(
        "responder { rule { action = allow  from = 192.0.2.1 } }"))
    contains(warnings(daemon)[-1], "no default")
    daemon.finish()


@case
def odd_names():
    """Those in quotes, and one that an interface already has."""
    ns = Netns()
    ns.ip("link add name [a] type veth peer name b")
    daemon = Daemon(ns, r"""learn { interfaces = {
        [a], ANY, "wan0;", "\[c\]", "d\,e", "f\*"} }""")
    equal([text.split()[0] for text in warnings(daemon) if "exist" in text],
          ["wan0;", "[c]", "d,e", "f*"])


def small_buffers(daemon):
    return [text for text in warnings(daemon) if "buffer" in text]


def learn(limit):
    return f"learn {{ interfaces = lo  limit = {limit} }}"


@case
def buffer_at_its_cap():
    daemon = Daemon(Netns(), learn(262144))
    if any("rmem_max" in text for text in small_buffers(daemon)):
        skip("this root cannot exceed rmem_max")
    equal(small_buffers(daemon), [])
    check(daemon.reload(learn(262145)))
    contains(small_buffers(daemon)[0], "a burst of 262144 paths")


@case
def buffer_under_rmem_max():
    with open("/proc/sys/net/core/rmem_max") as file:
        fits = int(file.read()) // 2048
    if fits >= 262144:
        skip("rmem_max is above the daemon's own cap")
    daemon = Daemon(Netns(), learn(fits), under=[
        host.need_program("setpriv"), "--bounding-set", "-net_admin"])
    equal(small_buffers(daemon), [])
    check(daemon.reload(learn(262144)))
    equal(small_buffers(daemon), [
        f"the buffer holds a burst of {fits} paths, but limit is 262144; "
        f"raise net.core.rmem_max to {512 << 20}"])


main()
