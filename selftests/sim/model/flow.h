/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What applications and operators ask of RSVP: sessions and their senders. */
#ifndef SIM_MODEL_FLOW_H
#define SIM_MODEL_FLOW_H

#include "../network.h"

#define MAX_FLOWS 4
#define MAX_SENDERS 3
#define MAX_RECEIVERS 3

enum flow_kind {
	FLOW_UNICAST,
	FLOW_MULTICAST,
	FLOW_LSP,
	FLOW_P2MP
};

/* The option vectors of RFC 2205 appendix A.7 */
enum style {
	STYLE_FF = 0x0a,
	STYLE_WF = 0x11,
	STYLE_SE = 0x12
};

/* RFC 4090's methods, and its two ways to tell a detour from its LSP */
enum protection {
	UNPROTECTED,
	FACILITY,
	DETOUR_BY_PATH,
	DETOUR_BY_SENDER
};

/* One hop of an explicit or recorded route. Lists share their tails. */
struct route {
	struct port *port;
	uint8_t flags;
	bool has_label;
	uint32_t label;
	const struct route *next;
};

/* The rest of @route from where it enters @router, or NULL */
static inline const struct route *route_from(const struct route *route,
					     const struct router *router)
{
	while (route && route->port->router != router)
		route = route->next;
	return route;
}

/**
 * struct sender - a source of data, one LSP of a tunnel, or a P2MP sub-group
 * @flow: its session
 * @index: among that session's senders
 * @router: where it is
 * @id: its port or LSP ID
 * @sub_group: its P2MP sub-group ID
 * @receivers: the routers that its Path must reach
 * @rate: its TSpec, in Mbit/s
 * @route: the ports by which it must enter routers, or NULL to follow routing
 * @is_on: it is meant to be signalled
 * @replaces: the sender that goes once this one has a reservation, or NULL
 * @resting_until: its head end has given up on it until then, or 0
 */
struct sender {
	struct flow *flow;
	unsigned int index;
	struct router *router;
	uint16_t id, sub_group;
	routers_t receivers;
	unsigned int rate;
	const struct route *route;
	bool is_on;
	struct sender *replaces;
	msec_t resting_until;
};

/**
 * struct backup - fast reroute round one link or router
 * @method: the rest is unset if that is UNPROTECTED
 * @repair_point: the router where it begins
 * @avoided: the port by which the LSP enters the next router
 * @merge_point: the router where it ends
 * @ports: by which it enters routers, up to the merge point; NULL ends it
 */
struct backup {
	enum protection method;
	struct router *repair_point;
	struct port *avoided;
	struct router *merge_point;
	struct port *ports[MAX_ROUTERS];
};

/**
 * struct flow - a session
 * @index: from 0
 * @kind: what sort
 * @style: that its receivers ask for
 * @destination: a router's ID or a group; unset for P2MP
 * @port: its UDP port or tunnel ID
 * @extended_id: its extended tunnel ID
 * @has_short_session: over IPv6, the extended ID is cut to four octets
 * @records_route: its messages have a RECORD_ROUTE
 * @backup: its protection
 * @senders: by index
 * @sender_count: how many
 */
struct flow {
	unsigned int index;
	enum flow_kind kind;
	enum style style;
	struct ip destination;
	uint16_t port;
	struct ip extended_id;
	bool has_short_session, records_route;
	struct backup backup;
	struct sender senders[MAX_SENDERS];
	unsigned int sender_count;
};

static inline bool flow_has_labels(const struct flow *flow)
{
	return flow->kind == FLOW_LSP || flow->kind == FLOW_P2MP;
}

static inline bool flow_is_tree(const struct flow *flow)
{
	return flow->kind == FLOW_MULTICAST || flow->kind == FLOW_P2MP;
}

static inline unsigned int label_slot(const struct sender *sender)
{
	return sender->flow->index * MAX_SENDERS + sender->index;
}

#define for_each_sender(each, flow)                    \
	for (struct sender * (each) = (flow)->senders; \
	     (each) < (flow)->senders + (flow)->sender_count; (each)++)

#endif
