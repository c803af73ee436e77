// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* From what a daemon holds to the Paths and Resvs that it must be sending. */
#include <string.h>

#include "state.h"

#define PROTECTION_AVAILABLE 0x01
#define PROTECTION_IN_USE 0x02

static const struct route *prepend(struct daemon *daemon, struct route first)
{
	struct route *route = world_alloc(world_of(daemon), sizeof(*route));

	*route = first;
	return route;
}

/* Multicast routing knows the members, but other Paths say where they go. */
static routers_t receivers_of(const struct held_path *path)
{
	const struct sender *sender = path_descriptor(path)->who.sender;

	return sender->flow->kind == FLOW_MULTICAST ?
		       sender->receivers :
		       path_descriptor(path)->receivers;
}

static struct identity onward_identity(const struct daemon *daemon,
				       const struct held_path *path)
{
	struct identity who = path_descriptor(path)->who;
	const struct flow *flow = who.sender->flow;

	if (daemon->router == flow->backup.merge_point)
		return (struct identity){ .sender = who.sender };
	if (flow->kind == FLOW_P2MP && daemon->habits.regroups && path->in)
		who.alias = daemon->router;
	return who;
}

bool continues(const struct daemon *daemon, const struct held_path *path,
	       const struct identity *who)
{
	struct identity onward = onward_identity(daemon, path);

	return same_identity(&onward, who) ||
	       (onward.sender == who->sender &&
		daemon_is_repairing(daemon, who->sender->flow));
}

const struct descriptor *granted(const struct daemon *daemon,
				 const struct held_path *path,
				 routers_t receivers)
{
	const struct flow *flow = path->soft.signal->flow;
	const struct descriptor *best = NULL;

	for_each_listed(output, daemon->sessions[flow->index].outputs) {
		const struct descriptor *sent =
			output->plain.meaning->descriptors;

		if (!(sent->receivers & receivers) ||
		    !continues(daemon, path, &sent->who))
			continue;
		for_each_listed(request, output->requests)
			if (!best || request->descriptor->rate > best->rate)
				best = request->descriptor;
	}
	return best;
}

static bool same_place(const struct output *a, const struct output *b)
{
	const struct signal *x = a->plain.meaning, *y = b->plain.meaning;

	if (x->type != y->type || a->port != b->port || a->peer != b->peer)
		return false;
	if (x->type == RESV)
		return ip_equal(&a->plain.to, &b->plain.to);
	return same_identity(&x->descriptors->who, &y->descriptors->who);
}

static bool lists(const struct signal *resv, const struct identity *who)
{
	for (unsigned int i = 0; resv && i < resv->count; i++)
		if (same_identity(&resv->descriptors[i].who, who))
			return true;
	return false;
}

/* Tear down the reservations that @old has and @new lacks, if their path remains. */
static void tear_resv(struct daemon *daemon, struct session *session,
		      const struct output *old, const struct signal *new)
{
	struct signal tear = signal_new(daemon, RESV_TEAR, session->flow);
	const struct held_path *last = NULL;

	for_each_listed(path, session->paths) {
		const struct descriptor *descriptor = path_descriptor(path);

		if (!ip_equal(reply_address(path->soft.signal),
			      &old->plain.to) ||
		    !lists(old->plain.meaning, &descriptor->who) ||
		    lists(new, &descriptor->who))
			continue;
		tear.descriptors[tear.count++] = *descriptor;
		tear.answers_skipping = path->has_skipped;
		last = path;
	}
	if (last && !(new && session->flow->style == STYLE_WF))
		reply(daemon, &tear, last->soft.signal, last->in);
}

static bool still_has(const struct session *session,
		      const struct sender *sender)
{
	for_each_listed(path, session->paths)
		if (path_descriptor(path)->who.sender == sender)
			return true;
	return false;
}

/* A classic PathTear follows IP routing, so an old route is left to time out. */
static bool owes_path_tear(const struct daemon *daemon,
			   const struct session *session,
			   const struct sender *sender)
{
	if (still_has(session, sender))
		return flow_has_labels(session->flow);
	if (sender->router != daemon->router)
		return true;
	return sender->is_on ? daemon->habits.head != HEAD_FALLS_SILENT :
			       !daemon->habits.omits_path_tear;
}

static void tear_path(struct daemon *daemon, struct session *session,
		      struct output *output)
{
	struct signal tear = *output->plain.meaning;
	struct datagram datagram = output->plain, sealed;

	while (output->requests)
		drop_request(session, output, output->requests);
	if (!owes_path_tear(daemon, session, tear.descriptors->who.sender))
		return;
	tear.type = PATH_TEAR;
	sealed = seal(daemon, &tear, &datagram.to);
	datagram.data = sealed.data;
	datagram.len = sealed.len;
	datagram.meaning = sealed.meaning;
	transmit(daemon, &datagram, output->port, output->peer);
}

static void drop_unwanted(struct daemon *daemon, struct session *session,
			  enum signal_type type)
{
	for_each_listed(output, session->outputs) {
		if (output->is_wanted || output->plain.meaning->type != type)
			continue;
		unlist(session->outputs, output);
		if (type == PATH)
			tear_path(daemon, session, output);
		else
			tear_resv(daemon, session, output, NULL);
	}
}

/* Send @wanted if it is new or has changed. The first of its kind in a plan wins. */
static void want(struct daemon *daemon, struct session *session,
		 const struct output *wanted)
{
	struct output *output = session->outputs;
	bool is_same;

	while (output && !same_place(output, wanted))
		output = output->next;
	if (!output) {
		output = world_alloc(world_of(daemon), sizeof(*output));
		*output = (struct output){ .next = session->outputs,
					   .port = wanted->port,
					   .peer = wanted->peer };
		session->outputs = output;
	} else if (output->is_wanted) {
		return;
	} else if (!is_path(output)) {
		tear_resv(daemon, session, output, wanted->plain.meaning);
	}
	is_same = output->plain.data &&
		  output->plain.len == wanted->plain.len &&
		  !memcmp(output->plain.data, wanted->plain.data,
			  wanted->plain.len);
	output->plain = wanted->plain;
	output->is_wanted = true;
	if (!is_same ||
	    (output->is_hushed && output->peer->state == PEER_FAILED))
		trigger(daemon, output, 0);
}

/* What is left of its explicit route, or NULL */
static const struct route *route_ahead(const struct held_path *path)
{
	const struct route *route = path->soft.signal->route;

	return path->in && route ? route_from(route, path->in->router)->next :
				   route;
}

/* The Path that carries @path on through @port. Only its octets are missing. */
static struct signal onward(struct daemon *daemon, const struct held_path *path,
			    struct port *port)
{
	const struct signal *held = path->soft.signal;
	struct signal signal = signal_new(daemon, PATH, held->flow);
	struct descriptor *descriptor = signal.descriptors;

	signal.hop = port;
	signal.handle = port->index + 1;
	signal.route = route_ahead(path);
	signal.count = 1;
	*descriptor = *held->descriptors;
	descriptor->label = 0;
	descriptor->who = onward_identity(daemon, path);
	if (held->flow->records_route)
		descriptor->recorded = prepend(
			daemon, (struct route){ .port = port,
						.next = descriptor->recorded });
	return signal;
}

/* A Path is addressed like its data (RFC 2205 section 3.1.3). */
static void want_path(struct daemon *daemon, struct session *session,
		      const struct signal *signal, const struct port *next)
{
	const struct sender *sender = signal->descriptors->who.sender;
	const struct flow *flow = session->flow;
	bool is_direct = flow->kind == FLOW_P2MP ||
			 (flow->kind == FLOW_LSP &&
			  daemon->habits.addresses_next_hop);
	struct output output = {
		.plain = seal(daemon, signal,
			      is_direct ? &next->address : &flow->destination),
		.port = signal->hop,
	};

	if (!is_direct) {
		output.plain.from = sender->router->id;
		output.plain.router_alert = true;
	}
	if (flow->kind == FLOW_MULTICAST) {
		output.plain.root = sender->router;
		output.plain.members = sender->receivers;
	} else {
		output.peer = &daemon->peers[next->router->index];
	}
	want(daemon, session, &output);
}

/* Those of @receivers whose way back to @root enters @port from @child */
static routers_t receivers_behind(const struct port *port,
				  const struct router *child,
				  const struct router *root,
				  routers_t receivers)
{
	routers_t behind = 0;

	if (child->next_hops[root->index] != port)
		return 0;
	for_each_router(receiver, root->network)
		if (is_on_tree(child, root, receivers & router_bit(receiver)))
			behind |= router_bit(receiver);
	return behind;
}

/* Multicast sends one Path to a link, and P2MP one to each neighbour. */
static void want_branches(struct daemon *daemon, struct session *session,
			  const struct held_path *path, struct port *port)
{
	const struct descriptor *held = path_descriptor(path);
	struct signal signal = onward(daemon, path, port);
	routers_t all = 0;

	for (unsigned int i = 0; i < port->wire->end_count; i++) {
		const struct port *next = port->wire->ends[i];
		routers_t behind = receivers_behind(port, next->router,
						    held->who.sender->router,
						    receivers_of(path));

		all |= behind;
		signal.descriptors->receivers = behind;
		if (behind && session->flow->kind == FLOW_P2MP)
			want_path(daemon, session, &signal, next);
	}
	signal.descriptors->receivers = all;
	if (all && session->flow->kind == FLOW_MULTICAST)
		want_path(daemon, session, &signal, NULL);
}

/* The LSP's own route beyond the merge point, after the backup's hops if @whole */
static const struct route *backup_route(struct daemon *daemon,
					const struct backup *backup,
					const struct route *route, bool whole)
{
	unsigned int count = 0;

	route = route_from(route, backup->merge_point);
	if (!whole)
		return route;
	route = route->next;
	while (backup->ports[count])
		count++;
	while (count--)
		route = prepend(daemon,
				(struct route){ .port = backup->ports[count],
						.next = route });
	return route;
}

/* A detour always stands by, but a bypass carries a Path only in a repair. */
static void want_backup(struct daemon *daemon, struct session *session,
			const struct held_path *path)
{
	const struct backup *backup = &session->flow->backup;
	struct port *port = port_on(daemon->router, backup->ports[0]->wire);
	struct signal signal = onward(daemon, path, port);
	struct identity *who = &signal.descriptors->who;
	struct output output = { .port = port };

	signal.route = backup_route(daemon, backup, signal.route,
				    backup->method != FACILITY);
	who->is_detour = backup->method == DETOUR_BY_PATH;
	who->alias = who->is_detour ? NULL : daemon->router;
	if (backup->method != FACILITY) {
		want_path(daemon, session, &signal, backup->ports[0]);
	} else if (session->is_repairing) {
		signal.hop = NULL;
		output.plain = seal(daemon, &signal, &backup->merge_point->id);
		output.plain.tunnel = backup->ports;
		output.plain.label = BYPASS_LABEL;
		want(daemon, session, &output);
	}
}

static void protect(struct daemon *daemon, struct session *session,
		    const struct held_path *path)
{
	const struct port *avoided = session->flow->backup.avoided;
	bool has_failed = avoided->wire->is_down ||
			  daemon->peers[avoided->router->index].state ==
				  PEER_FAILED;

	if (has_failed && !session->is_repairing && path->in)
		send_error(daemon, path->soft.signal, NULL, path->in,
			   LOCALLY_REPAIRED, false);
	session->is_repairing = has_failed;
	want_backup(daemon, session, path);
}

/* Returns why the Path cannot go on. */
static enum problem want_paths(struct daemon *daemon, struct session *session,
			       const struct held_path *path)
{
	const struct route *route = path->soft.signal->route;
	const struct flow *flow = session->flow;
	struct router *router = daemon->router;
	const struct port *next;
	struct signal signal;

	if (flow_is_tree(flow) && !route) {
		for (unsigned int i = 0; i < router->port_count; i++)
			want_branches(daemon, session, path, &router->ports[i]);
		return NO_PROBLEM;
	}
	if (path_descriptor(path)->receivers == router_bit(router))
		return NO_PROBLEM;
	if (route)
		next = route_ahead(path)->port;
	else
		next = next_hop_to(router, &flow->destination);
	if (!next)
		return flow_has_labels(flow) ? NO_ROUTE_AVAILABLE : NO_PROBLEM;
	if (next == flow->backup.avoided)
		protect(daemon, session, path);
	else if (route && next->wire->is_down)
		return BAD_STRICT_NODE;
	signal = onward(daemon, path, port_on(router, next->wire));
	want_path(daemon, session, &signal, next);
	return NO_PROBLEM;
}

static void plan_path(struct daemon *daemon, struct session *session,
		      struct held_path *path)
{
	enum problem blocked = want_paths(daemon, session, path);

	if (blocked && blocked != path->blocked && path->in)
		send_error(daemon, path->soft.signal, NULL, path->in, blocked,
			   false);
	path->blocked = blocked;
}

static uint32_t label_for(const struct daemon *daemon,
			  const struct sender *sender, bool is_tail)
{
	const struct flow *flow = sender->flow;
	enum tail_habit habit = flow->kind == FLOW_LSP && is_tail ?
					daemon->habits.tail :
					TAIL_POPS;

	if (habit == TAIL_ASKS_IMPLICIT_NULL)
		return IMPLICIT_NULL;
	if (habit == TAIL_ASKS_EXPLICIT_NULL)
		return daemon->model->network->alen == 4 ? IPV4_NULL :
							   IPV6_NULL;
	return 1000 * (daemon->router->index + 1) + 10 * flow->index +
	       (flow->kind == FLOW_LSP ? sender->index : 0);
}

static void record_hop(struct daemon *daemon, const struct held_path *path,
		       struct descriptor *offer)
{
	const struct flow *flow = offer->who.sender->flow;
	struct route hop = { .port = path->in, .next = offer->recorded };

	hop.label = offer->label;
	hop.has_label = flow->backup.method;
	if (daemon->router == flow->backup.repair_point)
		hop.flags = PROTECTION_AVAILABLE |
			    (daemon_is_repairing(daemon, flow) ?
				     PROTECTION_IN_USE :
				     0);
	offer->recorded = prepend(daemon, hop);
}

/* A receiver asks for the sender's rate, and a router for the most that it has granted. */
static bool make_offer(struct daemon *daemon, const struct held_path *path,
		       struct descriptor *offer)
{
	const struct descriptor *held = path_descriptor(path);
	const struct descriptor *request = granted(daemon, path, ~0U);
	routers_t own = receivers_of(path) & router_bit(daemon->router);
	const struct flow *flow = path->soft.signal->flow;

	if (!own && !request)
		return false;
	*offer = (struct descriptor){ .who = held->who, .receivers = own };
	if (request) {
		offer->rate = request->rate;
		offer->recorded = request->recorded;
	}
	if (own && held->rate > offer->rate)
		offer->rate = held->rate;
	for_each_listed(output, daemon->sessions[flow->index].outputs)
		for_each_listed(each, output->requests)
			if (each->descriptor->who.sender == held->who.sender)
				offer->receivers |= each->descriptor->receivers;
	if (flow_has_labels(flow))
		offer->label = label_for(daemon, held->who.sender, own);
	if (flow->records_route)
		record_hop(daemon, path, offer);
	return true;
}

static void share_rate(struct signal *resv)
{
	unsigned int rate = 0;

	for (unsigned int i = 0; i < resv->count; i++)
		if (resv->descriptors[i].rate > rate)
			rate = resv->descriptors[i].rate;
	for (unsigned int i = 0; i < resv->count; i++)
		resv->descriptors[i].rate = rate;
}

/* One Resv answers all the Paths that came from @first's previous hop. */
static void want_resv(struct daemon *daemon, struct session *session,
		      const struct held_path *first)
{
	struct signal resv = signal_new(daemon, RESV, session->flow);
	const struct signal *cause = first->soft.signal;
	struct output output = { .peer = first->soft.peer };

	for_each_listed(path, session->paths)
		if (path->in && resv.count < MAX_SENDERS &&
		    ip_equal(reply_address(path->soft.signal),
			     reply_address(cause)))
			resv.count += make_offer(daemon, path,
						 &resv.descriptors[resv.count]);
	if (!resv.count)
		return;
	if (session->flow->style != STYLE_FF)
		share_rate(&resv);
	resv.hop = cause->hop ? first->in : NULL;
	resv.handle = cause->handle;
	resv.answers_skipping = first->has_skipped;
	output.plain = seal(daemon, &resv, reply_address(cause));
	want(daemon, session, &output);
}

static void originate(struct daemon *daemon, struct session *session,
		      struct sender *sender)
{
	struct held_path *path = world_alloc(world_of(daemon), sizeof(*path));
	struct signal *signal = world_alloc(world_of(daemon), sizeof(*signal));

	*signal = signal_new(daemon, PATH, session->flow);
	signal->route = sender->route;
	signal->descriptors[0] = (struct descriptor){
		.who.sender = sender,
		.rate = sender->rate,
		.receivers = sender->receivers,
	};
	path->soft = (struct soft_state){ .signal = signal, .expires = NEVER };
	path->next = session->paths;
	session->paths = path;
}

/* The old LSP goes once the new one has its reservation (RFC 3209 section 4.6.4). */
static void follow_applications(struct daemon *daemon, struct session *session)
{
	for_each_listed(path, session->paths) {
		struct sender *sender = path_descriptor(path)->who.sender;

		if (path->in)
			continue;
		if (sender->replaces && granted(daemon, path, ~0U))
			sender->replaces->is_on = false;
		drop_path(session, path);
	}
	for_each_sender(sender, session->flow)
		if (sender->router == daemon->router && sender->is_on &&
		    !sender->resting_until)
			originate(daemon, session, sender);
}

/* A merge point waits for the backup (RFC 4090 section 7.2). */
static void heed_carrier(struct daemon *daemon, struct session *session)
{
	if (!daemon->habits.heeds_carrier || session->flow->backup.method)
		return;
	for_each_listed(path, session->paths)
		if (path->in && path->in->wire->is_down)
			drop_path(session, path);
}

void plan(struct daemon *daemon, struct session *session)
{
	heed_carrier(daemon, session);
	follow_applications(daemon, session);
	if (!session->paths)
		session->is_repairing = false;
	for_each_listed(output, session->outputs)
		output->is_wanted = false;
	for_each_listed(path, session->paths)
		if (!is_backup(&path_descriptor(path)->who))
			plan_path(daemon, session, path);
	for_each_listed(path, session->paths)
		if (is_backup(&path_descriptor(path)->who))
			plan_path(daemon, session, path);
	drop_unwanted(daemon, session, PATH);
	for_each_listed(path, session->paths)
		if (path->in)
			want_resv(daemon, session, path);
	drop_unwanted(daemon, session, RESV);
	session->is_stale = false;
}
