/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The nodes in an EXPLICIT_ROUTE or RECORD_ROUTE (RFC 3209 and 3477). */
#ifndef OBJECTS_ROUTE_H
#define OBJECTS_ROUTE_H

#include "lib/span.h"
#include "objects/wire.h"

#define ROUTE_PROTECTION_IN_USE 0x02
/* RFC 4561: the address is a router ID. */
#define ROUTE_NODE_ID 0x20

/* @label is that of a Label subobject which follows it, if it @has_label. */
struct route_node {
	struct rsvpdiag_addr addr;
	u8 prefix_len;
	bool loose;
	u8 flags;
	bool has_label;
	u32 label;
};

/* Does it name one address that the route must visit next? */
static inline bool route_node_is_exact(const struct route_node *node)
{
	return !node->loose && node->prefix_len == 8 * node->addr.len;
}

/* The subobjects of @route, which may be NULL */
struct span route_nodes(const struct rsvp_object *route);

/* Take the next subobject that names a node, if there is one. */
bool route_take(struct span *nodes, struct route_node *node);

#endif /* OBJECTS_ROUTE_H */
