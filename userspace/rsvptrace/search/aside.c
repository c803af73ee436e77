// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "aside.h"

#include <sys/param.h>

#include "silence.h"

#define SELF_TIMEOUT_MS 100

void aside_turn(struct tracer *aside, const struct tracer *tracer,
		const struct rsvpdiag_addr *node, unsigned int max_hops)
{
	tracer_init(aside, tracer->searcher, tracer->path->query);
	aside->query = tracer->query;
	aside->query.last_hop = *node;
	aside->query.max_hops = max_hops;
}

void aside_ask_alone(struct tracer *aside)
{
	unsigned int retries = aside->searcher->search.retries;
	const struct reassembly *reply =
		tracer_ask(aside, MIN(retries + 1, STEP_TRIES));

	if (reply && reassembly_complete(reply))
		tracer_keep(aside, reply);
}

static struct path *ask_node(struct tracer *aside)
{
	if (!aside->query.last_hop.len ||
	    tracer_skips(aside, &aside->query.last_hop))
		return tracer_finish(aside);
	if (tracer_sweeps(aside))
		silence_cross(aside, &tracer_last_hop(aside)->direct);
	else
		aside_ask_alone(aside);
	return tracer_finish(aside);
}

struct path *aside_ask(const struct tracer *tracer,
		       const struct rsvpdiag_addr *node)
{
	struct tracer aside;

	aside_turn(&aside, tracer, node, 1);
	return ask_node(&aside);
}

struct path *aside_ask_again(struct tracer *tracer,
			     const struct rsvpdiag_addr *node)
{
	struct path *answer = tracer->at_blockage;

	if (!answer || !path_answer(answer, 1) ||
	    !same_addr(node, &answer->hops->asked_at))
		return aside_ask(tracer, node);
	tracer->at_blockage = NULL;
	return answer;
}

struct path *aside_ask_self(const struct tracer *tracer,
			    const struct rsvpdiag_addr *self)
{
	struct tracer aside;

	aside_turn(&aside, tracer, self, 1);
	aside.exchange.timeout_ms = MIN(aside.exchange.timeout_ms,
					SELF_TIMEOUT_MS);
	return ask_node(&aside);
}

static void ask_at_once(const struct tracer *tracer,
			const struct rsvpdiag_addr *nodes, unsigned int count,
			struct path **answers)
{
	const struct attempt *attempts[EXCHANGE_MAX_ATTEMPTS] = {};
	struct tracer aside;
	struct exchange *exchange = &aside.exchange;
	unsigned int sent = 0;

	aside_turn(&aside, tracer, &tracer->query.last_hop, 1);
	for (unsigned int i = 0; i < count; i++) {
		aside.query.last_hop = nodes[i];
		if (!nodes[i].len || tracer_skips(tracer, &nodes[i]) ||
		    !tracer_send(&aside, &aside.query))
			continue;
		attempts[i] = exchange->attempts[exchange->count - 1];
		sent++;
	}
	exchange_wait(exchange, sent);
	for (unsigned int i = 0; i < count; i++) {
		answers[i] = path_new(tracer->path->query);
		if (attempts[i] && reassembly_complete(&attempts[i]->reply))
			path_add_reply(answers[i], &attempts[i]->reply,
				       &nodes[i]);
	}
	path_free(tracer_finish(&aside));
}

/* A sweep knows which are silent, and its other traces use the wait. */
void aside_ask_each(const struct tracer *tracer,
		    const struct rsvpdiag_addr *nodes, unsigned int count,
		    struct path **answers)
{
	if (!tracer_sweeps(tracer)) {
		ask_at_once(tracer, nodes, count, answers);
		return;
	}
	for (unsigned int i = 0; i < count; i++)
		answers[i] = aside_ask(tracer, &nodes[i]);
}

bool aside_passes_on(const struct tracer *tracer,
		     const struct rsvpdiag_addr *node)
{
	struct known_node *known = known_node(&tracer->searcher->known, node);
	struct tracer aside;

	inquiry_await(tracer_host(tracer), &known->passing);
	if (known->passing_known || tracer_skips(tracer, node))
		return known->passes_on;
	known->passing.open = true;
	aside_turn(&aside, tracer, node, 2);
	known->passes_on = tracer_ask(&aside, 1);
	known->passing_known = true;
	path_free(tracer_finish(&aside));
	inquiry_close(&known->passing);
	return known->passes_on;
}

enum holding aside_holding(const struct path *answer)
{
	if (!path_answer(answer, 1))
		return HOLDING_SILENT;
	return hop_has_path(answer->hops) ? HOLDING_PATH : HOLDING_NOTHING;
}

struct watch aside_watch(const struct path *answer)
{
	return answer && path_answer(answer, 1) ? answer->hops->watch :
						  (struct watch){};
}
