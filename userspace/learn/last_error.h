/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The last error of a path, and whether it has been overcome. */
#ifndef LEARN_LAST_ERROR_H
#define LEARN_LAST_ERROR_H

#include "state.h"

/* Keep a copy of @error, less its subobjects. */
void last_error_set(struct state *state, struct learned_path *path,
		    const struct rsvpdiag_last_error *error);

/* Is the last error of this message @type, and raised by this node or not? */
bool last_error_is(const struct learned_path *path, u8 type, bool raised);

/* Count the last error as overcome, if it is as last_error_is() asks. */
void last_error_end(struct state *state, struct learned_path *path, u8 type,
		    bool raised);

bool last_error_stands(struct state *state, const struct learned_path *path);

/* Has the node good reason to send nothing for this path? */
bool last_error_excuses_silence(struct state *state,
				const struct learned_path *path);

#endif /* LEARN_LAST_ERROR_H */
