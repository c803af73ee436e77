/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * A tree of thousands of routers on virtual time, swept from its root. Router N is
 * 10.0.0.0 + N, and has .2 on its own /24 to its parent, which has .1.
 */
#ifndef UNIT_TREE_H
#define UNIT_TREE_H

#include "rsvptrace/analyse/finding.h"

#define TREE_MAX_NODES 16000

/**
 * struct tree_node - a router; the root is its own parent
 * @parent: its number
 * @lsps: how many end here
 * @is_dead: it drops everything
 * @is_mute: it has no responder
 * @drops_udp: it says nothing about a closed port
 * @detour: IP leads to it by this router, though its LSPs come by its parent; or 0
 * @lacks_path: no Path gets this far
 * @ignores: how many more requests it drops, as if over its limit
 * @lag: how much later than others' its answers come
 * @requests_until: when its responder's bucket is full again
 * @icmp_until: the same for its ICMP errors
 * @verdicts: for how many of its LSPs the sweep had one
 * @kind: the cause in each, or FAULTS for none
 * @blamed: the router that this names, or -1
 */
struct tree_node {
	int parent;
	unsigned int lsps;
	bool is_dead, is_mute, drops_udp, lacks_path;
	int detour;
	unsigned int ignores;
	unsigned int verdicts;
	enum finding_kind kind;
	int blamed;
	msec_t lag, requests_until, icmp_until;
};

/**
 * struct tree - the network
 * @is_learned: routers give evidence and explicit routes
 * @is_fresh: reservations have not yet timed out above a dead router
 * @is_withdrawn: its parent says that there is no route beyond a dead router
 * @limit: each responder's requests a second, up to 1,000; or 0 for no limit
 * @loss: the percentage of our packets that never arrive
 * @requests: how many the sweep sent
 * @count: of @nodes
 * @nodes: by number
 */
struct tree {
	bool is_learned, is_fresh, is_withdrawn;
	unsigned int limit, loss;
	unsigned long requests;
	int count;
	struct tree_node nodes[TREE_MAX_NODES];
};

/* Returns its number. */
int tree_add(struct tree *tree, struct tree_node node);

/* "rsvptrace --all" with default options. Returns how long that took. */
msec_t tree_sweep(struct tree *tree);

#endif /* UNIT_TREE_H */
