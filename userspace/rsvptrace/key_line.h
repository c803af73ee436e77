/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* A key as people have it: alone, or in a line that rsvpctl printed. */
#ifndef RSVPTRACE_KEY_LINE_H
#define RSVPTRACE_KEY_LINE_H

#include "grammar/state_words.h"

/*
 * The phrases that may stand anywhere in a line. Devices stay names, as they may
 * be another host's. Each is NULL or of no length if absent.
 */
struct place {
	const char *vrf;
	const char *iif;
	struct rsvpdiag_addr last_hop;
};

/**
 * struct key_line - one that was read
 * @store: what @path points to
 * @path: the key, and any state that came with it
 * @is_state: it is a command or has such state, so its defaults are meant
 * @is_whole: it has no part that was left to a default
 */
struct key_line {
	struct state_store store;
	struct rsvpdiag_path path;
	bool is_state;
	bool is_whole;
};

/* Is the word after @keyword free text, which may look like another keyword? */
bool key_line_takes_text(const char *keyword);

/* These fail as words.h says. The first takes its phrases out of @words. */
int key_line_take_place(struct words *words, struct place *place);
int key_line_read(struct words *words, struct key_line *line);

#endif /* RSVPTRACE_KEY_LINE_H */
