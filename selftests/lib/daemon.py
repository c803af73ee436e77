# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Running rsvpdiagd, reading its log, and putting packets on its links."""
import json
import os
import signal
import socket

from . import host, inet
from .ktap import equal, wait_for


def write_file(text, name="rsvpdiagd.conf", mode=0o644):
    path = os.path.join(host.temp_dir(), name)
    with open(path, "wb") as file:
        file.write(text if isinstance(text, bytes) else text.encode())
    os.chmod(path, mode)
    return path


def events(log, kind):
    """The lines of one kind in a JSON log, every line of which must parse."""
    lines = [json.loads(line) for line in log.split("\n")[:-1]]
    return [line for line in lines if line["event"] == kind]


def counted(log, key):
    return sum(line.get(key, 0) for line in events(log, "count"))


def packet_sockets(ns):
    """How many of them listen to every protocol"""
    return [line.split()[3] for line in
            ns.proc("packet").splitlines()].count("0003")


class Daemon(host.Background):
    """rsvpdiagd in a namespace, ready for packets."""

    def __init__(self, ns, config="", options=("-j",), under=()):
        self.path = write_file(config)
        with ns:
            super().__init__([*under, "rsvpdiagd", "-c", self.path, *options])
        self.wait_for_output("ready")

    def reload(self, config):
        """Return whether the new file was taken."""
        def outcomes():
            return [line for line in self.stderr.splitlines()
                    if "reloaded" in line or "reload failed" in line]

        before = len(outcomes())
        with open(self.path, "w") as file:
            file.write(config)
        self.process.send_signal(signal.SIGHUP)
        return "reloaded" in wait_for(lambda: outcomes()[before:], "reload")[0]

    def errors(self, count):
        """Wait until count errors are logged, and return all that are."""
        wait_for(lambda: len(events(self.stderr, "error")) >= count,
                 f"{count} errors in the log")
        return events(self.stderr, "error")

    def status(self):
        with open(f"/proc/{self.process.pid}/status") as file:
            return {name: value.strip() for name, _, value in
                    (line.partition(":") for line in file)}

    def peak_kib(self):
        return int(self.status()["VmHWM"].split()[0])

    def finish(self):
        """Stop it, which must go well, and return the log."""
        equal(self.stop(), 0, f"exit status after\n{self.stderr[-2000:]}")
        return self.stderr


class Injector:
    """Sends IP packets out of a device, to the Ethernet address given."""

    def __init__(self, ns, device, peer_mac):
        self._socket = ns.socket(socket.AF_PACKET, socket.SOCK_DGRAM, 0)
        self._device = device
        self._mac = bytes.fromhex(peer_mac.replace(":", ""))

    def send(self, *packets):
        for packet in packets:
            self._socket.sendto(packet, (
                self._device, inet.ETHERTYPE[packet[0] >> 4], 0, 0, self._mac))
