// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "recall.h"

#include <stdlib.h>

#include "aside.h"
#include "objects/heartbeat.h"
#include "objects/times.h"
#include "rsvptrace/path/memory.h"
#include "rsvptrace/path/witness.h"

/* Records name the routers to ask next, and a hostile one may name many. */
#define MOST_ASKED 128
#define MOST_SILENT 4

/* @asking is @tracer with another question. */
struct recall {
	struct tracer asking;
	struct path *path;
	struct rsvpdiag_addr silent[MOST_SILENT];
	unsigned int n_silent;
	unsigned int n_asked;
};

static struct recall *recall_new(const struct tracer *tracer)
{
	static const struct selector wanted[] = {
		{ RSVPDIAG_EVIDENCE_CLASS, RSVPDIAG_HISTORY_CTYPE },
		{ RSVPDIAG_EVIDENCE_CLASS, RSVPDIAG_EVIDENCE_CTYPE },
		{ RSVPDIAG_EVIDENCE_CLASS, HEARTBEAT_CTYPE },
		{ RSVPDIAG_EVIDENCE_CLASS, TIMES_CTYPE },
		{ RSVPDIAG_EVIDENCE_CLASS, BLIND_SPOTS_CTYPE },
	};
	struct recall *recall = must_allocate(sizeof(*recall));
	struct query *query = &recall->asking.query;

	recall->asking.searcher = tracer->searcher;
	recall->asking.path = recall->path = tracer->path;
	*query = tracer->query;
	memcpy(query->select, wanted, sizeof(wanted));
	query->select_count = sizeof(wanted) / sizeof(*wanted);
	return recall;
}

static bool is_worth_asking(const struct recall *recall,
			    const struct rsvpdiag_addr *node)
{
	const struct hop *hop = path_hop_called(recall->path, node);

	for (unsigned int i = 0; i < recall->n_silent; i++)
		if (same_addr(&recall->silent[i], node))
			return false;
	return node->len == recall->path->query->alen &&
	       address_is_routable(node) && !witness_at(recall->path, node) &&
	       !(hop && hop->kind == HOP_SILENT) &&
	       recall->n_asked < MOST_ASKED && recall->n_silent < MOST_SILENT;
}

static void ask(struct recall *recall, struct rsvpdiag_addr node)
{
	struct host *host = tracer_host(&recall->asking);
	msec_t sent = host->ops->time_of_day(host);
	struct path *answer;

	if (!is_worth_asking(recall, &node))
		return;
	recall->n_asked++;
	answer = aside_ask(&recall->asking, &node);
	if (path_answer(answer, 1)) {
		witness_add(recall->path, answer, sent,
			    host->ops->time_of_day(host));
		return;
	}
	recall->silent[recall->n_silent++] = node;
	path_free(answer);
}

static void ask_sender(struct recall *recall)
{
	if (recall->path->sender != HOLDING_SILENT)
		ask(recall, sender_address(recall->path->query->sender));
}

static void ask_hops(struct recall *recall, const struct path *path)
{
	for (; path; path = path->upstream)
		for (unsigned int i = 0; i < path->count; i++)
			if (path->hops[i].kind == HOP_ANSWERED)
				ask(recall, path->hops[i].asked_at);
}

static void ask_neighbours(struct recall *recall, const struct witness *witness)
{
	if (!witness->sender)
		return;
	ask(recall, witness->sender->next_hop);
	ask(recall, witness->sender->phop);
	for_each_event(event, &witness->history) {
		if (!witness_owns(witness, event))
			continue;
		ask(recall, event->node);
		if (event->type == RSVPDIAG_HISTORY_NEW_HOP)
			ask(recall, event->other);
	}
}

void recall_head(const struct tracer *tracer)
{
	struct recall *recall = recall_new(tracer);

	ask_sender(recall);
	free(recall);
}

/* The list of witnesses grows as it is walked. */
void recall_all(const struct tracer *tracer)
{
	struct recall *recall = recall_new(tracer);
	struct host *host = tracer_host(tracer);

	recall->path->recalled_at = host->ops->time_of_day(host);
	ask_hops(recall, recall->path);
	ask_sender(recall);
	for_each_witness(witness, recall->path)
		ask_neighbours(recall, witness);
	free(recall);
}
