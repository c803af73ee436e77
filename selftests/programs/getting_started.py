#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Follow docs/getting-started.md on the network that it draws, and its first
part on that of lib/mpls.py.

The page has three kinds of code block:

    plain    the drawing
    sh       "# On NODE, NODE and NODE", then commands that print nothing
    console  "NODE# COMMAND" lines, each followed by what it prints

No shell sees a command. Each must match a row of TREATMENTS, which runs it or
stands in for it, so that the machine's own files and services are left alone.
"""
import collections
import ctypes
import os
import re
import socket
import sys

sys.path[0] = os.path.dirname(sys.path[0])
from lib import host, inet, lsp, mpls, netns, rsvp, signalling
from lib.chain import address, attach, subnet
from lib.ktap import (case, check, contains, equal, fixture, main, skip,
                      wait_for)
from lib.module import Module

NODES = "receiver", "r1", "r2", "r3"
HEAD = "head"
ROUTERS = NODES[1:]
LINKS = range(len(ROUTERS))
FLOW = signalling.Flow(rsvp.session(address(4, 0, 1)),
                       rsvp.sender(address(4, LINKS[-1], 2)))
RATE = 125000
LIH = 2

CLONE_NEWNS = 0x20000
MS_REC, MS_PRIVATE = 0x4000, 0x40000
IP_ROUTER_ALERT = 5

# here is the text of a here-document, and output what the page shows.
Step = collections.namedtuple("Step", "node command here output")


def read(path):
    with open(f"{host.TOP}/{path}") as file:
        return file.read()


def blocks(path):
    """(language, text) of each code block, with folded lines joined"""
    text = re.sub(r" \\\n +", " ", read(path))
    fenced = re.compile(r"^```(\w*)\n(.*?)^```$", re.M | re.S)
    check(not re.search(r"```|~~~|\n\n(    |\t)", fenced.sub("", text)),
          f"{path} has a code block that is indented or not closed")
    return fenced.findall(text)


def shell_commands(text):
    """(command, here-document) pairs, without comments"""
    lines = iter(text.splitlines())
    for line in lines:
        command = re.sub(r"(^|\s+)#.*", "", line)
        if command.endswith("<<'EOF'"):
            body = list(iter(lines.__next__, "EOF"))
            check(f"{line}\n" + "\n".join([*body, "EOF\n"]) in text,
                  f"no EOF after {line}")
            yield command, "\n".join([*body, ""])
        elif command:
            yield command, None


def shell_steps(text):
    where = re.match(r"# On (.*)", text)
    check(where, f"this block does not say where it runs:\n{text}")
    return [Step(node, command, here, "")
            for node in re.split(", | and ", where[1])
            for command, here in shell_commands(text)]


def console_steps(text):
    before, *parts = re.split(r"^(\w+)# (.*)\n", text, flags=re.M)
    equal(before, "", "text before the first prompt")
    return [Step(node, command, None, output) for node, command, output
            in zip(parts[0::3], parts[1::3], parts[2::3])]


@fixture
def page():
    """The drawing, and the steps in order"""
    found = blocks("docs/getting-started.md")
    drawing, = (text for language, text in found if not language)
    readers = {"sh": shell_steps, "console": console_steps}
    steps = []
    for language, text in filter(lambda block: block[0], found):
        check(language in readers, f"neither sh nor console:\n{text}")
        steps += readers[language](text)
    for step in steps:
        contains((HEAD, *NODES), step.node, f"where '{step.command}' runs")
    return drawing, steps


@fixture
def install_commands():
    """The first of install.md, whose packages selftests/install/ tests"""
    _, text = blocks("docs/install.md")[0]
    return [command for command, _ in shell_commands(text)]


@fixture
def private_run_dir():
    """Keep the names of our namespaces out of the machine's /run. mount(8)
    would itself write there."""
    libc = ctypes.CDLL(None)
    if libc.unshare(CLONE_NEWNS):
        skip("this machine forbids mount namespaces")
    run_dir = netns.RUN_DIR if os.path.isdir(netns.RUN_DIR) else "/run"
    for target, flags in ("/", MS_REC | MS_PRIVATE), (run_dir, 0):
        equal(libc.mount(b"none", target.encode(), b"tmpfs",
                         ctypes.c_ulong(flags), None), 0, f"mount {target}")


class Node:
    """A machine of the page. A temporary directory is its /etc."""

    def __init__(self, ns):
        self.ns = ns
        self.module = Module(self.ns)
        self.etc = host.temp_dir()
        self.config = f"{self.etc}/rsvp-diag/rsvpdiagd.conf"
        os.mkdir(os.path.dirname(self.config))
        with open(self.config, "w") as file:
            file.write(read("userspace/rsvpdiagd/rsvpdiagd.conf"))
        self.to_install = list(install_commands())
        self.daemon = None
        # Like an RSVP daemon's, it takes the Path messages that pass through.
        self.rsvp = self.ns.socket(socket.AF_INET, socket.SOCK_RAW, inet.RSVP)
        self.rsvp.setsockopt(socket.IPPROTO_IP, IP_ROUTER_ALERT, 1)
        self.rsvp.setsockopt(socket.IPPROTO_IP, socket.IP_HDRINCL, 1)

    def signal(self, neighbour, packet):
        self.rsvp.sendto(packet, (inet.Packet(packet).dst, 0))
        equal(signalling.payload(neighbour.rsvp.recv(1500)),
              signalling.payload(packet), "the message that arrived")

    def install(self, step):
        equal([step.command], self.to_install[:1], "install.md's next command")
        del self.to_install[0]

    def write_config(self, step):
        with open(self.config, "a" if ">>" in step.command else "w") as file:
            file.write(step.here)

    def check_config(self, step):
        return self.run(step._replace(
            command=f"{step.command} -c {self.config}"))

    def start_unit(self, _):
        """In place of systemd, run the unit's command."""
        check(not self.daemon, "rsvpdiagd is running already")
        unit = read("packaging/systemd/rsvpdiagd.service.in")
        command = re.search(r"^ExecStart=@SBINDIR@/(.*)", unit, re.M)[1]
        self.daemon = self.ns.start([word.replace("@SYSCONFDIR@", self.etc)
                                     for word in command.split()])
        self.daemon.wait_for_output("ready")

    def run(self, step):
        done = self.ns.run(step.command)
        return done.stderr + done.stdout


TREATMENTS = {
    r"(make|apt) .*": Node.install,
    r"cat >>?/etc/rsvp-diag/rsvpdiagd\.conf <<'EOF'": Node.write_config,
    r"rsvpdiagd --check": Node.check_config,
    r"systemctl enable --now rsvpdiagd": Node.start_unit,
    r"(rsvpctl (path|resv|policy|config)|rsvptrace) [\w ./:-]+": Node.run,
}


def treatment(step):
    for pattern, method in TREATMENTS.items():
        if re.fullmatch(pattern, step.command):
            return method
    raise AssertionError(f"TREATMENTS has nothing for '{step.command}'")


def build_network():
    """As lib.chain's, but with the page's names for the devices"""
    row = [Node(netns.Netns(name)) for name in NODES]
    for link, near, far in zip(LINKS, row, row[1:]):
        device = "eth1" if link else "eth0"
        netns.veth(near.ns, device, far.ns, "eth0")
        attach(near.ns, device, link, 1)
        attach(far.ns, "eth0", link, 2)
        near.ns.queue(f"route add default via {address(4, link, 2)}")
        far.ns.queue(*(f"route add {subnet(4, behind)} via "
                       f"{address(4, link, 1)}" for behind in range(link)))
        far.ns.forward()
    for node in row:
        node.ns.ip()
    for node in row:
        node.ns.wait_until_up("eth0", *["eth1"] * (node in row[1:-1]))
    return row


def refresh(row):
    """Play the RSVP daemons: Path to the receiver, and then Resv back."""
    for link in reversed(LINKS):
        row[link + 1].signal(row[link], FLOW.path(
            address(4, link, 2), lih=LIH, rate=RATE))
    for link in LINKS:
        row[link].signal(row[link + 1], FLOW.resv(
            address(4, link, 1), address(4, link, 2), lih=LIH, rate=RATE))
    for name, node in zip(ROUTERS, row[1:]):
        wait_for(lambda: node.module.call("stats_get")["resvs"],
                 f"{name} to learn the reservation")


def timeless(output):
    output = re.sub(r"\b(0020fd04\w{16})\w{40}", r"\1 TIMES", output)
    output = re.sub(r"[\d.]+ ms", "N ms", output)
    return re.sub(r"\blifetime \d+", "lifetime N", output)


@case
def drawing_is_the_network():
    names, devices, addresses, *arrows = page()[0].splitlines()
    equal(tuple(names.split()), NODES, "nodes")
    equal(re.findall(r"\w+", devices),
          ["eth0", "eth0", "eth1", "eth0", "eth1", "eth0"], "devices")
    equal(addresses.split(),
          [address(4, link, end) for link in LINKS for end in (1, 2)],
          "addresses")
    equal([line for line in arrows if line and "---" not in line], [],
          "lines that are not arrows")


def follow(node, step):
    method, where = treatment(step), f"{step.node}# {step.command}"
    check(method is Node.install or not node.to_install,
          f"{where}\ncomes before {node.to_install}")
    output = method(node, step) or ""
    check(timeless(output) == timeless(step.output),
          f"{where}\nprints:\n{output}but the page shows:\n{step.output}")
    return method


def steps_on(*nodes):
    steps = [step for step in page()[1] if step.node in nodes]
    check(any(step.command.startswith("rsvptrace ") for step in steps),
          "the page has no trace")
    host.need_root()
    private_run_dir()
    return steps


@case
def head_end_alone_prints_what_the_page_shows():
    steps = steps_on(HEAD)
    network = mpls.Network(silent=lsp.ROUTERS)
    network.routers[lsp.TAIL].sysctl("ipv4/conf/all/accept_local", 1)
    head = Node(network.routers[lsp.HEAD])
    for step in steps:
        here = step.here and step.here.replace("eth0", "up")
        if follow(head, step._replace(here=here)) is Node.start_unit:
            gold = network.set_up("gold", routes=[signalling.RECORD_ROUTE])
            wait_for(lambda: gold.entry(lsp.HEAD).get("resv"), "the LSP")


@case
def commands_print_what_the_page_shows():
    steps = steps_on(*NODES)
    row = build_network()
    for step in steps:
        if follow(row[NODES.index(step.node)], step) is Node.start_unit and \
                all(node.daemon for node in row[1:]):
            refresh(row)


def need_the_manual():
    if not os.path.exists(f"{host.TOP}/docs/install.md"):
        skip("the tests were copied out of the source tree")


main(need_the_manual)
