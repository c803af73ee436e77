// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "key.h"

const struct rsvp_key *rsvp_key_init(union rsvp_key_buffer *buffer, u32 vrf,
				     const struct rsvp_object *session,
				     const struct rsvp_object *sender,
				     unsigned int alen)
{
	const struct rsvp_form *form = rsvp_session_form(session->ctype);
	unsigned int session_len = rsvp_object_len(session);
	unsigned int sender_len = rsvp_endpoint_len(alen);
	__be32 *to = buffer->key.objects;
	unsigned int copied = 0;

	if (unlikely(session_len > RSVP_DIAG_MAX_SESSION_LEN))
		return NULL;
	buffer->key.len = (sizeof(buffer->key) + sender_len + session_len + 4) &
			  ~7U;
	buffer->key.vrf = vrf;

	__builtin_memcpy(to, sender, sender_len);
	to += sender_len / 4;
	to[-1] &= rsvp_sender_form(sender->ctype)->mask;

	/* No known SESSION is shorter than a sender, and most are as long. */
	if (likely(form->alen)) {
		__builtin_memcpy(to, session, sender_len);
		to[1 + alen / 4] &= form->mask;
		copied = sender_len / 4;
	}
	for (; copied < session_len / 4; copied++)
		to[copied] = ((const __be32 *)session)[copied];
	to[copied] = 0;
	return &buffer->key;
}
