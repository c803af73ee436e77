#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""Other ways to the module: librsvpdiag, its example, and the kernel's ynl.

They run in the one namespace that lib/ctl.py draws.
"""
import json
import os
import sys

sys.path[0] = os.path.dirname(sys.path[0])
from lib import kernel_tools, rsvp
from lib.ctl import Router, key_attributes
from lib.ktap import case, contains, equal, main


@case
def library_calls():
    Router().ns.run("rsvpdiag-calls")


@case
def example_pushes_state():
    router = Router()
    router.ns.run("push-state up down")
    path, = router.paths()
    bucket = dict(rate=125000, burst=16384, peak=float("inf"))
    equal((path["session"], path["iif"], path["objects"]),
          (key_attributes()["session"], router.up, rsvp.tspec(**bucket)))
    equal(path["resv"][0]["objects"], rsvp.style("ff") +
          rsvp.flowspec(**bucket) + rsvp.filter_spec("192.0.2.1"))
    record, = router.module.dump("record_get")
    equal((record["session"], record["objects"][8:10]),
          (path["session"], b"\1\1"), "a history of one sender and one event")

    router.module.call("path_replace", **key_attributes())
    contains(router.ns.run("push-state up down", status=1).stderr,
             "command 0: ")


def ynl(router, *arguments):
    """userspace/netlink_spec.py checks the schema, which is slow here."""
    return json.loads(router.ns.run(
        [*kernel_tools.ynl("cli.py"), "--spec", kernel_tools.SPEC,
         "--no-schema", "--output-json", *arguments], timeout=300).stdout)


@case
def ynl_needs_only_the_spec():
    router = Router()
    key = {name: value.hex() for name, value in key_attributes().items()}
    path = {**key, "phop": "c6336401", "lih": 7, "iif": router.up, "k": 5,
            "refresh": 45, "objects": rsvp.tspec().hex(), "owner": 16}
    resv = {"oif": router.down, "merged": True,
            "objects": rsvp.style("wf").hex()}
    record = {"session": key["session"], "objects": rsvp.obj(253, 3).hex()}
    policy = {"default-action": "deny", "max-records": 5,
              "rule": [{"action": "allow", "iifname": "up"}]}
    replies = ynl(router, "--multi", "path-add", json.dumps(path),
                  "--multi", "resv-add", json.dumps({**key, "resv": [resv]}),
                  "--multi", "config-set", json.dumps(policy),
                  "--multi", "record-set", json.dumps(record),
                  "--multi", "record-get",
                  json.dumps({"session": key["session"]}),
                  "--multi", "config-get", "{}", "--multi", "stats-get", "{}")
    got, config, stats = filter(None, replies)
    equal((got, config["max-records"], stats["records"],
           stats["records-evicted"]), (record, 5, 1, 0))
    equal((config["default-action"], config["rule"][0]["iifname"]),
          ("deny", "up"))
    equal((stats["paths"], stats["counters"]["no-route"]), (1, 0))

    dumped, = ynl(router, "--dump", "path-get")
    equal({name: dumped[name] for name in path}, path)
    equal({name: dumped["resv"][0][name] for name in resv}, resv)
    contains(router.run("path show").stdout, "phop 198.51.100.1 lih 7 iif up")


main()
