// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* What a seed chooses to be signalled: sessions, their routes and their backups. */
#include <assert.h>

#include "scenario.h"

static int ports_on_tree(const struct router *root, const struct router *leaf,
			 struct port **ports)
{
	const struct port *up = leaf->next_hops[root->index];
	int count;

	if (leaf == root)
		return 0;
	if (!up)
		return -1;
	count = ports_on_tree(root, up->router, ports);
	ports[count] = port_on(leaf, up->wire);
	return count + 1;
}

int ports_on_route(const struct sender *sender, const struct router *receiver,
		   struct port *ports[MAX_ROUTERS])
{
	const struct router *at = sender->router;
	int count = 0;

	for (const struct route *hop = sender->route; hop; hop = hop->next)
		ports[count++] = hop->port;
	if (count)
		return count;
	if (flow_is_tree(sender->flow))
		return ports_on_tree(sender->router, receiver, ports);
	for (; at != receiver; at = ports[count++]->router) {
		ports[count] = at->next_hops[receiver->index];
		if (!ports[count])
			return -1;
	}
	return count;
}

const struct route *route_through(struct scenario *scenario,
				  struct port *const *ports, unsigned int count)
{
	struct route *route = world_alloc(&scenario->world,
					  count * sizeof(*route));

	for (unsigned int i = 0; i < count; i++)
		route[i] = (struct route){
			.port = ports[i],
			.next = i + 1 < count ? &route[i + 1] : NULL,
		};
	return route;
}

/* A walk at random that stays off @barred and @shunned. Returns its length, or 0. */
static unsigned int wander(struct scenario *scenario, struct router *from,
			   const struct router *to, routers_t *barred,
			   const struct wire *shunned, struct port **ports)
{
	unsigned int first = pick(scenario, 0, MAX_PORTS), rest;

	*barred |= router_bit(from);
	for (unsigned int i = 0; i < from->port_count * MAX_ENDS; i++) {
		const struct wire *wire =
			from->ports[(first + i / MAX_ENDS) % from->port_count]
				.wire;

		*ports = wire->ends[i % MAX_ENDS];
		if (!*ports || wire == shunned)
			continue;
		if ((*ports)->router == to)
			return 1;
		if (*barred & router_bit((*ports)->router))
			continue;
		rest = wander(scenario, (*ports)->router, to, barred, shunned,
			      ports + 1);
		if (rest)
			return rest + 1;
	}
	return 0;
}

static void choose_route(struct scenario *scenario, struct sender *sender,
			 const struct router *to)
{
	struct port *ports[MAX_ROUTERS];
	int count = ports_on_route(sender, to, ports);
	routers_t barred = 0;

	if (sender->flow->kind == FLOW_LSP && chance(scenario, 40))
		count = wander(scenario, sender->router, to, &barred, NULL,
			       ports);
	sender->route = route_through(scenario, ports, count);
}

/* Round the link after a router, or round the next router too */
static void choose_backup(struct scenario *scenario, struct flow *flow,
			  const struct router *tail)
{
	struct backup backup = { .method = pick(scenario, FACILITY,
						DETOUR_BY_SENDER) };
	struct port *ports[MAX_ROUTERS] = {};
	int count = ports_on_route(flow->senders, tail, ports);
	int at = pick(scenario, 0, count - 1);
	int merge = at + (at + 1 < count && chance(scenario, 50));
	routers_t barred = router_bit(flow->senders->router);

	assert(at >= 0 && merge < count);
	for (int i = 0; i < count; i++)
		barred |= router_bit(ports[i]->router);
	backup.repair_point = at ? ports[at - 1]->router :
				   flow->senders->router;
	backup.avoided = ports[at];
	backup.merge_point = ports[merge]->router;
	count = wander(scenario, backup.repair_point, backup.merge_point,
		       &barred, backup.avoided->wire, backup.ports);
	for (int i = count; i < MAX_ROUTERS; i++)
		backup.ports[i] = NULL;
	if (!count)
		return;
	flow->backup = backup;
	flow->records_route = true;
}

static struct sender *add_sender(struct flow *flow, struct router *from,
				 routers_t to)
{
	struct sender *sender = &flow->senders[flow->sender_count];

	*sender = (struct sender){
		.flow = flow,
		.index = flow->sender_count++,
		.router = from,
		.receivers = to,
		.rate = 10,
	};
	sender->id = sender->index + (flow_has_labels(flow) ? 1 : 4000);
	return sender;
}

struct flow *scenario_add_flow(struct scenario *scenario, enum flow_kind kind,
			       struct router *from, routers_t to)
{
	struct model *model = &scenario->model;
	struct flow *flow = &model->flows[model->flow_count];

	flow->index = model->flow_count++;
	flow->kind = kind;
	flow->style = STYLE_FF;
	flow->port = flow->index + (flow_has_labels(flow) ? 1 : 5004);
	flow->extended_id = from->id;
	flow->destination =
		kind == FLOW_MULTICAST ?
			ip_of_group(&scenario->network, flow->index + 1) :
			scenario->network.routers[__builtin_ctz(to)].id;
	add_sender(flow, from, to);
	return flow;
}

/* NULL if every router with RSVP is among @taken */
static struct router *choose_end(struct scenario *scenario, routers_t taken,
				 int near)
{
	int count = scenario->network.router_count;
	int first = chance(scenario, 60) ? near : pick(scenario, 0, count - 1);

	for (int i = 0; i < count; i++) {
		struct site *site = &scenario->sites[(first + i) % count];

		if (site->has_rsvp && !(taken & router_bit(site->router)))
			return site->router;
	}
	return NULL;
}

static void add_sources(struct scenario *scenario, struct flow *flow)
{
	routers_t to = flow->senders->receivers;
	routers_t taken = to | router_bit(flow->senders->router);
	static const enum style styles[] = { STYLE_FF, STYLE_SE, STYLE_WF };

	flow->style = styles[pick(scenario, 0, 2)];
	for (int more = pick(scenario, -1, MAX_SENDERS - 1); more > 0; more--) {
		struct router *from = choose_end(scenario, taken, 1);

		if (!from)
			return;
		taken |= router_bit(from);
		add_sender(flow, from, to)->rate = pick(scenario, 1, 10);
	}
}

/* One Path may list all the leaves, or each leaf may have its own. */
static void split_leaves(struct scenario *scenario, struct flow *flow)
{
	struct sender all = *flow->senders;

	flow->style = STYLE_SE;
	flow->senders->sub_group = 1;
	if (chance(scenario, 50))
		return;
	flow->sender_count = 0;
	for_each_router(leaf, &scenario->network) {
		struct sender *sender;

		if (!(all.receivers & router_bit(leaf)))
			continue;
		sender = add_sender(flow, all.router, router_bit(leaf));
		sender->id = all.id;
		sender->sub_group = flow->sender_count;
		choose_route(scenario, sender, leaf);
	}
}

/* Keys as three real daemons make them */
static void choose_key(struct scenario *scenario, struct flow *flow)
{
	uint8_t *id = flow->extended_id.octets;
	uint32_t word = *(uint32_t *)id;

	if (site_of(scenario, flow->senders->router)->habits.head ==
	    HEAD_FALLS_SILENT) {
		*(uint32_t *)id = __builtin_bswap32(word);
	} else if (chance(scenario, 8)) {
		flow->port = 0;
		*(uint32_t *)id = dice_roll(&scenario->dice);
		flow->senders->id = pick(scenario, 100, 60000);
		flow->has_short_session = flow->index &&
					  scenario->network.alen == 16;
	} else if (chance(scenario, 5)) {
		flow->senders->rate = 0;
	}
}

/* An unprotected LSP may have a successor, for make-before-break. */
static void shape_lsp(struct scenario *scenario, struct flow *flow,
		      const struct router *tail)
{
	struct sender *next;

	choose_key(scenario, flow);
	flow->style = chance(scenario, 70) ? STYLE_SE : STYLE_FF;
	flow->records_route = chance(scenario, 50);
	if (chance(scenario, 70))
		choose_route(scenario, flow->senders, tail);
	for (int tries = flow->senders->route && chance(scenario, 60) ? 4 : 0;
	     tries && !flow->backup.method; tries--)
		choose_backup(scenario, flow, tail);
	if (flow->backup.method || flow->style != STYLE_SE ||
	    chance(scenario, 30))
		return;
	next = add_sender(flow, flow->senders->router, router_bit(tail));
	next->replaces = flow->senders;
	if (flow->senders->route)
		choose_route(scenario, next, tail);
}

void choose_flow(struct scenario *scenario, bool has_labels)
{
	struct router *from = choose_end(scenario, 0, 0);
	struct router *last = choose_end(scenario, router_bit(from),
					 scenario->network.router_count - 1);
	bool is_tree = chance(scenario, has_labels ? 20 : 45);
	routers_t to = router_bit(last);
	struct flow *flow;

	for (int more = is_tree ? pick(scenario, 1, MAX_RECEIVERS - 1) : 0;
	     more; more--)
		to |= router_bit(
			choose_end(scenario, to | router_bit(from), last->index / 2) ?:
				last);
	flow = scenario_add_flow(scenario,
				 (has_labels ? FLOW_LSP : FLOW_UNICAST) +
					 is_tree,
				 from, to);
	if (!has_labels)
		add_sources(scenario, flow);
	else if (is_tree)
		split_leaves(scenario, flow);
	else
		shape_lsp(scenario, flow, last);
}
