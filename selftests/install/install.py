#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Install the Debian packages, and a fresh clone, and remove them again.

Each is installed in a scratch root on this machine, because compiling under
emulation is too slow. A guest then runs what was installed. The cases of a
method run in order, and the last removes what the others look at.
"""
import glob
import os
import re
import shutil
import sys

sys.path.insert(0, os.path.join(os.path.dirname(__file__), ".."))
from lib import host
from lib.ktap import (case, check, contains, equal, fixture,
                      main, note)
from scratch import (BUILD_TIMEOUT, KERNELS, Root,
                     enter_mount_namespace, release)

PACKAGES = "librsvpdiag-dev librsvpdiag0 rsvp-diag-dkms rsvp-diag-tools " \
    "rsvp-diag-wireshark"
PROGRAMS = "rsvpctl", "rsvptrace", "rsvpdiagd", "bgpdiag"
UNITS = "rsvpdiagd.service", "rsvp-diag-restore.service"
METHODS = "deb", "source"
SOURCE_KERNEL = "6.1"
EXAMPLE = "/srv/push-state"
# What apt, dpkg, DKMS and man-db keep for themselves, and what they share
NOT_OURS = re.compile(
    r"/var/(log|cache|lib/apt)/|/var/lib/dkms/mok\.|/var/lib/dpkg/(?!info/)|"
    r"/usr/local/[a-z/-]*(man\d|completions?|systemd?|pkgconfig|doc)$")


def make(arguments):
    return f"make -C /srv/clone -j$(nproc) {arguments}"


def headers(kernel):
    return f"/lib/modules/{release(kernel)}/build"


@fixture
def packages():
    host.run(["make", "-C", host.TOP, "deb"], timeout=BUILD_TIMEOUT)
    return sorted(glob.glob(f"{host.TOP}/build/deb/*.deb"))


def install_deb(root):
    for package in packages():
        shutil.copy(package, f"{root.path}/srv")
    root.run("apt-get -y install /srv/*.deb")
    # As installing a kernel's headers does
    for kernel in KERNELS:
        root.run(f"dkms autoinstall -k {release(kernel)}")


def install_source(root):
    host.run(["git", "clone", f"file://{host.TOP}", f"{root.path}/srv/clone"])
    commands = root.run(make(f"V=1 install KDIR={headers(SOURCE_KERNEL)}"))
    contains(commands, " -Wall ")
    check(" -Werror " not in commands, "a user's build makes warnings fatal")


@fixture
def scratch(method):
    return Root()


@fixture
def installed(method):
    root = scratch(method)
    {"deb": install_deb, "source": install_source}[method](root)
    return root


@fixture
def example(method):
    root = installed(method)
    for name in "mirror", "push-state":
        root.run(f"cc -Wall -Werror -o /srv/{name} "
                 f"$(find /usr/share/doc /usr/local/share "
                 f"-path '*/examples/{name}.c') "
                 "$(pkg-config --cflags --libs rsvpdiag)")
    return root.path + EXAMPLE


def leftovers(root):
    return [path for path in root.added() if not NOT_OURS.match(path)]


def check_removal(root, command):
    check(leftovers(root), "nothing is installed")
    root.run(command)
    equal(leftovers(root), [], "left behind")
    equal(root.run("ldconfig -p | cat - /lib/modules/*/modules.alias "
                   "/var/lib/dpkg/status | grep rsvp", status=1), "")


@case
def lintian():
    equal(" ".join(os.path.basename(path).partition("_")[0]
                   for path in packages()), PACKAGES)
    note(host.run(["lintian", "--allow-root", "--fail-on", "error",
                   *glob.glob(f"{host.TOP}/build/deb/*.changes")],
                  timeout=BUILD_TIMEOUT).stdout)


@case(*KERNELS)
def dkms_builds(kernel):
    contains(installed("deb").run(f"dkms status -k {release(kernel)} "
                                  "rsvp-diag"), ": installed")
    contains(installed("deb").run(f"modinfo -k {release(kernel)} -F vermagic "
                                  "nf_rsvp_diag"), release(kernel))


@case(*METHODS)
def manual_pages(method):
    pages = [name.removesuffix(".scd")
             for name in os.listdir(f"{host.TOP}/docs/man")]
    for page in {*pages, *PROGRAMS, "rsvpdiagd.conf.5"}:
        installed(method).run(f"man -w {page}")


@case(*METHODS)
def completion_loads(method):
    for program in PROGRAMS:
        contains(installed(method).run(
            "set +e; . /usr/share/bash-completion/bash_completion; "
            f"_completion_loader {program}; complete -p {program}"),
            f"-F _{program} ")


@case(*METHODS)
def wireshark_finds_the_plugin(method):
    contains(installed(method).run("tshark -G plugins"), "/rsvpdiag.lua")


@case(*METHODS)
def units(method):
    root = installed(method)
    for unit in UNITS:
        equal(root.run(f"systemd-analyze verify {unit} 2>&1"), "", unit)
        equal(root.run(f"systemctl is-enabled {unit}", status=1), "disabled\n")
        root.run(f"systemd-analyze security --offline=true --threshold=30 "
                 f"$(find /lib/systemd /usr/local/lib -name {unit})")
    root.run("rsvpdiagd --check")


@case(*METHODS)
def example_links(method):
    contains(host.run(["objdump", "-p", example(method)]).stdout,
             "required from librsvpdiag.so.0")


@case(*(("deb", kernel) for kernel in KERNELS), ("source", SOURCE_KERNEL))
def runs(method, kernel):
    done = host.run(
        [f"{host.TOP}/selftests/vm/run", "--kernel", kernel, "--no-module",
         "--timeout", "300", "--", "env", f"EXAMPLE={example(method)}",
         f"INSTALLED={installed(method).archive()}",
         f"{host.TOP}/selftests/install/guest.py"],
        status=None, timeout=BUILD_TIMEOUT)
    note(done.stdout + done.stderr)
    equal(done.returncode, 0, "the guest's exit status")


@case
def purge():
    root = installed("deb")
    root.run(f"systemctl enable {' '.join(UNITS)}")
    root.write("/etc/rsvp-diag/state", "config set enable on\n")
    check_removal(root, f"apt-get -y purge {PACKAGES}")


@case
def uninstall():
    check_removal(installed("source"), make("uninstall"))


def staged(root):
    return root.run(r"find /srv/stage ! -type d -printf '/%P\n'").split()


@case("kbuild", "dkms", "none")
def destdir_and_prefix(module):
    root = installed("source")
    before = root.added()
    settings = f"DESTDIR=/srv/stage PREFIX=/opt/rsvp MODULE={module} " \
        f"KDIR={headers(SOURCE_KERNEL)}"
    root.run(make(f"install {settings}"))
    equal(root.added(), before, "outside DESTDIR")
    equal({"/".join(path.split("/")[:3]) for path in staged(root)},
          {"/opt/rsvp", *{"kbuild": ["/lib/modules"], "dkms": ["/usr/src"],
                          "none": []}[module]})
    root.run("grep -rI -e /srv/ -e '@[A-Z]*@' /srv/stage/opt/rsvp/lib", 1)
    root.run(make(f"uninstall {settings}"))
    equal(staged(root), [], "left behind")


@case
def edited_configuration_stays():
    root = installed("source")
    settings = "DESTDIR=/srv/edited MODULE=none"
    config = "/srv/edited/etc/rsvp-diag/rsvpdiagd.conf"
    root.run(make(f"install {settings}"))
    root.write(config, "# mine\n")
    for target in "install", "uninstall":
        root.run(make(f"{target} {settings}"))
        equal(root.run(f"cat {config}"), "# mine\n", f"after {target}")


@case(*KERNELS)
def plain_kbuild(kernel):
    contains(installed("source").run(
        f"cd /srv/clone; make -s -j$(nproc) -C {headers(kernel)} M=$PWD; "
        "modinfo -F vermagic ./nf_rsvp_diag.ko"), release(kernel))


enter_mount_namespace()
# First, so that a machine that must skip does so before any build
main(lambda: scratch("deb"))
