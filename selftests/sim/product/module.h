/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The module on a simulated router: a node for kmod/proto/responder.c. */
#ifndef SIM_MODULE_H
#define SIM_MODULE_H

#include "table.h"

/**
 * struct module - enabled, and with the default policy, which allows everyone
 * @router: that it is loaded on
 * @table: its state
 * @rate: requests a second for each requester, or 0 for no limit
 * @used_until: for each requester's address, in nanoseconds
 * @rate_limited: how many messages the limit has refused
 * @node_objects: what the learner says of itself
 * @node_objects_len: their octets
 * @before_use: brings those up to date
 * @arg: for @before_use
 */
struct module {
	struct router *router;
	struct table table;
	unsigned int rate;
	int64_t used_until[MAX_ROUTERS][MAX_DEVICES];
	unsigned long rate_limited;
	uint32_t node_objects[RSVP_DIAG_MAX_NODE_LEN / 4];
	unsigned int node_objects_len;
	void (*before_use)(void *arg);
	void *arg;
};

/* @module starts as all zeros. It becomes the router's TAKER_MODULE. */
void module_load(struct module *module, struct router *router,
		 unsigned int rate);
void module_unload(struct module *module);

#endif
