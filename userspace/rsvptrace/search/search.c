// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "search.h"

#include <err.h>
#include <stdarg.h>
#include <sys/param.h>

#include "beyond.h"

/* Tries at each step of the hop limit: one lost packet must not mislead. */
#define STEP_TRIES 2

/**
 * struct tracer - a search under way
 * @search: its settings
 * @path: its result so far
 * @exchange: the requests in flight
 * @query: what is being asked now
 * @base: the hops of @path that lie before the LAST-HOP of @query
 * @icmp: the last error that a request to that LAST-HOP met
 * @cannot_send: there is no use in going on
 */
struct tracer {
	const struct search *search;
	struct path *path;
	struct exchange exchange;
	struct query query;
	unsigned int base;
	struct icmp_error icmp;
	bool cannot_send;
};

__attribute__((format(printf, 2, 3))) static void
tell(const struct tracer *tracer, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	if (!tracer->search->quiet)
		vwarnx(format, args);
	va_end(args);
}

static struct address_text last_hop_text(const struct tracer *tracer)
{
	return address_text(&tracer->query.last_hop);
}

static const char *shortfall(const struct tracer *tracer)
{
	if (exchange_best(&tracer->exchange))
		return "part of the reply is missing";
	return tracer->exchange.icmp.from.len ?
		       icmp_name(&tracer->exchange.icmp) :
		       "no reply";
}

/* Returns whether a whole reply came. */
static bool transmit(struct tracer *tracer, const struct query *query,
		     unsigned int tries, bool aloud)
{
	for (unsigned int i = 0; i < tries && !tracer->cannot_send; i++) {
		const struct attempt *best;

		if (i && aloud)
			tell(tracer, "%s; retransmitting (%u of %u)",
			     shortfall(tracer), i, tries - 1);
		if (!exchange_send(&tracer->exchange, query)) {
			warn("cannot send to %s", last_hop_text(tracer).s);
			tracer->cannot_send = true;
			break;
		}
		exchange_wait(&tracer->exchange, 1);
		if (tracer->exchange.icmp.from.len)
			tracer->icmp = tracer->exchange.icmp;
		best = exchange_best(&tracer->exchange);
		if (best && reassembly_complete(&best->reply))
			return true;
	}
	return false;
}

/*
 * Ask for a direct reply and then, failing that, for one hop by hop (section
 * 5.1). Returns the best reply, which lasts until the next call, or NULL.
 */
static const struct reassembly *ask(struct tracer *tracer, unsigned int tries,
				    bool aloud)
{
	struct query query = tracer->query;
	const struct attempt *best;

	exchange_reset(&tracer->exchange);
	if (!transmit(tracer, &query, tries, aloud) && !query.hop_by_hop &&
	    tracer->search->escalate && !tracer->cannot_send) {
		if (aloud)
			tell(tracer, "%s; asking for a hop-by-hop reply",
			     shortfall(tracer));
		query.hop_by_hop = true;
		transmit(tracer, &query, tries, aloud);
	}

	best = exchange_best(&tracer->exchange);
	if (!best)
		return NULL;
	if (best->request.route && !tracer->query.hop_by_hop &&
	    reassembly_complete(&best->reply)) {
		tracer->path->firewalled = tracer->base + best->reply.count;
		tracer->query.hop_by_hop = true;
	}
	return &best->reply;
}

/* @reply takes the place of any earlier one from this LAST-HOP. */
static void keep(struct tracer *tracer, const struct reassembly *reply)
{
	path_truncate(tracer->path, tracer->base);
	path_add_reply(tracer->path, reply, &tracer->query.last_hop);
}

static unsigned int hop_limit(const struct path *path)
{
	return path->query->max_hops ?: MAX_HOPS;
}

/* Would a request with a higher limit than @limit be sent further? */
static bool goes_on(const struct tracer *tracer, unsigned int limit)
{
	const struct path *path = tracer->path;
	const struct hop *last = &path->hops[path->count - 1];

	return last->number == tracer->base + limit && hop_has_path(last) &&
	       !hop_is_sender(path, last) && !path_loop(path);
}

/* Did the request reach hop @limit? A fragment proves one hop past its last. */
static bool got_as_far_as(const struct reassembly *reply, unsigned int limit)
{
	return reassembly_has_end(reply) ||
	       reply->pieces[reply->count - 1].claimed_hop + 1 >= (int)limit;
}

/* As ask(), but NULL too if the request did not reach the hop limit */
static const struct reassembly *ask_step(struct tracer *tracer)
{
	unsigned int tries = MIN(tracer->search->retries + 1, STEP_TRIES);
	const struct reassembly *reply = ask(tracer, tries, false);

	return reply && got_as_far_as(reply, tracer->query.max_hops) ? reply :
								       NULL;
}

/*
 * A link that drops large packets without a word looks like a silent hop. A
 * lower Path MTU sends the earlier responses back first, if there are any.
 */
static const struct reassembly *ask_step_in_small_packets(struct tracer *tracer)
{
	struct query *query = &tracer->query;
	unsigned int hop = tracer->base + query->max_hops;
	unsigned int usual = query->path_mtu, safe = query_safe_mtu(query);
	const struct reassembly *reply;

	if (query->max_hops == 1 || usual <= safe || tracer->cannot_send)
		return NULL;
	tell(tracer, "no reply from hop %u; trying a Path MTU of %u", hop,
	     safe);
	query->path_mtu = safe;
	reply = ask_step(tracer);
	/* If the reply needed no fragment, its size was not the trouble. */
	if (reply && (reply->fragments > 1 || !reassembly_complete(reply)))
		tracer->path->narrow = hop;
	else
		query->path_mtu = usual;
	return reply;
}

/* Returns whether a node was found to swallow the request (section 5.6). */
static bool raise_hop_limit(struct tracer *tracer)
{
	const struct path *path = tracer->path;
	/* After a partial reply, start at the hop whose response is lost. */
	unsigned int limit = MAX(path->count - tracer->base, 1);

	tell(tracer, "%s; raising the hop limit step by step from %u",
	     shortfall(tracer), limit);
	for (; tracer->base + limit <= hop_limit(path); limit++) {
		const struct reassembly *reply;

		tracer->query.max_hops = limit;
		reply = ask_step(tracer) ?: ask_step_in_small_packets(tracer);
		if (!reply)
			return !path->open_ended && !tracer->cannot_send;
		keep(tracer, reply);
		if (!goes_on(tracer, limit))
			break;
	}
	return false;
}

/* Trace from the current LAST-HOP. Returns whether a silent hop ended it. */
static bool trace_segment(struct tracer *tracer)
{
	struct path *path = tracer->path;
	const struct reassembly *reply;

	tracer->base = path->count;
	tracer->icmp = (struct icmp_error){};
	tracer->query.max_hops = path->query->max_hops ?
					 hop_limit(path) - path->count :
					 0;
	reply = ask(tracer, tracer->search->retries + 1, true);
	if (reply)
		keep(tracer, reply);
	if ((reply && reassembly_has_end(reply)) || path_loop(path) ||
	    !tracer->search->escalate || tracer->cannot_send ||
	    !raise_hop_limit(tracer))
		return false;

	/* Errors about a request that a hop sent on go to that hop. */
	if (path->count > tracer->base)
		path_add_silent(path, &path->hops[path->count - 1].phop, NULL);
	else
		path_add_silent(path, &tracer->query.last_hop, &tracer->icmp);
	return true;
}

/* Choose a new LAST-HOP beyond the silent hop that ends the path so far. */
static bool find_next_segment(struct tracer *tracer)
{
	const struct path *path = tracer->path;
	const struct hop *silent = &path->hops[path->count - 1];
	struct rsvpdiag_addr sender = sender_address(path->query->sender);
	struct address_text name = address_text(&silent->asked_at);

	if (path->count >= hop_limit(path) ||
	    hop_has_address(silent, &sender)) {
		tell(tracer, "hop %u (%s) is silent", silent->number, name.s);
		return false;
	}
	tell(tracer, "hop %u (%s) is silent; looking beyond it with traceroute",
	     silent->number, name.s);
	if (!beyond_find(&tracer->exchange, &tracer->query, path,
			 &tracer->query.last_hop)) {
		tell(tracer, "no node beyond it answers with path state");
		return false;
	}
	tell(tracer, "resuming at %s", last_hop_text(tracer).s);
	return true;
}

void search_path(const struct search *search, struct net *net,
		 struct path *path)
{
	struct tracer tracer = {
		.search = search,
		.path = path,
		.exchange = { .net = net, .timeout_ms = search->timeout_ms },
		.query = *path->query,
	};

	path->starts_here = net_is_local(net, &path->query->last_hop);
	while (trace_segment(&tracer) && find_next_segment(&tracer))
		;
	if (!path_answer(path, 1))
		path->icmp = path->count ? path->hops->icmp : tracer.icmp;
	if (path_outcome(path) == OUTCOME_NO_PATH && search->escalate &&
	    query_asks_for(path->query, RSVPDIAG_EVIDENCE_CLASS))
		beyond_find_stop(&tracer.exchange, &tracer.query, path);
	exchange_reset(&tracer.exchange);
}
