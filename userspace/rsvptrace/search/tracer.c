// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "tracer.h"

#include <errno.h>
#include <stdarg.h>
#include <sys/param.h>

#define LEAST_TRIES 3

void tracer_init(struct tracer *tracer, struct searcher *searcher,
		 const struct query *query)
{
	*tracer = (struct tracer){
		.searcher = searcher,
		.path = path_new(query),
		.exchange = { .post = &searcher->post,
			      .timeout_ms = searcher->search.timeout_ms },
		.query = *query,
	};
}

struct path *tracer_finish(struct tracer *tracer)
{
	exchange_reset(&tracer->exchange);
	path_free(tracer->head);
	path_free(tracer->at_blockage);
	return tracer->path;
}

bool tracer_is_local(const struct tracer *tracer,
		     const struct rsvpdiag_addr *address)
{
	struct known_node *node = known_node(&tracer->searcher->known, address);
	const struct net *net = tracer->searcher->post.net;

	if (!node->locality_known)
		node->is_local = net->host->ops->is_local(net, address);
	node->locality_known = true;
	return node->is_local;
}

bool tracer_skips(const struct tracer *tracer,
		  const struct rsvpdiag_addr *address)
{
	const struct search *search = &tracer->searcher->search;

	for (unsigned int i = 0; i < search->n_skips; i++)
		if (addr_shared_bits(&search->skips[i].addr, address) >=
		    search->skips[i].len)
			return !tracer_is_local(tracer, address);
	return false;
}

unsigned int tracer_sweep_tries(const struct tracer *tracer)
{
	return MAX(tracer->searcher->search.retries + 1, LEAST_TRIES);
}

void tracer_tell(const struct tracer *tracer, const char *format, ...)
{
	struct host *host = tracer_host(tracer);
	va_list args;

	va_start(args, format);
	if (!tracer->searcher->search.quiet && !tracer_sweeps(tracer))
		host->ops->warn(host, format, args);
	va_end(args);
}

const char *tracer_shortfall(const struct tracer *tracer)
{
	if (exchange_best(&tracer->exchange))
		return "part of the reply is missing";
	return tracer->exchange.icmp.from.len ?
		       icmp_name(&tracer->exchange.icmp) :
		       "no reply";
}

/* An attempt that failed may have taught the kernel a new route or MTU. */
static bool find_requester(const struct tracer *tracer,
			   const struct rsvpdiag_addr *to,
			   struct requester *requester)
{
	struct known_node *node = known_node(&tracer->searcher->known, to);
	const struct net *net = tracer->searcher->post.net;

	if ((!node->requester.address.len || tracer->exchange.count) &&
	    !net->host->ops->requester(net, to, &node->requester)) {
		node->requester.address.len = 0;
		return false;
	}
	*requester = node->requester;
	return true;
}

int tracer_route_error(const struct tracer *tracer,
		       const struct rsvpdiag_addr *to)
{
	struct requester requester;

	return find_requester(tracer, to, &requester) ? 0 : errno;
}

/* Even a request aside counts: its loss may keep a trace from naming a router. */
static void tell_of_firewall(struct tracer *tracer, const struct query *query)
{
	if (errno != EFIREWALLED || tracer->searcher->has_told_of_firewall)
		return;
	tracer->searcher->has_told_of_firewall = true;
	host_warn(
		tracer_host(tracer),
		"cannot send to %s: this host's own firewall drops the request",
		address_text(&query->last_hop).s);
	errno = EFIREWALLED;
}

static bool send_paced(struct tracer *tracer, const struct query *query)
{
	struct pace *pace = tracer->searcher->post.pace;
	struct requester requester;
	unsigned int sample = 0;

	if (!find_requester(tracer, &query->last_hop, &requester))
		return false;
	if (tracer->in_calm)
		pace_calm_request(pace, &tracer->quiet_since,
				  tracer->expects_silence);
	else if (tracer->expects_silence)
		pace_doomed_request(pace);
	else if (pace)
		sample = pace_request(pace);
	return exchange_send(&tracer->exchange, query, &requester, sample);
}

bool tracer_send(struct tracer *tracer, const struct query *query)
{
	if (send_paced(tracer, query))
		return true;
	tell_of_firewall(tracer, query);
	return false;
}

bool tracer_transmit(struct tracer *tracer, const struct query *query,
		     unsigned int tries, bool aloud)
{
	struct exchange *exchange = &tracer->exchange;

	for (unsigned int i = 0;
	     i < tries && !exchange->complete && !tracer->send_error; i++) {
		if (i && aloud)
			tracer_tell(tracer, "%s; retransmitting (%u of %u)",
				    tracer_shortfall(tracer), i, tries - 1);
		if (tracer_send(tracer, query))
			exchange_wait(exchange, 1);
		else
			tracer->send_error = errno;
		if (exchange->icmp.from.len)
			tracer->icmp = exchange->icmp;
	}
	return exchange->complete;
}

const struct reassembly *tracer_ask(struct tracer *tracer, unsigned int tries)
{
	const struct attempt *best;

	exchange_reset(&tracer->exchange);
	tracer_transmit(tracer, &tracer->query, tries, false);
	best = exchange_best(&tracer->exchange);
	return best && reassembly_has_end(&best->reply) ? &best->reply : NULL;
}

/* A request may have failed only because the path was changing under it. */
static bool is_answered_now(const struct tracer *tracer)
{
	struct tracer again;
	bool answered;

	tracer_init(&again, tracer->searcher, &tracer->query);
	again.in_calm = tracer->in_calm;
	again.quiet_since = tracer->quiet_since;
	answered = tracer_transmit(&again, &again.query, 1, false);
	path_free(tracer_finish(&again));
	return answered;
}

const struct reassembly *tracer_ask_both_ways(struct tracer *tracer,
					      unsigned int tries, bool aloud)
{
	struct query query = tracer->query;
	const struct attempt *best;

	exchange_reset(&tracer->exchange);
	if (!tracer_transmit(tracer, &query, tries, aloud) &&
	    !query.hop_by_hop && tracer->searcher->search.escalate &&
	    !tracer->send_error) {
		if (aloud)
			tracer_tell(tracer, "%s; asking for a hop-by-hop reply",
				    tracer_shortfall(tracer));
		query.hop_by_hop = true;
		tracer_transmit(tracer, &query, tries, aloud);
	}

	best = exchange_best(&tracer->exchange);
	if (!best)
		return NULL;
	if (best->request.route && !tracer->query.hop_by_hop &&
	    reassembly_complete(&best->reply) && !is_answered_now(tracer)) {
		tracer->path->firewalled = tracer->base + best->reply.count;
		tracer->query.hop_by_hop = true;
	}
	return &best->reply;
}

/* Did the request reach hop @limit? A fragment proves one hop past its last. */
static bool got_as_far_as(const struct reassembly *reply, unsigned int limit)
{
	return reassembly_has_end(reply) ||
	       reply->pieces[reply->count - 1].claimed_hop + 1 >= (int)limit;
}

static const struct reassembly *ask_to_limit(struct tracer *tracer,
					     unsigned int tries)
{
	const struct reassembly *reply = tracer_ask_both_ways(tracer, tries,
							      false);

	return reply && got_as_far_as(reply, tracer->query.max_hops) ? reply :
								       NULL;
}

/*
 * A link that drops large packets without a word looks like a silent hop. A
 * lower Path MTU sends the earlier responses back first, if there are any.
 */
static const struct reassembly *ask_in_small_packets(struct tracer *tracer,
						     unsigned int tries)
{
	struct query *query = &tracer->query;
	unsigned int hop = tracer->base + query->max_hops;
	unsigned int usual = query->path_mtu, safe = query_safe_mtu(query);
	const struct reassembly *reply;

	if (query->max_hops == 1 || usual <= safe || tracer->send_error)
		return NULL;
	tracer_tell(tracer, "no reply from hop %u; trying a Path MTU of %u",
		    hop, safe);
	query->path_mtu = safe;
	reply = ask_to_limit(tracer, tries);
	/* If the reply needed no fragment, its size was not the trouble. */
	if (reply && (reply->fragments > 1 || !reassembly_complete(reply)))
		tracer->path->narrow = hop;
	else
		query->path_mtu = usual;
	return reply;
}

const struct reassembly *tracer_ask_every_way(struct tracer *tracer,
					      unsigned int tries)
{
	return ask_to_limit(tracer, tries) ?:
					     ask_in_small_packets(tracer, tries);
}

void tracer_keep(struct tracer *tracer, const struct reassembly *reply)
{
	path_truncate(tracer->path, tracer->base);
	path_add_reply(tracer->path, reply, &tracer->query.last_hop);
	if (tracer_sweeps(tracer))
		known_note_reply(&tracer->searcher->known, tracer->path,
				 tracer->base, &tracer->query);
}
