#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""rsvpctl save and restore, in the one namespace that lib/ctl.py draws."""
import os
import sys

sys.path[0] = os.path.dirname(sys.path[0])
from lib import host, rsvp
from lib.ctl import Router, key, key_attributes
from lib.decode import pick
from lib.ktap import between, case, check, contains, equal, main
from lib.module import DENY, DEVICE_LISTS, devices

FORMAT_1 = os.path.join(host.TOP, "selftests/fixtures/rsvpctl-save-v1.txt")


def saved(router):
    return router.run("save").stdout


def restored_elsewhere(text, how="restore"):
    other = Router()
    other.run(f"{how} -", input=text)
    return other


@case
def format_1_still_reads():
    with open(FORMAT_1) as file:
        text = file.read()
    router = restored_elsewhere(text)
    equal(sorted(saved(router).splitlines()), sorted(text.splitlines()))
    equal(router.module.config()["rule"][1]["iifname"], "wan#0")


@case(*DEVICE_LISTS)
def devices_come_back(name):
    router = Router()
    usual = saved(router)
    check(name not in usual, "a file that the release can read")
    contains(router.run(f"config set {name} up,not-yet").stderr, '"not-yet"')
    equal(saved(router), f"{usual.rstrip()} {name} up,not-yet\n")
    other = restored_elsewhere(saved(router))
    contains(other.run("config show").stdout, f"\n{name} up,not-yet")
    equal(other.json("config show")[name], ["up", "not-yet"])
    equal(other.module.config()[name][0]["name"], "not-yet", "the last")
    other.run(f"config set {name} off")
    equal(saved(other), usual)


@case(*DEVICE_LISTS)
def devices_go_if_saved_off(name):
    router = Router()
    text = saved(router)
    for how, lines, status, stays in (
            ("restore", [text], 0, False),
            ("-b", [text], 0, False),
            ("restore", [text, f"path del {key()}"], 2, True),
            ("restore", [f"config set {name} up", text], 0, True),
            ("restore", text.splitlines()[1:], 0, True)):
        router.module.configure(**{name: devices("up")})
        router.feed(f"{how} -", *lines, status=status)
        equal(router.module.config().get(name),
              [{"name": "up"}] if stays else None, lines)


@case
def limit_of_records_is_saved_but_no_record():
    router = Router()
    usual = saved(router)
    check("max-records" not in usual, "a file that the release can read")
    router.batch("history replace session ::9 object 0004c801",
                 "config set max-records 5")
    lowered = saved(router)
    equal(lowered, usual.rstrip() + " max-records 5\n")
    for text, limit in (usual, 65536), (lowered, 5):
        router.run("restore -", input=text)
        equal(router.module.config()["max_records"], limit)


@case("restore", "-b")
def odd_state_comes_back_the_same(how):
    router = Router()
    odd = rsvp.obj(rsvp.STYLE, 1, b"\1\0\0\x0a") + rsvp.flowspec(float("nan"))
    for port, (path, resv) in enumerate((
            (b"", b""),
            (rsvp.tspec(0.1) + rsvp.tspec(-1), rsvp.style("ff")),
            (rsvp.obj(200, 1) + rsvp.obj(192, 1), odd),
            (rsvp.obj(200, 1, bytes(4092)), rsvp.obj(200, 2) * 1024))):
        router.module.call("path_add", **key_attributes(port), objects=path,
                           refresh=0, k=0, owner=255)
        router.module.call("resv_add", **key_attributes(port),
                           resv=[{"oif": router.up, "objects": resv}])
    router.module.call("path_add", session=rsvp.gpi_session("2001:db8::9"),
                       sender=rsvp.flow_label_sender("2001:db8::1", 5),
                       vrf=router.blue)
    router.module.configure(
        enable=1, rate=0, burst=3, max_paths=2, default_action=DENY,
        rule=[{"action": i % 2, "addr": f"2001:db8::{i + 1:x}",
               "iifname": "fifteen-\\\"'#ers"} for i in range(1024)],
        **{name: devices(*(f"{name}{i}".ljust(15, "x") for i in range(64)))
           for name in DEVICE_LISTS})
    other = restored_elsewhere(saved(router), how)
    equal(other.everything(), router.everything())
    equal(saved(other), saved(router))


@case
def every_name_comes_back():
    """Each octet that the kernel allows, and each word that looks like more"""
    names = [b"any", b"ALL", b"on", b"off", b"OFF", b"help", b"wan0;", b"a\\b"]
    names += [bytes([octet]) * 3 for octet in range(1, 256)
              if octet not in b"/: \t\n\v\f\r\xa0"]

    def word(names):
        text = b",".join(b"name:" + name for name in names)
        return '"' + "".join(f"\\x{octet:02x}" for octet in text) + '"'

    for setting, some in zip(DEVICE_LISTS, (names[:128], names[128:])):
        router = Router()
        members = [name.replace(b"\\", b"\\\\").replace(b",", b"\\,")
                   for name in some]
        router.batch(f"config set {setting} {word(members)}",
                     *(f"policy add deny iif {word([name])}" for name in some))
        text = saved(router)
        equal(text.count(" iif "), len(some))
        equal(saved(restored_elsewhere(text)), text)


@case
def saved_slip_is_restored_with_one_warning():
    router, other = Router(), Router()
    router.run("policy add deny iif name:wan0;")
    said = other.run("restore -", input=saved(router)).stderr
    equal(said.count('warning: iif "wan0;"'), 1, said)
    equal(other.module.config()["rule"][0]["iifname"], "wan0;")
    other.run("policy del deny iif wan0;")
    check(not other.module.config().get("rule"), "the rule stays")


@case
def save_flush_restore():
    router = Router()
    router.ns.ip("link set dev down name \u00e9'x")
    router.batch(*(line for port in range(500) for line in (
        f"path add {key(port)} tspec rate {port}kbit burst {port}",
        f"resv add {key(port)} oif \u00e9'x style se")))
    before, text = router.everything(), saved(router)
    router.run("path flush")
    for _ in range(2):
        router.run("restore -", input=text)
        equal(router.everything(), before)


@case
def lifetimes_are_saved():
    router = Router()
    router.run(f"path add {key()} lifetime 1000")
    path, = restored_elsewhere(saved(router)).paths()
    between(path["lifetime"], 900, 1000)


@case
def devices_that_have_gone():
    router = Router()
    router.batch(f"path add {key(1)} iif up", f"path add {key(2)} vrf blue",
                 f"resv add {key(1)} oif down style ff",
                 f"resv add {key(1)} oif lo style ff",
                 f"resv add {key(2)} vrf blue oif lo style ff")
    early = saved(router)
    router.ns.ip("link del dev up", "link del dev blue")
    late = saved(router)
    contains(late, "# device gone: resv replace")
    router.run(f"resv del {key(1)} oif if12")

    router.run("path flush")
    contains(router.run("restore -", input=early, status=1).stderr,
             "no such device")
    equal(router.paths(), [])
    router.run("restore -", input=late)
    path, = router.paths()
    check(not path.get("iif"))
    equal([resv["oif"] for resv in path["resv"]], [1])


CHANGES = [
    "config set enable on rate 1 max-paths 100 max-records 7 prefetch down",
    "policy add deny any",
    f"path add {key(9)}", f"resv add {key(9)} oif up style ff",
    f"path replace {key(1)} k 1", f"resv replace {key(1)} oif up style wf",
    f"resv add {key(1)} oif lo style wf", f"resv del {key(1)} oif down",
    f"path del {key(2)}", f"path add {key(2)} k 2", "resv flush oif down",
    "path flush vrf blue", "config set max-paths 1",
]


def populated():
    router = Router()
    keys = key(1), key(2), key(3), f"{key(4)} vrf blue"
    router.batch(*(f"path add {words} iif up owner 20 tspec rate 1 burst 1"
                   for words in keys),
                 *(f"resv add {words} oif {device} style se lih 4"
                   for words in keys for device in ("up", "down")),
                 "policy add allow ::/0", "config set max-paths 2 early lo")
    return router


@case
def bad_line_sends_nothing():
    router = populated()
    before = router.module.config(), router.paths()
    errors = router.feed("restore -", *CHANGES, "path add x", status=1).stderr
    contains(errors, f"-:{len(CHANGES) + 1}: ")
    equal((router.module.config(), router.paths()), before)


@case
def refused_line_rolls_back():
    router = populated()
    before = router.everything()
    for count in range(1, len(CHANGES) + 1):
        errors = router.feed("restore -", *CHANGES[:count],
                             f"path add {key(3)}", "path flush",
                             status=2).stderr
        contains(errors, f"-:{count + 1}: ")
        contains(errors, "nothing was restored")
        equal(router.everything(), before, CHANGES[count - 1])


@case
def force_skips_bad_lines():
    router = Router()
    router.feed("-force restore -", f"path add {key(1)}",
                f"path add {key(2)} iif gone", f"path add {key(3)}", status=1)
    equal(router.ports(), [1, 3])


@case
def force_does_not_enable_after_a_bad_policy_line():
    router = Router()
    on, bad = "config set enable on rate 7", "policy set default deny allow x"
    for how, lines, enabled in (
            ("restore", [bad, on], 0),
            ("restore", [on, "polcy default deny"], 0),
            ("restore", ["policy add deny iif 'up", on], 0),
            ("-b", [bad, on], 0),
            ("restore", ["path add x", on], 1)):
        router.module.configure(enable=0, rate=1)
        done = router.feed(f"-force {how} -", *lines, status=1)
        equal(pick(router.module.config(), "enable", "rate"), (enabled, 7),
              lines)
        equal("not turned on" in done.stderr, not enabled, done.stderr)


main()
