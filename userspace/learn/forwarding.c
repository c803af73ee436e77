// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Whether the kernel forwards an LSP as it was signalled: the label in the node's own
 * Resv must have a route to the label and the next hop of the Resv from downstream.
 * The first row of judge() that applies gives the state.
 */
#include "state.h"

#define IS(name) RSVPDIAG_FORWARDING_##name

static const char *const state_names[] = {
	[FORWARDING_UNKNOWN] = "unknown", [FORWARDING_OFF] = "off",
	[FORWARDING_UNSURE] = "unsure",	  [FORWARDING_PRESUMED] = "presumed",
	[FORWARDING_AGREES] = "agrees",	  [FORWARDING_SETTLING] = "settling",
	[FORWARDING_DIFFERS] = "differs",
};

static const char *const check_names[] = {
	[IS(UNCHECKED)] = "the route may be right",
	[IS(AGREES)] = "the route is as signalled",
	[IS(NO_ROUTE)] = "the label has no route",
	[IS(OTHER_LABEL)] = "the route has another label",
	[IS(OTHER_NEXT_HOP)] = "the route has another next hop",
	[IS(DEAD_NEXT_HOP)] = "the route's next hop is dead",
	[IS(INPUT_OFF)] = "MPLS input is off",
};

/**
 * struct terms - what the forwarding of one path depends on
 * @in: the Path from upstream, or NULL
 * @answer: the node's Resv for that, or NULL
 * @request: the timely Resv for the node's own Path, or NULL
 * @given: the label of @answer, or NO_LABEL
 * @wanted: that of @request, or NO_LABEL
 * @ends_here: the node is the tail
 * @is_confirmed: all this has been seen since the last gap
 * @is_new: a label has changed since the last update
 * @excuse: why there is nothing to compare, or NULL
 * @check: otherwise, the result
 */
struct terms {
	const struct block *in;
	const struct block *answer;
	const struct block *request;
	uint32_t given;
	uint32_t wanted;
	bool ends_here;
	bool is_confirmed;
	bool is_new;
	const char *excuse;
	struct label_check check;
};

struct ruling {
	enum forwarding state;
	const char *reason;
};

/* The label of an earlier run stands in for a Resv that we have yet to see again. */
static uint32_t given_label(struct learned_path *path, const struct terms *t)
{
	if (first_block(path, RESV_OUT) || path->withdrawn ||
	    path->resv_ended != LONG_AGO ||
	    path->duties[DUTY_RESV] >= DUTY_REFUSED)
		path->forwarding.recalled = NO_LABEL;
	if (!t->in || path->withdrawn)
		return NO_LABEL;
	return soft_is_timely(t->answer) ? mpls_label_of(t->answer, t->in) :
					   path->forwarding.recalled;
}

static bool is_confirmed(const struct learner *learner,
			 const struct block *block)
{
	return block && block_is_confirmed(learner, block) &&
	       learner->outlook.watching_since <= learner->now;
}

static const char *excuse_of(const struct learner *learner,
			     const struct learned_path *path,
			     const struct terms *t)
{
	if (!learner->outlook.knows_labels)
		return "the label table is not known";
	if (!path->forwarding.label)
		return "no label is given upstream";
	if (path_is_tree(path))
		return "Linux cannot replicate labelled packets";
	if (!soft_is_timely(t->in))
		return "the Path is overdue";
	if (t->in->hop.role != ROLE_PROTECTED && t->in->hop.role != ROLE_BYPASS)
		return "the detour that it comes by may only stand by";
	if (!t->ends_here && t->wanted == NO_LABEL)
		return "no label has come from downstream";
	return NULL;
}

static struct terms terms_of(const struct learner *learner,
			     struct learned_path *path,
			     const struct selection *used)
{
	struct terms t = {
		.in = used->in,
		.answer = used->in ? select_answer(used->in) : NULL,
		.request = used->out ?
				   select_request(learner, path, used->out) :
				   NULL,
		.ends_here = path->terminates && !used->out,
	};

	if (!soft_is_timely(t.request) || !soft_is_timely(used->out))
		t.request = NULL;
	t.given = given_label(path, &t);
	t.wanted = mpls_label_of(t.request, t.in ?: used->out);
	t.is_new = t.given != path->forwarding.given ||
		   t.wanted != path->forwarding.wanted;
	t.is_confirmed = is_confirmed(learner, t.in) &&
			 is_confirmed(learner, t.answer) &&
			 (t.ends_here || (is_confirmed(learner, t.request) &&
					  is_confirmed(learner, used->out)));
	return t;
}

/* After an implicit null, packets arrive as IP and need nothing of the table. */
static struct label_check check_reserved(const struct terms *t)
{
	bool is_popped = t->ends_here && t->given == MPLS_LABEL_IMPLNULL;

	return (struct label_check){ is_popped ? IS(AGREES) : IS(UNCHECKED),
				     NULL };
}

/*
 * Another protocol may use the same label where RSVP forwards elsewhere. So the route
 * must be right too, or half right and for a link that takes labels in.
 */
static void seek_proof(struct learner *learner, const struct terms *t,
		       const struct label_check *check, uint8_t input)
{
	if (learner->labels.is_proven)
		return;
	learner->labels.is_proven =
		check->state == IS(AGREES) ||
		(input == IS(AGREES) &&
		 label_check_is_close(learner, check, t->request));
	learner_look_out(learner);
}

static struct label_check check(struct learner *learner,
				const struct learned_path *path,
				const struct terms *t)
{
	struct label_route route = label_route_of(learner,
						  path->forwarding.label);
	struct label_check check;
	uint8_t input;

	if (t->given < MPLS_LABEL_FIRST_UNRESERVED &&
	    !(t->ends_here && label_is_explicit_null(t->given)))
		return check_reserved(t);
	check = label_check_route(learner, &route, t->request);
	input = label_check_input(learner, t->in);
	if (!route.foreign)
		seek_proof(learner, t, &check, input);
	if (check.state <= IS(AGREES) && input != IS(AGREES))
		check.state = input;
	return check;
}

/* In make-before-break two LSP IDs may share a label, whose route can suit only one. */
static bool suits_another(const struct learned_path *path,
			  const struct terms *t)
{
	return (t->check.state == IS(OTHER_LABEL) ||
		t->check.state == IS(OTHER_NEXT_HOP)) &&
	       path->forwarding.label->n_matched;
}

static bool was_agreed(const struct path_forwarding *forwarding)
{
	return forwarding->state == FORWARDING_AGREES ||
	       forwarding->state == FORWARDING_PRESUMED;
}

static bool goes_on_differing(const struct path_forwarding *forwarding,
			      const struct terms *t)
{
	return forwarding->state >= FORWARDING_SETTLING && !t->is_new;
}

/*
 * What a gap hid would have changed the route by the end of the
 * grace. If it changes only later, we would have seen the messages that went with that.
 */
static bool broke_in_sight(const struct learner *learner,
			   const struct path_forwarding *forwarding,
			   const struct terms *t)
{
	msec_t settled = learner->outlook.watching_since + FORWARDING_GRACE;

	if (goes_on_differing(forwarding, t))
		return forwarding->broke && forwarding->began >= settled;
	return was_agreed(forwarding) && !t->is_new && learner->now >= settled;
}

/* A daemon may drop a lost neighbour's LSPs, and their routes, without a word. */
static bool may_be_given_up(const struct learner *learner,
			    const struct path_forwarding *forwarding,
			    const struct terms *t)
{
	return forwarding->state != FORWARDING_DIFFERS &&
	       (neighbour_may_be_lost(learner, t->in) ||
		(t->request && neighbour_may_be_lost(learner, t->request)));
}

static struct ruling judge(const struct learner *learner,
			   const struct learned_path *path,
			   const struct selection *used, const struct terms *t)
{
	const struct path_forwarding *forwarding = &path->forwarding;
	const char *found = check_names[t->check.state];

	if (learner->outlook.labels == LABELS_OFF)
		return (struct ruling){ FORWARDING_OFF, "labels = off" };
	if (t->excuse)
		return (struct ruling){ FORWARDING_UNKNOWN, t->excuse };
	if (t->check.state == IS(AGREES) && !t->is_confirmed)
		return (struct ruling){ FORWARDING_PRESUMED, found };
	if (!t->is_confirmed && !broke_in_sight(learner, forwarding, t))
		return (struct ruling){ FORWARDING_UNKNOWN,
					"messages may have been missed" };
	if (learner->outlook.labels == LABELS_AUTO)
		return (struct ruling){ FORWARDING_OFF,
					"no LSP has been seen in the table" };
	if (t->check.state == IS(AGREES))
		return (struct ruling){ FORWARDING_AGREES, found };
	if (t->check.state == IS(UNCHECKED) || suits_another(path, t))
		return (struct ruling){ FORWARDING_UNSURE, check_names[0] };
	if (t->check.state != IS(DEAD_NEXT_HOP) &&
	    links_cut(learner, path, used).flags)
		return (struct ruling){ FORWARDING_UNKNOWN, "a link is down" };
	if (t->check.state == IS(NO_ROUTE) &&
	    may_be_given_up(learner, forwarding, t))
		return (struct ruling){ FORWARDING_UNKNOWN,
					"a neighbour is away" };
	if (goes_on_differing(forwarding, t) &&
	    learner->now >= forwarding->began + FORWARDING_GRACE)
		return (struct ruling){ FORWARDING_DIFFERS, found };
	return (struct ruling){ FORWARDING_SETTLING, found };
}

static void set_state(struct learner *learner, struct learned_path *path,
		      const struct terms *t, struct ruling ruling)
{
	struct path_forwarding *forwarding = &path->forwarding;

	if (t->is_new || (ruling.state != forwarding->state &&
			  ruling.state != FORWARDING_DIFFERS)) {
		forwarding->began = learner->now;
		forwarding->broke = was_agreed(forwarding) && !t->is_new;
	}
	if (ruling.state != forwarding->state)
		learner_tell(learner, path, "forwarding", NULL,
			     state_names[forwarding->state],
			     state_names[ruling.state], ruling.reason);
	forwarding->state = ruling.state;
	forwarding->given = t->given;
	forwarding->wanted = t->wanted;
}

static void describe_link(struct rsvpdiag_forwarding *told,
			  const struct node_link *link)
{
	if (link)
		memcpy(told->device, link->name, sizeof(told->device));
}

static void describe_route(struct rsvpdiag_forwarding *told,
			   const struct node *node, const struct terms *t)
{
	const struct label_hop *hop = t->check.hop;
	const struct node_link *link = hop ? node_link(node, hop->ifindex) :
					     NULL;

	told->state = t->check.state;
	told->out_label = MPLS_LABEL_IMPLNULL;
	if (hop && hop->depth)
		told->out_label = hop->bottom == t->wanted ||
						  (t->request &&
						   t->request->hop.role ==
							   ROLE_BYPASS) ?
					  hop->bottom :
					  hop->top;
	if (hop)
		told->depth = hop->depth;
	if (link && !t->ends_here)
		told->mtu = link->mtu;
	if (hop && (told->state == IS(OTHER_NEXT_HOP) ||
		    told->state == IS(DEAD_NEXT_HOP)))
		told->via = hop->via;
	describe_link(told, told->state == IS(INPUT_OFF) ?
				    node_link(node, t->in->hop.ifindex) :
				    link);
}

/* Which packets a head end sends into the LSP is up to its IP routes. */
static void describe_head(struct rsvpdiag_forwarding *told,
			  const struct node *node, const struct terms *t)
{
	const struct node_link *link =
		t->request ? node_link(node, t->request->hop.ifindex) : NULL;

	if (!link || !link->mtu)
		return;
	told->out_label = t->wanted;
	told->depth = t->wanted != MPLS_LABEL_IMPLNULL;
	told->mtu = link->mtu;
	describe_link(told, link);
}

static bool same_evidence(const struct rsvpdiag_forwarding *a,
			  const struct rsvpdiag_forwarding *b)
{
	return a->state == b->state && a->has_label == b->has_label &&
	       a->in_label == b->in_label && a->out_label == b->out_label &&
	       a->depth == b->depth && a->mtu == b->mtu &&
	       same_addr(&a->via, &b->via) &&
	       !strncmp(a->device, b->device, sizeof(a->device));
}

static void describe(struct learner *learner, struct learned_path *path,
		     const struct terms *t)
{
	struct path_forwarding *forwarding = &path->forwarding;
	struct rsvpdiag_forwarding told = { .since = forwarding->told.since };
	bool is_checked = forwarding->state == FORWARDING_AGREES ||
			  forwarding->state == FORWARDING_DIFFERS;

	if (is_checked)
		describe_route(&told, learner->node, t);
	else if (path->origin == ORIGIN_HERE && t->wanted != NO_LABEL &&
		 !path_is_tree(path) && learner->outlook.knows_labels &&
		 learner->outlook.labels != LABELS_OFF)
		describe_head(&told, learner->node, t);
	told.has_label = t->given != NO_LABEL &&
			 (is_checked || is_confirmed(learner, t->answer));
	told.in_label = told.has_label ? t->given : 0;
	if (same_evidence(&told, &forwarding->told))
		return;
	if (told.state != forwarding->told.state ||
	    told.in_label != forwarding->told.in_label ||
	    told.has_label != forwarding->told.has_label)
		told.since = time_of_day(learner, forwarding->began);
	forwarding->told = told;
	path_touch(learner, path, STALE_PATH);
}

/*
 * A tail that gives only implicit null has nothing to prove its table by. But IPv4
 * returns a probe only with accept_local, which nobody sets on an idle kernel.
 */
static bool needs_no_proof(const struct learner *learner,
			   const struct learned_path *path,
			   const struct terms *t)
{
	return path->forwarding.state == FORWARDING_OFF &&
	       learner->outlook.labels == LABELS_AUTO &&
	       t->given == MPLS_LABEL_IMPLNULL &&
	       t->in->hop.addr.len == RSVP_ALEN4;
}

/* The link by which IP gets the LSP's packets at its tail, or 0 */
static uint32_t delivered_by(const struct learner *learner,
			     const struct learned_path *path,
			     const struct terms *t)
{
	if (!t->ends_here || (path->forwarding.state != FORWARDING_AGREES &&
			      !needs_no_proof(learner, path, t)))
		return 0;
	if (!t->check.hop)
		return t->in->hop.role == ROLE_BYPASS ? 0 : t->in->hop.ifindex;
	if (label_route_of(learner, path->forwarding.label).n_hops > 1)
		return 0;
	return t->check.hop->ifindex == LOOPBACK_IFINDEX ? LOOPBACK_IFINDEX : 0;
}

void forwarding_update(struct learner *learner, struct learned_path *path,
		       const struct selection *used)
{
	struct terms t = terms_of(learner, path, used);

	label_give(learner, path, t.given);
	t.excuse = excuse_of(learner, path, &t);
	if (!t.excuse)
		t.check = check(learner, path, &t);
	label_match(learner, path, t.check.state == IS(AGREES));
	set_state(learner, path, &t, judge(learner, path, used, &t));
	describe(learner, path, &t);
	probe_way_set(learner, path, delivered_by(learner, path, &t));
}

msec_t forwarding_deadline(const struct learner *learner,
			   const struct learned_path *path)
{
	if (path->forwarding.state != FORWARDING_SETTLING)
		return NEVER;
	return sooner(NEVER, path->forwarding.began + FORWARDING_GRACE,
		      learner->now);
}

/*
 * The table may have been emptied since it was proven. A difference may only have been
 * found with labels = kernel, so it proves nothing on a link that takes no labels in.
 */
void forwarding_restore(struct learner *learner, struct learned_path *path,
			const struct rsvpdiag_forwarding *told)
{
	const struct block *in = first_block(path, PATH_IN);

	path->forwarding.told = *told;
	if (!in || !told->has_label || told->in_label >= MPLS_LABELS)
		return;
	path->forwarding.recalled = told->in_label;
	if (told->in_label >= MPLS_LABEL_FIRST_UNRESERVED &&
	    told->state != IS(UNCHECKED) &&
	    label_check_input(learner, in) == IS(AGREES))
		learner->labels.is_proven = true;
}
