# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Measure how much of kmod/proto/ its unit tests run."""
import glob
import os
import subprocess
import tempfile

from tally import execute

BUILD = ["O=build/coverage", "CC=clang",
         "CFLAGS=-O0 -fprofile-instr-generate -fcoverage-mapping"]
SOURCES = "kmod/proto"
TEST_PREFIX = "proto_"
LEAST_PERCENT = 95


def _trace_file(tally, tests, scratch):
    """Run the tests, and return what they covered in lcov's format."""
    for test in tests:
        status, lines = execute([test], echo=False,
                                LLVM_PROFILE_FILE=f"{scratch}/%p.profraw")
        if status != 0:
            print("\n".join(lines), flush=True)
            tally.add_status(os.path.basename(test), status)
    profile = f"{scratch}/all.profdata"
    subprocess.run(["llvm-profdata", "merge", "-o", profile,
                    *glob.glob(f"{scratch}/*.profraw")], check=True)
    return subprocess.run(
        ["llvm-cov", "export", "-format=lcov", f"-instr-profile={profile}",
         tests[0], *(f"-object={test}" for test in tests[1:]), SOURCES],
        stdout=subprocess.PIPE, text=True, check=True).stdout


def _runs_by_file(trace_file):
    """Return {path: {line number: times run}}."""
    files = {}
    for record in trace_file.splitlines():
        kind, _, value = record.partition(":")
        if kind == "SF":
            runs = files.setdefault(os.path.relpath(value), {})
        elif kind == "DA":
            line, count = map(int, value.split(",")[:2])
            runs[line] = count
    return files


def measure(tally, tests):
    with tempfile.TemporaryDirectory() as scratch:
        files = _runs_by_file(_trace_file(tally, tests, scratch))
    # The linker leaves out a file that no test calls.
    tally.failed += [f"{path}: no test uses it"
                     for path in glob.glob(f"{SOURCES}/*.c")
                     if path not in files]
    covered = total = 0
    for path, runs in sorted(files.items()):
        missed = [line for line, count in runs.items() if not count]
        print(f"{path:<24} {len(runs) - len(missed):4} of {len(runs):4}",
              *(["  not run:", *missed] if missed else []))
        covered += len(runs) - len(missed)
        total += len(runs)
    percent = 100 * covered / max(total, 1)
    print(f"{SOURCES:<24} {covered:4} of {total:4} lines, {percent:.1f}%")
    if percent >= LEAST_PERCENT:
        tally.passed += 1
    else:
        tally.failed.append(f"line coverage is below {LEAST_PERCENT}%")
