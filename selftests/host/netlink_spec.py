#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""uapi/rsvp_diag.yaml is valid, and says what uapi/rsvp_diag.h says.

The kernel's generator checks the spec against its schema and makes a header
of it. The compiler then gives the value of every name in both headers.
"""
import os
import re
import shutil
import sys

import yaml

sys.path.insert(0, os.path.join(os.path.dirname(__file__), ".."))
from lib import host, kernel_tools
from lib.ktap import case, check, equal, main

HEADER = os.path.join(host.TOP, "uapi", "rsvp_diag.h")


def read(path):
    with open(path) as file:
        return file.read()


def generated_header():
    """The generator wants the layout of a kernel tree around the spec."""
    tree = host.temp_dir()
    os.mkdir(f"{tree}/specs")
    open(f"{tree}/MAINTAINERS", "x").close()
    shutil.copy(f"{kernel_tools.top()}/Documentation/netlink/genetlink.yaml",
                tree)
    spec = f"{tree}/specs/rsvp_diag.yaml"
    # It also wants the kernel's own licence.
    with open(spec, "w") as file:
        file.write("# SPDX-License-Identifier: ((GPL-2.0 WITH "
                   "Linux-syscall-note) OR BSD-3-Clause)\n" +
                   read(kernel_tools.SPEC))
    return host.run([*kernel_tools.ynl("ynl-gen-c.py"), "--mode", "uapi",
                     "--header", "--spec", spec]).stdout


def values(header):
    """All but the guard and the zeros that open the enums."""
    code = re.sub(r"/\*.*?\*/", "", header, flags=re.DOTALL)
    names = set(re.findall(r"\bRSVP_DIAG_\w+\b(?<!_UNSPEC)", code))
    lines = [f'printf(_Generic({name}, int: "{name} %d\\n", '
             f'default: "{name} %s\\n"), {name});' for name in names]
    program = os.path.join(host.temp_dir(), "values")
    host.run(["cc", "-xc", "-o", program, "-"],
             input="\n".join(["#include <stdio.h>", code, "int main(void) {",
                              *lines, "}"]))
    return set(host.run([program]).stdout.splitlines())


@case
def names_and_numbers_agree():
    ours, theirs = values(read(HEADER)), values(generated_header())
    check("RSVP_DIAG_CMD_PATH_ADD 1" in ours)
    equal(ours - theirs, set(), "only in the header")
    equal(theirs - ours, set(), "only in the spec")


@case
def types_agree():
    """The header gives each attribute's type in its kernel-doc."""
    header = read(HEADER)
    spec = yaml.safe_load(read(kernel_tools.SPEC))
    for attributes in spec["attribute-sets"]:
        for attribute in attributes["attributes"]:
            name = attributes["name-prefix"] + attribute["name"]
            name = name.upper().replace("-", "_")
            if attributes["name"] == "counters":
                expected = "pad" if name.endswith("_PAD") else "u64"
            else:
                expected = re.search(f"@{name}: (\\w+)", header)[1]
            equal(attribute["type"], expected.replace("nested", "nest"), name)


main()
