/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* A log of what "restore" is about to change, to put it back if need be. */
#ifndef RSVPCTL_UNDO_H
#define RSVPCTL_UNDO_H

#include <rsvpdiag.h>

/**
 * struct undo - the log; start with only @handle set
 * @handle: the module
 * @steps: what to do, the latest first
 * @confirmed: the latest of them whose command is known to have worked
 * @config: the settings before any change; its fields are those that changed
 * @early: what that points to
 * @prefetch: likewise
 * @error: why undo_roll_back() failed
 */
struct undo {
	struct rsvpdiag *handle;
	struct undo_step *steps;
	struct undo_step *confirmed;
	struct rsvpdiag_config config;
	struct rsvpdiag_device early[RSVP_DIAG_MAX_EARLY];
	struct rsvpdiag_device prefetch[RSVP_DIAG_MAX_EARLY];
	char error[256];
};

/*
 * Call one of these before each change. They return the library's errors, and
 * do nothing if @undo is NULL.
 */
int undo_note_path(struct undo *undo, const struct rsvpdiag_key *key);
int undo_note_resv(struct undo *undo, const struct rsvpdiag_key *key,
		   uint32_t oif);
/* Paths with their reservations */
int undo_note_entry(struct undo *undo, const struct rsvpdiag_key *key);
int undo_note_entries(struct undo *undo, const struct rsvpdiag_filter *filter);
int undo_note_resvs(struct undo *undo, const struct rsvpdiag_filter *filter);
int undo_note_config(struct undo *undo, uint32_t fields);

/* The changes noted so far were made. */
void undo_confirm(struct undo *undo);

/* Reverse all confirmed changes. Carries on past an error, and returns it. */
int undo_roll_back(struct undo *undo);

void undo_free(struct undo *undo);

#endif /* RSVPCTL_UNDO_H */
