/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Objects back to back and aligned, as in a message or in state. */
#ifndef LIB_OBJECT_LIST_H
#define LIB_OBJECT_LIST_H

#include <rsvpdiag.h>

#include "span.h"

/* Classes beyond &enum rsvp_class, which the module has no use for */
enum {
	RSVP_CLASS_RECOVERY_LABEL = 34,
	RSVP_CLASS_UPSTREAM_LABEL = 35,
	RSVP_CLASS_LABEL_SET = 36,
	RSVP_CLASS_PROTECTION = 37,
	RSVP_CLASS_S2L_SUB_LSP = 50,
	RSVP_CLASS_DETOUR = 63,
	RSVP_CLASS_CLASSTYPE = 66,
	RSVP_CLASS_NODE_CHAR = 128,
	RSVP_CLASS_SUGGESTED_LABEL = 129,
	RSVP_CLASS_ACCEPTABLE_LABEL_SET = 130,
	RSVP_CLASS_RESTART_CAP = 131,
	RSVP_CLASS_CAPABILITY = 134,
	RSVP_CLASS_LSP_TUNNEL_INTERFACE_ID = 193,
	RSVP_CLASS_ADMIN_STATUS = 196,
	RSVP_CLASS_SECONDARY_EXPLICIT_ROUTE = 200,
	RSVP_CLASS_SECONDARY_RECORD_ROUTE = 201,
	RSVP_CLASS_FAST_REROUTE = 205,
};

/* Objects on their way into state */
struct objects {
	uint32_t data[RSVP_DIAG_MAX_OBJECTS_LEN / 4];
	uint32_t len;
};

#define for_each_in_list(object, list)             \
	rsvp_for_each_object(object, (list)->data, \
			     (const u8 *)(list)->data + (list)->len)

static inline struct span object_body(const struct rsvp_object *object)
{
	return (struct span){ rsvp_object_body(object),
			      rsvp_object_len(object) - sizeof(*object) };
}

/* The first object of a class in @len aligned octets, or NULL */
const struct rsvp_object *objects_find(const void *objects, size_t len,
				       u8 class_num);

/* Orders whole objects, of any alignment, as memcmp() orders octets. */
int object_compare(const void *a, const void *b);

static inline bool object_equal(const void *a, const void *b)
{
	return !object_compare(a, b);
}

/* Returns where the next object goes. */
void *put_copy(void *at, const void *object);

/* Add @object, unless it is NULL. Returns false if there is no room. */
bool objects_add(struct objects *objects, const struct rsvp_object *object);
/* Add a small @object in any case. Returns false if the last ones gave way. */
bool objects_force(struct objects *objects, const struct rsvp_object *object);
/* The first word of an object's body, in host order; 0 without one */
uint32_t object_word(const struct rsvp_object *object);
bool objects_hold(const struct objects *objects,
		  const struct rsvp_object *object);
/* Make @rest of the @len octets at @objects, less those that @unwanted holds. */
void objects_subtract(struct objects *rest, const void *objects, size_t len,
		      const struct objects *unwanted);

#endif /* LIB_OBJECT_LIST_H */
