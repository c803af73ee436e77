/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * A node for kmod/proto/responder.c whose facts a test sets, as one of a row:
 *
 *	requester .1 --link 0-- .2 router 0 .1 --link 1-- .2 router 1 .1 -- ...
 *
 * Link N is 198.18.N.0/24 or 2001:db8:0:N::/64.
 */
#ifndef NODE_ROUTER_H
#define NODE_ROUTER_H

#include "proto/responder.h"

#define ROUTER_TTL 64

/**
 * struct router - a node with state for whatever session it is asked about
 * @downstream: its address towards the requester
 * @upstream: its address towards the sender
 * @denied: the one address that policy denies
 * @unreachable: the one address to which there is no route
 * @broadcast: the one broadcast address
 * @arrival: the time on its clock
 * @alen: 4 or 16
 * @mtu: of the upstream link
 * @limit: what its rate limits say
 * @sending: what comes of sending
 * @ipsec_denies: IPsec policy refuses every packet
 * @names_interface: policy has a rule for an interface
 * @no_memory: no buffer can be had
 * @has_path: @path counts
 * @has_resv: @resv counts
 * @can_forward: there is a route to the previous hop
 * @path: its path state
 * @resv: its reservation
 * @objects: those of @path and @resv, the node's and the record, by
 *	&enum rsvp_state_kind
 * @lens: their octets
 */
struct router {
	__be32 downstream[RSVP_ADDR_WORDS];
	__be32 upstream[RSVP_ADDR_WORDS];
	__be32 denied[RSVP_ADDR_WORDS];
	__be32 unreachable[RSVP_ADDR_WORDS];
	__be32 broadcast[RSVP_ADDR_WORDS];
	__be32 arrival;
	unsigned int alen;
	unsigned int mtu;
	enum rsvp_diag_counter limit;
	enum rsvp_diag_counter sending;
	bool ipsec_denies;
	bool names_interface;
	bool no_memory;
	bool has_path;
	bool has_resv;
	bool can_forward;
	struct rsvp_path_state path;
	struct rsvp_resv_state resv;
	__be32 objects[RSVP_RECORD_STATE + 1][RSVP_DIAG_MAX_OBJECTS_LEN / 4];
	unsigned int lens[RSVP_RECORD_STATE + 1];
};

/**
 * struct node_packet - a protocol 46 packet for a router
 * @data: a copy of its message, which the router edits
 * @saddr: its IP source
 * @daddr: its IP destination
 * @len: octets in the message
 * @ttl: its IP TTL
 * @from_wire: it did not come over the loopback device
 */
struct node_packet {
	void *data;
	const __be32 *saddr;
	const __be32 *daddr;
	unsigned int len;
	u8 ttl;
	bool from_wire;
};

/**
 * struct node_message - something that a router sent
 * @data: the message
 * @to: the IP destination
 * @len: octets in the message, or 0 if there is none
 * @port: the UDP destination port, or 0 for protocol 46
 * @ttl: the IP TTL
 * @address: where @to points
 */
struct node_message {
	const void *data;
	const __be32 *to;
	unsigned int len;
	__be16 port;
	u8 ttl;
	__be32 address[RSVP_ADDR_WORDS];
};

/**
 * struct node_output - what a router did
 * @fragment: the reply fragment of step SD2
 * @message: the request or reply that the received message became
 * @plan: set if the verdict is DREQ_FORWARDED or DREQ_ANSWERED
 * @charges: how often the rate limits were charged
 * @details: a bit for each detail that was counted
 */
struct node_output {
	struct node_message fragment;
	struct node_message message;
	struct rsvp_plan plan;
	unsigned int charges;
	u64 details;
};

/**
 * struct exchange - one message to a router, and what came of it
 * @received: the message, which stays as it is
 * @packet: the caller sets its addresses, @len, @ttl and @from_wire
 * @verdict: from rsvp_respond()
 * @out: valid until exchange_free()
 * @spare: the buffer of a reply fragment
 */
struct exchange {
	const void *received;
	struct node_packet packet;
	enum rsvp_diag_counter verdict;
	struct node_output out;
	void *spare;
};

void link_addr(__be32 *addr, unsigned int link, u8 host, unsigned int alen);

/*
 * Router @index has a reservation, and path state with K 3, a refresh period
 * of 30 s and the next router as previous hop with LIH 100 + @index. Neither
 * has objects yet.
 */
void router_init(struct router *router, unsigned int index, unsigned int alen);

/* The sender has no reservation and no previous hop. */
void router_make_sender(struct router *router);

void router_store(struct router *router, enum rsvp_state_kind kind,
		  const void *objects, unsigned int len);

bool router_owns(const struct router *router, const __be32 *addr);

/* Is the message well formed, in the router's family? */
bool router_parse(const struct router *router, struct rsvp_msg *msg,
		  const void *data, unsigned int len);

/* Buffers move, and are no larger than was asked, so that ASan sees any slip. */
void router_receive(struct router *router, struct exchange *exchange);

void exchange_free(struct exchange *exchange);

#endif /* NODE_ROUTER_H */
