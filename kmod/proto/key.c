// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "key.h"

static void *put_masked(void *to, const struct rsvp_object *object)
{
	rsvp_identity_mask(memcpy(to, object, rsvp_object_len(object)));
	return rsvp_object_end(to);
}

noinline const struct rsvp_key *
rsvp_key_init_any(struct rsvp_key *key, u32 vrf,
		  const struct rsvp_object *session,
		  const struct rsvp_object *sender)
{
	__be32 *end = key->objects;

	if (rsvp_object_len(session) > RSVP_DIAG_MAX_SESSION_LEN)
		return NULL;
	if (sender)
		end = put_masked(end, sender);
	end = put_masked(end, session);
	*end = 0;
	key->len = rsvp_key_len((end - key->objects) * sizeof(*end));
	key->vrf = vrf;
	return key;
}

const struct rsvp_key *rsvp_key_init(struct rsvp_key *key, u32 vrf,
				     const struct rsvp_object *session,
				     const struct rsvp_object *sender,
				     unsigned int alen)
{
	const struct rsvp_form *form = rsvp_session_form(session->ctype);
	unsigned int sender_len = rsvp_endpoint_len(alen);
	__be32 *to = key->objects;
	unsigned int copied;

	if (unlikely(!form->alen || sender->length != htons(sender_len)))
		return rsvp_key_init_any(key, vrf, session, sender);
	key->vrf = vrf;
	key->len = rsvp_key_len(sender_len + form->len);

	__builtin_memcpy(to, sender, sender_len);
	to += sender_len / 4;
	to[-1] &= rsvp_sender_form(sender->ctype)->mask;

	/* No known SESSION is shorter than such a sender, and most are as long. */
	__builtin_memcpy(to, session, sender_len);
	to[1 + alen / 4] &= form->mask;
	for (copied = sender_len / 4; copied < form->len / 4U; copied++)
		to[copied] = ((const __be32 *)session)[copied];
	to[copied] = 0;
	return key;
}
