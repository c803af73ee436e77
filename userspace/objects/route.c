// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "objects/route.h"

#define LOOSE 0x80
#define TYPE_IPV4 1
#define TYPE_IPV6 2
#define TYPE_LABEL 3
#define TYPE_UNNUMBERED 4
#define LABEL_LEN 8
#define UNNUMBERED_LEN 12

struct span route_nodes(const struct rsvp_object *route)
{
	if (!route || route->ctype != 1)
		return (struct span){};
	return object_body(route);
}

static bool read_node(const u8 *subobject, struct route_node *node)
{
	u8 type = subobject[0] & ~LOOSE, len = subobject[1];
	unsigned int alen = type == TYPE_IPV6 ? RSVP_ALEN6 : RSVP_ALEN4;

	node->loose = subobject[0] & LOOSE;
	if (type == TYPE_UNNUMBERED && len == UNNUMBERED_LEN) {
		node->addr = addr_from(subobject + 4, alen);
		node->prefix_len = 8 * alen;
		node->flags = subobject[2];
		return true;
	}
	if ((type != TYPE_IPV4 && type != TYPE_IPV6) || len != alen + 4)
		return false;
	node->addr = addr_from(subobject + 2, alen);
	node->prefix_len = subobject[len - 2];
	node->flags = subobject[len - 1];
	return true;
}

static void take_label(struct span *nodes, struct route_node *node)
{
	node->has_label = nodes->len >= LABEL_LEN &&
			  nodes->data[0] == TYPE_LABEL &&
			  nodes->data[1] == LABEL_LEN;
	node->label = node->has_label ?
			      get_be32(span_take(nodes, LABEL_LEN) + 4) :
			      0;
}

bool route_take(struct span *nodes, struct route_node *node)
{
	while (nodes->len >= 4 && nodes->data[1] >= 4) {
		const u8 *subobject = span_take(nodes, nodes->data[1]);

		if (!subobject)
			break;
		if (read_node(subobject, node)) {
			take_label(nodes, node);
			return true;
		}
	}
	return false;
}
