// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* PathErr and ResvErr: who refused what. */
#include "objects/lsp.h"
#include "rx.h"

/* RFC 2205, 2750, 3209 and 5712 */
#define CODE_CONFIRMATION 0
#define CODE_ADMISSION 1
#define CODE_NOTIFY 25
#define CODE_REROUTE 34
#define POLICY_WARNING 1
#define VALUE_INFORMATIONAL 0x2000

static const char no_error_spec[] = "no usable ERROR_SPEC";

/* Some errors only give news, or ask for a new route. */
static bool refuses(const struct error_spec *spec)
{
	switch (spec->code) {
	case CODE_CONFIRMATION:
	case CODE_NOTIFY:
	case CODE_REROUTE:
		return false;
	case CODE_ADMISSION:
	case ERROR_CODE_PREEMPTED:
		return !(spec->value & VALUE_INFORMATIONAL);
	case ERROR_CODE_POLICY:
		return spec->value > POLICY_WARNING;
	default:
		return true;
	}
}

static bool read_error(const struct rx *rx, struct rsvpdiag_last_error *error)
{
	struct error_spec spec;

	if (!error_spec_read(rx->message, &spec))
		return false;
	*error = (struct rsvpdiag_last_error){
		.time = rx->packet->time.tv_sec,
		.type = rx->message->header->type,
		.standing = refuses(&spec),
		.flags = spec.flags,
		.node = spec.node,
		.code = spec.code,
		.value = spec.value,
	};
	error->has_user = user_error_read(rx->message, &error->user);
	return true;
}

static bool is_neighbour(const struct learned_path *path,
			 const struct rsvpdiag_addr *addr)
{
	const struct block *block;

	for (int kind = 0; kind < BLOCK_KINDS; kind++) {
		for_each_block(block, path, kind) {
			if (same_addr(block_peer(block), addr))
				return true;
		}
	}
	return false;
}

/*
 * The error node may be an address of this node that we do not know. An error
 * that it sends is its own unless there is a sign that it came from elsewhere.
 */
static bool raises(const struct rx *rx, struct learned_path *path,
		   const struct rsvpdiag_last_error *error, bool asked_others)
{
	bool was_told = same_addr(&path->told_by, &error->node);
	msec_t now = rx->learner->now;

	if (!rx->sent) {
		path->told_by = error->node;
		path->told_at = now;
		return false;
	}
	/* While a route loops, an error may come back to be passed on. */
	if (rx_owns(rx, error->node))
		return !was_told || now - path->told_at > SECOND;
	return !was_told && !asked_others &&
	       !is_neighbour(path, &error->node) && rx->link_guessed;
}

/* The block of the message that an error answers, or NULL */
static struct block *answered(const struct rx *rx, struct named_path target,
			      enum block_kind kind)
{
	struct block_hop hop = rx_hop(rx, target);
	struct block *block;

	hop.addr = rx->dst;
	hop.peer = rx->hop.addr;
	block = block_from(target.path, kind, &hop);
	if (block || !rx->sent)
		return block;
	/* An error is routed, so it need not leave by the link of its cause. */
	for_each_block(block, target.path, kind) {
		if (same_addr(&block->hop.addr, &rx->dst))
			break;
	}
	return block;
}

/* A PathErr goes to the RSVP_HOP of its Path, and a detour has its own. */
static bool may_be_for_detour(const struct rx *rx,
			      const struct learned_path *path)
{
	const struct block *out;

	for_each_block(out, path, PATH_OUT) {
		if (same_addr(&out->hop.addr, &rx->dst))
			return false;
	}
	return path->protection == PROTECTION_BY_DETOUR;
}

static void remove_own(struct learner *learner, struct learned_path *path)
{
	history_path_ends(learner, path, RSVPDIAG_HISTORY_TORN_DOWN, PATH_OUT);
	path_tear(learner, path);
}

/* A node that sends Path_State_Removed has done so (RFC 3473 section 4.4). */
static void take_path_err(const struct rx *rx, struct named_path target,
			  struct rsvpdiag_last_error error)
{
	struct block *block = answered(rx, target,
				       rx->sent ? PATH_IN : PATH_OUT);
	struct rsvpdiag_addr leaf =
		lsp_leaf(rx_find(rx, RSVP_CLASS_S2L_SUB_LSP));
	bool removed = error.flags & ERROR_PATH_STATE_REMOVED;
	struct learner *learner = rx->learner;

	if (!block && role_is_renamed(target.role))
		return;
	if (!rx->sent && may_be_for_detour(rx, target.path))
		return;
	if (block && block->hop.role != ROLE_PROTECTED &&
	    block != select_block(learner, target.path, block->kind)) {
		if (removed)
			block_remove(learner, block, "PathErr");
		return;
	}
	error.raised = raises(rx, target.path, &error, false);
	error_set(learner, target.path, &error, &leaf, rx->sent ? block : NULL);
	if (error.raised || !rx->sent)
		history_error(learner, target.path, &error, &leaf);
	if (removed && rx->sent)
		remove_own(learner, target.path);
	else if (removed)
		resv_drop_on_link(learner, target.path, rx->hop.ifindex,
				  "PathErr");
}

/* Without a sender descriptor, it is about each path that crosses its hop. */
const char *rx_path_err(const struct rx *rx)
{
	const struct rsvp_object *template =
		rx_find(rx, RSVP_CLASS_SENDER_TEMPLATE);
	struct named_path target = rx_resolve(rx, template);
	struct rsvpdiag_last_error error;
	struct learned_path *next;

	if (!read_error(rx, &error))
		return no_error_spec;
	if (target.path)
		take_path_err(rx, target, error);
	if (template || !rx->session)
		return NULL;
	for_each_path_safe(target.path, next, rx->session) {
		if (answered(rx, target, rx->sent ? PATH_IN : PATH_OUT))
			take_path_err(rx, target, error);
	}
	return NULL;
}

static bool went_upstream(const struct block *request)
{
	const struct block *answer;

	for_each_block(answer, request->path, RESV_OUT) {
		if (block_has(answer, block_find(request, RSVP_CLASS_FLOWSPEC)))
			return true;
	}
	return false;
}

/* Not every daemon sets InPlace when it keeps the earlier reservation. */
static enum admission_event refusal_in(const struct rsvpdiag_last_error *error)
{
	if (error->flags & ERROR_IN_PLACE)
		return ADMIT_ERROR_IN_PLACE;
	return error_preempts(error->code, error->value) ? ADMIT_PREEMPTED :
							   ADMIT_ERROR;
}

static bool is_from_other_phop(const struct rx *rx,
			       const struct learned_path *path)
{
	const struct block *used = select_block(rx->learner, path, PATH_IN),
			   *in;

	for_each_block(in, path, PATH_IN) {
		if (same_addr(&in->hop.addr, &rx->hop.addr))
			return !same_addr(&in->hop.addr, &used->hop.addr);
	}
	return false;
}

/* A unicast flow is reserved on one link; an error elsewhere does not harm it. */
static bool is_off_route(const struct rx *rx, const struct learned_path *path,
			 const struct block *refused)
{
	const struct block *out = select_block(rx->learner, path, PATH_OUT);
	const struct block *request;

	if (!rx->sent)
		return is_from_other_phop(rx, path);
	if (!out || path_is_tree(path))
		return false;
	for_each_block(request, path, RESV_IN) {
		if (request != refused && !admission_is_refused(request) &&
		    request->hop.ifindex == out->hop.ifindex)
			return true;
	}
	return refused && !link_may_be(rx->learner, out->hop.ifindex,
				       refused->hop.ifindex);
}

static void take_resv_err(const struct rx *rx, struct named_path target,
			  const struct flow_descriptor *descriptor)
{
	struct block *request = rx->sent ? answered(rx, target, RESV_IN) : NULL;
	struct learner *learner = rx->learner;
	struct rsvpdiag_last_error error;

	if (!read_error(rx, &error))
		return;
	error.raised = raises(rx, target.path, &error,
			      request && went_upstream(request));
	/* RFC 2205 had no values for policy errors, so 0 may be a refusal too. */
	if (error.code == ERROR_CODE_POLICY && !error.value && error.raised &&
	    request)
		error.standing = first_block(target.path, PATH_IN) &&
				 !went_upstream(request);
	if (!is_off_route(rx, target.path, request)) {
		error_set(learner, target.path, &error, NULL, NULL);
		if (error.raised || !rx->sent)
			history_error(learner, target.path, &error, NULL);
	}
	if (!error.raised || !error.standing || !request ||
	    (descriptor && block_style(request) != descriptor->style))
		return;
	/* It has refused nothing, but has no path on that link to reserve for. */
	if (error_lacks_path(error.code)) {
		block_remove(learner, request, "ResvErr");
		target.path->known[RESV_IN] = 0;
		return;
	}
	admission_event(learner, request, refusal_in(&error), NULL);
	/* From now on it stands for as long as the refusal does. */
	error_overcome(learner, target.path, RSVP_MSG_RESV_ERR, true);
}

/* A sender that says that it has no path has torn it down, if only silently. */
static void tear_own_paths(const struct rx *rx)
{
	struct learned_path *path, *next;

	for_each_path_safe(path, next, rx->session) {
		if (path->origin == ORIGIN_HERE)
			remove_own(rx->learner, path);
	}
}

/* Without a flow descriptor, it is about all that its hop has asked for. */
const char *rx_resv_err(const struct rx *rx)
{
	struct flow_descriptor descriptor;
	struct named_path target = {};
	struct error_spec spec;
	const char *fault;

	if (!error_spec_read(rx->message, &spec))
		return no_error_spec;
	if (spec.code == ERROR_CODE_NO_PATH && rx->sent && rx->session &&
	    rx_owns(rx, spec.node))
		tear_own_paths(rx);
	if (rx_find(rx, RSVP_CLASS_FILTER_SPEC) ||
	    style_vector(rx_find(rx, RSVP_CLASS_STYLE)) == RSVP_STYLE_WF) {
		fault = descriptor_read(&descriptor, rx->message,
					rx->key.object);
		if (!fault)
			descriptor_apply(rx, &descriptor, take_resv_err);
		return fault;
	}
	if (!rx->session)
		return NULL;
	for_each_path(target.path, rx->session) {
		if (answered(rx, target, rx->sent ? RESV_IN : RESV_OUT))
			take_resv_err(rx, target, NULL);
	}
	return NULL;
}
