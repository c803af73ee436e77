// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* PathTear, from the node or to it. */
#include "message_id.h"
#include "signalling.h"

/* A capture may tell no link, and the RSVP_HOP be a router ID. */
static struct advert *torn_branch(const struct signalling *s,
				  struct resolved target)
{
	const struct link *link = link_find(&s->state->links, s->hop.ifindex);
	struct advert_hop hop = s->hop;
	struct advert *advert;

	hop.role = target.role;
	advert = advert_from(target.path, ADVERT_PATH_OUT, &hop);
	if (advert || !s->link_guessed || (link && link->signalled))
		return advert;
	for_each_of_kind(advert, target.path, ADVERT_PATH_OUT) {
		if (advert->hop.lih == hop.lih)
			return advert;
	}
	return path_choose(s->state, target.path, ADVERT_PATH_OUT);
}

/* After a Path to a new next hop on the same link, a tear is for the old one. */
static bool tears_former_route(const struct signalling *s, struct advert *sent)
{
	struct advert_hop former = sent->hop;
	struct advert *request;

	if (!sent->former_peer.len || same_addr(&s->dst, &sent->hop.peer))
		return false;
	former.addr = sent->former_peer;
	sent->former_peer = (struct rsvpdiag_addr){};
	request = advert_from(sent->path, ADVERT_RESV_IN, &former);
	if (request)
		advert_remove(s->state, request);
	return true;
}

/* The node sent a PathTear. It holds a unicast path only to send it on. */
static void tear_branch(const struct signalling *s, struct resolved target)
{
	struct advert *sent = torn_branch(s, target);
	struct learned_path *path = target.path;
	const struct advert *in;

	if (sent ? message_id_is_stale(sent, &s->hop, s->id) ||
			    tears_former_route(s, sent) :
		   target.role == ROLE_BYPASS)
		return;
	path_drop_requests(s->state, path,
			   sent && sent->hop.ifindex ? sent->hop.ifindex :
						       s->hop.ifindex);
	if (sent)
		advert_remove(s->state, sent);
	path->own_tear = s->state->now;
	path_wake(s->state, path);
	if (path_has(path, ADVERT_PATH_OUT))
		return;
	in = path_choose(s->state, path, ADVERT_PATH_IN);
	if (!in || in->expires <= s->state->now)
		path_tear(s->state, path);
	else if (!session_is_multipoint(s->key.object))
		path_withdraw(s->state, path);
}

/* Some daemons name their router ID here, and their link in the IP header. */
static struct advert *torn_source(const struct signalling *s,
				  struct resolved target)
{
	struct advert_hop hop = s->hop;
	struct advert *advert;

	hop.role = target.role;
	advert = advert_from(target.path, ADVERT_PATH_IN, &hop);
	if (advert)
		return advert;
	hop.addr = s->src;
	advert = advert_from(target.path, ADVERT_PATH_IN, &hop);
	return advert && advert->hop.lih == hop.lih &&
			       (s->link_guessed ||
				advert->hop.ifindex == hop.ifindex) ?
		       advert :
		       NULL;
}

/*
 * Only a previous hop may tear a path down (RFC 2205 section 3.1.5), and a merge
 * point keeps it until its backups are torn too (RFC 4090 section 7.1.3).
 */
static void tear_source(const struct signalling *s, struct resolved target)
{
	struct advert *torn = torn_source(s, target), *advert, *next;
	struct learned_path *path = target.path;
	bool in_use, others = false;

	if (!torn || message_id_is_stale(torn, &s->hop, s->id))
		return;
	in_use = torn == path_choose(s->state, path, ADVERT_PATH_IN);
	for_each_advert(advert, next, path) {
		if (advert == torn || advert->kind != ADVERT_PATH_IN)
			continue;
		if (in_use && (advert->expires <= s->state->now ||
			       (advert->hop.role == ROLE_PROTECTED &&
				torn->hop.role == ROLE_PROTECTED)))
			advert_remove(s->state, advert);
		else
			others = true;
	}
	if (others) {
		advert_remove(s->state, torn);
	} else if (path_has(path, ADVERT_PATH_OUT)) {
		advert_expire_at(s->state, torn, s->state->now);
		path_withdraw(s->state, path);
	} else {
		path_tear(s->state, path);
	}
}

const char *learn_path_tear(const struct signalling *s)
{
	void (*tear)(const struct signalling *s, struct resolved target) =
		s->sent ? tear_branch : tear_source;
	const struct rsvp_object *template = signalling_template(s);
	struct resolved target = signalling_path(s, template);
	struct learned_path *path, *next;
	union sender sender;

	if (template && !signalling_sender(s, template, &sender))
		return NO_USABLE_SENDER;
	if (target.path) {
		tear(s, target);
	} else if (!template && s->session) {
		for_each_path(path, next, s->session)
			tear(s, (struct resolved){ path, ROLE_PROTECTED });
	}
	return NULL;
}
