/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Finding the EVIDENCE object, and showing it. */
#ifndef OBJECTS_EVIDENCE_H
#define OBJECTS_EVIDENCE_H

#include <rsvpdiag_evidence.h>

#include "objects/layout.h"

/* In the order of &enum rsvpdiag_evidence_flag, up to one with no @name */
extern const struct evidence_word {
	const char *name;
	const char *meaning;
} evidence_words[];

/* Read the first among @len octets of objects. Others may use its class too. */
bool evidence_find(struct rsvpdiag_evidence *evidence, const void *objects,
		   size_t len);

body_fn read_evidence;

/* "set-down", "no-carrier" or just "down", by &enum rsvpdiag_evidence_flag bits */
const char *link_state_name(uint32_t flags);

/* "agrees", "no-route" and so on, for an &enum rsvpdiag_forwarding_state */
const char *forwarding_name(unsigned int state);

static inline bool
forwarding_differs(const struct rsvpdiag_forwarding *forwarding)
{
	return forwarding->state > RSVPDIAG_FORWARDING_AGREES;
}

/* Does @forwarding->out_label come from a route in the node's table? */
static inline bool
forwarding_has_route(const struct rsvpdiag_forwarding *forwarding)
{
	return forwarding->state >= RSVPDIAG_FORWARDING_AGREES &&
	       forwarding->state <= RSVPDIAG_FORWARDING_DEAD_NEXT_HOP &&
	       forwarding->state != RSVPDIAG_FORWARDING_NO_ROUTE;
}

#endif /* OBJECTS_EVIDENCE_H */
