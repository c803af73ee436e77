/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What one hop does to a DREQ: RFC 2745 section 4.1. */
#ifndef RSVP_PROTO_HOP_H
#define RSVP_PROTO_HOP_H

#include "facts.h"
#include "parse.h"
#include "select.h"

/* The hop count and the R-pointer are one octet each. */
#define RSVP_MAX_HOPS 255
#define RSVP_MAX_OFFSET 0xffff
#define RSVP_MAX_DATAGRAM 0xffff
#define RSVP_UDP_HEADER_LEN 8

/**
 * struct rsvp_plan - what one hop will do
 * @len: octets in the message that it will send
 * @response_len: octets in this node's DIAG_RESPONSE
 * @path_mtu: the new Path MTU
 * @errors: &enum rsvp_r_error bits
 * @fragment: the earlier responses go back first, as a reply fragment
 * @ends: the trace ends here, so the request becomes the reply
 * @selected: with a DIAG_SELECT, the objects of the response
 */
struct rsvp_plan {
	unsigned int len;
	unsigned int response_len;
	unsigned int path_mtu;
	u8 errors;
	bool fragment;
	bool ends;
	struct rsvp_selected selected;
};

static inline unsigned int rsvp_ip_header_len(unsigned int alen)
{
	return alen == RSVP_ALEN4 ? 20 : 40;
}

/* What a message must leave free of Path MTU, so that its DREP fits too */
static inline unsigned int rsvp_overhead(unsigned int alen)
{
	return rsvp_ip_header_len(alen) + RSVP_UDP_HEADER_LEN;
}

/* The IPv6 length field does not count the IP header. */
static inline unsigned int rsvp_max_len(unsigned int alen)
{
	return RSVP_MAX_DATAGRAM -
	       (alen == RSVP_ALEN4 ? rsvp_overhead(alen) : RSVP_UDP_HEADER_LEN);
}

/* Has no node answered yet? Then only the LAST-HOP may. */
static inline bool rsvp_hop_is_first(const struct rsvp_msg *msg)
{
	return !msg->responses_len && !msg->diagnostic->offset;
}

/* Decide everything and change nothing. Returns RSVP_OK or the refusal. */
RSVP_LINKAGE enum rsvp_diag_counter
rsvp_hop_plan(struct rsvp_plan *plan, const struct rsvp_msg *msg,
	      const struct rsvp_facts *facts, unsigned int alen);

/* Steps 3 and 6 */
RSVP_LINKAGE void rsvp_hop_count(struct rsvp_msg *msg,
				 const struct rsvp_plan *plan);

/* SD1: copy the request to @buffer, which has room for it, with MF set. */
RSVP_LINKAGE void rsvp_hop_fragment(struct rsvp_msg *fragment, void *buffer,
				    const struct rsvp_msg *msg);

/* SD1, SD4, and step 9 or 10. The buffer must have room for @plan->len octets. */
RSVP_LINKAGE void rsvp_hop_append(struct rsvp_msg *msg,
				  const struct rsvp_plan *plan,
				  const struct rsvp_facts *facts,
				  unsigned int alen);

#endif /* RSVP_PROTO_HOP_H */
