#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Run what install.py installed. For the guest only: it writes over /.

    requester up ------ down [router] up ------ down [sender]
              0.1       0.2           1.1       1.2

For the units, the router boots a systemd that knows no others.
"""
import json
import os
import sys

sys.path.insert(0, os.path.join(os.path.dirname(__file__), ".."))
from lib import host, rsvp, signalling
from lib.chain import Chain, address
from lib.daemon import Injector
from lib.ktap import (case, check, contains, defer, equal,
                      fixture, main, note, wait_for)
from lib.netns import mac
from lib.trace import column, flow

REQUESTER, ROUTER, SENDER = (address(4, *end)
                             for end in ((0, 1), (0, 2), (1, 2)))
KEY = flow(4, 1)
UNITS = "rsvp-diag-restore.service", "rsvpdiagd.service"
UNIT_DIR, OUTPUT = "/run/units", "/run/output"
HISTORY = "/var/lib/private/rsvpdiagd/history"
CONFIG = "/etc/rsvp-diag/rsvpdiagd.conf"
BOOT_TIMEOUT = 60
DROP_IN = f"""[Service]
StandardOutput=append:{OUTPUT}/log
ReadWritePaths={OUTPUT}
"""
EVERYTHING = f"""user = nobody
responder {{ rate = 77 }}
learn {{ interfaces = {{up}} }}
error "any" {{
    enterprise = {signalling.ENTERPRISE}
    run = {{"/bin/sh", "-c", "touch /var/lib/open/x; id -un >{OUTPUT}/who"}}
}}
"""


def write(path, text):
    os.makedirs(os.path.dirname(path), exist_ok=True)
    with open(path, "w") as file:
        file.write(text)


def read(path):
    if not os.path.exists(path):
        return ""
    with open(path) as file:
        return file.read()


@fixture
def network():
    return Chain(2, state=False)


def rsvpctl(node, commands):
    return network().nodes[node].run("rsvpctl -b -", input=commands).stdout


def give_state():
    rsvpctl(0, f"path replace {KEY} phop {SENDER} iif up\n"
               f"resv replace {KEY} oif down style ff\nconfig set enable on")
    rsvpctl(1, f"path replace {KEY}\nconfig set enable on")


def check_trace():
    result = json.loads(network().requester.run(
        f"rsvptrace -j -t 5 {KEY} last-hop {ROUTER}").stdout)
    check(result["complete"] and result["reached_sender"], result)
    equal(column(result, "outgoing"), [ROUTER, SENDER])


class Systemd:
    def __init__(self, ns):
        write(f"{UNIT_DIR}/sysinit.target", "[Unit]\n")
        write(f"{UNIT_DIR}/default.target", f"[Unit]\nWants={' '.join(UNITS)}")
        write(f"{UNIT_DIR}/service.d/test.conf", DROP_IN)
        for unit in UNITS:
            local = f"/usr/local/lib/systemd/system/{unit}"
            write(f"{UNIT_DIR}/{unit}",
                  read(local) or read(f"/lib/systemd/system/{unit}"))
        self._pid = ns.start(
            "unshare --pid --mount-proc --kill-child env container=test "
            f"SYSTEMD_UNIT_PATH={UNIT_DIR} SYSTEMD_GENERATOR_PATH=/none "
            "SYSTEMD_ENVIRONMENT_GENERATOR_PATH=/none /lib/systemd/systemd "
            "--log-target=null --show-status=no").process.pid
        defer(lambda: note(read(f"{OUTPUT}/log")))
        self.wait_for_log("ready")

    def ctl(self, command, status=0):
        inside = f"/proc/{self._pid}/ns"
        return host.run(f"nsenter --mount={inside}/mnt --pid={inside}/"
                        f"pid_for_children systemctl {command}", status).stdout

    def wait_for_log(self, text, count=1):
        wait_for(lambda: read(f"{OUTPUT}/log").count(text) >= count,
                 repr(text), BOOT_TIMEOUT)


@fixture
def booted():
    """Save the router's state, lose it, and boot."""
    give_state()
    write("/etc/rsvp-diag/state", rsvpctl(0, "save"))
    rsvpctl(0, "path flush\nconfig set enable off")
    for directory in OUTPUT, "/var/lib/open":
        os.mkdir(directory)
        os.chmod(directory, 0o777)
    return Systemd(network().nodes[0])


@case
def autoloads_and_is_off():
    check(not os.path.exists("/sys/module/nf_rsvp_diag"), "loaded already")
    contains(host.run("rsvpctl config show").stdout, "enable off")
    check(os.path.exists("/sys/module/nf_rsvp_diag"), "not loaded")


@case
def trace():
    give_state()
    check_trace()


@case
def example():
    network().nodes[0].run([os.environ["EXAMPLE"], "up", "down"])
    contains(rsvpctl(0, "resv show owner 16"), "203.0.113.9")


@case
def boot_restores_state():
    equal(booted().ctl(f"is-active {' '.join(UNITS)}"), "active\nactive\n")
    check_trace()


@case
def confined_daemon_works():
    write(CONFIG, EVERYTHING)
    booted().ctl("restart rsvpdiagd")
    booted().wait_for_log("ready", 2)
    contains(rsvpctl(0, "config show"), "rate 77")

    other = signalling.Flow(rsvp.session(REQUESTER, 9), rsvp.sender(SENDER))
    Injector(network().nodes[1], "down", mac(1)).send(other.path(SENDER))
    wait_for(lambda: rsvpctl(0, "path show owner learned"), "a learned path")

    Injector(network().requester, "up", mac(2)).send(
        other.error(REQUESTER, ROUTER, signalling.user_error()))
    equal(wait_for(lambda: read(f"{OUTPUT}/who"), "the action"), "nobody\n")
    equal(os.listdir("/var/lib/open"), [], "written outside ReadWritePaths")
    wait_for(lambda: "blind-spots" in read(HISTORY), "the history file")


@case
def reload():
    write(CONFIG, "nonsense")
    booted().ctl("reload rsvpdiagd", status=1)
    write(CONFIG, EVERYTHING.replace("77", "88"))
    booted().ctl("reload rsvpdiagd")
    booted().wait_for_log("configuration reloaded")
    contains(rsvpctl(0, "config show"), "rate 88")


if "RSVP_VM_KERNEL" not in os.environ:
    sys.exit("this runs only in the guest; use 'make test-install'")
os.environ["PATH"] = "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin"
host.run(["tar", "-C", "/", "--keep-directory-symlink", "-xf",
          os.environ["INSTALLED"]])
main()
