/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* RFC 2961: message order, and an index of adverts by MESSAGE_ID. */
#ifndef LEARN_MESSAGE_ID_H
#define LEARN_MESSAGE_ID_H

#include "advert.h"

/*
 * Keys are compared with memcmp(), so there must be no padding. @ifindex is set
 * only if the address of the neighbour that generated the MESSAGE_ID is unknown.
 * The node's @own have neither, as its Srefresh may come from any address.
 */
struct id_key {
	uint32_t vrf;
	uint32_t epoch;
	uint32_t identifier;
	uint32_t own;
	uint32_t ifindex;
	struct rsvpdiag_addr generator;
};

/* The adverts that came with one MESSAGE_ID, and the last message to list it */
struct message_id {
	struct id_key key;
	struct advert_list adverts;
	uint64_t refreshed;
};

/* Is @object a MESSAGE_ID that can be read? It may be NULL. */
bool message_id_usable(const struct rsvp_object *object);

/* The epoch of a MESSAGE_ID or MESSAGE_ID_LIST */
uint32_t message_id_epoch(const struct rsvp_object *object);

/* Is a message from @hop with @id older than the one that made @advert? */
bool message_id_is_stale(const struct advert *advert,
			 const struct advert_hop *hop,
			 const struct rsvp_object *id);

/* Add @advert to a tsearch() tree if it has a MESSAGE_ID, and remove it. */
void message_id_index(void **tree, uint32_t vrf, struct advert *advert);
void message_id_unindex(void **tree, struct advert *advert);

/* What @hop means by @key, whose generator and link are zero; or NULL */
struct message_id *message_id_find(void **tree, struct id_key key,
				   const struct advert_hop *hop);

#endif /* LEARN_MESSAGE_ID_H */
