// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* PathErr and ResvErr: who refused what, and what the node is left with. */
#include "descriptor.h"
#include "last_error.h"

/* RFC 2205, 2750, 3209 and 5712 */
#define CODE_CONFIRMATION 0
#define CODE_POLICY 2
#define CODE_PREEMPTED 12
#define CODE_NOTIFY 25
#define CODE_REROUTE 34
#define POLICY_PREEMPTED 5

static const char no_error_spec[] = "no usable ERROR_SPEC";

/* Some codes only give news, or ask for a new route, and refuse nothing. */
static bool read_error(const struct signalling *s,
		       struct rsvpdiag_last_error *error)
{
	struct error_spec spec;

	if (!error_spec_read(s->message, &spec))
		return false;
	*error = (struct rsvpdiag_last_error){
		.time = s->packet->time.tv_sec,
		.type = s->message->header->type,
		.standing = spec.code != CODE_CONFIRMATION &&
			    spec.code != CODE_NOTIFY &&
			    spec.code != CODE_REROUTE,
		.flags = spec.flags,
		.node = spec.node,
		.code = spec.code,
		.value = spec.value,
	};
	error->has_user = user_error_read(s->message, &error->user);
	return true;
}

static bool is_neighbour(const struct learned_path *path,
			 const struct rsvpdiag_addr *addr)
{
	const struct advert *advert;

	LIST_FOREACH(advert, &path->adverts, link) {
		if (same_addr(advert_neighbour(advert), addr))
			return true;
	}
	return false;
}

/*
 * The error node may be an address of this node that we do not know. An error
 * that it sends is its own unless there is a sign that it came from elsewhere.
 */
static bool raises(const struct signalling *s, struct learned_path *path,
		   const struct rsvpdiag_last_error *error, bool asked_others)
{
	if (!s->sent)
		path->told_by = error->node;
	if (!s->sent || node_owns(s->node, &error->node, s->hop.ifindex))
		return s->sent;
	return !same_addr(&path->told_by, &error->node) && !asked_others &&
	       !is_neighbour(path, &error->node);
}

/* The advert of the Path that a PathErr answers, or NULL */
static struct advert *erring_path(const struct signalling *s,
				  const struct learned_path *path,
				  enum role role)
{
	struct advert_hop hop = { .addr = s->dst,
				  .ifindex = s->hop.ifindex,
				  .role = role };

	return advert_from(path, s->sent ? ADVERT_PATH_IN : ADVERT_PATH_OUT,
			   &hop);
}

/* A node that sends Path_State_Removed has done so (RFC 3473 section 4.4). */
const char *learn_path_err(const struct signalling *s)
{
	struct rsvpdiag_last_error error;
	struct advert *advert;
	struct resolved target;
	bool removed;

	if (!read_error(s, &error))
		return no_error_spec;
	target = signalling_path(s, signalling_template(s));
	if (!target.path)
		return NULL;
	removed = error.flags & ERROR_PATH_STATE_REMOVED;
	advert = erring_path(s, target.path, target.role);
	if (advert && advert->hop.role != ROLE_PROTECTED &&
	    advert != path_choose(s->state, target.path, advert->kind)) {
		if (removed)
			advert_remove(s->state, advert);
		return NULL;
	}
	error.raised = raises(s, target.path, &error, false);
	last_error_set(s->state, target.path, &error);
	if (removed && s->sent)
		path_tear(s->state, target.path);
	else if (removed)
		path_drop_requests(s->state, target.path, s->hop.ifindex);
	return NULL;
}

/* A ResvErr is routed, so it need not leave by the link of its request. */
static struct advert *erring_request(const struct signalling *s,
				     struct resolved target)
{
	struct advert_hop hop = { .addr = s->dst,
				  .ifindex = s->hop.ifindex,
				  .role = target.role };
	struct advert *request = advert_from(target.path, ADVERT_RESV_IN, &hop);

	if (request)
		return request;
	for_each_of_kind(request, target.path, ADVERT_RESV_IN) {
		if (same_addr(&request->hop.addr, &s->dst))
			break;
	}
	return request;
}

static bool went_upstream(const struct advert *request)
{
	const struct advert *answer;

	for_each_of_kind(answer, request->path, ADVERT_RESV_OUT) {
		if (same_object_in(answer, request, RSVP_CLASS_FLOWSPEC))
			return true;
	}
	return false;
}

static bool preempts(const struct rsvpdiag_last_error *error)
{
	return error->code == CODE_PREEMPTED ||
	       (error->code == CODE_POLICY && error->value == POLICY_PREEMPTED);
}

/*
 * A refused change leaves the earlier reservation (RFC 2205 section 2.5), though
 * not every daemon sets InPlace to say so.
 */
static void refuse(struct state *state, struct advert *request,
		   const struct rsvpdiag_last_error *error)
{
	if (error->flags & ERROR_IN_PLACE) {
		if (!request->earlier[0])
			request_keep(request, request);
	} else if (preempts(error)) {
		request_keep(request, NULL);
	}
	request->refused = true;
	request->retried = NEVER;
	request->path->resv_ended = state->serial;
	path_touch(state, request->path, TOUCH_ALL);
}

/* A unicast flow is reserved on one link; an error elsewhere does not harm it. */
static bool is_off_route(const struct signalling *s,
			 const struct learned_path *path,
			 const struct advert *erring)
{
	const struct advert *out = path_choose(s->state, path, ADVERT_PATH_OUT);
	const struct advert *request;

	if (!s->sent || !out || session_is_multipoint(s->key.object))
		return false;
	for_each_of_kind(request, path, ADVERT_RESV_IN) {
		if (request != erring && !request->refused &&
		    request->hop.ifindex == out->hop.ifindex)
			return true;
	}
	return erring && out->hop.ifindex &&
	       erring->hop.ifindex != out->hop.ifindex;
}

static void take_resv_err(const struct signalling *s, struct resolved target,
			  const struct descriptor *descriptor)
{
	struct advert *request = s->sent ? erring_request(s, target) : NULL;
	struct rsvpdiag_last_error error;

	if (!read_error(s, &error))
		return;
	error.raised = raises(s, target.path, &error,
			      request && went_upstream(request));
	if (!is_off_route(s, target.path, request))
		last_error_set(s->state, target.path, &error);
	if (!error.raised || !error.standing || !request ||
	    advert_style(request) != descriptor->style)
		return;
	refuse(s->state, request, &error);
	/* From now on it stands for as long as the request does. */
	last_error_end(s->state, target.path, RSVP_MSG_RESV_ERR, true);
}

const char *learn_resv_err(const struct signalling *s)
{
	struct error_spec spec;

	if (!error_spec_read(s->message, &spec))
		return no_error_spec;
	return apply_to_selected(s, take_resv_err);
}
