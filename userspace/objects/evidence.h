/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Finding the EVIDENCE object, and showing it. */
#ifndef OBJECTS_EVIDENCE_H
#define OBJECTS_EVIDENCE_H

#include <rsvpdiag_evidence.h>

#include "objects/layout.h"
#include "objects/names.h"

/* In the order of &enum rsvpdiag_evidence_flag, up to one with no @name */
extern const struct evidence_word {
	const char *name;
	const char *meaning;
} evidence_words[];

/* Read the first among @len octets of objects. Others may use its class too. */
bool evidence_find(struct rsvpdiag_evidence *evidence, const void *objects,
		   size_t len);

body_fn read_evidence;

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
