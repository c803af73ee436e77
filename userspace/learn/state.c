// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <search.h>
#include <stdlib.h>

#include "message_id.h"
#include "state.h"

/* How long a withdrawn path is remembered */
#define WITHDRAWN_TIME (60 * SECOND)

/* Adverts may use BASE_BYTES, plus BYTES_PER_PATH times the limit on paths. */
#define BASE_BYTES (1 << 20)
#define BYTES_PER_PATH 4096

static int compare_sessions(const void *first, const void *second)
{
	const struct session_key *a = first, *b = second;

	if (a->vrf != b->vrf)
		return a->vrf < b->vrf ? -1 : 1;
	return object_compare(a->object, b->object);
}

struct session *session_find(struct state *state, const struct session_key *key)
{
	struct session **found = tfind(key, &state->session_tree,
				       compare_sessions);

	return found ? *found : NULL;
}

static struct session *session_create(struct state *state,
				      const struct session_key *key)
{
	unsigned int len = rsvp_object_len(key->object);
	struct session *session = calloc(1, sizeof(*session) + len);

	if (!session)
		return NULL;
	session->key.vrf = key->vrf;
	session->key.object = memcpy(session->object, key->object, len);
	session->regrouped = LONG_AGO;
	TAILQ_INIT(&session->paths);
	if (!tsearch(session, &state->session_tree, compare_sessions)) {
		free(session);
		return NULL;
	}
	TAILQ_INSERT_TAIL(&state->sessions, session, link);
	return session;
}

static void session_touch(struct state *state, struct session *session)
{
	if (!session->dirty)
		TAILQ_INSERT_TAIL(&state->dirty, session, dirty_link);
	session->dirty = true;
}

void state_settle(struct state *state, struct session *session)
{
	if (session->dirty)
		TAILQ_REMOVE(&state->dirty, session, dirty_link);
	session->dirty = false;
	if (session->n_paths)
		return;
	tdelete(session, &state->session_tree, compare_sessions);
	TAILQ_REMOVE(&state->sessions, session, link);
	free(session);
}

struct learned_path *path_find(struct session *session,
			       const struct rsvp_object *sender)
{
	struct learned_path *path;

	TAILQ_FOREACH(path, &session->paths, link) {
		if (object_equal(path->sender, sender))
			return path;
	}
	return NULL;
}

struct rsvpdiag_key path_key(const struct learned_path *path)
{
	return (struct rsvpdiag_key){
		.session = path->session->object,
		.sender = path->sender,
		.vrf = path->session->key.vrf,
	};
}

void path_touch(struct state *state, struct learned_path *path, enum touch what)
{
	path->dirty |= what & TOUCH_PATH;
	path->resvs_dirty |= !!(what & TOUCH_RESVS);
	session_touch(state, path->session);
	path_wake(state, path);
}

/* The node's answer vouches for its requests; a review covers the rest. */
static void advert_touch(struct state *state, const struct advert *advert)
{
	static const enum touch parts[] = {
		[ADVERT_PATH_IN] = TOUCH_PATH,
		[ADVERT_PATH_OUT] = TOUCH_PATH,
		[ADVERT_RESV_IN] = TOUCH_RESVS,
		[ADVERT_RESV_OUT] = TOUCH_ALL,
	};

	path_touch(state, advert->path, parts[advert->kind]);
}

static size_t advert_size(uint32_t objects_len)
{
	return sizeof(struct advert) + objects_len;
}

static void advert_free(struct state *state, struct advert *advert)
{
	message_id_unindex(&state->id_tree, advert);
	link_remove_advert(advert);
	LIST_REMOVE(advert, link);
	advert->path->n_adverts--;
	state->bytes -= advert_size(advert->len);
	free(advert);
}

static void path_empty(struct state *state, struct learned_path *path)
{
	struct advert *advert, *next;

	for_each_advert(advert, next, path)
		advert_free(state, advert);
}

void path_forget(struct state *state, struct learned_path *path)
{
	struct session *session = path->session;

	path_empty(state, path);
	state->bytes -= path->error ? sizeof(*path->error) : 0;
	free(path->error);
	schedule_remove(&state->schedule, &path->timer);
	TAILQ_REMOVE(&session->paths, path, link);
	session->n_paths--;
	state->n_paths--;
	session_touch(state, session);
	free(path->oifs);
	free(path);
}

static void unpublish(struct state *state, struct learned_path *path)
{
	struct rsvpdiag_key key = path_key(path);
	const struct sink *sink = &state->sink;

	/* If someone has taken the path over, only our reservations go. */
	if (!path->withdrawn && sink->path_del(sink->context, &key)) {
		for (unsigned int i = 0; i < path->n_oifs; i++)
			sink->resv_del(sink->context, &key, path->oifs[i]);
	}
	path->n_oifs = 0;
}

void path_tear(struct state *state, struct learned_path *path)
{
	unpublish(state, path);
	path_forget(state, path);
}

void path_withdraw(struct state *state, struct learned_path *path)
{
	msec_t end = state->now + WITHDRAWN_TIME;
	struct advert *advert;

	unpublish(state, path);
	path->withdrawn = true;
	for_each_of_kind(advert, path, ADVERT_PATH_IN)
		advert_expire_at(state, advert, earlier(advert->expires, end));
}

void path_revive(struct state *state, struct learned_path *path)
{
	if (path->withdrawn)
		path_touch(state, path, TOUCH_ALL);
	path->withdrawn = false;
}

void path_restart(struct state *state, struct learned_path *path)
{
	path_empty(state, path);
	path_revive(state, path);
	path->verdict = (struct verdict){};
	path->resv_ended = 0;
	path->may_be_old = false;
	memset(path->was_protected, 0, sizeof(path->was_protected));
}

void path_drop_requests(struct state *state, struct learned_path *path,
			uint32_t ifindex)
{
	struct advert *advert, *next;

	for_each_advert(advert, next, path) {
		if (advert->kind == ADVERT_RESV_IN &&
		    advert->hop.ifindex == ifindex)
			advert_remove(state, advert);
	}
}

void advert_prolong(struct state *state, struct advert *advert)
{
	advert->refreshed = state->now;
	advert_expire_at(state, advert,
			 state->now +
				 state_lifetime(state, advert->refresh_ms));
	advert_touch(state, advert);
}

/* Once the node has answered a previous hop, only a new one displaces that. */
void advert_refresh(struct state *state, struct advert *advert)
{
	if (state->now - advert->refreshed > patience(advert->refresh_ms))
		advert->steady_since = state->now;
	advert->renewed = state->serial;
	advert->held = false;
	advert->suspended = false;
	advert->orphaned = false;
	if (advert->kind != ADVERT_PATH_IN ||
	    !path_has(advert->path, ADVERT_RESV_OUT))
		advert->favoured = state->serial;
	advert_prolong(state, advert);
}

bool state_has_room(const struct state *state, size_t bytes)
{
	return state->bytes + bytes <=
	       BASE_BYTES + (uint64_t)BYTES_PER_PATH * state->settings.limit;
}

static bool has_room(const struct state *state, const struct learned_path *path,
		     const struct advert *old, const struct claim *claim)
{
	if (old && old->len >= claim->objects.len)
		return true;
	return (old || path->n_adverts < STATE_MAX_ADVERTS) &&
	       state_has_room(state, advert_size(claim->objects.len));
}

static void take_place(struct state *state, struct advert *advert,
		       struct advert *old)
{
	advert->begun = old ? old->begun : state->serial;
	advert->favoured = old ? old->favoured : state->serial;
	advert->steady_since = old ? old->steady_since : state->now;
	advert->refreshed = old ? old->refreshed : state->now;
	if (old) {
		LIST_INSERT_BEFORE(old, advert, link);
		advert_free(state, old);
	} else {
		LIST_INSERT_HEAD(&advert->path->adverts, advert, link);
		path_touch(state, advert->path, TOUCH_PATH);
	}
}

static struct advert *advert_create(struct state *state,
				    struct learned_path *path,
				    struct advert *old,
				    const struct claim *claim)
{
	size_t size = advert_size(claim->objects.len);
	struct advert *advert = NULL;

	if (has_room(state, path, old, claim))
		advert = calloc(1, size);
	if (advert)
		advert->hop = claim->hop;
	if (!advert || !link_add_advert(&state->links, advert, state->now)) {
		free(advert);
		return NULL;
	}
	advert->path = path;
	advert->kind = claim->kind;
	advert->retried = NEVER;
	advert->refresh_ms = claim->refresh_ms;
	advert->len = claim->objects.len;
	memcpy(advert->earlier, claim->earlier, sizeof(advert->earlier));
	memcpy(advert->objects, claim->objects.data, advert->len);
	take_place(state, advert, old);
	path->n_adverts++;
	state->bytes += size;
	message_id_index(&state->id_tree, path->session->key.vrf, advert);
	advert_refresh(state, advert);
	return advert;
}

struct advert *advert_set(struct state *state, struct learned_path *path,
			  struct advert *old, const struct claim *claim)
{
	struct advert *advert = advert_create(state, path, old, claim);

	if (!advert)
		events_count(&state->events, LEARN_PART_OVER_LIMIT);
	return advert;
}

/* A path without adverts, or NULL if there is no room for one */
static struct learned_path *path_alloc(struct state *state,
				       const struct session_key *key,
				       const struct rsvp_object *sender)
{
	struct session *session = session_find(state, key);
	struct learned_path *path = NULL;

	if (state->n_paths < state->settings.limit &&
	    (!session || session->n_paths < STATE_MAX_SENDERS) &&
	    schedule_reserve(&state->schedule))
		path = calloc(1, sizeof(*path));
	if (path && !session)
		session = session_create(state, key);
	if (!path || !session) {
		free(path);
		return NULL;
	}
	path->session = session;
	path->own_tear = LONG_AGO;
	memcpy(path->sender, sender, rsvp_object_len(sender));
	schedule_add(&state->schedule, &path->timer);
	TAILQ_INSERT_TAIL(&session->paths, path, link);
	session->n_paths++;
	state->n_paths++;
	return path;
}

struct learned_path *path_create(struct state *state,
				 const struct session_key *key,
				 const struct rsvp_object *sender,
				 const struct claim *claim)
{
	struct rsvpdiag_key name = {
		.session = key->object,
		.sender = sender,
		.vrf = key->vrf,
	};
	struct learned_path *path = NULL;

	if (state_has_room(state, advert_size(claim->objects.len)))
		path = path_alloc(state, key, sender);
	if (path && advert_create(state, path, NULL, claim)) {
		overflow_remove(&state->overflow, &name);
		return path;
	}
	if (path)
		path_forget(state, path);
	if (overflow_add(&state->overflow, &name, state->now,
			 state_lifetime(state, claim->refresh_ms)))
		events_count(&state->events, LEARN_OVER_LIMIT);
	return NULL;
}

static void end_request(struct state *state, const struct advert *request)
{
	msec_t lost = earlier(state->now, advert_may_time_out(request));
	struct advert *out;

	request->path->resv_ended = state->serial;
	for_each_of_kind(out, request->path, ADVERT_PATH_OUT)
		out->orphaned |= advert_due(out) >= lost;
}

void advert_remove(struct state *state, struct advert *advert)
{
	if (advert->kind == ADVERT_RESV_IN)
		end_request(state, advert);
	advert_touch(state, advert);
	advert_free(state, advert);
}

void state_init(struct state *state, const struct sink *sink, msec_t now)
{
	*state = (struct state){
		.sink = *sink,
		.now = now,
		.watching_since = now,
		.last_spoke = LONG_AGO,
		.shortest_lapse = NEVER,
	};
	overflow_init(&state->overflow);
	links_init(&state->links);
	neighbours_init(&state->neighbours);
	TAILQ_INIT(&state->sessions);
	TAILQ_INIT(&state->dirty);
}

void state_missed(struct state *state, msec_t now)
{
	state->watching_since = now;
}

void state_clear(struct state *state)
{
	struct session *session, *following;
	struct learned_path *path, *next;

	for_each_session(session, following, state) {
		for_each_path(path, next, session)
			path_forget(state, path);
		state_settle(state, session);
	}
	schedule_clear(&state->schedule);
	overflow_clear(&state->overflow);
	links_clear(&state->links);
	neighbours_clear(&state->neighbours);
}
