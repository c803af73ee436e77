/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The TIMES object, which a learner adds to a path. */
#ifndef OBJECTS_TIMES_H
#define OBJECTS_TIMES_H

#include "proto/wire.h"

/* It has the class and the enterprise number of EVIDENCE. */
#define TIMES_CTYPE 4

/* In the order of &enum rsvpdiag_history_about */
enum signalled {
	HEARD_PATH,
	SENT_PATH,
	HEARD_RESV,
	SENT_RESV,
	SIGNALLED_WAYS
};

/**
 * struct path_times - in seconds since 1970 by the node's clock, or 0 if unknown
 * @state: RSVPDIAG_HISTORY_UP, RSVPDIAG_HISTORY_DOWN, or 0 until it is known
 * @since: when that began
 * @last: when each message was last refreshed
 */
struct path_times {
	u32 state;
	u32 since;
	u32 last[SIGNALLED_WAYS];
};

struct times_object {
	struct rsvp_object object;
	__be32 enterprise;
	__be32 state;
	__be32 since;
	__be32 last[SIGNALLED_WAYS];
};

struct times_object times_encode(const struct path_times *times);

/* Read the first among @len aligned octets of objects. */
bool times_find(struct path_times *times, const void *objects, size_t len);

#endif /* OBJECTS_TIMES_H */
