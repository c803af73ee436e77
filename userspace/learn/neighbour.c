// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Neighbours, and their Hello sessions (RFC 3209 section 5, RFC 3473 section 9).
 * Only the node's own Hellos move the machine: they show what it believes.
 */
#include <search.h>
#include <stdlib.h>

#include "objects/names.h"
#include "rx.h"

#define MAX_HELLO_SESSIONS 1024
#define LONGEST_RECOVERY (3600 * SECOND)

/* State with a period this long relies on Hellos to end it (RFC 8370). */
#define LONG_REFRESH (300 * SECOND)

#define TWO_WORDS_LEN 12

/* Keys are compared with memcmp(), so there must be no padding. */
struct neighbour_key {
	uint32_t vrf;
	struct rsvpdiag_addr addr;
};

/**
 * struct neighbour - an address that has blocks, a Hello session, or both
 * @key: first, for tsearch(); the address may be a node ID (RFC 4558)
 * @blocks: those from it or for it
 * @entry: in the learner's list of Hello sessions
 * @has_hellos: it is in that list; the rest is unset otherwise
 * @state: its machine
 * @ifindex: the link that it is on, or 0 if that is not known
 * @instance: its last Src_Instance that the node echoed, or 0
 * @announced: the Src_Instance in its own last Hello
 * @reborn: when that first came
 * @heard: when its last Hello came, or LONG_AGO
 * @greeted: likewise the node's last three, the latest first
 * @lost: when the node last gave it up, or LONG_AGO
 * @restart_time: from its RESTART_CAP
 * @recovery_time: likewise
 * @deadline: the node waits for it until then; LONG_AGO if it does not
 */
struct neighbour {
	struct neighbour_key key;
	struct block_list blocks;

	TAILQ_ENTRY(neighbour) entry;
	bool has_hellos;
	enum hello_state state;
	uint32_t ifindex;
	uint32_t instance;
	uint32_t announced;
	msec_t reborn;
	msec_t heard;
	msec_t greeted[3];
	msec_t lost;
	msec_t restart_time;
	msec_t recovery_time;
	msec_t deadline;
};

/* The Dst_Instance in the node's Hello */
enum echo {
	ECHO_NONE,
	ECHO_SAME,
	ECHO_NEW,
	ECHOES
};

/* clang-format off */
static const enum hello_state transitions[HELLO_STATES][ECHOES] = {
	/*		      none		same		  new */
	[HELLO_UNHEARD]	   = { HELLO_UNHEARD,	 HELLO_UP,	   HELLO_UP },
	[HELLO_UP]	   = { HELLO_RESTARTING, HELLO_UP,	   HELLO_RECOVERING },
	[HELLO_RESTARTING] = { HELLO_RESTARTING, HELLO_UP,	   HELLO_RECOVERING },
	[HELLO_RECOVERING] = { HELLO_RESTARTING, HELLO_RECOVERING, HELLO_RECOVERING },
	[HELLO_DOWN]	   = { HELLO_DOWN,	 HELLO_UP,	   HELLO_UP },
};

static const char *const state_names[HELLO_STATES] = {
	"unheard", "up", "restarting", "recovering", "down",
};

static const char *const echo_names[ECHOES] = {
	"the node echoes no instance", "the node echoes its instance",
	"the node echoes a new instance",
};

/* clang-format on */

static int compare_neighbours(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(struct neighbour_key));
}

static struct neighbour *neighbour_get(struct learner *learner, uint32_t vrf,
				       const struct rsvpdiag_addr *addr)
{
	struct neighbour_key key = { vrf, *addr };
	struct neighbour **found = tfind(&key, &learner->neighbour_tree,
					 compare_neighbours);
	struct neighbour *neighbour;

	if (found)
		return *found;
	neighbour = calloc(1, sizeof(*neighbour));
	if (!neighbour)
		return NULL;
	neighbour->key = key;
	if (tsearch(neighbour, &learner->neighbour_tree, compare_neighbours))
		return neighbour;
	free(neighbour);
	return NULL;
}

static void free_if_unused(struct learner *learner, struct neighbour *neighbour)
{
	if (neighbour->has_hellos || !LIST_EMPTY(&neighbour->blocks))
		return;
	tdelete(neighbour, &learner->neighbour_tree, compare_neighbours);
	free(neighbour);
}

bool neighbour_add_block(struct learner *learner, struct block *block)
{
	block->neighbour = NULL;
	if (!block_peer(block)->len)
		return true;
	block->neighbour = neighbour_get(learner, block->path->session->key.vrf,
					 block_peer(block));
	if (block->neighbour)
		LIST_INSERT_HEAD(&block->neighbour->blocks, block,
				 of_neighbour);
	return block->neighbour;
}

void neighbour_remove_block(struct learner *learner, struct block *block)
{
	if (!block->neighbour)
		return;
	LIST_REMOVE(block, of_neighbour);
	free_if_unused(learner, block->neighbour);
}

static void set_link(struct learner *learner, struct neighbour *neighbour,
		     uint32_t ifindex)
{
	struct learned_link *old = link_find(learner, neighbour->ifindex);
	struct learned_link *link = ifindex ? link_get(learner, ifindex) : NULL;

	if (old && old->n_hellos)
		old->n_hellos--;
	if (link)
		link->n_hellos++;
	if (ifindex != neighbour->ifindex && learner->now < neighbour->deadline)
		learner->outlook.waits++;
	neighbour->ifindex = ifindex;
}

static void end_hellos(struct learner *learner, struct neighbour *neighbour)
{
	set_link(learner, neighbour, 0);
	TAILQ_REMOVE(&learner->hellos, neighbour, entry);
	learner->n_hellos--;
	neighbour->has_hellos = false;
	free_if_unused(learner, neighbour);
}

/* New ones go last and are the first to make room, so a flood displaces none. */
static void begin_hellos(struct learner *learner, struct neighbour *neighbour)
{
	if (learner->n_hellos == MAX_HELLO_SESSIONS)
		end_hellos(learner,
			   TAILQ_LAST(&learner->hellos, neighbour_list));
	neighbour->has_hellos = true;
	neighbour->state = HELLO_UNHEARD;
	neighbour->instance = 0;
	neighbour->recovery_time = 0;
	neighbour->heard = LONG_AGO;
	for (int i = 0; i < 3; i++)
		neighbour->greeted[i] = LONG_AGO;
	neighbour->lost = LONG_AGO;
	neighbour->deadline = LONG_AGO;
	TAILQ_INSERT_TAIL(&learner->hellos, neighbour, entry);
	learner->n_hellos++;
}

void neighbours_clear(struct learner *learner)
{
	tdestroy(learner->neighbour_tree, free);
	learner->neighbour_tree = NULL;
	TAILQ_INIT(&learner->hellos);
	learner->n_hellos = 0;
	learner->awaited_until = LONG_AGO;
}

static bool has_own_hellos(const struct block *block)
{
	return block->neighbour && block->neighbour->has_hellos;
}

/* One that we never heard may have begun its restart before we watched. */
static bool is_awaited(const struct learner *learner,
		       const struct neighbour *neighbour,
		       const struct block *block)
{
	return learner->now < neighbour->deadline &&
	       (neighbour->state != HELLO_UNHEARD ||
		!block_is_confirmed(learner, block));
}

/* A node ID is in no RSVP_HOP, so it may stand for any hop on its link. */
bool neighbour_is_awaited(const struct learner *learner,
			  const struct block *block)
{
	const struct neighbour *neighbour;

	if (learner->now >= learner->awaited_until)
		return false;
	if (has_own_hellos(block))
		return is_awaited(learner, block->neighbour, block);
	TAILQ_FOREACH(neighbour, &learner->hellos, entry) {
		if (is_awaited(learner, neighbour, block) &&
		    block->hop.role != ROLE_BYPASS &&
		    link_may_be(learner, neighbour->ifindex,
				block->hop.ifindex))
			return true;
	}
	return false;
}

/*
 * A node gives up after 3.5 intervals, and says so only in its next Hello. Requests
 * and acknowledgements take turns, so the longer of two gaps stands for the interval.
 */
static bool may_be_lost(const struct learner *learner,
			const struct neighbour *neighbour,
			const struct block *block)
{
	const msec_t *own = neighbour->greeted;
	msec_t interval;

	if (block->refreshed <= neighbour->lost)
		return true;
	if (own[2] == LONG_AGO)
		return false;
	interval = later(own[0] - own[1], own[1] - own[2]);
	return learner->now > neighbour->heard + 2 * interval &&
	       block->refreshed <= neighbour->heard + 4 * interval;
}

bool neighbour_may_be_lost(const struct learner *learner,
			   const struct block *block)
{
	const struct neighbour *neighbour;

	if (block->freshness == SOFT_HELD)
		return true;
	if (has_own_hellos(block))
		return may_be_lost(learner, block->neighbour, block);
	TAILQ_FOREACH(neighbour, &learner->hellos, entry) {
		if (may_be_lost(learner, neighbour, block) &&
		    link_may_be(learner, neighbour->ifindex,
				block->hop.ifindex))
			return true;
	}
	return false;
}

/* The node's Path is left to its own PathTear. */
static void give_up_block(struct learner *learner, struct block *block,
			  msec_t before)
{
	if (block->refreshed > before)
		return;
	soft_set(learner, block, SOFT_PEER_DOWN, "its Hellos have stopped");
	if (block->kind == PATH_OUT || block->refresh_ms < LONG_REFRESH ||
	    !session_is_lsp(block->path->session->key.object))
		return;
	block->refreshed = LONG_AGO;
	block->expires = LONG_AGO;
	block_touch(learner, block);
}

/* The link whose hops can only be @neighbour, or NULL */
static struct learned_link *own_link(const struct learner *learner,
				     const struct neighbour *neighbour)
{
	struct learned_link *link = link_find(learner, neighbour->ifindex);
	struct learned_link *only = NULL;

	if (link && link->real)
		return link->n_hellos == 1 ? link : NULL;
	if (learner->n_hellos > 1)
		return NULL;
	LIST_FOREACH(link, &learner->links, entry) {
		if (link->real && only)
			return NULL;
		only = link->real ? link : only;
	}
	return only;
}

/* What a neighbour has signalled since it came back is not lost. */
static void give_up(struct learner *learner, struct neighbour *neighbour,
		    bool is_back)
{
	msec_t before = is_back && neighbour->announced == neighbour->instance ?
				neighbour->reborn - DECISION_TIME :
				NEVER;
	struct learned_link *link = own_link(learner, neighbour);
	struct block *block;

	neighbour->lost = learner->now;
	LIST_FOREACH(block, &neighbour->blocks, of_neighbour)
		give_up_block(learner, block, before);
	if (!link)
		return;
	LIST_FOREACH(block, &link->blocks, of_link) {
		if (block->hop.role != ROLE_BYPASS &&
		    (!block->neighbour ||
		     (LIST_EMPTY(&neighbour->blocks) &&
		      !addr_on_one_link(block_peer(block),
					&neighbour->key.addr))))
			give_up_block(learner, block, before);
	}
}

static void wait_for(struct learner *learner, struct neighbour *neighbour,
		     msec_t span)
{
	neighbour->deadline = learner->now + span;
	if (span)
		learner->outlook.waits++;
	learner->awaited_until = later(learner->awaited_until,
				       neighbour->deadline);
}

static void set_state(struct learner *learner, struct neighbour *neighbour,
		      enum hello_state state, const char *reason)
{
	bool is_back = neighbour->state == HELLO_RECOVERING;

	learner_tell(learner, NULL, "neighbour", &neighbour->key.addr,
		     state_names[neighbour->state], state_names[state], reason);
	neighbour->state = state;
	neighbour->deadline = LONG_AGO;
	if (state == HELLO_RESTARTING)
		wait_for(learner, neighbour, neighbour->restart_time);
	else if (state == HELLO_RECOVERING)
		wait_for(learner, neighbour, neighbour->recovery_time);
	else if (state == HELLO_DOWN)
		give_up(learner, neighbour, is_back);
}

/* A neighbour that comes back without a Recovery Time has lost its state. */
static void follow_deadline(struct learner *learner,
			    struct neighbour *neighbour)
{
	if (learner->now < neighbour->deadline)
		return;
	if (neighbour->state == HELLO_RECOVERING && neighbour->recovery_time)
		set_state(learner, neighbour, HELLO_UP, "it has recovered");
	else if (neighbour->state == HELLO_RECOVERING ||
		 neighbour->state == HELLO_RESTARTING)
		set_state(learner, neighbour, HELLO_DOWN, "its time is up");
}

static void follow_echo(struct learner *learner, struct neighbour *neighbour,
			uint32_t instance)
{
	enum echo echo = !instance			 ? ECHO_NONE :
			 instance == neighbour->instance ? ECHO_SAME :
							   ECHO_NEW;
	enum hello_state next = transitions[neighbour->state][echo];

	TAILQ_REMOVE(&learner->hellos, neighbour, entry);
	TAILQ_INSERT_HEAD(&learner->hellos, neighbour, entry);
	memmove(neighbour->greeted + 1, neighbour->greeted, 2 * sizeof(msec_t));
	neighbour->greeted[0] = learner->now;
	neighbour->instance = instance ?: neighbour->instance;
	if (next != neighbour->state || echo == ECHO_NEW)
		set_state(learner, neighbour, next, echo_names[echo]);
	follow_deadline(learner, neighbour);
}

static bool read_words(const struct rx *rx, u8 class_num, uint32_t words[2])
{
	const struct rsvp_object *object = rx_find(rx, class_num);

	if (!object || rsvp_object_len(object) != TWO_WORDS_LEN)
		return false;
	words[0] = get_be32(object_body(object).data);
	words[1] = get_be32(object_body(object).data + 4);
	return true;
}

/* Hellos between node IDs are routed, so only a direct one shows the link. */
static void hear(const struct rx *rx, struct neighbour *neighbour,
		 uint32_t instance, const uint32_t times[2])
{
	bool direct = rx->packet->ttl >= rx->message->header->send_ttl;

	set_link(rx->learner, neighbour, direct ? rx->hop.ifindex : 0);
	if (instance != neighbour->announced)
		neighbour->reborn = rx->learner->now;
	neighbour->announced = instance;
	neighbour->heard = rx->learner->now;
	neighbour->restart_time = times[0];
	neighbour->recovery_time = earlier(times[1], LONGEST_RECOVERY);
}

const char *rx_hello(const struct rx *rx)
{
	struct learner *learner = rx->learner;
	uint32_t instances[2], times[2] = {};
	struct neighbour *neighbour;

	if (!read_words(rx, RSVP_CLASS_HELLO, instances))
		return "no usable HELLO";
	read_words(rx, RSVP_CLASS_RESTART_CAP, times);
	neighbour = neighbour_get(learner, rx->key.vrf,
				  rx->sent ? &rx->dst : &rx->src);
	if (!neighbour)
		return NULL;
	if (!neighbour->has_hellos) {
		begin_hellos(learner, neighbour);
		/* Until it is heard, take it to be like the node. */
		neighbour->restart_time = times[0];
		if (rx->sent && !instances[1])
			wait_for(learner, neighbour, times[0]);
	}
	if (rx->sent)
		follow_echo(learner, neighbour, instances[1]);
	else
		hear(rx, neighbour, instances[0], times);
	return NULL;
}
