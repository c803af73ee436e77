/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * A responder: what becomes of one RSVP message, in what order. The module,
 * the unit tests, the fuzzer and the benchmark each supply a node for it.
 */
#ifndef RSVP_PROTO_RESPONDER_H
#define RSVP_PROTO_RESPONDER_H

#include "hop.h"

/**
 * struct rsvp_packet - how a message arrived. A node embeds it in its own state.
 * @saddr: the IP source
 * @daddr: the IP destination
 * @ttl: the IP TTL
 * @from_wire: this node did not send it to itself
 * @is_broadcast: @daddr is the broadcast address of a subnet
 */
struct rsvp_packet {
	__be32 saddr[RSVP_ADDR_WORDS];
	__be32 daddr[RSVP_ADDR_WORDS];
	u8 ttl;
	bool from_wire;
	bool is_broadcast;
};

/**
 * struct rsvp_way - how one message leaves
 * @route: for the node's own use
 * @daddr: the IP destination
 * @saddr: the IP source
 * @ifaddr: the address that stands for the outgoing device; zero if none
 * @port: the UDP destination port, or 0 for protocol 46
 * @id: the IPv4 identifier
 * @ttl: the IP TTL
 * @is_local: it leads back into this node
 * @changes_vrf: with @is_local, into another VRF than the packet came in
 */
struct rsvp_way {
	void *route;
	__be32 daddr[RSVP_ADDR_WORDS];
	__be32 saddr[RSVP_ADDR_WORDS];
	__be32 ifaddr[RSVP_ADDR_WORDS];
	__be16 port;
	u16 id;
	u8 ttl;
	bool is_local;
	bool changes_vrf;
};

enum rsvp_addr_kind {
	RSVP_ADDR_OTHER,
	RSVP_ADDR_LOCAL,
	RSVP_ADDR_BROADCAST,
};

/*
 * The first half: parse the @len octets at @data into @msg, and apply policy and
 * rates. Returns RSVP_OK, the refusal or RSVP_DIAG_C_PASSED_UP, and changes nothing.
 */
RSVP_LINKAGE enum rsvp_diag_counter rsvp_admit(struct rsvp_packet *packet,
					       struct rsvp_msg *msg, void *data,
					       unsigned int len,
					       unsigned int alen);

/* The second half: answer or relay what was admitted. Returns the outcome or refusal. */
RSVP_LINKAGE enum rsvp_diag_counter
rsvp_serve(struct rsvp_packet *packet, struct rsvp_msg *msg, unsigned int alen);

/* Both, for a node that has nothing to do between them */
static inline enum rsvp_diag_counter rsvp_respond(struct rsvp_packet *packet,
						  void *data, unsigned int len,
						  unsigned int alen)
{
	struct rsvp_msg msg;

	return rsvp_admit(packet, &msg, data, len, alen) ?:
		       rsvp_serve(packet, &msg, alen);
}

/* Is @addr this node's? The one at which the packet came counts in any case. */
RSVP_LINKAGE bool rsvp_is_local(const struct rsvp_packet *packet,
				const __be32 *addr, unsigned int alen);

/* The rest is the node's to define. */

RSVP_LINKAGE enum rsvp_addr_kind
rsvp_node_addr_kind(const struct rsvp_packet *packet, const __be32 *addr);

RSVP_LINKAGE bool rsvp_node_ipsec_allows(const struct rsvp_packet *packet);

/* Does policy allow @addr on the packet's interface? */
RSVP_LINKAGE bool rsvp_node_allows(const struct rsvp_packet *packet,
				   const __be32 *addr);

/* Could policy decide otherwise on another interface? */
RSVP_LINKAGE bool
rsvp_node_policy_names_interface(const struct rsvp_packet *packet);

/* Charge the rate limits. Returns RSVP_OK or the refusal. */
RSVP_LINKAGE enum rsvp_diag_counter
rsvp_node_limit(const struct rsvp_packet *packet, const __be32 *requester);

/*
 * A DREQ is about to be checked. If it passes, rsvp_node_gather() may follow,
 * so the node can start to look for its state. @msg may move before then.
 */
RSVP_LINKAGE void rsvp_node_expect(struct rsvp_packet *packet,
				   const struct rsvp_msg *msg);

/* Fill in @facts and, if @facts->can_forward, the way to the previous hop. */
RSVP_LINKAGE void rsvp_node_gather(struct rsvp_facts *facts,
				   struct rsvp_way *onward,
				   const struct rsvp_packet *packet,
				   const struct rsvp_msg *msg,
				   bool at_last_hop);

/* Find the way to an address that the message names, or return false. */
RSVP_LINKAGE bool rsvp_node_route(struct rsvp_way *way,
				  const struct rsvp_packet *packet,
				  const __be32 *addr, __be16 port);

/* Let @msg be edited and grow to @len octets, or return false. It may move. */
RSVP_LINKAGE bool rsvp_node_make_room(struct rsvp_packet *packet,
				      struct rsvp_msg *msg, unsigned int len);

/*
 * These two send the received message and a fragment, and return RSVP_OK or the
 * refusal. If a packet from the wire leads to UDP on a local way, that must
 * arrive as from the same wire, where the firewall can judge it.
 */
RSVP_LINKAGE enum rsvp_diag_counter rsvp_node_send(struct rsvp_packet *packet,
						   const struct rsvp_msg *msg,
						   const struct rsvp_way *way);
RSVP_LINKAGE enum rsvp_diag_counter
rsvp_node_send_fragment(struct rsvp_packet *packet, const struct rsvp_msg *msg,
			const struct rsvp_way *way);

/* A buffer for the fragment, or NULL. Sending that frees it. */
RSVP_LINKAGE void *rsvp_node_alloc_fragment(struct rsvp_packet *packet,
					    unsigned int len);

/* Count a detail. The verdict itself is the caller's to count. */
RSVP_LINKAGE void rsvp_node_count(const struct rsvp_packet *packet,
				  enum rsvp_diag_counter detail);

#endif /* RSVP_PROTO_RESPONDER_H */
