#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""What rsvpctl says to words and files, before any of them reach the module.

-check reads commands without running them.
"""
import os
import re
import sys

sys.path.insert(0, os.path.join(os.path.dirname(__file__), ".."))
from lib import host
from lib.ktap import (add_case, case, check, contains, equal,
                      main, skip)

KEY = "session 192.0.2.9 port 1 sender 192.0.2.1"
PATH = f"path add {KEY}"
RESV = f"resv add {KEY} oif lo"
BIG = "0800c801" + "00" * 2044

BAD_COMMANDS = {
    "command": ("paht show", '"paht"'),
    "verb": ("path ad", '"ad"'),
    "no_key": ("path add", '"session"'),
    "no_sender": ("path del session 192.0.2.9", '"sender"'),
    "address": ("path add session 192.0.2", 'session "192.0.2"'),
    "proto": ("path add session ::9 proto 256", 'proto "256"'),
    "port": ("path add session ::9 port 65536", 'port "65536"'),
    "half_lsp": ("path add session ::9 tunnel-id 1 sender ::1", '"ext-id"'),
    "ext_id": ("path add session ::9 ext-id 0.0.0.1", 'ext-id "0.0.0.1"'),
    "families": ("path add session ::9 sender 192.0.2.1", "sender: not in"),
    "session_class": ("path add session hex 00040201", "not SESSION"),
    "sender_ctype": ("path add session ::9 sender hex 00040b63", "C-Type"),
    "option": (f"{PATH} hop 1", '"hop"'),
    "no_value": (f"{PATH} lih", 'after "lih"'),
    "twice": (f"{PATH} k 1 k 2", '"k" is given twice'),
    "k": (f"{PATH} k 16", 'k "16"'),
    "refresh": (f"{PATH} refresh -1", 'refresh "-1"'),
    "lifetime": (f"{PATH} lifetime 8640001", 'lifetime "8640001"'),
    "phop": (f"{PATH} phop ::1", 'phop "::1"'),
    "iif": (f"{PATH} iif nowhere", 'iif "nowhere": no such device'),
    "alias": (f"{PATH} iif lo:1", "no such device"),
    "rate": (f"{PATH} tspec rate 1mb burst 1", 'rate "1mb"'),
    "infinite_rate": (f"{PATH} tspec rate inf burst 1", 'rate "inf"'),
    "no_burst": (f"{PATH} tspec rate 1", '"burst"'),
    "min": (f"{PATH} tspec rate 1 burst 1 min 9 max 8", '"min" is larger'),
    "max": (f"{PATH} tspec rate 1 burst 1 max 4gb", 'max "4gb"'),
    "hex": (f"{PATH} object 0004c80", "pairs of hex digits"),
    "framing": (f"{PATH} object 0008c801", "not one whole"),
    "integrity": (f"{PATH} object 00040401", "INTEGRITY"),
    "objects": (f"{PATH} object {BIG} object {BIG} object 0004c801", "4096"),
    "no_oif": (f"resv add {KEY} style ff", '"oif DEV"'),
    "del_oif": (f"resv del {KEY}", '"oif"'),
    "no_style": (RESV, '"style ff|se|wf"'),
    "style": (f"{RESV} style xx", 'style "xx"'),
    "service": (f"{RESV} flowspec rate 1", 'flowspec "rate"'),
    "rspec": (f"{RESV} flowspec guaranteed rate 1 burst 1", '"rspec"'),
    "flush": ("path flush oif lo", '"oif"'),
    "no_setting": ("config set", "enable"),
    "enable": ("config set enable 1", 'enable "1"'),
    "zero_rate": ("config set rate 0", '"off"'),
    "prefix": ("policy add deny 10.0.0.1/8", '"10.0.0.1/8"'),
    "no_prefix": ("policy add deny", "a prefix"),
    "iif_semicolon": ("policy add deny iif wan0;", "write name:wan0;"),
    "iif_list": ("policy add deny iif eth0,eth1", "no list or pattern"),
    "iif_pattern": ("policy set deny any iif wan*", "no list or pattern"),
    "iif_as_ip_prints": ("policy add deny iif a.5@a", "punctuation"),
    "iif_any": ("policy add deny iif Any", "not a keyword"),
    "iif_long": ("policy add deny iif name:sixteen-letters0", "than 15"),
    "early_off_first": ("config set early off,lo", "off cannot go with"),
    "early_off_last": ("config set early lo,OFF", "off cannot go with"),
    "early_on": ("config set early on", "not a keyword"),
    "early_all": ("config set early lo,all", "write name:all"),
    "early_pattern": ("config set early lo,wan*", "write name:wan*"),
    "early_empty": ("config set early lo,", "not an interface name"),
    "early_long": ("config set early sixteen-letters0,lo", "than 15"),
    "both_lists": ("config set prefetch lo early lo" + ",lo" * 127, "128"),
    "position": ("policy del 0", "count from 1"),
    "rules": ("policy set" + " deny any" * 1025, "1024"),
    "history": ("history gold", '"gold"'),
    "forget_nothing": ("history forget", 'or "all", after "forget"'),
    "forget_all_and_more": ("history forget all name gold", '"name"'),
    "no_record": ("history replace session ::9", '"object"'),
    "long_record": (f"history replace session ::9 object {BIG}", "1200"),
    "monitor": ("monitor all", "timestamps or changes"),
    "extra": ("stats now", '"now"'),
    "terminal": ("path \x1b[2J", '"\\x1b[2J"'),
    "batch_and_command": ("-b - path show", '"path"'),
}


def refused(command, expected):
    done = host.run(f"rsvpctl -check {command}", status=1)
    contains(done.stderr, expected)
    equal(done.stdout, "")


for label, row in BAD_COMMANDS.items():
    add_case(f"bad_command.{label}", refused, *row)
    if label.startswith("early_"):
        add_case(f"bad_command.{label}".replace("early", "prefetch"), refused,
                 row[0].replace("early", "prefetch"), row[1])


@case
def help_at_every_level():
    overview = host.run("rsvpctl help").stdout
    commands = re.findall(r"^  ([a-z]+)  ", overview, re.MULTILINE)
    contains(commands, "restore")
    for command in commands:
        text = host.run(f"rsvpctl {command} help").stdout
        check(re.match(f"Usage: rsvpctl .*{command}", text), text)
        equal(host.run(f"rsvpctl help {command}").stdout, text)
    for words in "path add help", f"{PATH} help", f"{RESV} style help":
        contains(host.run(f"rsvpctl {words}").stdout, "BUCKET  :=")


@case
def no_module_says_what_to_do():
    if os.path.exists("/sys/module/nf_rsvp_diag"):
        skip("the module is loaded")
    for command in "path show", "stats", "monitor", "save":
        contains(host.run(f"rsvpctl {command}", status=2).stderr,
                 "modprobe nf_rsvp_diag")


def errors_of(data, options="-force -b", status=1):
    done = host.run(f"rsvpctl -check {options} -", input=data, text=False,
                    status=status)
    return done.stderr.decode().splitlines()


FILE = f"""# caf\u00e9 \\
{PATH} \\
    # lih 1 \\
    lih 2 # comment

policy add deny any iif "a\\x23\\"" at 1
{PATH} \\
    k 99
{RESV} style 'f f'
"""


@case("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")
def files_as_people_save_them(encoding):
    for text in (FILE, FILE.replace("\n", "\r\n"), FILE.replace("\n", "\r"),
                 FILE.replace("    ", "\t").rstrip()):
        equal(errors_of(text.encode(encoding)), [
            'rsvpctl: -:7: k "99": not a number from 0 to 15',
            'rsvpctl: -:9: style "f f": not one of: ff se wf none'])


@case
def batch_stops_at_the_first_error():
    equal(len(errors_of(FILE.encode(), "-b")), 1)


@case
def damaged_files_name_the_cause():
    for data, expected in (
            (b"path flush\npath\0flush\n", "-:2: a NUL byte"),
            (b"path flush \\\n", "-:1: the file ends in the middle"),
            (b'path "flush\n', "-:1: a quote is not closed"),
            (b'path "flush"x\n', "-:1: a closing quote"),
            (b"x " * 9000, "-:1: the command is too long"),
            ((b"x" * 50000 + b"\\\n") * 9 + b"x", "-:1: the command is too"),
            (b"x" * 200000, "-:1: the line is longer"),
            (b"# rsvpctl save format 2\nx\n", "-:1: saved in a newer format")):
        error, = errors_of(data)
        contains(error, expected)


@case
def restore_runs_only_changes():
    equal(errors_of(b"path flush\n", "restore", status=0), [])
    for line in (b"path show", b"restore -", b"decode x", b"monitor", b"help",
                 b"history name gold", b"history forget all"):
        errors = errors_of(b"path flush\n" + line, "restore")
        contains(errors[0], "-:2: ")
        contains(errors[1], "nothing was restored")


@case
def odd_names_that_are_meant():
    equal(errors_of(rb"""
policy set deny iif name:any deny iif name:a,b deny iif "wan0;" deny iif 'a@b'
policy del deny iif wan*
config set early \off,\on,a\,b,name:off,name:wan*,fifteen-letters
""", status=0), [])
    contains(errors_of(b'policy add deny iif "wan*"')[0], "no wildcards")


@case("restore", "-b")
def saved_slips_only_warn(how):
    lines = (b"policy set deny any iif wan0; deny any iif any\n"
             b"config set early on,a* prefetch on,a*\n")
    warnings = errors_of(b"# rsvpctl save format 1\n" + lines, how, status=0)
    equal([line.split(": ")[1:3] for line in warnings],
          [["-:2", "warning"]] * 2 + [["-:3", "warning"]] * 4)
    contains(errors_of(lines, how)[0], '-:1: iif "wan0;"')


@case
def missing_files_are_named():
    for command in "-b no/such", "restore no/such", "-n no/such stats":
        contains(host.run(f"rsvpctl {command}", status=None).stderr,
                 "no/such")


main()
