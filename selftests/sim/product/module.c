// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* This is to kmod/packet/ as the simulated network is to the kernel's stack. */
#include <sys/param.h>

#include "module.h"
#include "proto/edit.h"
#include "proto/responder.h"

#define NS_PER_MS 1000000
#define NS_PER_SECOND 1000000000
/* The module's default burst is this many seconds' worth. */
#define BURST_SECONDS 2

/* A packet in the module. @packet is first, so that it leads back here. */
struct visit {
	struct rsvp_packet packet;
	struct module *module;
	struct router *router;
	struct port *ingress;
	unsigned int alen;
};

static const struct visit *visit_of(const struct rsvp_packet *packet)
{
	return (const struct visit *)packet;
}

enum rsvp_addr_kind rsvp_node_addr_kind(const struct rsvp_packet *packet,
					const __be32 *addr)
{
	const struct visit *visit = visit_of(packet);
	struct ip ip = ip_from(addr, visit->alen);

	return machine_owns(visit->router, &ip) ? RSVP_ADDR_LOCAL :
						  RSVP_ADDR_OTHER;
}

bool rsvp_node_ipsec_allows(const struct rsvp_packet *packet)
{
	(void)packet;
	return true;
}

bool rsvp_node_allows(const struct rsvp_packet *packet, const __be32 *addr)
{
	(void)packet;
	(void)addr;
	return true;
}

bool rsvp_node_policy_names_interface(const struct rsvp_packet *packet)
{
	(void)packet;
	return false;
}

/* Requests come only from rsvptrace, so some router has the address. */
static int64_t *bucket_of(const struct visit *visit, const __be32 *requester)
{
	struct network *network = visit->router->network;
	struct ip ip = ip_from(requester, visit->alen);
	unsigned int device = ifindex_of(port_with(network, &ip));

	return &visit->module->used_until[router_with(network, &ip)->index]
					 [device - LOOPBACK_IFINDEX];
}

enum rsvp_diag_counter rsvp_node_limit(const struct rsvp_packet *packet,
				       const __be32 *requester)
{
	const struct visit *visit = visit_of(packet);
	int64_t now = machine_now(visit->router) * NS_PER_MS;
	int64_t rate = visit->module->rate, cost, until, *bucket;

	if (!rate)
		return RSVP_OK;
	bucket = bucket_of(visit, requester);
	cost = howmany(NS_PER_SECOND, rate);
	until = MAX(*bucket, now) + cost;
	if (until - now > cost * rate * BURST_SECONDS) {
		visit->module->rate_limited++;
		return RSVP_DIAG_C_RATE_LIMITED;
	}
	*bucket = until;
	return RSVP_OK;
}

static void put_address(__be32 *to, const struct visit *visit,
			const struct port *device)
{
	memcpy(to, device_address(visit->router, device), sizeof(struct ip));
}

bool rsvp_node_route(struct rsvp_way *way, const struct rsvp_packet *packet,
		     const __be32 *addr, __be16 port)
{
	const struct visit *visit = visit_of(packet);
	struct ip to = ip_from(addr, visit->alen), source;
	struct port *device;

	if (!machine_route(visit->router, &to, &device, &source))
		return false;
	*way = (struct rsvp_way){
		.route = device,
		.port = port,
		.ttl = FIRST_TTL,
		.is_local = !device,
	};
	memcpy(way->daddr, &to, sizeof(to));
	memcpy(way->saddr, &source, sizeof(source));
	put_address(way->ifaddr, visit, device);
	return true;
}

void rsvp_node_expect(struct rsvp_packet *packet, const struct rsvp_msg *msg)
{
	(void)packet;
	(void)msg;
}

/* At a LAST-HOP that has no reservation */
static void gather_towards(struct rsvp_facts *facts, const struct visit *visit,
			   const struct rsvp_msg *msg)
{
	const __be32 *receiver = rsvp_receiver_of(msg->session, visit->alen);
	struct rsvp_way way;

	if (receiver && rsvp_node_route(&way, &visit->packet, receiver, 0))
		rsvp_addr_copy(facts->outgoing,
			       way.is_local ? receiver : way.ifaddr,
			       visit->alen);
}

static void gather_outgoing(struct rsvp_facts *facts, const struct visit *visit,
			    const struct rsvp_msg *msg,
			    const struct table_entry *entry, bool at_last_hop)
{
	const __be32 *hop = rsvp_object_body(msg->hop);
	const struct rsvp_resv *resv = NULL;

	if (entry)
		resv = rsvp_choose_resv(entry->resvs, entry->resv_count,
					machine_now(visit->router),
					hop[visit->alen / 4],
					ifindex_of(visit->ingress),
					at_last_hop);
	facts->resv = resv ? &resv->state : NULL;
	if (resv)
		put_address(facts->outgoing, visit,
			    machine_device(visit->router, resv->oif));
	else if (at_last_hop)
		gather_towards(facts, visit, msg);
	else
		put_address(facts->outgoing, visit, visit->ingress);
}

/* Returns whether there is a route to the previous hop, which is @onward. */
static bool gather_incoming(struct rsvp_facts *facts, struct rsvp_way *onward,
			    const struct visit *visit,
			    const struct rsvp_path *path)
{
	bool routed = rsvp_node_route(onward, &visit->packet, path->state.phop,
				      0);
	const struct port *device;

	if (!path->iif && !routed)
		return false;
	device = path->iif ? machine_device(visit->router, path->iif) :
			     onward->route;
	put_address(facts->incoming, visit, device);
	facts->mtu = device_mtu(device);
	return routed;
}

void rsvp_node_gather(struct rsvp_facts *facts, struct rsvp_way *onward,
		      const struct rsvp_packet *packet,
		      const struct rsvp_msg *msg, bool at_last_hop)
{
	const struct visit *visit = visit_of(packet);
	struct timeval time = machine_time_of_day(visit->router);
	const struct table_entry *entry = table_find(&visit->module->table,
						     msg->session, msg->sender);

	visit->module->before_use(visit->module->arg);
	*facts = (struct rsvp_facts){
		.node_objects = visit->module->node_objects,
		.node_objects_len = visit->module->node_objects_len,
		.record = table_find_record(&visit->module->table,
					    msg->session),
		.arrival = rsvp_ntp_time(time.tv_sec, time.tv_usec * 1000),
		.ip_ttl = packet->ttl,
	};
	gather_outgoing(facts, visit, msg, entry, at_last_hop);
	if (!entry)
		return;
	facts->path = &entry->path.state;
	facts->sender = rsvp_key_sender(&entry->key.key);
	facts->can_forward =
		gather_incoming(facts, onward, visit, &entry->path) &&
		!rsvp_is_local(packet, rsvp_object_body(msg->sender),
			       visit->alen);
}

/* What is sent must last as long as the world. */
void *rsvp_node_alloc_fragment(struct rsvp_packet *packet, unsigned int len)
{
	return world_alloc(machine_world(visit_of(packet)->router), len);
}

/* The received datagram is not ours to edit, so the message always moves. */
bool rsvp_node_make_room(struct rsvp_packet *packet, struct rsvp_msg *msg,
			 unsigned int len)
{
	void *room = rsvp_node_alloc_fragment(packet, MAX(len, msg->len));

	rsvp_relocate(msg, memcpy(room, msg->header, msg->len));
	return true;
}

enum rsvp_diag_counter rsvp_node_send(struct rsvp_packet *packet,
				      const struct rsvp_msg *msg,
				      const struct rsvp_way *way)
{
	const struct visit *visit = visit_of(packet);
	const struct datagram datagram = {
		.from = ip_from(way->saddr, visit->alen),
		.to = ip_from(way->daddr, visit->alen),
		.protocol = way->port ? IPPROTO_UDP : IPPROTO_RSVP,
		.ttl = way->ttl,
		.from_port = way->port ? RSVP_UDP_PORT : 0,
		.to_port = ntohs(way->port),
		.data = msg->header,
		.len = msg->len,
	};

	return router_send(visit->router, &datagram) ? RSVP_OK :
						       RSVP_DIAG_C_NO_ROUTE;
}

enum rsvp_diag_counter rsvp_node_send_fragment(struct rsvp_packet *packet,
					       const struct rsvp_msg *msg,
					       const struct rsvp_way *way)
{
	return rsvp_node_send(packet, msg, way);
}

void rsvp_node_count(const struct rsvp_packet *packet,
		     enum rsvp_diag_counter detail)
{
	(void)packet;
	(void)detail;
}

static bool take(void *arg, struct port *port, const struct datagram *datagram)
{
	struct module *module = arg;
	struct visit visit = {
		.packet = { .ttl = datagram->ttl, .from_wire = port },
		.module = module,
		.router = module->router,
		.ingress = port,
		.alen = module->router->network->alen,
	};

	memcpy(visit.packet.saddr, &datagram->from, sizeof(struct ip));
	memcpy(visit.packet.daddr, &datagram->to, sizeof(struct ip));
	return rsvp_respond(&visit.packet, (void *)datagram->data,
			    datagram->len, visit.alen) != RSVP_DIAG_C_PASSED_UP;
}

void module_load(struct module *module, struct router *router,
		 unsigned int rate)
{
	module->router = router;
	module->table.router = router;
	module->rate = rate;
	router->takers[TAKER_MODULE].take = take;
	router->takers[TAKER_MODULE].arg = module;
}

void module_unload(struct module *module)
{
	module->router->takers[TAKER_MODULE].take = NULL;
	table_clear(&module->table);
}
