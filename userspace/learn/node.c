// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <stdlib.h>

#include "node.h"

bool node_add_address(struct node *node, const struct node_address *address)
{
	struct node_address *all = reallocarray(node->addresses,
						node->n_addresses + 1,
						sizeof(*all));

	if (!all)
		return false;
	all[node->n_addresses++] = *address;
	node->addresses = all;
	return true;
}

/* Links stay sorted: the kernel gives them in order, or nearly. */
bool node_add_link(struct node *node, const struct node_link *link)
{
	struct node_link *all = reallocarray(node->links, node->n_links + 1,
					     sizeof(*all));
	size_t at;

	if (!all)
		return false;
	for (at = node->n_links++; at && all[at - 1].ifindex > link->ifindex;
	     at--)
		all[at] = all[at - 1];
	all[at] = *link;
	node->links = all;
	return true;
}

void node_clear(struct node *node)
{
	for (size_t i = 0; i < node->n_links; i++)
		free(node->links[i].altnames);
	free(node->addresses);
	free(node->links);
	*node = (struct node){};
}

static int compare_index(const void *key, const void *element)
{
	const struct node_link *link = element;
	uint32_t ifindex = *(const uint32_t *)key;

	return (ifindex > link->ifindex) - (ifindex < link->ifindex);
}

const struct node_link *node_link(const struct node *node, uint32_t ifindex)
{
	if (!node->links)
		return NULL;
	return bsearch(&ifindex, node->links, node->n_links,
		       sizeof(*node->links), compare_index);
}

bool node_link_has_name(const struct node_link *link, const char *name)
{
	for (size_t i = 0; i < link->n_altnames; i++) {
		if (!strcmp(link->altnames[i], name))
			return true;
	}
	return !strcmp(link->name, name);
}

const struct node_link *node_link_named(const struct node *node,
					const char *name)
{
	for (size_t i = 0; i < node->n_links; i++) {
		if (node_link_has_name(&node->links[i], name))
			return &node->links[i];
	}
	return NULL;
}

uint32_t node_vrf(const struct node *node, uint32_t ifindex)
{
	const struct node_link *link = node_link(node, ifindex);

	if (link && !link->is_vrf)
		link = node_link(node, link->master);
	return link && link->is_vrf ? link->ifindex : 0;
}

bool node_link_is_routed(const struct node *node, uint32_t ifindex)
{
	const struct node_link *link = node_link(node, ifindex);

	return link && !link->is_vrf && link->master == node_vrf(node, ifindex);
}

static bool in_view(const struct node *node, const struct node_address *own,
		    uint32_t ifindex)
{
	return !ifindex ||
	       node_vrf(node, own->ifindex) == node_vrf(node, ifindex);
}

static bool is_link_local(const struct rsvpdiag_addr *addr)
{
	return addr->len == 16 && IN6_IS_ADDR_LINKLOCAL(addr->bytes);
}

bool node_owns(const struct node *node, const struct rsvpdiag_addr *addr,
	       uint32_t ifindex)
{
	bool scoped = is_link_local(addr) && node_link_is_routed(node, ifindex);

	for (size_t i = 0; i < node->n_addresses; i++) {
		const struct node_address *own = &node->addresses[i];

		if (same_addr(&own->addr, addr) &&
		    (scoped ? own->ifindex == ifindex :
			      in_view(node, own, ifindex)))
			return true;
	}
	return false;
}

const struct node_address *node_subnet(const struct node *node,
				       uint32_t ifindex,
				       const struct rsvpdiag_addr *addr)
{
	for (size_t i = 0; i < node->n_addresses; i++) {
		const struct node_address *own = &node->addresses[i];

		if (own->ifindex == ifindex &&
		    addr_shared_bits(&own->addr, addr) >=
			    (own->prefix_len ?: addr_link_bits(addr)))
			return own;
	}
	return NULL;
}

const struct node_address *
node_nearest_address(const struct node *node, const struct rsvpdiag_addr *addr,
		     uint32_t ifindex)
{
	const struct node_address *nearest = NULL;
	int best = -1;

	for (size_t i = 0; i < node->n_addresses; i++) {
		const struct node_address *own = &node->addresses[i];
		int bits = addr_shared_bits(&own->addr, addr);

		if (bits > best && in_view(node, own, ifindex)) {
			best = bits;
			nearest = own;
		}
	}
	return nearest;
}

bool node_first_other(const struct node *node, const struct rsvp_object *route,
		      uint32_t ifindex, struct route_node *other)
{
	struct span nodes = route_nodes(route);

	while (route_take(&nodes, other)) {
		if (!node_owns(node, &other->addr, ifindex))
			return true;
	}
	return false;
}

uint32_t node_nearest(const struct node *node, const struct rsvpdiag_addr *addr,
		      uint32_t ifindex)
{
	const struct node_address *own = node_nearest_address(node, addr,
							      ifindex);

	return own ? own->ifindex : 0;
}

static bool is_loopback(const struct node *node, uint32_t ifindex)
{
	return ifindex == LOOPBACK_IFINDEX ||
	       ifindex == node_vrf(node, ifindex);
}

static bool is_watched(const struct node *node, uint32_t ifindex)
{
	const struct node_link *link = node_link(node, ifindex);

	return link && !link->unwatched && !is_loopback(node, ifindex);
}

/* A watched link with an address, if all such links are in one VRF; else 0 */
static uint32_t link_of_only_vrf(const struct node *node)
{
	uint32_t found = 0;

	for (size_t i = 0; i < node->n_addresses; i++) {
		const struct node_address *own = &node->addresses[i];

		if (!is_watched(node, own->ifindex))
			continue;
		if (!in_view(node, own, found))
			return 0;
		found = own->ifindex;
	}
	return found;
}

static bool names_better(const struct node *node, const struct node_address *a,
			 const struct node_address *b)
{
	if (is_loopback(node, a->ifindex) != is_loopback(node, b->ifindex))
		return is_loopback(node, a->ifindex);
	return memcmp(a->addr.bytes, b->addr.bytes, a->addr.len) < 0;
}

struct rsvpdiag_addr node_router(const struct node *node, unsigned int alen)
{
	uint32_t view = link_of_only_vrf(node);
	const struct node_address *best = NULL;

	for (size_t i = 0; view && i < node->n_addresses; i++) {
		const struct node_address *own = &node->addresses[i];

		if (own->addr.len == alen && address_is_unique(&own->addr) &&
		    in_view(node, own, view) &&
		    (is_loopback(node, own->ifindex) ||
		     is_watched(node, own->ifindex)) &&
		    (!best || names_better(node, own, best)))
			best = own;
	}
	return best ? best->addr : (struct rsvpdiag_addr){};
}
