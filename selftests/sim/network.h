/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * An IP network of one family. Router R, counted from 0, has the ID
 * 198.19.0.R+1 or 2001:db8:ffff::R+1, and on link L the address
 * 198.18.L.R+1/24 or 2001:db8:0:L::R+1/64.
 */
#ifndef SIM_NETWORK_H
#define SIM_NETWORK_H

#include "labels.h"

#define MAX_ROUTERS 12
#define MAX_PORTS 8
#define MAX_WIRES 24
#define MAX_ENDS 4
#define WIRE_MTU 1500
#define FIRST_TTL 64

/* A bit for each router, by its index */
typedef uint32_t routers_t;

/* An IPv4 address takes the first four octets, and the rest are zero. */
struct ip {
	uint8_t octets[16] __attribute__((aligned(4)));
};

enum icmp_error {
	NO_ICMP_ERROR,
	NO_ROUTE,
	NO_SUCH_PROTOCOL,
	NO_SUCH_PORT,
	TTL_EXCEEDED
};

/**
 * struct datagram - an IP packet; it and its data last as long as the world
 * @from: the IP source
 * @to: the IP destination
 * @protocol: IPPROTO_RSVP or IPPROTO_UDP, or IPPROTO_ICMP in either family
 * @ttl: as it is on the link
 * @router_alert: it has that option
 * @from_port: for UDP, in host order
 * @to_port: likewise
 * @data: what follows the IP and UDP headers
 * @len: octets in @data
 * @error: for ICMP, which has no @data
 * @about: for ICMP, the packet that failed
 * @label: the MPLS label that it travels under, or 0
 * @tunnel: the ports by which its tunnel has yet to enter routers; NULL ends it
 * @root: for multicast, the router of the source
 * @members: for multicast, the routers that have joined
 * @meaning: for signalling, the model's &struct signal. The product never sees it.
 */
struct datagram {
	struct ip from, to;
	uint8_t protocol, ttl;
	bool router_alert;
	uint16_t from_port, to_port;
	const void *data;
	unsigned int len;
	enum icmp_error error;
	const struct datagram *about;
	uint32_t label;
	struct port *const *tunnel;
	const struct router *root;
	routers_t members;
	const struct signal *meaning;
};

/**
 * struct wire - a point-to-point link or a LAN
 * @index: from 0
 * @ends: its ports
 * @end_count: 2, or more for a LAN
 * @delay: for a packet to cross it
 * @jitter: the most that is added to @delay, so that packets overtake
 * @loss: the percentage of packets that it loses
 * @is_down: it has no carrier
 * @set_down: the end that was set down, if that is why
 * @drops_all: it has carrier, and is routed over, but delivers nothing
 * @is_routed: routing believes that it is up
 */
struct wire {
	unsigned int index;
	struct port *ends[MAX_ENDS];
	unsigned int end_count;
	msec_t delay, jitter;
	unsigned int loss;
	bool is_down, drops_all, is_routed;
	const struct port *set_down;
};

/*
 * An interface. @index counts from 0 on each router; @cost is that of leaving by it.
 * If it @has_input_off, it drops an LSP's labelled packets.
 */
struct port {
	struct router *router;
	struct wire *wire;
	unsigned int index, cost;
	struct ip address;
	bool has_input_off;
};

/* What a router offers a packet to, in this order, until one takes it */
enum taker {
	/* Protocol 46 that is addressed to the router */
	TAKER_MODULE,
	/* Anything that is addressed to it */
	TAKER_CLIENT,
	/* Protocol 46 that is addressed to it or has Router Alert */
	TAKER_DAEMON,
	TAKERS
};

/**
 * struct router - a node of the network
 * @network: that it is in
 * @index: from 0
 * @id: its loopback address
 * @ports: its interfaces
 * @port_count: how many
 * @clock_skew: how far its time of day is ahead
 * @has_rsvp_socket: some daemon has one open
 * @next_hops: for each router, the port of the neighbour on the way, or NULL
 * @lost_route: an address that it has no route to, or NULL
 * @unrouted_at: when it last had no route for a packet that is not signalling
 * @labels: its label table
 * @returns_probes: as a tail, it sends a self-ping back
 * @takers: each may be unset. @port is NULL for what the router sent to itself.
 * @tap: if set, sees protocol 46 cross each port, transit included, as a packet
 *	socket would
 * @on_labels: if set, is told when its label table or MPLS input has changed
 * @tap_arg: for those two
 * @capture: a pcap file of all that crosses its ports, or NULL
 */
struct router {
	struct network *network;
	unsigned int index;
	struct ip id;
	struct port ports[MAX_PORTS];
	unsigned int port_count;
	msec_t clock_skew;
	bool has_rsvp_socket;
	struct port *next_hops[MAX_ROUTERS];
	const struct ip *lost_route;
	msec_t unrouted_at;
	struct label_table labels;
	bool returns_probes;
	struct {
		bool (*take)(void *arg, struct port *port,
			     const struct datagram *datagram);
		void *arg;
	} takers[TAKERS];
	void (*tap)(void *arg, struct port *port, bool outgoing,
		    const struct datagram *datagram);
	void (*on_labels)(void *arg);
	void *tap_arg;
	FILE *capture;
};

/**
 * struct network - the caller sets the first four and the last four
 * @world: that it is in
 * @alen: 4 or 16
 * @dice: for loss and jitter
 * @tunnels_lower_ttl: each hop of a tunnel counts in the IP TTL (RFC 3443)
 * @routers: by index
 * @router_count: how many
 * @wires: by index
 * @wire_count: how many
 * @on_signal: is told of each signalling message that crosses a port
 * @diagnostic_lost_at: when a wire last lost by chance a packet of another kind
 * @diagnostic_cut_at: when one last met a faulty wire, or had no route
 * @arg: for @on_signal
 */
struct network {
	struct world *world;
	unsigned int alen;
	struct dice dice;
	bool tunnels_lower_ttl;
	struct router routers[MAX_ROUTERS];
	unsigned int router_count;
	struct wire wires[MAX_WIRES];
	unsigned int wire_count;
	void (*on_signal)(void *arg, const struct port *port, bool outgoing,
			  const struct signal *signal);
	msec_t diagnostic_lost_at, diagnostic_cut_at;
	void *arg;
};

static inline routers_t router_bit(const struct router *router)
{
	return 1U << router->index;
}

static inline void router_labels_changed(const struct router *router)
{
	if (router->on_labels)
		router->on_labels(router->tap_arg);
}

#define for_each_router(each, network)                    \
	for (struct router * (each) = (network)->routers; \
	     (each) < (network)->routers + (network)->router_count; (each)++)

struct router *network_add_router(struct network *network);
/* Returns NULL if there is no room for it. */
struct wire *network_add_wire(struct network *network, routers_t between);
/* Find every router's next hops, over the wires that are routed. */
void network_converge(struct network *network);

bool ip_equal(const struct ip *a, const struct ip *b);
struct ip ip_of_group(const struct network *network, unsigned int number);
/* These two return NULL if the address is nobody's. */
struct port *port_with(struct network *network, const struct ip *address);
struct router *router_with(struct network *network, const struct ip *address);

/* The router's own port on @wire, or NULL */
struct port *port_on(const struct router *router, const struct wire *wire);
routers_t routers_on(const struct wire *wire);

/* The neighbour's port that a packet for @to goes to; NULL if it is local or unrouted */
struct port *next_hop_to(const struct router *router, const struct ip *to);

/* The router has had no route for a packet that is not signalling. */
void note_unrouted(const struct router *router);

/* Is @router between @root and any of @members, or one of them? Trees follow RPF. */
bool is_on_tree(const struct router *router, const struct router *root,
		routers_t members);

/* These three copy @datagram, but not its data. This one fails if there is no route. */
bool router_send(struct router *router, const struct datagram *datagram);
/* To that port of a neighbour, whatever the routes say */
void router_send_to(struct router *router, struct port *neighbour,
		    const struct datagram *datagram);
/* To the neighbours on @port that are further down the datagram's tree */
void router_multicast(struct port *port, const struct datagram *datagram);

/* Write the packet from its IP header on, and return its length. */
#define DATAGRAM_HEADERS_MAX 56
unsigned int datagram_write(uint8_t *to, const struct datagram *datagram,
			    unsigned int alen);

/* Begin a pcap file for &struct router's @capture. */
void capture_begin(FILE *file);

/* The Internet checksum of @len octets, which add to @sum */
uint16_t ip_checksum(const void *data, unsigned int len, uint32_t sum);

#endif
