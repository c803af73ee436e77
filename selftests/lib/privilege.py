# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Being someone else for a while."""
import contextlib
import ctypes
import os
import socket

from .ktap import PATIENCE, equal, note

NOBODY = 65534
NEW_USER, NEW_NET = 0x10000000, 0x40000000


@contextlib.contextmanager
def unprivileged():
    os.seteuid(NOBODY)
    try:
        yield
    finally:
        os.seteuid(0)


def unshare(flags):
    """With NEW_USER, give up root for good and be root in a user namespace."""
    if flags & NEW_USER:
        os.setresuid(NOBODY, NOBODY, NOBODY)
    if ctypes.CDLL(None, use_errno=True).unshare(flags):
        raise OSError(ctypes.get_errno(), "unshare")


class Here:
    """Stands for a Netns where the caller may not enter one."""

    @staticmethod
    def socket(*args):
        sock = socket.socket(*args)
        sock.settimeout(PATIENCE)
        return sock


def in_child(function):
    """Call function in a process of its own; it must neither raise nor die."""
    pid = os.fork()
    if not pid:
        try:
            function()
            os._exit(0)
        except Exception as error:
            note(repr(error))
        finally:
            os._exit(1)
    equal(os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]), 0, "the child")
