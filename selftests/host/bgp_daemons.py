#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""bgpdiag run and probe, against Debian's BIRD and FRR.

    [ bgpdiag ] 192.0.2.1    --- veth --- 192.0.2.2    [ BIRD or FRR ]
                2001:db8::1               2001:db8::2
"""
import json
import os
import shutil
import sys

sys.path[0] = os.path.dirname(sys.path[0])

from lib import bgp, host
from lib.bgp import OPEN, Peer, error_of
from lib.ktap import (case, contains, defer, equal, main,
                      wait_for)
from lib.netns import Netns, veth

OURS = {4: "192.0.2.1", 6: "2001:db8::1"}
THEIRS = {4: "192.0.2.2", 6: "2001:db8::2"}
RELAY = "127.0.0.1"


class Router:
    """A passive eBGP peer in .ns, and our own namespace .ours."""

    def __init__(self, family=4, our_as=bgp.OUR_AS, key=None):
        self.ours, self.ns = Netns("bgpdiag"), Netns("router")
        veth(self.ours, "eth0", self.ns, "eth0")
        for ns, addresses in (self.ours, OURS), (self.ns, THEIRS):
            ns.ip(f"address add {addresses[4]}/24 dev eth0",
                  f"address add {addresses[6]}/64 dev eth0")
        for ns in self.ours, self.ns:
            ns.wait_until_up("eth0")
        self.neighbor, self.address = OURS[family], THEIRS[family]
        self.directory = host.temp_dir()
        with open(f"{self.directory}/conf", "w") as file:
            file.write(self.configuration(our_as, key))
        self.daemon = self.ns.start(self.command())
        wait_for(self.waiting, "the daemon to start")

    def control(self, *words):
        return self.ns.run(words, status=None).stdout


class Bird(Router):
    ANSWERS = ["5/1", "5/1", "5/1", "5/2", "established", "5/2", "5/3"]

    def configuration(self, our_as, key):
        password = f'password "{key}";' if key else ""
        return f"""
            router id {bgp.PEER_ID};
            protocol device {{ }}
            protocol bgp diag {{
                local {self.address} as {bgp.PEER_AS};
                neighbor {self.neighbor} as {our_as};
                passive; error wait time 1,1; {password}
                ipv4 {{ import none; export none;
                        next hop address {THEIRS[4]}; }};
            }}"""

    def command(self):
        return [host.need_program("/usr/sbin/bird"), "-f",
                "-c", f"{self.directory}/conf", "-s", f"{self.directory}/ctl"]

    def birdc(self, words):
        return self.control("/usr/sbin/birdc", "-s", f"{self.directory}/ctl",
                            words)

    def status(self):
        return self.birdc("show protocols diag")

    def waiting(self):
        return "Passive" in self.status()

    def established(self):
        return "Established" in self.status()

    def received(self, subcode):
        state = ["OpenSent", "OpenConfirm", "Established"][subcode - 1]
        return f"Received: Unexpected message in {state}" in self.status()

    def shut_down(self, text):
        self.birdc(f'disable diag "{text}"')


class Frr(Router):
    ANSWERS = ["5/1", "5/1", "5/1", "closes", "5/2", "5/2", "closes"]

    def __init__(self, *args):
        super().__init__(*args)
        # Killed, it leaves its crash log behind.
        defer(shutil.rmtree, f"/var/tmp/frr/bgpd.{self.daemon.process.pid}",
              ignore_errors=True)

    def configuration(self, our_as, key):
        neighbor = f" neighbor {self.neighbor}"
        lines = [f"router bgp {bgp.PEER_AS}", f" bgp router-id {bgp.PEER_ID}",
                 " bgp log-neighbor-changes",
                 f"{neighbor} remote-as {our_as}", f"{neighbor} passive"]
        if key:
            lines.append(f"{neighbor} password {key}")
        return "\n".join(lines) + "\n"

    def command(self):
        return [host.need_program("/usr/lib/frr/bgpd"), "-S", "-Z", "-n",
                "-p", bgp.PORT, "-P", 0, "-f", f"{self.directory}/conf",
                "-i", f"{self.directory}/pid", "--vty_socket", self.directory,
                "--log", "stdout"]

    def vtysh(self, *commands):
        return self.control("vtysh", "--vty_socket", self.directory,
                            "-d", "bgpd", *(f"-c{each}" for each in commands))

    def status(self):
        text = self.vtysh("show bgp neighbors json")
        return json.loads(text or "{}").get(self.neighbor, {})

    def waiting(self):
        return self.status().get("bgpState") == "Active"

    def established(self):
        return self.status()["bgpState"] == "Established"

    def received(self, subcode):
        # Its status leaves out a call that ends before the caller's OPEN.
        if subcode == 1:
            return f"received from neighbor {self.neighbor} 5/1" in \
                self.daemon.stdout
        status = self.status()
        return (status.get("lastResetDueTo"),
                status.get("lastErrorCodeSubcode")) == \
            ("BGP Notification received", f"050{subcode}")

    def shut_down(self, text):
        self.vtysh("configure terminal", "router bgp",
                   f"neighbor {self.neighbor} shutdown message {text}")


ROUTERS = {"bird": Bird, "frr": Frr}


@case(("bird", 4), ("bird", 6), ("frr", 4), ("frr", 6))
def session(name, family):
    """The OPEN is as full as it gets, and IPv6 adds TCP-MD5."""
    key = "s3cret" if family == 6 else None
    router = ROUTERS[name](family, 4200000000, key)
    speaker = bgp.Bgpdiag(router.ours, "--connect", router.address,
                          "--local-as", 4200000000, "--connect-retry", 1,
                          "--description", "d" * 300,
                          *(["--md5", key] if key else []))
    speaker.next("established")
    wait_for(router.established, "the daemon to agree")
    router.ours.run("ss --kill --tcp dport = :179")
    speaker.next("established")
    wait_for(router.established, "the daemon to agree again")
    sent = speaker.events("open_sent")[-1]
    equal((sent["capabilities"], error_of(sent["last_flap"])),
          ([1, 2, 65, 239], (5, 4)))

    router.shut_down("back soon")
    cause = wait_for(lambda: [down["cause"] for down in speaker.events("down")
                              if down["flap"]][1:], "the second flap")[0]
    equal((error_of(cause), cause["shutdown_message"]), ((6, 2), "back soon"))


@case(*((name, subcode) for name in ROUTERS for subcode in (1, 2, 3)))
def reports_our_error(name, subcode):
    """A daemon sends nothing unexpected, so a relay slips that message in."""
    router = ROUTERS[name]()
    listener = bgp.listener(router.ours, RELAY)
    bgp.Bgpdiag(router.ours, "--connect", RELAY, "--description", "relayed")
    ours, theirs = Peer.accept(listener), \
        Peer.connect(router.ours, router.address)
    theirs.send(ours.receive())
    their_open, their_keepalive = theirs.receive(), theirs.receive()
    equal(their_open[18], OPEN)
    if subcode > 1:
        ours.send(their_open)
        theirs.send(ours.receive())
        wait_for(router.established, "Established")
    if subcode > 2:
        ours.send(their_keepalive)
    ours.send(their_keepalive if subcode == 1 else their_open)
    theirs.send(ours.receive())
    wait_for(lambda: router.received(subcode), f"5/{subcode} in its status")


@case(*ROUTERS)
def probe(name):
    router = ROUTERS[name]()
    done = router.ours.run(["bgpdiag", "probe", "--lab", "-j", *bgp.IDENTITY,
                            "--connect", router.address, "--timeout", 20],
                           status=1)
    trials = [json.loads(line) for line in done.stdout.splitlines()]
    equal(["%d/%d" % error_of(trial["cause"])
           if trial["answer"] == "notification" else trial["answer"]
           for trial in trials], router.ANSWERS)
    equal([trial["subcode_ok"] for trial in trials],
          ["/" in answer for answer in router.ANSWERS])
    # Neither daemon sends the message type.
    equal({(trial.get("cause", {}).get("data", ""), trial["follows_rfc6608"])
           for trial in trials}, {("", False)})


def refusal(router):
    """What show says once the router has refused our OPEN"""
    state = host.temp_dir() + "/state"
    speaker = bgp.Bgpdiag(router.ours, "--connect", router.address,
                          "--connect-retry", 1, "--state", state)
    wait_for(lambda: any(down["cause"]["code"] == 2
                         for down in speaker.events("down")), "an OPEN error")
    return host.run(["bgpdiag", "show", "--state", state]).stdout


@case
def wrong_as_is_explained():
    router = Bird(our_as=64999)
    done = router.ours.run(["bgpdiag", "probe", "--lab", *bgp.IDENTITY,
                            "--connect", router.address, "--peer-as", 7],
                           status=3)
    contains(done.stdout, "the peer is AS 65002, not 7")
    contains(refusal(router), "Bad Peer AS), AS 65001")


@case
def frr_lists_the_families_that_it_refuses():
    class Evpn(Frr):
        def configuration(self, *args):
            return super().configuration(*args) + f"""
                no neighbor {self.neighbor} activate
                address-family l2vpn evpn
                neighbor {self.neighbor} activate\n"""

    contains(refusal(Evpn()), "lists our Multiprotocol for IPv4 unicast")


main()
