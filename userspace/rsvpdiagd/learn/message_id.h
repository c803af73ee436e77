/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* RFC 2961: message order, and summary refresh by MESSAGE_ID. */
#ifndef RSVPDIAGD_LEARN_MESSAGE_ID_H
#define RSVPDIAGD_LEARN_MESSAGE_ID_H

#include "state.h"

/* Is @object a MESSAGE_ID that can be read? It may be NULL. */
bool message_id_usable(const struct rsvp_object *object);

/* Is a message from @hop with @id older than the one that made @advert? */
bool message_id_is_stale(const struct advert *advert, const struct hop *hop,
			 const struct rsvp_object *id);

/* Let summary refreshes find @advert, if it has a MESSAGE_ID; and undo that. */
void message_id_index(struct state *state, struct advert *advert);
void message_id_unindex(struct state *state, struct advert *advert);

/* Refresh what a MESSAGE_ID_LIST from @hop names. False if it is malformed. */
bool message_id_refresh(struct state *state, uint32_t vrf,
			const struct hop *hop, const struct rsvp_object *list);

#endif /* RSVPDIAGD_LEARN_MESSAGE_ID_H */
