# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The kernel's netlink schemas and its ynl programs."""
import functools
import os

from . import host
from .ktap import skip

SPEC = os.path.join(host.TOP, "uapi", "rsvp_diag.yaml")


@functools.cache
def top():
    """Their directory; skips the case if the kernel's source is absent."""
    done = host.run([os.path.join(host.TOP, "scripts", "kernel-tools")],
                    status=None, timeout=300)
    return skip("no kernel source") if done.returncode else done.stdout.strip()


def ynl(program):
    """The start of a command that runs one."""
    return ["/usr/bin/python3", "-B", f"{top()}/tools/net/ynl/{program}"]
