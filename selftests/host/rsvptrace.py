#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""rsvptrace against the routers that lib/scripted.py plays."""
import json
import os
import pty
import random
import shutil
import sys

sys.path[0] = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))

from lib import host, inet, rsvp
from lib.chain import address
from lib.ktap import between, case, check, contains, defer, equal, main
from lib.scripted import (HASTY, HOPS, RESERVED, Trace, fragment, hop, in_turn,
                          link, path, pieces, sender, silence, whole)
from lib.trace import column, findings, flow, rounds


@case(4, 6)
def request_is_that_of_the_rfc(family):
    trace = Trace(whole(path(family)), family=family,
                  options="-j -H -m 9 --mtu 576 -o tspec,FLOWSPEC,13/2")
    dreq, = trace.requests
    me = address(family, 0, 1)
    port = int.from_bytes(dreq.requester[-2:], "big")
    equal(dreq.data, rsvp.message(
        rsvp.DREQ, rsvp.session(me), rsvp.hop(me),
        rsvp.diagnostic(address(family, 0, 2),
                        rsvp.sender(address(family, HOPS - 1, 2)),
                        rsvp.filter_spec(me, port), max_hops=9, mtu=576,
                        request_id=dreq.request_id),
        rsvp.select((12, 0), (9, 0), (13, 2)), rsvp.route(family)))
    for packet in trace.packets:
        equal((packet.ttl, packet.df), (dreq.send_ttl, 0), "TTL and DF")
    trace.is_whole(family)


@case(4, 6)
def path_mtu_is_at_most_the_links(family):
    for options in "-j", "-j --mtu 9000":
        trace = Trace(whole(path(family)), options, family=family)
        equal(trace.requests[0].mtu, 1400, options)


@case(4, 6)
def reply_over_protocol_46(family):
    Trace(whole(path(family)), family=family, raw=True).is_whole(family)


@case
def dscp_is_set():
    for word, dscp in ("0", 0), ("CS6", 48), ("af41", 34), ("ef", 46), \
            ("0x3f", 63):
        packet, = Trace(whole(path()), f"-j --dscp {word}").packets
        equal(packet.dsfield, dscp << 2, word)


@case
def dot_may_be_abbreviated():
    contains(Trace(whole(path()), "--d").stdout, "digraph")


@case
def last_hop_defaults_to_the_session():
    trace = Trace(whole(path()), words="session 198.18.0.2 sender 198.18.5.2")
    equal(trace.requests[0].last_hop, "198.18.0.2")


@case
def source_address():
    link().requester.ip("address replace 198.18.0.77/24 dev up")
    trace = Trace(whole(path()), "-j --source 198.18.0.77")
    equal(trace.packets[0].src, "198.18.0.77", "IP source")
    equal(trace.requests[0].requester[4:8], inet.pack("198.18.0.77"))


@case(4, 6)
def host_names(family):
    directory = host.temp_dir()
    with open(f"{directory}/hosts", "w") as file:
        for each in inet.FAMILIES:
            file.write(f"{address(each, 0, 1)} receiver.test\n"
                       f"{address(each, 0, 2)} edge.test\n"
                       f"{address(each, 5, 2)} studio.test\n")
    with open(f"{directory}/nsswitch.conf", "w") as file:
        file.write("hosts: files\n")
    trace = Trace(
        whole(path(family)), f"-j -{family} --names", family=family,
        words="session receiver.test sender studio.test last-hop edge.test",
        wrapper=f"unshare -m sh -ec 'for f in hosts nsswitch.conf; do "
                f"mount --bind {directory}/$f /etc/$f; done; exec \"$@\"' sh")
    equal(trace.requests[0].template, rsvp.sender(address(family, 5, 2), 0))
    equal([item.get("name") for item in trace.result["hops"]],
          ["edge.test", None, None, None, None, "studio.test"])


@case
def every_field_reaches_json():
    first = hop(1, arrival=77, d_ttl=4, merged=1, errors=rsvp.TOO_BIG, k=5,
                refresh=45)
    got = Trace(whole([first, sender(2)])).result["hops"][0]
    equal([bytes.fromhex(item["raw"]) for item in got.pop("objects")],
          rsvp.split(RESERVED), "objects")
    equal(got, {"hop": 1, "arrival": 77, "outgoing": "198.18.0.2",
                "incoming": "198.18.1.1", "phop": "198.18.1.2", "d_ttl": 4,
                "merged": True, "r_error": 2, "errors": ["packet_too_big"],
                "k": 5, "refresh": 45})


ORDERS = {
    "reordered": [(4, 6), (0, 2), (2, 4)],
    "repeated": [(0, 2), (0, 2), (4, 6), (4, 6), (2, 4)],
    "empty": [(0, 0), (0, 3), (3, 3), (3, 6)],
    "overlapping": [(1, 4), (3, 6), (0, 2)],
}


@case(*ORDERS)
def fragments(order):
    trace = Trace(pieces(path(), *ORDERS[order]))
    trace.is_whole()
    equal(len(trace.requests), 1, "requests")


@case
def fragments_in_any_cover():
    rng = random.Random(2745)
    for _ in range(20):
        cuts = [0, *sorted(rng.choices(range(HOPS), k=3)), HOPS]
        ranges = [*zip(cuts, cuts[1:]),
                  *(sorted(rng.choices(range(HOPS + 1), k=2)) for _ in "ab")]
        rng.shuffle(ranges)
        Trace(pieces(path(), *ranges)).is_whole()


@case
def contradictions_are_dropped():
    good, other = path(), path(refresh=99)

    def script(dreq):
        return [fragment(dreq, good, 1, 3),
                fragment(dreq, other, 2, 5),
                fragment(dreq, other, 0, 1, offset=8),
                fragment(dreq, other, 3, 4, offset=len(good[0]) * 3 + 2),
                fragment(dreq, other[:1]),
                fragment(dreq, good, 5, 6),
                fragment(dreq, other, 3, 4, mf=0),
                fragment(dreq, other, 3, 4, offset=60000),
                fragment(dreq, good, 0, 5)]
    trace = Trace(script)
    trace.is_whole()
    equal(column(trace.result, "refresh"), [30] * HOPS)


LOSSES = {
    "first": ([(2, 6)], [3, 4, 5, 6], (1, 2), "hops 1-2"),
    "middle": ([(0, 1), (3, 5), (5, 6)], [1, 4, 5, 6], (2, 3), "hops 2-3"),
    "last": ([(0, 4)], [1, 2, 3, 4], (5, None), "hop 5 onwards"),
}


@case(*LOSSES)
def lost_fragment(which):
    ranges, numbers, (first, last), text = LOSSES[which]
    script = pieces(path(), *ranges)
    result = Trace(script, f"-j -r 0 {HASTY}", status=1).result
    equal(column(result, "hop"), numbers)
    equal(result["gaps"], [{"kind": "lost", "first": first, "last": last}])
    equal((result["complete"], result["reached_sender"], findings(result)),
          (False, which != "last", []))
    contains(Trace(script, f"-E -r 0 {HASTY}", status=1).stdout,
             f"({text}: lost")


@case
def attempts_are_not_mixed():
    trace = Trace(in_turn(pieces(path(), (0, 3)), pieces(path(), (3, 6))),
                  f"-j -E -r 1 {HASTY}", status=1)
    equal(column(trace.result, "hop"), [4, 5, 6])


@case
def late_reply_counts():
    requests = []

    def script(dreq):
        requests.append(dreq)
        return [fragment(requests[0], path())] if dreq.route == [] else []
    trace = Trace(script, f"-j -r 0 {HASTY}")
    trace.is_whole()
    equal(findings(trace.result), [], "a slow direct reply is no firewall")


@case
def replies_to_others_are_ignored():
    def script(dreq):
        strays = [{"request_id": dreq.request_id ^ 1},
                  {"last_hop": "198.18.0.3"},
                  {"session": rsvp.session("198.18.0.1", 1)},
                  {"template": rsvp.sender("198.18.5.2", 1)},
                  {"requester": rsvp.filter_spec("198.18.0.1", 1025)}]
        wrong = fragment(dreq, [sender(1)])
        return [*(fragment(dreq, [sender(1)], **stray) for stray in strays),
                wrong[:1] + bytes([rsvp.DREQ, 0, 0]) + wrong[4:],
                wrong[:-1] + bytes([wrong[-1] ^ 1]), wrong[:-4], b"",
                fragment(dreq, []), fragment(dreq, path())]
    Trace(script).is_whole()


@case
def too_many_responses_are_refused():
    many = [rsvp.response(f"10.{n // 256}.{n % 256}.1", "10.9.0.1", "10.9.0.2")
            for n in range(2000)]
    result = Trace(pieces(many, (0, 200), (200, 400), (400, 2000)),
                   f"-j -E -r 0 {HASTY}", status=1).result
    equal(len(result["hops"]), 200)


@case
def hostile_objects_are_only_shown():
    text = b"\x1b[2J\"\n\xff\0"
    objects = b"".join([
        rsvp.tspec(float("nan")), rsvp.flowspec(float("-inf")),
        rsvp.obj(rsvp.STYLE, 1), rsvp.obj(rsvp.SESSION_ASSOC, 0, b"\xff" * 8),
        rsvp.obj(207, 7, bytes([0, 0, 0, len(text)]) + text)])
    script = whole([hop(1, objects=objects), sender(2)])
    equal(findings(Trace(script).result), [])
    for options in "-v", "--dot":
        output = Trace(script, options).stdout
        check("\x1b" not in output and "198.18.0.2" in output, output)


@case
def retransmits():
    trace = Trace(in_turn(silence, whole(path())), f"-j {HASTY}")
    trace.is_whole()
    contains(trace.stderr, "no reply; retransmitting (1 of 2)")
    equal(len({dreq.request_id for dreq in trace.requests}), 2, "IDs")
    equal(findings(trace.result), [])


@case
def escalates_in_order():
    trace = Trace(silence, "-j -t 0.05", status=3)
    equal([(dreq.max_hops, dreq.route) for dreq in trace.requests],
          [(0, None)] * 3 + [(0, [])] * 3 + [(1, None)] * 2 + [(1, [])] * 2 +
          [(1, None)] * 2)
    steps = [trace.stderr.index(step) for step in (
        "retransmitting", "hop-by-hop", "hop limit", "traceroute")]
    equal(steps, sorted(steps), "order on standard error")
    equal((trace.result["hops"], trace.result["complete"]), ([], False))
    quiet = Trace(silence, "-q -E -t 0.05", status=3)
    equal((len(quiet.requests), quiet.stderr), (3, ""))


@case
def silent_hop_behind_a_fragment():
    def script(dreq):
        if 0 < dreq.max_hops <= 4:
            return [fragment(dreq, path()[:dreq.max_hops])]
        return [fragment(dreq, path(), 0, 2)]
    result = Trace(script, f"-j -H -r 0 {HASTY}", status=1).result
    equal(column(result, "hop"), [1, 2, 3, 4])
    equal(findings(result), [("silent-hop", 5)])


@case
def lost_step_is_no_narrow_link():
    """The reply at the lower Path MTU would have fitted either way."""
    def script(dreq):
        if dreq.max_hops == 0 or (dreq.max_hops, dreq.mtu) == (2, 1400):
            return []
        return [fragment(dreq, path()[:dreq.max_hops])]
    trace = Trace(script, f"-j -H -r 0 {HASTY}")
    trace.is_whole()
    equal([dreq.mtu for dreq in trace.requests[2:5]], [1400, 576, 1400])
    equal(findings(trace.result), [])


def reserving(*flowspecs):
    return [*(hop(n, objects=rsvp.tspec(6000) + spec)
              for n, spec in enumerate(flowspecs, 1)),
            sender(len(flowspecs) + 1)]


FULL, HALF = rsvp.flowspec(6000), rsvp.flowspec(3000, burst=6000)
JUDGEMENTS = {
    "clock_wraps": ([hop(1, arrival=0xfffffff0), sender(2, arrival=5)], []),
    "clock_back_over_wrap": (
        [hop(1, arrival=5), sender(2, arrival=0xfffffff0)], [("clock", 2)]),
    "far_from_last_hop": ([hop(1, d_ttl=9), sender(2)], []),
    "fragment_errors": ([hop(1, errors=6), sender(2, errors=2)], []),
    "odd_first_timer": ([hop(1, k=5), hop(2), sender(3)], [("timer", 1)]),
    "small_burst": (reserving(rsvp.flowspec(6000, burst=100)),
                    [("under-reserved", 1)]),
    "small_rspec": (reserving(rsvp.guaranteed_flowspec(6000, 3000, 0)),
                    [("under-reserved", 1)]),
    "large_rspec": (reserving(rsvp.guaranteed_flowspec(6000, 9000, 0)), []),
    "growth_is_a_merge": (reserving(FULL, rsvp.flowspec(9000)),
                          [("merge", 1)]),
    "dip_is_no_merge": (reserving(FULL, HALF, FULL), [("under-reserved", 2)]),
}


@case(*JUDGEMENTS)
def judges(name):
    responses, expected = JUDGEMENTS[name]
    equal(findings(Trace(whole(responses)).result), expected)


@case
def unselected_reservation_is_not_missed():
    script = whole(reserving(b""))
    equal(findings(Trace(script, "-j -o tspec").result), [])
    equal(findings(Trace(script, "-j -o style").result),
          [("no-reservation", 1)])


@case
def multicast_receiver_needs_no_reservation():
    words = "session 233.252.0.1 sender 198.18.2.2 last-hop 198.18.0.2"
    leaf = rsvp.response("198.18.1.1", "0.0.0.0", "198.18.1.2", rsvp.tspec())
    for upstream, numbers in (RESERVED, []), (rsvp.tspec(), [1, 2]):
        script = whole([leaf, hop(2, objects=upstream), sender(3)])
        equal(findings(Trace(script, words=words).result),
              [("no-reservation", number) for number in numbers])


@case
def stopping_short_is_status_1():
    contains(Trace(whole(path()[:2]), "", status=1).stdout, "Stopped at hop 2")
    contains(Trace(whole(path()[:2]), "-m 2").stdout, "hop limit")


@case
def table_fits_100_columns():
    wide = "198.118.100.200"
    objects = rsvp.tspec(124900123) + rsvp.style("se") + \
        rsvp.flowspec(62451234)
    responses = [rsvp.response(wide, wide, wide, objects, merged=1, k=15,
                               refresh=65535), sender(2, d_ttl=3)]
    output = Trace(whole(responses), "").stdout
    between(max(map(len, output.splitlines())), 80, 100, "width")
    contains(output, "999.2Mbit  499.6Mbit  ####....  50%")
    check("\x1b" not in output, "colour in a pipe")


@case
def colour_on_a_terminal():
    master, slave = pty.openpty()
    defer(os.close, master)
    defer(os.close, slave)
    for setting, coloured in ("NO_COLOR=", True), ("NO_COLOR=1", False):
        Trace(whole(path()), "", wrapper=f"env TERM=xterm {setting} sh -c "
              f"'exec \"$@\" >{os.ttyname(slave)}' sh")
        output = b""
        while b"No findings" not in output or not output.endswith(b"\n"):
            output += os.read(master, 65536)
        equal(b"\x1b[32m" in output, coloured, setting)


@case
def verbose_prints_every_object():
    responses = [hop(1, objects=RESERVED + rsvp.obj(200, 9, b"\xca\xfe\0\1")),
                 sender(2)]
    output = Trace(whole(responses), "-v").stdout
    for word in "SENDER_TSPEC", "STYLE", "FLOWSPEC", "cafe0001", "198.18.1.2":
        contains(output, word)


@case
def graphviz_draws_the_picture():
    host.need_program("dot")
    responses = [*reserving(FULL, b"", HALF)[:3], sender(4, d_ttl=3)]
    graph = json.loads(host.run(
        "dot -Tjson", input=Trace(whole(responses), "--dot").stdout).stdout)
    names = [node["name"] for node in graph["objects"]]
    equal({(names[edge["tail"]], names[edge["head"]]): edge["label"].strip()
           for edge in graph["edges"]},
          {("hop4", "cloud4"): "", ("cloud4", "hop3"): "",
           ("hop3", "hop2"): "24Kbit", ("hop2", "hop1"): "not reserved",
           ("hop1", "receiver"): "48Kbit"})


@case
def watch_counts_changes():
    def flapping():
        return in_turn(*(whole(reserving(FULL, spec))
                         for spec in (FULL, HALF, FULL, FULL)))
    results = rounds(Trace(flapping(), "-j -c 4 -i 0.01").stdout)
    equal([result["changes"] for result in results[::3]],
          [[], [{"hop": 2, "what": "reservation", "count": 2,
                 "last_round": 3}]])
    screens = Trace(flapping(), "-c 4 -i 0.01").stdout.split("Round ")[1:]
    equal(["Kbit*" in screen for screen in screens],
          [False, True, True, False], "marks")
    contains(screens[3], "Hop 2: reservation, 2 times, last in round 3")


GOOD = "session 198.18.0.1 sender 198.18.5.2"
MISTAKES = {
    "": "session",
    "session 198.18.0.1": "sender",
    "session 198.18.1 sender 198.18.5.2": "198.18.1",
    "session 198.18.0.1 sender 2001:db8::1": "2001:db8::1",
    "session 233.252.0.1 sender 198.18.5.2": "last-hop",
    f"{GOOD} last-hop": "last-hop",
    f"{GOOD} last-hop 233.252.0.1": "233.252.0.1",
    f"{GOOD} lasthop 198.18.0.2": "lasthop",
    f"{GOOD} vrf missing": "missing",
    f"-s 198.18.0.200 {GOOD}": "source",
    f"-m 256 {GOOD}": "256",
    f"--mtu 20 {GOOD}": "--mtu",
    f"--dscp 64 {GOOD}": "64",
    f"-Q cs8 {GOOD}": "cs8",
    f"-t nan {GOOD}": "--timeout",
    f"-o tspec,flowspek {GOOD}": "flowspek",
    f"-j --dot {GOOD}": "--dot",
    f"--plain -o tspec {GOOD}": "--plain",
    f"--prometheus {GOOD}": "--all",
    f"--rate 5 {GOOD}": "--all",
    "--all --watch": "--watch",
    "--all --rate 0": "--rate",
    "--from /nonexistent": "/nonexistent",
    "name": "name",
    "name a name b": "twice",
    "name a iif eth0": "iif",
    "tunnel-id 65536": "65536",
    f"--bogus {GOOD}": "--bogus",
    f"{GOOD} -m": "-m",
}


@case
def usage_errors_name_the_word():
    for words, culprit in MISTAKES.items():
        done = link().requester.run(f"rsvptrace {words}", status=2)
        contains(done.stderr, culprit, words)
        equal(done.stdout, "", words)


@case
def needs_only_cap_net_raw():
    program = shutil.which("rsvptrace")
    done = link().requester.run(
        f"setpriv --bounding-set -net_raw {program} {GOOD}", status=2)
    contains(done.stderr, "CAP_NET_RAW")
    Trace(whole(path()),
          wrapper="setpriv --bounding-set -all,+net_raw").is_whole()


@case(*((family, verdict) for family in (4, 6)
        for verdict in ("drop", "reject")))
def own_firewall_is_named(family, verdict):
    ns = link().requester
    ns.nft("table inet own { chain c { type filter hook output priority 0; "
           f"meta l4proto 46 {verdict}; }}; }}")
    defer(ns.nft, "delete table inet own")
    trace = Trace(silence, f"-j {HASTY}", 3, family)
    equal(findings(trace.result), [("silent-hop", 1)])
    contains(trace.result["cause"]["text"], "this host's own firewall")
    check(trace.result["cause"]["address"] != address(family, 0, 2),
          "the router is blamed")
    keys = "".join(f"{flow(family, HOPS - 1, port)} last-hop "
                   f"{address(family, 0, 2)}\n" for port in (1, 2, 3))
    sweep = ns.run(f"rsvptrace {HASTY} --from -", status=1, input=keys)
    contains(sweep.stdout, "own firewall drops the requests\n")
    for stderr in trace.stderr, sweep.stderr:
        equal(stderr.count("own firewall"), 1, stderr)
        check("not permitted" not in stderr, stderr)


main()
