# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Network namespaces, made and entered without running a program."""
import ctypes
import errno
import itertools
import os
import socket

from . import host, inet
from .ktap import PATIENCE, defer, fixture, skip, wait_for

RUN_DIR = "/run/netns"

_CLONE_NEWNET = 0x40000000
_MS_BIND, _MS_REC, _MS_SHARED = 0x1000, 0x4000, 0x100000
_MNT_DETACH = 2
_IFA_F_TENTATIVE = 0x40

_libc = ctypes.CDLL(None, use_errno=True)
_serial = itertools.count()
# The link watcher is prompt only if a veth's two ends differ in index.
_ifindex = itertools.count(100)


def _call(name, *args):
    if getattr(_libc, name)(*args):
        number = ctypes.get_errno()
        raise OSError(number, f"{name}: {os.strerror(number)}")


def _mount(source, target, flags):
    _call("mount", source.encode(), target.encode(), b"none",
          ctypes.c_ulong(flags), None)


def _prepare_run_dir():
    """Make it a shared mount, as "ip netns add" would."""
    os.makedirs(RUN_DIR, exist_ok=True)
    try:
        _mount("", RUN_DIR, _MS_SHARED | _MS_REC)
    except OSError as error:
        if error.errno != errno.EINVAL:
            raise
        _mount(RUN_DIR, RUN_DIR, _MS_BIND | _MS_REC)
        _mount("", RUN_DIR, _MS_SHARED | _MS_REC)


def _open_current():
    return os.open("/proc/thread-self/ns/net", os.O_RDONLY)


class Netns:
    """A namespace that "ip -n" knows as .name and that goes with the case.

    Inside "with ns:", sockets and programs are made in it. lo comes up with
    the first call of ip().
    """

    def __init__(self, label="ns"):
        host.need_root()
        self.name = f"rsvp-{os.getpid()}-{next(_serial)}-{label}"
        self.path = f"{RUN_DIR}/{self.name}"
        self._pending = ["link set lo up"]
        self._sockets = []
        _prepare_run_dir()
        self._outer = [_open_current()]
        _call("unshare", _CLONE_NEWNET)
        try:
            self._fd = _open_current()
            open(self.path, "x").close()
            _mount("/proc/thread-self/ns/net", self.path, _MS_BIND)
        finally:
            self.__exit__()
        defer(self.delete)
        for scope in "all", "default":
            self.sysctl(f"ipv6/conf/{scope}/accept_dad", 0)
            self.sysctl(f"ipv6/conf/{scope}/router_solicitations", 0)
            self.sysctl(f"ipv4/conf/{scope}/rp_filter", 0)

    def delete(self):
        """Close its sockets and let the kernel destroy it."""
        if self._fd is None:
            return
        for sock in self._sockets:
            sock.close()
        os.close(self._fd)
        self._fd = None
        _call("umount2", self.path.encode(), _MNT_DETACH)
        os.unlink(self.path)

    def __enter__(self):
        self._outer.append(_open_current())
        _call("setns", self._fd, _CLONE_NEWNET)
        return self

    def __exit__(self, *_):
        outer = self._outer.pop()
        _call("setns", outer, _CLONE_NEWNET)
        os.close(outer)

    def run(self, command, **options):
        with self:
            return host.run(command, **options)

    def start(self, command, **options):
        with self:
            return host.Background(command, **options)

    def queue(self, *commands):
        """Keep ip commands for the next ip(): an exec is slow in a guest."""
        self._pending += commands

    def ip(self, *commands):
        """Run ip commands, such as "link set up mtu 1280", in one batch."""
        batch, self._pending = [*self._pending, *commands], []
        return self.run("ip -batch -", input="\n".join(batch) + "\n").stdout

    def nft(self, ruleset):
        host.need_program("nft")
        return self.run("nft -f -", input=ruleset + "\n").stdout

    def hooks(self, *devices):
        """How many hooks the module has at the IP layer and on those"""
        if not _can_list_hooks():
            skip("the kernel lacks CONFIG_NETFILTER_NETLINK_HOOK")
        listing = self.nft("list hooks\n" + "".join(
            f"list hooks netdev device {name}\n" for name in devices))
        return listing.count("[nf_rsvp_diag]")

    def sysctl(self, name, value):
        """Set a file below /proc/sys/net, such as "ipv4/ip_forward"."""
        with self, open(f"/proc/sys/net/{name}", "w") as file:
            file.write(str(value))

    def forward(self):
        self.sysctl("ipv4/ip_forward", 1)
        self.sysctl("ipv6/conf/all/forwarding", 1)

    def proc(self, name):
        """The text of a file in its /proc/net."""
        with self, open(f"/proc/thread-self/net/{name}") as file:
            return file.read()

    def ifindex(self, device):
        with self:
            return socket.if_nametoindex(device)

    def socket(self, *args):
        """A socket that times out, and is closed when the case ends."""
        with self:
            sock = socket.socket(*args)
        sock.settimeout(PATIENCE)
        self._sockets.append(sock)
        defer(sock.close)
        return sock

    def wait_until_up(self, *devices):
        """Wait until the devices carry traffic and IPv6 addresses work."""
        def ready():
            rows = [line.split()
                    for line in self.proc("if_inet6").splitlines()]
            usable = {row[5] for row in rows if row[0].startswith("fe80")}
            usable -= {row[5] for row in rows
                       if int(row[4], 16) & _IFA_F_TENTATIVE}
            return usable.issuperset(devices)
        wait_for(ready, f"{devices} in {self.name}")

    def wait_until_local(self, address):
        """Wait for the local route, which IPv6 adds after the address."""
        wanted = f"{inet.pack(address).hex()} 80 "
        wait_for(lambda: inet.family_of(address) == 4 or
                 wanted in self.proc("ipv6_route"), f"{address} to be local")


@fixture
def _can_list_hooks():
    ns = Netns("probe")
    ns.nft("add table ip t; add chain ip t probe "
           "{ type filter hook input priority 0; }")
    return "probe" in ns.nft("list hooks")


def mac(end):
    """The Ethernet address of end 1 or 2 of every veth()."""
    return f"02:00:00:00:00:{end:02x}"


def veth(first, first_device, second, second_device, mtu=1500):
    """Queue a link that is up; call first.ip() and then second.ip()."""
    first.queue(
        f"link add name {first_device} index {next(_ifindex)} mtu {mtu} "
        f"address {mac(1)} type veth peer name {second_device} mtu {mtu} "
        f"index {next(_ifindex)} address {mac(2)} netns {second.name}",
        f"link set dev {first_device} up")
    second.queue(f"link set dev {second_device} up")
