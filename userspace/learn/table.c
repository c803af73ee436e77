// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Making, finding and removing sessions, paths and blocks, within the limits. */
#include <search.h>
#include <stdlib.h>

#include "state.h"

/* How long a withdrawn path is remembered */
#define WITHDRAWN_TIME (60 * SECOND)

/* Blocks may use BASE_BYTES, plus BYTES_PER_PATH times the limit on paths. */
#define BASE_BYTES (1 << 20)
#define BYTES_PER_PATH 4096

static int compare_sessions(const void *first, const void *second)
{
	const struct session_key *a = first, *b = second;

	if (a->vrf != b->vrf)
		return a->vrf < b->vrf ? -1 : 1;
	return object_compare(a->object, b->object);
}

struct learned_session *session_find(const struct learner *learner,
				     const struct session_key *key)
{
	struct learned_session **found = tfind(key, &learner->session_tree,
					       compare_sessions);

	return found ? *found : NULL;
}

static struct learned_session *session_create(struct learner *learner,
					      const struct session_key *key)
{
	unsigned int len = rsvp_object_len(key->object);
	struct learned_session *session = calloc(1, sizeof(*session) + len);

	if (!session)
		return NULL;
	session->key.vrf = key->vrf;
	session->record_due = NEVER;
	session->key.object = memcpy(session->object, key->object, len);
	TAILQ_INIT(&session->paths);
	if (!tsearch(session, &learner->session_tree, compare_sessions)) {
		free(session);
		return NULL;
	}
	TAILQ_INSERT_TAIL(&learner->sessions, session, entry);
	return session;
}

void session_settle(struct learner *learner, struct learned_session *session)
{
	if (session->stale)
		TAILQ_REMOVE(&learner->stale, session, stale_entry);
	session->stale = false;
	if (session->n_paths)
		return;
	tdelete(session, &learner->session_tree, compare_sessions);
	TAILQ_REMOVE(&learner->sessions, session, entry);
	free(session);
}

struct learned_path *path_find(const struct learned_session *session,
			       const struct rsvp_object *sender)
{
	struct learned_path *path;

	for_each_path(path, session) {
		if (object_equal(path->sender, sender))
			return path;
	}
	return NULL;
}

static size_t block_size(uint32_t objects_len)
{
	return sizeof(struct block) + objects_len;
}

bool table_has_room(const struct learner *learner, size_t bytes)
{
	return learner->bytes + bytes <=
	       BASE_BYTES + (uint64_t)BYTES_PER_PATH * learner->settings.limit;
}

static void block_free(struct learner *learner, struct block *block)
{
	id_unindex(learner, block);
	neighbour_remove_block(learner, block);
	if (block->hop.ifindex)
		LIST_REMOVE(block, of_link);
	LIST_REMOVE(block, entry);
	block->path->n_blocks--;
	learner->bytes -= block_size(block->len);
	free(block);
}

void block_remove(struct learner *learner, struct block *block,
		  const char *reason)
{
	if (block->kind == RESV_IN)
		block->path->resv_ended = learner->now;
	soft_set(learner, block, SOFT_GONE, reason);
	block_touch(learner, block);
	block_free(learner, block);
}

/* @ifindex may be the link that it is on, if that has come or gone. */
void block_move(struct learner *learner, struct block *block, uint32_t ifindex)
{
	struct learned_link *link = link_get(learner, ifindex);

	if (link && ifindex != block->hop.ifindex) {
		if (block->hop.ifindex)
			LIST_REMOVE(block, of_link);
		LIST_INSERT_HEAD(&link->blocks, block, of_link);
		block->hop.ifindex = ifindex;
	}
	id_unindex(learner, block);
	id_index(learner, block);
	path_touch(learner, block->path, STALE_ALL);
}

/* A new block carries on the history of the one that it replaces. */
static void block_enter(struct learner *learner, struct block *block,
			struct block *old)
{
	struct learned_path *path = block->path;

	if (old) {
		LIST_INSERT_BEFORE(old, block, entry);
		block_free(learner, old);
	} else {
		block->freshness = SOFT_GONE;
		block->begun = learner->serial;
		block->favoured = learner->serial;
		block->changed = learner->now;
		block->refreshed = LONG_AGO;
		LIST_INSERT_HEAD(&path->blocks[block->kind], block, entry);
		path_touch(learner, path, STALE_PATH);
	}
	path->n_blocks++;
	learner->bytes += block_size(block->len);
	id_index(learner, block);
	soft_refresh(learner, block);
}

static struct block *block_create(struct learner *learner,
				  struct learned_path *path, struct block *old,
				  const struct draft *draft)
{
	size_t size = block_size(draft->objects.len);
	uint32_t ifindex = draft->hop.ifindex;
	struct learned_link *link = ifindex ? link_get(learner, ifindex) : NULL;
	bool fits = (old && old->len >= draft->objects.len) ||
		    ((old || path->n_blocks < MAX_BLOCKS) &&
		     table_has_room(learner, size));
	struct block *block = fits && (link || !ifindex) ? malloc(size) : NULL;

	if (!block)
		return NULL;
	*block = old ? *old : (struct block){ .path = path };
	block->id = NULL;
	block->kind = draft->kind;
	block->hop = draft->hop;
	block->refresh_ms = draft->refresh_ms;
	block->len = draft->objects.len;
	memcpy(block->objects, draft->objects.data, block->len);
	if (!neighbour_add_block(learner, block)) {
		free(block);
		return NULL;
	}
	if (link)
		LIST_INSERT_HEAD(&link->blocks, block, of_link);
	block_enter(learner, block, old);
	return block;
}

struct block *block_set(struct learner *learner, struct learned_path *path,
			struct block *old, const struct draft *draft)
{
	struct block *block = block_create(learner, path, old, draft);

	if (!block)
		learner_count(learner, LEARN_PART_OVER_LIMIT);
	return block;
}

void block_copy(struct learner *learner, struct learned_path *path,
		const struct block *block, enum role role)
{
	struct draft draft;
	struct block *copy;

	draft.kind = block->kind;
	draft.hop = block->hop;
	draft.hop.role = role;
	draft.refresh_ms = block->refresh_ms;
	draft.objects.len = block->len;
	memcpy(draft.objects.data, block->objects, block->len);
	copy = block_set(learner, path, NULL, &draft);
	if (copy)
		copy->expires = block->expires;
}

enum match {
	MATCH_NONE,
	MATCH_LOOSE,
	MATCH_EXACT
};

/* A previous hop may move to another link. Restored blocks lack some fields. */
static enum match match(const struct block *block, const struct block_hop *hop)
{
	const struct block_hop *known = &block->hop;
	bool on_link = known->ifindex == hop->ifindex;

	switch (block->kind) {
	case PATH_IN:
		if (!same_addr(&known->addr, &hop->addr))
			return MATCH_NONE;
		return on_link			? MATCH_EXACT :
		       known->role == hop->role ? MATCH_LOOSE :
						  MATCH_NONE;
	case PATH_OUT:
		if (path_is_tree(block->path) && known->peer.len &&
		    hop->peer.len && !same_addr(&known->peer, &hop->peer))
			return MATCH_NONE;
		return on_link	      ? MATCH_EXACT :
		       known->ifindex ? MATCH_NONE :
					MATCH_LOOSE;
	case RESV_IN:
		if (!known->addr.len)
			return on_link || !known->ifindex ? MATCH_LOOSE :
							    MATCH_NONE;
		return on_link && same_addr(&known->addr, &hop->addr) ?
			       MATCH_EXACT :
			       MATCH_NONE;
	default:
		return same_addr(&known->peer, &hop->peer) ? MATCH_EXACT :
							     MATCH_NONE;
	}
}

struct block *block_from(const struct learned_path *path, enum block_kind kind,
			 const struct block_hop *hop)
{
	struct block *block, *loose = NULL;

	for_each_block(block, path, kind) {
		enum match how = match(block, hop);

		if (!how || role_is_renamed(block->hop.role) !=
				    role_is_renamed(hop->role))
			continue;
		if (how == MATCH_EXACT)
			return block;
		loose = block;
	}
	return loose;
}

static void path_empty(struct learner *learner, struct learned_path *path)
{
	struct block *block, *next;

	for (int kind = 0; kind < BLOCK_KINDS; kind++) {
		for_each_block_safe(block, next, path, kind)
			block_free(learner, block);
	}
}

void path_forget(struct learner *learner, struct learned_path *path)
{
	struct learned_session *session = path->session;

	path_empty(learner, path);
	label_give(learner, path, NO_LABEL);
	probe_way_set(learner, path, 0);
	learner->bytes -= path->error ? sizeof(*path->error) : 0;
	free(path->error);
	learner->n_strays -= path->may_be_stray;
	schedule_remove(learner, path);
	TAILQ_REMOVE(&session->paths, path, entry);
	if (--session->n_paths == 1)
		session_wake(learner, session);
	session_touch(learner, session);
	free(path->exported.oifs);
	free(path);
}

/* If someone has taken the path over, only our reservations go. */
static void unexport(struct learner *learner, struct learned_path *path)
{
	struct rsvpdiag_key key = path_key(path);
	const struct sink *sink = &learner->sink;
	struct exported *exported = &path->exported;

	if (!path->withdrawn && sink->path_del(sink->context, &key)) {
		for (unsigned int i = 0; i < exported->n_oifs; i++)
			sink->resv_del(sink->context, &key, exported->oifs[i]);
	}
	exported->n_oifs = 0;
}

void path_tear(struct learner *learner, struct learned_path *path)
{
	learner_tell(learner, path, "path", NULL, "held", "gone", "torn down");
	unexport(learner, path);
	path_forget(learner, path);
}

void path_withdraw(struct learner *learner, struct learned_path *path)
{
	struct block *in;

	if (!path->withdrawn)
		learner_tell(learner, path, "path", NULL, "held", "withdrawn",
			     "PathTear");
	unexport(learner, path);
	path->withdrawn = true;
	for_each_block(in, path, PATH_IN)
		in->expires = earlier(in->expires,
				      learner->now + WITHDRAWN_TIME);
	path_touch(learner, path, 0);
}

void path_revive(struct learner *learner, struct learned_path *path)
{
	if (!path->withdrawn)
		return;
	learner_tell(learner, path, "path", NULL, "withdrawn", "held", "Path");
	path->withdrawn = false;
	path->noted = (struct noted){};
	path_touch(learner, path, STALE_ALL);
}

void path_restart(struct learner *learner, struct learned_path *path)
{
	path_empty(learner, path);
	path_revive(learner, path);
	path->resv_ended = LONG_AGO;
	memset(path->was_protected, 0, sizeof(path->was_protected));
}

/* A path without blocks, or NULL if there is no room for one */
static struct learned_path *path_alloc(struct learner *learner,
				       const struct session_key *key,
				       const struct rsvp_object *sender)
{
	struct learned_session *session = session_find(learner, key);
	struct learned_path *path = NULL;

	if (learner->n_paths < learner->settings.limit &&
	    (!session || session->n_paths < MAX_SENDERS_OF_SESSION) &&
	    schedule_reserve(learner))
		path = calloc(1, sizeof(*path));
	if (path && !session)
		session = session_create(learner, key);
	if (!path || !session) {
		free(path);
		return NULL;
	}
	path->session = session;
	path->excused = LONG_AGO;
	path->resv_ended = LONG_AGO;
	path->resv_missed_until = LONG_AGO;
	path->forwarding.recalled = NO_LABEL;
	put_copy(path->sender, sender);
	schedule_add(learner, path);
	TAILQ_INSERT_TAIL(&session->paths, path, entry);
	if (++session->n_paths == 2)
		session_wake(learner, session);
	return path;
}

struct learned_path *path_create(struct learner *learner,
				 const struct session_key *key,
				 const struct rsvp_object *sender,
				 const struct draft *draft)
{
	struct rsvpdiag_key name = {
		.session = key->object,
		.sender = sender,
		.vrf = key->vrf,
	};
	struct learned_path *path = NULL;

	if (table_has_room(learner, block_size(draft->objects.len)))
		path = path_alloc(learner, key, sender);
	if (path && block_create(learner, path, NULL, draft)) {
		key_set_remove(&learner->refused, &name);
		return path;
	}
	if (path)
		path_forget(learner, path);
	/* The node now holds state that we lack, just as under Srefresh. */
	learner->unknown_id[draft->kind == PATH_OUT] = learner->now;
	if (key_set_add(&learner->refused, &name, learner->now,
			learner->now +
				soft_lifetime(learner, draft->refresh_ms)))
		learner_count(learner, LEARN_OVER_LIMIT);
	return NULL;
}

static void path_reindex(struct learner *learner, struct learned_path *path)
{
	struct block *block;

	for (int kind = 0; kind < BLOCK_KINDS; kind++) {
		for_each_block(block, path, kind) {
			id_unindex(learner, block);
			id_index(learner, block);
			neighbour_remove_block(learner, block);
			neighbour_add_block(learner, block);
		}
	}
	path_touch(learner, path, STALE_ALL);
}

/* If the session has been signalled in @vrf already, that state is the newer. */
void session_move(struct learner *learner, struct learned_session *session,
		  uint32_t vrf)
{
	struct session_key key = { vrf, session->key.object };
	struct learned_session *moved = session_find(learner, &key) ?
						NULL :
						session_create(learner, &key);
	struct learned_path *path, *next;

	for_each_path_safe(path, next, session) {
		unexport(learner, path);
		if (!moved) {
			path_forget(learner, path);
			continue;
		}
		TAILQ_REMOVE(&session->paths, path, entry);
		session->n_paths--;
		TAILQ_INSERT_TAIL(&moved->paths, path, entry);
		moved->n_paths++;
		path->session = moved;
		path_reindex(learner, path);
	}
	session_settle(learner, session);
	if (moved && !moved->n_paths)
		session_settle(learner, moved);
}
