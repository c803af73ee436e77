# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Run test programs and count their cases."""
import os
import re
import signal
import subprocess
import threading

from lanes import current_output

EXIT_SKIP = 4
_GRACE_SECONDS = 10

_PLAN = re.compile(r"1\.\.(\d+)")
_RESULT = re.compile(r"(not )?ok \d+ ?(?:- )?(.*)")

_running = set()


def _signal_group(process, number):
    try:
        os.killpg(process.pid, number)
    except ProcessLookupError:
        pass


def end_all():
    """A signal to us does not reach programs in groups of their own."""
    for process in list(_running):
        _signal_group(process, signal.SIGTERM)


def execute(command, timeout=None, echo=True, **environment):
    """Return the exit status, None after a time-out, and the output lines."""
    lines, output = [], current_output()

    def read():
        for line in process.stdout:
            lines.append(line.rstrip("\r\n"))
            if echo:
                print(lines[-1], file=output, flush=True)

    # Not a session: Linux shares time equally among those, whatever nice says.
    try:
        process = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT, text=True, errors="replace",
            process_group=0, env={**os.environ, **environment})
    except OSError as error:
        print(error, flush=True)
        return 127, lines
    _running.add(process)
    reader = threading.Thread(target=read, daemon=True)
    reader.start()
    try:
        return process.wait(timeout), lines
    except subprocess.TimeoutExpired:
        return None, lines
    finally:
        _signal_group(process, signal.SIGTERM)
        reader.join(_GRACE_SECONDS)
        _signal_group(process, signal.SIGKILL)
        process.wait()
        _running.discard(process)


def ending(status):
    return "timed out" if status is None else f"exit status {status}"


class Tally:
    """How many cases passed, and the names of the others."""

    def __init__(self):
        self.passed = 0
        self.failed = []
        self.skipped = []

    def __str__(self):
        return f"{self.passed} passed, {len(self.failed)} failed, " \
            f"{len(self.skipped)} skipped"

    def merge(self, label, other):
        self.passed += other.passed
        self.failed += [f"{label}: {name}" for name in other.failed]
        self.skipped += [f"{label}: {name}" for name in other.skipped]

    def add_status(self, name, status):
        """Count a program that is one case."""
        if status == 0:
            self.passed += 1
        else:
            self.failed.append(f"{name}: {ending(status)}")

    def add_tap(self, name, status, lines):
        """Count a program's cases. It fails as a whole if it breaks its plan,
        or ends badly with no case to blame."""
        own, planned, seen = Tally(), 0, 0
        for line in lines:
            if plan := _PLAN.fullmatch(line):
                planned += int(plan[1])
            elif result := _RESULT.fullmatch(line):
                seen += 1
                own._add_result(not result[1], result[2])
        all_skipped = status == EXIT_SKIP and not own.passed
        if not seen or seen != planned:
            own.failed.append(f"ran {seen} of {planned} planned cases, "
                              f"{ending(status)}")
        elif status != 0 and not own.failed and not all_skipped:
            own.failed.append(ending(status))
        self.merge(name, own)

    def _add_result(self, ok, description):
        # cmocka writes a skip as "not ok N # SKIP name".
        if description.startswith("# SKIP") or \
                ok and " # SKIP" in description:
            self.skipped.append(description)
        elif ok:
            self.passed += 1
        else:
            self.failed.append(description)

    def add_kselftests(self, programs, status, lines):
        """Count the output of the kselftest framework, which prefixes that
        of each program with "# "."""
        missing, output = list(programs), []
        for line in lines:
            result = _RESULT.fullmatch(line)
            if not result:
                if line.startswith("# "):
                    output.append(line[2:])
                continue
            text, _, directive = result[2].partition(" # ")
            name = text.split()[-1]
            self.add_tap(name, _kselftest_status(not result[1], directive),
                         output)
            missing, output = [item for item in missing if item != name], []
        self.failed += [f"{name}: did not finish" for name in missing]
        if status != 0:
            self.failed.append(f"the guest: {ending(status)}")


def _kselftest_status(ok, directive):
    if ok:
        return EXIT_SKIP if directive == "SKIP" else 0
    if directive.startswith("TIMEOUT"):
        return None
    return int(directive[5:]) if directive.startswith("exit=") else 1
