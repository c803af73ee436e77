// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <stdlib.h>

#include "router.h"

void link_addr(__be32 *addr, unsigned int link, u8 host, unsigned int alen)
{
	if (alen == RSVP_ALEN4) {
		addr[0] = htonl(0xc6120000 + (link << 8) + host);
		return;
	}
	addr[0] = htonl(0x20010db8);
	addr[1] = htonl(link);
	addr[2] = 0;
	addr[3] = htonl(host);
}

void router_init(struct router *router, unsigned int index, unsigned int alen)
{
	*router = (struct router){
		.alen = alen,
		.mtu = 1500,
		.has_path = true,
		.has_resv = true,
		.can_forward = true,
		.path.lih = htonl(100 + index),
		.path.refresh = htons(30),
		.path.k = 3,
	};
	link_addr(router->downstream, index, 2, alen);
	link_addr(router->upstream, index + 1, 1, alen);
	link_addr(router->path.phop, index + 1, 2, alen);
}

void router_make_sender(struct router *router)
{
	router->has_resv = false;
	router->can_forward = false;
	memset(router->upstream, 0, sizeof(router->upstream));
	memset(router->path.phop, 0, sizeof(router->path.phop));
}

void router_store(struct router *router, enum rsvp_state_kind kind,
		  const void *objects, unsigned int len)
{
	rsvp_stored_arrange(kind == RSVP_PATH_STATE ? &router->path.objects :
						      &router->resv.objects,
			    router->objects[kind], kind, objects, len);
}

bool router_owns(const struct router *router, const __be32 *addr)
{
	return !memcmp(addr, router->downstream, router->alen) ||
	       !memcmp(addr, router->upstream, router->alen);
}

bool router_parse(const struct router *router, struct rsvp_msg *msg,
		  const void *data, unsigned int len)
{
	return rsvp_parse(msg, (void *)data, len, router->alen) == RSVP_OK;
}

static bool is_local(const struct node_packet *packet, const __be32 *addr,
		     unsigned int alen __attribute__((unused)))
{
	return router_owns(packet->context, addr);
}

static bool allows(const struct node_packet *packet, const __be32 *addr,
		   unsigned int alen)
{
	const struct router *router = packet->context;

	return !rsvp_addr_equal(addr, router->denied, alen);
}

static enum rsvp_diag_counter limit(const struct node_packet *packet,
				    const __be32 *addr __attribute__((unused)),
				    unsigned int alen __attribute__((unused)))
{
	const struct router *router = packet->context;

	return router->limit;
}

static void gather(struct rsvp_facts *facts, const struct node_packet *packet,
		   const struct rsvp_msg *msg,
		   bool at_last_hop __attribute__((unused)), unsigned int alen)
{
	const struct router *router = packet->context;

	*facts = (struct rsvp_facts){
		.arrival = router->arrival,
		.ip_ttl = packet->ttl,
	};
	rsvp_addr_copy(facts->outgoing, router->downstream, alen);
	if (!router->has_path)
		return;
	rsvp_addr_copy(facts->incoming, router->upstream, alen);
	facts->path = &router->path;
	facts->resv = router->has_resv ? &router->resv : NULL;
	facts->sender = msg->sender;
	facts->mtu = router->mtu;
	facts->can_forward = router->can_forward;
}

static void run(struct router *router, struct exchange *exchange,
		unsigned int room)
{
	static const struct node_ops ops = { is_local, allows, limit, gather };
	struct node_packet *packet = &exchange->packet;

	exchange_free(exchange);
	packet->context = router;
	packet->send_ttl = ROUTER_TTL;
	packet->room = room;
	packet->data = malloc(room ?: 1);
	packet->spare = malloc(packet->len ?: 1);
	if (!packet->data || !packet->spare)
		abort();
	/* A field that the hop forgets to write must not pass for zero. */
	memset(packet->data, 0xa5, room);
	memcpy(packet->data, exchange->received, packet->len);
	exchange->verdict = node_run(&exchange->out, &ops, packet,
				     router->alen);
}

void router_receive(struct router *router, struct exchange *exchange)
{
	run(router, exchange, exchange->packet.len);
	if (exchange->verdict == RSVP_DIAG_C_NO_MEMORY)
		run(router, exchange, exchange->out.plan.len);
}

void exchange_free(struct exchange *exchange)
{
	free(exchange->packet.data);
	free(exchange->packet.spare);
	exchange->packet.data = NULL;
	exchange->packet.spare = NULL;
}
