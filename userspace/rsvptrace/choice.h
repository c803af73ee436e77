/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The targets that the command line chooses, as paths are offered to it. */
#ifndef RSVPTRACE_CHOICE_H
#define RSVPTRACE_CHOICE_H

#include "operands.h"

struct choice {
	const struct options *options;
	const struct operands *operands;
	struct targets targets;
};

/* @vrf is a name, "default" or NULL. */
bool choice_wants(const struct choice *choice, const struct rsvpdiag_path *path,
		  const char *vrf);

/*
 * Add a target for each LAST-HOP of @path. @place has its VRF, and may name the
 * LAST-HOP. With @may_guess, a neighbour will do for a session that has no
 * unicast address. Returns NULL, or why there is no LAST-HOP.
 */
const char *choice_add(struct choice *choice, const struct rsvpdiag_path *path,
		       const struct place *place, bool may_guess);

#endif /* RSVPTRACE_CHOICE_H */
