# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Run two rows of jobs side by side without mixing what they print."""
import contextlib
import io
import sys
import threading

_thread = threading.local()


def current_output():
    """Where this thread's lines go, for a helper thread to write there too"""
    return getattr(_thread, "output", sys.__stdout__)


class _Switch:
    def write(self, text):
        return current_output().write(text)

    def flush(self):
        current_output().flush()


def run(function, shown, held):
    """Return {job: function(job)}. The output of the jobs in shown appears at
    once, and that of those in held between them."""
    if not shown:
        shown, held = held, []
    results, finished = {}, []

    def run_held():
        for job in held:
            _thread.output = io.StringIO()
            try:
                results[job] = function(job)
            finally:
                finished.append(_thread.output)

    def show_finished():
        while finished:
            print(finished.pop(0).getvalue(), end="", flush=True)

    with contextlib.redirect_stdout(_Switch()):
        beside = threading.Thread(target=run_held, daemon=True)
        beside.start()
        for job in shown:
            results[job] = function(job)
            show_finished()
        beside.join()
        show_finished()
    # A job that raised has no result, which must not pass for success.
    return {job: results[job] for job in (*held, *shown)}
