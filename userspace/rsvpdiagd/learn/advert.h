/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Adverts: what one neighbour, or the node itself, last said of one sender. */
#ifndef RSVPDIAGD_LEARN_ADVERT_H
#define RSVPDIAGD_LEARN_ADVERT_H

#include <sys/queue.h>

#include "base/addr.h"
#include "base/clock.h"
#include "objects/wire.h"

LIST_HEAD(advert_list, advert);

enum advert_kind {
	ADVERT_PATH_IN, /* from the previous hop; at most one */
	ADVERT_PATH_OUT, /* sent by this node; one for each interface */
	ADVERT_RESV, /* one for each next hop */
};

/*
 * Who sent a message, by its RSVP_HOP, and on which link. The kernel does not
 * keep every address, so state that is read back from it may lack one.
 */
struct hop {
	struct rsvpdiag_addr addr;
	uint32_t lih;
	uint32_t ifindex;
};

/* Objects on their way into state */
struct objects {
	uint32_t data[RSVP_DIAG_MAX_OBJECTS_LEN / 4];
	uint32_t len;
};

/* What one Path or Resv message says about one sender */
struct claim {
	enum advert_kind kind;
	struct hop hop;
	uint32_t refresh_ms;
	struct objects objects;
};

/**
 * struct advert - a claim that is in force
 * @link: in its path, the newest first
 * @id_link: in @id
 * @id: all adverts that came with its MESSAGE_ID, or NULL
 * @path: its path
 * @kind: as in the claim
 * @hop: as in the claim
 * @refresh_ms: as in the claim
 * @expires: when it goes unless refreshed
 * @len: octets in @objects
 * @objects: as in the claim
 */
struct advert {
	LIST_ENTRY(advert) link;
	LIST_ENTRY(advert) id_link;
	struct message_id *id;
	struct path *path;
	enum advert_kind kind;
	struct hop hop;
	uint32_t refresh_ms;
	msec_t expires;
	uint32_t len;
	uint32_t objects[];
};

/* Add @object, unless it is NULL or there is no room. */
void objects_add(struct objects *objects, const struct rsvp_object *object);

static inline const struct rsvp_object *advert_find(const struct advert *advert,
						    u8 class_num)
{
	return objects_find(advert->objects, advert->len, class_num);
}

/* The first word of an object's body, in host order; @fallback without one */
uint32_t object_word(const struct rsvp_object *object, uint32_t fallback);

/* &enum rsvp_style, from a STYLE object that may be NULL */
static inline uint32_t style_vector(const struct rsvp_object *style)
{
	return object_word(style, 0) & 0x1f;
}

static inline uint32_t advert_style(const struct advert *advert)
{
	return style_vector(advert_find(advert, RSVP_CLASS_STYLE));
}

/* R from a TIME_VALUES object that may be NULL */
static inline uint32_t refresh_ms_of(const struct rsvp_object *time_values)
{
	return object_word(time_values, 0) ?: RSVPDIAG_DEFAULT_REFRESH * SECOND;
}

#endif /* RSVPDIAGD_LEARN_ADVERT_H */
