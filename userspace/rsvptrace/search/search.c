// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "search.h"

#include <stdlib.h>

#include "aside.h"
#include "beyond.h"
#include "blockage.h"
#include "recall.h"
#include "rsvptrace/path/witness.h"
#include "rsvptrace/path/memory.h"
#include "segment.h"

struct searcher *searcher_new(const struct search *search, struct net *net,
			      struct pace *pace)
{
	struct searcher *searcher = must_allocate(sizeof(*searcher));

	searcher->search = *search;
	searcher->post.net = net;
	searcher->post.pace = pace;
	tasks_set_poller(net->host, post_poll, &searcher->post);
	return searcher;
}

void searcher_free(struct searcher *searcher)
{
	known_free(&searcher->known);
	free(searcher);
}

/* Choose a new LAST-HOP beyond the silent hop that ends the path so far. */
static bool find_next_segment(struct tracer *tracer)
{
	const struct path *path = tracer->path;
	const struct hop *silent = &path->hops[path->count - 1];
	struct rsvpdiag_addr sender = sender_address(path->query->sender);
	struct address_text name = address_text(&silent->asked_at);

	if (tracer->searcher->search.escalate)
		beyond_check_reach(tracer);
	if (path->count >= hop_limit(path) ||
	    hop_has_address(silent, &sender) ||
	    !tracer->searcher->search.escalate) {
		tracer_tell(tracer, "hop %u (%s) is silent", silent->number,
			    name.s);
		return false;
	}
	if (silent->is_skipped)
		return beyond_silence(tracer);
	tracer_tell(tracer,
		    "hop %u (%s) is silent; looking beyond it with traceroute",
		    silent->number, name.s);
	if (!beyond_silence(tracer)) {
		tracer_tell(tracer,
			    "no node beyond it answers with path state");
		return false;
	}
	tracer_tell(tracer, "resuming at %s",
		    address_text(&tracer->query.last_hop).s);
	return true;
}

/* Only the sender knows whether what has ended here has moved, or was closed. */
static bool is_over(const struct tracer *tracer)
{
	const struct witness *head;

	recall_head(tracer);
	head = witness_at_head(tracer->path);
	if (witness_state(head) || (head && hop_has_path(witness_hop(head))))
		return witness_state(head) != RSVPDIAG_HISTORY_DOWN;
	return tracer->query.remembered != RSVPDIAG_HISTORY_DOWN ||
	       (head && witness_hop(head)->watch.state == WATCH_LIVE);
}

static bool wants_history(const struct tracer *tracer)
{
	const struct search *search = &tracer->searcher->search;

	return search->history ||
	       (search->escalate &&
		query_asks_for(&tracer->query, RSVPDIAG_EVIDENCE_CLASS) &&
		(path_is_unsent(tracer->path) ||
		 search->needs_history(tracer->path)));
}

struct path *search_path(struct searcher *searcher, const struct query *query)
{
	struct rsvpdiag_addr sender = sender_address(query->sender);
	struct tracer tracer;
	struct path *path;

	tracer_init(&tracer, searcher, query);
	path = tracer.path;
	path->starts_here = tracer_is_local(&tracer, &query->last_hop);
	path->sender_is_here = tracer_is_local(&tracer, &sender);
	path->is_over = query->remembered && is_over(&tracer);
	if (path->is_over && !searcher->search.history)
		return tracer_finish(&tracer);
	if (searcher->search.n_skips && path->sender_is_here &&
	    session_is_lsp(query->session))
		tracer.head = aside_ask_self(&tracer, &sender);
	while (segment_trace(&tracer) && find_next_segment(&tracer))
		;
	blockage_end_scouting(&tracer);
	if (!path_answer(path, 1))
		path->icmp = path->count ? path->hops->icmp : tracer.icmp;
	if (searcher->search.escalate &&
	    query_asks_for(query, RSVPDIAG_EVIDENCE_CLASS))
		beyond_the_end(&tracer);
	if (wants_history(&tracer))
		recall_all(&tracer);
	return tracer_finish(&tracer);
}
