/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What to ask, and the DREQ that asks it. */
#ifndef RSVPTRACE_QUERY_H
#define RSVPTRACE_QUERY_H

#include "address.h"
#include "objects/wire.h"
#include "proto/parse.h"
#include "target.h"

#define QUERY_TTL 64
#define QUERY_MAX_SELECT 64
#define QUERY_MAX_LEN (RSVP_DIAG_MAX_SESSION_LEN + 2 * QUERY_MAX_SELECT + 256)

/* An entry of DIAG_SELECT. C-Type 0 matches any. */
struct selector {
	u8 class_num;
	u8 ctype;
};

/**
 * struct query - the question, which is the same in every attempt
 * @session: SESSION, at most RSVP_DIAG_MAX_SESSION_LEN octets
 * @sender: SENDER_TEMPLATE, of a C-Type that we know
 * @name: that of the LSP, if we knew it beforehand
 * @remembered: as in &struct target
 * @vrf: its name, or NULL
 * @last_hop: the node where the trace starts
 * @select: the objects wanted
 * @select_count: how many; 0 for those of RFC 2745
 * @alen: 4 or 16
 * @max_hops: 0 for no limit
 * @path_mtu: the most to ask for; the link may lower it
 * @plain: send no DIAG_SELECT
 * @with_times: the usual objects are to include TIMES
 * @hop_by_hop: the reply is to retrace the request's steps
 */
struct query {
	const struct rsvp_object *session;
	const struct rsvp_object *sender;
	struct span name;
	unsigned int remembered;
	const char *vrf;
	struct rsvpdiag_addr last_hop;
	struct selector select[QUERY_MAX_SELECT];
	unsigned int select_count;
	unsigned int alen;
	unsigned int max_hops;
	unsigned int path_mtu;
	bool plain;
	bool with_times;
	bool hop_by_hop;
};

/* Who asks, and over a link of what MTU */
struct requester {
	struct rsvpdiag_addr address;
	__be16 port;
	unsigned int link_mtu;
};

/* The size that every path must carry (RFC 791 and RFC 8200) */
static inline unsigned int query_safe_mtu(const struct query *query)
{
	return query->alen == RSVP_ALEN4 ? 576 : 1280;
}

/* Do the hops report objects of this class, if they hold any? */
bool query_selects(const struct query *query, u8 class_num);

/* The same, though perhaps only in some C-Types */
bool query_asks_for(const struct query *query, u8 class_num);

/* Can the replies show whether enough is reserved? */
bool query_asks_for_rates(const struct query *query);

/* Complete what the options say with @target, which must outlast @query. */
void query_aim(struct query *query, const struct target *target);

/* Write a DREQ to @buffer, of QUERY_MAX_LEN octets, and return its length. */
unsigned int query_build(void *buffer, const struct query *query,
			 const struct requester *requester, u32 request_id);

/* Is @reply a DREP to this very @request? */
bool query_answered_by(const struct rsvp_msg *request,
		       const struct rsvp_msg *reply);

/* Are these @len octets of an ICMP error the beginning of @request? */
bool query_is_quoted(const struct rsvp_msg *request, const void *quoted,
		     size_t len);

#endif /* RSVPTRACE_QUERY_H */
