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

#endif /* OBJECTS_EVIDENCE_H */
