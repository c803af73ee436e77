/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The identity of path state: VRF, SENDER_TEMPLATE and SESSION. */
#ifndef RSVP_PROTO_KEY_H
#define RSVP_PROTO_KEY_H

#include "identity.h"
#include "rsvp_diag.h"

/**
 * struct rsvp_key - equal octets mean the same path
 * @len: octets in the key, this header included; a multiple of eight
 * @vrf: index of the VRF device, or 0
 * @objects: the masked SENDER_TEMPLATE and SESSION, padded with zeros
 */
struct rsvp_key {
	u32 len;
	u32 vrf;
	__be32 objects[];
} __aligned(8);

/* What making a key needs, for objects of that many octets together */
#define RSVP_KEY_ROOM(objects_len) (sizeof(struct rsvp_key) + (objects_len) + 4)
#define RSVP_KEY_MAX_LEN \
	RSVP_KEY_ROOM(RSVP_MAX_SENDER_LEN + RSVP_DIAG_MAX_SESSION_LEN)

union rsvp_key_buffer {
	struct rsvp_key key;
	u8 room[RSVP_KEY_MAX_LEN];
};

static inline unsigned int rsvp_key_len(unsigned int objects_len)
{
	return RSVP_KEY_ROOM(objects_len) & ~7U;
}

static inline const struct rsvp_object *
rsvp_key_sender(const struct rsvp_key *key)
{
	return (const void *)key->objects;
}

static inline const struct rsvp_object *
rsvp_key_session(const struct rsvp_key *key)
{
	return rsvp_object_end(rsvp_key_sender(key));
}

static inline unsigned int rsvp_key_alen(const struct rsvp_key *key)
{
	return rsvp_sender_form(rsvp_key_sender(key)->ctype)->alen;
}

/*
 * Make the key of a checked @session and @sender whose addresses have @alen
 * octets, in @key, which has room for it. Returns NULL if the SESSION is
 * longer than any that state has.
 */
RSVP_LINKAGE const struct rsvp_key *
rsvp_key_init(struct rsvp_key *key, u32 vrf, const struct rsvp_object *session,
	      const struct rsvp_object *sender, unsigned int alen);

/* The same, but slower. A record's key has no @sender, and opens with the SESSION. */
RSVP_LINKAGE const struct rsvp_key *
rsvp_key_init_any(struct rsvp_key *key, u32 vrf,
		  const struct rsvp_object *session,
		  const struct rsvp_object *sender);

static inline bool rsvp_key_equal(const struct rsvp_key *a,
				  const struct rsvp_key *b)
{
	const u64 *next_a = (const u64 *)a, *next_b = (const u64 *)b;
	const u64 *end = next_a + a->len / sizeof(u64);

	/* The first word holds the length, so keys that differ in it stop there. */
	do {
		if (*next_a++ != *next_b++)
			return false;
	} while (next_a != end);
	return true;
}

#endif /* RSVP_PROTO_KEY_H */
