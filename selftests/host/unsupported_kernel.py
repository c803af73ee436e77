#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""A kernel that the module cannot be built for gets one error, which says
why."""
import os
import re
import sys

sys.path.insert(0, os.path.dirname(os.path.dirname(os.path.abspath(__file__))))

from lib import host
from lib.ktap import case, contains, equal, fixture, main

TIMEOUT = 600
# What to take out of Linux 6.12's headers, and what the error must name
KERNELS = {
    "old": ("#include <net/genetlink.h>\n#undef GENL_REQ_ATTR_CHECK",
            "Linux 6.1"),
    "no_netfilter": ("#undef CONFIG_NETFILTER", "CONFIG_NETFILTER"),
    "no_ipv6": ("#undef CONFIG_IPV6\n#undef CONFIG_IPV6_MODULE",
                "CONFIG_IPV6"),
    "no_defrag": ("#undef CONFIG_NF_DEFRAG_IPV6_MODULE",
                  "CONFIG_NF_DEFRAG_IPV6"),
}


@fixture
def headers():
    return host.run([f"{host.TOP}/selftests/vm/kernel", "6.12"],
                    timeout=TIMEOUT).stdout.strip() + "/build"


@case(*KERNELS)
def one_error(name):
    change, culprit = KERNELS[name]
    work = host.temp_dir()
    with open(f"{work}/change.h", "w") as file:
        file.write(change + "\n")
    done = host.run(
        ["make", "-s", "-C", host.TOP, "module", f"KDIR={headers()}",
         f"MODULE_DIR={work}/module",
         f"KBUILD_ARGS='KCPPFLAGS=-include {work}/change.h'"],
        status=2, timeout=TIMEOUT)
    errors = re.findall(r"(?:error|warning): .*", done.stderr)
    equal(len(errors), 1, done.stderr)
    contains(errors[0], culprit)


main()
