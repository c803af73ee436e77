// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Path, from the node or to it. */
#include "evidence.h"
#include "message_id.h"
#include "objects/lsp.h"
#include "objects/names.h"
#include "proto/identity.h"
#include "repair.h"
#include "objects/route.h"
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

static const struct rsvp_object *find(const struct signalling *s, u8 class_num)
{
	return rsvp_message_find(s->message, class_num);
}

static bool owns(const struct signalling *s, struct rsvpdiag_addr addr)
{
	return addr.len && node_owns(s->node, &addr, s->hop.ifindex);
}

/* The first node of a route that is not this one */
static bool first_other(const struct signalling *s, u8 class_num,
			struct route_node *node)
{
	struct span nodes = route_nodes(find(s, class_num));

	while (route_take(&nodes, node)) {
		if (!owns(s, node->addr))
			return true;
	}
	return false;
}

/* The neighbour that the node's Path is for, if the message tells */
static struct rsvpdiag_addr addressee(const struct signalling *s)
{
	struct rsvpdiag_addr session = session_address(s->key.object);
	struct route_node node;

	if (first_other(s, RSVP_CLASS_EXPLICIT_ROUTE, &node) && !node.loose)
		return node.addr;
	if (session.len && !same_addr(&s->dst, &session))
		return s->dst;
	return (struct rsvpdiag_addr){};
}

/* Keep each S2L_SUB_LSP, and return whether one names this node as a leaf. */
static bool add_leaves(const struct signalling *s, struct objects *objects)
{
	const struct rsvp_object *object;
	bool is_leaf = false;

	rsvp_for_each_object(object, s->message->objects, s->message->end) {
		if (object->class_num != RSVP_CLASS_S2L_SUB_LSP)
			continue;
		objects_add(objects, object);
		is_leaf |= owns(s, lsp_leaf(object));
	}
	return is_leaf;
}

/* Returns whether the Path ends at this node. */
static bool claim_path(const struct signalling *s, struct claim *claim,
		       enum role named)
{
	signalling_claim(s, s->sent ? ADVERT_PATH_OUT : ADVERT_PATH_IN, claim);
	claim->hop.role = find(s, RSVP_CLASS_DETOUR) &&
					  named == ROLE_PROTECTED ?
				  ROLE_DETOUR :
				  named;
	if (s->sent)
		claim->hop.peer = addressee(s);
	for (size_t i = 0; i < sizeof(kept_classes); i++)
		objects_add(&claim->objects, find(s, kept_classes[i]));
	return add_leaves(s, &claim->objects) ||
	       owns(s, session_address(s->key.object));
}

static void note_sent(const struct signalling *s, struct advert *advert)
{
	const struct rsvp_object *sender = (const void *)advert->path->sender;
	struct learned_path *path = advert->path;
	struct route_node upstream;

	path->originates |= owns(s, sender_address(sender));
	path->relayed = advert->hop.role != ROLE_PROTECTED ||
			rsvp_sender_is_p2mp(sender) ||
			first_other(s, RSVP_CLASS_RECORD_ROUTE, &upstream);
	path->own_refresh_ms = advert->refresh_ms;
}

static struct advert *begin_path(const struct signalling *s,
				 const struct rsvp_object *sender,
				 const struct claim *claim)
{
	struct learned_path *path = path_create(s->state, &s->key, sender,
						claim);
	struct advert *advert;

	if (!path)
		return NULL;
	advert = LIST_FIRST(&path->adverts);
	path->may_be_old = path_may_be_old(s->state, advert);
	learn_wildcards(s->state, path);
	return advert;
}

/* When there are too many previous hops, the one in use stays. */
static struct advert *replaced_by(struct state *state,
				  struct learned_path *path,
				  const struct claim *claim)
{
	struct advert *advert = advert_from(path, claim->kind, &claim->hop);
	struct advert *chosen, *oldest = NULL;
	unsigned int count = 0;

	if (advert || claim->kind != ADVERT_PATH_IN)
		return advert;
	chosen = path_choose(state, path, ADVERT_PATH_IN);
	for_each_of_kind(advert, path, ADVERT_PATH_IN) {
		count++;
		if (advert != chosen &&
		    (!oldest || advert->renewed < oldest->renewed))
			oldest = advert;
	}
	if (count >= STATE_MAX_PHOPS && oldest)
		advert_remove(state, oldest);
	return NULL;
}

static struct advert *renew_path(const struct signalling *s,
				 struct learned_path *path,
				 const struct claim *claim)
{
	struct advert *advert = replaced_by(s->state, path, claim);
	struct rsvpdiag_addr former = {};

	if (advert && message_id_is_stale(advert, &s->hop, s->id))
		return NULL;
	if (advert && claim->hop.peer.len &&
	    !same_addr(&advert->hop.peer, &claim->hop.peer))
		former = advert->hop.peer;
	advert = advert_set(s->state, path, advert, claim);
	if (advert)
		advert->former_peer = former;
	return advert;
}

/* A Path in a bypass tunnel is none of the business of the hops on the way. */
static void disown_switched(const struct signalling *s, struct resolved target)
{
	struct advert_hop hop = s->hop;
	struct advert *advert;

	hop.role = target.role;
	advert = target.path ? advert_from(target.path, ADVERT_PATH_IN, &hop) :
			       NULL;
	if (!advert || !advert->labelled)
		return;
	if (LIST_FIRST(&target.path->adverts) == advert &&
	    !LIST_NEXT(advert, link))
		path_tear(s->state, target.path);
	else if (target.role == ROLE_BYPASS)
		advert_remove(s->state, advert);
}

/* A backup that was seen before the LSP that it protects has a path to lose. */
static struct resolved resolve(const struct signalling *s,
			       const struct rsvp_object *sender)
{
	struct resolved target = signalling_path(s, sender);
	struct learned_path *stray = target.role == ROLE_BYPASS ?
					     path_find(s->session, sender) :
					     NULL;

	if (stray)
		path_tear(s->state, stray);
	return target;
}

const char *learn_path(const struct signalling *s)
{
	struct advert *advert;
	union sender sender;
	struct claim claim;
	struct resolved target;
	bool ends_here;

	if (!signalling_sender(s, signalling_template(s), &sender))
		return NO_USABLE_SENDER;
	if (rsvp_sender_form(sender.object.ctype)->alen != s->hop.addr.len)
		return "RSVP_HOP is not in the sender's address family";
	target = resolve(s, &sender.object);
	if (s->forwarded) {
		disown_switched(s, target);
		return NULL;
	}
	ends_here = claim_path(s, &claim, target.role);
	if (target.path && target.path->withdrawn && !s->sent)
		path_restart(s->state, target.path);
	advert = target.path ? renew_path(s, target.path, &claim) :
			       begin_path(s, &sender.object, &claim);
	if (!advert)
		return NULL;
	advert->labelled = s->packet->labelled;
	advert->path->terminates = ends_here ||
				   (s->sent && advert->path->terminates);
	advert->path->protectable |= asks_for_protection(advert);
	if (advert->hop.role == ROLE_PROTECTED)
		advert->path->was_protected[s->sent] = true;
	if (s->sent)
		note_sent(s, advert);
	learn_from_refresh(s->state, advert);
	return NULL;
}
