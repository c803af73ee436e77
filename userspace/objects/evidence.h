/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Finding the EVIDENCE object, and showing it. */
#ifndef OBJECTS_EVIDENCE_H
#define OBJECTS_EVIDENCE_H

#include <rsvpdiag_evidence.h>

#include "objects/layout.h"

/* Read the first among @len octets of objects. Others may use its class too. */
bool evidence_find(struct rsvpdiag_evidence *evidence, const void *objects,
		   size_t len);

/* That object itself, or NULL */
const struct rsvp_object *evidence_object(const void *objects, size_t len);

body_fn read_evidence, read_heartbeat;

#endif /* OBJECTS_EVIDENCE_H */
