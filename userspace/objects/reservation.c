// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * The module keeps FLOWSPECs and FILTER_SPECs in their order, and moves the other
 * objects behind them, in theirs. So a label is known only by its rank.
 */
#include "objects/reservation.h"

#include "proto/stored.h"

static unsigned int count(const void *start, const void *end, u8 class_num)
{
	const struct rsvp_object *object;
	unsigned int found = 0;

	rsvp_for_each_object(object, start, end)
		found += object->class_num == class_num;
	return found;
}

/* @rank counts from 0. */
static const struct rsvp_object *nth(const void *start, const void *end,
				     u8 class_num, unsigned int rank)
{
	const struct rsvp_object *object;

	rsvp_for_each_object(object, start, end) {
		if (object->class_num == class_num && !rank--)
			return object;
	}
	return NULL;
}

const struct rsvp_object *filter_among_several(const void *start,
					       const void *end,
					       const struct rsvp_object *sender)
{
	return nth(start, end, RSVP_CLASS_FILTER_SPEC, 1) ?
		       rsvp_find_filter(start, end, sender) :
		       NULL;
}

/* Before the first FILTER_SPEC, a response may have the RECORD_ROUTE of the Path. */
static const struct rsvp_object *by_rank(const void *start, const void *end,
					 unsigned int rank, u8 class_num)
{
	const void *list = nth(start, end, RSVP_CLASS_FILTER_SPEC, 0);
	unsigned int filters = count(list, end, RSVP_CLASS_FILTER_SPEC);
	unsigned int found = count(list, end, class_num);

	if (found == filters)
		return nth(list, end, class_num, rank);
	/* Only some senders record their route, each after its label. */
	if (count(list, end, RSVP_CLASS_LABEL) == filters)
		return nth(nth(list, end, RSVP_CLASS_LABEL, rank),
			   nth(list, end, RSVP_CLASS_LABEL, rank + 1) ?: end,
			   class_num, 0);
	/* A list that was split for this sender has all filters, but only its label. */
	return found == 1 ? nth(list, end, class_num, 0) : NULL;
}

const struct rsvp_object *filter_object(const void *start, const void *end,
					const struct rsvp_object *filter,
					u8 class_num)
{
	unsigned int before;

	if (class_num != RSVP_CLASS_FLOWSPEC)
		return by_rank(start, end,
			       count(start, filter, RSVP_CLASS_FILTER_SPEC),
			       class_num);
	before = count(start, filter, class_num);
	return nth(start, end, class_num, before ? before - 1 : 0);
}

const struct rsvp_object *resv_object_for(const struct rsvpdiag_resv *resv,
					  const struct rsvp_object *sender,
					  u8 class_num)
{
	const struct rsvp_object *filter;
	const u8 *start = resv->objects, *end;

	if (!resv->objects_len)
		return NULL;
	end = start + resv->objects_len;
	filter = filter_among_several(start, end, sender);
	return filter ? filter_object(start, end, filter, class_num) :
			nth(start, end, class_num, 0);
}
