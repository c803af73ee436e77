#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The public headers, the version script and the shared library agree."""
import glob
import os
import re
import sys

sys.path.insert(0, os.path.join(os.path.dirname(__file__), ".."))
from lib import host
from lib.ktap import case, check, equal, fixture, main

HEADERS = sorted(glob.glob(f"{host.TOP}/userspace/lib/include/*.h"))
INCLUDE = f"-I{host.TOP}/uapi"
LIBRARY = f"{host.TOP}/build/lib/librsvpdiag.so.0"


@fixture
def declared():
    """The functions of the headers, as the compiler sees them"""
    names = set()
    for header in HEADERS:
        listing = host.run(["gcc", INCLUDE, "-fsyntax-only", "-xc", header,
                            "-aux-info", "/dev/stdout"]).stdout
        names.update(re.findall(
            re.escape(header) + r":.*? extern .*?(\w+) \(", listing))
    check({"rsvpdiag_open", "rsvpdiag_user_error_decode"} <= names, names)
    return names


@fixture
def library():
    host.run(["make", "-C", host.TOP, "library"], timeout=300)
    return LIBRARY


@case
def prefix():
    equal([name for name in declared() if not name.startswith("rsvpdiag_")],
          [])


@case
def version_script():
    with open(f"{host.TOP}/packaging/librsvpdiag.map") as script:
        listed = set(re.findall(r"^\t(\w+);", script.read(), re.M))
    equal(listed ^ declared(), set(), "in only the headers or the script")


@case
def exports():
    listing = host.run(["nm", "--dynamic", "--defined-only", library()]).stdout
    symbols = re.findall(r" [^A] (\S+)", listing)
    equal({re.sub(r"@@RSVPDIAG_[\d.]+$", " versioned", symbol)
           for symbol in symbols} ^
          {f"{name} versioned" for name in declared()}, set(),
          "in only the headers or the library")


@case
def soname():
    dynamic = host.run(["objdump", "-p", library()]).stdout
    equal(re.findall(r"SONAME +(\S+)", dynamic), ["librsvpdiag.so.0"])


main()
