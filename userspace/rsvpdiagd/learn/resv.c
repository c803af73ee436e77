// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Resv, ResvTear and ResvErr: their flow descriptors, sender by sender. */
#include "lib/span.h"
#include "message_id.h"
#include "proto/identity.h"
#include "signalling.h"

/* A longer SE list is cut down to each path's own FILTER_SPEC. */
#define MAX_FILTERS_LEN (RSVP_DIAG_MAX_OBJECTS_LEN / 2)

/**
 * struct descriptor - what a message says about one sender
 * @style: &enum rsvp_style
 * @flowspec: the last FLOWSPEC before @filter, or NULL
 * @filter: the sender's FILTER_SPEC, which its LABEL and RECORD_ROUTE follow;
 *	NULL in the WF style
 * @style_object: STYLE
 * @scope: in the WF style, SCOPE or NULL
 * @filters: in the SE style, every FILTER_SPEC, if they fit
 * @common: how each sender's claim begins
 */
struct descriptor {
	uint32_t style;
	const struct rsvp_object *flowspec;
	const struct rsvp_object *filter;
	const struct rsvp_object *style_object;
	const struct rsvp_object *scope;
	struct objects filters;
	struct claim common;
};

typedef void descriptor_fn(const struct signalling *s, struct path *path,
			   const struct descriptor *descriptor);

static bool in_scope(const struct rsvp_object *scope, const struct path *path)
{
	const struct rsvp_object *sender = (const void *)path->sender;
	unsigned int alen = rsvp_sender_form(sender->ctype)->alen;
	struct span list;
	const u8 *addr;

	if (!scope)
		return true;
	list.data = rsvp_object_body(scope);
	list.len = rsvp_object_len(scope) - sizeof(*scope);
	while ((addr = span_take(&list, alen))) {
		if (!memcmp(addr, rsvp_object_body(sender), alen))
			return true;
	}
	return false;
}

static void collect_filters(const struct rsvp_message *message,
			    struct objects *filters)
{
	const struct rsvp_object *object;

	rsvp_for_each_object(object, message->objects, message->end) {
		if (object->class_num != RSVP_CLASS_FILTER_SPEC)
			continue;
		if (filters->len + rsvp_object_len(object) > MAX_FILTERS_LEN) {
			filters->len = 0;
			return;
		}
		objects_add(filters, object);
	}
}

static bool describe(const struct signalling *s, struct descriptor *descriptor)
{
	const struct rsvp_message *message = s->message;

	descriptor->style_object = rsvp_message_find(message, RSVP_CLASS_STYLE);
	descriptor->style = style_vector(descriptor->style_object);
	descriptor->flowspec = rsvp_message_find(message, RSVP_CLASS_FLOWSPEC);
	descriptor->filter = NULL;
	descriptor->scope = NULL;
	descriptor->filters.len = 0;
	signalling_claim(s, ADVERT_RESV, &descriptor->common);

	if (descriptor->style == RSVP_STYLE_SE)
		collect_filters(message, &descriptor->filters);
	else if (descriptor->style == RSVP_STYLE_WF)
		descriptor->scope = rsvp_message_find(message,
						      RSVP_CLASS_SCOPE);
	else if (descriptor->style != RSVP_STYLE_FF)
		return false;
	return true;
}

/* Call @fn for each path that the message selects, and mark those paths. */
static void select_paths(const struct signalling *s,
			 struct descriptor *descriptor, descriptor_fn *fn)
{
	const struct rsvp_object *object;
	struct path *path;

	TAILQ_FOREACH(path, &s->session->paths, link) {
		path->selected = descriptor->style == RSVP_STYLE_WF &&
				 in_scope(descriptor->scope, path);
		if (path->selected)
			fn(s, path, descriptor);
	}
	if (descriptor->style == RSVP_STYLE_WF)
		return;
	rsvp_for_each_object(object, s->message->objects, s->message->end) {
		if (object->class_num == RSVP_CLASS_FLOWSPEC)
			descriptor->flowspec = object;
		if (object->class_num != RSVP_CLASS_FILTER_SPEC)
			continue;
		descriptor->filter = object;
		path = signalling_path(s, object);
		if (path && !path->selected) {
			path->selected = true;
			fn(s, path, descriptor);
		}
	}
}

/*
 * A Resv may come in on any interface. Its LIH says which one it is for, as
 * the node's own Path messages showed (RFC 2205 section 3.3).
 */
static struct hop next_hop(const struct signalling *s, const struct path *path)
{
	const struct advert *advert;
	struct hop hop = s->hop;

	LIST_FOREACH(advert, &path->adverts, link) {
		if (advert->kind != ADVERT_PATH_OUT ||
		    advert->hop.lih != hop.lih ||
		    !same_addr(&advert->hop.addr, &s->dst))
			continue;
		if (advert->hop.ifindex == s->hop.ifindex)
			return s->hop;
		hop.ifindex = advert->hop.ifindex;
	}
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

static void reserve(const struct signalling *s, struct path *path,
		    const struct descriptor *descriptor)
{
	struct claim claim = descriptor->common;
	struct advert *old;

	claim.hop = next_hop(s, path);
	old = advert_from(path, ADVERT_RESV, &claim.hop);
	if (old && message_id_is_stale(old, &s->hop, s->id))
		return;
	objects_add(&claim.objects, descriptor->style_object);
	objects_add(&claim.objects, descriptor->flowspec);
	objects_add(&claim.objects, descriptor->scope);
	if (descriptor->filter)
		add_sender_objects(&claim.objects, descriptor, s->message->end);
	advert_set(s->state, path, old, &claim);
}

/* A next hop gives up its reservation. */
static void release(const struct signalling *s, struct path *path,
		    const struct descriptor *descriptor)
{
	struct hop hop = next_hop(s, path);
	struct advert *advert = advert_from(path, ADVERT_RESV, &hop);

	if (advert && advert_style(advert) == descriptor->style &&
	    !message_id_is_stale(advert, &s->hop, s->id))
		advert_remove(s->state, advert);
}

/* The node tells the previous hop that it has no reservation left. */
static void release_all(const struct signalling *s, struct path *path,
			const struct descriptor *descriptor)
{
	const struct advert *in = advert_from(path, ADVERT_PATH_IN, NULL);
	struct advert *advert, *next;

	if (!in || !same_addr(&in->hop.addr, &s->dst))
		return;
	for_each_advert(advert, next, path) {
		if (advert->kind == ADVERT_RESV &&
		    advert_style(advert) == descriptor->style)
			advert_remove(s->state, advert);
	}
}

/* The node tells a next hop that its request failed. */
static void refuse(const struct signalling *s, struct path *path,
		   const struct descriptor *descriptor)
{
	struct hop hop = { .addr = s->dst, .ifindex = s->hop.ifindex };
	struct advert *advert = advert_from(path, ADVERT_RESV, &hop);

	if (advert && advert_style(advert) == descriptor->style)
		advert_remove(s->state, advert);
}

/* Did this next hop send a later message than the one at hand? */
static bool overtaken(const struct signalling *s)
{
	const struct advert *advert;
	const struct path *path;

	TAILQ_FOREACH(path, &s->session->paths, link) {
		advert = advert_from(path, ADVERT_RESV, &s->hop);
		if (advert && message_id_is_stale(advert, &s->hop, s->id))
			return true;
	}
	return false;
}

bool learn_resv(const struct signalling *s)
{
	struct descriptor descriptor;
	struct path *path;
	bool shared;

	if (!describe(s, &descriptor) || !descriptor.flowspec)
		return false;
	shared = descriptor.style != RSVP_STYLE_FF;
	if (s->sent || !s->session || (shared && overtaken(s)))
		return true;
	select_paths(s, &descriptor, reserve);

	/* A shared Resv lists all its senders, so release those left out. */
	TAILQ_FOREACH(path, &s->session->paths, link) {
		if (shared && !path->selected)
			release(s, path, &descriptor);
	}
	return true;
}

static bool remove_selected(const struct signalling *s, descriptor_fn *fn)
{
	struct descriptor descriptor;

	if (!describe(s, &descriptor))
		return false;
	if (s->session)
		select_paths(s, &descriptor, fn);
	return true;
}

bool learn_resv_tear(const struct signalling *s)
{
	return remove_selected(s, s->sent ? release_all : release);
}

/* An error from upstream, or one that leaves a reservation, removes nothing. */
bool learn_resv_err(const struct signalling *s)
{
	struct error_spec spec;

	if (!error_spec_read(s->message, &spec))
		return false;
	if (!s->sent || spec.flags & ERROR_IN_PLACE ||
	    !node_owns(s->node, &spec.node, s->hop.ifindex))
		return true;
	return remove_selected(s, refuse);
}

static void inherit(struct state *state, struct path *path,
		    const struct advert *advert)
{
	struct claim claim = {
		.kind = ADVERT_RESV,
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
void learn_wildcards(struct state *state, struct path *path)
{
	const struct advert *advert;
	const struct path *other;
	bool found = false;

	TAILQ_FOREACH(other, &path->session->paths, link) {
		if (found || other == path)
			break;
		LIST_FOREACH(advert, &other->adverts, link) {
			if (advert_style(advert) != RSVP_STYLE_WF)
				continue;
			found = true;
			if (in_scope(advert_find(advert, RSVP_CLASS_SCOPE),
				     path))
				inherit(state, path, advert);
		}
	}
}
