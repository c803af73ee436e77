#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""rsvpdiagd as a service: the journal, reloads, and what the machine limits.

Nothing here needs the module.
"""
import fcntl
import os
import re
import select
import socket
import subprocess
import sys
import tty

sys.path.insert(0, os.path.dirname(os.path.dirname(os.path.abspath(__file__))))

from lib import host, inet, rsvp, signalling as sig
from lib.daemon import Daemon, counted, events, write_file
from lib.decode import capture_file
from lib.ktap import (PATIENCE, case, check, contains, defer, equal, main,
                      raises, skip, wait_for)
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


# Each is more than a log holds. The long errors make lines of over PIPE_BUF.
FLOODS = {"short": (1500, b""), "long": (100, (b"\1\xfc" + bytes(250)) * 20)}


def flood(kind):
    count, subobjects = FLOODS[kind]
    flow = sig.Flow(rsvp.session("192.0.2.9"), rsvp.sender("192.0.2.8"))
    return [flow.error("127.0.0.1", "127.0.0.1",
                       sig.user_error(1, b"", subobjects))] * count


def log_ends(kind, folder):
    """The descriptor that the test reads, and the daemon's standard error"""
    if kind == "pipe":
        return os.pipe()
    if kind == "socket":
        return [end.detach() for end in socket.socketpair()]
    if kind == "terminal":
        ends = os.openpty()
        tty.setraw(ends[1])
        return ends
    log = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
    log.bind(folder + "/log")
    return log.detach(), os.memfd_create("err")


class Logger:
    """rsvpdiagd with a log that is read only on demand. Its /dev is a folder
    of the test's."""

    def __init__(self, kind, *options):
        self.kind, self.text, self.ns = kind, "", Netns()
        self.ns.ip()
        self.folder = host.temp_dir()
        self.reader, self.stderr = log_ends(kind, self.folder)
        defer(os.close, self.reader)
        defer(os.close, self.stderr)
        target = "syslog" if kind == "syslog" else "stderr"
        config = write_file(f"log {{ rate = off  target = {target} }}")
        with self.ns:
            self.process = subprocess.Popen([
                "unshare", "-m", "sh", "-c",
                'mount --bind "$0" /dev && exec "$@"', self.folder,
                "rsvpdiagd", "-jc", config, *options],
                stdout=subprocess.DEVNULL, stderr=self.stderr)
        defer(self.process.wait)
        defer(self.process.kill)

    def read(self):
        while select.select([self.reader], [], [], 0)[0]:
            text = os.read(self.reader, 1 << 16).decode()
            if self.kind == "syslog":
                text = text.partition("]: ")[2] + "\n"
            self.text += text
        return self.text

    def errors(self):
        """How many were logged or counted"""
        return len(events(self.read(), "error")) + \
            counted(self.text, "lines_dropped")

    def is_idle(self):
        queues = [line.split()[4] for line in
                  self.ns.proc("raw").splitlines()[1:]]
        return set(queues) == {"00000000:00000000"}

    def send(self, packets):
        """A few at a time, so that none is lost before the daemon reads it"""
        with self.ns.socket(socket.AF_INET, socket.SOCK_RAW,
                            socket.IPPROTO_RAW) as sock:
            for number, packet in enumerate(packets, 1):
                sock.sendto(packet, (inet.Packet(packet).dst, 0))
                if number % 20 == 0:
                    wait_for(self.is_idle, "the daemon to read its errors")


@case(("pipe", "short"), ("pipe", "long"), ("socket", "long"),
      ("terminal", "long"), ("syslog", "long"))
def stalled_log(kind, lines):
    daemon, packets = Logger(kind), flood(lines)
    wait_for(lambda: "ready" in daemon.read(), "ready")
    daemon.send(packets)
    check(not fcntl.fcntl(daemon.stderr, fcntl.F_GETFL) & os.O_NONBLOCK)
    wait_for(lambda: daemon.errors() >= len(packets), "the count")
    equal(daemon.errors(), len(packets))
    check(counted(daemon.text, "lines_dropped"), "the log did not stall")

    daemon.send(packets)
    daemon.process.terminate()
    equal(daemon.process.wait(PATIENCE), 0)
    daemon.errors()
    check(kind == "terminal" or daemon.text.endswith("\n"), "half a line")


@case
def syslog_restarts():
    daemon = Logger("syslog")
    wait_for(lambda: "ready" in daemon.read(), "ready")
    os.unlink(daemon.folder + "/log")
    ends = log_ends("syslog", daemon.folder)
    os.dup2(ends[0], daemon.reader)
    for end in ends:
        os.close(end)
    daemon.send(flood("short")[:1])
    wait_for(lambda: events(daemon.read(), "error"), "the error")


@case
def capture_waits_for_its_log():
    packets = flood("long")
    reader = Logger("pipe", "--read", capture_file(packets), "--dry-run")
    wait_for(lambda: select.select([reader.reader], [], [], 0)[0], "a line")
    raises(subprocess.TimeoutExpired, reader.process.wait, 0.5)
    wait_for(lambda: reader.read() and reader.process.poll() == 0, "the end")
    equal(len(events(reader.read(), "error")), len(packets))


main()
