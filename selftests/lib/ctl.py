# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""A namespace in which to run rsvpctl, watched through netlink of our own.

    [down]---[up]    a veth pair
    [blue]           a VRF
"""
import json

from . import host, rsvp
from .module import Module
from .netns import Netns


def key(port=5004):
    """The words of one flow"""
    return f"session 203.0.113.9 proto udp port {port} " \
        "sender 192.0.2.1 sport 4000"


def key_attributes(port=5004):
    return {"session": rsvp.session("203.0.113.9", port),
            "sender": rsvp.sender("192.0.2.1")}


class Router:
    def __init__(self):
        self.ns = Netns("ctl")
        self.module = Module(self.ns)
        self.ns.ip("link add name up index 11 type veth "
                   "peer name down index 12",
                   "link add name blue index 13 type vrf table 10")
        self.up, self.down, self.blue = 11, 12, 13

    def run(self, words, **options):
        return host.run(f"rsvpctl -n {self.ns.name} {words}", **options)

    def lines(self, words):
        return self.run(words).stdout.splitlines()

    def json(self, words):
        return json.loads(self.run(f"-j {words}").stdout)

    def feed(self, words, *lines, **options):
        return self.run(words, input="\n".join(lines) + "\n", **options)

    def batch(self, *lines, **options):
        return self.feed("-b -", *lines, **options)

    def paths(self):
        return sorted(self.module.dump(), key=lambda path: (
            path["session"], path["sender"], path.get("vrf", 0)))

    def ports(self):
        return [int.from_bytes(path["session"][-2:], "big")
                for path in self.paths()]

    def everything(self):
        config = self.module.config()
        del config["generation"]
        return config, self.paths()
