/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Keeping the learner told of the kernel's label table. */
#ifndef RSVPDIAGD_SOURCE_LABELS_H
#define RSVPDIAGD_SOURCE_LABELS_H

#include "learn/learn.h"

struct nlmsghdr;

/**
 * struct label_source - zero is a closed one
 * @learner: that is told
 * @node: whose table it is
 * @changes: hears of them; NULL while it is closed
 * @next_dump: when to read the whole table; NEVER while no change has been lost
 * @next_poll: when to look at the settings of which the kernel announces no change
 */
struct label_source {
	struct learner *learner;
	const struct node *node;
	struct mnl_socket *changes;
	msec_t next_dump;
	msec_t next_poll;
};

/* Open or close it, if it is not already. A failure is logged, and leaves it closed. */
void label_source_enable(struct label_source *source, bool enable);

/* Readable after a change; -1 while it is closed */
int label_source_fd(const struct label_source *source);

/* Call this before each run of the learner, and at least four times a second. */
void label_source_read(struct label_source *source, msec_t now);

/* Have the next read look at the node's links. */
static inline void label_source_recheck(struct label_source *source)
{
	source->next_poll = LONG_AGO;
}

/* Read a route's message into @route and UINT8_MAX @hops. False if it is malformed. */
bool label_route_parse(const struct nlmsghdr *nlh, struct label_route *route,
		       struct label_hop *hops);

#endif /* RSVPDIAGD_SOURCE_LABELS_H */
