// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The daemon's life, its turns and its timeouts. */
#include <string.h>

#include "state.h"

/* A packet that waits in the daemon's socket */
struct arrival {
	struct daemon *daemon;
	struct port *port;
	const struct datagram *datagram;
};

static bool is_active(const struct daemon *daemon)
{
	return daemon->is_running && !daemon->is_hung;
}

void wake_by(struct daemon *daemon, msec_t when)
{
	if (when >= daemon->due)
		return;
	daemon->due = when;
	timer_set(world_of(daemon), &daemon->timer, when);
}

static bool has_expired(struct daemon *daemon, const struct soft_state *soft)
{
	if (soft->expires <= now_of(daemon))
		return true;
	wake_by(daemon, soft->expires);
	return false;
}

static void end_rest(struct daemon *daemon, struct sender *sender)
{
	if (sender->router != daemon->router || !sender->resting_until)
		return;
	if (sender->resting_until > now_of(daemon)) {
		wake_by(daemon, sender->resting_until);
		return;
	}
	sender->resting_until = 0;
	daemon->sessions[sender->flow->index].is_stale = true;
}

static void expire(struct daemon *daemon, struct session *session)
{
	for_each_sender(sender, session->flow)
		end_rest(daemon, sender);
	for_each_listed(path, session->paths)
		if (has_expired(daemon, &path->soft))
			drop_path(session, path);
	for_each_listed(output, session->outputs)
		for_each_listed(request, output->requests)
			if (has_expired(daemon, &request->soft))
				drop_request(session, output, request);
}

static void take_turn(struct daemon *daemon)
{
	struct model *model = daemon->model;

	send_hellos(daemon);
	for_each_session(session, daemon) {
		expire(daemon, session);
		if (!session->is_stale)
			continue;
		plan(daemon, session);
		if (session->flow->kind == FLOW_LSP)
			program_soon(daemon);
		model->on_change(model->arg, session->flow);
	}
	send_refreshes(daemon);
	flush_bundles(daemon);
}

static void on_timer(void *arg)
{
	struct daemon *daemon = arg;

	daemon->due = NEVER;
	if (is_active(daemon))
		take_turn(daemon);
}

static void read_socket(void *arg)
{
	const struct arrival *arrival = arg;

	if (!is_active(arrival->daemon))
		return;
	receive(arrival->daemon, arrival->port, arrival->datagram);
	take_turn(arrival->daemon);
}

/* Like a real daemon, it takes a diagnostic message and ignores it. */
static bool take(void *arg, struct port *port, const struct datagram *datagram)
{
	struct daemon *daemon = arg;
	struct arrival *arrival;

	if (!daemon->is_running || !datagram->meaning || !port)
		return daemon->is_running;
	arrival = world_alloc(world_of(daemon), sizeof(*arrival));
	*arrival = (struct arrival){ daemon, port, datagram };
	world_at(world_of(daemon), now_of(daemon) + daemon->habits.delay,
		 read_socket, arrival);
	return true;
}

struct daemon *daemon_new(struct model *model, struct router *router,
			  const struct habits *habits, uint64_t seed)
{
	struct daemon *daemon = world_alloc(model->network->world,
					    sizeof(*daemon));

	daemon->model = model;
	daemon->router = router;
	daemon->habits = *habits;
	daemon->dice.state = seed;
	daemon->label_dice.state = ~seed;
	daemon->timer = (struct timer){ .fire = on_timer, .arg = daemon };
	daemon->due = NEVER;
	router->takers[TAKER_DAEMON].take = take;
	router->takers[TAKER_DAEMON].arg = daemon;
	return daemon;
}

static void meet_neighbours(struct daemon *daemon, const struct wire *wire)
{
	for (unsigned int i = 0; i < wire->end_count; i++)
		if (wire->ends[i]->router != daemon->router)
			daemon->peers[wire->ends[i]->router->index] =
				(struct peer){
					.port = wire->ends[i],
					.own_instance = dice_range(
						&daemon->dice, 1, INT32_MAX),
					.deadline = NEVER,
				};
}

void daemon_start(struct daemon *daemon)
{
	if (daemon->lives++)
		daemon->recovers_until = now_of(daemon) +
					 daemon->habits.restart_time;
	daemon->is_running = true;
	daemon->router->has_rsvp_socket = true;
	daemon->last_id = (struct message_id){
		dice_range(&daemon->dice, 1, 0xffffff), 0
	};
	for (unsigned int i = 0; i < daemon->router->port_count; i++)
		meet_neighbours(daemon, daemon->router->ports[i].wire);
	for_each_flow(flow, daemon->model)
		daemon->sessions[flow->index].flow = flow;
	daemon_notify(daemon);
}

void daemon_kill(struct daemon *daemon)
{
	daemon->is_running = false;
	daemon->router->has_rsvp_socket = false;
	memset(daemon->sessions, 0, sizeof(daemon->sessions));
}

void daemon_hang(struct daemon *daemon, bool hung)
{
	daemon->is_hung = hung;
	daemon_notify(daemon);
}

void daemon_notify(struct daemon *daemon)
{
	for_each_session(session, daemon)
		session->is_stale = true;
	wake_by(daemon, now_of(daemon));
}

void daemon_obstruct(struct daemon *daemon, struct obstacle *obstacle)
{
	obstacle->next = daemon->obstacles;
	daemon->obstacles = obstacle;
	if (!is_active(daemon))
		return;
	for_each_session(session, daemon)
		revoke_refused(daemon, session);
	daemon_notify(daemon);
}

void daemon_unobstruct(struct daemon *daemon, struct obstacle *obstacle)
{
	unlist(daemon->obstacles, obstacle);
}

const struct obstacle *obstructed(struct daemon *daemon,
				  enum obstacle_kind kind,
				  const struct signal *signal,
				  unsigned int rate)
{
	for_each_listed(obstacle, daemon->obstacles) {
		if (obstacle->kind != kind || obstacle->type != signal->type ||
		    !(obstacle->flows & 1U << signal->flow->index) ||
		    rate < obstacle->admits)
			continue;
		obstacle->has_hit |= 1U << signal->flow->index;
		daemon->model->on_change(daemon->model->arg, signal->flow);
		return obstacle;
	}
	return NULL;
}

/* A merge point may hold the LSP and its backup. The one refreshed last is alive. */
struct holding daemon_holding(const struct daemon *daemon,
			      const struct sender *sender,
			      const struct router *receiver)
{
	const struct held_path *best = NULL;
	const struct descriptor *request;

	for_each_listed(path, daemon->sessions[sender->flow->index].paths)
		if (path_descriptor(path)->who.sender == sender &&
		    (!best || path->soft.expires > best->soft.expires))
			best = path;
	if (!best)
		return (struct holding){};
	request = granted(daemon, best, router_bit(receiver));
	return (struct holding){
		.has_path = true,
		.previous = best->in ? best->soft.signal->author : NULL,
		.tspec = path_descriptor(best)->rate,
		.reserved = request ? (int)request->rate : NOT_RESERVED,
	};
}

bool daemon_is_repairing(const struct daemon *daemon, const struct flow *flow)
{
	return daemon->sessions[flow->index].is_repairing;
}
