// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* How packets cross wires and routers, as in Linux, and their captures. */
#include <netinet/in.h>
#include <string.h>

#include "network.h"

#define ETHERTYPE_IPV4 0x0800
#define ETHERTYPE_IPV6 0x86dd
#define ETHERTYPE_MPLS 0x8847
#define LINKTYPE_LINUX_SLL2 276
#define SLL2_LEN 20
#define SLL_OUTGOING 4

/* A datagram on its way to @router; @port is NULL if it never left. */
struct flight {
	struct timer landing;
	struct router *router;
	struct port *port;
	struct datagram datagram;
};

static void put16(uint8_t *to, unsigned int value)
{
	to[0] = value >> 8;
	to[1] = value;
}

uint16_t ip_checksum(const void *data, unsigned int len, uint32_t sum)
{
	const uint8_t *octets = data;

	for (unsigned int i = 0; i + 1 < len; i += 2)
		sum += octets[i] << 8 | octets[i + 1];
	if (len % 2)
		sum += octets[len - 1] << 8;
	while (sum >> 16)
		sum = (sum & 0xffff) + (sum >> 16);
	return ~sum;
}

static unsigned int write_ipv4(uint8_t *to, const struct datagram *datagram,
			       unsigned int payload)
{
	unsigned int len = datagram->router_alert ? 24 : 20;

	memset(to, 0, len);
	to[0] = 0x40 + len / 4;
	put16(to + 2, len + payload);
	to[8] = datagram->ttl;
	to[9] = datagram->protocol;
	memcpy(to + 12, &datagram->from, 4);
	memcpy(to + 16, &datagram->to, 4);
	if (datagram->router_alert)
		put16(to + 20, 0x9404);
	put16(to + 10, ip_checksum(to, len, 0));
	return len;
}

static unsigned int write_ipv6(uint8_t *to, const struct datagram *datagram,
			       unsigned int payload)
{
	const uint8_t alert[] = { datagram->protocol, 0, 5, 2, 0, 1, 1, 0 };
	unsigned int options = datagram->router_alert ? sizeof(alert) : 0;

	memset(to, 0, 8);
	to[0] = 0x60;
	put16(to + 4, options + payload);
	to[6] = options ? IPPROTO_HOPOPTS : datagram->protocol;
	to[7] = datagram->ttl;
	memcpy(to + 8, &datagram->from, 16);
	memcpy(to + 24, &datagram->to, 16);
	memcpy(to + 40, alert, options);
	return 40 + options;
}

static void write_udp(uint8_t *to, const struct datagram *datagram)
{
	unsigned int len = 8 + datagram->len;
	uint32_t sum = IPPROTO_UDP + len;

	put16(to, datagram->from_port);
	put16(to + 2, datagram->to_port);
	put16(to + 4, len);
	put16(to + 6, 0);
	sum += (uint16_t)~ip_checksum(&datagram->from, sizeof(struct ip), 0);
	sum += (uint16_t)~ip_checksum(&datagram->to, sizeof(struct ip), 0);
	put16(to + 6, ip_checksum(to, len, sum) ?: 0xffff);
}

unsigned int datagram_write(uint8_t *to, const struct datagram *datagram,
			    unsigned int alen)
{
	unsigned int udp = datagram->protocol == IPPROTO_UDP ? 8 : 0;
	unsigned int ip = (alen == 4 ? write_ipv4 :
				       write_ipv6)(to, datagram,
						   udp + datagram->len);

	if (datagram->len)
		memcpy(to + ip + udp, datagram->data, datagram->len);
	if (udp)
		write_udp(to + ip, datagram);
	return ip + udp + datagram->len;
}

void capture_begin(FILE *file)
{
	const struct {
		uint32_t magic;
		uint16_t major, minor;
		uint32_t unused[2], snap_len, link_type;
	} header = { 0xa1b2c3d4, 2, 4, { 0 }, 0x40000, LINKTYPE_LINUX_SLL2 };

	fwrite(&header, sizeof(header), 1, file);
}

static void capture(const struct port *port, bool outgoing,
		    const struct datagram *datagram)
{
	const struct network *network = port->router->network;
	uint8_t frame[SLL2_LEN + 4 + DATAGRAM_HEADERS_MAX + 0xffff] = { 0 };
	msec_t now = network->world->now;
	uint32_t record[4] = { WORLD_EPOCH + now / 1000, now % 1000 * 1000 };
	unsigned int len = SLL2_LEN;

	put16(frame, network->alen == 4 ? ETHERTYPE_IPV4 : ETHERTYPE_IPV6);
	frame[7] = port->index + 2;
	frame[9] = 1;
	frame[10] = outgoing ? SLL_OUTGOING : 0;
	if (datagram->label) {
		put16(frame, ETHERTYPE_MPLS);
		put16(frame + len, datagram->label >> 4);
		put16(frame + len + 2, datagram->label << 12 | 0x1ff);
		len += 4;
	}
	len += datagram_write(frame + len, datagram, network->alen);
	record[2] = len;
	record[3] = len;
	fwrite(record, sizeof(record), 1, port->router->capture);
	fwrite(frame, len, 1, port->router->capture);
}

static void observe(struct port *port, bool outgoing,
		    const struct datagram *datagram)
{
	struct router *router = port->router;

	if (router->capture && datagram->protocol != IPPROTO_ICMP)
		capture(port, outgoing, datagram);
	if (datagram->meaning)
		router->network->on_signal(router->network->arg, port, outgoing,
					   datagram->meaning);
	if (router->tap && datagram->protocol == IPPROTO_RSVP)
		router->tap(router->tap_arg, port, outgoing, datagram);
}

static bool offer(const struct flight *flight, enum taker taker)
{
	const struct router *router = flight->router;

	if (taker != TAKER_CLIENT && flight->datagram.protocol != IPPROTO_RSVP)
		return false;
	return router->takers[taker].take &&
	       router->takers[taker].take(router->takers[taker].arg,
					  flight->port, &flight->datagram);
}

/* The daemons ignore ICMP, so none is made for their packets. */
static void complain(const struct flight *flight, enum icmp_error error)
{
	const struct datagram *about = &flight->datagram;
	struct datagram icmp = {
		.from = about->to,
		.to = about->from,
		.protocol = IPPROTO_ICMP,
		.ttl = FIRST_TTL,
		.error = error,
		.about = about,
	};

	if (about->meaning || about->protocol == IPPROTO_ICMP)
		return;
	if (error == NO_ROUTE || error == TTL_EXCEEDED)
		icmp.from = flight->port->address;
	router_send(flight->router, &icmp);
}

static void deliver(const struct flight *flight)
{
	for (enum taker taker = 0; taker < TAKERS; taker++)
		if (offer(flight, taker))
			return;
	complain(flight, flight->datagram.protocol == IPPROTO_UDP ?
				 NO_SUCH_PORT :
				 NO_SUCH_PROTOCOL);
}

static void forward(const struct flight *flight)
{
	struct datagram onward = flight->datagram;
	struct router *router = flight->router;

	if (!--onward.ttl)
		complain(flight, TTL_EXCEEDED);
	else if (onward.root)
		for (unsigned int i = 0; i < router->port_count; i++)
			router_multicast(&router->ports[i], &onward);
	else if (!router_send(router, &onward))
		complain(flight, NO_ROUTE);
}

static void switch_label(struct router *router, const struct datagram *datagram)
{
	struct datagram onward = *datagram;

	onward.ttl -= router->network->tunnels_lower_ttl;
	router_send(router, &onward);
}

static void land(void *arg)
{
	const struct flight *flight = arg;
	const struct datagram *datagram = &flight->datagram;
	struct router *router = flight->router;

	if (flight->port)
		observe(flight->port, false, datagram);
	if (datagram->label)
		switch_label(router, datagram);
	else if (router_with(router->network, &datagram->to) == router)
		deliver(flight);
	else if (!datagram->router_alert || !offer(flight, TAKER_DAEMON))
		forward(flight);
}

static void take_off(struct router *router, struct port *port,
		     const struct datagram *datagram, msec_t delay)
{
	struct world *world = router->network->world;
	struct flight *flight = world_alloc(world, sizeof(*flight));

	*flight = (struct flight){ { .fire = land, .arg = flight },
				   router,
				   port,
				   *datagram };
	timer_set(world, &flight->landing, world->now + delay);
}

static void note_cut(struct network *network, const struct datagram *datagram)
{
	if (!datagram->meaning)
		network->diagnostic_cut_at = network->world->now;
}

static void cross(struct port *to, const struct datagram *datagram)
{
	struct network *network = to->router->network;
	const struct wire *wire = to->wire;
	msec_t delay = wire->delay;

	if (wire->drops_all) {
		note_cut(network, datagram);
		return;
	}
	if (wire->loss && dice_percent(&network->dice, wire->loss)) {
		if (!datagram->meaning)
			network->diagnostic_lost_at = network->world->now;
		return;
	}
	if (wire->jitter)
		delay += dice_range(&network->dice, 0, wire->jitter);
	take_off(to->router, to, datagram, delay);
}

void router_send_to(struct router *router, struct port *neighbour,
		    const struct datagram *datagram)
{
	if (neighbour->wire->is_down) {
		note_cut(router->network, datagram);
		return;
	}
	observe(port_on(router, neighbour->wire), true, datagram);
	cross(neighbour, datagram);
}

static bool is_downstream(const struct port *neighbour, const struct port *port,
			  const struct datagram *datagram)
{
	const struct router *router = neighbour->router;

	return router->next_hops[datagram->root->index] == port &&
	       is_on_tree(router, datagram->root, datagram->members);
}

void router_multicast(struct port *port, const struct datagram *datagram)
{
	const struct wire *wire = port->wire;
	unsigned int copies = 0;

	for (unsigned int i = 0; i < wire->end_count && !wire->is_down; i++) {
		if (!is_downstream(wire->ends[i], port, datagram))
			continue;
		if (!copies++)
			observe(port, true, datagram);
		cross(wire->ends[i], datagram);
	}
}

/* The last router but one pops the label. */
static void send_in_tunnel(struct router *router,
			   const struct datagram *datagram)
{
	struct datagram onward = *datagram;
	struct port *next = *onward.tunnel++;

	if (!*onward.tunnel) {
		onward.label = 0;
		onward.tunnel = NULL;
	}
	router_send_to(router, next, &onward);
}

bool router_send(struct router *router, const struct datagram *datagram)
{
	struct port *next = next_hop_to(router, &datagram->to);

	if (datagram->tunnel) {
		send_in_tunnel(router, datagram);
	} else if (next) {
		router_send_to(router, next, datagram);
	} else if (router_with(router->network, &datagram->to) == router) {
		take_off(router, NULL, datagram, 0);
	} else {
		if (!datagram->meaning)
			note_unrouted(router);
		return false;
	}
	return true;
}
