// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The checks of the way between two hops: its link, its route and its routers. */
#include <errno.h>

#include "review.h"
#include "rsvptrace/path/neighbours.h"

static const struct rsvpdiag_addr *known_or(const struct rsvpdiag_addr *address,
					    const struct hop *hop)
{
	if (!address_is_zero(address))
		return address;
	return hop->watch.router.len ? &hop->watch.router : hop_address(hop);
}

/*
 * A router without RSVP may be at the far end, and the neighbour beyond it. That is
 * rare for an LSP, whose router may use its own ID on a link that has no address.
 */
void keep_far_end(struct finding *finding, const struct rsvpdiag_addr *router,
		  const struct path *path)
{
	if (!addr_on_one_link(&finding->link.near, &finding->node) &&
	    !(session_is_lsp(path->query->session) &&
	      same_addr(&finding->link.near, router)))
		finding->node = (struct rsvpdiag_addr){};
}

static void describe_link(struct finding *finding, const struct path *path,
			  const struct hop *end)
{
	const struct rsvpdiag_evidence *evidence = &end->evidence;
	struct down_link *link = &finding->link;

	finding->address = *hop_address(end);
	*link = (struct down_link){ .flags = evidence->flags,
				    .device = evidence->forwarding.device,
				    .near = *hop_address(end) };
	if (hop_says(end, RSVPDIAG_EVIDENCE_PHOP_LINK)) {
		link->near = *known_or(&end->incoming, end);
		finding->node = end->phop;
	} else if (hop_says(end, RSVPDIAG_EVIDENCE_NHOP_LINK)) {
		link->near = *known_or(&evidence->sent_from, end);
		finding->node = evidence->next_hop;
	}
	keep_far_end(finding, &end->watch.router, path);
}

/* When one end of a link is set down, the other only loses carrier. */
void check_link(const struct review *review)
{
	const struct path *far_end = review->path->far_end;
	const struct hop *hop = review->hop;
	bool ends_trace = !review->beyond && hop->number == review->path->count;

	if (hop_says(hop, RSVPDIAG_EVIDENCE_LINK_DOWN) &&
	    !follows_another(review))
		describe_link(find(review, LINK_IS_DOWN), review->path,
			      far_end && ends_trace ? far_end->hops : hop);
}

/*
 * Our own route is the Path's only from the sender. An explicit route needs none to
 * the tail, so it counts only for a router on it, of an LSP that is down.
 */
static bool is_on_paths_way(const struct path *path, const struct hop *holder,
			    const struct rsvpdiag_addr *router)
{
	const struct hop *named = path_hop_called(path, router);

	if (!holder)
		return path->sender_is_here &&
		       path->query->remembered == RSVPDIAG_HISTORY_DOWN;
	if (hop_object(holder, RSVP_CLASS_EXPLICIT_ROUTE))
		return named && holder->has_evidence &&
		       hop_lacks_reservation(path, holder);
	return named == holder ||
	       (path->sender_is_here && !path_hop_at(path, router) &&
		!hop_says(holder, RSVPDIAG_EVIDENCE_UNANSWERED |
					  RSVPDIAG_EVIDENCE_STOPPED));
}

/* A head end that has no route tears its Path down, just as if it had been told to. */
static bool sender_lacks_route(const struct path *path, const struct hop *tail,
			       const struct hop *holder)
{
	if (tail->send_error != ENETUNREACH || !path->sender_is_here)
		return false;
	if (!holder)
		return path->sender == HOLDING_NOTHING &&
		       path->sender_watch.state == WATCH_LIVE;
	return holder->has_evidence &&
	       !hop_object(holder, RSVP_CLASS_EXPLICIT_ROUTE);
}

void check_route_onward(const struct review *review)
{
	const struct path *path = review->path;
	struct rsvpdiag_addr tail = session_address(path->query->session);
	const struct hop *hop = review->hop, *holder;
	struct finding *finding;

	if (hop->kind != HOP_SILENT || !hop_has_address(hop, &tail) ||
	    hop_is_vouched_for(path, hop))
		return;
	holder = silence_around(path, hop).above;
	if (holder && !hop_has_path(holder))
		return;
	if (sender_lacks_route(path, hop, holder)) {
		finding = find(review, SENDER_LACKS_ROUTE);
		finding->node = sender_address(path->query->sender);
	} else if (hop->icmp.from.len && icmp_is_no_route(&hop->icmp) &&
		   is_on_paths_way(path, holder, &hop->icmp.from)) {
		finding = find(review, ROUTE_MISSING);
		finding->node = hop->icmp.from;
	} else {
		return;
	}
	finding->witness = holder ?: hop;
	finding->address = finding->node;
}

/* The hop above names its next hop by its explicit route, or else by the Resv. */
static struct rsvpdiag_addr skipped_router(const struct path *path,
					   const struct hop *hop)
{
	const struct hop *above = path_answer(path, hop->number + 1);
	struct rsvpdiag_addr next;

	if (hop->passed_by.len || !above || above->starts_reply)
		return hop->passed_by;
	next = hop_next(above);
	if (hop_is_called(hop, &next) || hop_is_dated(above) ||
	    !addr_on_one_link(&next, &hop->phop))
		return (struct rsvpdiag_addr){};
	return next;
}

void check_skipping(const struct review *review)
{
	struct rsvpdiag_addr router;
	struct finding *finding;

	if (!review->hop->evidence.forwarding.skipped ||
	    hop_says(review->hop, RSVPDIAG_EVIDENCE_LINK_DOWN))
		return;
	router = skipped_router(review_path(review), review->hop);
	finding = find(review, ROUTER_SKIPPED);
	finding->node = router;
	if (router.len)
		finding->address = router;
	else
		blame_nobody(finding);
}
