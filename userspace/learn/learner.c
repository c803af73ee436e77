// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The learner as a whole: what it can see, and what time does to its paths. */
#include <search.h>
#include <stdlib.h>

#include "table.h"

/* A new outlook has every path updated, so a large table takes it less often. */
#define PATHS_PER_MILLISECOND 20
#define LONGEST_WALK_INTERVAL 500

bool learner_raise(const struct learner *learner, struct learn_event *event)
{
	event->now = learner->now;
	return !learner->listener || learner->listener(event, learner->context);
}

void learner_count(const struct learner *learner, enum learn_event_type type)
{
	learner_raise(learner, &(struct learn_event){ .type = type });
}

void learner_tell(const struct learner *learner,
		  const struct learned_path *path, const char *what,
		  const struct rsvpdiag_addr *neighbour, const char *from,
		  const char *to, const char *reason)
{
	struct learn_event event = {
		.type = LEARN_CHANGE,
		.reason = reason,
		.what = what,
		.from = from,
		.to = to,
	};

	if (path)
		event.key = path_key(path);
	if (neighbour)
		event.neighbour = *neighbour;
	learner_raise(learner, &event);
}

struct learner *learner_new(const struct node *node, const struct sink *sink,
			    learn_listener_fn *listener, void *context,
			    msec_t now)
{
	struct learner *learner = malloc(sizeof(*learner));

	if (!learner)
		return NULL;
	*learner = (struct learner){
		.node = node,
		.settings = LEARN_SETTINGS_DEFAULT,
		.sink = *sink,
		.listener = listener,
		.context = context,
		.now = now,
		.unknown_id = { LONG_AGO, LONG_AGO },
		.stray_backup = LONG_AGO,
		.spoke = LONG_AGO,
		.applied_at = LONG_AGO,
	};
	TAILQ_INIT(&learner->sessions);
	TAILQ_INIT(&learner->stale);
	learner_forget(learner);
	return learner;
}

void learner_forget(struct learner *learner)
{
	struct learned_session *session, *following;
	struct learned_path *path, *next;

	for_each_session_safe(session, following, learner) {
		for_each_path_safe(path, next, session)
			path_forget(learner, path);
		session_settle(learner, session);
	}
	key_set_clear(&learner->refused);
	key_set_clear(&learner->early_resvs);
	neighbours_clear(learner);
	tdestroy(learner->link_tree, free);
	learner->link_tree = NULL;
	LIST_INIT(&learner->links);
	learner->links_known = false;
	learner_blind_until(learner, learner->now);
}

void learner_free(struct learner *learner)
{
	if (!learner)
		return;
	learner_forget(learner);
	free(learner->schedule);
	free(learner);
}

void learner_configure(struct learner *learner,
		       const struct learn_settings *settings)
{
	learner->settings = *settings;
	learner_look_out(learner);
}

unsigned int learner_count_paths(const struct learner *learner)
{
	return learner->n_paths;
}

/* The times at which the outlook's facts change, if no message comes */
struct horizons {
	msec_t started;
	msec_t sure;
	msec_t summarised[2];
	msec_t quiet;
};

static msec_t complete_since(const struct learner *learner)
{
	return later(learner->outlook.watching_since,
		     later(learner->unknown_id[0], learner->unknown_id[1]));
}

/* An Srefresh does not give its period, so allow for the default at least. */
static struct horizons horizons_of(const struct learner *learner)
{
	const struct outlook *outlook = &learner->outlook;
	uint32_t longest = outlook->longest_refresh_ms;
	uint32_t any = later(longest, refresh_ms_of(NULL));
	uint32_t own = outlook->own_refresh_ms;

	return (struct horizons){
		.started = outlook->watching_since + refresh_interval(longest),
		.sure = complete_since(learner) +
			soft_lifetime(learner, LONGEST_REFRESH),
		.summarised = { learner->unknown_id[0] + refresh_interval(any),
				learner->unknown_id[1] +
					refresh_interval(own ?: any) },
		.quiet = later(learner->spoke, outlook->watching_since) +
			 refresh_interval(own		  ?:
						  longest ?:
							    any),
	};
}

void learner_look_out(struct learner *learner)
{
	static const char *const names[] = { "speaking", "quiet" };
	struct horizons horizons = horizons_of(learner);
	struct outlook *outlook = &learner->outlook;
	bool quiet = learner->now >= horizons.quiet;

	if (quiet != outlook->quiet)
		learner_tell(learner, NULL, "RSVP daemon", NULL, names[!quiet],
			     names[quiet],
			     quiet ? "no message" : "a message, or a gap");
	outlook->quiet = quiet;
	outlook->k = learner->settings.k;
	outlook->starting = learner->now < horizons.started;
	outlook->sure = learner->now >= horizons.sure;
	outlook->summarised[0] = learner->now < horizons.summarised[0];
	outlook->summarised[1] = learner->now < horizons.summarised[1];
	outlook->awaiting = learner->now < learner->awaited_until;
}

static msec_t outlook_deadline(const struct learner *learner)
{
	struct horizons horizons = horizons_of(learner);
	msec_t now = learner->now;
	msec_t due = sooner(NEVER, horizons.started, now);

	due = sooner(due, horizons.sure, now);
	due = sooner(due, horizons.summarised[0], now);
	due = sooner(due, horizons.summarised[1], now);
	due = sooner(due, horizons.quiet, now);
	return sooner(due, learner->awaited_until, now);
}

void learner_note_period(struct learner *learner, uint32_t refresh_ms, bool own)
{
	struct outlook *outlook = &learner->outlook;

	refresh_ms = earlier(refresh_ms, LONGEST_REFRESH);
	outlook->longest_refresh_ms = later(outlook->longest_refresh_ms,
					    refresh_ms);
	if (own)
		outlook->own_refresh_ms = later(outlook->own_refresh_ms,
						refresh_ms);
}

void learner_blind_until(struct learner *learner, msec_t when)
{
	learner->outlook.gap = learner->serial;
	learner->outlook.watching_since = when;
	learner->outlook.no_daemon = false;
	learner->n_nacks = 0;
	learner_look_out(learner);
}

void learner_missed(struct learner *learner, msec_t now)
{
	learner->now = later(learner->now, now);
	learner_blind_until(learner, later(learner->outlook.watching_since,
					   learner->now));
}

void learner_finds_no_daemon(struct learner *learner)
{
	learner->outlook.no_daemon = true;
}

struct heartbeat learner_heartbeat(const struct learner *learner, msec_t now)
{
	msec_t since = later(complete_since(learner), learner->stray_backup);

	return (struct heartbeat){
		.watched = later(now - since, 0) / SECOND,
		.refresh = (learner->outlook.own_refresh_ms + SECOND - 1) /
			   SECOND,
	};
}

/* The blocks in use last as long as the path, so that their silence shows. */
static bool has_ended(const struct learner *learner, const struct block *block)
{
	if (learner->now < block->expires)
		return false;
	if (block->kind != RESV_IN)
		return block != select_block(learner, block->path, block->kind);
	if (block->freshness == SOFT_UNSEEN && admission_is_refused(block))
		return false;
	return learner->now >= soft_resv_ends(block);
}

static void update_blocks(struct learner *learner, struct learned_path *path)
{
	struct block *block, *next;

	for (int kind = 0; kind < PATH_PARENT; kind++) {
		for_each_block(block, path, kind)
			soft_update(learner, block);
		for_each_block_safe(block, next, path, kind) {
			if (has_ended(learner, block))
				block_remove(learner, block, "timed out");
		}
	}
	for_each_block(block, path, RESV_IN)
		admission_update(learner, block);
}

static msec_t path_deadline(const struct learner *learner,
			    const struct learned_path *path,
			    const struct selection *used)
{
	msec_t now = learner->now, due = duties_deadline(learner, path, used);
	const struct block *block;

	for (int kind = 0; kind < PATH_PARENT; kind++) {
		for_each_block(block, path, kind) {
			due = earlier(due, soft_deadline(learner, block));
			due = earlier(due, admission_deadline(learner, block));
		}
	}
	if (path->error)
		due = sooner(due, path->error->until, now);
	due = sooner(due, path->resv_missed_until, now);
	return sooner(due, soft_path_ends(path), now);
}

static void note_evidence(struct learner *learner, struct learned_path *path,
			  const struct selection *used)
{
	struct exported *exported = &path->exported;
	uint32_t flags = evidence_flags(learner, path, used);
	uint64_t in = used->in ? used->in->begun : 0;
	uint64_t out = used->out ? used->out->begun : 0;

	if (flags != exported->flags || in != exported->in ||
	    out != exported->out)
		path_touch(learner, path, STALE_PATH);
	exported->flags = flags;
	exported->in = in;
	exported->out = out;
}

/* Returns false if it has ended. The kernel lets its own copy expire. */
static bool path_survives(struct learner *learner, struct learned_path *path)
{
	msec_t ends = soft_path_ends(path);

	if (learner->now < ends && !quirk_was_given_up(learner, path))
		return true;
	if (learner->now + SECOND < path->exported.until) {
		path_tear(learner, path);
		return false;
	}
	learner_tell(learner, path, "path", NULL, "held", "gone", "timed out");
	path_forget(learner, path);
	return false;
}

/* Each machine comes after those whose state it uses. */
static void path_update(struct learner *learner, struct learned_path *path)
{
	struct selection used;

	update_blocks(learner, path);
	if (!path_survives(learner, path))
		return;
	error_update(learner, path);
	used = select_all(learner, path);
	duties_update(learner, path, &used);
	note_evidence(learner, path, &used);
	schedule_set(learner, path, path_deadline(learner, path, &used));
}

void learner_run_all(struct learner *learner, msec_t now)
{
	struct learned_session *session, *following;
	struct learned_path *path, *next;

	learner->now = later(learner->now, now);
	learner_look_out(learner);
	learner->applied = learner->outlook;
	learner->applied_at = learner->now;
	for_each_session_safe(session, following, learner) {
		for_each_path_safe(path, next, session)
			path_update(learner, path);
		if (!session->n_paths)
			session_settle(learner, session);
	}
}

static msec_t all_are_due_at(const struct learner *learner)
{
	if (!memcmp(&learner->outlook, &learner->applied,
		    sizeof(learner->outlook)))
		return NEVER;
	return learner->applied_at +
	       earlier(learner->n_paths / PATHS_PER_MILLISECOND,
		       LONGEST_WALK_INTERVAL);
}

static msec_t first_is_due_at(const struct learner *learner)
{
	return learner->n_paths ? learner->schedule[0]->due : NEVER;
}

void learner_run(struct learner *learner, msec_t now)
{
	learner->now = later(learner->now, now);
	learner_look_out(learner);
	if (learner->now >= all_are_due_at(learner))
		learner_run_all(learner, now);
	while (learner->now >= first_is_due_at(learner)) {
		struct learned_session *session = learner->schedule[0]->session;

		path_update(learner, learner->schedule[0]);
		if (!session->n_paths)
			session_settle(learner, session);
	}
}

msec_t learner_deadline(const struct learner *learner)
{
	return earlier(earlier(first_is_due_at(learner),
			       all_are_due_at(learner)),
		       outlook_deadline(learner));
}

void learner_touch_all(struct learner *learner)
{
	struct learned_session *session;
	struct learned_path *path;

	TAILQ_FOREACH(session, &learner->sessions, entry) {
		for_each_path(path, session)
			path_touch(learner, path, STALE_ALL);
	}
}
