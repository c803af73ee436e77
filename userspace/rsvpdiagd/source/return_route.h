/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Asking the kernel whether it would forward a self-ping back to its head end. */
#ifndef RSVPDIAGD_SOURCE_RETURN_ROUTE_H
#define RSVPDIAGD_SOURCE_RETURN_ROUTE_H

#include "learn/learn.h"

/**
 * struct return_routes - for one round of questions; all but @node starts as zero
 * @node: that is asked about
 * @nl: for the questions, if there is any point in them
 * @ifindex: the link of the last
 * @alen: its family
 * @is_allowed: what the settings said for those two
 * @has_begun: @nl has been seen to
 */
struct return_routes {
	const struct node *node;
	struct mnl_socket *nl;
	uint32_t ifindex;
	uint32_t alen;
	bool is_allowed;
	bool has_begun;
};

/* A probe_way_fn, whose context is a &struct return_routes */
bool return_route_exists(const struct probe_way *way, void *context);

void return_routes_close(struct return_routes *routes);

#endif /* RSVPDIAGD_SOURCE_RETURN_ROUTE_H */
