/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What a node must know to answer one DREQ. */
#ifndef RSVP_PROTO_FACTS_H
#define RSVP_PROTO_FACTS_H

#include "addr.h"
#include "stored.h"

/**
 * struct rsvp_path_state - the part of path state that a response reports
 * @phop: the previous hop; zero if there is none
 * @lih: its logical interface handle
 * @refresh: the refresh period in seconds
 * @k: the refresh multiple
 * @objects: SENDER_TSPEC and the rest
 */
struct rsvp_path_state {
	__be32 phop[RSVP_ADDR_WORDS];
	__be32 lih;
	__be16 refresh;
	u8 k;
	struct rsvp_stored objects;
};

/**
 * struct rsvp_resv_state - the same for a reservation
 * @objects: STYLE, FLOWSPEC and the rest
 * @merged: the M flag
 */
struct rsvp_resv_state {
	struct rsvp_stored objects;
	bool merged;
};

/**
 * struct rsvp_facts - a node's view of one DREQ
 * @path: its path state, or NULL
 * @resv: with @path, the reservation on the outgoing interface, or NULL
 * @sender: with @path, its SENDER_TEMPLATE
 * @node_objects: checked objects that describe the node itself, aligned to four
 *	octets. They are read only if the DREQ has a DIAG_SELECT.
 * @record: with a DIAG_SELECT, the session's record, one checked object; or NULL
 * @node_objects_len: with a DIAG_SELECT, the octets of @node_objects, or 0
 * @incoming: the incoming interface's address; zero if unknown or no @path
 * @outgoing: the outgoing interface's address; zero if unknown
 * @arrival: see rsvp_ntp_time()
 * @mtu: with @can_forward, that of the incoming interface
 * @ip_ttl: as the DREQ arrived
 * @can_forward: this is not the sender, and there is a route to @path's
 *	previous hop
 */
struct rsvp_facts {
	const struct rsvp_path_state *path;
	const struct rsvp_resv_state *resv;
	const struct rsvp_object *sender;
	const void *node_objects;
	const struct rsvp_object *record;
	unsigned int node_objects_len;
	__be32 incoming[RSVP_ADDR_WORDS];
	__be32 outgoing[RSVP_ADDR_WORDS];
	__be32 arrival;
	unsigned int mtu;
	u8 ip_ttl;
	bool can_forward;
};

#define RSVP_NTP_UNIX_EPOCH 2208988800U
/* 2^64 / 10^9, rounded up; times the nanoseconds of a second, it fits a u64 */
#define RSVP_NTP_FRACTION_PER_NS 18446744074ULL

/* The middle 32 bits of the NTP timestamp for a Unix time */
static inline __be32 rsvp_ntp_time(u32 seconds, u32 nanoseconds)
{
	return htonl((seconds + RSVP_NTP_UNIX_EPOCH) << 16 |
		     (u32)(nanoseconds * RSVP_NTP_FRACTION_PER_NS >> 48));
}

#endif /* RSVP_PROTO_FACTS_H */
