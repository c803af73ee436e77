/* SPDX-License-Identifier: (GPL-2.0-only WITH Linux-syscall-note) OR MIT */
/*
 * Generic netlink interface of nf_rsvp_diag, the RFC 2745 responder.
 * rsvp_diag.yaml describes the same interface to ynl.
 *
 * Everything is per network namespace. Every command, and joining the
 * multicast group, needs CAP_NET_ADMIN in the user namespace that owns it.
 * A refused command changes nothing and carries an extended-ack message.
 *
 * Numbers are never reused or changed. Ignore attributes, counters and
 * notifications that you do not know. The family's CTRL_ATTR_MAXATTR is the last
 * attribute that the module knows, or 0 before RSVP_DIAG_A_WHOLE_LIST.
 */
#ifndef _UAPI_RSVP_DIAG_H
#define _UAPI_RSVP_DIAG_H

#define RSVP_DIAG_FAMILY_NAME "rsvp_diag"
#define RSVP_DIAG_FAMILY_VERSION 1
#define RSVP_DIAG_MCGRP_MONITOR "monitor"

/* Octets in a SESSION object, its header included */
#define RSVP_DIAG_MAX_SESSION_LEN 256
/* Octets of objects in one path or one reservation */
#define RSVP_DIAG_MAX_OBJECTS_LEN 4096
/* Octets of objects in a path and its reservations together */
#define RSVP_DIAG_MAX_ENTRY_LEN 32768
/* Octets of node objects in a namespace */
#define RSVP_DIAG_MAX_NODE_LEN 512
/* Octets in a record's object, its header included */
#define RSVP_DIAG_MAX_RECORD_LEN 1200
#define RSVP_DIAG_MAX_RESVS 256
#define RSVP_DIAG_MAX_RULES 1024
/* Devices in EARLY and PREFETCH together, devices that one tap names, and taps */
#define RSVP_DIAG_MAX_EARLY 128
#define RSVP_DIAG_MAX_TAPPED 256
#define RSVP_DIAG_MAX_TAPS 8
/* Seconds */
#define RSVP_DIAG_MAX_LIFETIME 8640000
/* Messages a second, and messages in a burst */
#define RSVP_DIAG_MAX_RATE 1000000000
/* A receive buffer of this size holds any reply or notification. */
#define RSVP_DIAG_MAX_MSG_LEN 65536

/**
 * enum rsvp_diag_cmd - commands and notifications
 *
 * A "key" is SESSION, SENDER and, inside a VRF, VRF. A "filter" is any of
 * SESSION, SENDER, VRF and OWNER; it selects what matches all that it has.
 *
 * @RSVP_DIAG_CMD_UNSPEC: not used
 * @RSVP_DIAG_CMD_PATH_ADD: key and any of PHOP, LIH, IIF, REFRESH, K,
 *	LIFETIME, OBJECTS and OWNER. EEXIST if present, ENOSPC at MAX_PATHS.
 * @RSVP_DIAG_CMD_PATH_REPLACE: the same, and SAME_OWNER. Adds the path or
 *	replaces it whole; its reservations stay.
 * @RSVP_DIAG_CMD_PATH_DEL: key, and OWNER with SAME_OWNER. The reservations go
 *	with the path. ENOENT if absent.
 * @RSVP_DIAG_CMD_PATH_GET: key, or a filter to dump. Each reply is one path
 *	with a RESV per reservation, in ascending OIF order. A path that exists
 *	throughout a dump appears exactly once.
 * @RSVP_DIAG_CMD_PATH_FLUSH: filter. An empty one clears the node objects too.
 *	Records stay.
 * @RSVP_DIAG_CMD_RESV_ADD: key and one RESV. ENOENT without the path, EEXIST
 *	if the OIF has a reservation, ENOSPC or E2BIG past the entry's limits.
 * @RSVP_DIAG_CMD_RESV_REPLACE: the same, SAME_OWNER and WHOLE_LIST. Adds or replaces.
 * @RSVP_DIAG_CMD_RESV_DEL: key, one RESV with its OIF, and SAME_OWNER
 * @RSVP_DIAG_CMD_RESV_FLUSH: filter, whose OWNER is the reservation's, and
 *	optionally one RESV with an OIF
 * @RSVP_DIAG_CMD_CONFIG_SET: any of ENABLE, RATE, BURST, TOTAL_RATE, MAX_PATHS,
 *	MAX_RECORDS, GENERATION, EARLY, PREFETCH, and DEFAULT_ACTION with RULEs;
 *	applied together or not at all
 * @RSVP_DIAG_CMD_CONFIG_GET: replies with all of those
 * @RSVP_DIAG_CMD_STATS_GET: replies with PATHS, RESVS, COUNTERS, RECORDS,
 *	RECORDS_EVICTED and RECORDS_GENERATION
 * @RSVP_DIAG_CMD_PATH_NTF: a path was added or replaced; it has no RESV
 * @RSVP_DIAG_CMD_PATH_DEL_NTF: the path that went, perhaps with EXPIRED
 * @RSVP_DIAG_CMD_PATH_FLUSH_NTF: the filter of a PATH_FLUSH
 * @RSVP_DIAG_CMD_RESV_NTF: key and the RESV that was added or replaced
 * @RSVP_DIAG_CMD_RESV_DEL_NTF: key and the RESV that went, perhaps with EXPIRED
 * @RSVP_DIAG_CMD_RESV_FLUSH_NTF: the filter of a RESV_FLUSH
 * @RSVP_DIAG_CMD_CONFIG_NTF: the new settings, as from CONFIG_GET
 * @RSVP_DIAG_CMD_TAP_OPEN: DEVICES. Until it is closed, the socket gets a TAP_NTF
 *	for each packet that may be RSVP signalling, in either direction, on the
 *	devices that have those names; with no name, on all. It also needs
 *	CAP_NET_RAW. EEXIST if the socket has a tap, ENOSPC at MAX_TAPS.
 * @RSVP_DIAG_CMD_TAP_NTF: IFINDEX, ETHERTYPE, LOST, PACKET and perhaps OUTGOING
 * @RSVP_DIAG_CMD_NODE_SET: OBJECTS, which replace the node objects; none clears
 *	them. A response has one only if DIAG_SELECT names its class and exact
 *	C-Type. E2BIG past MAX_NODE_LEN. There is no notification.
 * @RSVP_DIAG_CMD_NODE_GET: replies with the node objects in OBJECTS, if any
 * @RSVP_DIAG_CMD_RECORD_SET: SESSION, OBJECTS with exactly one object, and any of
 *	VRF and LIFETIME. Adds or replaces the session's record, which needs no path
 *	and is selected as a node object is. E2BIG past MAX_RECORD_LEN. Records have
 *	no notifications.
 * @RSVP_DIAG_CMD_RECORD_DEL: SESSION and, inside a VRF, VRF. ENOENT if absent.
 * @RSVP_DIAG_CMD_RECORD_GET: the same, or a filter of either to dump. Each reply
 *	is as a RECORD_SET. A record that exists throughout a dump appears exactly
 *	once.
 */
enum rsvp_diag_cmd {
	RSVP_DIAG_CMD_UNSPEC,
	RSVP_DIAG_CMD_PATH_ADD,
	RSVP_DIAG_CMD_PATH_REPLACE,
	RSVP_DIAG_CMD_PATH_DEL,
	RSVP_DIAG_CMD_PATH_GET,
	RSVP_DIAG_CMD_PATH_FLUSH,
	RSVP_DIAG_CMD_RESV_ADD,
	RSVP_DIAG_CMD_RESV_REPLACE,
	RSVP_DIAG_CMD_RESV_DEL,
	RSVP_DIAG_CMD_RESV_FLUSH,
	RSVP_DIAG_CMD_CONFIG_SET,
	RSVP_DIAG_CMD_CONFIG_GET,
	RSVP_DIAG_CMD_STATS_GET,
	RSVP_DIAG_CMD_PATH_NTF,
	RSVP_DIAG_CMD_PATH_DEL_NTF,
	RSVP_DIAG_CMD_PATH_FLUSH_NTF,
	RSVP_DIAG_CMD_RESV_NTF,
	RSVP_DIAG_CMD_RESV_DEL_NTF,
	RSVP_DIAG_CMD_RESV_FLUSH_NTF,
	RSVP_DIAG_CMD_CONFIG_NTF,
	RSVP_DIAG_CMD_TAP_OPEN,
	RSVP_DIAG_CMD_TAP_NTF,
	RSVP_DIAG_CMD_NODE_SET,
	RSVP_DIAG_CMD_NODE_GET,
	RSVP_DIAG_CMD_RECORD_SET,
	RSVP_DIAG_CMD_RECORD_DEL,
	RSVP_DIAG_CMD_RECORD_GET,
	/* private: */
	__RSVP_DIAG_CMD_MAX
};

#define RSVP_DIAG_CMD_MAX (__RSVP_DIAG_CMD_MAX - 1)

/**
 * enum rsvp_diag_attr - top-level attributes
 * @RSVP_DIAG_A_UNSPEC: not used
 * @RSVP_DIAG_A_SESSION: binary, a whole SESSION object. Flags and reserved
 *	fields are stored as zero.
 * @RSVP_DIAG_A_SENDER: binary, a whole SENDER_TEMPLATE object, likewise. It
 *	decides the path's address family.
 * @RSVP_DIAG_A_VRF: u32, index of a VRF device; 0 is the default VRF
 * @RSVP_DIAG_A_PHOP: binary, 4 or 16 octets, the previous hop's address
 * @RSVP_DIAG_A_LIH: u32, the previous hop's logical interface handle
 * @RSVP_DIAG_A_IIF: u32, index of the interface where Path messages arrive
 * @RSVP_DIAG_A_REFRESH: u16, refresh period in seconds; 30 if absent
 * @RSVP_DIAG_A_K: u8, refresh multiple up to 15; 3 if absent
 * @RSVP_DIAG_A_LIFETIME: u32, seconds; permanent if absent or 0. A reply has
 *	the time left, rounded up.
 * @RSVP_DIAG_A_OBJECTS: binary, whole RSVP objects back to back. A reply has
 *	SESSION_ASSOC first, then the default response classes, then the rest.
 * @RSVP_DIAG_A_OWNER: u8, who pushed the state, see &enum rsvp_diag_owner
 * @RSVP_DIAG_A_SAME_OWNER: flag, fail with EBUSY rather than replace or delete
 *	state whose owner is not the one in the request
 * @RSVP_DIAG_A_RESV: nested &enum rsvp_diag_resv_attr, repeated in replies
 * @RSVP_DIAG_A_EXPIRED: flag, the state went because its lifetime ended
 * @RSVP_DIAG_A_ENABLE: u8, 1 to answer diagnostic messages; starts as 0
 * @RSVP_DIAG_A_RATE: u32, messages a second per requester; 0 is no limit
 * @RSVP_DIAG_A_BURST: u32, messages at once per requester; 0 is twice RATE
 * @RSVP_DIAG_A_TOTAL_RATE: u32, messages a second in all, and their burst; 0
 *	is no limit
 * @RSVP_DIAG_A_MAX_PATHS: u32; lowering it removes no path
 * @RSVP_DIAG_A_DEFAULT_ACTION: u8 &enum rsvp_diag_action, taken when no rule
 *	matches. Setting it replaces all rules by the RULEs of the message.
 * @RSVP_DIAG_A_RULE: nested &enum rsvp_diag_rule_attr, repeated. The first
 *	match decides.
 * @RSVP_DIAG_A_GENERATION: u32, counts CONFIG_SETs. One that carries a stale
 *	value fails with EAGAIN, which makes read-modify-write safe.
 * @RSVP_DIAG_A_PATHS: u32, paths held
 * @RSVP_DIAG_A_RESVS: u32, reservations held
 * @RSVP_DIAG_A_COUNTERS: nested, a u64 for each &enum rsvp_diag_counter
 * @RSVP_DIAG_A_EARLY: nested &enum rsvp_diag_devices_attr. On these devices, plain
 *	diagnostic messages skip the IP firewall in both directions. An empty nest
 *	turns that off, and a reply then has none.
 * @RSVP_DIAG_A_DEVICES: nested &enum rsvp_diag_devices_attr, where to tap
 * @RSVP_DIAG_A_IFINDEX: u32, the device on which a packet was seen
 * @RSVP_DIAG_A_ETHERTYPE: u16, its protocol, in host order
 * @RSVP_DIAG_A_OUTGOING: flag, it was being sent
 * @RSVP_DIAG_A_LOST: u32, the packets so far that could not be copied, and one
 *	for each failure to hook a device that came later.
 *	Packets that found the socket's buffer full count as its drops instead.
 * @RSVP_DIAG_A_PACKET: binary, from the network header or first MPLS label on. It
 *	is cut short if the notification would pass MAX_MSG_LEN.
 * @RSVP_DIAG_A_MAX_RECORDS: u32; 0 keeps none. Past it, also when it is lowered,
 *	the least recently written record is evicted.
 * @RSVP_DIAG_A_RECORDS: u32, records held
 * @RSVP_DIAG_A_RECORDS_EVICTED: u64, records evicted so far; aligned to four octets
 * @RSVP_DIAG_A_RECORDS_GENERATION: u32, changes when a record is written or goes
 * @RSVP_DIAG_A_PREFETCH: nested, as EARLY. On these devices a request's path is fetched
 *	into the cache as it arrives, which changes nothing but speed.
 * @RSVP_DIAG_A_WHOLE_LIST: flag, the reservation's FILTER_SPECs are all the senders
 *	that share it. Any other that the replaced one named loses its reservation on
 *	that interface, if it has the same owner.
 * @RSVP_DIAG_A_CHAINED: flag, on adding or replacing a path or a reservation: fail
 *	with ECANCELED unless such a request comes just before in the same datagram,
 *	and succeeded
 */
enum rsvp_diag_attr {
	RSVP_DIAG_A_UNSPEC,
	RSVP_DIAG_A_SESSION,
	RSVP_DIAG_A_SENDER,
	RSVP_DIAG_A_VRF,
	RSVP_DIAG_A_PHOP,
	RSVP_DIAG_A_LIH,
	RSVP_DIAG_A_IIF,
	RSVP_DIAG_A_REFRESH,
	RSVP_DIAG_A_K,
	RSVP_DIAG_A_LIFETIME,
	RSVP_DIAG_A_OBJECTS,
	RSVP_DIAG_A_OWNER,
	RSVP_DIAG_A_SAME_OWNER,
	RSVP_DIAG_A_RESV,
	RSVP_DIAG_A_EXPIRED,
	RSVP_DIAG_A_ENABLE,
	RSVP_DIAG_A_RATE,
	RSVP_DIAG_A_BURST,
	RSVP_DIAG_A_TOTAL_RATE,
	RSVP_DIAG_A_MAX_PATHS,
	RSVP_DIAG_A_DEFAULT_ACTION,
	RSVP_DIAG_A_RULE,
	RSVP_DIAG_A_GENERATION,
	RSVP_DIAG_A_PATHS,
	RSVP_DIAG_A_RESVS,
	RSVP_DIAG_A_COUNTERS,
	RSVP_DIAG_A_EARLY,
	RSVP_DIAG_A_DEVICES,
	RSVP_DIAG_A_IFINDEX,
	RSVP_DIAG_A_ETHERTYPE,
	RSVP_DIAG_A_OUTGOING,
	RSVP_DIAG_A_LOST,
	RSVP_DIAG_A_PACKET,
	RSVP_DIAG_A_MAX_RECORDS,
	RSVP_DIAG_A_RECORDS,
	RSVP_DIAG_A_RECORDS_EVICTED,
	RSVP_DIAG_A_RECORDS_GENERATION,
	RSVP_DIAG_A_PREFETCH,
	RSVP_DIAG_A_WHOLE_LIST,
	RSVP_DIAG_A_CHAINED,
	/* private: */
	__RSVP_DIAG_A_MAX
};

#define RSVP_DIAG_A_MAX (__RSVP_DIAG_A_MAX - 1)

/**
 * enum rsvp_diag_resv_attr - one reservation
 * @RSVP_DIAG_A_RESV_UNSPEC: not used
 * @RSVP_DIAG_A_RESV_OIF: u32, index of the outgoing interface; required
 * @RSVP_DIAG_A_RESV_LIH: u32, the handle that this node gave that interface
 * @RSVP_DIAG_A_RESV_MERGED: flag, merged with others on its way upstream
 * @RSVP_DIAG_A_RESV_LIFETIME: u32, as for a path
 * @RSVP_DIAG_A_RESV_OBJECTS: binary, as for a path. The kernel adds no STYLE
 *	or FILTER_SPEC of its own.
 * @RSVP_DIAG_A_RESV_OWNER: u8, as for a path
 */
enum rsvp_diag_resv_attr {
	RSVP_DIAG_A_RESV_UNSPEC,
	RSVP_DIAG_A_RESV_OIF,
	RSVP_DIAG_A_RESV_LIH,
	RSVP_DIAG_A_RESV_MERGED,
	RSVP_DIAG_A_RESV_LIFETIME,
	RSVP_DIAG_A_RESV_OBJECTS,
	RSVP_DIAG_A_RESV_OWNER,
	/* private: */
	__RSVP_DIAG_A_RESV_MAX
};

#define RSVP_DIAG_A_RESV_MAX (__RSVP_DIAG_A_RESV_MAX - 1)

/**
 * enum rsvp_diag_rule_attr - one policy rule
 * @RSVP_DIAG_A_RULE_UNSPEC: not used
 * @RSVP_DIAG_A_RULE_ACTION: u8 &enum rsvp_diag_action; required
 * @RSVP_DIAG_A_RULE_ADDR: binary, 4 or 16 octets with no bit set past the
 *	prefix. If absent, the rule matches every address of both families.
 * @RSVP_DIAG_A_RULE_PREFIX_LEN: u8; the whole address if absent
 * @RSVP_DIAG_A_RULE_IIFNAME: string, the ingress interface. It is a name so
 *	that the rule still holds for a device that is made later, or again. An
 *	alternative name will do. If the interface is not known, as under an MPLS
 *	label, every rule that denies one matches, and none that allows one.
 */
enum rsvp_diag_rule_attr {
	RSVP_DIAG_A_RULE_UNSPEC,
	RSVP_DIAG_A_RULE_ACTION,
	RSVP_DIAG_A_RULE_ADDR,
	RSVP_DIAG_A_RULE_PREFIX_LEN,
	RSVP_DIAG_A_RULE_IIFNAME,
	/* private: */
	__RSVP_DIAG_A_RULE_MAX
};

#define RSVP_DIAG_A_RULE_MAX (__RSVP_DIAG_A_RULE_MAX - 1)

/**
 * enum rsvp_diag_devices_attr - a list of devices
 * @RSVP_DIAG_A_DEVICES_UNSPEC: not used
 * @RSVP_DIAG_A_DEVICES_NAME: string, repeated. It means whichever device has that
 *	name at the time, so there need be none yet.
 */
enum rsvp_diag_devices_attr {
	RSVP_DIAG_A_DEVICES_UNSPEC,
	RSVP_DIAG_A_DEVICES_NAME,
	/* private: */
	__RSVP_DIAG_A_DEVICES_MAX
};

#define RSVP_DIAG_A_DEVICES_MAX (__RSVP_DIAG_A_DEVICES_MAX - 1)

enum rsvp_diag_action {
	RSVP_DIAG_ACTION_ALLOW,
	RSVP_DIAG_ACTION_DENY,
};

/**
 * enum rsvp_diag_owner - who pushed state; RSVP daemons pick from 16 to 255
 * @RSVP_DIAG_OWNER_STATIC: an operator, or a program that did not say
 * @RSVP_DIAG_OWNER_LEARNED: rsvpdiagd, from the signalling that it watched
 */
enum rsvp_diag_owner {
	RSVP_DIAG_OWNER_STATIC,
	RSVP_DIAG_OWNER_LEARNED,
};

/*
 * Attributes of RSVP_DIAG_A_COUNTERS. Every protocol 46 packet that reaches an
 * enabled responder moves exactly one outcome or refusal. Details count what
 * else happened on the way. "rsvpctl stats explain" describes each.
 */
enum rsvp_diag_counter {
	RSVP_DIAG_C_UNSPEC,
	RSVP_DIAG_C_PAD,

	/* Outcomes */
	RSVP_DIAG_C_DREQ_FORWARDED,
	RSVP_DIAG_C_DREQ_ANSWERED,
	RSVP_DIAG_C_DREQ_TO_LAST_HOP,
	RSVP_DIAG_C_DREP_RELAYED,
	RSVP_DIAG_C_PASSED_UP,
	RSVP_DIAG_C_IP_FRAGMENT_HELD,

	/* Refusals */
	RSVP_DIAG_C_BAD_VERSION,
	RSVP_DIAG_C_BAD_LENGTH,
	RSVP_DIAG_C_BAD_CHECKSUM,
	RSVP_DIAG_C_BAD_OBJECT_LENGTH,
	RSVP_DIAG_C_MISSING_OBJECT,
	RSVP_DIAG_C_REPEATED_OBJECT,
	RSVP_DIAG_C_MISORDERED_OBJECT,
	RSVP_DIAG_C_WRONG_FAMILY,
	RSVP_DIAG_C_UNKNOWN_CTYPE,
	RSVP_DIAG_C_UNKNOWN_CLASS,
	RSVP_DIAG_C_USER_ERROR_SPEC,
	RSVP_DIAG_C_MF_IN_DREQ,
	RSVP_DIAG_C_HOP_COUNT_FULL,
	RSVP_DIAG_C_BAD_R_POINTER,
	RSVP_DIAG_C_ROUTE_FULL,
	RSVP_DIAG_C_NOT_ON_ROUTE,
	RSVP_DIAG_C_BAD_ADDRESS,
	RSVP_DIAG_C_BAD_PORT,
	RSVP_DIAG_C_BAD_IP_FRAGMENT,
	RSVP_DIAG_C_TTL_EXPIRED,
	RSVP_DIAG_C_POLICY_DENIED,
	RSVP_DIAG_C_IPSEC_DENIED,
	RSVP_DIAG_C_RATE_LIMITED,
	RSVP_DIAG_C_TOTAL_RATE_LIMITED,
	RSVP_DIAG_C_NO_ROUTE,
	RSVP_DIAG_C_NO_MEMORY,
	RSVP_DIAG_C_TOO_LONG,
	RSVP_DIAG_C_SEND_FAILED,

	/* Details */
	RSVP_DIAG_C_NO_PATH_STATE,
	RSVP_DIAG_C_PACKET_TOO_BIG,
	RSVP_DIAG_C_ROUTE_TOO_BIG,
	RSVP_DIAG_C_FRAGMENT_SENT,
	RSVP_DIAG_C_FRAGMENT_LOST,

	/* One more refusal */
	RSVP_DIAG_C_QUEUE_DROPPED,

	__RSVP_DIAG_C_MAX
};

#define RSVP_DIAG_C_MAX (__RSVP_DIAG_C_MAX - 1)

#endif /* _UAPI_RSVP_DIAG_H */
