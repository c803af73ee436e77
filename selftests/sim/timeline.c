// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "timeline.h"

static unsigned int number_of(const struct router *router)
{
	return router->index + 1;
}

const char *signal_name(enum signal_type type)
{
	static const char *const names[] = {
		[PATH] = "Path",	  [RESV] = "Resv",
		[PATH_ERR] = "PathErr",	  [RESV_ERR] = "ResvErr",
		[PATH_TEAR] = "PathTear", [RESV_TEAR] = "ResvTear",
		[BUNDLE] = "Bundle",	  [ACK] = "Ack",
		[SREFRESH] = "Srefresh",  [HELLO] = "Hello",
	};

	return names[type];
}

static void put_routers(FILE *out, routers_t routers)
{
	for (; routers; routers &= routers - 1)
		fprintf(out, " r%d", __builtin_ctz(routers) + 1);
}

static void put_if(FILE *out, bool is_so, const char *words)
{
	if (is_so)
		fprintf(out, ", %s", words);
}

static void put_site(FILE *out, const struct site *site)
{
	const struct habits *habits = &site->habits;
	bool reduces = habits->dialect.reduces_refresh;

	fprintf(out, "r%u: ", number_of(site->router));
	if (!site->has_rsvp) {
		fputs("no RSVP\n", out);
		return;
	}
	fprintf(out, "refresh %g s", habits->refresh / (double)SECOND);
	put_if(out, !site->has_module, "no module");
	put_if(out, site->rate, "rate limit");
	put_if(out, habits->delay, "slow");
	put_if(out, reduces && habits->summarises_path, "Srefresh for Path");
	put_if(out, reduces && habits->summarises_resv, "Srefresh for Resv");
	put_if(out, reduces && habits->bundles, "Bundle");
	put_if(out, habits->hellos == LINK_HELLOS, "Hellos");
	put_if(out, habits->hellos == NODE_HELLOS, "Hellos by router ID");
	put_if(out, habits->restart_time, "graceful restart");
	put_if(out, habits->dialect.leaves_name_unpadded, "unpadded names");
	put_if(out, habits->accepts_skipping, "accepts skipping");
	put_if(out, habits->tail == TAIL_ASKS_EXPLICIT_NULL, "explicit null");
	put_if(out, habits->tail == TAIL_POPS, "pops at the tail");
	put_if(out, site->router->labels.is_elsewhere, "forwards elsewhere");
	put_if(out, habits->regroups, "own sub-groups");
	put_if(out, habits->omits_path_tear, "silent teardown");
	put_if(out, habits->head == HEAD_TEARS_AND_RETRIES,
	       "tears and retries");
	put_if(out, habits->head == HEAD_FALLS_SILENT, "KOM's habits");
	fputc('\n', out);
}

static void put_flow(FILE *out, struct flow *flow)
{
	static const char *const kinds[] = { "unicast", "multicast", "LSP",
					     "P2MP" };
	static const char *const methods[] = { NULL, "bypass",
					       "path-specific detour",
					       "sender-specific detour" };
	const struct backup *backup = &flow->backup;

	fprintf(out, "session %u: %s, %s", flow->index, kinds[flow->kind],
		flow->style == STYLE_FF ? "FF" :
		flow->style == STYLE_SE ? "SE" :
					  "WF");
	put_if(out, flow->has_short_session, "short SESSION");
	if (backup->method)
		fprintf(out, ", %s from r%u", methods[backup->method],
			number_of(backup->repair_point));
	for (struct port *const *port = backup->ports; *port; port++)
		put_routers(out, router_bit((*port)->router));
	for_each_sender(sender, flow) {
		fprintf(out, "\n  sender %u.%u: r%u to", flow->index,
			sender->index, number_of(sender->router));
		put_routers(out, sender->receivers);
		put_if(out, sender->route, "by");
		for (const struct route *hop = sender->route; hop;
		     hop = hop->next)
			put_routers(out, router_bit(hop->port->router));
		put_if(out, sender->replaces, "as the successor");
	}
	fputc('\n', out);
}

void say_layout(struct scenario *scenario)
{
	struct network *network = &scenario->network;
	FILE *out = scenario->world.timeline;

	if (!out)
		return;
	for_each_router(router, network)
		put_site(out, site_of(scenario, router));
	for (unsigned int i = 0; i < network->wire_count; i++) {
		fprintf(out, "link %u:", i);
		put_routers(out, routers_on(&network->wires[i]));
		fputc('\n', out);
	}
	for_each_flow(flow, &scenario->model)
		put_flow(out, flow);
}

void say_incident(const struct incident *incident)
{
	world_say(&incident->scenario->world,
		  "%s %s: r%u%s, link %u, session %u%s",
		  incident->stands ? "BEGINS" : "ENDS",
		  incident_name(incident->kind),
		  number_of(incident->port->router),
		  incident->is_set_down ? " sets it down" : "",
		  incident->port->wire->index, incident->flow->index,
		  is_obstacle(incident) && !~incident->obstacle.flows ?
			  " and the others" :
			  "");
}

/* Refreshes would drown the rest, and are in the captures. */
void say_signal(const struct port *port, const struct signal *signal)
{
	const struct world *world = port->router->network->world;
	enum problem problem = signal->error.problem;
	char error[32] = "";

	if (!world->timeline || signal->type < PATH_ERR ||
	    signal->type > RESV_TEAR || signal->author != port->router)
		return;
	if (problem)
		snprintf(error, sizeof(error), ", error %u/%u", problem >> 16,
			 problem & 0xffff);
	world_say(world, "r%u sends %s for %u.%u on link %u%s",
		  number_of(port->router), signal_name(signal->type),
		  signal->flow->index, signal->descriptors->who.sender->index,
		  port->wire->index, error);
}

void say_ruling(const struct trial *trial, const struct ruling *ruling)
{
	const struct verdict *verdict = &trial->verdict;
	struct scenario *scenario = trial->scenario;
	const struct router *named = router_with(&scenario->network,
						 &verdict->address);
	char cause[64];

	if (!scenario->world.timeline)
		return;
	if (*verdict->kind)
		snprintf(cause, sizeof(cause), "%s at r%u: ", verdict->kind,
			 named ? number_of(named) : 0);
	else
		snprintf(cause, sizeof(cause), "no cause%s",
			 verdict->is_unknown ? ", unknown" : "");
	world_say(&scenario->world,
		  "%s, %s: r%u traced %u.%u from r%u at %.3f: %s%s",
		  mark_names[ruling->mark], ruling->why,
		  number_of(trial->console), trial->sender->flow->index,
		  trial->sender->index, number_of(trial->last_hop),
		  trial->began / (double)SECOND, cause, verdict->text);
}
