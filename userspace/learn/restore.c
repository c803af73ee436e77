// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Rebuild memory from what an earlier run left in the kernel. */
#include <stdlib.h>

#include "objects/evidence.h"
#include "rx.h"

/* The previous hop's period is not stored, but a lifetime is about this many. */
#define LIFETIME_PERIODS 5

/* Copy @objects to a draft, but no EVIDENCE, and of the MESSAGE_IDs only @id. */
static void draft_objects(struct draft *draft, const void *objects,
			  uint32_t len, const struct rsvp_object *id)
{
	const struct rsvp_object *object;

	draft->objects.len = 0;
	if (!len)
		return;
	rsvp_for_each_object(object, objects, (const u8 *)objects + len) {
		if (object->class_num == RSVPDIAG_EVIDENCE_CLASS)
			continue;
		if (object->class_num != RSVP_CLASS_MESSAGE_ID || object == id)
			objects_add(&draft->objects, object);
		if (object->class_num == RSVP_CLASS_TIME_VALUES)
			draft->refresh_ms = refresh_ms_of(object);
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
static void restore_resv(struct learner *learner, struct learned_path *path,
			 const struct rsvpdiag_resv *resv)
{
	const struct rsvp_object *id = next_id(resv->objects, resv->objects_len,
					       NULL);
	struct draft draft = {
		.kind = RESV_IN,
		.hop = { .lih = resv->lih, .ifindex = resv->oif },
		.refresh_ms = later(refresh_ms_of(NULL),
				    resv->lifetime * SECOND / LIFETIME_PERIODS),
	};
	struct block *request;

	do {
		draft_objects(&draft, resv->objects, resv->objects_len, id);
		request = block_set(learner, path, NULL, &draft);
		if (request)
			request->expires = learner->now +
					   resv->lifetime * SECOND;
		id = next_id(resv->objects, resv->objects_len, id);
	} while (id);
	path->exported.oifs[path->exported.n_oifs++] = resv->oif;
	path->exported.merged = resv->merged;
}

static struct learned_path *
restore_path(struct learner *learner, const struct rsvpdiag_path *from,
	     const struct rsvpdiag_evidence *evidence)
{
	struct session_key key = { from->key.vrf, from->key.session };
	struct learned_session *session = session_find(learner, &key);
	struct draft draft = {
		.kind = PATH_IN,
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
	if (!from->phop.len) {
		draft.kind = PATH_OUT;
		draft.hop.addr = evidence->sent_from;
		draft.hop.peer = evidence->next_hop;
	}
	draft_objects(&draft, from->objects, from->objects_len,
		      next_id(from->objects, from->objects_len, NULL));
	path = path_create(learner, &key, from->key.sender, &draft);
	if (!path)
		return NULL;
	path->exported.until = learner->now + from->lifetime * SECOND;
	first_block(path, draft.kind)->expires = path->exported.until;
	path->protection = protection_in(draft.objects.data, draft.objects.len);
	learner_note_period(learner, draft.refresh_ms, false);
	return path;
}

/* The Path that the node sends. Srefresh may never show its link again. */
static void restore_own_path(struct learner *learner, struct learned_path *path,
			     const struct rsvpdiag_evidence *evidence)
{
	struct draft draft = {
		.kind = PATH_OUT,
		.hop = { .addr = evidence->sent_from,
			 .peer = evidence->next_hop },
		.refresh_ms = path->own_refresh_ms,
	};
	uint32_t link = node_nearest(learner->node, &evidence->sent_from,
				     path->session->key.vrf);
	struct block *out = first_block(path, PATH_OUT);

	if (!out && evidence->sent_from.len)
		out = block_set(learner, path, NULL, &draft);
	if (out && evidence->flags & RSVPDIAG_EVIDENCE_BYPASS_OUT)
		out->hop.role = ROLE_BYPASS;
	else if (out && link > LOOPBACK_IFINDEX &&
		 (!evidence->next_hop.len ||
		  addr_on_one_link(&evidence->sent_from, &evidence->next_hop)))
		block_move(learner, out, link);
}

/* The kernel has nothing of a Resv that was refused whole, so stand one in. */
static void restore_error(struct learner *learner, struct learned_path *path,
			  const struct rsvpdiag_last_error *error)
{
	struct draft blank = { .kind = RESV_IN,
			       .refresh_ms = path_refresh_ms(learner, path) };
	struct block *request = first_block(path, RESV_IN);

	error_set(learner, path, error, NULL, NULL);
	if (!error->standing || !error_is(path, RSVP_MSG_RESV_ERR, true))
		return;
	request = request ?: block_set(learner, path, NULL, &blank);
	if (request)
		admission_event(learner, request, ADMIT_ERROR_IN_PLACE, NULL);
}

static void restore_duties(struct learned_path *path, uint32_t flags)
{
	enum duty_kind kind = path->terminates ? DUTY_RESV : DUTY_PATH;
	bool has_own = kind == DUTY_PATH && first_block(path, PATH_OUT);

	if (flags & RSVPDIAG_EVIDENCE_STOPPED)
		path->duties[kind] = has_own ? DUTY_STOPPED : DUTY_NEVER_SENT;
	else if (flags & RSVPDIAG_EVIDENCE_UNANSWERED)
		path->duties[has_own ? DUTY_RESV : kind] = DUTY_NEVER_SENT;
}

static void restore_evidence(struct learner *learner, struct learned_path *path,
			     const struct rsvpdiag_path *from,
			     const struct rsvpdiag_evidence *evidence)
{
	struct block *in = first_block(path, PATH_IN);

	path->exported.flags = evidence->flags;
	if (evidence->flags & RSVPDIAG_EVIDENCE_ORIGINATES)
		path->origin = ORIGIN_HERE;
	path->terminates = evidence->flags & RSVPDIAG_EVIDENCE_TERMINATES;
	if (evidence->sent_from.len || !in)
		path->own_refresh_ms = later(from->refresh, 1) * SECOND;
	if (path->own_refresh_ms)
		learner_note_period(learner, path->own_refresh_ms, true);
	restore_own_path(learner, path, evidence);
	restore_duties(path, evidence->flags);
	forwarding_restore(learner, path, &evidence->forwarding);
	if (evidence->error.type)
		restore_error(learner, path, &evidence->error);
	if (in && evidence->flags & RSVPDIAG_EVIDENCE_BYPASS_IN) {
		in->hop.role = ROLE_BYPASS;
		path->protection = PROTECTION_ANY;
	}
}

/* Learned state always has a lifetime. */
static bool is_learned(uint8_t owner, uint32_t lifetime)
{
	return owner == RSVP_DIAG_OWNER_LEARNED && lifetime;
}

/* No message has confirmed it. */
static void mark_unseen(struct learned_path *path)
{
	struct block *block;

	for (int kind = 0; kind < BLOCK_KINDS; kind++) {
		path->known[kind] = 0;
		for_each_block(block, path, kind)
			block->renewed = 0;
	}
}

int learner_restore(const struct rsvpdiag_entry *entry, void *learner)
{
	const struct rsvpdiag_path *from = &entry->path;
	/* The first release stored no evidence. */
	struct rsvpdiag_evidence evidence = {
		.flags = from->phop.len ? 0 : RSVPDIAG_EVIDENCE_ORIGINATES,
	};
	struct learned_path *path;

	if (!is_learned(from->owner, from->lifetime))
		return 0;
	evidence_find(&evidence, from->objects, from->objects_len);
	path = restore_path(learner, from, &evidence);
	if (!path)
		return 0;
	path->exported.oifs = calloc(entry->n_resvs + 1, sizeof(uint32_t));
	for (size_t i = 0; path->exported.oifs && i < entry->n_resvs; i++) {
		const struct rsvpdiag_resv *resv = &entry->resvs[i];

		if (is_learned(resv->owner, resv->lifetime))
			restore_resv(learner, path, resv);
	}
	restore_evidence(learner, path, from, &evidence);
	history_restore(path, from->objects, from->objects_len);
	mark_unseen(path);
	path->exported.stale = 0;
	return 0;
}
