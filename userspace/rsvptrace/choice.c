// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "choice.h"

#include "objects/evidence.h"

static const char *named_vrf(const char *vrf)
{
	return vrf && strcasecmp(vrf, "default") != 0 ? vrf : NULL;
}

bool choice_wants(const struct choice *choice, const struct rsvpdiag_path *path,
		  const char *vrf)
{
	unsigned int alen = choice->options->query.alen;

	return (!alen || alen == sender_address(path->key.sender).len) &&
	       pattern_matches(&choice->operands->pattern, path,
			       named_vrf(vrf));
}

static bool add_from(struct choice *choice, const struct rsvpdiag_path *path,
		     const char *vrf, struct rsvpdiag_addr last_hop)
{
	if (last_hop.len != sender_address(path->key.sender).len ||
	    !address_is_routable(&last_hop))
		return false;
	targets_add(&choice->targets, path, vrf, &last_hop);
	return true;
}

static bool add_leaves(struct choice *choice, const struct rsvpdiag_path *path,
		       const char *vrf)
{
	const struct rsvpdiag_addr *wanted = &choice->operands->pattern.to;
	const struct rsvp_object *object;
	bool added = false;

	if (!path->objects_len)
		return false;
	rsvp_for_each_object(object, path->objects,
			     (const u8 *)path->objects + path->objects_len) {
		struct rsvpdiag_addr leaf = lsp_leaf(object);

		if (!wanted->len || same_addr(wanted, &leaf))
			added |= add_from(choice, path, vrf, leaf);
	}
	return added;
}

/* Start as far downstream as the state tells of. */
static void add_guess(struct choice *choice, const struct rsvpdiag_path *path,
		      const char *vrf)
{
	struct rsvpdiag_addr sender = sender_address(path->key.sender);
	struct rsvpdiag_evidence evidence = {};

	evidence_find(&evidence, path->objects, path->objects_len);
	if (!add_from(choice, path, vrf, evidence.next_hop) &&
	    !add_from(choice, path, vrf, evidence.sent_from) &&
	    !add_from(choice, path, vrf, path->phop))
		targets_add(&choice->targets, path, vrf, &sender);
}

const char *choice_add(struct choice *choice, const struct rsvpdiag_path *path,
		       const struct place *place, bool may_guess)
{
	const struct options *options = choice->options;
	const struct rsvpdiag_addr *last_hop =
		&choice->operands->place.last_hop;
	const char *vrf = named_vrf(options->from ? options->vrf ?: place->vrf :
				    place->vrf	  ?:
						    options->vrf);

	if (!last_hop->len)
		last_hop = &place->last_hop;
	if (last_hop->len)
		return add_from(choice, path, vrf, *last_hop) ?
			       NULL :
			       "last-hop: not in the sender's address family";
	if (add_from(choice, path, vrf, session_address(path->key.session)) ||
	    add_leaves(choice, path, vrf))
		return NULL;
	if (!may_guess)
		return "the session has no unicast address to start from: add \"last-hop ADDR\", a receiver or its router";
	add_guess(choice, path, vrf);
	return NULL;
}
