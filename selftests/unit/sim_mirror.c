// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * In the simulator's scenarios, less their faults, each model daemon passes what it
 * accepts to rsvpdiag_mirror(). That must give what the router's learner does.
 */
#include <stdlib.h>

#include "../sim/product/handle.h"
#include "../sim/model/state.h"
#include "../sim/product/station.h"
#include "../sim/truth.h"
#include "grammar/print.h"
#include "objects/lsp.h"
#include "objects/reservation.h"
#include "unit.h"

#define SEEDS 200
#define OWNER 20
#define SUMMARY_MAX 512

struct play {
	struct scenario scenario;
	struct table_handle handles[MAX_ROUTERS];
	uint64_t seed;
};

/* What the comparisons have met, so that a silent generator shows */
static struct {
	unsigned int paths, resvs, labels, tears, shared_links, stand_ins;
} seen;

static void pass(struct play *play, const struct router *router,
		 const struct signal *signal, struct rsvpdiag_arrival arrival,
		 const struct identity *stands_for)
{
	struct rsvpdiag *handle = &play->handles[router->index].handle;
	uint8_t octets[SIGNAL_MAX], sender[RSVPDIAG_BUILD_MAX];
	int err;

	arrival.owner = OWNER;
	if (stands_for) {
		encode_sender(sender, stands_for);
		arrival.sender = sender;
		seen.stand_ins++;
	}
	err = rsvpdiag_mirror(handle, octets, encode_signal(octets, signal),
			      &arrival);
	if (err && err != -ENOENT && !signal->flow->has_short_session)
		fail_msg("seed %llu: %s", (unsigned long long)play->seed,
			 rsvpdiag_error(handle));
}

static struct rsvpdiag_arrival by(const struct port *port)
{
	return (struct rsvpdiag_arrival){ .ifindex = ifindex_of(port) };
}

/* By a whole message, or by an Srefresh */
static bool was_just_renewed(struct daemon *daemon,
			     const struct soft_state *soft)
{
	return soft->expires ==
	       now_of(daemon) + LIFETIME(soft->signal->refresh);
}

/* A router that makes sub-groups of its own holds a second path for each. */
static void pass_path(struct play *play, struct daemon *daemon,
		      const struct held_path *path)
{
	struct identity who = path_descriptor(path)->who;
	const struct flow *flow = who.sender->flow;

	if (who.alias && daemon->router == flow->backup.merge_point)
		return;
	pass(play, daemon->router, path->soft.signal, by(path->in), NULL);
	who.alias = daemon->router;
	if (flow->kind == FLOW_P2MP && daemon->habits.regroups &&
	    path_descriptor(path)->receivers & ~router_bit(daemon->router))
		pass(play, daemon->router, path->soft.signal, by(path->in),
		     &who);
}

/* The Resv for a detour that begins here reserves for the LSP itself. */
static void pass_resv(struct play *play, struct daemon *daemon,
		      const struct output *output,
		      const struct request *request, uint32_t flags)
{
	const struct identity *who = &request->descriptor->who;
	struct rsvpdiag_arrival arrival = by(output->port);
	struct identity own = { .sender = who->sender };
	bool is_backup = who->alias &&
			 daemon->router ==
				 who->sender->flow->backup.repair_point;

	arrival.flags = flags;
	pass(play, daemon->router, request->soft.signal, arrival,
	     is_backup ? &own : NULL);
}

static void pass_neighbours(struct play *play, struct daemon *daemon,
			    const struct session *session,
			    const struct port *port,
			    const struct router *passed)
{
	for_each_listed(output, session->outputs) {
		for_each_listed(request, output->requests) {
			if (output->port != port ||
			    request->soft.signal->author == passed ||
			    !flow_is_tree(session->flow))
				continue;
			pass_resv(play, daemon, output, request,
				  RSVPDIAG_ARRIVAL_SHARES_LINK);
			seen.shared_links++;
		}
	}
}

static void pass_session(struct play *play, struct daemon *daemon,
			 const struct session *session)
{
	for_each_listed(path, session->paths)
		if (path->in && was_just_renewed(daemon, &path->soft))
			pass_path(play, daemon, path);
	for_each_listed(output, session->outputs) {
		for_each_listed(request, output->requests) {
			if (!was_just_renewed(daemon, &request->soft))
				continue;
			pass_resv(play, daemon, output, request, 0);
			pass_neighbours(play, daemon, session, output->port,
					request->soft.signal->author);
		}
	}
}

static const struct rsvpdiag_arrival own = { .flags = RSVPDIAG_ARRIVAL_OWN };

static bool begins_at(const struct router *router, const struct signal *signal)
{
	const struct identity *who = &signal->descriptors->who;

	return who->sender->router == router && !is_backup(who);
}

static void pass_own_paths(struct play *play, const struct router *router)
{
	for_each_session(session, site_of(&play->scenario, router)->daemon)
		for_each_listed(output, session->outputs)
			if (is_path(output) &&
			    begins_at(router, output->plain.meaning))
				pass(play, router, output->plain.meaning, own,
				     NULL);
}

/* What a daemon's state does not show: tears, and when it refreshes its own Paths */
static void on_signal(void *arg, const struct port *port, bool outgoing,
		      const struct signal *signal)
{
	const struct router *router = port->router;

	for (unsigned int i = 0; signal->parts && i < signal->count; i++)
		on_signal(arg, port, outgoing, signal->parts[i].meaning);
	if (!outgoing &&
	    (signal->type == PATH_TEAR || signal->type == RESV_TEAR)) {
		pass(arg, router, signal, by(port), NULL);
		seen.tears++;
	}
	if (!outgoing || signal->author != router)
		return;
	if (signal->type == PATH || signal->type == SREFRESH)
		pass_own_paths(arg, router);
	if (signal->type == PATH_TEAR && begins_at(router, signal) &&
	    !signal->descriptors->who.sender->is_on)
		pass(arg, router, signal, own, NULL);
}

static float rate_of(const struct rsvp_object *object)
{
	struct rsvpdiag_intserv spec;

	assert_non_null(object);
	assert_int_equal(rsvpdiag_read_intserv(object, rsvp_object_len(object),
					       &spec),
			 0);
	return spec.rate;
}

struct summaries {
	struct daemon *daemon;
	char lines[8 * MAX_FLOWS * MAX_SENDERS][SUMMARY_MAX];
	size_t count;
};

static bool has_key(const struct rsvpdiag_key *key, const struct identity *who)
{
	uint8_t session[RSVPDIAG_BUILD_MAX], sender[RSVPDIAG_BUILD_MAX];

	encode_session(session, who->sender->flow);
	encode_sender(sender, who);
	return object_equal(session, key->session) &&
	       object_equal(sender, key->sender);
}

/* The leaves on one LAN each give a label, and a reservation shows any one of them. */
static bool has_several_labels(struct daemon *daemon,
			       const struct rsvpdiag_key *key, uint32_t oif)
{
	unsigned int count = 0;

	for_each_session(session, daemon)
		for_each_listed(output, session->outputs)
			for_each_listed(request, output->requests)
				count += ifindex_of(output->port) == oif &&
					 session->flow->kind == FLOW_P2MP &&
					 has_key(key,
						 &request->descriptor->who);
	return count > 1;
}

/* A learner that saw a backup before its LSP may keep it as a path of its own. */
static bool is_stray(struct daemon *daemon, const struct rsvpdiag_key *key)
{
	for_each_flow(flow, daemon->model) {
		struct router *from = flow->backup.repair_point;
		struct identity backup = { .sender = flow->senders,
					   .alias = from };

		if ((daemon->router == from ||
		     daemon->router == flow->backup.merge_point) &&
		    has_key(key, &backup))
			return true;
	}
	return false;
}

static void print_resv_summary(FILE *out, struct daemon *daemon,
			       const struct rsvpdiag_key *key,
			       const struct rsvpdiag_resv *resv)
{
	uint32_t label;

	seen.resvs++;
	fprintf(out, "; oif %u lih %u rate %g", resv->oif, resv->lih,
		rate_of(resv_object_for(resv, key->sender,
					RSVP_CLASS_FLOWSPEC)));
	if (!lsp_label(resv_object_for(resv, key->sender, RSVP_CLASS_LABEL),
		       &label))
		return;
	seen.labels++;
	fprintf(out, " label %u",
		has_several_labels(daemon, key, resv->oif) ? 0 : label);
}

static int summarise(const struct rsvpdiag_entry *entry, void *arg)
{
	const struct rsvpdiag_path *path = &entry->path;
	struct summaries *all = arg;
	char phop[ADDR_TEXT_MAX] = "none";
	FILE *out;

	if (is_stray(all->daemon, &path->key))
		return 0;
	out = fmemopen(all->lines[all->count++], SUMMARY_MAX, "w");
	seen.paths++;
	if (path->phop.len)
		addr_format(path->phop.bytes, path->phop.len, phop);
	print_key(out, &path->key);
	fprintf(out, " phop %s lih %u iif %u rate %g", phop, path->lih,
		path->iif,
		rate_of(objects_find(path->objects, path->objects_len,
				     RSVP_CLASS_SENDER_TSPEC)));
	for (size_t i = 0; i < entry->n_resvs; i++)
		print_resv_summary(out, all->daemon, &path->key,
				   &entry->resvs[i]);
	return fclose(out);
}

static int by_text(const void *a, const void *b)
{
	return strcmp(a, b);
}

static void compare(struct play *play, const struct site *site)
{
	struct summaries learned = { .daemon = site->daemon },
			 mirrored = learned;

	station_dump(site->station, summarise, &learned);
	table_dump(&play->handles[site->router->index].table, summarise,
		   &mirrored);
	qsort(learned.lines, learned.count, SUMMARY_MAX, by_text);
	qsort(mirrored.lines, mirrored.count, SUMMARY_MAX, by_text);
	for (size_t i = 0; i < learned.count || i < mirrored.count; i++) {
		const char *theirs = i < learned.count ? learned.lines[i] : "";
		const char *ours = i < mirrored.count ? mirrored.lines[i] : "";

		if (strcmp(ours, theirs) != 0)
			fail_msg("seed %llu, r%u:\nlearned  %s\nmirrored %s",
				 (unsigned long long)play->seed,
				 site->router->index + 1, theirs, ours);
	}
}

static void run_until(struct play *play, msec_t end)
{
	struct scenario *scenario = &play->scenario;

	while (world_step(&scenario->world, end)) {
		for_each_router(router, &scenario->network) {
			struct daemon *daemon =
				site_of(scenario, router)->daemon;

			if (daemon)
				for_each_session(session, daemon)
					pass_session(play, daemon, session);
		}
	}
	for_each_router(router, &scenario->network)
		if (site_of(scenario, router)->daemon)
			compare(play, site_of(scenario, router));
}

/* A learner may keep the reservation of a branch that multicast routing has pruned. */
static bool is_healthy(struct scenario *scenario, enum incident_kind kind)
{
	for_each_flow(flow, &scenario->model)
		if (kind == ROUTE_CHANGE && flow->kind == FLOW_MULTICAST)
			return false;
	return kind == ROUTE_CHANGE || kind == TEARDOWN || kind == INCREASE;
}

/* The changes that are left either last to the end, or are undone. */
static void keep_healthy(struct scenario *scenario, bool lasting)
{
	unsigned int kept = 0;

	for_each_incident(incident, scenario) {
		if (lasting)
			incident->ends = scenario->ends + 1;
		if (is_healthy(scenario, incident->kind))
			scenario->incidents[kept++] = *incident;
	}
	scenario->incident_count = kept;
}

static void play_seed(uint64_t seed)
{
	struct play *play = calloc(1, sizeof(*play));
	struct scenario *scenario = &play->scenario;

	play->seed = seed;
	choose_layout(scenario, seed);
	choose_plot(scenario);
	keep_healthy(scenario, seed % 2);
	roll_out(scenario, ON_ALL);
	for_each_router(router, &scenario->network)
		play->handles[router->index].table.router = router;
	scenario->network.on_signal = on_signal;
	scenario->network.arg = play;
	truth_begin(scenario);
	scenario_start(scenario);
	run_until(play, scenario->ends);
	for_each_router(router, &scenario->network)
		table_clear(&play->handles[router->index].table);
	scenario_end(scenario);
	free(play);
}

TEST(mirrored_state_is_the_learned_state)
{
	for (uint64_t seed = 1; seed <= SEEDS; seed++)
		play_seed(seed);
	print_message(
		"%u paths, %u reservations, %u labels, %u tears, %u shared links, %u stand-ins\n",
		seen.paths / 2, seen.resvs / 2, seen.labels / 2, seen.tears,
		seen.shared_links, seen.stand_ins);
	assert_true(seen.labels && seen.resvs > seen.labels && seen.tears &&
		    seen.shared_links && seen.stand_ins);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(mirrored_state_is_the_learned_state),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
