// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "silence.h"

#include <sys/param.h>

#include "knock.h"

/* In a calm, for each way of asking. One link has four ways, a LAST-HOP one. */
#define CALM_TRIES_IF_CROSSED 3
#define CALM_TRIES_OF_LAST_HOP 4
#define CALM_TRIES_AFTER_KNOCK 2
/* Other paths that try a silent link, in case it refuses only some */
#define TRIALS 8
/* On such a link, rounds in which ours must fail and another succeed */
#define SELECTIVE_ROUNDS 3

void silence_adopt_ways(struct tracer *tracer)
{
	const struct known_node *node = tracer_last_hop(tracer);
	struct query *query = &tracer->query;

	query->hop_by_hop |= node->hop_by_hop;
	if (node->narrow)
		query->path_mtu = MIN(query->path_mtu, query_safe_mtu(query));
}

static bool keep(struct tracer *tracer, const struct reassembly *reply)
{
	if (reply)
		tracer_keep(tracer, reply);
	return reply;
}

static bool ask(struct tracer *tracer, unsigned int tries)
{
	silence_adopt_ways(tracer);
	return keep(tracer, tracer_ask(tracer, tries));
}

/* Do other traces wait for what this one finds on the way to its tail? */
static bool is_pressed(const struct tracer *tracer)
{
	return tracer_tail_is_unreachable(tracer) &&
	       !TAILQ_EMPTY(&tracer->searcher->known.blockages.waiters);
}

static bool ask_last_hop_in_calm(struct tracer *tracer,
				 const struct known_link *link)
{
	return ask(tracer,
		   link->knock == KNOCK_UNANSWERED && is_pressed(tracer) ?
			   CALM_TRIES_AFTER_KNOCK :
			   CALM_TRIES_OF_LAST_HOP);
}

static bool ask_link_in_calm(struct tracer *tracer,
			     const struct known_link *link)
{
	struct known_node *node = tracer_last_hop(tracer);
	unsigned int tries = link->crossed.session ? CALM_TRIES_IF_CROSSED : 1;

	if (!keep(tracer, tracer_ask_every_way(tracer, tries)))
		return false;
	node->hop_by_hop |= tracer->path->firewalled > tracer->base;
	node->narrow |= tracer->path->narrow > tracer->base;
	return true;
}

/* Another who shares the calm may have asked the same router, at another address. */
static bool ask_in_calm(struct tracer *tracer, const struct known_link *link,
			enum calm_kind kind)
{
	const struct pace *pace = tracer->searcher->post.pace;
	unsigned long replies;

	do {
		replies = pace->replies;
		if (kind == CALM_OF_ROUTER ?
			    ask_last_hop_in_calm(tracer, link) :
			    ask_link_in_calm(tracer, link))
			return true;
	} while (kind != CALM_SOLO && replies != pace->replies &&
		 !tracer->send_error);
	return false;
}

static enum calm_kind calm_kind(const struct tracer *tracer)
{
	if (tracer->query.max_hops == 1)
		return CALM_OF_ROUTER;
	return tracer->expects_silence ? CALM_OF_MUTE_LINK : CALM_SOLO;
}

/* If the request that last crossed @link still does, only ours is unwelcome. */
static bool others_cross(struct tracer *tracer, const struct known_link *link)
{
	struct query own = tracer->query;
	struct icmp_notice icmp = tracer->icmp;
	int send_error = tracer->send_error;
	const struct reassembly *reply;
	bool crossed;

	if (!link->crossed.session)
		return false;
	tracer->query.session = link->crossed.session;
	tracer->query.sender = link->crossed.sender;
	tracer->query.last_hop = link->crossed.last_hop;
	tracer->query.max_hops = link->crossed.max_hops;
	silence_adopt_ways(tracer);
	reply = tracer_ask(tracer, CALM_TRIES_IF_CROSSED);
	/* It may have been torn down since, and so end short of the link. */
	crossed = reply && reply->hop_count >= tracer->query.max_hops;
	tracer->query = own;
	tracer->icmp = icmp;
	tracer->send_error = send_error;
	return crossed;
}

static void condemn(struct tracer *tracer, struct known_link *link)
{
	link->selective = others_cross(tracer, link);
	if (link->selective)
		return;
	link->silent = true;
	link->trials = TRIALS;
	link->icmp = tracer->icmp;
	link->recheck = host_now(tracer_host(tracer)) + RECHECK_INTERVAL;
}

static bool investigate(struct tracer *tracer, struct known_link *link)
{
	struct pace *pace = tracer->searcher->post.pace;
	enum calm_kind kind = calm_kind(tracer);
	bool was_hop_by_hop = tracer->query.hop_by_hop;
	unsigned int path_mtu = tracer->query.path_mtu;
	bool answered;

	if (tracer->expects_silence)
		pace_gather(pace);
	tracer->quiet_since = pace_begin_calm(pace, kind);
	tracer->in_calm = true;
	answered = ask_in_calm(tracer, link, kind);
	if (!answered && !tracer->send_error)
		condemn(tracer, link);
	/* It was a limit if the very same request is answered now. */
	if (answered && tracer->query.hop_by_hop == was_hop_by_hop &&
	    tracer->query.path_mtu == path_mtu)
		rate_was_limited(&pace->rate);
	else
		rate_was_blameless(&pace->rate);
	tracer->in_calm = false;
	pace_end_calm(pace);
	return answered;
}

enum crossing_result {
	UNDECIDED,
	CROSSED,
	BLOCKED
};

/* A few traces try a silent link, and so does one now and then, as it may recover. */
static enum crossing_result try_silent_link(struct tracer *tracer,
					    struct known_link *link)
{
	bool is_trial = link->trials, answered = false;

	if (is_trial || host_now(tracer_host(tracer)) >= link->recheck) {
		link->recheck = host_now(tracer_host(tracer)) +
				RECHECK_INTERVAL;
		link->trials -= is_trial;
		link->trying += is_trial;
		tracer->expects_silence = true;
		answered = ask(tracer, 1);
		tracer->expects_silence = false;
		link->trying -= is_trial;
		task_wake_all(&link->inquiry.waiters);
	}
	while (link->silent && link->trying)
		task_wait(tracer_host(tracer), &link->inquiry.waiters, NEVER);
	if (answered)
		return CROSSED;
	tracer->icmp = link->icmp;
	return link->silent ? BLOCKED : UNDECIDED;
}

/* A limit would not always pick on the same one of two, so this needs no calm. */
static enum crossing_result try_working_link(struct tracer *tracer,
					     struct known_link *link)
{
	for (int round = 0; round < SELECTIVE_ROUNDS; round++) {
		if (ask(tracer, tracer_sweep_tries(tracer)))
			return CROSSED;
		if (!link->selective || !others_cross(tracer, link))
			return UNDECIDED;
		/* What was lost here says nothing about the rate. */
		rate_interrupt(&tracer->searcher->post.pace->rate);
	}
	return BLOCKED;
}

static bool is_mute_link(const struct tracer *tracer,
			 const struct known_link *link)
{
	enum knock_result far_end;

	if (link->crossed.session)
		return false;
	if (tracer->query.max_hops == 1)
		return tracer->at_blockage && link->knock == KNOCK_UNANSWERED;
	far_end = knock(tracer, &link->ends[1]);
	return far_end == KNOCK_UNANSWERED || far_end == KNOCK_ONLY_IP;
}

/* A knock is quicker than more tries, and has been made if silence is expected. */
static bool ask_first(struct tracer *tracer)
{
	if (tracer->expects_silence)
		return ask(tracer, STEP_TRIES);
	if (tracer->query.max_hops != 1 || !is_pressed(tracer))
		return ask(tracer, tracer_sweep_tries(tracer));
	return ask(tracer, 1) ||
	       (knock(tracer, &tracer->query.last_hop) != KNOCK_UNANSWERED &&
		ask(tracer, tracer_sweep_tries(tracer) - 1));
}

static enum crossing_result inquire(struct tracer *tracer,
				    struct known_link *link, bool has_tried)
{
	bool answered;

	link->inquiry.open = true;
	tracer->expects_silence = is_mute_link(tracer, link);
	answered = (!has_tried && ask_first(tracer)) ||
		   (!tracer->send_error && investigate(tracer, link));
	tracer->expects_silence = false;
	inquiry_close(&link->inquiry);
	return answered ? CROSSED : BLOCKED;
}

/* Until a link is known to work, one trace tries it and the others wait. */
bool silence_cross(struct tracer *tracer, struct known_link *link)
{
	enum crossing_result result = UNDECIDED;

	while (result == UNDECIDED) {
		bool was_selective;

		inquiry_await(tracer_host(tracer), &link->inquiry);
		was_selective = link->selective;
		if (link->silent) {
			result = try_silent_link(tracer, link);
		} else if (!link->crossed.session) {
			result = inquire(tracer, link, false);
		} else {
			result = try_working_link(tracer, link);
			if (result == UNDECIDED && !link->inquiry.open &&
			    !link->silent && link->selective == was_selective)
				result = inquire(tracer, link, true);
		}
	}
	return result == CROSSED;
}
