#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The manual sets policy before it turns the responder on, and its links lead
somewhere."""
import glob
import os
import re
import sys
import urllib.parse

sys.path.insert(0, os.path.join(os.path.dirname(__file__), ".."))
from lib import host
from lib.ktap import case, check, equal, main

FENCED = r"^[ \t]*```.*?^[ \t]*```$"
# "enable on|off" is grammar, and not an example.
ENABLE = re.compile(r"\benable[\s=\\\"']+(on|yes|true)\b(?!\|)", re.I)
# The default starts as "allow", so rules that only allow keep nobody out.
POLICY = re.compile(r"\bpolicy\s+(set\s+)?default\s+deny\b|"
                    r"\bdefault\s*=\s*deny\b", re.I)
LINK = re.compile(r"\]\(<?([^\s)>]+)|^\[[^]\n]+\]: +(\S+)", re.M)


def read(path):
    with open(path, encoding="utf-8") as file:
        return file.read()


def files(*patterns):
    found = []
    for pattern in patterns:
        paths = sorted(glob.glob(pattern, root_dir=host.TOP))
        check(paths, f"nothing matches {pattern}")
        found += paths
    return found


def blank(pattern, text):
    """Remove what matches, but keep the numbers of the lines."""
    return re.sub(pattern, lambda match: "\n" * match[0].count("\n"), text,
                  flags=re.M | re.S)


def line_of(text, offset):
    return text.count("\n", 0, offset) + 1


def unguarded(text):
    """The lines that turn the responder on with no policy before them in the
    same code block or paragraph. A reader copies one, not the whole page."""
    text = re.sub(r"\*|(?<=\s)#[ \t].*", "", text)  # bold, and comments
    lines = []
    for part in re.finditer(rf"{FENCED}|(?:^(?![ \t]*```)[^\n]+\n?)+", text,
                            re.M | re.S):
        enable = ENABLE.search(part[0])
        if enable and not POLICY.search(part[0], 0, enable.start()):
            lines.append(line_of(text, part.start() + enable.start()))
    return lines


def anchors(text):
    """Those that GitHub gives the headings"""
    found = set()
    for title in re.findall(r"^#+ +(.*?) *$", blank(FENCED, text), re.M):
        title = re.sub(r"\]\(.*?\)", "", title).lower()
        name = base = re.sub(r"[^\w -]", "", title).replace(" ", "-")
        repeats = 0
        while name in found:
            repeats += 1
            name = f"{base}-{repeats}"
        found.add(name)
    return found


def leads_somewhere(page, link):
    url = urllib.parse.urlsplit(link)
    if url.scheme or url.netloc:
        return True
    path = os.path.join(os.path.dirname(page), urllib.parse.unquote(url.path)
                        or os.path.basename(page))
    if not os.path.exists(path):
        return False
    return not url.fragment or \
        path.endswith(".md") and url.fragment in anchors(read(path))


def broken_links(page):
    text = blank(r"`[^`]*`", blank(FENCED, read(page)))
    return [(line_of(text, link.start()), link[1] or link[2])
            for link in LINK.finditer(text)
            if not leads_somewhere(page, link[1] or link[2])]


@case
def policy_comes_first():
    equal([f"{path}:{line}" for path in files(
        "README.md", "docs/*.md", "docs/man/*.scd", "selftests/demo/*.sh",
        "selftests/demo/scenes/*.sh")
        for line in unguarded(read(f"{host.TOP}/{path}"))], [],
        "turns the responder on before a policy that denies by default")


@case
def links_lead_somewhere():
    equal([f"{path}:{line}: {link}" for path in files("README.md", "docs/*.md")
           for line, link in broken_links(f"{host.TOP}/{path}")], [],
          "broken links")


@case
def a_missing_policy_is_noticed():
    policy = "rsvpctl policy set default deny allow 192.0.2.0/24\n"
    enable = "rsvpctl config set rate 20 enable on\n"
    for text, lines in (
            (f"```sh\n{policy}\n{enable}```\n", []),
            (f"```sh\n{enable}{policy}```\n", [2]),
            (f"```sh\n# {policy}{enable}```\n", [3]),
            (f"```\n{policy}```\n```\n{enable}```\n", [5]),
            (f"{policy}\n{enable}", [3]),
            (policy.replace("deny", "allow") + enable, [2]),
            ("Run `rsvpctl config set enable\non`.", [1]),
            ("Run *config set* *enable* *on*.", [1]),
            ("responder { default = deny  enable = on }", []),
            ("responder { Enable=yes }", [1]),
            ("*enable* = *on*|*off*", [])):
        equal(unguarded(text), lines, text)


@case
def a_broken_link_is_noticed():
    page = f"{host.temp_dir()}/page.md"
    with open(page, "w") as file:
        file.write("# A `b`, c\n## Twice\n## Twice\n"
                   "```\n# Comment\n[a](in-code.md)\n```\n"
                   "[a](#a-b-c) [`a`](page.md#twice-1) [a](.) `[a](code.md)`\n"
                   "[a](https://example.org/#a) [a\nb](gone.md)\n"
                   "[a](#comment) [`a`](page.md#twice-2)\n"
                   "[a]: lost.md\n")
    equal(broken_links(page), [(10, "gone.md"), (11, "#comment"),
                               (11, "page.md#twice-2"), (12, "lost.md")])


main()
