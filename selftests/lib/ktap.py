# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Test cases that report in KTAP.

    @case
    def plain(): ...

    @case(4, 6)
    def per_family(family): ...     # per_family.4 and per_family.6

    main()

Arguments on the command line choose cases by name or glob; -l lists them.
"""
import fnmatch
import functools
import os
import signal
import sys
import time

# Seconds to wait for what must happen. Only a failing test waits that long.
# A guest that counts instructions skips ahead whenever it waits for a file.
PATIENCE = 10**5 if os.environ.get("RSVP_VM_ICOUNT") else 20

EXIT_SKIP = 4

_cases = []
_cleanups = [[]]


class Skip(Exception):
    """The case cannot run here."""


def skip(reason):
    raise Skip(reason)


def note(text):
    for line in str(text).splitlines():
        print("#", line, flush=True)


def add_case(name, function, *args):
    _cases.append((name, functools.partial(function, *args)))


def case(*values):
    """Register a function as one case, or as one for each value.

    A tuple is spread over the function's parameters.
    """
    if len(values) == 1 and callable(values[0]):
        add_case(values[0].__name__, values[0])
        return values[0]

    def register(function):
        for value in values:
            args = value if isinstance(value, tuple) else (value,)
            add_case(".".join([function.__name__, *map(str, args)]),
                     function, *args)
        return function
    return register


def defer(function, *args, **kwargs):
    """Call function when the case ends, or outside a case when all have."""
    _cleanups[-1].append(functools.partial(function, *args, **kwargs))


def fixture(function):
    """Call function once per set of arguments, and keep what it made and
    deferred until all cases have ended."""
    @functools.cache
    @functools.wraps(function)
    def once(*args, **kwargs):
        _cleanups.append([])
        try:
            return function(*args, **kwargs)
        finally:
            _cleanups[0].extend(_cleanups.pop())
    return once


def _show(value):
    text = value.hex() if isinstance(value, bytes) else repr(value)
    return text if len(text) < 2000 else text[:2000] + "..."


def check(condition, what="the condition does not hold"):
    if not condition:
        raise AssertionError(what)


def equal(got, expected, what="value"):
    if got != expected:
        raise AssertionError(f"{what}:\n  got      {_show(got)}\n"
                             f"  expected {_show(expected)}")


def contains(whole, part, what="value"):
    if part not in whole:
        raise AssertionError(f"{what}: {_show(part)} is not in {_show(whole)}")


def between(got, low, high, what="value"):
    check(low <= got <= high, f"{what}: {got} is not in {low}..{high}")


def raises(kind, function, *args, **kwargs):
    """Return the exception that the call must raise."""
    try:
        function(*args, **kwargs)
    except kind as error:
        return error
    raise AssertionError(f"{kind.__name__} was not raised")


def wait_for(condition, what="the condition", timeout=PATIENCE):
    """Poll until condition() gives something true, and return that."""
    deadline = time.monotonic() + timeout
    pause = 0.002
    while True:
        late = time.monotonic() > deadline
        result = condition()
        if result:
            return result
        check(not late, f"timed out waiting for {what}")
        time.sleep(pause)
        pause = min(pause * 2, 0.1)


def _attempt(function):
    """Return KTAP's result and directive for one call."""
    try:
        function()
    except Skip as reason:
        return "ok", f" # SKIP {reason}"
    except Exception:
        import traceback  # slow to load under emulation
        note(traceback.format_exc())
        return "not ok", ""
    return "ok", ""


def _clean_up():
    pending = _cleanups.pop()
    results = [_attempt(function)[0] for function in reversed(pending)]
    return "not ok" not in results


def _run(function):
    _cleanups.append([])
    try:
        result = _attempt(function)
    finally:
        clean = _clean_up()
    return result if clean else ("not ok", "")


def _choose(patterns):
    def matches(name, pattern):
        return fnmatch.fnmatchcase(name, pattern) or \
            name.startswith(pattern + ".")

    for pattern in patterns:
        if not any(matches(name, pattern) for name, _ in _cases):
            sys.exit(f"no case matches '{pattern}'; -l lists them")
    return [(name, function) for name, function in _cases
            if not patterns or any(matches(name, p) for p in patterns)]


def main(*requirements):
    """Run the cases and exit. Each requirement is called before each case,
    and may skip it. KTAP_TIMES=1 in the environment prints durations."""
    if sys.argv[1:] == ["-l"]:
        print("\n".join(name for name, _ in _cases))
        sys.exit(0)
    chosen = _choose(sys.argv[1:])
    signal.signal(signal.SIGTERM, lambda *_: sys.exit("terminated"))
    print(f"KTAP version 1\n1..{len(chosen)}", flush=True)
    results = []
    try:
        for number, (name, function) in enumerate(chosen, 1):
            start = time.monotonic()
            result, directive = _run(
                lambda: [step() for step in (*requirements, function)])
            if os.environ.get("KTAP_TIMES"):
                note(f"{time.monotonic() - start:.2f} s")
            print(f"{result} {number} {name}{directive}", flush=True)
            results.append((result, directive))
    finally:
        clean = _clean_up()
    if not clean or any(result != "ok" for result, _ in results):
        sys.exit(1)
    sys.exit(EXIT_SKIP if all(skipped for _, skipped in results) else 0)
