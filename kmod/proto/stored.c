// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "stored.h"
#include "identity.h"
#include "rsvp_diag.h"

enum rank {
	RANK_TUNNEL,
	RANK_DEFAULT,
	RANK_ON_REQUEST,
};

static const struct {
	unsigned int len;
	const char *error;
} limits[] = {
#define LIMIT(len)                                               \
	{                                                        \
		len, "objects: more than " STRING(len) " octets" \
	}
#define STRING(number) #number
	[RSVP_PATH_STATE] = LIMIT(RSVP_DIAG_MAX_OBJECTS_LEN),
	[RSVP_RESV_STATE] = LIMIT(RSVP_DIAG_MAX_OBJECTS_LEN),
	[RSVP_NODE_STATE] = LIMIT(RSVP_DIAG_MAX_NODE_LEN),
	[RSVP_RECORD_STATE] = LIMIT(RSVP_DIAG_MAX_RECORD_LEN),
};

unsigned int rsvp_stored_limit(enum rsvp_state_kind kind)
{
	return limits[kind].len;
}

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
		if (kind != RSVP_RESV_STATE)
			return "objects: STYLE, FLOWSPEC and FILTER_SPEC belong to a reservation";
		return NULL;
	case RSVP_CLASS_SENDER_TSPEC:
		if (kind != RSVP_PATH_STATE)
			return "objects: SENDER_TSPEC belongs to a path";
		return NULL;
	default:
		return NULL;
	}
}

const char *rsvp_stored_error(enum rsvp_state_kind kind, const void *objects,
			      unsigned int len)
{
	bool is_record = kind == RSVP_RECORD_STATE;
	const struct rsvp_object *object;
	const char *error;
	const void *end;

	if (!len)
		return is_record ? "objects: a record needs one" : NULL;
	if (len > limits[kind].len)
		return limits[kind].error;
	end = (const u8 *)objects + len;
	rsvp_for_each_object(object, objects, end) {
		error = class_error(kind, object->class_num);
		if (error)
			return error;
		if ((is_record || kind == RSVP_NODE_STATE) && !object->ctype)
			return "objects: no request could select C-Type 0";
		if (is_record && object != objects)
			return "objects: a record has only one";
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

/* Copy the objects of one rank to @to, and return where they end. */
static u8 *copy_rank(u8 *to, enum rank rank, enum rsvp_state_kind kind,
		     const u8 *objects, unsigned int len)
{
	const struct rsvp_object *object;
	unsigned int at, size;

	for (at = 0; at < len; at += size) {
		object = (const void *)(objects + at);
		size = rsvp_object_len(object);
		if (rank_of(kind, object->class_num) == rank)
			to = (u8 *)memcpy(to, object, size) + size;
	}
	return to;
}

void rsvp_stored_arrange(struct rsvp_stored *stored, void *to,
			 enum rsvp_state_kind kind, const void *objects,
			 unsigned int len)
{
	u8 *start = to, *end;

	stored->offset = start - (u8 *)stored;
	stored->len = len;
	end = copy_rank(start, RANK_TUNNEL, kind, objects, len);
	stored->tunnel_len = end - start;
	end = copy_rank(end, RANK_DEFAULT, kind, objects, len);
	stored->default_len = end - start;
	stored->default_sum = rsvp_fold(rsvp_sum(start, stored->default_len));
	if (stored->default_len < len)
		copy_rank(end, RANK_ON_REQUEST, kind, objects, len);
}

/* Each address, of which a P2MP sender has two, has one more word after it. */
static bool is_same_sender(const struct rsvp_object *a,
			   const struct rsvp_object *b)
{
	const struct rsvp_form *form = rsvp_sender_form(a->ctype);
	const __be32 *x = rsvp_object_body(a), *y = rsvp_object_body(b);
	unsigned int words = form->alen / 4;

	if (a->ctype != b->ctype || a->length != b->length ||
	    rsvp_object_len(a) != form->len)
		return false;
	for (; x != rsvp_object_end(a); x += words + 1, y += words + 1) {
		if ((x[words] ^ y[words]) & form->mask ||
		    memcmp(x, y, form->alen) != 0)
			return false;
	}
	return true;
}

const struct rsvp_object *rsvp_find_filter(const void *start, const void *end,
					   const struct rsvp_object *sender)
{
	const struct rsvp_object *object;

	rsvp_for_each_object(object, start, end) {
		if (object->class_num == RSVP_CLASS_FILTER_SPEC &&
		    is_same_sender(object, sender))
			return object;
	}
	return NULL;
}
