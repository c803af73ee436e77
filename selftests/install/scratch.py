# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""A throw-away copy of this machine, to install into."""
import functools
import os
import shutil
import sys
import tarfile

from lib import host
from lib.ktap import defer, skip

KERNELS = "6.1", "6.12"
BUILD_TIMEOUT = 1200
# What the guest needs of a kernel's modules. With all, depmod is slow.
GUEST_MODULES = "nf_defrag_ipv6", "veth"
MODULE_LISTS = "modules.order", "modules.builtin", "modules.builtin.modinfo"

_PRIVATE = "RSVP_PRIVATE_MOUNTS"
_ENVIRONMENT = {
    "PATH": "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin",
    "HOME": "/root", "LANG": "C.UTF-8", "DEBIAN_FRONTEND": "noninteractive"}


def enter_mount_namespace():
    """Start this program again in a namespace of its own, if it may."""
    if _PRIVATE not in os.environ and \
            not host.run("unshare --mount true", status=None).returncode:
        os.environ[_PRIVATE] = "1"
        os.execvp("unshare", ["unshare", "--mount", *sys.argv])


@functools.cache
def _modules_of(kernel):
    boot = host.run([f"{host.TOP}/selftests/vm/kernel", kernel],
                    timeout=BUILD_TIMEOUT).stdout.strip()
    return os.path.realpath(f"{boot}/modules")


def release(kernel):
    return os.path.basename(_modules_of(kernel))


def _mount(*arguments):
    host.run(["mount", *arguments])
    defer(host.run, ["umount", "--lazy", arguments[-1]])


class Root:
    """An overlay on /, in which the checkout is empty, no service starts, no
    module can be loaded and there is no network. /srv is for the test."""

    def __init__(self):
        if _PRIVATE not in os.environ:
            skip("this machine forbids mount namespaces")
        self._base = host.temp_dir()
        _mount("-t", "tmpfs", "scratch", self._base)
        self.path, self._upper, work = (
            f"{self._base}/{name}" for name in ("root", "upper", "work"))
        for directory in self.path, self._upper, work:
            os.mkdir(directory)
        _mount("-t", "overlay", "-o", f"lowerdir=/,upperdir={self._upper},"
               f"workdir={work}", "scratch", self.path)
        _mount("--bind", "/dev", f"{self.path}/dev")
        _mount("-t", "proc", "proc", f"{self.path}/proc")
        for private in host.TOP, "/run", "/tmp", "/srv":
            if os.path.isdir(self.path + private):
                _mount("-t", "tmpfs", "empty", self.path + private)
        self.write("/usr/sbin/policy-rc.d", "#!/bin/sh\nexit 101\n", 0o755)
        self.run("rm -f /var/lib/man-db/auto-update")  # indexing is slow
        for kernel in KERNELS:
            self._add_kernel(kernel)
        self._prepared = self._written()

    def _add_kernel(self, kernel):
        source = _modules_of(kernel)
        target = f"{self.path}/usr/lib/modules/{release(kernel)}"
        shutil.rmtree(f"{target}/kernel", ignore_errors=True)
        with open(f"{source}/modules.dep") as index:
            needed = {path for line in index if
                      os.path.basename(line.partition(".")[0]) in GUEST_MODULES
                      for path in line.replace(":", "").split()}
        for path in *needed, *MODULE_LISTS:
            os.makedirs(os.path.dirname(f"{target}/{path}"), exist_ok=True)
            shutil.copy(f"{source}/{path}", f"{target}/{path}")
        if os.path.lexists(f"{target}/build"):
            os.unlink(f"{target}/build")
        os.symlink(os.path.realpath(f"{source}/build"), f"{target}/build")
        self.run(f"depmod {release(kernel)}")

    def run(self, script, status=0):
        """Run a shell command, and return its standard output."""
        return host.run(
            ["unshare", "--net", "setpriv", "--bounding-set", "-sys_module",
             "chroot", self.path, "bash", "-ec", script],
            status, BUILD_TIMEOUT, env=_ENVIRONMENT).stdout

    def write(self, path, text, mode=0o644):
        with open(self.path + path, "w") as file:
            file.write(text)
        os.chmod(self.path + path, mode)

    def _written(self):
        paths = host.run(["find", self._upper, "!", "-type", "c",
                          "-printf", r"/%P\n"]).stdout
        return set(paths.splitlines())

    def added(self):
        """The paths that exist now and did not at first"""
        return sorted(path for path in self._written() - self._prepared
                      if not os.path.lexists(path))

    def archive(self):
        """Pack what was installed or changed, for the guest to unpack."""
        name = f"{self._base}/installed.tar"
        with tarfile.open(name, "w") as archive:
            for path in sorted(self._written()):
                if path.startswith(("/usr/", "/etc/")):
                    archive.add(self._upper + path, path[1:], recursive=False)
        return name
