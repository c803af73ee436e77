#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Follow the README on a minimal Debian that has only make. A machine in use
would hide a package that we forgot to install."""
import fcntl
import os
import re
import sys

sys.path.insert(0, os.path.join(os.path.dirname(__file__), ".."))
from lib import host
from lib.ktap import (case, check, contains, equal, fixture,
                      main, note, skip, wait_for)

ROOT = f"{host.TOP}/selftests/clean/root"
TIMEOUT = 1200
RELEASES = 12, 13


def need_mount_namespaces():
    host.need_root()
    if host.run("unshare --mount --pid --fork true", status=None).returncode:
        skip("this machine forbids mount namespaces")


class Demo:
    """It starts while another apt is at work."""

    def __init__(self, release):
        self.root = f"{host.temp_dir()}/root"
        host.run([ROOT, release, self.root], timeout=TIMEOUT)
        with open(f"{self.root}/var/lib/dpkg/lock-frontend", "w") as lock:
            fcntl.lockf(lock, fcntl.LOCK_EX)
            run = host.Background(
                [f"{host.TOP}/scripts/in-root", self.root, "--", "make", "-C",
                 "/srv/rsvp-diag", "--no-print-directory", "demo"])
            wait_for(lambda: "Waiting for another apt" in run.stderr or
                     run.process.poll() is not None, "apt", TIMEOUT)
        self.status = run.process.wait(TIMEOUT)
        self.stdout, self.stderr = run.stdout, run.stderr


demo = fixture(Demo)


@case(*RELEASES)
def traces(release):
    done = demo(release)
    note(done.stderr)
    equal(done.status, 0, "the exit status after "
          f"{done.stdout[-500:]}{done.stderr[-1000:]}")
    contains(done.stdout, "Reached the sender in 4 hops.")
    contains(done.stdout, "42 LSPs: refused at 198.18.2.2")
    contains(done.stdout, "\nnot-forwarding ")
    contains(done.stdout, "\nblack-hole ")
    contains(" ".join(done.stdout.split()), "User error 7 of enterprise 32473")


@case(*RELEASES)
def prints_a_line_for_each_step(release):
    equal([line.split()[0] for line in demo(release).stderr.splitlines()
           if line != "Waiting for another guest to finish"],
          ["Installing", "Waiting", "Reading", "Unpacking", "Unpacking",
           "Building", "Booting"])
    check(demo(release).stdout.startswith("\n== "), "noise before the demo")


@case(*RELEASES)
def installs_no_kernel(release):
    with open(f"{demo(release).root}/var/lib/dpkg/status") as file:
        packages = re.findall(r"^Package: (.*)", file.read(), re.MULTILINE)
    contains(packages, "qemu-system-x86")
    equal({name for name in packages
           if name.startswith(("linux-", "busybox"))}, {"linux-libc-dev"})
    equal(os.listdir(f"{demo(release).root}/boot"), [], "/boot")


main(need_mount_namespaces)
