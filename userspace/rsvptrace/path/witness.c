// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "witness.h"

#include <stdlib.h>

#include "memory.h"
#include "objects/heartbeat.h"
#include "proto/facts.h"

/* A request that waited longer than this did so here, before it was sent. */
#define LONGEST_WAY 100

static bool has_address(const struct witness *witness,
			const struct rsvpdiag_addr *address)
{
	for (unsigned int i = 0; i < witness->n_aliases; i++)
		if (same_addr(&witness->aliases[i], address))
			return true;
	return hop_has_address(witness_hop(witness), address) ||
	       same_addr(&witness->router, address) ||
	       (address->len &&
		same_addr(&witness_hop(witness)->evidence.sent_from, address));
}

struct witness *witness_at(const struct path *path,
			   const struct rsvpdiag_addr *address)
{
	for_each_witness(witness, path)
		if (has_address(witness, address))
			return witness;
	return NULL;
}

const struct witness *witness_at_head(const struct path *path)
{
	for_each_witness(witness, path)
		if (witness->is_head)
			return witness;
	return NULL;
}

/* An arrival time wraps every 18 hours, so a live learner's clock picks the turn. */
static msec_t arrived_at(const struct witness *witness, msec_t ours)
{
	const struct hop *hop = witness_hop(witness);
	msec_t near = ours;
	u32 ticks;

	if (hop->watch.state == WATCH_LIVE && witness->spots.written)
		near = witness->spots.written * SECOND;
	ticks = ntohl(rsvp_ntp_time(near / SECOND, near % SECOND * 1000000));
	return near +
	       (int32_t)(hop->arrival - ticks) * SECOND / NTP_TICKS_PER_SECOND;
}

/* Clocks that may well agree are taken to, which keeps close events in order. */
static msec_t skew_of(const struct witness *witness, msec_t sent,
		      msec_t answered)
{
	msec_t theirs = arrived_at(witness, answered);

	sent = later(sent, answered - LONGEST_WAY);
	if (theirs >= sent - 1 && theirs <= answered + 1)
		return 0;
	return theirs - (sent + answered) / 2;
}

static void read_objects(struct witness *witness, const struct query *query)
{
	const struct hop *hop = witness_hop(witness);
	size_t len = hop->end - hop->objects;
	int sender;

	blind_spots_find(&witness->spots, hop->objects, len);
	history_find(&witness->history, hop->objects, len);
	sender = history_add_live(&witness->history, query->sender,
				  hop->objects, len);
	if (sender >= 0)
		witness->sender = &witness->history.senders[sender];
}

void witness_add(struct path *path, struct path *answer, msec_t sent,
		 msec_t answered)
{
	struct rsvpdiag_addr sender = sender_address(path->query->sender);
	struct rsvpdiag_addr router = hop_router(answer, answer->hops);
	struct rsvpdiag_addr asked_at = answer->hops->asked_at;
	struct witness *witness = witness_at(path, &router);
	struct witness **end = &path->witnesses;

	if (witness) {
		if (witness->n_aliases < WITNESS_ALIASES)
			witness->aliases[witness->n_aliases++] = asked_at;
		path_free(answer);
	} else {
		while (*end)
			end = &(*end)->next;
		*end = witness = must_allocate(sizeof(*witness));
		witness->answer = answer;
		witness->router = router;
		read_objects(witness, path->query);
		witness->skew = skew_of(witness, sent, answered);
	}
	witness->is_head = has_address(witness, &sender);
	witness->is_tail = has_address(witness, &path->query->last_hop);
}

const struct hop *witness_in_trace(const struct path *path,
				   const struct witness *witness)
{
	for (unsigned int i = 0; i < path->count; i++)
		if (witness_at(path, &path->hops[i].asked_at) == witness)
			return &path->hops[i];
	return NULL;
}

bool witness_has_other_id(const struct path *path,
			  const struct witness *witness)
{
	return witness && witness->sender &&
	       !object_equal(witness->sender->object, path->query->sender);
}

bool witness_was_blind(const struct witness *witness, msec_t from, msec_t until)
{
	const struct blind_spots *spots = &witness->spots;

	from += witness->skew;
	until += witness->skew;
	if (!spots->written)
		return false;
	for (unsigned int i = 0; i < spots->n_gaps; i++)
		if (spots->gaps[i].from * SECOND <= until &&
		    spots->gaps[i].until * SECOND >= from)
			return true;
	return from < spots->began * SECOND ||
	       (witness_hop(witness)->watch.state == WATCH_STALE &&
		until >= spots->written * SECOND);
}
