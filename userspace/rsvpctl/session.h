/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What an entry of the table comes to, in a few words. */
#ifndef RSVPCTL_SESSION_H
#define RSVPCTL_SESSION_H

#include <ifaddrs.h>

#include "objects/load.h"
#include "objects/lsp.h"
#include "records.h"

/**
 * struct session - an entry in short; it points into the entry
 * @name: the LSP's, or empty
 * @role: "head", "transit", "tail" or "unknown"
 * @state: rsvpctl(8) lists them
 * @to: the session's address, or the first leaf of a P2MP LSP
 * @next_hop: where the Path is sent, if known
 * @oif: the interface of the first reservation, or 0
 * @load: the TSpec, and that reservation
 * @has_label: that reservation has one
 * @label: its value
 * @has_history: a record or TIMES tells the following
 * @flaps: how often it has gone from up to down
 * @since: the time of day at which it last went up or down, or 0
 * @in_state: how long ago that was
 */
struct session {
	struct span name;
	const char *role;
	const char *state;
	struct rsvpdiag_addr to;
	struct rsvpdiag_addr next_hop;
	uint32_t oif;
	struct load load;
	bool has_label;
	uint32_t label;
	bool has_history;
	uint32_t flaps;
	msec_t since;
	msec_t in_state;
};

/* @own lists this host's addresses. */
struct session session_of(const struct rsvpdiag_entry *entry,
			  const struct ifaddrs *own,
			  const struct records *records);

#endif /* RSVPCTL_SESSION_H */
