// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <stdlib.h>

#include "neighbours.h"

#define MAX_NEIGHBOURS 1024
/* A node that has sent no Hello for this long waits for nobody. */
#define HELLO_PATIENCE (60 * SECOND)
#define LONGEST_RECOVERY (3600 * SECOND)

/**
 * struct neighbour - the other end of a Hello session
 * @entry: in &struct neighbours
 * @addr: its address, which may be a node ID (RFC 4558)
 * @ifindex: its link
 * @instance: its last Src_Instance that the node echoed, or 0
 * @restart_time: from its RESTART_CAP
 * @recovery_time: likewise
 * @deadline: since the node stopped echoing that, when it gives up; else NEVER
 * @recovering: the node now echoes a new instance
 * @awaited_until: the node keeps its state until then
 */
struct neighbour {
	TAILQ_ENTRY(neighbour) entry;
	struct rsvpdiag_addr addr;
	uint32_t ifindex;
	uint32_t instance;
	msec_t restart_time;
	msec_t recovery_time;
	msec_t deadline;
	bool recovering;
	msec_t awaited_until;
};

void neighbours_init(struct neighbours *neighbours)
{
	*neighbours = (struct neighbours){ .awaited_until = LONG_AGO };
	TAILQ_INIT(&neighbours->all);
}

void neighbours_clear(struct neighbours *neighbours)
{
	struct neighbour *neighbour = TAILQ_FIRST(&neighbours->all), *next;

	for (; neighbour; neighbour = next) {
		next = TAILQ_NEXT(neighbour, entry);
		free(neighbour);
	}
	neighbours_init(neighbours);
}

/* A neighbour that is left alone on a link answers for all of its adverts. */
static void set_link(struct neighbours *neighbours, struct neighbour *neighbour,
		     uint32_t ifindex, msec_t now)
{
	if (neighbour->ifindex && neighbour->ifindex != ifindex &&
	    now < neighbours->awaited_until)
		neighbours->changes++;
	neighbour->ifindex = ifindex;
}

/* New ones go last and are the first to make room, so a flood displaces none. */
static struct neighbour *get(struct neighbours *neighbours,
			     const struct hello *hello, msec_t now)
{
	struct neighbour *neighbour;

	TAILQ_FOREACH(neighbour, &neighbours->all, entry) {
		if (same_addr(&neighbour->addr, &hello->addr))
			return neighbour;
	}
	if (neighbours->count == MAX_NEIGHBOURS) {
		neighbour = TAILQ_LAST(&neighbours->all, neighbour_list);
		set_link(neighbours, neighbour, 0, now);
		TAILQ_REMOVE(&neighbours->all, neighbour, entry);
	} else {
		neighbour = malloc(sizeof(*neighbour));
		if (!neighbour)
			return NULL;
		neighbours->count++;
	}
	*neighbour = (struct neighbour){
		.addr = hello->addr,
		.deadline = NEVER,
		.awaited_until = LONG_AGO,
	};
	TAILQ_INSERT_TAIL(&neighbours->all, neighbour, entry);
	return neighbour;
}

void neighbour_heard(struct neighbours *neighbours, const struct hello *hello,
		     msec_t now)
{
	struct neighbour *neighbour = get(neighbours, hello, now);

	if (!neighbour)
		return;
	neighbour->restart_time = hello->restart_time;
	neighbour->recovery_time = earlier(hello->recovery_time,
					   LONGEST_RECOVERY);
}

/* A new instance after a restart has its recovery time to refresh the state. */
static void follow_instance(struct neighbour *neighbour, uint32_t instance,
			    msec_t now)
{
	if (!neighbour->instance) {
		neighbour->instance = instance;
	} else if (!instance) {
		if (neighbour->deadline == NEVER || neighbour->recovering)
			neighbour->deadline = now + neighbour->restart_time;
		neighbour->recovering = false;
	} else if (instance != neighbour->instance) {
		neighbour->instance = instance;
		neighbour->deadline = now + neighbour->recovery_time;
		neighbour->recovering = true;
	} else if (!neighbour->recovering) {
		neighbour->deadline = NEVER;
	}
}

const struct neighbour *neighbour_greeted(struct neighbours *neighbours,
					  const struct hello *hello, msec_t now)
{
	struct neighbour *neighbour = get(neighbours, hello, now);
	bool recovered;

	if (!neighbour)
		return NULL;
	TAILQ_REMOVE(&neighbours->all, neighbour, entry);
	TAILQ_INSERT_HEAD(&neighbours->all, neighbour, entry);
	set_link(neighbours, neighbour, hello->ifindex, now);
	follow_instance(neighbour, hello->dst_instance, now);
	if (neighbour->deadline == NEVER)
		return NULL;

	if (now >= neighbour->awaited_until)
		neighbours->changes++;
	neighbour->awaited_until = earlier(neighbour->deadline,
					   now + HELLO_PATIENCE);
	neighbours->awaited_until = later(neighbours->awaited_until,
					  neighbour->awaited_until);
	if (now < neighbour->deadline)
		return NULL;
	recovered = neighbour->recovering && neighbour->recovery_time;
	neighbour->deadline = NEVER;
	neighbour->recovering = false;
	neighbour->instance = hello->dst_instance;
	return recovered ? NULL : neighbour;
}

static bool is_alone_on_link(const struct neighbours *neighbours,
			     const struct neighbour *neighbour)
{
	const struct neighbour *other;

	TAILQ_FOREACH(other, &neighbours->all, entry) {
		if (other != neighbour && other->ifindex == neighbour->ifindex)
			return false;
	}
	return true;
}

/* A node ID is in no RSVP_HOP, so then only the link tells. */
bool neighbour_has(const struct neighbours *neighbours,
		   const struct neighbour *neighbour,
		   const struct advert *advert)
{
	if (same_addr(advert_neighbour(advert), &neighbour->addr))
		return true;
	return advert->hop.role != ROLE_BYPASS &&
	       advert->hop.ifindex == neighbour->ifindex &&
	       is_alone_on_link(neighbours, neighbour);
}

bool neighbour_is_awaited(const struct neighbours *neighbours,
			  const struct advert *advert, msec_t now)
{
	const struct neighbour *neighbour;

	if (now >= neighbours->awaited_until)
		return false;
	TAILQ_FOREACH(neighbour, &neighbours->all, entry) {
		if (now < neighbour->awaited_until &&
		    neighbour_has(neighbours, neighbour, advert))
			return true;
	}
	return false;
}
