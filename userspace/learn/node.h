/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The addresses and links of the node whose state is learned. */
#ifndef LEARN_NODE_H
#define LEARN_NODE_H

#include "base/addr.h"
#include "objects/route.h"

/* Linux gives "lo" this index in every namespace. */
#define LOOPBACK_IFINDEX 1

/* @prefix_len is 0 if it is not known. */
struct node_address {
	struct rsvpdiag_addr addr;
	uint32_t ifindex;
	uint8_t prefix_len;
};

/*
 * @master is the bridge, bond or VRF that the link belongs to, or 0. @altnames are
 * those of its alternative names that are short enough to be configured. An
 * @unwatched link's packets do not reach the learner. One that is @down without being
 * @set_down has lost carrier. @mtu is 0 if it is not known. A link with @mpls_input
 * takes labelled packets in, and one that @needs_via delivers only what is addressed
 * to a neighbour, as Ethernet does.
 */
struct node_link {
	uint32_t ifindex;
	uint32_t master;
	uint32_t mtu;
	bool is_vrf;
	bool is_ifb;
	bool down;
	bool set_down;
	bool unwatched;
	bool mpls_input;
	bool needs_via;
	char name[IF_NAMESIZE];
	char (*altnames)[IF_NAMESIZE];
	size_t n_altnames;
};

/**
 * struct label_hop - one next hop of a label route; it is dead while its link is down
 * @ifindex: the link that packets leave by
 * @top: the outermost label that they get in place of theirs, unless @depth is 0
 * @bottom: likewise the innermost
 * @via: the neighbour, or none
 * @via_link_layer: the neighbour is named by such an address instead
 * @depth: how many labels they get; with none, theirs is popped
 */
struct label_hop {
	uint32_t ifindex;
	uint32_t top;
	uint32_t bottom;
	struct rsvpdiag_addr via;
	bool via_link_layer;
	uint8_t depth;
};

/* A route of the kernel's label table. A @foreign one is known not to be RSVP's. */
struct label_route {
	uint32_t label;
	bool foreign;
	uint8_t n_hops;
	const struct label_hop *hops;
};

/* Zero is a node with nothing. */
struct node {
	struct node_address *addresses;
	size_t n_addresses;
	struct node_link *links;
	size_t n_links;
};

bool node_add_address(struct node *node, const struct node_address *address);
/* On success the node owns @link->altnames. */
bool node_add_link(struct node *node, const struct node_link *link);
void node_clear(struct node *node);

/* Is @name the main name of @link, or an alternative one? */
bool node_link_has_name(const struct node_link *link, const char *name);

/* Each returns NULL if there is no such link. */
const struct node_link *node_link(const struct node *node, uint32_t ifindex);
const struct node_link *node_link_named(const struct node *node,
					const char *name);

/* The index of the VRF that a link is in or is, or 0 */
uint32_t node_vrf(const struct node *node, uint32_t ifindex);

/* False for a VRF, and for a port, whose packets another link shows again. */
bool node_link_is_routed(const struct node *node, uint32_t ifindex);

/* Is @addr the node's own, seen from link @ifindex, or from any if that is 0? */
bool node_owns(const struct node *node, const struct rsvpdiag_addr *addr,
	       uint32_t ifindex);

/* The address on link @ifindex whose subnet has @addr, or NULL */
const struct node_address *node_subnet(const struct node *node,
				       uint32_t ifindex,
				       const struct rsvpdiag_addr *addr);

/* The first node of @route, which may be NULL, that is not this one */
bool node_first_other(const struct node *node, const struct rsvp_object *route,
		      uint32_t ifindex, struct route_node *other);

/*
 * The link whose address shares the longest prefix with @addr, or 0. It is in
 * the VRF of link @ifindex, unless that is 0.
 */
uint32_t node_nearest(const struct node *node, const struct rsvpdiag_addr *addr,
		      uint32_t ifindex);

/* The address that gives that link, or NULL */
const struct node_address *
node_nearest_address(const struct node *node, const struct rsvpdiag_addr *addr,
		     uint32_t ifindex);

/*
 * The address of @alen octets by which to call the node: the lowest on a loopback
 * device, or else on a watched link. It is of the VRF that is watched. If several
 * are, there is none, as an address of one would mislead in another.
 */
struct rsvpdiag_addr node_router(const struct node *node, unsigned int alen);

#endif /* LEARN_NODE_H */
