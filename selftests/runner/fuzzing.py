# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Run libFuzzer targets and report what they reached."""
import concurrent.futures
import os
import re
import tempfile

from tally import ending, execute

OUTPUT = "build/fuzz"
SOURCES = "selftests/fuzz"
BRIEF = ["-seed=1", "-runs=200000"]
BRIEF_SECONDS = 10
SECONDS_PER_INPUT = 25

_FIGURES = {
    "executions": r"stat::number_of_executed_units: (\d+)",
    "edges": r" cov: (\d+)",
    "of": r"PC tables \((\d+) PCs\)",
    "features": r" ft: (\d+)",
    "corpus": r" corp: (\d+)",
}


def _fuzz(path, corpora, seconds, options):
    name = os.path.basename(path)
    corpus = f"{corpora}/{name}"
    os.makedirs(corpus, exist_ok=True)
    command = [path, *options, f"-max_total_time={seconds}",
               f"-timeout={SECONDS_PER_INPUT}", "-print_final_stats=1",
               f"-artifact_prefix={OUTPUT}/{name}-", corpus]
    if os.path.isdir(f"{SOURCES}/seeds/{name}"):
        command.append(f"{SOURCES}/seeds/{name}")
    if os.path.exists(f"{SOURCES}/{name}.dict"):
        command.append(f"-dict={SOURCES}/{name}.dict")
    status, lines = execute(command, seconds + 120, echo=False)
    if status != 0:
        print("\n".join(lines[-80:]), flush=True)
    return name, status, "\n".join(lines)


def _row(name, figures, result):
    print(f"{name:<20}", *(f"{figure:>11}" for figure in figures), "", result,
          flush=True)


def _fuzz_all(tally, paths, *settings):
    _row("fuzzer", _FIGURES, "result")
    cpus = len(os.sched_getaffinity(0))
    with concurrent.futures.ThreadPoolExecutor(cpus) as pool:
        for name, status, log in pool.map(
                lambda path: _fuzz(path, *settings), paths):
            _row(name, [["-", *re.findall(pattern, log)][-1]
                        for pattern in _FIGURES.values()],
                 "ok" if status == 0 else ending(status))
            tally.add_status(name, status)


def briefly(tally, paths):
    """Start from the seeds alone, so that runs repeat."""
    with tempfile.TemporaryDirectory() as corpora:
        _fuzz_all(tally, paths, corpora, BRIEF_SECONDS, BRIEF)


def at_length(tally, paths, seconds):
    """Go on from what earlier runs found."""
    _fuzz_all(tally, paths, f"{OUTPUT}/corpus", seconds, [])
