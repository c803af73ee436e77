// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* What follows from any refresh, whole or by Srefresh, beyond a new lifetime. */
#include "last_error.h"
#include "signalling.h"

static struct advert *only_request(const struct learned_path *path)
{
	struct advert *advert, *only = NULL;

	for_each_of_kind(advert, path, ADVERT_RESV_IN) {
		if (only)
			return NULL;
		only = advert;
	}
	return only;
}

static float rate_in(const struct advert *advert, u8 class_num)
{
	const struct rsvp_object *object =
		advert ? advert_find(advert, class_num) : NULL;
	struct rsvpdiag_intserv spec;

	if (!object ||
	    rsvpdiag_read_intserv(object, rsvp_object_len(object), &spec))
		return 0;
	return spec.rate;
}

/* A receiver that refused a larger TSpec goes on asking for less. */
static bool accepts_path(struct state *state, const struct advert *answer)
{
	const struct learned_path *path = answer->path;

	return !path_has(path, ADVERT_PATH_OUT) &&
	       (answer->begun == state->serial ||
		rate_in(answer, RSVP_CLASS_FLOWSPEC) >=
			rate_in(path_choose(state, path, ADVERT_PATH_IN),
				RSVP_CLASS_SENDER_TSPEC));
}

/* What the node asks of its previous hop shows what it made of a request. */
static void from_answer(struct state *state, const struct advert *answer)
{
	struct learned_path *path = answer->path;
	struct advert *request = only_request(path), *in;

	for_each_of_kind(in, path, ADVERT_PATH_IN) {
		if (same_addr(&in->hop.addr, &answer->hop.peer))
			in->favoured = state->serial;
	}
	if (accepts_path(state, answer))
		last_error_end(state, path, RSVP_MSG_PATH_ERR, true);
	if (!request || !request->refused || path->terminates)
		return;
	request->refused = !same_object_in(request, answer,
					   RSVP_CLASS_FLOWSPEC);
	request_keep(request, request->refused ? answer : NULL);
}

/* A sub-group of the node's own may be its answer to any other. */
static void note_regrouping(struct state *state, struct session *session)
{
	struct learned_path *path;

	session->regrouped = state->now;
	TAILQ_FOREACH(path, &session->paths, link) {
		if (path->verdict.flags & RSVPDIAG_EVIDENCE_UNANSWERED)
			path_wake(state, path);
	}
}

/* A node that refused a larger TSpec goes on sending the one that it had. */
static void from_own_path(struct state *state, const struct advert *out)
{
	struct learned_path *path = out->path;
	const struct advert *in = path_choose(state, path, ADVERT_PATH_IN);

	path_revive(state, path);
	if (!in && rsvp_sender_is_p2mp((const void *)path->sender))
		note_regrouping(state, path->session);
	if (!in || same_object_in(in, out, RSVP_CLASS_SENDER_TSPEC))
		last_error_end(state, path, RSVP_MSG_PATH_ERR, true);
}

void learn_from_refresh(struct state *state, struct advert *advert)
{
	if (advert->kind == ADVERT_RESV_OUT)
		from_answer(state, advert);
	else if (advert->kind == ADVERT_PATH_OUT)
		from_own_path(state, advert);
	else if (advert->kind == ADVERT_RESV_IN)
		last_error_end(state, advert->path, RSVP_MSG_PATH_ERR, false);
}
