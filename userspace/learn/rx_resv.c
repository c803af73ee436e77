// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Resv and ResvTear: the requests of next hops, and the node's own answers. */
#include "objects/route.h"
#include "rx.h"

/* The previous hop that the node's own message is for */
static struct block_hop answered_hop(const struct rx *rx,
				     struct named_path target)
{
	struct block_hop hop = rx_hop(rx, target);

	hop.peer = rx->dst;
	return hop;
}

/* A PathErr about one leaf stands until a Resv names that leaf. */
void rx_resv_refreshed(const struct rx *rx, struct block *request)
{
	const struct last_error *error = request->path->error;

	if (error && (!error->leaf.len || rx_names_leaf(rx, &error->leaf)))
		error_overcome(rx->learner, request->path, RSVP_MSG_PATH_ERR,
			       false);
}

/* A restored refusal has no FLOWSPEC to compare with. */
static void ask_again(const struct rx *rx, struct block *request,
		      const struct rsvp_object *flowspec)
{
	const struct rsvp_object *before = block_find(request,
						      RSVP_CLASS_FLOWSPEC);
	bool same = !before || object_equal(before, flowspec);

	admission_event(rx->learner, request,
			same ? ADMIT_ASKED_AGAIN : ADMIT_ASKED_FOR_OTHER,
			before);
}

static void take_request(const struct rx *rx, struct named_path target,
			 const struct flow_descriptor *descriptor)
{
	struct block *request;
	struct draft draft;

	rx_draft(rx, RESV_IN, &draft);
	draft.hop = rx_next_hop(rx, target);
	request = block_from(target.path, RESV_IN, &draft.hop);
	if (rx_is_overtaken(rx, request))
		return;
	if (request)
		ask_again(rx, request, descriptor->flowspec);
	descriptor_add_objects(&draft.objects, descriptor);
	request = block_set(rx->learner, target.path, request, &draft);
	if (!request)
		return;
	error_overcome(rx->learner, target.path, RSVP_MSG_RESV_ERR, true);
	rx_resv_refreshed(rx, request);
}

static float rate_in(const struct block *block, u8 class_num)
{
	const struct rsvp_object *object =
		block ? block_find(block, class_num) : NULL;
	struct rsvpdiag_intserv spec;

	if (!object ||
	    rsvpdiag_read_intserv(object, rsvp_object_len(object), &spec))
		return 0;
	return spec.rate;
}

/* A receiver that refused a larger TSpec goes on asking for less. */
static bool accepts_path(const struct learner *learner,
			 const struct block *answer)
{
	const struct learned_path *path = answer->path;
	const struct rsvpdiag_addr *asker = &path->error->asker;

	return !first_block(path, PATH_OUT) &&
	       (!asker->len || same_addr(asker, &answer->hop.peer)) &&
	       (answer->begun == learner->serial ||
		rate_in(answer, RSVP_CLASS_FLOWSPEC) >=
			rate_in(select_block(learner, path, PATH_IN),
				RSVP_CLASS_SENDER_TSPEC));
}

/* What the node asks of its previous hop shows what it made of a sole request. */
void rx_own_resv_refreshed(const struct rx *rx, struct block *answer)
{
	const struct rsvp_object *asked = block_find(answer,
						     RSVP_CLASS_FLOWSPEC);
	struct learned_path *path = answer->path;
	struct block *request = first_block(path, RESV_IN), *in;
	struct learner *learner = rx->learner;

	for_each_block(in, path, PATH_IN) {
		if (same_addr(&in->hop.addr, &answer->hop.peer))
			in->favoured = learner->serial;
	}
	if (error_stands(path) && accepts_path(learner, answer))
		error_overcome(learner, path, RSVP_MSG_PATH_ERR, true);
	if (request && !LIST_NEXT(request, entry) && !path->terminates)
		admission_event(learner, request,
				block_has(request, asked) ?
					ADMIT_PASSED_ON :
					ADMIT_PASSED_ON_OTHER,
				asked);
}

/* The node puts itself first in the route that it records (RFC 4090 6.5). */
static bool reports_repair(const struct rx *rx,
			   const struct flow_descriptor *descriptor)
{
	const u8 *end = rx->message->end;
	const u8 *from = descriptor->filter ?
				 rsvp_object_end(descriptor->filter) :
				 end;
	struct span nodes = route_nodes(
		objects_find(from, end - from, RSVP_CLASS_RECORD_ROUTE));
	struct route_node first;

	return route_take(&nodes, &first) &&
	       first.flags & ROUTE_PROTECTION_IN_USE && rx_owns(rx, first.addr);
}

static bool comes_from(const struct learned_path *path,
		       const struct rsvpdiag_addr *addr)
{
	const struct block *in;

	for_each_block(in, path, PATH_IN) {
		if (same_addr(&in->hop.addr, addr))
			return true;
	}
	return false;
}

static void take_answer(const struct rx *rx, struct named_path target,
			const struct flow_descriptor *descriptor)
{
	struct learned_path *path = target.path;
	struct block *answer;
	struct draft draft;

	if (descriptor->style == RSVP_STYLE_WF && !comes_from(path, &rx->dst))
		return;
	rx_draft(rx, RESV_OUT, &draft);
	draft.hop = answered_hop(rx, target);
	objects_add(&draft.objects, descriptor->flowspec);
	objects_add(&draft.objects, descriptor_label(descriptor));
	answer = block_from(path, RESV_OUT, &draft.hop);
	if (answer && !block_has(answer, descriptor->flowspec))
		error_overcome(rx->learner, path, RSVP_MSG_RESV_ERR, false);
	answer = block_set(rx->learner, path, answer, &draft);
	if (!answer)
		return;
	answer->repairing = reports_repair(rx, descriptor);
	if (!first_block(path, PATH_OUT))
		path->own_refresh_ms = answer->refresh_ms;
	rx_own_resv_refreshed(rx, answer);
}

/* A next hop gives up its reservation. */
static void drop_request(const struct rx *rx, struct named_path target,
			 const struct flow_descriptor *descriptor)
{
	struct block_hop hop = rx_next_hop(rx, target);
	struct block *request = block_from(target.path, RESV_IN, &hop);

	if (!request && !first_block(target.path, RESV_IN))
		target.path->resv_ended = rx->learner->now;
	if (!request || rx_is_overtaken(rx, request) ||
	    (block_style(request) ?: descriptor->style) != descriptor->style)
		return;
	history_block_ends(rx->learner, request, RSVPDIAG_HISTORY_TORN_DOWN);
	block_remove(rx->learner, request, "no longer asked for");
}

/* The node no longer asks this previous hop for a reservation. */
static void drop_answer(const struct rx *rx, struct named_path target)
{
	struct block_hop hop = answered_hop(rx, target);
	struct block *answer = block_from(target.path, RESV_OUT, &hop);

	if (!answer)
		return;
	history_block_ends(rx->learner, answer, RSVPDIAG_HISTORY_TORN_DOWN);
	block_remove(rx->learner, answer, "no longer asked for");
	target.path->excused = rx->learner->now;
	error_overcome(rx->learner, target.path, RSVP_MSG_RESV_ERR, false);
}

/* Sent to the previous hop in use, it says that the node has nothing left. */
static void take_own_tear(const struct rx *rx, struct named_path target,
			  const struct flow_descriptor *descriptor)
{
	struct learned_path *path = target.path;
	struct learner *learner = rx->learner;
	const struct block *in = select_block(learner, path, PATH_IN);
	msec_t ended = path->resv_ended;
	struct block *request, *next;

	drop_answer(rx, target);
	if ((!in || !same_addr(&in->hop.addr, &rx->dst)) &&
	    (comes_from(path, &rx->dst) || descriptor->style == RSVP_STYLE_WF ||
	     first_block(path, RESV_OUT)))
		return;
	path->resv_ended = learner->now;
	for_each_block_safe(request, next, path, RESV_IN) {
		/* The node may be acting on that end, with this still unread. */
		if (learner->now - ended < DECISION_TIME &&
		    request->changed >= ended && !admission_is_refused(request))
			continue;
		if (admission_is_refused(request))
			admission_event(learner, request, ADMIT_TORN_UPSTREAM,
					NULL);
		else if (block_style(request) == descriptor->style)
			block_remove(learner, request, "own ResvTear");
	}
	path_touch(learner, path, STALE_ALL);
}

/* Did this next hop send a later list of senders than the one at hand? */
static bool list_is_overtaken(const struct rx *rx)
{
	const struct learned_path *path;

	if (!rx->id || rx->sent || !rx->session)
		return false;
	for_each_path(path, rx->session) {
		if (rx_is_overtaken(rx, block_from(path, RESV_IN, &rx->hop)))
			return true;
	}
	return false;
}

/* Parallel links to one neighbour each have a Resv of their own. */
static void leave_out(const struct rx *rx, struct learned_path *path,
		      const struct flow_descriptor *descriptor)
{
	struct named_path target = { .path = path };
	struct block_hop hop = rx->sent ? answered_hop(rx, target) :
					  rx_next_hop(rx, target);
	const struct block *block =
		block_from(path, rx->sent ? RESV_OUT : RESV_IN, &hop);

	if (!block || !block->hop.ifindex || !same_interface(&block->hop, &hop))
		return;
	if (rx->sent)
		drop_answer(rx, target);
	else
		drop_request(rx, target, descriptor);
}

/* One entry stands for all the senders of a session. */
static struct rsvpdiag_key whole_session(const struct session_key *key)
{
	return (struct rsvpdiag_key){ .session = key->object,
				      .sender = key->object,
				      .vrf = key->vrf };
}

void resv_doubt_until(struct learner *learner,
		      const struct session_key *session, msec_t until)
{
	struct rsvpdiag_key key = whole_session(session);

	key_set_add(&learner->early_resvs, &key, learner->now, until);
}

/* Sources need not keep order, so the node may have got the Path first. */
static void note_early(const struct rx *rx)
{
	struct learner *learner = rx->learner;
	uint32_t period = refresh_ms_of(rx_find(rx, RSVP_CLASS_TIME_VALUES));

	/* The node holds state that we lack, whatever was NACKed before. */
	if (rx->sent) {
		learner->unknown_id[true] = learner->now;
		learner->n_nacks = 0;
	}
	resv_doubt_until(learner, &rx->key,
			 learner->now + refresh_interval(period));
}

const char *rx_resv(const struct rx *rx)
{
	struct flow_descriptor descriptor;
	const char *fault = descriptor_read(&descriptor, rx->message,
					    rx->key.object);
	struct learned_path *path;
	bool lists_all;

	if (fault)
		return fault;
	lists_all = descriptor_lists_all(&descriptor, rx->key.object);
	if (lists_all && list_is_overtaken(rx))
		return NULL;
	if (!descriptor_apply(rx, &descriptor,
			      rx->sent ? take_answer : take_request))
		note_early(rx);
	if (!lists_all || !rx->session)
		return NULL;
	for_each_path(path, rx->session) {
		if (path->selected_by != rx->learner->serial)
			leave_out(rx, path, &descriptor);
	}
	return NULL;
}

/* The senders that a ResvTear leaves no longer share with those that it names. */
static void shorten_list(const struct rx *rx, struct learned_path *path,
			 const struct objects *torn)
{
	struct block_hop hop = rx_next_hop(rx,
					   (struct named_path){ .path = path });
	struct block *request = block_from(path, RESV_IN, &hop);
	struct objects rest;

	if (!request || rx_is_overtaken(rx, request))
		return;
	objects_subtract(&rest, request->objects, request->len, torn);
	rx->learner->bytes -= request->len - rest.len;
	request->len = rest.len;
	memcpy(request->objects, rest.data, rest.len);
	block_touch(rx->learner, request);
}

const char *rx_resv_tear(const struct rx *rx)
{
	struct flow_descriptor descriptor;
	const char *fault = descriptor_read(&descriptor, rx->message,
					    rx->key.object);
	struct learned_path *path;

	if (fault || !rx->session)
		return fault;
	descriptor_apply(rx, &descriptor,
			 rx->sent ? take_own_tear : drop_request);
	for_each_path(path, rx->session) {
		if (!rx->sent && descriptor.filters.len)
			shorten_list(rx, path, &descriptor.filters);
	}
	return NULL;
}

void resv_drop_on_link(struct learner *learner, struct learned_path *path,
		       uint32_t ifindex, const char *reason)
{
	struct block *request, *next;

	for_each_block_safe(request, next, path, RESV_IN) {
		if (request->hop.ifindex == ifindex)
			block_remove(learner, request, reason);
	}
}

/* WF reservations cover all senders, so copy those of any one other sender. */
static void inherit_wildcards(struct learner *learner,
			      struct learned_path *path)
{
	const struct learned_path *other;
	const struct block *request;
	bool found = false;

	for_each_path(other, path->session) {
		if (found || other == path)
			break;
		for_each_block(request, other, RESV_IN) {
			if (block_style(request) != RSVP_STYLE_WF)
				continue;
			found = true;
			if (!admission_is_refused(request) &&
			    wildcard_covers(block_find(request,
						       RSVP_CLASS_SCOPE),
					    request->hop.ifindex, path))
				block_copy(learner, path, request,
					   request->hop.role);
		}
	}
}

void resv_catch_up(struct learner *learner, struct learned_path *path)
{
	struct rsvpdiag_key key = whole_session(&path->session->key);

	path->resv_missed_until = key_set_until(&learner->early_resvs, &key);
	if (learner->now < path->resv_missed_until) {
		path->known[RESV_IN] = 0;
		path->known[RESV_OUT] = 0;
	}
	inherit_wildcards(learner, path);
}
