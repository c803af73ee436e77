// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "hop.h"

void rsvp_hop_plan_trim(struct rsvp_plan *plan, const struct rsvp_msg *msg)
{
	unsigned int alen = msg->alen;

	plan->errors |= RSVP_R_TOO_BIG;
	if (ntohs(msg->diagnostic->offset) + msg->responses_len >
	    RSVP_MAX_OFFSET) {
		/* A trace that ends here keeps its Path MTU. */
		plan->path_mtu = ntohs(msg->diagnostic->path_mtu);
		plan->ends = true;
		return;
	}
	plan->fragment = msg->responses_len;
	plan->len -= msg->responses_len;
	if (msg->route &&
	    plan->len + alen + rsvp_overhead(alen) > plan->path_mtu) {
		plan->errors |= RSVP_R_ROUTE_TOO_BIG;
		plan->len -= rsvp_route_count(msg->route, alen) * alen;
	}
}

void rsvp_hop_fragment(struct rsvp_msg *fragment, void *buffer,
		       const struct rsvp_msg *msg)
{
	memcpy(buffer, msg->header, msg->len);
	*fragment = *msg;
	rsvp_relocate(fragment, buffer);
	fragment->diagnostic->flags |= htons(RSVP_DIAGNOSTIC_MF);
}
