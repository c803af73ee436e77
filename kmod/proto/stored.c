// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "stored.h"
#include "rsvp_diag.h"

enum rank {
	RANK_TUNNEL,
	RANK_DEFAULT,
	RANK_ON_REQUEST,
};

static const char *class_error(enum rsvp_state_kind kind, u8 class_num)
{
	switch (class_num) {
	case RSVP_CLASS_INTEGRITY:
	case RSVP_CLASS_POLICY_DATA:
		return "objects: INTEGRITY and POLICY_DATA are never stored";
	case RSVP_CLASS_SESSION:
	case RSVP_CLASS_SENDER_TEMPLATE:
	case RSVP_CLASS_RSVP_HOP:
		return "objects: SESSION, SENDER_TEMPLATE and RSVP_HOP have fields of their own";
	case RSVP_CLASS_NULL:
	case RSVP_CLASS_DIAGNOSTIC:
	case RSVP_CLASS_ROUTE:
	case RSVP_CLASS_DIAG_RESPONSE:
	case RSVP_CLASS_DIAG_SELECT:
		return "objects: NULL and diagnostic objects are not state";
	case RSVP_CLASS_STYLE:
	case RSVP_CLASS_FLOWSPEC:
	case RSVP_CLASS_FILTER_SPEC:
		if (kind == RSVP_PATH_STATE)
			return "objects: STYLE, FLOWSPEC and FILTER_SPEC belong to a reservation";
		return NULL;
	case RSVP_CLASS_SENDER_TSPEC:
		if (kind == RSVP_RESV_STATE)
			return "objects: SENDER_TSPEC belongs to a path";
		return NULL;
	default:
		return NULL;
	}
}

const char *rsvp_stored_error(enum rsvp_state_kind kind, const void *objects,
			      unsigned int len)
{
	const struct rsvp_object *object;
	const char *error;
	const void *end;

	if (!len)
		return NULL;
	if (len > RSVP_DIAG_MAX_OBJECTS_LEN)
		return "objects: more than 4096 octets";
	end = (const u8 *)objects + len;
	rsvp_for_each_object(object, objects, end) {
		error = class_error(kind, object->class_num);
		if (error)
			return error;
	}
	if (object != end)
		return "objects: a length is below 4, not a multiple of 4 or past the end";
	return NULL;
}

static enum rank rank_of(enum rsvp_state_kind kind, u8 class_num)
{
	switch (class_num) {
	case RSVP_CLASS_SESSION_ASSOC:
		return kind == RSVP_PATH_STATE ? RANK_TUNNEL : RANK_ON_REQUEST;
	case RSVP_CLASS_SENDER_TSPEC:
	case RSVP_CLASS_STYLE:
	case RSVP_CLASS_FLOWSPEC:
	case RSVP_CLASS_FILTER_SPEC:
		return RANK_DEFAULT;
	default:
		return RANK_ON_REQUEST;
	}
}

void rsvp_stored_arrange(struct rsvp_stored *stored, void *to,
			 enum rsvp_state_kind kind, const void *objects,
			 unsigned int len)
{
	unsigned int ends[RANK_ON_REQUEST + 1] = { 0 };
	const struct rsvp_object *object;
	unsigned int rank, used = 0;

	for (rank = RANK_TUNNEL; len && rank <= RANK_ON_REQUEST; rank++) {
		rsvp_for_each_object(object, objects,
				     (const u8 *)objects + len) {
			if (rank_of(kind, object->class_num) != rank)
				continue;
			memcpy((u8 *)to + used, object,
			       rsvp_object_len(object));
			used += rsvp_object_len(object);
		}
		ends[rank] = used;
	}
	stored->offset = (u8 *)to - (u8 *)stored;
	stored->len = len;
	stored->tunnel_len = ends[RANK_TUNNEL];
	stored->default_len = ends[RANK_DEFAULT];
	stored->default_sum = rsvp_fold(rsvp_sum(to, stored->default_len));
}
