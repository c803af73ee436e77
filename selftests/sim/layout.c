// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* What a seed chooses of the network: routers, links and habits. */
#include "scenario.h"

void scenario_init(struct scenario *scenario, uint64_t seed, unsigned int alen)
{
	scenario->dice.state = seed;
	scenario->spare_dice.state = ~seed;
	scenario->network.world = &scenario->world;
	scenario->network.dice.state = dice_roll(&scenario->dice);
	scenario->network.alen = alen;
	scenario->network.diagnostic_lost_at = LONG_AGO;
	scenario->network.diagnostic_cut_at = LONG_AGO;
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
	router->unrouted_at = LONG_AGO;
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

	scenario->period =
		SECOND *
		periods[pick(scenario, 0,
			     COUNT_OF(periods) - 1 - 2 * scenario->is_harsh)];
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

static void choose_forwarding(struct scenario *scenario, struct site *site,
			      unsigned int elsewhere)
{
	struct router *router = site->router;

	router->labels.is_elsewhere = spare_chance(scenario, elsewhere);
	router->labels.has_strangers = spare_chance(scenario, 40);
	router->returns_probes = spare_chance(scenario, 70);
	if (scenario->tests_forwarding)
		site->habits.tail = dice_range(&scenario->spare_dice,
					       TAIL_ASKS_IMPLICIT_NULL,
					       TAIL_POPS);
}

static void choose_spare_habits(struct scenario *scenario)
{
	bool accepts = scenario->tests_forwarding && spare_chance(scenario, 50);
	unsigned int elsewhere = spare_chance(scenario, 40) ? 50 : 0;

	scenario->network.tunnels_lower_ttl = spare_chance(scenario, 60);
	for_each_router(router, &scenario->network) {
		site_of(scenario, router)->habits.accepts_skipping = accepts;
		choose_forwarding(scenario, site_of(scenario, router),
				  elsewhere);
	}
}

/* An LSP cannot cross a router without RSVP. The first and last always have it. */
void choose_layout(struct scenario *scenario, uint64_t seed)
{
	unsigned int labelled;

	scenario_init(scenario, seed, 4);
	scenario->is_harsh = seed / SEED_RANGE % 2;
	scenario->tests_forwarding = seed >= FIRST_FORWARDING_SEED;
	scenario->uses_skip = scenario->tests_forwarding;
	if (chance(scenario, 35))
		scenario->network.alen = 16;
	choose_sites(scenario);
	choose_links(scenario);
	choose_spare_habits(scenario);
	labelled = chance(scenario, 30) ? 0 : chance(scenario, 75) ? 100 : 60;
	for (unsigned int i = 1; i + 1 < scenario->network.router_count; i++) {
		if (labelled || !chance(scenario, 15))
			continue;
		scenario->sites[i].has_rsvp = false;
		scenario->sites[i].has_module = false;
	}
	for (int count = pick(scenario, 1, scenario->is_harsh ? 2 : MAX_FLOWS);
	     count; count--)
		choose_flow(scenario, chance(scenario, labelled));
}

static routers_t choose_half(struct scenario *scenario)
{
	int count = scenario->network.router_count;
	routers_t half = 0;

	while (__builtin_popcount(half) < (count + 1) / 2)
		half |= 1U << dice_range(&scenario->spare_dice, 0, count - 1);
	return half;
}

static routers_t head_ends(struct scenario *scenario)
{
	routers_t heads = 0;

	for_each_flow(flow, &scenario->model)
		for_each_sender(sender, flow)
			heads |= router_bit(sender->router);
	return heads;
}

void roll_out(struct scenario *scenario, enum rollout rollout)
{
	routers_t chosen = ~0U;
	unsigned int kept = 0;

	if (rollout == AS_SEEDED)
		return;
	if (rollout != ON_ALL)
		chosen = rollout == ON_HALF ? choose_half(scenario) :
					      head_ends(scenario);
	for_each_router(router, &scenario->network) {
		struct site *site = site_of(scenario, router);

		site->has_module = site->has_rsvp &&
				   chosen & router_bit(router);
	}
	for_each_incident(incident, scenario)
		if (!is_about_learner(incident) ||
		    site_of(scenario, incident->port->router)->has_module)
			scenario->incidents[kept++] = *incident;
	scenario->incident_count = kept;
	scenario->uses_skip = true;
}
