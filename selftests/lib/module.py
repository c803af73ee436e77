# SPDX-License-Identifier: GPL-2.0-only OR MIT
"""The rsvp_diag netlink family, spoken without the project's library.

The numbers are written out, not read from uapi/, so that changing one fails.
Attributes are keywords, named as in uapi/rsvp_diag.h.
"""
import errno
import os
import struct

from . import genl, inet
from .ktap import skip

ALLOW, DENY = 0, 1
EARLY = bool(os.getenv("RSVP_EARLY"))


def _numbered(names, first=1):
    return {name: number for number, name in enumerate(names.split(), first)}


COMMANDS = _numbered("""
    path_add path_replace path_del path_get path_flush resv_add resv_replace
    resv_del resv_flush config_set config_get stats_get path_ntf path_del_ntf
    path_flush_ntf resv_ntf resv_del_ntf resv_flush_ntf config_ntf tap_open
    tap_ntf node_set node_get record_set record_del record_get""")

COUNTERS = _numbered("""
    dreq_forwarded dreq_answered dreq_to_last_hop drep_relayed passed_up
    ip_fragment_held bad_version bad_length bad_checksum bad_object_length
    missing_object repeated_object misordered_object wrong_family unknown_ctype
    unknown_class user_error_spec mf_in_dreq hop_count_full bad_r_pointer
    route_full not_on_route bad_address bad_port bad_ip_fragment ttl_expired
    policy_denied ipsec_denied rate_limited total_rate_limited no_route
    no_memory too_long send_failed no_path_state packet_too_big route_too_big
    fragment_sent fragment_lost queue_dropped""", first=2)


class Schema:
    """Attribute names and kinds, in order. A kind is a struct code, "bytes",
    "address", "string", "flag", or a Schema for a list of nests."""

    def __init__(self, **kinds):
        self.kinds = kinds
        self.numbers = _numbered(" ".join(kinds))
        self.names = dict(enumerate(kinds, 1))

    def encode(self, **values):
        """None and False are left out, and bytes go as they are."""
        return b"".join(self._encode(self.numbers[name], self.kinds[name], v)
                        for name, v in values.items()
                        if v is not None and v is not False)

    @staticmethod
    def _encode(number, kind, value):
        if isinstance(kind, Schema):
            return b"".join(
                genl.attr(number | genl.NESTED, nest if isinstance(nest, bytes)
                          else kind.encode(**nest)) for nest in value)
        if isinstance(value, bytes):
            return genl.attr(number, value)
        if kind == "flag":
            return genl.attr(number)
        if kind == "address":
            return genl.attr(number, inet.pack(value))
        if kind == "string":
            return genl.attr(number, value.encode() + b"\0")
        return genl.attr(number, struct.pack("=" + kind, value))

    def decode(self, data):
        values = {}
        for number, payload in genl.attrs(data):
            name = self.names[number]
            kind = self.kinds[name]
            if isinstance(kind, Schema):
                values.setdefault(name, []).append(kind.decode(payload))
            elif kind == "bytes":
                values[name] = payload
            elif kind == "flag":
                values[name] = True
            elif kind == "address":
                values[name] = inet.unpack(payload)
            elif kind == "string":
                values[name] = payload.rstrip(b"\0").decode()
            else:
                values[name], = struct.unpack("=" + kind, payload)
        return values


RESV = Schema(oif="I", lih="I", merged="flag", lifetime="I", objects="bytes",
              owner="B")
RULE = Schema(action="B", addr="address", prefix_len="B", iifname="string")
DEVICES = Schema(name="string")
TOP = Schema(session="bytes", sender="bytes", vrf="I", phop="address", lih="I",
             iif="I", refresh="H", k="B", lifetime="I", objects="bytes",
             owner="B", same_owner="flag", resv=RESV, expired="flag",
             enable="B", rate="I", burst="I", total_rate="I", max_paths="I",
             default_action="B", rule=RULE, generation="I", paths="I",
             resvs="I", counters="bytes", early=DEVICES, devices=DEVICES,
             ifindex="I", ethertype="H", outgoing="flag", lost="I",
             packet="bytes", max_records="I", records="I", records_evicted="Q",
             records_generation="I", prefetch=DEVICES, whole_list="flag",
             chained="flag")

_COMMAND_NAMES = {number: name for name, number in COMMANDS.items()}
_COUNTER_NAMES = {number: name for name, number in COUNTERS.items()}

DEVICE_LISTS = "early", "prefetch"


def devices(*names):
    """The value of "early", "prefetch" or "devices" in a call"""
    return [b"".join(DEVICES.encode(name=name) for name in names)]


def early_devices(*names):
    """The same, but none unless the packet tests are to run in early mode"""
    return devices(*names if EARLY else ())


def need_default_mode():
    """For a case about what early mode passes by"""
    if EARLY:
        skip("early mode passes by the IP layer's hooks")


class Module(genl.Socket):
    """The module in one Netns; skips the case if it is not loaded.

        module.call("path_add", session=..., sender=..., phop="192.0.2.1")
        module.call("resv_add", session=..., sender=..., resv=[{"oif": 2}])
    """

    def __init__(self, ns):
        self.ns = ns
        try:
            super().__init__(ns, "rsvp_diag")
        except genl.NetlinkError as error:
            if error.errno != errno.ENOENT:
                raise
            skip("nf_rsvp_diag is not loaded")

    def call(self, command, **values):
        """Return the reply, if any, as a dict; raise NetlinkError."""
        replies = self.request(COMMANDS[command], TOP.encode(**values))
        return TOP.decode(replies[0]) if replies else None

    def configure(self, **settings):
        self.call("config_set", **settings)

    def config(self):
        return self.call("config_get")

    def dump(self, command="path_get", **selection):
        return [TOP.decode(reply) for reply in self.request(
            COMMANDS[command], TOP.encode(**selection), genl.DUMP)]

    def counters(self):
        """The counters that are not zero, by name."""
        nest = self.call("stats_get")["counters"]
        return {_COUNTER_NAMES[number]: genl.integer(value)
                for number, value in genl.attrs(nest) if any(value)}

    def moved(self, before):
        """How far each counter has moved since counters() gave before."""
        return {name: value - before.get(name, 0)
                for name, value in self.counters().items()
                if value != before.get(name, 0)}


class Monitor(Module):
    """A listener to the notifications."""

    def __init__(self, ns):
        super().__init__(ns)
        self.join("monitor")

    def next(self):
        """Wait for one, and return (its name, its attributes)."""
        (command, data), = self.receive()
        return _COMMAND_NAMES[command], TOP.decode(data)
