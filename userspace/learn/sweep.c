// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* What time does to the state when no message comes. */
#include "evidence.h"
#include "state.h"

/* New premises make a sweep visit every path, so a large table has fewer. */
#define SHORTEST_SWEEP_INTERVAL 20
#define LONGEST_SWEEP_INTERVAL 500
#define PATHS_PER_MILLISECOND 20

static void hold_for_restarts(struct state *state, struct learned_path *path)
{
	struct advert *advert;

	LIST_FOREACH(advert, &path->adverts, link) {
		if (advert_is_overdue(state, advert) &&
		    neighbour_is_awaited(&state->neighbours, advert,
					 state->now)) {
			advert_prolong(state, advert);
			advert->held = true;
		}
	}
}

/*
 * A node that grants a refused request after all shows that by its own Resv. At
 * the sender, or where requests merge, there is only the lack of another error.
 */
static void grant_retries(struct state *state, struct learned_path *path)
{
	struct advert *request;

	if (path_has(path, ADVERT_PATH_IN) &&
	    !session_is_multipoint(path->session->key.object))
		return;
	for_each_of_kind(request, path, ADVERT_RESV_IN) {
		if (!request->refused || request->retried == NEVER ||
		    !state_is_past(state, request->retried + DECISION_TIME))
			continue;
		request->refused = false;
		request_keep(request, NULL);
		path_touch(state, path, TOUCH_ALL);
	}
}

/* The previous hop, and what the node last sent, last as long as the path. */
static bool has_ended(struct state *state, const struct advert *advert)
{
	if (!state_is_past(state, advert->expires))
		return false;
	if (advert->kind == ADVERT_RESV_IN)
		return state_is_past(state, request_ends(advert));
	return advert != path_choose(state, advert->path, advert->kind);
}

/*
 * Some daemons drop an LSP without a PathTear once its reservation is lost. Their
 * silence is an effect, so the path goes rather than take the blame. If the node
 * is in fact dead, the next Path that it receives will show that.
 */
static bool was_given_up(struct state *state, const struct learned_path *path)
{
	const struct advert *out = path_choose(state, path, ADVERT_PATH_OUT);
	const struct advert *advert;
	bool lost = out && out->orphaned;

	if (!out || out->suspended || !advert_is_overdue(state, out) ||
	    session_is_multipoint(path->session->key.object))
		return false;
	LIST_FOREACH(advert, &path->adverts, link) {
		if (advert->kind != ADVERT_RESV_IN &&
		    advert->kind != ADVERT_RESV_OUT)
			continue;
		if (!advert_is_overdue(state, advert))
			return false;
		lost |= advert->kind == ADVERT_RESV_IN &&
			advert_due(out) >= advert_may_time_out(advert);
	}
	return lost;
}

/*
 * Returns whether the path is still there. The sink is not told of an expired
 * one: the kernel expires its own copy.
 */
static bool age_path(struct state *state, struct learned_path *path)
{
	struct advert *advert, *next;

	if (!path->withdrawn)
		hold_for_restarts(state, path);
	if (state_is_past(state, path_ends(path))) {
		path_forget(state, path);
		return false;
	}
	if (was_given_up(state, path)) {
		path_tear(state, path);
		return false;
	}
	for_each_advert(advert, next, path) {
		if (has_ended(state, advert))
			advert_remove(state, advert);
	}
	grant_retries(state, path);
	if (path_review(state, path))
		path_touch(state, path, TOUCH_PATH);
	return true;
}

/*
 * One change to a path may lead to another. That is left to the next sweep, so
 * that this one is sure to end.
 */
static void sweep_path(struct state *state, struct learned_path *path)
{
	state->wish = (struct wish){ .due = NEVER };
	path->changed = false;
	if (!age_path(state, path))
		return;
	if (path->changed)
		state->wish.due = state->now + 1;
	schedule_set(&state->schedule, &path->timer, &state->wish);
}

static struct premises premises_of(const struct state *state)
{
	return (struct premises){
		.watching_since = state->watching_since,
		.neighbour_changes = state->neighbours.changes,
		.longest_refresh_ms = state->longest_refresh_ms,
		.k = state->settings.k,
	};
}

static bool all_are_due(const struct state *state)
{
	struct premises premises = premises_of(state);

	return memcmp(&premises, &state->premises, sizeof(premises)) != 0;
}

void session_sweep(struct state *state, struct session *session)
{
	bool all = all_are_due(state);
	struct learned_path *path, *next;

	for_each_path(path, next, session) {
		if (all || path->timer.wish.due <= state->now)
			sweep_path(state, path);
	}
}

void state_sweep(struct state *state)
{
	struct session *session, *following;
	struct learned_path *path, *next;

	state->premises = premises_of(state);
	state->swept = state->now;
	for_each_session(session, following, state) {
		for_each_path(path, next, session)
			sweep_path(state, path);
		if (!session->n_paths)
			state_settle(state, session);
	}
}

static void sweep_due(struct state *state)
{
	struct path_timer *timer;

	state->swept = state->now;
	while ((timer = schedule_first(&state->schedule, state->now))) {
		struct learned_path *path = (struct learned_path *)timer;
		struct session *session = path->session;

		sweep_path(state, path);
		if (!session->n_paths)
			state_settle(state, session);
	}
}

msec_t state_due(const struct state *state)
{
	msec_t due = all_are_due(state) ? LONG_AGO :
					  schedule_due(&state->schedule);
	msec_t interval =
		earlier(SHORTEST_SWEEP_INTERVAL +
				state->n_paths / PATHS_PER_MILLISECOND,
			LONGEST_SWEEP_INTERVAL);

	return later(due, state->swept + interval);
}

void state_advance(struct state *state, msec_t now)
{
	state->now = later(state->now, now);
	if (state->now < state_due(state))
		return;
	if (all_are_due(state))
		state_sweep(state);
	else
		sweep_due(state);
}
