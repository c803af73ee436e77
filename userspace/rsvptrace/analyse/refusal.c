// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The finding "refused": the error that stands, from the hop that knows best. */
#include "objects/message.h"
#include "review.h"

/* RFC 2205 appendix B and RFC 3209 section 7.3 */
#define CODE_ROUTING 24
#define ROUTING_BAD_STRICT_NODE 2
#define ROUTING_BAD_LOOSE_NODE 3
#define ROUTING_BAD_INITIAL_SUBOBJECT 4
#define ROUTING_NO_ROUTE 5
#define ROUTING_NON_RSVP_ROUTER 8

static const struct rsvpdiag_last_error *error_of(const struct hop *hop)
{
	return &hop->evidence.error;
}

/* The node that raised an error knows best whether it still stands. */
static unsigned int authority(const struct hop *hop,
			      const struct rsvpdiag_last_error *about)
{
	const struct rsvpdiag_last_error *error = error_of(hop);

	if (error->type != about->type ||
	    !same_addr(&error->node, &about->node))
		return 0;
	if (error->raised)
		return 3 + hop_has_address(hop, &error->node);
	return 1 + error->standing;
}

static const struct hop *best_witness(const struct path *path,
				      const struct rsvpdiag_last_error *about)
{
	const struct hop *best = NULL;

	for (; path; path = path->upstream) {
		for (unsigned int i = 0; i < path_distinct(path); i++) {
			if (!best || authority(&path->hops[i], about) >
					     authority(best, about))
				best = &path->hops[i];
		}
	}
	return best;
}

static bool falls_short(const struct path *path,
			const struct rsvpdiag_last_error *error)
{
	enum outcome outcome = path_outcome(path);

	for (unsigned int i = 0; i < path->count; i++) {
		const struct hop *hop = &path->hops[i];
		struct load load = hop->load;

		if ((hop->kind == HOP_SILENT &&
		     (error->type == RSVP_MSG_PATH_ERR ||
		      hop_has_address(hop, &error->node))) ||
		    load_is_short(&load) || hop_lacks_reservation(path, hop))
			return true;
	}
	return outcome == OUTCOME_NO_PATH && error->type == RSVP_MSG_PATH_ERR;
}

bool error_is_misdelivery(const struct rsvpdiag_last_error *error)
{
	return error->code == CODE_ROUTING &&
	       (error->value == ROUTING_BAD_INITIAL_SUBOBJECT ||
		error->value == ROUTING_NON_RSVP_ROUTER);
}

bool error_is_no_route(const struct rsvpdiag_last_error *error)
{
	return error->code == CODE_ROUTING && error->value == ROUTING_NO_ROUTE;
}

bool finding_lacks_route(const struct finding *finding)
{
	const struct rsvpdiag_last_error *error = finding ? finding->error :
							    NULL;

	if (!error)
		return finding && finding->kind == UNROUTED;
	return error_is_no_route(error) ||
	       (error->code == CODE_ROUTING &&
		(error->value == ROUTING_BAD_STRICT_NODE ||
		 error->value == ROUTING_BAD_LOOSE_NODE));
}

/* Hearsay, or an error that may be about another branch, must show an effect. */
static bool counts(const struct review *review)
{
	const struct rsvpdiag_last_error *error = error_of(review->hop);
	const struct path *path = review->path;

	/* What a dead daemon once refused is no longer the trouble. */
	if (hop_says(review->hop, RSVPDIAG_EVIDENCE_STOPPED))
		return false;
	/* These follow every change of route, and the trace shows if they last. */
	if (error_lacks_path(error->code))
		return false;
	if (!error->standing || best_witness(path, error) != review->hop)
		return false;
	return (error->raised &&
		!session_is_multipoint(path->query->session)) ||
	       falls_short(path, error);
}

void check_refusal(const struct review *review)
{
	const struct rsvpdiag_last_error *error = error_of(review->hop);
	const struct hop *named = path_hop_at(review->path, &error->node);
	struct review about = *review;
	struct finding *finding;

	if (!counts(review))
		return;
	if (named) {
		about.hop = named;
		about.beyond = false;
	}
	finding = find(&about, ERROR_STANDS);
	finding->address = error->node;
	if (error_is_misdelivery(error))
		blame_nobody(finding);
	finding->witness = review->hop;
	finding->told_in = review_path(review);
	finding->error = error;
}
