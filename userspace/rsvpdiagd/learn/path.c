// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Path, PathTear and PathErr. */
#include "message_id.h"
#include "objects/names.h"
#include "proto/identity.h"
#include "signalling.h"

/* Stored, and so shown to any allowed requester. The first have priority. */
static const u8 kept_classes[] = {
	RSVP_CLASS_SESSION_ASSOC,
	RSVP_CLASS_SENDER_TSPEC,
	RSVP_CLASS_ADSPEC,
	RSVP_CLASS_LABEL_REQUEST,
	RSVP_CLASS_UPSTREAM_LABEL,
	RSVP_CLASS_SUGGESTED_LABEL,
	RSVP_CLASS_SESSION_ATTRIBUTE,
	RSVP_CLASS_FAST_REROUTE,
	RSVP_CLASS_DETOUR,
	RSVP_CLASS_EXPLICIT_ROUTE,
	RSVP_CLASS_RECORD_ROUTE,
	RSVP_CLASS_LABEL_SET,
};

static enum advert_kind kind_of(const struct signalling *s)
{
	return s->sent ? ADVERT_PATH_OUT : ADVERT_PATH_IN;
}

static const struct rsvp_object *template_of(const struct signalling *s)
{
	return rsvp_message_find(s->message, RSVP_CLASS_SENDER_TEMPLATE);
}

bool learn_path(const struct signalling *s)
{
	union sender sender;
	struct advert *old;
	struct claim claim;
	struct path *path;

	if (!signalling_sender(s, template_of(s), &sender) ||
	    rsvp_sender_form(sender.object.ctype)->alen != s->hop.addr.len)
		return false;
	signalling_claim(s, kind_of(s), &claim);
	for (size_t i = 0; i < sizeof(kept_classes); i++)
		objects_add(&claim.objects,
			    rsvp_message_find(s->message, kept_classes[i]));

	path = s->session ? path_find(s->session, &sender.object) : NULL;
	if (!path) {
		path = path_create(s->state, &s->key, &sender.object, &claim);
		if (path)
			learn_wildcards(s->state, path);
		return true;
	}
	old = advert_from(path, claim.kind, &s->hop);
	if (!old || !message_id_is_stale(old, &s->hop, s->id))
		advert_set(s->state, path, old, &claim);
	return true;
}

/* The node sent a PathTear on one interface. The path goes if none is left. */
static void tear_branch(const struct signalling *s, struct path *path)
{
	struct advert *sent = advert_from(path, ADVERT_PATH_OUT, &s->hop);
	struct advert *advert, *next;

	for_each_advert(advert, next, path) {
		if (advert == sent || (advert->kind == ADVERT_RESV &&
				       advert->hop.ifindex == s->hop.ifindex))
			advert_remove(s->state, advert);
	}
	if (!path_source(path))
		path_tear(s->state, path);
}

/* Only the previous hop may tear a path down (RFC 2205 section 3.1.5). */
static void tear(const struct signalling *s, struct path *path)
{
	struct advert *advert = advert_from(path, kind_of(s), &s->hop);

	if (advert && message_id_is_stale(advert, &s->hop, s->id))
		return;
	if (s->sent)
		tear_branch(s, path);
	else if (advert && same_addr(&advert->hop.addr, &s->hop.addr))
		path_tear(s->state, path);
}

bool learn_path_tear(const struct signalling *s)
{
	const struct rsvp_object *template = template_of(s);
	struct path *path, *next;

	if (template) {
		path = signalling_path(s, template);
		if (path)
			tear(s, path);
	} else if (s->session) {
		for_each_path(path, next, s->session)
			tear(s, path);
	}
	return true;
}

/* A node that sends this flag has removed its state (RFC 3473 section 4.4). */
bool learn_path_err(const struct signalling *s)
{
	struct path *path = signalling_path(s, template_of(s));
	struct error_spec spec;

	if (!error_spec_read(s->message, &spec))
		return false;
	if (path && s->sent && spec.flags & ERROR_PATH_STATE_REMOVED)
		path_tear(s->state, path);
	return true;
}
