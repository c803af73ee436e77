// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Hello (RFC 3209 section 5): what the node's own tell about its neighbours. */
#include "objects/names.h"
#include "signalling.h"

/* State with a period this long relies on Hellos to end it (RFC 8370). */
#define LONG_REFRESH (300 * SECOND)
#define TWO_WORDS_LEN 12

static bool read_words(const struct signalling *s, u8 class_num,
		       uint32_t words[2])
{
	const struct rsvp_object *object = rsvp_message_find(s->message,
							     class_num);
	const __be32 *body;

	if (!object || rsvp_object_len(object) != TWO_WORDS_LEN)
		return false;
	body = rsvp_object_body(object);
	words[0] = ntohl(body[0]);
	words[1] = ntohl(body[1]);
	return true;
}

/* A Path that the node sends is left to its own PathTear. */
static void time_out(struct state *state, struct learned_path *path,
		     const struct neighbour *lost)
{
	struct advert *advert;

	LIST_FOREACH(advert, &path->adverts, link) {
		if (!neighbour_has(&state->neighbours, lost, advert))
			continue;
		advert->suspended = true;
		if (advert->kind == ADVERT_PATH_OUT ||
		    advert->refresh_ms < LONG_REFRESH)
			continue;
		advert->refreshed = LONG_AGO;
		advert_expire_at(state, advert, state->now);
		path_touch(state, path, TOUCH_ALL);
	}
	if (path_ends(path) <= state->now)
		path_tear(state, path);
}

static void give_up(struct state *state, const struct neighbour *lost)
{
	struct session *session;
	struct learned_path *path, *next;

	TAILQ_FOREACH(session, &state->sessions, link) {
		for_each_path(path, next, session)
			time_out(state, path, lost);
	}
	state_sweep(state);
}

const char *learn_hello(const struct signalling *s)
{
	struct neighbours *neighbours = &s->state->neighbours;
	uint32_t instances[2], times[2] = {};
	const struct neighbour *lost;
	struct hello hello = {
		.addr = s->sent ? s->dst : s->src,
		.ifindex = s->hop.ifindex,
	};

	if (!read_words(s, RSVP_CLASS_HELLO, instances))
		return "no usable HELLO";
	read_words(s, RSVP_CLASS_RESTART_CAP, times);
	hello.dst_instance = instances[1];
	hello.restart_time = times[0];
	hello.recovery_time = times[1];
	if (!s->sent) {
		neighbour_heard(neighbours, &hello, s->state->now);
		return NULL;
	}
	lost = neighbour_greeted(neighbours, &hello, s->state->now);
	if (lost)
		give_up(s->state, lost);
	return NULL;
}
