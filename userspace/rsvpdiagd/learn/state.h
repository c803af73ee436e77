/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * What has been learned. A session has a path for each sender, and a path has
 * an advert for each message that keeps some part of it alive.
 */
#ifndef RSVPDIAGD_LEARN_STATE_H
#define RSVPDIAGD_LEARN_STATE_H

#include "advert.h"
#include "rsvpdiagd/config/config.h"

/* These bound the work for one message. */
#define STATE_MAX_SENDERS 1024
#define STATE_MAX_ADVERTS RSVP_DIAG_MAX_RESVS

#define MAX_SENDER_LEN 24

TAILQ_HEAD(path_list, path);
TAILQ_HEAD(session_list, session);

/**
 * struct path - the state for one sender
 * @link: in @session
 * @adverts: at least one of them is of a Path message
 * @session: its session
 * @sender: SENDER_TEMPLATE, masked
 * @n_adverts: length of @adverts
 * @oifs: where the kernel has been given a reservation
 * @n_oifs: length of @oifs
 * @merged: the merge flag that the kernel was given
 * @absent: the sink refused it, as when someone else's path has its key
 * @selected: by the Resv message at hand
 * @dirty: the path must be published
 * @resvs_dirty: its reservations must be published
 */
struct path {
	TAILQ_ENTRY(path) link;
	struct advert_list adverts;
	struct session *session;
	uint32_t sender[MAX_SENDER_LEN / 4];
	unsigned int n_adverts;
	uint32_t *oifs;
	unsigned int n_oifs;
	bool merged;
	bool absent;
	bool selected;
	bool dirty;
	bool resvs_dirty;
};

/* @object is masked. */
struct session_key {
	uint32_t vrf;
	const struct rsvp_object *object;
};

/* An emptied session lasts until it is settled or swept, so that walks are safe. */
struct session {
	struct session_key key; /* first, for tsearch() */

	TAILQ_ENTRY(session) link;
	TAILQ_ENTRY(session) dirty_link;
	struct path_list paths;
	unsigned int n_paths;
	bool dirty;
	uint32_t object[];
};

/* Where state goes. Each function returns 0 or a negative errno. */
struct sink {
	int (*path)(void *context, const struct rsvpdiag_path *path);
	int (*resv)(void *context, const struct rsvpdiag_key *key,
		    const struct rsvpdiag_resv *resv);
	int (*path_del)(void *context, const struct rsvpdiag_key *key);
	int (*resv_del)(void *context, const struct rsvpdiag_key *key,
			uint32_t oif);
	void *context;
};

/**
 * struct state - everything learned
 * @settings: may change at any time
 * @sink: told of changes
 * @now: the time; it never goes back
 * @sessions: in order of appearance
 * @dirty: sessions with something to publish
 * @session_tree: @sessions by key, for tsearch()
 * @id_tree: each &struct message_id, for tsearch()
 * @n_paths: paths in all
 * @bytes: memory in adverts
 * @next_expiry: no advert expires before this
 * @swept: when expired adverts were last removed
 */
struct state {
	struct state_settings settings;
	struct sink sink;
	msec_t now;
	struct session_list sessions;
	struct session_list dirty;
	void *session_tree;
	void *id_tree;
	unsigned int n_paths;
	uint64_t bytes;
	msec_t next_expiry;
	msec_t swept;
};

/* Walks that may remove the current element */
#define for_each_safe(item, next, first, following)                    \
	for ((item) = (first); (item) && ((next) = (following), true); \
	     (item) = (next))
#define for_each_session(session, next, state)                        \
	for_each_safe(session, next, TAILQ_FIRST(&(state)->sessions), \
		      TAILQ_NEXT(session, link))
#define for_each_path(path, next, session)                        \
	for_each_safe(path, next, TAILQ_FIRST(&(session)->paths), \
		      TAILQ_NEXT(path, link))
#define for_each_advert(advert, next, path)                       \
	for_each_safe(advert, next, LIST_FIRST(&(path)->adverts), \
		      LIST_NEXT(advert, link))

void state_init(struct state *state, const struct sink *sink, msec_t now);

/* Forget everything, and tell the sink nothing. */
void state_clear(struct state *state);

/* Move on to @now and remove what has expired. Returns when to call again. */
msec_t state_advance(struct state *state, msec_t now);

/* Remove what has expired now, without waiting for the next periodic sweep. */
void state_sweep(struct state *state);
void session_sweep(struct state *state, struct session *session);

/* Take a session off the dirty list, and free it if it is empty. */
void state_settle(struct state *state, struct session *session);

struct session *session_find(struct state *state,
			     const struct session_key *key);
struct path *path_find(struct session *session,
		       const struct rsvp_object *sender);

/* A new path whose one advert is @claim; NULL, and tallied, over a limit. */
struct path *path_create(struct state *state, const struct session_key *key,
			 const struct rsvp_object *sender,
			 const struct claim *claim);

/* Remove a path here and from the sink. */
void path_tear(struct state *state, struct path *path);

/* Mark the path, or for ADVERT_RESV its reservations, to be published again. */
void path_touch(struct state *state, struct path *path, enum advert_kind kind);

/* The received Path, or at the sender the sent one that lasts longest */
struct advert *path_source(const struct path *path);

struct rsvpdiag_key path_key(const struct path *path);

/* The advert that a message from @hop refreshes or tears, or NULL */
struct advert *advert_from(const struct path *path, enum advert_kind kind,
			   const struct hop *hop);

/* Put @claim in place of @old, which may be NULL. Fails like path_create(). */
struct advert *advert_set(struct state *state, struct path *path,
			  struct advert *old, const struct claim *claim);
void advert_remove(struct state *state, struct advert *advert);
void advert_expire_at(struct state *state, struct advert *advert, msec_t when);

/* Give an advert a whole lifetime from now. */
void advert_refresh(struct state *state, struct advert *advert);

#endif /* RSVPDIAGD_LEARN_STATE_H */
