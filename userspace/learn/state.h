/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Finding and changing what has been learned. */
#ifndef LEARN_STATE_H
#define LEARN_STATE_H

#include "timing.h"

void state_init(struct state *state, const struct sink *sink, msec_t now);

/* Forget everything, and tell the sink nothing. */
void state_clear(struct state *state);

/* Messages may have been missed until @now. */
void state_missed(struct state *state, msec_t now);

/* Take a session off the dirty list, and free it if it is empty. */
void state_settle(struct state *state, struct session *session);

bool state_has_room(const struct state *state, size_t bytes);

struct session *session_find(struct state *state,
			     const struct session_key *key);
struct learned_path *path_find(struct session *session,
			       const struct rsvp_object *sender);

/* A new path whose one advert is @claim; NULL, and tallied once, over a limit. */
struct learned_path *path_create(struct state *state,
				 const struct session_key *key,
				 const struct rsvp_object *sender,
				 const struct claim *claim);

/* Remove a path here and from the sink. */
void path_tear(struct state *state, struct learned_path *path);

/* Remove it here only. */
void path_forget(struct state *state, struct learned_path *path);

/*
 * Remove it from the sink only. A node that changes its route may tear the old
 * one down first, and must still know its previous hop when it sends the new.
 */
void path_withdraw(struct state *state, struct learned_path *path);
void path_revive(struct state *state, struct learned_path *path);

/* Empty a withdrawn path for a new Path, which the caller must then add. */
void path_restart(struct state *state, struct learned_path *path);

void path_drop_requests(struct state *state, struct learned_path *path,
			uint32_t ifindex);

enum touch {
	TOUCH_PATH = 1,
	TOUCH_RESVS = 2,
	TOUCH_ALL = TOUCH_PATH | TOUCH_RESVS,
};

/* Mark parts of a path to be published again. */
void path_touch(struct state *state, struct learned_path *path,
		enum touch what);

struct rsvpdiag_key path_key(const struct learned_path *path);

/* Put @claim in place of @old, which may be NULL. NULL, and tallied, over a limit. */
struct advert *advert_set(struct state *state, struct learned_path *path,
			  struct advert *old, const struct claim *claim);
void advert_remove(struct state *state, struct advert *advert);

/* Give an advert a whole lifetime from now: for a message, and without one. */
void advert_refresh(struct state *state, struct advert *advert);
void advert_prolong(struct state *state, struct advert *advert);

/* match.c */

/* The advert that a message from @hop refreshes or tears, or NULL */
struct advert *advert_from(const struct learned_path *path,
			   enum advert_kind kind, const struct advert_hop *hop);

/* choice.c */

/* The advert of this kind that the node goes by, or NULL */
struct advert *path_choose(struct state *state, const struct learned_path *path,
			   enum advert_kind kind);

/* The node's refresh period, or while that is unknown its previous hop's */
uint32_t path_refresh_ms(struct state *state, const struct learned_path *path);

/* relink.c */

/* Keep state with its link when that is deleted and made again. */
void state_follow_links(struct state *state, const struct node *node);

/* sweep.c */

/* Move on to @now, and act on what is due. */
void state_advance(struct state *state, msec_t now);

/* When to call that again */
msec_t state_due(const struct state *state);

/* Sweep every path now, whether or not it is due. */
void state_sweep(struct state *state);

/* Sweep those of a session's paths that are due, before a message about it. */
void session_sweep(struct state *state, struct session *session);

#endif /* LEARN_STATE_H */
