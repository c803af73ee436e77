/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The arguments of the path, resv and history commands. */
#ifndef GRAMMAR_STATE_WORDS_H
#define GRAMMAR_STATE_WORDS_H

#include "grammar/grammar.h"

/* Where a command's objects are kept; one more fits past the limit. */
struct state_store {
	struct flow flow;
	uint32_t objects_len;
	uint32_t objects[2 * RSVP_DIAG_MAX_OBJECTS_LEN / 4];
};

/*
 * Each reads to the end of the command, and its results point into @store.
 * @flags gains RSVPDIAG_SAME_OWNER if the words ask for it.
 */
int read_path(struct words *words, struct state_store *store,
	      struct rsvpdiag_path *path, unsigned int *flags);
int read_resv(struct words *words, struct state_store *store,
	      struct rsvpdiag_key *key, struct rsvpdiag_resv *resv,
	      unsigned int *flags);
int read_record(struct words *words, struct state_store *store,
		struct rsvpdiag_record *record);

#endif /* GRAMMAR_STATE_WORDS_H */
