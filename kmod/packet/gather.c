// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Collect the facts for a DREQ from the state table, devices and routes. */
#include "address.h"

static void rsvp_node_expect(struct rsvp_packet *packet,
			     const struct rsvp_msg *msg)
{
	struct rsvp_context *ctx = rsvp_context_of(packet);

	if (unlikely(rsvp_object_len(msg->session) +
			     rsvp_object_len(msg->sender) >
		     RSVP_SHORT_KEY_OBJECTS))
		return;
	ctx->search.key = rsvp_key_init(&ctx->short_key.key, ctx->vrf,
					msg->session, msg->sender, ALEN);
	ctx->search.sum = rsvp_key_sum(ctx->search.key);
	rsvp_table_prefetch_bucket(&ctx->rn->table, ctx->search.sum);
}

/* Not inlined, so that the key is off the stack by the time that we send. */
static noinline const struct rsvp_entry *
find_by_long_key(const struct rsvp_context *ctx, const struct rsvp_msg *msg)
{
	union rsvp_key_buffer buffer;
	struct rsvp_search search;

	search.key = rsvp_key_init(&buffer.key, ctx->vrf, msg->session,
				   msg->sender, ALEN);
	if (!search.key)
		return NULL;
	search.sum = rsvp_key_sum(search.key);
	return rsvp_table_search(&ctx->rn->table, &search);
}

static const struct rsvp_entry *find_path(const struct rsvp_context *ctx,
					  const struct rsvp_msg *msg)
{
	const struct rsvp_entry *entry;

	if (likely(ctx->search.key))
		entry = rsvp_table_search(&ctx->rn->table, &ctx->search);
	else
		entry = find_by_long_key(ctx, msg);
	return entry && rsvp_path_is_live(&entry->path, ctx->now) ? entry :
								    NULL;
}

static struct net_device *find_device(const struct rsvp_context *ctx,
				      int ifindex)
{
	if (likely(ifindex == ctx->ingress->ifindex))
		return ctx->ingress;
	return dev_get_by_index_rcu(ctx->rn->net, ifindex);
}

/* A route to the neighbour may name the source that the operator wants. */
static noinline void gather_borrowed(__be32 *addr,
				     const struct rsvp_context *ctx,
				     const struct net_device *dev,
				     const __be32 *neighbour)
{
	struct rsvp_way way __uninitialized;
	bool routed = rsvp_addr_is_remote(neighbour, ALEN) &&
		      find_way(&way, ctx, neighbour, dev->ifindex, 0) &&
		      way_device(&way) == dev;

	borrow_addr(addr, ctx, routed ? way.saddr : NULL);
}

/* Set @addr to the address that stands for @dev, if there is one. */
static void gather_addr(__be32 *addr, const struct rsvp_context *ctx,
			const struct net_device *dev, const __be32 *neighbour,
			const __be32 *preferred)
{
	const __be32 *own = NULL;

	if (likely(dev == ctx->ingress) || rsvp_device_in_vrf(dev, ctx->vrf))
		own = device_addr(dev, neighbour, preferred);
	if (likely(own))
		rsvp_addr_copy(addr, own, ALEN);
	else
		gather_borrowed(addr, ctx, dev, neighbour);
}

/* At a LAST-HOP that has no reservation */
static noinline void gather_towards(struct rsvp_facts *facts,
				    const struct rsvp_context *ctx,
				    const __be32 *receiver)
{
	struct rsvp_way way __uninitialized;

	if (rsvp_is_local(&ctx->packet, receiver, ALEN))
		rsvp_addr_copy(facts->outgoing, receiver, ALEN);
	else if (rsvp_node_route(&way, &ctx->packet, receiver, 0))
		rsvp_addr_copy(facts->outgoing, way.ifaddr, ALEN);
}

static void gather_outgoing(struct rsvp_facts *facts,
			    const struct rsvp_context *ctx,
			    const struct rsvp_msg *msg,
			    const struct rsvp_entry *entry, bool at_last_hop)
{
	const __be32 *neighbour = rsvp_object_body(msg->hop);
	const struct net_device *dev = ctx->ingress;
	const struct rsvp_resv *resv = NULL;

	if (likely(entry))
		resv = rsvp_choose_resv(rsvp_entry_resvs(entry),
					entry->resv_count, ctx->now,
					neighbour[ALEN / 4], dev->ifindex,
					at_last_hop);
	facts->resv = resv ? &resv->state : NULL;
	if (resv)
		dev = find_device(ctx, resv->oif);

	if (at_last_hop) {
		const __be32 *receiver = rsvp_receiver_of(msg->session, ALEN);

		if (!resv) {
			if (receiver)
				gather_towards(facts, ctx, receiver);
			return;
		}
		neighbour = receiver ?: neighbour;
	}
	if (likely(dev))
		gather_addr(facts->outgoing, ctx, dev, neighbour,
			    ctx->packet.daddr);
}

/* Returns whether there is a route to the previous hop, which is @onward. */
static bool gather_incoming(struct rsvp_facts *facts, struct rsvp_way *onward,
			    const struct rsvp_context *ctx,
			    const struct rsvp_path *path)
{
	const struct net_device *routed = NULL, *dev = NULL;
	const __be32 *phop = path->state.phop;

	if (!rsvp_addr_is_zero(phop, ALEN) &&
	    find_way(onward, ctx, phop, path->iif, 0))
		routed = way_device(onward);
	if (path->iif && !(routed && routed->ifindex == path->iif))
		dev = find_device(ctx, path->iif);
	if (unlikely(dev)) {
		gather_addr(facts->incoming, ctx, dev, phop, phop);
		facts->mtu = device_mtu(dev);
	} else if (likely(routed)) {
		rsvp_addr_copy(facts->incoming, onward->ifaddr, ALEN);
		facts->mtu = device_mtu(routed);
	}
	return routed;
}

static void gather_node_objects(struct rsvp_facts *facts,
				const struct rsvp_net *rn)
{
	const struct rsvp_node_objects *objects;

	objects = rcu_dereference(rn->node_objects);
	facts->node_objects = objects ? objects->data : NULL;
	facts->node_objects_len = objects ? objects->len : 0;
}

static const struct rsvp_object *find_record(const struct rsvp_context *ctx,
					     const struct rsvp_msg *msg)
{
	struct rsvp_records *records = &ctx->rn->records;
	u16 type = READ_ONCE(records->type);
	const struct rsvp_record *record;

	if (type == RSVP_NO_RECORDS ||
	    (type != RSVP_MIXED_RECORDS &&
	     !rsvp_select_names(msg->select, type >> 8, type & 0xff)))
		return NULL;
	record = rsvp_records_find(records, ctx->vrf, msg->session, ctx->now);
	return record ? rsvp_record_object(record) : NULL;
}

static void rsvp_node_gather(struct rsvp_facts *facts, struct rsvp_way *onward,
			     const struct rsvp_packet *packet,
			     const struct rsvp_msg *msg, bool at_last_hop)
{
	const struct rsvp_context *ctx = rsvp_context_of(packet);
	const struct rsvp_entry *entry;

	/* In early mode the queue has done this. */
	if (rsvp_table_is_large(&ctx->rn->table) && !ctx->early)
		prefetch_entries(ctx);
	facts->arrival = arrival_time(ctx);
	entry = find_path(ctx, msg);
	facts->ip_ttl = packet->ttl;
	facts->path = NULL;
	facts->can_forward = false;
	rsvp_addr_clear(facts->incoming);
	rsvp_addr_clear(facts->outgoing);
	if (unlikely(msg->select)) {
		gather_node_objects(facts, ctx->rn);
		facts->record = find_record(ctx, msg);
	}
	gather_outgoing(facts, ctx, msg, entry, at_last_hop);
	if (unlikely(!entry))
		return;

	facts->path = &entry->path.state;
	facts->sender = rsvp_key_sender(&entry->key);
	facts->can_forward =
		gather_incoming(facts, onward, ctx, &entry->path) &&
		!rsvp_is_local(packet, rsvp_object_body(msg->sender), ALEN);
	/* A node with no global address cannot put itself in a ROUTE. */
	if (msg->route && rsvp_addr_is_zero(facts->incoming, ALEN))
		facts->can_forward = false;
}
