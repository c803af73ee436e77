/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* How sure a path's state is, and what its node has stopped doing. */
#ifndef LEARN_EVIDENCE_H
#define LEARN_EVIDENCE_H

#include "state.h"

/* Bring @path->verdict up to now. Returns whether that changed it. */
bool path_review(struct state *state, struct learned_path *path);

/* Add the EVIDENCE of a path that was just reviewed, if need be in place of others. */
void objects_add_evidence(struct objects *objects, struct state *state,
			  const struct learned_path *path);

/* Could the Path have been there, unseen, before its first @advert came? */
bool path_may_be_old(struct state *state, const struct advert *advert);

#endif /* LEARN_EVIDENCE_H */
