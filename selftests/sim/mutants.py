#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Disable the rules of the learner and the analyser one at a time, and see
which of these mutants the simulator catches.

A rule is an "if", a clause of a condition, or an assignment to a field. A copy
of the tree is built once, with a switch on each. A mutant is caught if a trace
that is right or unsure with the real code becomes wrong or late.
"""
import argparse
import collections
import concurrent.futures
import glob
import os
import re
import shutil
import subprocess

COPY = "build/mutants"
RULES = ["userspace/learn/*.c", "userspace/lib/descriptor.c",
         "userspace/rsvptrace/path/path.c",
         *(f"userspace/rsvptrace/analyse/{name}.c"
           for name in ("cause", "doubt", "faults", "refusal"))]
SWITCH = r"""
#include <stdio.h>
#include <stdlib.h>

int is_off(int rule)
{
    static char reached[1 << 16];
    static int chosen = -2;

    if (chosen == -2)
        chosen = atoi(getenv("MUTANT"));
    if (chosen < 0 && !reached[rule])
        fprintf(stderr, "%d\n", rule);
    reached[rule] = 1;
    return rule == chosen;
}
"""
NOT_CODE = re.compile(r"""/\*.*?\*/|"(\\.|[^"\\])*"|'(\\.|[^'\\])'|"""
                      r"^#(\\\n|[^\n])*", re.S | re.M)
TOKEN = re.compile(r"\w+|->|&&|\|\||[-+|&=!<>]=|\S")
BOUNDS = {"&&", "||", "?", ":", ",", ";", "=", "|=", "&=", "return"}
ASSIGNMENT = re.compile(r"^\t+(\w+(?:->|\.)[-\w>.\[\]]+ \|?=\s[^;]*);", re.M)
RULING = re.compile(r"^ *[\d.]+  (\w+), [^:]*: ([^:]* traced [^:]*):", re.M)
BAD = "late", "wrong"

# The switch is asked only where it would make a difference.
Rule = collections.namedtuple("Rule", "start end before after")
IS_FALSE = "((", ") && !is_off({}))"
IS_TRUE = "((", ") || is_off({}))"
IS_SKIPPED = "is_off({}) ? (void)0 : (void)(", ")"


def extent(tokens, at, step, bounds):
    """The last token, going from tokens[at] by step, that is in the operand"""
    depth = 0
    while True:
        text = tokens[at + step][0]
        depth += step * ((text in "([{") - (text in ")]}"))
        if depth < 0 or (not depth and text in bounds):
            return at
        at += step


def find_rules(source):
    code = NOT_CODE.sub(lambda match: " " * len(match[0]), source)
    tokens = list(TOKEN.finditer(code))
    rules = {Rule(*match.span(1), *IS_SKIPPED)
             for match in ASSIGNMENT.finditer(code)}

    def add(first, last, how):
        rules.add(Rule(tokens[first].start(), tokens[last].end(), *how))

    for at, token in enumerate(tokens):
        if token[0] == "if":
            add(at + 2, extent(tokens, at + 1, 1, ()), IS_FALSE)
        elif token[0] in ("&&", "||"):
            how = IS_TRUE if token[0] == "&&" else IS_FALSE
            bounds = BOUNDS if how is IS_TRUE else BOUNDS - {"&&"}
            add(extent(tokens, at, -1, bounds), at - 1, how)
            add(at + 1, extent(tokens, at, 1, bounds), how)
    return sorted(rules, key=lambda rule: (rule.start, -rule.end, rule.after))


def add_switches(path, names):
    """Rewrite the copy of the file, and append a name for each rule."""
    with open(path) as file:
        source = file.read()
    before, after = collections.defaultdict(str), collections.defaultdict(str)
    for rule in find_rules(source):
        before[rule.start] += rule.before.format(len(names))
        after[rule.end] = rule.after.format(len(names)) + after[rule.end]
        line = source.count("\n", 0, rule.start) + 1
        text = " ".join(source[rule.start:rule.end].split())
        names.append(f"{path}:{line}: {text}")
    with open(f"{COPY}/{path}", "w") as file:
        file.write("int is_off(int rule);\n" + "".join(
            after[at] + before[at] + char for at, char in enumerate(source)))


def build(paths):
    shutil.rmtree(COPY, ignore_errors=True)
    for folder in "kmod", "scripts", "selftests/sim", "uapi", "userspace":
        shutil.copytree(folder, f"{COPY}/{folder}")
    shutil.copy("Makefile", COPY)
    with open(f"{COPY}/selftests/sim/switch.c", "w") as file:
        file.write(SWITCH)
    names = []
    for path in paths:
        add_switches(path, names)
    subprocess.run(["make", "-sC", COPY, f"-j{os.cpu_count()}",
                    "CFLAGS=-O2 -w", "build/testbin/sim"], check=True)
    return names


def simulate(seed, mutant):
    """Each trace's mark, or None after a crash; and the rules reached"""
    try:
        result = subprocess.run(
            [f"{COPY}/build/testbin/sim", "-t", str(seed)], text=True,
            capture_output=True, env={"MUTANT": str(mutant)}, timeout=10)
    except subprocess.TimeoutExpired:
        return None, []
    if result.returncode not in (0, 1):
        return None, []
    return ({trace: mark for mark, trace in RULING.findall(result.stdout)},
            result.stderr.split())


def fate_of(mutant, seeds, real):
    for seed in seeds:
        marks, _ = simulate(seed, mutant)
        if marks is None:
            return "crashed", f" (seed {seed})"
        if any(mark in BAD and real[seed].get(trace, mark) not in BAD
               for trace, mark in marks.items()):
            return "caught", f" (seed {seed})"
    return "missed" if seeds else "unreached", ""


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3000)
    parser.add_argument("--tries", type=int, default=150,
                        help="how many of the seeds that reach it a rule gets")
    parser.add_argument("--only", default="", metavar="REGEX",
                        help="try the rules whose file, line and text match")
    options = parser.parse_args()
    names = build([path for pattern in RULES
                   for path in sorted(glob.glob(pattern))])
    chosen = [mutant for mutant, name in enumerate(names)
              if re.search(options.only, name)]
    reaching, fates = collections.defaultdict(list), collections.Counter()
    with concurrent.futures.ThreadPoolExecutor(os.cpu_count()) as pool:
        real, reached = zip(*pool.map(lambda seed: simulate(seed, -1),
                                      range(options.seeds)))
        for seed, rules in enumerate(reached):
            for mutant in rules:
                reaching[int(mutant)].append(seed)
        for mutant, (fate, how) in zip(chosen, pool.map(
                lambda each: fate_of(each, reaching[each][:options.tries],
                                     real), chosen)):
            fates[fate] += 1
            print(f"{fate:9} {names[mutant]}{how}", flush=True)
    print(", ".join(f"{fates[fate]} {fate}" for fate in sorted(fates)))


main()
