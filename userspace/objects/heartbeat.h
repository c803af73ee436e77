/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The HEARTBEAT object, in which a learner tells a trace that it is watching. */
#ifndef OBJECTS_HEARTBEAT_H
#define OBJECTS_HEARTBEAT_H

#include <sys/time.h>

#include "base/addr.h"
#include "base/clock.h"
#include "proto/wire.h"

/* It has the class and the enterprise number of EVIDENCE. */
#define HEARTBEAT_CTYPE 2

/* How often it is renewed, and how long it is believed */
#define HEARTBEAT_INTERVAL (SECOND / 4)
#define HEARTBEAT_LIFETIME SECOND

/* RFC 8370 section 3 */
#define LONGEST_REFRESH (SECOND * 20 * 60)

/* Of an arrival time */
#define NTP_TICKS_PER_SECOND 65536

/**
 * struct heartbeat - in host order
 * @time: by the clock of a DIAG_RESPONSE's arrival time
 * @watched: seconds since the learner last missed a message, or found that the
 *	node has state that it lacks
 * @refresh: the node's longest refresh period in seconds, or 0 if unknown
 * @router4: the IPv4 address by which to call the node, or none
 * @router6: likewise
 * @down_links: the bit of each watched link that is down, by its link_number()
 */
struct heartbeat {
	u32 time;
	u32 watched;
	u32 refresh;
	struct rsvpdiag_addr router4;
	struct rsvpdiag_addr router6;
	u32 down_links;
};

/* From 1 to 32, so links may share one. A LINK_DOWN event has it too. */
static inline u32 link_number(u32 ifindex)
{
	return ifindex % 32 + 1;
}

#define LINK_NUMBER_MASK 0x3f

static inline u32 link_bit(u32 number)
{
	return 1U << (number - 1) % 32;
}

/* It ends after the last field that is not zero. */
struct heartbeat_object {
	struct rsvp_object object;
	__be32 enterprise;
	__be32 time;
	__be32 watched;
	__be32 refresh;
	u8 router4[RSVP_ALEN4];
	u8 router6[RSVP_ALEN6];
	__be32 down_links;
};

/* @beat.time is taken from @now. */
struct heartbeat_object heartbeat_encode(struct heartbeat beat,
					 const struct timeval *now);

/* Read the first among @len aligned octets of objects. */
bool heartbeat_find(struct heartbeat *beat, const void *objects, size_t len);

/* Was it too old when a request came at @arrival? */
bool heartbeat_is_stale(const struct heartbeat *beat, u32 arrival);

#endif /* OBJECTS_HEARTBEAT_H */
