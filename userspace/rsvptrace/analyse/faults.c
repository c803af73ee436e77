// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The checks that find something wrong; review.h lists the files with more. */
#include "review.h"

/* A learner shows where state is missing, which need not be where it was lost. */
static struct finding *find_symptom(const struct review *review,
				    enum reason reason)
{
	struct finding *finding = find(review, reason);

	if (hop_is_learned(review->hop))
		blame_nobody(finding);
	return finding;
}

static enum reason stop_reason(const struct path *path,
			       const struct hop *holder)
{
	if (!hop_is_on_route(holder))
		return PATH_SEEN_UPSTREAM;
	if (holder->has_evidence && !holder->evidence.sent_from.len)
		return PATH_NOT_SENT_ON;
	if (!hop_next(holder).len ||
	    (!holder->has_evidence && path->next != HOLDING_NOTHING) ||
	    hop_says(holder, RSVPDIAG_EVIDENCE_NHOP_HEARD))
		return PATH_SEEN_UPSTREAM;
	if (path->next == HOLDING_SILENT)
		return PATH_NEXT_HOP_SILENT;
	return path->next == HOLDING_GONE ? PATH_NEXT_HOP_GONE :
					    PATH_NEXT_HOP_LACKS_IT;
}

/* The node that last has the Path, or the one that it sends it to, is at fault. */
static void find_stop(const struct review *review, const struct hop *holder)
{
	enum reason reason = stop_reason(review->path, holder);
	struct finding *finding = find(review, reason);

	finding->other = holder;
	finding->node = hop_next(holder);
	if (reason == PATH_NOT_SENT_ON &&
	    (!session_is_multipoint(review->path->query->session) ||
	     hop_is_sender(review->path, holder)))
		finding->address = *hop_address(holder);
	else if (reason >= PATH_NEXT_HOP_GONE && hop_next_is_adjacent(holder) &&
		 !hop_is_learned(holder))
		finding->address = finding->node;
	else
		blame_nobody(finding);
}

void check_path(const struct review *review)
{
	const struct hop *hop = review->hop;
	const struct hop *holder = path_holder_above(review->path, hop);

	if (!(hop->errors & RSVP_R_NO_PATH) ||
	    hop_hides_path(review->path, hop))
		return;
	if (holder)
		find_stop(review, holder);
	else if (path_is_denied(review->path))
		find_symptom(review, PATH_NOT_AT_SENDER);
	else if (review->path->sender == HOLDING_NOTHING)
		find_symptom(review, PATH_NOT_SIGNALLED);
	else
		find_symptom(review,
			     hop->starts_reply ? PATH_NEVER_CAME : PATH_CEASED);
}

/* If the hop above has the reservation, the Resv got there unseen. */
static void check_resv_passed_on(const struct review *review)
{
	const struct hop *above = path_answer(review->path,
					      review->hop->number + 1);

	if (!review->beyond && above &&
	    hop_lacks_reservation(review->path, above))
		find(review, RESV_HELD_BACK);
}

void check_signalling(const struct review *review)
{
	const struct hop *hop = review->hop;

	if (follows_another(review) ||
	    hop_says(hop, RSVPDIAG_EVIDENCE_LINK_DOWN))
		return;
	if (hop_says(hop, RSVPDIAG_EVIDENCE_STOPPED))
		find(review, hop_is_sender(review->path, hop) ?
				     SENDER_STOPPED :
				     REFRESHES_STOPPED);
	else if (!hop_says(hop, RSVPDIAG_EVIDENCE_UNANSWERED))
		return;
	else if (hop->evidence.sent_from.len)
		check_resv_passed_on(review);
	else if (hop_says(hop, RSVPDIAG_EVIDENCE_TERMINATES))
		find(review, PATH_UNANSWERED);
	else
		find(review, PATH_HELD_BACK);
}

/* A hop without evidence may have a label that nobody gave its module. */
static bool lacks_label(const struct path *path, const struct hop *hop)
{
	return hop->has_evidence && hop->has_reservation &&
	       hop_object(hop, RSVP_CLASS_LABEL_REQUEST) &&
	       query_selects(path->query, RSVP_CLASS_LABEL) &&
	       !hop_object(hop, RSVP_CLASS_LABEL);
}

void check_reservation(const struct review *review)
{
	const struct path *path = review->path;

	if (lacks_label(path, review->hop))
		find(review, LABEL_MISSING);
	else if (hop_lacks_reservation(path, review->hop))
		find_symptom(review, RESV_MISSING);
}

void check_amount(const struct review *review)
{
	struct load load = review->hop->load;

	if (load_lacks_rate(&load))
		find_symptom(review, RATE_TOO_LOW);
	else if (load_lacks_burst(&load))
		find_symptom(review, BURST_TOO_LOW);
}

void check_loop(const struct review *review)
{
	find_symptom(review, HOP_REPEATS)->other =
		path_first_visit(review->path, review->hop);
}
