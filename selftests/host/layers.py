#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Source files depend on each other in one direction, without cycles.

A unit is x.c with x.h. It depends on the units that it includes, and in
userspace also on those whose symbols its object file uses.
"""
import collections
import glob
import graphlib
import os
import re
import shutil
import sys

sys.path.insert(0, os.path.join(os.path.dirname(__file__), ".."))
from lib import host
from lib.ktap import case, check, equal, fixture, main

INCLUDE_PATH = "uapi", "kmod", "userspace", "userspace/lib/include"

# What each folder may use besides itself, and all that those may use
BELOW = {
    "uapi": [],
    "kmod/proto": ["uapi"],
    "kmod": ["kmod/proto"],
    "lib/include": ["uapi"],
    "lib": ["lib/include", "kmod/proto"],
    "base": ["lib"],
    "capture": ["base"],
    "objects": ["base"],
    "grammar": ["objects"],
    "bgpdiag": ["base"],
    "rsvpctl": ["capture", "grammar"],
    "rsvptrace/path": ["grammar"],
    "rsvptrace/search": ["rsvptrace/path"],
    "rsvptrace/analyse": ["rsvptrace/path"],
    "rsvptrace/report": ["rsvptrace/analyse"],
    "rsvptrace/probe": ["rsvptrace/search", "rsvptrace/analyse"],
    "rsvptrace/sweep": ["rsvptrace/probe", "rsvptrace/report"],
    "rsvptrace": ["rsvptrace/sweep"],
    "learn": ["capture", "objects"],
    "rsvpdiagd/config": ["learn", "grammar"],
    "rsvpdiagd/errors": ["rsvpdiagd/config"],
    "rsvpdiagd/source": ["rsvpdiagd/config"],
    "rsvpdiagd/sink": ["rsvpdiagd/config"],
    "rsvpdiagd/replay": ["rsvpdiagd/source", "rsvpdiagd/sink",
                         "rsvpdiagd/errors"],
    "rsvpdiagd/keeper": ["rsvpdiagd/source", "rsvpdiagd/sink"],
    "rsvpdiagd": ["rsvpdiagd/replay", "rsvpdiagd/keeper"],
}
# These lie beside rsvpdiagd's main.c, but serve its folders.
DAEMON_SUPPORT = {f"userspace/rsvpdiagd/{name}"
                  for name in ("event_log", "log", "options", "phrase",
                               "privileges", "sockets", "state_log")}


def sources(top, suffix="[ch]"):
    paths = sorted(glob.glob(f"{top}/**/*.{suffix}", recursive=True))
    check(paths, f"{top} has no source files")
    return paths


def unit(path):
    return os.path.splitext(path)[0]


def folder(name):
    if name in DAEMON_SUPPORT:
        return "rsvpdiagd/config"
    # The packet path lies between the module's hooks and its state.
    if name.startswith("kmod/packet/"):
        return "kmod"
    return os.path.dirname(name).removeprefix("userspace/")


def may_use(user, used):
    check(user in BELOW, f"{user}/ is not in BELOW")
    return user == used or any(may_use(lower, used) for lower in BELOW[user])


def included(path):
    """The headers of this tree that a file names"""
    with open(path) as source:
        lines = re.findall(r'^\s*#\s*include\s*(["<])(.*?)[">]', source.read(),
                           re.M)
    for quote, name in lines:
        beside = [os.path.dirname(path)] if quote == '"' else []
        places = (os.path.normpath(f"{place}/{name}")
                  for place in (*beside, *INCLUDE_PATH))
        header = next(filter(os.path.isfile, places), None)
        if header:
            yield header


def includes(top):
    return {(unit(path), unit(header))
            for path in sources(top) for header in included(path)}


def symbols(path, kind):
    """From the build that the programs under test came from"""
    program = shutil.which("rsvpctl")
    check(program, "rsvpctl is not on PATH")
    built = f"{os.path.dirname(program)}/../obj/{unit(path)}.o"
    return host.run(["nm", "-gj", kind, built]).stdout.split()


def calls():
    definers = collections.defaultdict(list)
    for path in sources("userspace", "c"):
        for name in symbols(path, "--defined-only"):
            definers[name].append(unit(path))
    edges = set()
    for path in sources("userspace", "c"):
        for name in symbols(path, "--undefined-only"):
            # Two programs may each have a function of one name.
            own = [used for used in definers[name]
                   if used.split("/")[1] == path.split("/")[1]]
            edges.update((unit(path), used) for used in own or definers[name])
    check(edges, "nm shows no calls")
    return edges


def cycle(edges):
    """The units of one cycle, each using the next; or nothing"""
    order = graphlib.TopologicalSorter()
    for user, used in sorted(edges):
        if user != used:
            order.add(used, user)
    try:
        order.prepare()
    except graphlib.CycleError as error:
        return " -> ".join(error.args[1])
    return ""


def wrong_way(edges):
    return sorted(f"{user} -> {used}" for user, used in edges
                  if not may_use(folder(user), folder(used)))


@fixture
def userspace():
    return includes("userspace") | calls()


@case
def no_cycles():
    equal(cycle(userspace()), "", "cycle")


@case
def one_way():
    equal(wrong_way(userspace()), [], "uses of a higher layer")


@case
def module():
    edges = includes("kmod")
    equal(wrong_way(edges), [], "uses of a higher layer")
    equal(cycle(edges), "", "cycle")


os.chdir(host.TOP)
main()
