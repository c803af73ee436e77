#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The programs of one version with the module of another. RSVP_RELEASES names
a directory that has the built tree of each release, under its commit."""
import json
import os
import sys

sys.path[0] = os.path.dirname(sys.path[0])
from lib import evidence, host, rsvp, signalling as sig
from lib.chain import Chain, address
from lib.ctl import Router
from lib.daemon import Daemon, Injector, packet_sockets
from lib.ktap import (case, check, contains, defer, equal, main, skip,
                      wait_for)
from lib.mirror import Mirror
from lib.module import ALLOW, DENY, Module, devices
from lib.netns import mac
from lib.trace import flow

RELEASES = os.environ.get("RSVP_RELEASES")
FIRST, SECOND, TODAY = "7010edf", "cc4d7b9", "today"
# Whose programs, and whose module
PAIRS = (FIRST, TODAY), (SECOND, TODAY), (TODAY, SECOND)
IN_BOTH_FAMILIES = [(*pair, family) for pair in PAIRS for family in (4, 6)]
FORMAT_1 = f"{host.FIXTURES}/rsvpctl-save-v1.txt"
EVIDENCE = evidence.build("stopped", more=evidence.error("192.0.2.1"))


def need_releases():
    if not RELEASES:
        skip("RSVP_RELEASES does not name the releases' trees")


def replace_module(path):
    host.run("rmmod nf_rsvp_diag")
    host.run(["insmod", path])


def use(programs, module):
    """Until the case ends"""
    if programs != TODAY:
        path = os.environ["PATH"]
        defer(os.environ.update, PATH=path)
        os.environ["PATH"] = f"{RELEASES}/{programs}/build/bin:{path}"
    if module != TODAY:
        replace_module(f"{RELEASES}/{module}/build/kmod/nf_rsvp_diag.ko")
        defer(replace_module, os.environ["RSVP_DIAG_MODULE"])


@case(*PAIRS)
def rsvpctl_restores_and_saves(programs, module):
    use(programs, module)
    router = Router()
    router.run(f"restore {FORMAT_1}")
    with open(FORMAT_1) as file:
        equal(sorted(router.lines("save")), sorted(file.read().splitlines()))


@case(*PAIRS)
def rsvpctl_stops_at_an_error(programs, module):
    """Only today's module can chain the lines of a file."""
    use(programs, module)
    router, name = Router(), f"{host.temp_dir()}/batch"
    with open(name, "w") as file:
        for port in 1, 2, 1, 3:
            print(f"path add session ::9 port {port} sender ::1", file=file)
    contains(router.run(f"-b {name}", status=2).stderr, f"{name}:3: ")
    equal(router.ports(), [1, 2])


@case
def rsvpctl_does_without_records():
    use(TODAY, SECOND)
    router = Router()
    router.run("path add session ::9 sender ::1")
    shown = router.batch("sessions", "stats", "stats prometheus", "config",
                         "save").stdout
    contains(shown, "unreserved")
    equal(shown.count("records"), 0)
    for words in "history", "history forget all", "config set max-records 1":
        contains(router.run(words, status=2).stderr, "older")


@case
def mirror_shortens_a_list_by_itself():
    """That module lacks RSVP_DIAG_A_WHOLE_LIST."""
    use(TODAY, SECOND)
    router = Router()
    mirror = Mirror(router.ns)
    flows = [sig.Flow(rsvp.session("203.0.113.9"),
                      rsvp.sender("192.0.2.1", port)) for port in (1, 2)]
    for each in flows:
        mirror(sig.payload(each.path("192.0.2.1")), router.up)
    for listed in flows, flows[1:]:
        mirror(sig.payload(flows[0].resv(
            "192.0.2.6", "192.0.2.5", rsvp.flowspec(),
            *(each.filter for each in listed), style="se")), router.down)
        equal(["resv" in path for path in router.paths()],
              [each in listed for each in flows])


@case(*PAIRS)
def rsvpctl_saves_new_state(programs, module):
    """Today's rsvpctl reads it back. The first gives the new parts in hex."""
    restore = [host.need_program("rsvpctl"), "restore", "-"]
    use(programs, module)
    router, other = Router(), Router()
    router.module.call(
        "path_add", session=rsvp.p2mp_session(9, 7, "192.0.2.1"),
        sender=rsvp.p2mp_sender("192.0.2.1", 1, "192.0.2.1", 2),
        objects=rsvp.tspec() + EVIDENCE)
    if programs == FIRST:
        contains(router.run("-j path show").stdout, EVIDENCE.hex())
    else:
        router.module.configure(early=devices("up", "absent"))
    other.ns.run(restore, input=router.run("save").stdout)
    equal(other.everything(), router.everything())


@case(FIRST, SECOND)
def rsvpctl_leaves_prefetch_alone(programs):
    use(programs, TODAY)
    router = Router()
    usual = router.run("save").stdout
    router.module.configure(prefetch=devices("up"))
    equal(router.run("save").stdout, usual)
    router.batch(usual, "policy add deny any", "config show", "stats")
    equal(router.module.config()["prefetch"], [{"name": "up"}])


@case
def programs_do_without_prefetch():
    """Off is what that module does anyway, and a refused restore is undone."""
    use(TODAY, SECOND)
    router = Router()
    before = router.everything()
    contains(router.feed("restore -", "config set rate 5",
                         "config set prefetch up", status=2).stderr,
             "prefetch: not known to this module")
    equal(router.everything(), before)
    router.run("config set prefetch off")
    daemon = Daemon(router.ns, "responder { prefetch = off  rate = 7 }")
    check(not daemon.reload("responder { prefetch = up  rate = 8 }"))
    contains(daemon.stderr, "prefetch: not known to this module")
    equal(router.module.config()["rate"], 7)


@case(*IN_BOTH_FAMILIES)
def rsvptrace_reaches_the_sender(programs, module, family):
    """The first release asks for the default objects, and gets no others."""
    use(programs, module)
    chain = Chain(3)
    chain.push(family, path_objects=rsvp.tspec() + EVIDENCE)
    result = json.loads(chain.requester.run(
        f"rsvptrace -j {flow(family, 2)} last-hop {address(family, 0, 2)}"
    ).stdout)
    equal((result["outcome"], len(result["hops"])), ("sender", 3))
    classes = {item["class"] for item in result["hops"][0]["objects"]}
    usual = {rsvp.SENDER_TSPEC, rsvp.STYLE, rsvp.FLOWSPEC, rsvp.FILTER_SPEC}
    equal(classes - usual, set() if programs == FIRST else {EVIDENCE[2]})
    equal(usual - classes, set(), "missing classes")
    if programs == FIRST:
        equal(result["findings"], [])


@case(*IN_BOTH_FAMILIES)
def rsvpdiagd_sets_policy_and_learns(programs, module, family):
    """All but the first release learn through the tap."""
    use(programs, module)
    chain = Chain(2, state=False)
    router, key = Module(chain.nodes[0]), chain.key(family)
    daemon = Daemon(router.ns, "learn { interfaces = {up, down} }\n"
                    "responder { default = deny\n"
                    "rule { action = allow  iif = down } }\n")
    config = router.config()
    equal((config["default_action"], config["rule"]),
          (DENY, [{"action": ALLOW, "iifname": "down"}]))
    equal(bool(packet_sockets(router.ns)), programs == FIRST, "packet sockets")
    phop = address(family, 1, 2)
    Injector(chain.nodes[1], "down", mac(1)).send(
        sig.Flow(key["session"], key["sender"]).path(phop))
    equal(wait_for(router.dump, "the path")[0]["phop"], phop)
    daemon.finish()


main(need_releases)
