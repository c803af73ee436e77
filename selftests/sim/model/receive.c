// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* What Path, Resv, their teardowns and their errors do (RFCs 2205 and 3209). */
#include <string.h>

#include "state.h"

static struct session *session_of(struct daemon *daemon,
				  const struct signal *signal)
{
	return &daemon->sessions[signal->flow->index];
}

static void renew(struct daemon *daemon, struct soft_state *soft,
		  const struct signal *signal)
{
	soft->expires = now_of(daemon) + LIFETIME(signal->refresh);
}

static void store(struct daemon *daemon, struct soft_state *soft,
		  const struct signal *signal)
{
	session_of(daemon, signal)->is_stale |= soft->signal != signal;
	soft->signal = signal;
	soft->peer = author_of(daemon, signal);
	soft->id = signal->message_id;
	renew(daemon, soft, signal);
}

/* RFC 2961 section 4.5 */
static bool is_out_of_order(const struct daemon *daemon,
			    const struct soft_state *soft,
			    const struct signal *signal)
{
	return daemon->habits.dialect.reduces_refresh &&
	       soft->signal->author == signal->author &&
	       soft->id.epoch == signal->message_id.epoch &&
	       soft->id.id > signal->message_id.id;
}

static struct held_path *find_path(struct session *session,
				   const struct identity *who)
{
	for_each_listed(path, session->paths)
		if (same_identity(&path_descriptor(path)->who, who))
			return path;
	return NULL;
}

void drop_path(struct session *session, struct held_path *path)
{
	unlist(session->paths, path);
	session->is_stale = true;
}

/* A summary of that hop's Resv now gets a NACK, so it comes whole again. */
static void forget_ids(struct session *session, const struct router *hop)
{
	for_each_listed(output, session->outputs)
		for_each_listed(request, output->requests)
			if (request->soft.signal->author == hop)
				request->soft.id.id = 0;
}

void drop_request(struct session *session, struct output *output,
		  struct request *request)
{
	unlist(output->requests, request);
	forget_ids(session, request->soft.signal->author);
	session->is_stale = true;
}

/* Whatever is refused because of preemption later lacks the bandwidth. */
static enum problem refusal_of(struct daemon *daemon,
			       const struct signal *signal, unsigned int rate)
{
	const struct obstacle *obstacle = obstructed(daemon, REFUSAL, signal,
						     rate);

	if (!obstacle)
		return NO_PROBLEM;
	return obstacle->problem == PREEMPTED ? NO_BANDWIDTH :
						obstacle->problem;
}

/* RFC 3209 sections 4.3.4.1 and 4.2.5. A bypass is known to have more hops. */
static enum problem check_path(struct daemon *daemon, const struct port *port,
			       const struct datagram *datagram)
{
	const struct signal *signal = datagram->meaning;
	const struct route *own = route_from(signal->route, port->router);
	bool is_strict = !daemon->habits.accepts_skipping;

	if (signal->route && (!own || (is_strict && own != signal->route)))
		return BAD_INITIAL_SUBOBJECT;
	if (is_strict && flow_has_labels(signal->flow) && signal->hop &&
	    datagram->ttl != FIRST_TTL)
		return NON_RSVP_ROUTER;
	return refusal_of(daemon, signal, signal->descriptors->rate);
}

void wake_hushed_resv(struct daemon *daemon, const struct held_path *path)
{
	for_each_listed(output, session_of(daemon, path->soft.signal)->outputs)
		if (output->is_hushed && !is_path(output) &&
		    output->peer == path->soft.peer)
			trigger(daemon, output, 0);
}

/* A Path that asks for more than is admitted leaves the old state in place. */
static void receive_path(struct daemon *daemon, struct port *port,
			 const struct datagram *datagram)
{
	const struct signal *signal = datagram->meaning;
	struct session *session = session_of(daemon, signal);
	struct held_path *path = find_path(session, &signal->descriptors->who);
	enum problem problem;

	if (path && (!path->in || is_out_of_order(daemon, &path->soft, signal)))
		return;
	problem = check_path(daemon, port, datagram);
	if (problem) {
		if (path && problem == NO_BANDWIDTH)
			renew(daemon, &path->soft, signal);
		send_error(daemon, signal, NULL, port, problem, false);
		return;
	}
	if (!path) {
		path = world_alloc(world_of(daemon), sizeof(*path));
		path->next = session->paths;
		session->paths = path;
	}
	path->in = port;
	path->has_skipped = signal->hop && datagram->ttl != FIRST_TTL;
	store(daemon, &path->soft, signal);
	wake_hushed_resv(daemon, path);
	if (path->blocked)
		send_error(daemon, signal, NULL, port, path->blocked, false);
}

static void receive_path_tear(struct daemon *daemon, const struct signal *tear)
{
	struct session *session = session_of(daemon, tear);
	struct held_path *path = find_path(session, &tear->descriptors->who);

	if (path && path->soft.signal->author == tear->author)
		drop_path(session, path);
}

/* The Resv then comes from beyond the neighbour that the Path was sent to. */
static bool has_skipped(const struct output *path, const struct signal *resv)
{
	return path->plain.router_alert && resv->answers_skipping;
}

/* The Path that a descriptor of @resv answers. Its handle names our port. */
static struct output *answered_path(struct session *session,
				    const struct signal *resv,
				    const struct descriptor *descriptor)
{
	for_each_listed(output, session->outputs) {
		const struct signal *path = output->plain.meaning;

		if (path->type == PATH && path->handle == resv->handle &&
		    same_identity(&path->descriptors->who, &descriptor->who) &&
		    (!output->peer || !flow_has_labels(resv->flow) ||
		     has_skipped(output, resv) ||
		     output->peer->port->router == resv->author))
			return output;
	}
	return NULL;
}

static struct request *find_request(const struct output *output,
				    const struct router *hop)
{
	for_each_listed(request, output ? output->requests : NULL)
		if (request->soft.signal->author == hop)
			return request;
	return NULL;
}

static struct request *request_for(struct session *session,
				   const struct signal *resv,
				   const struct descriptor *descriptor)
{
	return find_request(answered_path(session, resv, descriptor),
			    resv->author);
}

static void admit(struct daemon *daemon, struct output *output,
		  const struct signal *resv,
		  const struct descriptor *descriptor)
{
	struct request *request = find_request(output, resv->author);

	if (!request) {
		request = world_alloc(world_of(daemon), sizeof(*request));
		request->next = output->requests;
		output->requests = request;
	}
	request->descriptor = descriptor;
	store(daemon, &request->soft, resv);
	if (output->sent.meaning->descriptors->label)
		trigger(daemon, output, 0);
}

/* A shared reservation's new list of senders replaces the old. */
static void drop_unlisted(struct session *session, const struct signal *resv)
{
	for_each_listed(output, session->outputs) {
		struct request *request = find_request(output, resv->author);

		if (request && request->soft.signal != resv &&
		    request->soft.signal->handle == resv->handle &&
		    request->soft.signal->hop == resv->hop) {
			unlist(output->requests, request);
			session->is_stale = true;
		}
	}
}

/* Returns why not. A refused increase leaves the old reservation in place. */
static enum problem try_to_admit(struct daemon *daemon,
				 const struct signal *resv,
				 const struct descriptor *descriptor)
{
	struct session *session = session_of(daemon, resv);
	struct output *output = answered_path(session, resv, descriptor);
	struct request *request = find_request(output, resv->author);
	enum problem problem;

	if (!output)
		return session->paths ? NO_SENDER_STATE : NO_PATH_STATE;
	problem = refusal_of(daemon, resv, descriptor->rate);
	if (!problem)
		admit(daemon, output, resv, descriptor);
	else if (request)
		renew(daemon, &request->soft, resv);
	return problem;
}

/* A shared reservation fails as one, and only if none of its senders is admitted. */
static void receive_resv(struct daemon *daemon, struct port *port,
			 const struct signal *resv)
{
	const struct descriptor *end = resv->descriptors + resv->count, *each;
	struct session *session = session_of(daemon, resv);
	bool is_shared = resv->flow->style != STYLE_FF, in_place = false;
	enum problem worst = NO_PROBLEM;
	unsigned int failures = 0;

	for (each = resv->descriptors; each < end; each++) {
		struct request *request = request_for(session, resv, each);

		if (request && is_out_of_order(daemon, &request->soft, resv))
			return;
	}
	for (each = resv->descriptors; each < end; each++) {
		enum problem problem = try_to_admit(daemon, resv, each);
		bool has_old = request_for(session, resv, each);

		if (!problem)
			continue;
		if (!failures++ || problem < worst)
			worst = problem;
		in_place |= has_old;
		if (!is_shared)
			send_error(daemon, resv, each, port, problem, has_old);
	}
	if (is_shared && failures == resv->count)
		send_error(daemon, resv, NULL, port, worst, in_place);
	else if (is_shared)
		drop_unlisted(session, resv);
	if (failures)
		forget_ids(session, resv->author);
}

static void rest(struct daemon *daemon, struct sender *sender, msec_t how_long)
{
	sender->resting_until = now_of(daemon) + how_long;
	daemon->sessions[sender->flow->index].is_stale = true;
}

static void receive_resv_tear(struct daemon *daemon, const struct signal *tear)
{
	struct session *session = session_of(daemon, tear);

	for (unsigned int i = 0; i < tear->count; i++) {
		const struct descriptor *descriptor = &tear->descriptors[i];
		struct output *output = answered_path(session, tear,
						      descriptor);
		struct request *request = find_request(output, tear->author);
		struct sender *sender = descriptor->who.sender;

		if (!request)
			continue;
		drop_request(session, output, request);
		if (sender->router == daemon->router &&
		    tear->flow->kind == FLOW_LSP &&
		    !tear->flow->backup.method &&
		    daemon->habits.head == HEAD_FALLS_SILENT)
			rest(daemon, sender, LIFETIME(daemon->habits.refresh));
	}
}

static struct signal relayed(struct daemon *daemon, const struct signal *error)
{
	struct signal copy = signal_new(daemon, error->type, error->flow);

	memcpy(copy.descriptors, error->descriptors, sizeof(copy.descriptors));
	copy.count = error->count;
	copy.error = error->error;
	copy.error.relays++;
	return copy;
}

static void receive_path_error(struct daemon *daemon,
			       const struct signal *error)
{
	const struct identity *who = &error->descriptors->who;
	struct signal copy = relayed(daemon, error);

	for_each_listed(path, session_of(daemon, error)->paths) {
		if (!continues(daemon, path, who))
			continue;
		copy.descriptors->who = path_descriptor(path)->who;
		if (path->in)
			reply(daemon, &copy, path->soft.signal, path->in);
		else if (daemon->habits.head == HEAD_TEARS_AND_RETRIES &&
			 error->flow->kind == FLOW_LSP &&
			 error->error.problem != LOCALLY_REPAIRED)
			rest(daemon, who->sender, daemon->habits.refresh);
	}
}

static bool concerns(const struct daemon *daemon, struct session *session,
		     const struct signal *error, const struct identity *who)
{
	for (unsigned int i = 0; i < error->count; i++) {
		const struct held_path *path =
			find_path(session, &error->descriptors[i].who);

		if (path && continues(daemon, path, who))
			return true;
	}
	return false;
}

/* It goes once to each next hop that has asked for any of its senders. */
static void receive_resv_error(struct daemon *daemon,
			       const struct signal *error)
{
	struct session *session = session_of(daemon, error);
	struct signal copy = relayed(daemon, error);
	routers_t told = 0;

	for_each_listed(output, session->outputs) {
		for_each_listed(request, output->requests) {
			const struct signal *resv = request->soft.signal;
			const struct identity *who = &request->descriptor->who;

			if (told & router_bit(resv->author) ||
			    !concerns(daemon, session, error, who))
				continue;
			told |= router_bit(resv->author);
			if (error->count == 1)
				copy.descriptors->who = *who;
			reply(daemon, &copy, resv, output->port);
		}
	}
}

/* Preemption is reported both ways (RFC 3209 section 4.7.3). */
static void revoke_request(struct daemon *daemon, struct session *session,
			   struct output *output, struct request *request)
{
	const struct descriptor *descriptor = request->descriptor;
	const struct signal *resv = request->soft.signal;
	const struct held_path *path = find_path(session, &descriptor->who);
	const struct obstacle *obstacle = obstructed(daemon, REFUSAL, resv,
						     descriptor->rate);

	if (!obstacle)
		return;
	drop_request(session, output, request);
	send_error(daemon, resv, descriptor, output->port, obstacle->problem,
		   false);
	if (obstacle->problem == PREEMPTED && path && path->in)
		send_error(daemon, path->soft.signal, NULL, path->in, PREEMPTED,
			   false);
}

static void revoke_path(struct daemon *daemon, struct session *session,
			struct held_path *path)
{
	enum problem problem = refusal_of(daemon, path->soft.signal,
					  path_descriptor(path)->rate);

	if (!problem)
		return;
	drop_path(session, path);
	send_error(daemon, path->soft.signal, NULL, path->in, problem, false);
}

void revoke_refused(struct daemon *daemon, struct session *session)
{
	for_each_listed(output, session->outputs)
		for_each_listed(request, output->requests)
			revoke_request(daemon, session, output, request);
	for_each_listed(path, session->paths)
		if (path->in)
			revoke_path(daemon, session, path);
}

static void receive_one(struct daemon *daemon, struct port *port,
			const struct datagram *datagram)
{
	const struct signal *signal = datagram->meaning;

	if (signal->error.relays > 2 * MAX_ROUTERS ||
	    obstructed(daemon, FILTER_IN, signal, 0))
		return;
	acknowledge(daemon, signal);
	switch (signal->type) {
	case PATH:
		return receive_path(daemon, port, datagram);
	case RESV:
		return receive_resv(daemon, port, signal);
	case PATH_ERR:
		return receive_path_error(daemon, signal);
	case RESV_ERR:
		return receive_resv_error(daemon, signal);
	case PATH_TEAR:
		return receive_path_tear(daemon, signal);
	case RESV_TEAR:
		return receive_resv_tear(daemon, signal);
	case SREFRESH:
		return receive_summary(daemon, author_of(daemon, signal),
				       signal);
	case ACK:
		return receive_ack(daemon, signal);
	case HELLO:
		return receive_hello(daemon, signal);
	case BUNDLE:
		return;
	}
}

void receive(struct daemon *daemon, struct port *port,
	     const struct datagram *datagram)
{
	const struct signal *signal = datagram->meaning;
	struct peer *peer = author_of(daemon, signal);

	if (peer)
		peer->reduces_refresh = signal->dialect->reduces_refresh &&
					daemon->habits.dialect.reduces_refresh;
	receive_one(daemon, port, datagram);
	for (unsigned int i = 0; signal->parts && i < signal->count; i++)
		receive_one(daemon, port, &signal->parts[i]);
}
