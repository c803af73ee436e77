// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <stdlib.h>
#include <sys/param.h>

#include "proto/edit.h"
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
	router->lens[kind] = len;
	if (kind == RSVP_NODE_STATE || kind == RSVP_RECORD_STATE) {
		memcpy(router->objects[kind], objects, len);
		return;
	}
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

/* A packet at a router */
struct visit {
	struct rsvp_packet packet;
	struct router *router;
	struct exchange *exchange;
	unsigned int room;
	__be32 sender[RSVP_MAX_SENDER_LEN / 4];
};

static struct visit *visit_of(const struct rsvp_packet *packet)
{
	return (struct visit *)packet;
}

static const struct router *router_of(const struct rsvp_packet *packet)
{
	return visit_of(packet)->router;
}

enum rsvp_addr_kind rsvp_node_addr_kind(const struct rsvp_packet *packet,
					const __be32 *addr)
{
	const struct router *router = router_of(packet);

	if (rsvp_addr_equal(addr, router->broadcast, router->alen))
		return RSVP_ADDR_BROADCAST;
	return router_owns(router, addr) ? RSVP_ADDR_LOCAL : RSVP_ADDR_OTHER;
}

bool rsvp_node_ipsec_allows(const struct rsvp_packet *packet)
{
	return !router_of(packet)->ipsec_denies;
}

bool rsvp_node_allows(const struct rsvp_packet *packet, const __be32 *addr)
{
	const struct router *router = router_of(packet);

	return !rsvp_addr_equal(addr, router->denied, router->alen);
}

bool rsvp_node_policy_names_interface(const struct rsvp_packet *packet)
{
	return router_of(packet)->names_interface;
}

enum rsvp_diag_counter rsvp_node_limit(const struct rsvp_packet *packet,
				       const __be32 *requester)
{
	(void)requester;
	visit_of(packet)->exchange->out.charges++;
	return router_of(packet)->limit;
}

bool rsvp_node_route(struct rsvp_way *way, const struct rsvp_packet *packet,
		     const __be32 *addr, __be16 port)
{
	const struct router *router = router_of(packet);

	*way = (struct rsvp_way){
		.port = port,
		.ttl = ROUTER_TTL,
		.is_local = router_owns(router, addr),
	};
	rsvp_addr_copy(way->daddr, addr, router->alen);
	return !rsvp_addr_equal(addr, router->unreachable, router->alen);
}

void rsvp_node_expect(struct rsvp_packet *packet, const struct rsvp_msg *msg)
{
	(void)packet;
	(void)msg;
}

void rsvp_node_gather(struct rsvp_facts *facts, struct rsvp_way *onward,
		      const struct rsvp_packet *packet,
		      const struct rsvp_msg *msg, bool at_last_hop)
{
	const struct router *router = router_of(packet);

	(void)at_last_hop;
	*facts = (struct rsvp_facts){
		.node_objects = router->objects[RSVP_NODE_STATE],
		.node_objects_len = router->lens[RSVP_NODE_STATE],
		.arrival = router->arrival,
		.ip_ttl = packet->ttl,
	};
	if (router->lens[RSVP_RECORD_STATE])
		facts->record =
			(const void *)router->objects[RSVP_RECORD_STATE];
	rsvp_addr_copy(facts->outgoing, router->downstream, router->alen);
	if (router->has_path) {
		rsvp_addr_copy(facts->incoming, router->upstream, router->alen);
		facts->path = &router->path;
		facts->resv = router->has_resv ? &router->resv : NULL;
		facts->sender = memcpy(visit_of(packet)->sender, msg->sender,
				       rsvp_object_len(msg->sender));
		facts->mtu = router->mtu;
		facts->can_forward = router->can_forward;
		rsvp_node_route(onward, packet, router->path.phop, 0);
	}
	rsvp_hop_plan(&visit_of(packet)->exchange->out.plan, msg, facts,
		      router->alen);
}

/* A field that the hop forgets to write must not pass for zero. */
static void *dirty_buffer(unsigned int len)
{
	void *buffer = malloc(len ?: 1);

	if (!buffer)
		abort();
	return memset(buffer, 0xa5, len);
}

bool rsvp_node_make_room(struct rsvp_packet *packet, struct rsvp_msg *msg,
			 unsigned int len)
{
	struct visit *visit = visit_of(packet);
	void *old = visit->exchange->packet.data, *new;

	if (visit->router->no_memory)
		return false;
	new = memcpy(dirty_buffer(MAX(len, visit->room)), old, visit->room);
	visit->room = MAX(len, visit->room);
	visit->exchange->packet.data = new;
	rsvp_relocate(msg, new);
	free(old);
	return true;
}

void *rsvp_node_alloc_fragment(struct rsvp_packet *packet, unsigned int len)
{
	struct exchange *exchange = visit_of(packet)->exchange;

	exchange->spare = dirty_buffer(len);
	return exchange->spare;
}

static enum rsvp_diag_counter record(struct node_message *sent,
				     const struct router *router,
				     const struct rsvp_msg *msg,
				     const struct rsvp_way *way)
{
	if (router->sending)
		return router->sending;
	*sent = (struct node_message){
		.data = msg->header,
		.to = sent->address,
		.len = msg->len,
		.port = way->port,
		.ttl = way->ttl,
	};
	rsvp_addr_copy(sent->address, way->daddr, router->alen);
	return RSVP_OK;
}

enum rsvp_diag_counter rsvp_node_send(struct rsvp_packet *packet,
				      const struct rsvp_msg *msg,
				      const struct rsvp_way *way)
{
	return record(&visit_of(packet)->exchange->out.message,
		      router_of(packet), msg, way);
}

enum rsvp_diag_counter rsvp_node_send_fragment(struct rsvp_packet *packet,
					       const struct rsvp_msg *msg,
					       const struct rsvp_way *way)
{
	return record(&visit_of(packet)->exchange->out.fragment,
		      router_of(packet), msg, way);
}

void rsvp_node_count(const struct rsvp_packet *packet,
		     enum rsvp_diag_counter detail)
{
	visit_of(packet)->exchange->out.details |= 1ULL << detail;
}

void router_receive(struct router *router, struct exchange *exchange)
{
	struct node_packet *packet = &exchange->packet;
	unsigned int alen = router->alen;
	struct visit visit = {
		.packet.ttl = packet->ttl,
		.packet.from_wire = packet->from_wire,
		.packet.is_broadcast = rsvp_addr_equal(packet->daddr,
						       router->broadcast, alen),
		.router = router,
		.exchange = exchange,
		.room = packet->len,
	};

	exchange_free(exchange);
	memset(&exchange->out, 0, sizeof(exchange->out));
	rsvp_addr_copy(visit.packet.saddr, packet->saddr, alen);
	rsvp_addr_copy(visit.packet.daddr, packet->daddr, alen);
	packet->data = memcpy(dirty_buffer(packet->len), exchange->received,
			      packet->len);
	exchange->verdict = rsvp_respond(&visit.packet, packet->data,
					 packet->len, alen);
}

void exchange_free(struct exchange *exchange)
{
	free(exchange->packet.data);
	free(exchange->spare);
	exchange->packet.data = NULL;
	exchange->spare = NULL;
}
