// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Rebuild memory from what an earlier run left in the kernel. */
#include <stdlib.h>

#include "last_error.h"
#include "learn.h"
#include "objects/evidence.h"
#include "repair.h"

/* The previous hop's period is not stored, but a lifetime is about this many. */
#define LIFETIME_PERIODS 5

/* Copy @objects to a claim, but no EVIDENCE, and of the MESSAGE_IDs only @id. */
static void claim_objects(struct claim *claim, const void *objects,
			  uint32_t len, const struct rsvp_object *id)
{
	const struct rsvp_object *object;

	claim->objects.len = 0;
	if (!len)
		return;
	rsvp_for_each_object(object, objects, (const u8 *)objects + len) {
		if (object->class_num == RSVPDIAG_EVIDENCE_CLASS)
			continue;
		if (object->class_num != RSVP_CLASS_MESSAGE_ID || object == id)
			objects_add(&claim->objects, object);
		if (object->class_num == RSVP_CLASS_TIME_VALUES)
			claim->refresh_ms = refresh_ms_of(object);
	}
}

/* The MESSAGE_ID after @id, or the first if that is NULL */
static const struct rsvp_object *next_id(const void *objects, uint32_t len,
					 const struct rsvp_object *id)
{
	const u8 *from = id ? rsvp_object_end(id) : objects;

	if (!len)
		return NULL;
	return objects_find(from, (const u8 *)objects + len - from,
			    RSVP_CLASS_MESSAGE_ID);
}

/* Each MESSAGE_ID stands for one next hop, whose address is not known. */
static void restore_resv(struct state *state, struct learned_path *path,
			 const struct rsvpdiag_resv *resv)
{
	const struct rsvp_object *id = next_id(resv->objects, resv->objects_len,
					       NULL);
	struct claim claim = {
		.kind = ADVERT_RESV_IN,
		.hop = { .lih = resv->lih, .ifindex = resv->oif },
		.refresh_ms = refresh_ms_of(NULL),
	};
	struct advert *advert;

	do {
		claim_objects(&claim, resv->objects, resv->objects_len, id);
		advert = advert_set(state, path, NULL, &claim);
		if (advert)
			advert_expire_at(state, advert,
					 state->now + resv->lifetime * SECOND);
		id = next_id(resv->objects, resv->objects_len, id);
	} while (id);
	path->oifs[path->n_oifs++] = resv->oif;
	path->merged = resv->merged;
}

static struct learned_path *restore_path(struct state *state,
					 const struct rsvpdiag_path *from)
{
	struct session_key key = { from->key.vrf, from->key.session };
	struct session *session = session_find(state, &key);
	struct claim claim = {
		.kind = from->phop.len ? ADVERT_PATH_IN : ADVERT_PATH_OUT,
		.hop = { .addr = from->phop,
			 .lih = from->lih,
			 .ifindex = from->iif },
		.refresh_ms = later(from->refresh,
				    from->lifetime / LIFETIME_PERIODS) *
			      SECOND,
	};
	struct learned_path *path;

	if (session && path_find(session, from->key.sender))
		return NULL;
	claim_objects(&claim, from->objects, from->objects_len,
		      next_id(from->objects, from->objects_len, NULL));
	path = path_create(state, &key, from->key.sender, &claim);
	if (path)
		advert_expire_at(state, LIST_FIRST(&path->adverts),
				 state->now + from->lifetime * SECOND);
	return path;
}

/* The Path that the node sends, on a link that is no longer known */
static void restore_sent(struct state *state, struct learned_path *path,
			 const struct rsvpdiag_evidence *evidence)
{
	struct advert *out = path_choose(state, path, ADVERT_PATH_OUT);
	struct claim claim = {
		.kind = ADVERT_PATH_OUT,
		.refresh_ms = path->own_refresh_ms,
	};

	if (!out && evidence->sent_from.len)
		out = advert_set(state, path, NULL, &claim);
	if (!out)
		return;
	out->hop.addr = evidence->sent_from;
	out->hop.peer = evidence->next_hop;
	if (evidence->flags & RSVPDIAG_EVIDENCE_BYPASS_OUT)
		out->hop.role = ROLE_BYPASS;
	if (evidence->flags & RSVPDIAG_EVIDENCE_STOPPED)
		out->refreshed = LONG_AGO;
}

/* The reservation that remained after a refusal lasts as long as the request. */
static void restore_error(struct state *state, struct learned_path *path,
			  const struct rsvpdiag_last_error *error)
{
	struct advert *request = path_choose(state, path, ADVERT_RESV_IN);

	last_error_set(state, path, error);
	if (!request || !error->standing ||
	    !last_error_is(path, RSVP_MSG_RESV_ERR, true))
		return;
	request_keep(request, request);
	request->refused = request->earlier[0];
}

/* The release stored no evidence, and took a path with no previous hop for its own. */
static void restore_evidence(struct state *state, struct learned_path *path,
			     const struct rsvpdiag_path *from)
{
	struct rsvpdiag_evidence evidence = {
		.flags = from->phop.len ? 0 : RSVPDIAG_EVIDENCE_ORIGINATES,
	};
	struct advert *advert;

	evidence_find(&evidence, from->objects, from->objects_len);
	path->verdict.flags = evidence.flags;
	path->originates = evidence.flags & RSVPDIAG_EVIDENCE_ORIGINATES;
	path->terminates = evidence.flags & RSVPDIAG_EVIDENCE_TERMINATES;
	path->may_be_old = true;
	if (evidence.sent_from.len || path->terminates || !from->phop.len)
		path->own_refresh_ms = later(from->refresh, 1) * SECOND;
	restore_sent(state, path, &evidence);
	if (evidence.error.type)
		restore_error(state, path, &evidence.error);
	LIST_FOREACH(advert, &path->adverts, link) {
		advert->steady_since = LONG_AGO;
		path->protectable |= asks_for_protection(advert);
		if (advert->kind == ADVERT_PATH_IN &&
		    evidence.flags & RSVPDIAG_EVIDENCE_BYPASS_IN) {
			advert->hop.role = ROLE_BYPASS;
			path->protectable = true;
		}
	}
}

/* Learned state always has a lifetime. */
static bool is_learned(uint8_t owner, uint32_t lifetime)
{
	return owner == RSVP_DIAG_OWNER_LEARNED && lifetime;
}

int learn_entry(const struct rsvpdiag_entry *entry, void *state)
{
	struct learned_path *path;

	if (!is_learned(entry->path.owner, entry->path.lifetime))
		return 0;
	path = restore_path(state, &entry->path);
	if (!path)
		return 0;
	path->oifs = calloc(entry->n_resvs + 1, sizeof(*path->oifs));
	for (size_t i = 0; path->oifs && i < entry->n_resvs; i++) {
		const struct rsvpdiag_resv *resv = &entry->resvs[i];

		if (is_learned(resv->owner, resv->lifetime))
			restore_resv(state, path, resv);
	}
	restore_evidence(state, path, &entry->path);
	path->dirty = false;
	path->resvs_dirty = false;
	return 0;
}
