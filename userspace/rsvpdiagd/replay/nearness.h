/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Which addresses share a link. A capture has no prefix lengths to tell. */
#ifndef RSVPDIAGD_REPLAY_NEARNESS_H
#define RSVPDIAGD_REPLAY_NEARNESS_H

#include "learn/node.h"

/* Bits in common with an address of the node; all for the ends of a /30 or /31 */
int nearness_to(const struct node *node, const struct rsvpdiag_addr *addr);

/* If not, @other may be an address of the node that we were not given. */
bool is_other_on_link(const struct node *node, const struct rsvpdiag_addr *hop,
		      const struct rsvpdiag_addr *other);

#endif /* RSVPDIAGD_REPLAY_NEARNESS_H */
