// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "knock.h"

#define WAIT_MARGIN_MS 50

static bool is_from_there(const struct icmp_notice *icmp)
{
	return icmp->from.len &&
	       (icmp_is_no_protocol(icmp) || icmp_is_prohibition(icmp));
}

static enum knock_result knock_once(struct tracer *knocker)
{
	const struct net *net = knocker->searcher->post.net;
	struct exchange *exchange = &knocker->exchange;
	bool arrived;
	int probe;

	if (!tracer_send(knocker, &knocker->query))
		return KNOCK_UNSENT;
	probe = traceroute_ping(net, &knocker->query.last_hop);
	exchange_wait(exchange, 1);
	arrived = probe >= 0 && traceroute_ping_arrived(net->host, probe);
	if (exchange_best(exchange))
		return KNOCK_ANSWERED;
	return arrived || is_from_there(&exchange->icmp) ? KNOCK_ONLY_IP :
							   KNOCK_UNANSWERED;
}

static void knock_at(const struct tracer *tracer, struct known_node *node,
		     unsigned int tries, msec_t wait)
{
	bool is_patient = tries * wait >= tracer->searcher->search.timeout_ms;
	struct known_link *link = &node->direct;
	enum knock_result result;
	struct tracer knocker;

	tracer_init(&knocker, tracer->searcher, tracer->path->query);
	knocker.query.last_hop = link->ends[1];
	knocker.query.max_hops = 1;
	knocker.exchange.timeout_ms = wait;
	knocker.expects_silence = true;
	do {
		result = knock_once(&knocker);
	} while (result == KNOCK_UNANSWERED && --tries);
	link->knock = result;
	node->knock_was_patient = is_patient;
	if (!tries && !link->silent && knocker.exchange.icmp.from.len)
		link->icmp = knocker.exchange.icmp;
	node->next_knock = host_now(tracer_host(tracer)) + RECHECK_INTERVAL;
	path_free(tracer_finish(&knocker));
}

/* Behind a dead router a tail needs no other knock, if this one lasts a whole time-out. */
static msec_t wait_for_each(const struct tracer *tracer,
			    const struct rsvpdiag_addr *address)
{
	const struct searcher *searcher = tracer->searcher;
	const struct pace *pace = searcher->post.pace;
	msec_t timeout = searcher->search.timeout_ms, most = timeout / 2 + 1;

	if (searcher->known.blockages.has_dead_router &&
	    same_addr(address, &tracer->path->query->last_hop))
		return timeout / tracer_sweep_tries(tracer) + 1;
	return pace->replies ?
		       earlier(2 * pace->slowest + WAIT_MARGIN_MS, most) :
		       most;
}

enum knock_result knock(const struct tracer *tracer,
			const struct rsvpdiag_addr *address)
{
	struct known_node *node = known_node(&tracer->searcher->known, address);
	struct host *host = tracer_host(tracer);

	if (!tracer_sweeps(tracer) || !tracer->searcher->search.escalate ||
	    address->len != tracer->query.alen ||
	    !address_is_routable(address) || tracer_skips(tracer, address))
		return KNOCK_UNSENT;
	inquiry_await(host, &node->knocking);
	if (host_now(host) >= node->next_knock) {
		node->knocking.open = true;
		knock_at(tracer, node, tracer_sweep_tries(tracer),
			 wait_for_each(tracer, address));
		inquiry_close(&node->knocking);
	}
	return node->direct.knock;
}

enum knock_result knock_patiently(const struct tracer *tracer,
				  const struct rsvpdiag_addr *address)
{
	struct known_node *node = known_node(&tracer->searcher->known, address);

	knock_at(tracer, node, 1, tracer->searcher->search.timeout_ms);
	return node->direct.knock;
}
