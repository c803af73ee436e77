// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* What a seed chooses of the network: routers, links, habits and sessions. */
#include "scenario.h"

static bool chance(struct scenario *scenario, unsigned int percent)
{
	return dice_percent(&scenario->dice, percent);
}

static int pick(struct scenario *scenario, int low, int high)
{
	return dice_range(&scenario->dice, low, high);
}

void scenario_init(struct scenario *scenario, uint64_t seed, unsigned int alen)
{
	scenario->dice.state = seed;
	scenario->network.world = &scenario->world;
	scenario->network.dice.state = dice_roll(&scenario->dice);
	scenario->network.alen = alen;
	scenario->network.diagnostic_lost_at = LONG_AGO;
	scenario->model.network = &scenario->network;
}

struct site *scenario_add_site(struct scenario *scenario)
{
	struct router *router = network_add_router(&scenario->network);
	struct site *site = site_of(scenario, router);

	site->router = router;
	site->has_rsvp = true;
	site->has_module = true;
	site->answers_from = NEVER;
	return site;
}

/* No two routers share more than one link. */
static bool are_linked(const routers_t *links, unsigned int count,
		       routers_t pair)
{
	for (unsigned int i = 0; i < count; i++)
		if ((links[i] & pair) == pair)
			return true;
	return false;
}

/* Mostly a row, with branches, LANs and short cuts */
static void choose_links(struct scenario *scenario)
{
	int count = scenario->network.router_count;
	unsigned int lans = chance(scenario, 30) ? 30 : 0, made = 0;
	routers_t links[MAX_WIRES];

	for (int i = 1; i < count; i++) {
		int parent = chance(scenario, 75) ?
				     i - 1 :
				     pick(scenario, i > 4 ? i - 4 : 0, i - 1);

		if (made && __builtin_popcount(links[made - 1]) < MAX_ENDS &&
		    chance(scenario, lans))
			links[made - 1] |= 1U << i;
		else
			links[made++] = 1U << i | 1U << parent;
	}
	for (int extra = pick(scenario, 0, count); extra; extra--) {
		int from = pick(scenario, 0, count - 3);
		int to = pick(scenario, from + 2, count - 1);

		if (!are_linked(links, made, 1U << from | 1U << to))
			links[made++] = 1U << from | 1U << to;
	}
	for (unsigned int i = 0; i < made; i++) {
		struct wire *wire = network_add_wire(&scenario->network,
						     links[i]);

		if (!wire)
			continue;
		wire->delay = pick(scenario, 1, 20);
		for (unsigned int end = 0; end < wire->end_count; end++)
			wire->ends[end]->cost = i >= (unsigned int)count - 1 ?
							pick(scenario, 10, 60) :
							10;
	}
	network_converge(&scenario->network);
}

void adopt_kom_habits(struct habits *habits)
{
	*habits = (struct habits){
		.dialect = { .names_itself_by_id = true,
			     .never_in_place = true,
			     .has_interface_id = true,
			     .reduces_refresh = true },
		.refresh = habits->refresh,
		.delay = habits->delay,
		.summarises_resv = true,
		.addresses_next_hop = true,
		.omits_path_tear = habits->omits_path_tear,
		.head = HEAD_FALLS_SILENT,
	};
}

/* Most routers of a network are configured alike. */
static struct habits choose_habits(struct scenario *scenario)
{
	struct habits habits = {};

	habits.dialect.reduces_refresh = chance(scenario, 45);
	habits.dialect.leaves_name_unpadded = chance(scenario, 5);
	habits.summarises_path = chance(scenario, 80);
	habits.summarises_resv = chance(scenario, 90);
	habits.bundles = chance(scenario, 40);
	habits.wants_acks = chance(scenario, 50);
	habits.hellos = chance(scenario, 35) ? LINK_HELLOS : NO_HELLOS;
	habits.addresses_next_hop = chance(scenario, 40);
	habits.heeds_carrier = chance(scenario, 50);
	habits.omits_path_tear = chance(scenario, 10);
	habits.regroups = chance(scenario, 15);
	habits.head = chance(scenario, 15) ? HEAD_TEARS_AND_RETRIES :
					     HEAD_PERSISTS;
	if (habits.hellos && chance(scenario, 65))
		habits.restart_time = scenario->period * pick(scenario, 2, 8);
	if (chance(scenario, 12))
		adopt_kom_habits(&habits);
	return habits;
}

static msec_t choose_refresh(struct scenario *scenario, unsigned int odd)
{
	if (!chance(scenario, odd))
		return scenario->period;
	if (chance(scenario, 1))
		return 5 * SECOND;
	return later(5 * SECOND, scenario->period / pick(scenario, 2, 6));
}

static void choose_sites(struct scenario *scenario)
{
	static const int periods[] = { 5, 10, 30, 30, 30, 45, 300, 1200 };
	unsigned int odd_habits = chance(scenario, 30) ? 35 : 0;
	unsigned int odd_refresh = chance(scenario, 35) ? 40 : 0;
	unsigned int bare = chance(scenario, 25) ? 25 : 0;
	unsigned int limited = chance(scenario, 15) ? 40 : 0;
	int skew = chance(scenario, 25) ? 600 * SECOND : 0;
	bool by_node = chance(scenario, 35);
	struct habits usual;

	scenario->period = SECOND *
			   periods[pick(scenario, 0, COUNT_OF(periods) - 1)];
	usual = choose_habits(scenario);
	for (int count = pick(scenario, 3, MAX_ROUTERS); count; count--) {
		struct site *site = scenario_add_site(scenario);

		site->habits = chance(scenario, odd_habits) ?
				       choose_habits(scenario) :
				       usual;
		site->habits.refresh = choose_refresh(scenario, odd_refresh);
		site->habits.delay = chance(scenario, 20) ?
					     pick(scenario, 1, 200) :
					     0;
		if (site->habits.hellos && by_node)
			site->habits.hellos = NODE_HELLOS;
		site->has_module = !chance(scenario, bare);
		site->rate = chance(scenario, limited) ? pick(scenario, 1, 10) :
							 0;
		site->router->clock_skew = pick(scenario, -skew, skew);
	}
}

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
static void choose_backup(struct scenario *scenario, struct flow *flow)
{
	struct backup backup = { .method = pick(scenario, FACILITY,
						DETOUR_BY_SENDER) };
	struct port *ports[MAX_ROUTERS];
	int count = ports_on_route(flow->senders, NULL, ports);
	int at = pick(scenario, 0, count - 1);
	int merge = at + (at + 1 < count && chance(scenario, 50));
	routers_t barred = router_bit(flow->senders->router);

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
		choose_backup(scenario, flow);
	if (flow->backup.method || flow->style != STYLE_SE ||
	    chance(scenario, 30))
		return;
	next = add_sender(flow, flow->senders->router, router_bit(tail));
	next->replaces = flow->senders;
	if (flow->senders->route)
		choose_route(scenario, next, tail);
}

static void choose_flow(struct scenario *scenario, bool has_labels)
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

/* An LSP cannot cross a router without RSVP. The first and last always have it. */
void choose_layout(struct scenario *scenario, uint64_t seed)
{
	unsigned int labelled;

	scenario_init(scenario, seed, 4);
	if (chance(scenario, 35))
		scenario->network.alen = 16;
	choose_sites(scenario);
	choose_links(scenario);
	labelled = chance(scenario, 30) ? 0 : chance(scenario, 75) ? 100 : 60;
	for (unsigned int i = 1; i + 1 < scenario->network.router_count; i++) {
		if (labelled || !chance(scenario, 15))
			continue;
		scenario->sites[i].has_rsvp = false;
		scenario->sites[i].has_module = false;
	}
	for (int count = pick(scenario, 1, MAX_FLOWS); count; count--)
		choose_flow(scenario, chance(scenario, labelled));
}
