// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* From the labels that a daemon has got and given to its router's label table. */
#include "state.h"

#define LONGEST_DELAY 900

_Static_assert(LABEL_SLOTS / MAX_SENDERS >= MAX_FLOWS, "an LSP lacks a slot");

static const struct descriptor *given(const struct session *session,
				      const struct sender *sender)
{
	for_each_listed(output, session->outputs) {
		const struct signal *resv = output->plain.meaning;

		for (unsigned int i = 0; !is_path(output) && i < resv->count;
		     i++)
			if (resv->descriptors[i].who.sender == sender)
				return &resv->descriptors[i];
	}
	return NULL;
}

/* The Path that has a reservation. A backup comes first only in a repair. */
static const struct output *answered(const struct session *session,
				     const struct sender *sender)
{
	const struct output *found = NULL;

	for_each_listed(output, session->outputs) {
		const struct identity *who =
			&output->plain.meaning->descriptors->who;

		if (output->requests && who->sender == sender &&
		    (!found || is_backup(who) == session->is_repairing))
			found = output;
	}
	return found;
}

static msec_t heard_at(const struct request *request)
{
	return request->soft.expires - LIFETIME(request->soft.signal->refresh);
}

/* A Path that has skipped a router may be answered by two for a while. */
static const struct descriptor *last_got(const struct output *path)
{
	const struct request *last = path->requests;

	for_each_listed(request, last->next)
		if (heard_at(request) > heard_at(last))
			last = request;
	return last->descriptor;
}

/* Until the merge point answers, its label is the recorded one (RFC 4090 section 6.4.1). */
static void enter_bypass(struct label_entry *route, const struct backup *backup,
			 const struct descriptor *got)
{
	const struct route *recorded = route_from(got->recorded,
						  backup->merge_point);

	route->via = *backup->ports;
	route->tunnel = backup->ports;
	if (recorded)
		route->out = recorded->label;
}

static struct label_entry route_for(const struct daemon *daemon,
				    const struct session *session,
				    const struct sender *sender)
{
	const struct descriptor *gave = given(session, sender);
	const struct output *path = answered(session, sender);
	struct label_entry route = { .in = gave ? gave->label : IMPLICIT_NULL,
				     .out = IMPLICIT_NULL,
				     .is_set = true };

	if (!gave && (sender->router != daemon->router || !path))
		return (struct label_entry){};
	if (!path)
		return route;
	route.out = last_got(path)->label;
	if (session->is_repairing && session->flow->backup.method == FACILITY)
		enter_bypass(&route, &session->flow->backup, last_got(path));
	else
		route.via = path->peer->port;
	return route;
}

/* A graceful restart keeps the old routes (RFC 3473 section 9.5.2). */
static void program_lsp(struct daemon *daemon, const struct sender *sender)
{
	struct label_entry *old =
		&daemon->router->labels.programmed[label_slot(sender)];
	struct label_entry new = route_for(
		daemon, &daemon->sessions[sender->flow->index], sender);

	if (same_label_entry(old, &new))
		return;
	if (!new.is_set && now_of(daemon) < daemon->recovers_until) {
		world_at(world_of(daemon), daemon->recovers_until, program_soon,
			 daemon);
		return;
	}
	*old = new;
	router_labels_changed(daemon->router);
	daemon->model->on_change(daemon->model->arg, sender->flow);
}

/* Linux cannot copy a packet to several next hops, so a P2MP LSP has no routes. */
static void program(void *arg)
{
	struct daemon *daemon = arg;

	daemon->will_program = false;
	if (!daemon->is_running)
		return;
	for_each_flow(flow, daemon->model)
		for_each_sender(sender, flow)
			if (flow->kind == FLOW_LSP)
				program_lsp(daemon, sender);
}

void program_soon(void *arg)
{
	struct daemon *daemon = arg;

	if (daemon->will_program)
		return;
	daemon->will_program = true;
	world_at(world_of(daemon),
		 now_of(daemon) +
			 dice_range(&daemon->label_dice, 0, LONGEST_DELAY),
		 program, daemon);
}
