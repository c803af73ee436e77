#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""rsvpdiagd's configuration file and command line."""
import os
import re
import sys

sys.path.insert(0, os.path.dirname(os.path.dirname(os.path.abspath(__file__))))

from lib import host, rsvp, signalling as sig
from lib.daemon import Daemon, events, write_file
from lib.decode import capture_file
from lib.ktap import case, contains, equal, main, wait_for
from lib.netns import Netns

SAMPLE = os.path.join(host.TOP, "userspace/rsvpdiagd/rsvpdiagd.conf")
VERSION_1 = os.path.join(host.TOP, "selftests/fixtures/rsvpdiagd-v1.conf")
# Four lines, which must not upset the count
COMMENTS = "# it's one {\n\n/* two\n   lines */ // and \"more\n"


def check_file(path, status=0):
    return host.run(["rsvpdiagd", "--check", "-c", path], status).stderr


def read(path):
    with open(path) as file:
        return file.read()


def verdicts(path):
    """The name and level that a file gives each of some user errors."""
    flow = sig.Flow(rsvp.session("192.0.2.9"), rsvp.sender("192.0.2.8"))
    capture = capture_file([
        flow.error("192.0.2.1", "192.0.2.2", sig.user_error(value, **fields))
        for value, fields in [
            (9, {}), (10, {}), (19, {"sub_org": 3}), (20, {}), (42, {}),
            (42, {"sub_org": 4}), (42, {"enterprise": 2 ** 32 - 1}),
            (42, {"enterprise": 1})]])
    log = host.run(["rsvpdiagd", "-c", path, "--read", capture, "--dry-run"])
    return [(line.get("name"), line["level"])
            for line in events(log.stderr, "error")]


@case
def sample():
    equal(check_file(SAMPLE), "")
    active = re.sub("#.*", "", read(SAMPLE))
    equal(re.findall(r"(\S+) *=", active), ["version"])
    examples = re.sub(r"(?m)^(\t?)#(?=[a-z}\t])", r"\1", read(SAMPLE))
    contains(examples, "\tenable = on")
    equal(check_file(write_file(examples)), "")


SAVED_AS = {
    "clean": str.encode,
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf16": lambda text: text.encode("utf-16"),
    "tabs": lambda text: text.replace(" = ", "\t=\t").encode(),
    "no_last_newline": lambda text: text.rstrip().encode(),
    "upper_case": lambda text: re.sub(r'(?m)^[^"\n]*', lambda m: m[0].upper(),
                                      text).encode(),
}


@case(*SAVED_AS)
def version_1(form):
    draining, rest = ("draining", "crit"), ("défaut", "notice")
    equal(verdicts(write_file(SAVED_AS[form](read(VERSION_1)))),
          [rest, draining, draining, rest, draining, rest, (None, "warning")])


def deny(device):
    return f"responder {{\n rule {{ action = deny  iif = {device} }} }}"


def echo(words):
    return f"error a {{\n run = {{/bin/echo, {words}\n}} }}"


FAULTS = {
    "unknown": ("log {\n colour = red\n}", 2, "colour"),
    "version": ("version = 2", 1, "only version 1"),
    "user": ("user = no-such-user", 1, "no such user"),
    "lifetime": ("history { lifetime = 24h }", 1, "from 0 to 8640000, or off"),
    "file": ("history { file = history }", 1, "absolute path"),
    "directory": ("history { file = /var/lib/ }", 1, "of a file"),
    "file_cut": ("history { file = /tmp/a#1\n}", 1, "comment"),
    "level": ("log { level = loud }", 1, '"loud": expected emerg'),
    "negative": ("log {\n\n rate = -1 }", 3, "from 1 to 1000000, or off"),
    "twice": ("learn { k = 1\n k = 2 }", 2, "set twice"),
    "list_twice": ("error a { value = 1\n value = 2 }", 2, "set twice"),
    "title_twice": ("error a {}\nerror A {}", 2, "duplicate"),
    "too_large": ("error a {\n sub-org = {1,\n 256} }", 3, "from 0 to 255"),
    "backwards": ("error a { value = 9-1 }", 1, "backwards"),
    "relative": ("error a { run = true }", 1, "absolute"),
    "missing": ("error a { run = /no/such }", 1, "No such file"),
    "one_string": ('error a { run = "/bin/echo hi" }', 1, "{PROGRAM, "),
    "variable": ('error a { run = {/bin/echo, "${HOME}"} }', 1, "single"),
    "prefix": ("responder {\n rule { from = 192.0.2.1/24 } }", 2, "bits set"),
    "no_action": ("responder {\n rule { iif = a } }", 2, "needs action"),
    "many_rules": ("responder {\n" + "rule { action = deny }\n" * 1025 + "}",
                   1026, "more than 1024"),
    "interface": ("learn { interfaces = a/b }", 1, "not an interface"),
    "same_interface": ("learn { interfaces = {a, a} }", 1, "named twice"),
    "nflog": ("learn { interfaces = nflog:65536 }", 1, "nflog:N"),
    "cut_short": ("log {}\nresponder {\n enable = on\n", 2, "never closed"),
    "extra_brace": ("log {}\n}", 2, "closes nothing"),
    "open_quote": ('error "a {\n}', 1, "not closed"),
    "open_comment": ("\n/* a\n\n", 2, "not closed"),
    "star": ("learn { interfaces = eth* }", 1, "'*'"),
    "curly_quotes": ("error “a” {}", 1, "plain quotes"),
    "no_value": ("version =", 1, "no value"),
    "path": ("\nlog|level = debug", 2, "SECTION { NAME = VALUE }"),
    "escaped_path": (r'"log\x7clevel" = debug', 1, "no such setting"),
    "titled_path": ('error a {}\n"error=a|value" += 1', 2, "no such setting"),
    "section_equals": ("log = { level = debug }", 1, "has no '='"),
    "semicolon": (deny("wan0;"), 2, "';' ends nothing"),
    "lone_semicolon": ("log {}\n;", 2, "';' ends nothing"),
    "negation": (deny("!eth0"), 2, "punctuation"),
    "shell_variable": (deny("$WAN"), 2, "punctuation"),
    "as_ip_prints": (deny("eth0.5@eth0"), 2, "punctuation"),
    "wildcard": (deny('"eth*"'), 2, "no wildcards"),
    "iptables_wildcard": (deny("'eth+'"), 2, "no wildcards"),
    "range": (deny('"eth[0-3]"'), 2, "put a backslash before it, in double"),
    "one_character": (deny('"eth?"'), 2, "no wildcards"),
    "inner_wildcard": (deny('"eth*.100"'), 2, "no wildcards"),
    "quoted_negation": (deny('"!eth0"'), 2, "negations"),
    "quoted_variable": (deny('"$WAN"'), 2, "variables"),
    "quoted_semicolons": (deny('"eth0;eth1"'), 2, "{a, b}"),
    "cut_by_comment": (deny("wan#1\n"), 2, "begins a comment"),
    "iif_any": (deny("Any"), 2, "not a keyword"),
    "nul": (deny(r'"lo\0x"'), 2, "NUL"),
    "hex_nul": (deny(r'"lo\x00"'), 2, "NUL"),
    "escape": (r'error a { run = {/bin/echo, "\d"} }', 1, "unknown escape"),
    "commas": ('learn { interfaces = "eth0,eth1" }', 1, "{a, b}"),
    "commas_in_list": ("learn { interfaces = {a,\n'b,c'} }", 2, "{a, b}"),
    "brackets": ("learn { interfaces = [eth0] }", 1, "{a, b}"),
    "all": ("learn { interfaces = all }", 1, "not a keyword"),
    "no_values": ("error a { value = 1 }\nerror b { VALUE = {\n} }", 2,
                  "is empty"),
    "no_enterprises": ("error a { enterprise += {} }", 1, "is empty"),
    "no_sub_orgs": ("error a { 'sub-org' = { /* 1 */ } }", 1, "is empty"),
    "emptied": ("learn { interfaces = a\n interfaces = {} }", 2, "set twice"),
    "no_early": ("responder { early = {} }", 1, "write off"),
    "off_first": ("responder { early = {off, eth0} }", 1, "off cannot"),
    "off_last": ("responder { early = eth0\n early += off }", 2, "off cannot"),
    "no_prefetch": ("responder { early = a  prefetch = {} }", 1, "write off"),
    "prefetch_off": ("responder { prefetch = off\n early = a\n"
                     "prefetch += b }", 3, "off cannot"),
    "both_lists": ("responder { early = {" + "a," * 128 + "}\n prefetch = b }",
                   2, "more than 128"),
    "prefetch_on": ("responder { prefetch = on }", 1, "not a keyword"),
    "early_any": ("responder { early = any }", 1, "not a keyword"),
    "early_on": ('responder { early = "on" }', 1, "not a keyword"),
    "cut_argument": (echo("ops#noc"), 2, "\"ops\": '#' begins a comment"),
    "cut_by_sign": (echo("C#, x"), 2, "'#' begins a comment"),
    "cut_program": ("error a { run = {/bin/echo#x, y\n} }", 1, "'#' begins"),
    "cut_title": ("error a#b\n{}", 1, "'#' begins a comment"),
    "cut_device": (deny("wan#-1\n"), 2, "'#' begins a comment"),
    "channel": (echo("#noc"), 2, "'#' begins a comment"),
    "channel_noted": (echo("#noc  # the operators"), 2, "'#' begins"),
    "server": (echo("\n//server,"), 3, "'//' begins a comment"),
    "share": (echo("//server/share /mnt"), 2, "'//' begins a comment"),
    "share_unlisted": ("error a { run = /bin/echo //a/b\n}", 1, "'//' begins"),
    "share_appended": ("error a { run = /bin/echo  run += {//a/b,\nc} }", 1,
                       "'//' begins"),
    "glob": (echo("/a/*.log /* old */"), 2, "'/*' begins a comment"),
    "globs": (echo("/a/*log, /b/*/"), 2, "'/*' begins a comment"),
    "two_backslashes": (echo(r"'\\server'"), 2, "one backslash or two"),
    "lost_backslash": (echo(r'"a\.b"'), 2, "to keep the backslash"),
    "title_backslash": (r'error "a\.b" {}', 1, "to keep the backslash"),
    "octal_digit": (echo(r'"\18"'), 2, "octal"),
    "octal_size": (echo(r'"\400"'), 2, "octal"),
    "octal_length": (echo(r'"\0101"'), 2, "octal"),
    "no_comma": (echo("a b"), 2, "unexpected \"b\": expected ','"),
    "two_commas": (echo("a,,b"), 2, "expected a value"),
    "no_equals": ("log { level debug }", 1, "no '=' follows"),
    "no_brace": ("log level = debug", 1, "no '{' follows"),
    "labels": ("learn { labels = on }", 1, "expected auto, kernel or off"),
    "not_a_list": ("learn { k = {1} }", 1, "not a list"),
    "appended": ("learn { k += 1 }", 1, "only a list"),
    "stray_sign": ("log {},", 1, 'unexpected ","'),
    "misplaced": ("log { k = 1 }", 1, "no such setting"),
    "nested": ("log {\nlearn {}", 2, "is a '}' missing?"),
    "rule_at_top": ("rule { action = deny }", 1, "in the responder section"),
    "reopened": ("learn { k = 1 }\nlearn { k = 1 }", 2, "set twice"),
    "long_name": (deny("sixteen-letters0"), 2, "longer than 15"),
    "next_word": ("user =\nnobody", 1, "no value"),
    "next_section": ("user = # nobody\n\nlog {}", 1, "no value"),
    "next_setting": ("learn { interfaces =\n  k = 2 }", 1, "no value"),
    "next_title": ("error\nlog { level = debug }", 1, "no name"),
}


@case(*FAULTS)
def fault(name):
    text, line, words = FAULTS[name]
    path = write_file(COMMENTS + text)
    message = check_file(path, status=1)
    contains(message, f"{path}:{4 + line}: ")
    contains(message, words)
    equal(message.count("\n"), 1, "lines")


@case
def what_meant_what_it_said():
    equal(check_file(write_file(r"""
user =
    nobody
log { level = error }
error
"a" { run = {}  value = 1  value += {} }
error b { run = {/bin/echo, ;, [x], "a,b", '\d', "\x01\012\$", ""}  value =
    {1, 2,} }
error
c { run = {}
level =
debug }
responder|rule { action = deny  iif = lo#loopback
}
responder|rule { action = deny  iif = "a\[0\]\,\*" }
responder|rule { action = deny  iif = br_lan-0.5# the uplink
}
responder { early = {'\off', "\x61ny", "a+b", "wan#0"}  prefetch = off }
learn { interfaces = {}  interfaces += eth0/**/ }
""")), "")
    equal(check_file(write_file("user =\n/* who */ nobody")), "")


@case
def program_before_a_comment():
    """Only a file of the longer name makes the comment doubtful."""
    program = write_file("", "page", 0o755)
    path = write_file(f"error a {{ run = {program}#noc\n//and/or\n}}\n"
                      f"error b {{ run = {program}\n//and/or\n}}")
    equal(check_file(path), "")
    os.link(program, program + "#noc")
    contains(check_file(path, status=1), "'#' begins a comment")


ARGUMENTS = {
    r'"ops#noc"': "ops#noc", "'//server/share'": "//server/share",
    r'"\\\\server"': r"\\server", r"'\.\d'": r"\.\d", r"a\\b": r"a\\b",
    r"'it\'s'": "it's", r'"\"\'\?\${A}$\{B}"': "\"'?${A}${B}",
    r'"\a\b\e\f\n\t\v"': "\a\b\x1b\f\n\t\v", r'"\x414\x9\101\7"': "A4\tA\a",
    "http://a//b": "http://a//b", "''": "", "a# one\n": "a", "b/*two*/": "b",
    "c/** three */": "c", "/*-v,*/ d": "d", "\n#-v,\n e": "e", "f #x\n": "f",
    "// four\n g": "g", "#the fifth\n h": "h", '"i"#x\n': "i",
}


@case
def arguments_arrive_as_written():
    program = write_file('#!/bin/sh\nprintf "%s|" "$@" >$0.new\n'
                         'mv $0.new $0.out\n', "record", 0o755)
    ns = Netns()
    ns.ip()
    daemon = Daemon(ns, f"error a {{ run = {program}\n"
                    f"run += {{{', '.join(ARGUMENTS)}}} }}")
    ns.run("rsvpctl error send notify to 127.0.0.1 session 192.0.2.9 port 1 "
           "sender 192.0.2.1 enterprise 1 value 1")
    wait_for(lambda: os.path.exists(program + ".out"), "the program")
    equal(read(program + ".out").split("|")[:-1], list(ARGUMENTS.values()))
    daemon.finish()


WARNINGS = {
    "no_policy": ("enable = on", ["unless rsvpctl"]),
    "default_allow": ("default = allow  enable = on", ["admits everyone;"]),
    "off": ("default = allow  enable = off", []),
    "no_default": ("allow 10.0.0.0/8", ["no default"]),
    "both": ("allow 10.0.0.0/8  enable = on",
             ["no default", "admits everyone;"]),
    "closed": ("allow 10.0.0.0/8  default = deny  enable = on", []),
    "closed_by_rule": (
        "allow 10.0.0.0/8  rule { action = deny }  enable = on", []),
    "ipv6_left_open": ("allow 10.0.0.0/8  deny 0.0.0.0/0", ["no default"]),
    "ipv6_forgotten": ("deny 0.0.0.0/0  enable = on", ["over IPv6"]),
    "deny_list": ("deny 10.0.0.0/8  enable = on", []),
    "deny_unreached": (
        "allow 10.0.0.0/9  deny 10.127.0.0/16  default = allow  enable = on",
        ["admits everyone;"]),
    "deny_reached": (
        "allow 10.0.0.0/9  deny 10.128.0.0/16  default = allow  enable = on",
        []),
    "allow_any": ("rule { action = allow }  default = deny  enable = on",
                  ["admits everyone;"]),
    "allow_a_link": (
        "rule { action = allow  iif = a }  default = deny  enable = on", []),
    "allow_ipv6": ("allow ::/0  default = deny  enable = on", ["over IPv6"]),
}


@case(*WARNINGS)
def warning(name):
    text, expected = WARNINGS[name]
    text = re.sub(r"(allow|deny) (\S+/\d+)",
                  r"rule { action = \1  from = \2 }", text)
    path = write_file(f"log {{ level = err }}\nresponder {{\n{text}\n}}")
    lines = check_file(path).splitlines()
    equal(len(lines), len(expected), lines)
    for line, words in zip(lines, expected):
        contains(line, f"warning: {path}:3: ")
        contains(line, words)


@case
def legacy_encoding():
    path = write_file('# défaut\nerror "défaut" {}'.encode("cp1252"))
    contains(check_file(path, status=1), f"{path}:2: the text is not UTF-8")


@case
def missing_file():
    contains(check_file("/no/such.conf", status=1),
             "/no/such.conf: No such file")


@case("--dry-run", "--node=192.0.2.1", "--read=- --node=x", "--bogus", "word")
def usage(words):
    contains(host.run("rsvpdiagd " + words, status=2).stderr, "rsvpdiagd: ")


main()
