// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Resv and ResvTear: the requests of next hops, and the node's own answers. */
#include "descriptor.h"
#include "last_error.h"
#include "message_id.h"
#include "proto/identity.h"
#include "objects/route.h"

static bool same_interface(const struct advert_hop *a,
			   const struct advert_hop *b)
{
	return a->lih == b->lih && (!a->interface_id || !b->interface_id ||
				    a->interface_id == b->interface_id);
}

/*
 * A Resv may come in on any interface. Its LIH says which one it is for, as
 * the node's own Path messages showed (RFC 2205 section 3.3), and on unnumbered
 * links its interface ID too (RFC 3477).
 */
static struct advert_hop next_hop(const struct signalling *s,
				  struct resolved target)
{
	const struct advert *out;
	struct advert_hop hop = s->hop;

	hop.role = target.role;
	for_each_of_kind(out, target.path, ADVERT_PATH_OUT) {
		if (!out->hop.ifindex ||
		    !same_sender(out->hop.role, target.role) ||
		    !same_interface(&out->hop, &s->hop) ||
		    !same_addr(&out->hop.addr, &s->dst))
			continue;
		hop.ifindex = out->hop.ifindex;
		hop.role = out->hop.role;
		if (hop.ifindex == s->hop.ifindex)
			break;
	}
	return hop;
}

/* The previous hop that the node's own message is for */
static struct advert_hop answered_hop(const struct signalling *s,
				      struct resolved target)
{
	struct advert_hop hop = s->hop;

	hop.peer = s->dst;
	hop.role = target.role;
	return hop;
}

static void add_sender_objects(struct objects *objects,
			       const struct descriptor *descriptor,
			       const void *end)
{
	const struct objects *filters = &descriptor->filters;
	const struct rsvp_object *object;

	if (!filters->len)
		objects_add(objects, descriptor->filter);
	rsvp_for_each_object(object, filters->data,
			     (const u8 *)filters->data + filters->len)
		objects_add(objects, object);

	rsvp_for_each_object(object, rsvp_object_end(descriptor->filter), end) {
		if (object->class_num == RSVP_CLASS_FILTER_SPEC)
			break;
		if (object->class_num == RSVP_CLASS_LABEL ||
		    object->class_num == RSVP_CLASS_RECORD_ROUTE)
			objects_add(objects, object);
	}
}

/* Until the node has had time to refuse a change, remember what it had before. */
static void recall_earlier(struct state *state, struct claim *claim,
			   const struct advert *old,
			   const struct rsvp_object *flowspec)
{
	const struct rsvp_object *before = advert_find(old,
						       RSVP_CLASS_FLOWSPEC);
	bool changes = !before || !flowspec || !object_equal(before, flowspec);

	if (old->refused ||
	    (!changes && state->now - old->refreshed < DECISION_TIME))
		memcpy(claim->earlier, old->earlier, sizeof(claim->earlier));
	else if (changes)
		flowspec_copy(claim->earlier, before);
}

static void request(const struct signalling *s, struct resolved target,
		    const struct descriptor *descriptor)
{
	struct claim claim = descriptor->common;
	struct advert *advert;
	bool retry;

	claim.hop = next_hop(s, target);
	advert = advert_from(target.path, ADVERT_RESV_IN, &claim.hop);
	if (advert && message_id_is_stale(advert, &s->hop, s->id))
		return;
	retry = advert && advert->refused &&
		advert_has(advert, descriptor->flowspec);
	if (advert)
		recall_earlier(s->state, &claim, advert, descriptor->flowspec);
	objects_add(&claim.objects, descriptor->style_object);
	objects_add(&claim.objects, descriptor->flowspec);
	objects_add(&claim.objects, descriptor->scope);
	if (descriptor->filter)
		add_sender_objects(&claim.objects, descriptor, s->message->end);
	advert = advert_set(s->state, target.path, advert, &claim);
	if (!advert)
		return;
	advert->refused = retry;
	if (retry)
		advert->retried = s->state->now;
	last_error_end(s->state, target.path, RSVP_MSG_RESV_ERR, true);
	learn_from_refresh(s->state, advert);
}

/* The node puts itself first in the route that it records (RFC 4090 6.5). */
static bool reports_repair(const struct signalling *s,
			   const struct descriptor *descriptor)
{
	const u8 *from = descriptor->filter ?
				 rsvp_object_end(descriptor->filter) :
				 s->message->end;
	struct span nodes = route_nodes(
		objects_find(from, (const u8 *)s->message->end - from,
			     RSVP_CLASS_RECORD_ROUTE));
	struct route_node first;

	return route_take(&nodes, &first) &&
	       first.flags & ROUTE_PROTECTION_IN_USE &&
	       node_owns(s->node, &first.addr, s->hop.ifindex);
}

static bool comes_from(const struct learned_path *path,
		       const struct rsvpdiag_addr *addr)
{
	const struct advert *in;

	for_each_of_kind(in, path, ADVERT_PATH_IN) {
		if (same_addr(&in->hop.addr, addr))
			return true;
	}
	return false;
}

static void answer(const struct signalling *s, struct resolved target,
		   const struct descriptor *descriptor)
{
	struct claim claim = descriptor->common;
	struct learned_path *path = target.path;
	struct advert *advert;

	if (descriptor->style == RSVP_STYLE_WF && !comes_from(path, &s->dst))
		return;
	claim.hop = answered_hop(s, target);
	objects_add(&claim.objects, descriptor->flowspec);
	advert = advert_from(path, ADVERT_RESV_OUT, &claim.hop);
	if (advert && !advert_has(advert, descriptor->flowspec))
		last_error_end(s->state, path, RSVP_MSG_RESV_ERR, false);
	advert = advert_set(s->state, path, advert, &claim);
	if (!advert)
		return;
	advert->repairing = reports_repair(s, descriptor);
	if (!path_has(path, ADVERT_PATH_OUT))
		path->own_refresh_ms = advert->refresh_ms;
	learn_from_refresh(s->state, advert);
}

/* A next hop gives up its reservation. */
static void release(const struct signalling *s, struct resolved target,
		    const struct descriptor *descriptor)
{
	struct advert_hop hop = next_hop(s, target);
	struct advert *advert = advert_from(target.path, ADVERT_RESV_IN, &hop);

	if (advert && advert_style(advert) == descriptor->style &&
	    !message_id_is_stale(advert, &s->hop, s->id))
		advert_remove(s->state, advert);
}

/* The node no longer asks this previous hop for a reservation. */
static void retract(const struct signalling *s, struct resolved target,
		    const struct descriptor *descriptor)
{
	struct advert_hop hop = answered_hop(s, target);
	struct advert *advert = advert_from(target.path, ADVERT_RESV_OUT, &hop);

	(void)descriptor;
	if (!advert)
		return;
	advert_remove(s->state, advert);
	target.path->own_tear = s->state->now;
	last_error_end(s->state, target.path, RSVP_MSG_RESV_ERR, false);
}

/* Sent to the previous hop in use, it says that the node has nothing left. */
static void release_all(const struct signalling *s, struct resolved target,
			const struct descriptor *descriptor)
{
	struct learned_path *path = target.path;
	const struct advert *in = path_choose(s->state, path, ADVERT_PATH_IN);
	struct advert *advert, *next;

	retract(s, target, descriptor);
	if (!in || !same_addr(&in->hop.addr, &s->dst)) {
		if (comes_from(path, &s->dst) ||
		    descriptor->style == RSVP_STYLE_WF ||
		    path_has(path, ADVERT_RESV_OUT))
			return;
	}
	path->resv_ended = s->state->serial;
	for_each_advert(advert, next, path) {
		if (advert->kind != ADVERT_RESV_IN ||
		    advert_style(advert) != descriptor->style)
			continue;
		if (advert->refused)
			request_keep(advert, NULL);
		else
			advert_remove(s->state, advert);
	}
	path_touch(s->state, path, TOUCH_ALL);
}

/* Did this next hop send a later message than the one at hand? */
static bool overtaken(const struct signalling *s)
{
	const struct advert *advert;
	const struct learned_path *path;

	TAILQ_FOREACH(path, &s->session->paths, link) {
		advert = advert_from(path, ADVERT_RESV_IN, &s->hop);
		if (advert && message_id_is_stale(advert, &s->hop, s->id))
			return true;
	}
	return false;
}

/* Parallel links to one neighbour each have a Resv of their own. */
static void leave_out(const struct signalling *s, struct learned_path *path,
		      const struct descriptor *descriptor)
{
	struct resolved target = { path, ROLE_PROTECTED };
	struct advert_hop hop = s->sent ? answered_hop(s, target) :
					  next_hop(s, target);
	const struct advert *advert = advert_from(path, descriptor->common.kind,
						  &hop);

	if (advert && same_interface(&advert->hop, &hop))
		(s->sent ? retract : release)(s, target, descriptor);
}

/* A shared Resv lists all its senders, but a P2MP one only some sub-groups. */
const char *learn_resv(const struct signalling *s)
{
	struct descriptor descriptor;
	const char *fault = describe(s, &descriptor);
	struct learned_path *path;
	bool lists_all;

	if (fault || !descriptor.flowspec)
		return fault ?: "no FLOWSPEC";
	if (descriptor.style != RSVP_STYLE_WF &&
	    !rsvp_message_find(s->message, RSVP_CLASS_FILTER_SPEC))
		return "no FILTER_SPEC";
	lists_all = descriptor.style != RSVP_STYLE_FF &&
		    !rsvp_p2mp_session_alen(s->key.object);
	if (!s->session || (lists_all && !s->sent && overtaken(s)))
		return NULL;
	select_paths(s, &descriptor, s->sent ? answer : request);
	TAILQ_FOREACH(path, &s->session->paths, link) {
		if (lists_all && !path->selected)
			leave_out(s, path, &descriptor);
	}
	return NULL;
}

const char *learn_resv_tear(const struct signalling *s)
{
	return apply_to_selected(s, s->sent ? release_all : release);
}

static void inherit(struct state *state, struct learned_path *path,
		    const struct advert *advert)
{
	struct claim claim = {
		.kind = ADVERT_RESV_IN,
		.hop = advert->hop,
		.refresh_ms = advert->refresh_ms,
		.objects.len = advert->len,
	};
	struct advert *copy;

	memcpy(claim.objects.data, advert->objects, advert->len);
	copy = advert_set(state, path, NULL, &claim);
	if (copy)
		advert_expire_at(state, copy, advert->expires);
}

/* WF reservations cover all senders, so copy those of any one other sender. */
void learn_wildcards(struct state *state, struct learned_path *path)
{
	const struct advert *advert;
	const struct learned_path *other;
	bool found = false;

	TAILQ_FOREACH(other, &path->session->paths, link) {
		if (found || other == path)
			break;
		LIST_FOREACH(advert, &other->adverts, link) {
			if (advert_style(advert) != RSVP_STYLE_WF)
				continue;
			found = true;
			if (!advert->refused &&
			    in_scope(advert_find(advert, RSVP_CLASS_SCOPE),
				     path))
				inherit(state, path, advert);
		}
	}
}
