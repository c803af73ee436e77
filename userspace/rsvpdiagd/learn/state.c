// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <search.h>
#include <stdlib.h>

#include "message_id.h"
#include "rsvpdiagd/log.h"
#include "state.h"

/* A sweep visits every advert, so leave this many milliseconds between two. */
#define SWEEP_INTERVAL 500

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

struct path *path_find(struct session *session,
		       const struct rsvp_object *sender)
{
	struct path *path;

	TAILQ_FOREACH(path, &session->paths, link) {
		if (object_equal(path->sender, sender))
			return path;
	}
	return NULL;
}

struct rsvpdiag_key path_key(const struct path *path)
{
	return (struct rsvpdiag_key){
		.session = path->session->object,
		.sender = path->sender,
		.vrf = path->session->key.vrf,
	};
}

void path_touch(struct state *state, struct path *path, enum advert_kind kind)
{
	if (kind == ADVERT_RESV)
		path->resvs_dirty = true;
	else if (kind == ADVERT_PATH_IN ||
		 !advert_from(path, ADVERT_PATH_IN, NULL))
		path->dirty = true;
	session_touch(state, path->session);
}

struct advert *path_source(const struct path *path)
{
	struct advert *advert, *sent = NULL;

	LIST_FOREACH(advert, &path->adverts, link) {
		if (advert->kind == ADVERT_PATH_IN)
			return advert;
		if (advert->kind == ADVERT_PATH_OUT &&
		    (!sent || advert->expires > sent->expires))
			sent = advert;
	}
	return sent;
}

static size_t advert_size(uint32_t objects_len)
{
	return sizeof(struct advert) + objects_len;
}

static void advert_free(struct state *state, struct advert *advert)
{
	message_id_unindex(&state->id_tree, advert);
	LIST_REMOVE(advert, link);
	advert->path->n_adverts--;
	state->bytes -= advert_size(advert->len);
	free(advert);
}

static void path_free(struct state *state, struct path *path)
{
	struct session *session = path->session;
	struct advert *advert, *next;

	for_each_advert(advert, next, path)
		advert_free(state, advert);
	TAILQ_REMOVE(&session->paths, path, link);
	session->n_paths--;
	state->n_paths--;
	session_touch(state, session);
	free(path->oifs);
	free(path);
}

struct path *path_create(struct state *state, const struct session_key *key,
			 const struct rsvp_object *sender,
			 const struct claim *claim)
{
	struct session *session = session_find(state, key);
	struct path *path = NULL;

	if (state->n_paths < state->settings.limit &&
	    (!session || session->n_paths < STATE_MAX_SENDERS))
		path = calloc(1, sizeof(*path));
	if (path && !session)
		session = session_create(state, key);
	if (!path || !session) {
		free(path);
		log_tally(TALLY_OVER_LIMIT, 1);
		return NULL;
	}
	path->session = session;
	memcpy(path->sender, sender, rsvp_object_len(sender));
	TAILQ_INSERT_TAIL(&session->paths, path, link);
	session->n_paths++;
	state->n_paths++;
	if (advert_set(state, path, NULL, claim))
		return path;
	path_free(state, path);
	return NULL;
}

void path_tear(struct state *state, struct path *path)
{
	struct rsvpdiag_key key = path_key(path);
	const struct sink *sink = &state->sink;

	/* If someone has taken the path over, only our reservations go. */
	if (sink->path_del(sink->context, &key)) {
		for (unsigned int i = 0; i < path->n_oifs; i++)
			sink->resv_del(sink->context, &key, path->oifs[i]);
	}
	path_free(state, path);
}

struct advert *advert_from(const struct path *path, enum advert_kind kind,
			   const struct hop *hop)
{
	struct advert *advert, *restored = NULL;

	LIST_FOREACH(advert, &path->adverts, link) {
		const struct hop *known = &advert->hop;

		if (advert->kind != kind)
			continue;
		if (kind == ADVERT_PATH_IN)
			return advert;
		if (known->ifindex && known->ifindex != hop->ifindex)
			continue;
		if (kind == ADVERT_PATH_OUT ||
		    same_addr(&known->addr, &hop->addr))
			return advert;
		if (!known->addr.len)
			restored = advert;
	}
	return restored;
}

void advert_expire_at(struct state *state, struct advert *advert, msec_t when)
{
	advert->expires = when;
	state->next_expiry = earlier(state->next_expiry, when);
}

/* RFC 2205 section 3.7: L = (K + 0.5) * 1.5 * R */
void advert_refresh(struct state *state, struct advert *advert)
{
	msec_t lifetime = (2 * state->settings.k + 1) * 3 *
			  (msec_t)advert->refresh_ms / 4;

	advert_expire_at(state, advert, state->now + lifetime);
	path_touch(state, advert->path, advert->kind);
}

static bool has_room(const struct state *state, const struct path *path,
		     const struct advert *old, const struct claim *claim)
{
	uint64_t budget = BASE_BYTES +
			  (uint64_t)BYTES_PER_PATH * state->settings.limit;

	if (old && old->len >= claim->objects.len)
		return true;
	return (old || path->n_adverts < STATE_MAX_ADVERTS) &&
	       state->bytes + advert_size(claim->objects.len) <= budget;
}

struct advert *advert_set(struct state *state, struct path *path,
			  struct advert *old, const struct claim *claim)
{
	size_t size = advert_size(claim->objects.len);
	struct advert *advert = NULL;

	if (has_room(state, path, old, claim))
		advert = calloc(1, size);
	if (!advert) {
		log_tally(TALLY_OVER_LIMIT, 1);
		return NULL;
	}
	advert->path = path;
	advert->kind = claim->kind;
	advert->hop = claim->hop;
	advert->refresh_ms = claim->refresh_ms;
	advert->len = claim->objects.len;
	memcpy(advert->objects, claim->objects.data, advert->len);
	if (old) {
		LIST_INSERT_BEFORE(old, advert, link);
		advert_free(state, old);
	} else {
		LIST_INSERT_HEAD(&path->adverts, advert, link);
	}
	path->n_adverts++;
	state->bytes += size;
	message_id_index(&state->id_tree, path->session->key.vrf, advert);
	advert_refresh(state, advert);
	return advert;
}

void advert_remove(struct state *state, struct advert *advert)
{
	path_touch(state, advert->path, advert->kind);
	advert_free(state, advert);
}

/* The sink is not told of an expired path: the kernel expires its own copy. */
static void sweep_path(struct state *state, struct path *path)
{
	struct advert *advert, *next;

	if (path_source(path)->expires <= state->now) {
		path_free(state, path);
		return;
	}
	for_each_advert(advert, next, path) {
		if (advert->expires <= state->now)
			advert_remove(state, advert);
		else
			advert_expire_at(state, advert, advert->expires);
	}
}

void session_sweep(struct state *state, struct session *session)
{
	struct path *path, *next;

	if (state->now < state->next_expiry)
		return;
	for_each_path(path, next, session)
		sweep_path(state, path);
}

void state_sweep(struct state *state)
{
	struct session *session, *following;
	struct path *path, *next;

	state->next_expiry = NEVER;
	state->swept = state->now;
	for_each_session(session, following, state) {
		for_each_path(path, next, session)
			sweep_path(state, path);
		if (!session->n_paths)
			state_settle(state, session);
	}
}

static msec_t sweep_due(const struct state *state)
{
	msec_t allowed = state->swept + SWEEP_INTERVAL;

	return state->next_expiry > allowed ? state->next_expiry : allowed;
}

msec_t state_advance(struct state *state, msec_t now)
{
	if (now > state->now)
		state->now = now;
	if (state->now >= sweep_due(state))
		state_sweep(state);
	return sweep_due(state);
}

void state_init(struct state *state, const struct sink *sink, msec_t now)
{
	*state = (struct state){
		.sink = *sink,
		.now = now,
		.next_expiry = NEVER,
	};
	TAILQ_INIT(&state->sessions);
	TAILQ_INIT(&state->dirty);
}

void state_clear(struct state *state)
{
	struct session *session, *following;
	struct path *path, *next;

	for_each_session(session, following, state) {
		for_each_path(path, next, session)
			path_free(state, path);
		state_settle(state, session);
	}
}
