/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Which objects state may hold, and the order in which it holds them. */
#ifndef RSVP_PROTO_STORED_H
#define RSVP_PROTO_STORED_H

#include "wire.h"

enum rsvp_state_kind {
	RSVP_PATH_STATE,
	RSVP_RESV_STATE,
	RSVP_NODE_STATE,
	RSVP_RECORD_STATE,
};

/**
 * struct rsvp_stored - describes objects that are laid out ready to copy
 * @offset: how far they lie after this structure, in the same allocation
 * @len: octets in all
 * @tunnel_len: octets of SESSION_ASSOC, which come first
 * @default_len: octets up to the end of the default response's objects
 * @default_sum: their one's complement sum
 */
struct rsvp_stored {
	u16 offset;
	u16 len;
	u16 tunnel_len;
	u16 default_len;
	u16 default_sum;
};

static inline const u8 *rsvp_stored_data(const struct rsvp_stored *stored)
{
	return (const u8 *)stored + stored->offset;
}

/* The most octets of objects that @kind of state may hold */
unsigned int rsvp_stored_limit(enum rsvp_state_kind kind);

/* NULL if @kind of state may hold these objects, else what is wrong. */
const char *rsvp_stored_error(enum rsvp_state_kind kind, const void *objects,
			      unsigned int len);

/* Copy checked @objects to @to in response order, and describe them. */
void rsvp_stored_arrange(struct rsvp_stored *stored, void *to,
			 enum rsvp_state_kind kind, const void *objects,
			 unsigned int len);

/*
 * The first FILTER_SPEC from @start to @end that names the sender of another, or of
 * a SENDER_TEMPLATE, whatever their reserved fields; or NULL.
 */
const struct rsvp_object *rsvp_find_filter(const void *start, const void *end,
					   const struct rsvp_object *sender);

#endif /* RSVP_PROTO_STORED_H */
