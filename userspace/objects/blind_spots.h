/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The BLIND_SPOTS object, in which a learner tells what it could not see or use. */
#ifndef OBJECTS_BLIND_SPOTS_H
#define OBJECTS_BLIND_SPOTS_H

#include "proto/wire.h"

/* It has the class and the enterprise number of EVIDENCE. */
#define BLIND_SPOTS_CTYPE 5

#define MAX_GAPS 16
#define UNUSABLE_REASON_MAX 48

struct gap {
	u32 from;
	u32 until;
};

/**
 * struct blind_spots - times are seconds since 1970 by the node's clock, or 0
 * @written: when the learner last said this
 * @began: when it first began to watch; it knows nothing of earlier times
 * @spoke: when the node last sent a message
 * @unusable_until: a Path that it could not learn from was seen, and would be
 *	refreshed by then
 * @unusable_reason: why not. It ends in a NUL, but may hold any other octets.
 * @n_gaps: how many
 * @gaps: its last times of blindness, the oldest first
 */
struct blind_spots {
	u32 written;
	u32 began;
	u32 spoke;
	u32 unusable_until;
	char unusable_reason[UNUSABLE_REASON_MAX];
	unsigned int n_gaps;
	struct gap gaps[MAX_GAPS];
};

/* It is only as long as its gaps need. */
struct blind_spots_object {
	struct rsvp_object object;
	__be32 enterprise;
	__be32 written;
	__be32 began;
	__be32 spoke;
	__be32 unusable_until;
	char unusable_reason[UNUSABLE_REASON_MAX];
	__be32 gaps[MAX_GAPS][2];
};

struct blind_spots_object blind_spots_encode(const struct blind_spots *spots);

/* Read the first among @len aligned octets of objects. */
bool blind_spots_find(struct blind_spots *spots, const void *objects,
		      size_t len);

/* A gap that touches the last one lengthens it. The oldest gives way. */
void blind_spots_add(struct blind_spots *spots, struct gap gap);

#endif /* OBJECTS_BLIND_SPOTS_H */
