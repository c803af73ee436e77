// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "changes.h"

static const char *const aspect_names[ASPECTS] = {
	[ASPECT_ANSWER] = "answer",
	[ASPECT_PATH_STATE] = "path-state",
	[ASPECT_ROUTE] = "route",
	[ASPECT_TSPEC] = "tspec",
	[ASPECT_RESERVATION] = "reservation",
	[ASPECT_TIMERS] = "timers",
	[ASPECT_EVIDENCE] = "evidence",
	[ASPECT_OTHER] = "objects",
};

static enum aspect aspect_of(const struct rsvp_object *object)
{
	switch (object->class_num) {
	case RSVP_CLASS_SENDER_TSPEC:
		return ASPECT_TSPEC;
	case RSVP_CLASS_STYLE:
	case RSVP_CLASS_FLOWSPEC:
	case RSVP_CLASS_FILTER_SPEC:
		return ASPECT_RESERVATION;
	default:
		return ASPECT_OTHER;
	}
}

static bool holds(const struct hop *hop, const struct rsvp_object *wanted)
{
	const struct rsvp_object *object;

	rsvp_for_each_object(object, hop->objects, hop->end)
		if (object_equal(object, wanted))
			return true;
	return false;
}

/* The aspects in which @a has an object that @b lacks; their order is free. */
static unsigned int unmatched(const struct hop *a, const struct hop *b)
{
	const struct rsvp_object *object;
	unsigned int aspects = 0;

	rsvp_for_each_object(object, a->objects, a->end)
		if (!(a->has_evidence &&
		      object->class_num == RSVPDIAG_EVIDENCE_CLASS) &&
		    !(aspects & BIT(aspect_of(object))) && !holds(b, object))
			aspects |= BIT(aspect_of(object));
	return aspects;
}

/* A LAST-HOP names an outgoing interface only if reserved, so ignore it. */
static bool same_route(const struct hop *a, const struct hop *b)
{
	return same_addr(&a->incoming, &b->incoming) &&
	       same_addr(&a->phop, &b->phop) &&
	       (a->starts_reply || same_addr(&a->outgoing, &b->outgoing)) &&
	       hop_cloud(a) == hop_cloud(b);
}

/* An error that is only repeated has a new time, which is no change. */
static bool same_evidence(const struct hop *a, const struct hop *b)
{
	const struct rsvpdiag_last_error *first = &a->evidence.error;
	const struct rsvpdiag_last_error *second = &b->evidence.error;

	return a->evidence.flags == b->evidence.flags &&
	       first->standing == second->standing &&
	       first->code == second->code && first->value == second->value &&
	       same_addr(&first->node, &second->node);
}

/* Either hop is NULL if it did not answer. */
static unsigned int differences(const struct hop *a, const struct hop *b)
{
	unsigned int aspects;

	if (!a || !b)
		return a == b ? 0 : BIT(ASPECT_ANSWER);
	if (hop_has_path(a) != hop_has_path(b))
		return BIT(ASPECT_PATH_STATE);

	aspects = unmatched(a, b) | unmatched(b, a);
	if (!same_route(a, b))
		aspects |= BIT(ASPECT_ROUTE);
	if (a->merged != b->merged)
		aspects |= BIT(ASPECT_RESERVATION);
	if (!same_evidence(a, b))
		aspects |= BIT(ASPECT_EVIDENCE);
	if (!hop_same_timers(a, b))
		aspects |= BIT(ASPECT_TIMERS);
	return aspects;
}

static void count(struct tally *tally, unsigned int round)
{
	tally->count++;
	tally->round = round;
}

void changes_add_round(struct changes *changes, const struct path *before,
		       const struct path *now)
{
	if (++changes->round == 1)
		return;

	for (unsigned int i = 0; i < MAX_HOPS; i++) {
		unsigned int aspects = differences(path_answer(before, i + 1),
						   path_answer(now, i + 1));

		changes->latest[i] = aspects;
		if (aspects)
			count(&changes->hops[i], changes->round);
		for (int aspect = 0; aspect < ASPECTS; aspect++)
			if (aspects & BIT(aspect))
				count(&changes->aspects[i][aspect],
				      changes->round);
	}
}

json_t *changes_json(const struct changes *changes)
{
	json_t *list = json_array();

	for (int i = 0; i < MAX_HOPS; i++) {
		for (int aspect = 0; aspect < ASPECTS; aspect++) {
			const struct tally *tally =
				&changes->aspects[i][aspect];

			if (!tally->count)
				continue;
			json_array_append_new(
				list, json_pack("{si ss si si}", "hop", i + 1,
						"what", aspect_names[aspect],
						"count", tally->count,
						"last_round", tally->round));
		}
	}
	return list;
}
