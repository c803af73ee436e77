#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""rsvpdiagd without the module: errors, actions, reloading and floods.

    [peer] 198.18.0.1 ------ 198.18.0.2 [node], where the daemon runs
           2001:db8::1       2001:db8::2
"""
import os
import socket
import sys

sys.path.insert(0, os.path.dirname(os.path.dirname(os.path.abspath(__file__))))

from lib import host, inet, rsvp, signalling as sig
from lib.chain import address, attach
from lib.daemon import (Daemon, Injector, counted, events,
                        write_file)
from lib.decode import capture_file, pick
from lib.ktap import (between, case, check, contains, defer,
                      equal, fixture, main, wait_for)
from lib.learned import TRANSIT, replay
from lib.netns import Netns, mac, veth

KINDS = {"PathErr": rsvp.PATH_ERR, "ResvErr": rsvp.RESV_ERR,
         "Notify": sig.NOTIFY}
PEER, NODE = address(4, 0, 1), address(4, 0, 2)
NET_ADMIN_AND_RAW = 1 << 12 | 1 << 13


@fixture
def link():
    peer, node = Netns("peer"), Netns("node")
    veth(peer, "eth0", node, "eth0")
    attach(peer, "eth0", 0, 1)
    attach(node, "eth0", 0, 2)
    peer.ip()
    node.ip()
    peer.wait_until_up("eth0")
    node.wait_until_up("eth0")
    return peer, node, Injector(peer, "eth0", mac(2))


def start(*args):
    return Daemon(link()[1], *args)


def send(*packets):
    link()[2].send(*packets)


def flow(family=4):
    return sig.Flow(rsvp.session(address(family, 8, 1), flags=1),
                    rsvp.sender(address(family, 9, 1)))


def error(*objects, family=4, **options):
    return flow(family).error(address(family, 0, 1), address(family, 0, 2),
                              *objects, **options)


def user(*args, **fields):
    return error(sig.user_error(*args, **fields))


def script_rule(body):
    """A rule that runs a script, and the directory that is its argument."""
    path = write_file("#!/bin/sh\ncd $1\n" + body + "\n", "action", 0o755)
    folder = os.path.dirname(path)
    os.chmod(folder, 0o777)
    return f'error "act" {{ run = {{"{path}", "{folder}"}} }}\n', folder


def lines_of(folder, name, count=1):
    def whole():
        if not os.path.exists(f"{folder}/{name}"):
            return None
        with open(f"{folder}/{name}") as file:
            lines = file.read().split("\n")[:-1]
        return len(lines) >= count and lines
    return wait_for(whole, f"{count} lines in {name}")


@case(*[(family, name) for family in (4, 6) for name in KINDS])
def logged(family, name):
    daemon = start()
    packet = error(sig.user_error(7, "défaut".encode(), b"\1\4\xaa\xbb", 2),
                   family=family, kind=KINDS[name], node=address(family, 5, 5))
    send(packet, sig.bundle(address(family, 0, 1), address(family, 0, 2),
                            packet))
    for line in daemon.errors(2):
        del line["time"]
        contains(line.pop("error_value_name").lower(), "further details")
        equal(line, {
            "level": "warning", "event": "error", "type": KINDS[name],
            "type_name": name, "source": address(family, 0, 1),
            "destination": address(family, 0, 2), "interface": "eth0",
            "session": f"{address(family, 8, 1)} proto udp port 5004",
            "sender": f"{address(family, 9, 1)} sport 4000",
            "error_node": address(family, 5, 5), "error_flags": 0,
            "error_flag_names": [],
            "error_code": 33, "error_code_name": "User Error Spec",
            "error_value": 0, "enterprise": 32473, "sub_org": 2, "value": 7,
            "description": "défaut",
            "subobjects": [{"type": 1, "hex": "aabb"}]})
    daemon.finish()


@case
def beside_an_rsvp_daemon():
    other = link()[1].socket(socket.AF_INET, socket.SOCK_RAW, inet.RSVP)
    daemon = start()
    send(user())
    daemon.errors(1)
    equal(other.recv(2000), user())


@case
def ordinary_errors_are_a_level_lower():
    for level, expected in ("info", ["info", "warning"]), \
            ("notice", ["warning"]):
        daemon = start(f"log {{ level = {level} }}")
        send(error(code=1, value=2), error(sig.user_error(), code=1))
        lines = daemon.errors(len(expected))
        equal([line["level"] for line in lines], expected)
        contains(lines[0]["error_code_name"].lower(), "admission control")


@case
def only_the_first_object_counts():
    daemon = start()
    send(error(sig.user_error(1), sig.user_error(2, subobjects=b"\1\0\0\0")))
    equal(pick(daemon.errors(1)[0], "value", "malformed"), (1, None))


def about(*objects, kind=sig.NOTIFY):
    return inet.ip(PEER, NODE, rsvp.message(
        kind, rsvp.error_spec(PEER, 25), sig.user_error(), *objects))


def tunnel(number):
    return rsvp.te_session(NODE, number, PEER)


def leaves(count):
    return [rsvp.obj(50, 1, inet.pack(f"10.0.0.{n}")) for n in range(count)]


@case
def sessions_and_leaves_of_the_field():
    def line(name):
        return replay(f"{host.FIXTURES}/captures/{name}.pcap", TRANSIT,
                      options=["--dry-run"]).stderr

    contains(line("notify_names_every_session"), "".join(
        f"; session 203.0.113.9 tunnel-id {number} ext-id 203.0.113.1 "
        "sender 203.0.113.1 lsp-id 1" for number in (7, 8, 9)) + "\n")
    contains(line("tree_error_names_leaf"), "-id 1 leaf 203.0.113.72\n")


@case
def each_session_has_its_own_senders_and_leaves():
    senders = [rsvp.te_sender(PEER, number) for number in (1, 2)]
    rule, folder = script_rule(
        'printf "%s\\n" "$RSVP_LEAVES" "$RSVP_SESSIONS" >ran')
    done = replay([about(
        tunnel(1), *leaves(2), tunnel(2), rsvp.flowspec(),
        rsvp.filter_of(senders[0]), rsvp.filter_of(senders[1]),
        rsvp.obj(50, 2, inet.pack("2001:db8::7")), tunnel(3), senders[0])],
        [], rule, ["-j"])
    line, = events(done.stderr, "error")
    names = [f"{NODE} tunnel-id {n} ext-id {PEER}" for n in (1, 2, 3)]
    one, two = f"{PEER} lsp-id 1", f"{PEER} lsp-id 2"
    equal([pick(item, "session", "sender", "leaves")
           for item in [line, *line["sessions"]]],
          [(names[0], None, ["10.0.0.0", "10.0.0.1"])] * 2 +
          [(names[1], one, None), (names[1], two, ["2001:db8::7"]),
           (names[2], one, None)])
    equal(lines_of(folder, "ran"), [
        "10.0.0.0 10.0.0.1", f"session {names[0]} leaves 10.0.0.0 10.0.0.1",
        f"session {names[1]} sender {one}",
        f"session {names[1]} sender {two} leaf 2001:db8::7",
        f"session {names[2]} sender {one}"])


@case
def sessions_and_leaves_are_bounded():
    frames = [about(*(tunnel(n) + leaves(1)[0] for n in range(2000))),
              about(tunnel(1), *leaves(200), kind=rsvp.PATH_ERR)]
    many, tree = events(replay(frames, []).stderr, "error")
    equal((len(many["sessions"]), many["sessions_omitted"]), (64, 1936))
    equal((len(tree["leaves"]), *pick(tree, "leaves_omitted", "sessions")),
          (64, 136, None))
    text = replay(frames, [], options=["--dry-run"]).stderr
    contains(text, " leaf 10.0.0.0; and 1936 more\n")
    contains(text, " 10.0.0.63 and 136 more leaves\n")


@case
def malformed_never_acts():
    rule, folder = script_rule("echo $RSVP_VALUE >>ran")
    daemon = start(rule + "actions { concurrency = 1 }")
    good = user(1)
    bad = {
        "without": error(),
        "outside": inet.ip(PEER, NODE, sig.payload(
            flow().path(PEER, sig.user_error()))),
        "escription": error(rsvp.obj(194, 1, bytes(5) + b"\x09\0\0text")),
        "ubobject": user(subobjects=b"\1\x08\0\0"),
        "checksum": good[:22] + b"\0\1" + good[24:],
        "ERROR_SPEC": inet.ip(PEER, NODE, rsvp.message(
            rsvp.PATH_ERR, flow().session, sig.user_error())),
    }
    send(*bad.values(), user(99))
    for words, line in zip(bad, daemon.errors(len(bad) + 1)):
        contains(line["malformed"], words)
        equal(pick(line, "name", "enterprise"), (None, None))
    equal(lines_of(folder, "ran"), ["99"])


@case
def misplaced_object_in_a_passing_path():
    daemon = start("learn { interfaces = eth0 }")
    send(flow().error(PEER, "198.18.7.7", sig.user_error()),
         flow().path(PEER, sig.user_error()))
    equal([pick(line, "type_name", "level") for line in daemon.errors(1)],
          [("Path", "notice")])


@case
def hostile_text_stays_text():
    hostile = b'a\n\x1b[2J\xc2\x85\xe2\x80\xae\xff\0"%n'
    safe = r"a\u'000A'\u'001B'[2J\u'0085'\u'202E'\xFF\u'0000'"
    as_json, as_text = start(), start("", ())
    send(user(5, hostile))
    equal(as_json.errors(1)[0]["description"].lower(), safe.lower() + '"%n')
    as_text.wait_for_output("sport 4000\n")
    _, line = as_text.finish().splitlines()
    contains(line.lower(), f"warning: PathErr from {PEER} on eth0: enterprise "
             f'32473 sub-org 0 value 5 "{safe}'.lower())
    contains(line, f"%n\"; node {PEER} code 33 (User Error Spec)")


@case
def to_syslog():
    """In a mount namespace whose /dev holds only our socket"""
    folder = host.temp_dir()
    log = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
    defer(log.close)
    log.bind(folder + "/log")
    log.settimeout(20)
    config = write_file("log { target = syslog }")
    daemon = link()[1].start([
        "unshare", "-m", "sh", "-c", 'mount --bind "$0" /dev && exec "$@"',
        folder, "rsvpdiagd", "-c", config])
    contains(log.recv(9000), b": ready")
    send(user(5, b"100%s"))
    line = log.recv(9000)
    equal(line[:4], b"<28>", "daemon.warning")
    contains(line, b'value 5 "100%s"')
    equal(daemon.stderr, "")


@case
def action_environment():
    rule, folder = script_rule("env >tmp; ls /proc/$$/fd >fds; mv tmp env")
    daemon = start(rule.replace("run", "silent = on run"))
    link()[0].run(f"rsvpctl error send notify to {NODE} session 192.0.2.9 "
                  "port 9 flags 5 enterprise 32473 sub-org 1 value 2 "
                  "description '$(touch x);`id`' "
                  "subobject 1 aabb subobject 2 ccdd")
    env = dict(line.split("=", 1) for line in lines_of(folder, "env"))
    equal(env["RSVP_ERROR_FLAG_NAMES"], "in_place path_state_removed")
    equal(pick(env, "RSVP_NAME", "RSVP_ENTERPRISE", "RSVP_SUB_ORG",
               "RSVP_VALUE", "RSVP_DESCRIPTION", "RSVP_SUBOBJECTS",
               "RSVP_SOURCE", "RSVP_TYPE_NAME", "HOME"),
          ("act", "32473", "1", "2", "$(touch x);`id`", "1:aabb 2:ccdd", PEER,
           "Notify", None))
    equal([fd for fd in lines_of(folder, "fds") if 2 < int(fd) < 10], [])
    equal(events(daemon.finish(), "error"), [], "a silent rule's log")


def alive(pid):
    try:
        with open(f"/proc/{pid}/stat") as file:
            return file.read().split()[2] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


@case
def action_bounds():
    rule, folder = script_rule("sleep 60 & echo $! >>pids; wait")
    daemon = start(rule + "actions { timeout = 1 concurrency = 2 queue = 1 }")
    send(sig.bundle(PEER, NODE, *[user()] * 5))
    pids = lines_of(folder, "pids", 3)
    contains(daemon.stderr, "timed out", "the third waited for a place")
    wait_for(lambda: daemon.stderr.count("timed out") == 3, "three time-outs")
    wait_for(lambda: not any(map(alive, pids)), "their children to die")
    equal(counted(daemon.finish(), "actions_skipped"), 2)


@case
def action_failure_is_logged():
    daemon = start(script_rule("exit 3")[0])
    send(user())
    daemon.wait_for_output("exited with status 3")


@case("root", "nobody")
def capabilities(account):
    rule, folder = script_rule("grep -E '^(Cap|Uid)' /proc/self/status >caps")
    daemon = start(f"user = {account}\n" + rule)
    os.chmod(os.path.dirname(daemon.path), 0o755)
    status = daemon.status()
    equal([int(status["Cap" + name], 16)
           for name in ("Prm", "Eff", "Inh", "Amb", "Bnd")],
          [NET_ADMIN_AND_RAW, 0, 0, 0, 0])
    send(user())
    uid, *caps = (line.split()[1] for line in lines_of(folder, "caps", 6))
    equal((uid == "0", set(caps)), (account == "root", {"0" * 16}))
    check(daemon.reload(f"user = {account} learn {{ interfaces = eth0 }}"))
    equal(int(daemon.status()["CapEff"], 16), NET_ADMIN_AND_RAW)


@case
def actions_lose_capabilities_without_setpcap():
    """The daemon cannot empty its bounding set, as under a service manager."""
    rule, folder = script_rule("grep ^CapPrm /proc/self/status >caps")
    start(rule, (), ["setpriv", "--bounding-set", "-all,+net_raw,+net_admin"])
    send(user())
    equal(lines_of(folder, "caps"), ["CapPrm:\t" + "0" * 16])


@case
def reload():
    daemon = start('error "old" {}')
    check(not daemon.reload('error "bad" {}\nlog { level = loud }'))
    contains(daemon.stderr, f"{daemon.path}:2: ")
    send(user())
    daemon.errors(1)
    check(daemon.reload('error "new" {}'))
    send(user())
    equal([line["name"] for line in daemon.errors(2)], ["old", "new"])
    daemon.finish()


@case
def flood():
    """Every error is logged, or counted as suppressed or lost."""
    def accounted():
        log = daemon.stderr
        return len(events(log, "error")) + counted(log, "suppressed") + \
            counted(log, "lost")

    total = 100000
    daemon = start('error "grave" { value = 2 level = crit }\n'
                   'error "act" { run = /bin/true }')
    send(*[user(1, b"x" * 255)] * total)
    wait_for(lambda: accounted() >= total, "the sums")
    equal(accounted(), total)
    between(counted(daemon.stderr, "suppressed"), 1000, total - 200)
    send(sig.bundle(PEER, NODE, *[user(1)] * 20, user(2)))
    daemon.wait_for_output('"grave"')
    daemon.finish()


@case("--dry-run", "")
def errors_in_a_capture(option):
    rule, folder = script_rule("echo $RSVP_VALUE >>ran")
    capture = capture_file([(86400, user(value)) for value in range(9)])
    done = link()[1].run(f"rsvpdiagd -j -c {write_file(rule)} "
                         f"--read {capture} {option}")
    lines = events(done.stderr, "error")
    equal([pick(line, "time", "value") for line in lines],
          [("1970-01-02T00:00:00.000Z", value) for value in range(9)])
    if option:
        check(not os.path.exists(folder + "/ran"), "a dry run acted")
    else:
        equal(sorted(lines_of(folder, "ran")), list("012345678"))


@case
def capture_waits_for_every_action():
    rule, folder = script_rule("echo $RSVP_VALUE >>ran")
    capture = capture_file([(0, user(value)) for value in range(300)])
    done = link()[1].run(f"rsvpdiagd -j -c {write_file(rule)} "
                         f"--read {capture}")
    equal(counted(done.stderr, "actions_skipped"), 0)
    equal(sorted(map(int, lines_of(folder, "ran"))), list(range(300)))


main()
