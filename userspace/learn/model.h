/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * What has been learned. A session has a path for each sender, and a path has
 * an advert for each message that keeps some part of it alive.
 */
#ifndef LEARN_MODEL_H
#define LEARN_MODEL_H

#include <errno.h>
#include <rsvpdiag_evidence.h>

#include "advert.h"
#include "events.h"
#include "links.h"
#include "neighbours.h"
#include "overflow.h"
#include "proto/identity.h"
#include "rsvpdiagd/config/state_settings.h"
#include "schedule.h"

/* These bound the work for one message. */
#define STATE_MAX_SENDERS 1024
#define STATE_MAX_ADVERTS RSVP_DIAG_MAX_RESVS
#define STATE_MAX_PHOPS 8

TAILQ_HEAD(path_list, learned_path);
TAILQ_HEAD(session_list, session);

/* Unless repeated, @told stands no later than @until. */
struct last_error {
	struct rsvpdiag_last_error told;
	msec_t until;
	char description[RSVPDIAG_USER_ERROR_MAX_DESCRIPTION];
};

/* What time alone can change of a path. @in and @out are adverts' @begun. */
struct verdict {
	uint64_t in;
	uint64_t out;
	uint32_t flags;
	bool error_stands;
};

/**
 * struct learned_path - the state for one sender
 * @timer: when it must next be swept; first, so that it leads back to the path
 * @link: in @session
 * @adverts: at least one of them is of a Path message
 * @session: its session
 * @sender: SENDER_TEMPLATE, masked
 * @n_adverts: length of @adverts
 * @oifs: where the kernel has been given a reservation
 * @n_oifs: length of @oifs
 * @verdict: as of the last path_review()
 * @error: the last, or NULL
 * @told_by: the error node of the last error that the node received
 * @own_refresh_ms: the period in the node's own messages, or 0
 * @own_tear: when the node last tore some of it down
 * @resv_ended: the serial number of the last message that ended a reservation
 * @originates: the sender's address is the node's
 * @terminates: a receiver's address is
 * @relayed: the node's Path shows that it began elsewhere
 * @protectable: a Path asked for local protection
 * @was_protected: a Path in ROLE_PROTECTED was received, and was sent
 * @may_be_old: it may have been set up before we watched
 * @withdrawn: it is torn down, unless the node sends its Path again
 * @merged: the merge flag that the kernel was given
 * @absent: the sink refused it, as when someone else's path has its key
 * @crowded_out: the sink last refused it because its table was full
 * @selected: by the Resv message at hand
 * @changed: since its last sweep began
 * @dirty: the path must be published
 * @resvs_dirty: its reservations must be published
 */
struct learned_path {
	struct path_timer timer;

	TAILQ_ENTRY(learned_path) link;
	struct advert_list adverts;
	struct session *session;
	uint32_t sender[RSVP_MAX_SENDER_LEN / 4];
	unsigned int n_adverts;
	uint32_t *oifs;
	unsigned int n_oifs;
	struct verdict verdict;
	struct last_error *error;
	struct rsvpdiag_addr told_by;
	uint32_t own_refresh_ms;
	msec_t own_tear;
	uint64_t resv_ended;
	bool originates;
	bool terminates;
	bool relayed;
	bool protectable;
	bool was_protected[2];
	bool may_be_old;
	bool withdrawn;
	bool merged;
	bool absent;
	bool crowded_out;
	bool selected;
	bool changed;
	bool dirty;
	bool resvs_dirty;
};

/* @object is masked. */
struct session_key {
	uint32_t vrf;
	const struct rsvp_object *object;
};

/*
 * An emptied session lasts until it is settled or swept, so that walks are safe.
 * @regrouped is when the node last sent a P2MP sub-group of its own.
 */
struct session {
	struct session_key key; /* first, for tsearch() */

	TAILQ_ENTRY(session) link;
	TAILQ_ENTRY(session) dirty_link;
	struct path_list paths;
	unsigned int n_paths;
	msec_t regrouped;
	bool dirty;
	uint32_t object[];
};

/* Call number @index of a batch, counted from 0, failed with @err. */
typedef void sink_failure_fn(size_t index, int err, void *arg);

/*
 * Where state goes. Each change returns 0 or a negative errno. A sink may have
 * @begin and @end: between them, a change that returned 0 may yet fail, which
 * @failed hears before @end returns.
 */
struct sink {
	int (*path)(void *context, const struct rsvpdiag_path *path);
	int (*resv)(void *context, const struct rsvpdiag_key *key,
		    const struct rsvpdiag_resv *resv);
	int (*path_del)(void *context, const struct rsvpdiag_key *key);
	int (*resv_del)(void *context, const struct rsvpdiag_key *key,
			uint32_t oif);
	void *context;
	void (*begin)(void *context, sink_failure_fn *failed, void *arg);
	void (*end)(void *context);
};

/* Does a sink's @err say that the change is over one of its limits? */
static inline bool sink_is_full(int err)
{
	return err == -ENOSPC || err == -E2BIG;
}

/*
 * Facts that seldom change, and that any path's verdict may rest on. They are
 * compared with memcmp(), so there must be no padding.
 */
struct premises {
	msec_t watching_since;
	uint64_t neighbour_changes;
	uint32_t longest_refresh_ms;
	unsigned int k;
};

/**
 * struct state - everything learned
 * @settings: may change at any time
 * @sink: told of changes
 * @events: what could not be learned; its listener may be set at any time
 * @now: the time; it never goes back
 * @sessions: in order of appearance
 * @dirty: sessions with something to publish
 * @session_tree: @sessions by key, for tsearch()
 * @id_tree: each &struct message_id, for tsearch()
 * @n_paths: paths in all
 * @overflow: the paths that did not fit
 * @bytes: memory in adverts and errors
 * @links: the node's
 * @neighbours: those of its Hello sessions
 * @serial: counts messages, to order those of one millisecond
 * @watching_since: no message has been missed since then
 * @last_spoke: when the node last sent one
 * @own_refresh_ms: the period in its last Path or Resv, or 0
 * @longest_refresh_ms: the longest in anyone's, up to RFC 8370's
 * @schedule: when each path must next be swept
 * @wish: gathers that for the path that is being swept
 * @shortest_lapse: the least patience of the paths that await NEWS_UNSEEN
 * @premises: as they were when every path was last swept
 * @swept: when the paths that were due were last swept
 */
struct state {
	struct state_settings settings;
	struct sink sink;
	struct learn_events events;
	msec_t now;
	struct session_list sessions;
	struct session_list dirty;
	void *session_tree;
	void *id_tree;
	unsigned int n_paths;
	struct overflow overflow;
	uint64_t bytes;
	struct links links;
	struct neighbours neighbours;
	uint64_t serial;
	msec_t watching_since;
	msec_t last_spoke;
	uint32_t own_refresh_ms;
	uint32_t longest_refresh_ms;
	struct schedule schedule;
	struct wish wish;
	msec_t shortest_lapse;
	struct premises premises;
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

#define for_each_of_kind(advert, path, kind)                              \
	for ((advert) = next_of_kind(LIST_FIRST(&(path)->adverts), kind); \
	     (advert); (advert) = next_of_kind(LIST_NEXT(advert, link), kind))

static inline bool path_has(const struct learned_path *path,
			    enum advert_kind kind)
{
	return next_of_kind(LIST_FIRST(&path->adverts), kind);
}

#endif /* LEARN_MODEL_H */
