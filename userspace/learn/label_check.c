// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Comparing a label route with what was signalled. A route differs only if no tunnel,
 * backup or other address of the next hop could explain it.
 */
#include "objects/lsp.h"
#include "objects/route.h"
#include "state.h"

#define IS(name) RSVPDIAG_FORWARDING_##name

/* A next hop is named in its RSVP_HOP, our explicit route and its recorded one. */
#define NAMES 3

uint32_t mpls_label_of(const struct block *resv, const struct block *request)
{
	uint32_t label;

	if (resv && request &&
	    lsp_asks_for_mpls(block_find(request, RSVP_CLASS_LABEL_REQUEST)) &&
	    lsp_label(block_find(resv, RSVP_CLASS_LABEL), &label) &&
	    label < MPLS_LABELS)
		return label;
	return NO_LABEL;
}

/**
 * struct wanted - where one Resv asks for the packets to go
 * @label: that it gives
 * @ifindex: the link that it is for
 * @names: the addresses by which its sender is known; each may be none
 * @is_adjacent: that node is surely on the link, and not beyond a tunnel
 * @is_bypass: it is a merge point, at the end of a bypass tunnel
 */
struct wanted {
	uint32_t label;
	uint32_t ifindex;
	struct rsvpdiag_addr names[NAMES];
	bool is_adjacent;
	bool is_bypass;
};

/* The node's Path that @request answers, or NULL */
static const struct block *asked_by(const struct learner *learner,
				    const struct block *request)
{
	const struct block *out;

	for_each_block(out, request->path, PATH_OUT) {
		if (role_is_renamed(out->hop.role) ==
			    role_is_renamed(request->hop.role) &&
		    link_may_be(learner, out->hop.ifindex,
				request->hop.ifindex))
			return out;
	}
	return NULL;
}

/* A hop with an interface ID may be a tunnel, or signalled out of band. */
static bool may_be_tunnelled(const struct learner *learner,
			     const struct block *block)
{
	return block->hop.role == ROLE_BYPASS || block->hop.interface_id ||
	       block->labelled ||
	       !node_link_is_routed(learner->node, block->hop.ifindex);
}

static struct wanted wanted_by(const struct learner *learner,
			       const struct block *request)
{
	const struct block *out = asked_by(learner, request);
	struct span recorded =
		route_nodes(block_find(request, RSVP_CLASS_RECORD_ROUTE));
	struct wanted wanted = {
		.label = mpls_label_of(request,
				       first_block(request->path, PATH_IN)),
		.ifindex = request->hop.ifindex,
		.names = { request->hop.addr },
		.is_bypass = request->hop.role == ROLE_BYPASS,
	};
	struct route_node first;

	if (out)
		wanted.names[1] = out->hop.peer;
	if (route_take(&recorded, &first))
		wanted.names[2] = first.addr;
	for (int i = 0; i < NAMES; i++)
		wanted.is_adjacent |= !!node_subnet(learner->node,
						    wanted.ifindex,
						    &wanted.names[i]);
	if (may_be_tunnelled(learner, request) || (out && out->labelled))
		wanted.is_adjacent = false;
	return wanted;
}

static bool is_named(const struct wanted *wanted, const struct label_hop *hop)
{
	for (int i = 0; i < NAMES; i++) {
		if (hop->via.len && same_addr(&wanted->names[i], &hop->via))
			return true;
	}
	return false;
}

/* Only two addresses of one subnet show that there are two neighbours. */
static bool is_for_another(const struct node *node, const struct wanted *wanted,
			   const struct label_hop *hop)
{
	const struct node_address *subnet = node_subnet(node, hop->ifindex,
							&hop->via);

	if (!hop->via.len)
		return !hop->via_link_layer &&
		       node_link(node, hop->ifindex)->needs_via;
	if (!subnet || is_named(wanted, hop))
		return false;
	for (int i = 0; i < NAMES; i++) {
		if (node_subnet(node, hop->ifindex, &wanted->names[i]) ==
		    subnet)
			return wanted->is_adjacent;
	}
	return false;
}

/* To pop in place of an explicit null delivers the same packet. */
static bool has_label(const struct label_hop *hop, uint32_t label)
{
	if (hop->depth)
		return hop->top == label;
	return label == MPLS_LABEL_IMPLNULL || label_is_explicit_null(label);
}

/* The tunnel's own labels and next hop belong to another LSP. */
static bool has_label_in_tunnel(const struct label_hop *hop, uint32_t label)
{
	return label == MPLS_LABEL_IMPLNULL ||
	       (hop->depth && hop->bottom == label);
}

static uint8_t compare_labels(const struct wanted *wanted,
			      const struct label_hop *hop)
{
	bool is_null = wanted->label < MPLS_LABEL_FIRST_UNRESERVED;

	if (has_label(hop, wanted->label))
		return IS(AGREES);
	if (hop->depth > 2 || (hop->depth && hop->bottom == wanted->label) ||
	    (is_null &&
	     (!wanted->is_adjacent || label_is_explicit_null(hop->top))))
		return IS(UNCHECKED);
	return IS(OTHER_LABEL);
}

static uint8_t compare_hop(const struct node *node, const struct wanted *wanted,
			   const struct label_hop *hop)
{
	uint8_t labels = compare_labels(wanted, hop);

	/* The packet comes round again, to another label route or to IP. */
	if (hop->ifindex == LOOPBACK_IFINDEX &&
	    (hop->depth || labels == IS(AGREES)))
		return IS(UNCHECKED);
	if (wanted->is_bypass && has_label_in_tunnel(hop, wanted->label))
		return IS(AGREES);
	/* Only the innermost label gets to the merge point. */
	if (wanted->is_bypass && hop->depth > 1)
		return hop->depth > 2 ? IS(UNCHECKED) : IS(OTHER_LABEL);
	if (labels != IS(AGREES))
		return labels;
	if (hop->ifindex != wanted->ifindex)
		return wanted->is_adjacent ? IS(OTHER_NEXT_HOP) : IS(UNCHECKED);
	return is_for_another(node, wanted, hop) ? IS(OTHER_NEXT_HOP) :
						   IS(AGREES);
}

/* A bypass that stands by leaves no trace in the messages of the LSP. */
static bool may_be_repair(const struct block *request,
			  const struct label_hop *hop)
{
	return request->path->protection &&
	       request->hop.role == ROLE_PROTECTED &&
	       (hop->ifindex != request->hop.ifindex || hop->depth > 1);
}

/* A repair point's daemon may go by a Resv that we have missed, or take for overdue. */
static bool may_stand_by(const struct learner *learner,
			 const struct block *request)
{
	const struct block *out;

	if (request->hop.role == ROLE_PROTECTED ||
	    request->hop.role == ROLE_BYPASS ||
	    !request->path->was_protected[false])
		return false;
	for_each_block(out, request->path, PATH_OUT) {
		if (out->hop.role == ROLE_PROTECTED &&
		    link_is_down(learner, out->hop.ifindex))
			return false;
	}
	return true;
}

/* A route may suit a backup, or a next hop that the LSP is leaving. */
static uint8_t check_transit_hop(const struct learner *learner,
				 const struct block *request,
				 const struct label_hop *hop)
{
	struct wanted wanted = wanted_by(learner, request);
	uint8_t state = compare_hop(learner->node, &wanted, hop);
	const struct block *other;

	if (state == IS(AGREES))
		return state;
	for_each_block(other, request->path, RESV_IN) {
		uint8_t its_state;

		if (other == request)
			continue;
		wanted = wanted_by(learner, other);
		its_state = compare_hop(learner->node, &wanted, hop);
		if (its_state == IS(AGREES) &&
		    other->hop.role != ROLE_PROTECTED && soft_is_timely(other))
			return its_state;
		if (its_state <= IS(AGREES))
			state = IS(UNCHECKED);
	}
	return may_be_repair(request, hop) || may_stand_by(learner, request) ?
		       IS(UNCHECKED) :
		       state;
}

static uint8_t check_tail_hop(const struct label_hop *hop)
{
	if (!hop->depth)
		return IS(AGREES);
	return hop->ifindex == LOOPBACK_IFINDEX ? IS(UNCHECKED) :
						  IS(OTHER_LABEL);
}

static bool is_alive(const struct node *node, const struct label_hop *hop)
{
	const struct node_link *link = node_link(node, hop->ifindex);

	return link && !link->down;
}

/* Of a route's next hops, the one that ranks highest decides. */
static int rank(uint8_t state)
{
	static const int ranks[] = {
		[IS(DEAD_NEXT_HOP)] = 0, [IS(AGREES)] = 1,
		[IS(UNCHECKED)] = 2,	 [IS(OTHER_NEXT_HOP)] = 3,
		[IS(OTHER_LABEL)] = 4,
	};

	return ranks[state];
}

struct label_check label_check_route(const struct learner *learner,
				     const struct label_route *route,
				     const struct block *request)
{
	struct label_check check = { IS(DEAD_NEXT_HOP), route->hops };
	bool any_agrees = false;

	if (!route->n_hops)
		return (struct label_check){ IS(NO_ROUTE), NULL };
	for (unsigned int i = 0; i < route->n_hops; i++) {
		const struct label_hop *hop = &route->hops[i];
		uint8_t state;

		if (!is_alive(learner->node, hop))
			continue;
		state = request ? check_transit_hop(learner, request, hop) :
				  check_tail_hop(hop);
		any_agrees |= state == IS(AGREES);
		if (rank(state) > rank(check.state))
			check = (struct label_check){ state, hop };
	}
	/* The same label on another link may be for the same neighbour. */
	if (any_agrees && check.state == IS(OTHER_NEXT_HOP) && request &&
	    check.hop->ifindex != request->hop.ifindex)
		check.state = IS(UNCHECKED);
	return check;
}

bool label_check_is_close(const struct learner *learner,
			  const struct label_check *check,
			  const struct block *request)
{
	struct wanted wanted;

	if (check->state == IS(OTHER_NEXT_HOP))
		return check->hop->depth;
	if (check->state != IS(OTHER_LABEL) || !request)
		return false;
	wanted = wanted_by(learner, request);
	return is_named(&wanted, check->hop);
}

uint8_t label_check_input(const struct learner *learner, const struct block *in)
{
	const struct node_link *link = node_link(learner->node,
						 in->hop.ifindex);

	if (link && link->mpls_input)
		return IS(AGREES);
	return may_be_tunnelled(learner, in) ? IS(UNCHECKED) : IS(INPUT_OFF);
}
