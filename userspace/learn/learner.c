// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The learner as a whole, and what time does to its paths. */
#include <search.h>
#include <stdlib.h>

#include "state.h"

/* A new outlook has every path updated, so a large table takes it less often. */
#define PATHS_PER_MILLISECOND 20
#define LONGEST_WALK_INTERVAL 500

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
		.last_run = LONG_AGO,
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
	labels_free(learner);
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
			soft_update(learner, block,
				    learner->now >= soft_overdue_at(block) &&
					    neighbour_is_awaited(learner,
								 block));
		for_each_block_safe(block, next, path, kind) {
			if (!has_ended(learner, block))
				continue;
			if (kind == RESV_IN && admission_holds(block))
				history_block_ends(learner, block,
						   RSVPDIAG_HISTORY_TIMED_OUT);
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
	due = earlier(due, forwarding_deadline(learner, path));
	due = earlier(due, history_deadline(learner, path, used));
	due = sooner(due, evidence_settles_at(learner, path), now);
	return sooner(due, soft_path_ends(path), now);
}

static void count_stray(struct learner *learner, struct learned_path *path,
			const struct block *source)
{
	learner->n_strays -= path->may_be_stray;
	path->may_be_stray = source &&
			     backup_may_be_stray(learner->node, source);
	learner->n_strays += path->may_be_stray;
}

static void note_evidence(struct learner *learner, struct learned_path *path,
			  const struct selection *used)
{
	struct exported *exported = &path->exported;
	uint32_t flags = evidence_flags(learner, path, used);
	uint8_t skipped = evidence_skipped(learner, used);
	uint64_t in = used->in ? used->in->begun : 0;
	uint64_t out = used->out ? used->out->begun : 0;

	if (flags != exported->flags || in != exported->in ||
	    out != exported->out || skipped != exported->skipped)
		path_touch(learner, path, STALE_PATH);
	exported->flags = flags;
	exported->skipped = skipped;
	exported->in = in;
	exported->out = out;
}

/* Returns false if it has ended. The kernel lets its own copy expire. */
static bool path_survives(struct learner *learner, struct learned_path *path)
{
	const struct block *request = first_block(path, RESV_IN);
	msec_t ends = soft_path_ends(path);

	if (learner->now < ends && !quirk_was_given_up(learner, path))
		return true;
	history_path_ends(learner, path, RSVPDIAG_HISTORY_TIMED_OUT,
			  learner->now >= ends && first_block(path, PATH_IN) ?
				  PATH_IN :
				  PATH_OUT);
	/* Its refreshes may only have been lost. */
	if (request)
		resv_doubt_until(learner, &path->session->key,
				 request->expires);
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
	error_update(learner, path);
	if (!path_survives(learner, path))
		return;
	used = select_all(learner, path);
	duties_update(learner, path, &used);
	forwarding_update(learner, path, &used);
	note_evidence(learner, path, &used);
	history_update(learner, path, &used);
	count_stray(learner, path, used.in ?: used.out);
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

static void update_first(struct learner *learner)
{
	struct learned_session *session = learner->schedule[0]->session;

	path_update(learner, learner->schedule[0]);
	if (!session->n_paths)
		session_settle(learner, session);
}

/* An update may prove the label table, and so change the outlook. */
void learner_run(struct learner *learner, msec_t now)
{
	learner->now = later(learner->now, now);
	learner->last_run = learner->now;
	learner_look_out(learner);
	for (;;) {
		if (learner->now >= all_are_due_at(learner))
			learner_run_all(learner, now);
		else if (learner->now >= first_is_due_at(learner))
			update_first(learner);
		else
			break;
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
