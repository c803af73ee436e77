#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Bash completion offers the right words, and all that the help names."""
import os
import re
import sys

sys.path.insert(0, os.path.join(os.path.dirname(__file__), ".."))
from lib import host
from lib.ktap import add_case, case, defer, equal, main
from lib.netns import Netns

# Each argument is a line with the cursor at its end. Prints what Tab offers.
PRESS_TAB = r"""
. /usr/share/bash-completion/bash_completion
. "$0"
for COMP_LINE; do
    read -ra COMP_WORDS < <(sed -E 's/:+/ & /g' <<<"$COMP_LINE")
    [[ $COMP_LINE != *' ' ]] || COMP_WORDS+=('')
    COMP_CWORD=$((${#COMP_WORDS[@]} - 1)) COMP_POINT=${#COMP_LINE} COMPREPLY=()
    read -r _ _ handler _ < <(complete -p "${COMP_WORDS[0]}")
    "$handler"
    echo "${COMPREPLY[@]}"
done
"""

EXAMPLES = {
    "rsvpctl p": "path policy",
    "rsvpctl -j -n lab re": "resv restore",
    "rsvpctl -fo": "-force",
    "rsvpctl -b /dev/nul": "/dev/null",
    "rsvpctl path ": "add replace del get show flush help",
    "rsvpctl path add session 2001:db8::1 p": "proto port phop peak",
    "rsvpctl path add session ::1 port ": "",
    "rsvpctl path show p": "proto port",
    "rsvpctl resv add style ": "ff se wf",
    "rsvpctl resv add flowspec g": "guaranteed",
    "rsvpctl config set enable ": "on off",
    "rsvpctl config set p": "prefetch",
    "rsvpctl config set prefetch of": "off",
    "rsvpctl policy default ": "allow deny",
    "rsvpctl policy default deny ": "",
    "rsvpctl error send ": "patherr resverr notify",
    "rsvpctl decode /dev/nul": "/dev/null",
    "rsvpctl save x ": "",
    "rsvptrace se": "session sender",
    "rsvptrace --no-": "--no-escalate",
    "rsvptrace -m ": "",
    "rsvptrace --all --from /dev/nul": "/dev/null",
    "rsvptrace --all n": "name",
    "rsvpctl sessions t": "tunnel-id to",
    "rsvpctl history forget a": "all",
    "rsvpctl monitor timestamps c": "changes",
    "rsvptrace session ::1 proto u": "udp",
    "rsvpdiagd --c": "--config --check",
    "rsvpdiagd -c /dev/nul": "/dev/null",
    "bgpdiag p": "probe",
    "bgpdiag show ": "--state --json",
    "bgpdiag run --la": "",
    "bgpdiag probe --la": "--lab",
    "bgpdiag run --port ": "",
    "bgpdiag probe --v": "--vrf",
    "bgpdiag show --state /dev/nul": "/dev/null",
}


def offers(*lines):
    return set(host.run(["bash", "-c", PRESS_TAB,
                         f"{host.TOP}/packaging/completion/rsvpctl",
                         *lines]).stdout.split())


def example(line, expected):
    equal(offers(line), set(expected.split()), repr(line))


for number, item in enumerate(EXAMPLES.items(), 1):
    add_case(f"example.{number}", example, *item)


def keywords(program, *command):
    """The words in lower case of a help text's synopsis and definitions"""
    text = host.run([program, *command, "--help"]).stdout
    syntax = re.findall(r"^(?:Usage:|\w+ +:=).*(?:\n {7}.*)*", text, re.M)
    prose = r"Usage:|:= one whole.*|, and any parts\n.*|^ +rsvptrace.*--all"
    return set(re.findall(r"(?<![\w-])(?:--)?[a-z][a-z0-9-]*",
                          re.sub(prose, "", "\n".join(syntax), flags=re.M))) \
        - {program, *command}


def reachable(start):
    """What is offered after start, a first word, and a further one"""
    first = offers(f"{start} ")
    second = offers(*(f"{start} {word} {more}" for word in first
                      for more in ("", "x ")))
    valued = second & {"session", "style", "flowspec", "tspec", "owner",
                       "enable", "rate", "burst", "allow"}
    if "flowspec" in valued:
        valued.add("guaranteed")
    return first | second | offers(*(f"{start} x {word} " for word in valued))


@case("path", "resv", "config", "policy", "stats", "error", "history",
      "monitor")
def rsvpctl_keywords(command):
    equal(keywords("rsvpctl", command) - reachable(f"rsvpctl {command}"),
          set(), "never offered")


@case
def rsvpctl_commands():
    listed = re.findall(r"^  ([a-z]+) ", host.run("rsvpctl help").stdout, re.M)
    equal(offers("rsvpctl "), {*listed, "help"})


@case("rsvptrace", "rsvpdiagd", "bgpdiag")
def all_keywords(program):
    equal(keywords(program) - reachable(program), set(), "never offered")


@case
def names_from_the_network_are_not_run():
    folder = host.temp_dir()
    with open(f"{folder}/rsvpctl", "w") as file:
        file.write("#!/bin/sh\ncat <<'END'\nNAME\nto-oslo ended\n"
                   f"$(touch${{IFS}}{folder}/ran) `id`\n`id` *\n* -\n- -\n"
                   "END\n")
    os.chmod(f"{folder}/rsvpctl", 0o755)
    defer(os.environ.update, PATH=os.environ["PATH"])
    os.environ["PATH"] = f"{folder}:{os.environ['PATH']}"
    equal((offers("rsvptrace name "), os.listdir(folder)),
          ({"to-oslo"}, ["rsvpctl"]))
    equal(offers("rsvpctl history forget name "), {"ended"})


@case
def devices_of_a_namespace():
    ns = Netns()
    ns.ip("link add left type veth peer name right")
    equal(offers(f"rsvpctl -n {ns.name[:-1]}"), {ns.name})
    equal(offers(f"rsvpctl -n {ns.name} resv add oif "),
          {"lo", "left", "right"})


main()
