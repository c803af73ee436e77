// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The checks that find something wrong; refusal.c has one more. */
#include "review.h"

/* The node that last has the Path, or the one that it sends it to, is at fault. */
static void report_stop(const struct review *review, const struct hop *holder)
{
	static const char opening[] =
		"has no path state for this session and sender. The Path gets as far as";
	struct rsvpdiag_addr next = hop_next(holder);
	enum holding holding = review->path->next;
	struct address_text name = address_text(hop_address(holder));
	json_t *finding;

	if (holder->has_evidence && !holder->evidence.sent_from.len) {
		finding = report(review, "%s %s, which has not sent it on.",
				 opening, name.s);
		finding_blame(finding, hop_address(holder));
	} else if (!next.len ||
		   (!holder->has_evidence && holding != HOLDING_NOTHING) ||
		   hop_says(holder, RSVPDIAG_EVIDENCE_NHOP_HEARD)) {
		report(review, "%s %s at least.", opening, name.s);
	} else if (holding == HOLDING_SILENT) {
		report(review,
		       "%s %s at least, whose next hop %s does not answer.",
		       opening, name.s, address_text(&next).s);
	} else {
		finding = report(review, "%s %s, whose next hop is %s%s.",
				 opening, name.s, address_text(&next).s,
				 holding == HOLDING_GONE ?
					 ", which cannot be reached" :
					 "");
		finding_blame(finding, &next);
	}
}

void check_path(const struct review *review)
{
	const struct hop *hop = review->hop;
	const struct hop *holder = path_holder_above(review->path, hop);

	if (!(hop->errors & RSVP_R_NO_PATH) ||
	    hop_hides_path(review->path, hop))
		return;
	if (holder)
		report_stop(review, holder);
	else if (review->path->sender == HOLDING_NOTHING)
		report(review,
		       "has no path state for this session and sender, and nor has the sender. Either the key is wrong or the session was torn down.");
	else
		report(review,
		       "has no path state for this session and sender. %s",
		       hop->starts_reply ?
			       "Check the addresses and ports, and that the sender's Path messages get this far." :
			       "Path messages no longer reach it, or the route has moved away from it.");
}

/* A node that no longer hears its previous hop may be waiting for that one. */
static bool follows_another(const struct review *review)
{
	const struct path *path = review->beyond ? review->path->upstream :
						   review->path;

	return hop_says(review->hop, RSVPDIAG_EVIDENCE_PHOP_OVERDUE) &&
	       path_falls_silent_above(path, review->hop);
}

/* If the hop above has the reservation, the Resv got there unseen. */
static void check_resv_passed_on(const struct review *review)
{
	const struct hop *above = path_answer(review->path,
					      review->hop->number + 1);

	if (!review->beyond && above &&
	    hop_lacks_reservation(review->path, above))
		report(review,
		       "receives the Resv but does not pass it upstream. Its RSVP daemon is stuck, or the Resv is filtered there.");
}

void check_signalling(const struct review *review)
{
	const struct hop *hop = review->hop;

	if (follows_another(review))
		return;
	if (hop_says(hop, RSVPDIAG_EVIDENCE_STOPPED))
		report(review,
		       "has stopped sending its refreshes. Its RSVP daemon is dead or stuck, or cannot get its messages out.");
	else if (!hop_says(hop, RSVPDIAG_EVIDENCE_UNANSWERED))
		return;
	else if (hop->evidence.sent_from.len)
		check_resv_passed_on(review);
	else if (hop_says(hop, RSVPDIAG_EVIDENCE_TERMINATES))
		report(review,
		       "receives the Path but sends no Resv. Its RSVP daemon is dead, absent or filtered, or nothing there asks for a reservation.");
	else
		report(review,
		       "receives the Path but neither sends it on nor answers it. Its RSVP daemon is dead, absent or filtered.");
}

/* A hop without evidence may have a label that nobody gave its module. */
static bool lacks_label(const struct path *path, const struct hop *hop)
{
	return hop->has_evidence && hop_has_reservation(hop) &&
	       hop_object(hop, RSVP_CLASS_LABEL_REQUEST) &&
	       query_selects(path->query, RSVP_CLASS_LABEL) &&
	       !hop_object(hop, RSVP_CLASS_LABEL);
}

void check_reservation(const struct review *review)
{
	const struct path *path = review->path;

	if (lacks_label(path, review->hop))
		report(review,
		       "has a reservation but no label, so the LSP is down.");
	else if (hop_lacks_reservation(path, review->hop))
		report(review, "has path state but no reservation, so %s.",
		       session_is_lsp(path->query->session) ?
			       "it has no label and the LSP is down" :
			       "it forwards this traffic as best effort");
}

void check_amount(const struct review *review)
{
	struct load load = review->hop->load;

	if (load_lacks_rate(&load))
		report(review,
		       "reserves %s, less than the %s of the sender's TSpec.",
		       rate_text(load.reserved.rate).s,
		       rate_text(load.offered.rate).s);
	else if (load_lacks_burst(&load))
		report(review,
		       "reserves for bursts of %.0f bytes, less than the %.0f of the sender's TSpec.",
		       load.reserved.burst, load.offered.burst);
}

static json_t *report_icmp(const struct review *review)
{
	const struct icmp_notice *icmp = &review->hop->icmp;
	const char *verdict = "cannot be reached";
	json_t *finding;

	if (icmp_is_no_protocol(icmp))
		verdict = "runs neither RSVP nor its diagnostics";
	else if (icmp_is_prohibition(icmp))
		verdict = "is behind a filter";
	finding = report(review, "%s: %s answers the request with ICMP \"%s\".",
			 verdict, address_text(&icmp->from).s, icmp_name(icmp));
	if (icmp_is_prohibition(icmp))
		finding_blame(finding, &icmp->from);
	return finding;
}

static json_t *report_silence(const struct review *review)
{
	const struct hop *hop = review->hop;

	if (hop->icmp.from.len)
		return report_icmp(review);
	if (hop->send_error)
		return report(review, "cannot be reached from this host: %s.",
			      strerror(hop->send_error));
	if (hop->number == 1 && review->path->starts_here)
		return report(
			review,
			"is this host, where nothing answers diagnostics. Enable its responder, or name the first router as last-hop.");
	return report(
		review,
		"does not answer. It is down, lacks RSVP diagnostics, or filters or refuses the request.");
}

void check_silence(const struct review *review)
{
	const struct cut *cut = &review->path->cut;
	json_t *finding;

	if (review->hop->kind != HOP_SILENT)
		return;
	finding = report_silence(review);
	if (review->hop->number > 1 || !cut->next.len)
		return;
	json_object_set_new(
		finding, "text",
		json_sprintf(
			"%s The Path gets as far as %s, whose next hop %s does not answer either.",
			string_at(finding, "text"),
			address_text(&cut->holder).s,
			address_text(&cut->next).s));
	if (cut->explains && !(review->hop->icmp.from.len &&
			       icmp_is_prohibition(&review->hop->icmp)))
		finding_blame(finding, &cut->next);
}

void check_loop(const struct review *review)
{
	report(review,
	       "is hop %u again: the previous hops of the path state form a loop.",
	       path_first_visit(review->path, review->hop)->number);
}
