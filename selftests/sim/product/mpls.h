/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* A router's label table, as rsvpdiagd tells the learner of it. */
#ifndef SIM_MPLS_H
#define SIM_MPLS_H

#include "learn/learn.h"
#include "machine.h"

/* Linux has no dead next hop but on a device that is down, and this one always is. */
#define DEAD_IFINDEX (LOOPBACK_IFINDEX + MAX_DEVICES)
#define PLATFORM_LABELS 100000

/* The routes that a learner was last told of; all zeros for a new one */
struct told_labels {
	struct label_entry entries[LABEL_SLOTS];
	bool has_dumped;
};

/* The whole table at first, and then what has changed */
void mpls_tell(struct learner *learner, struct told_labels *told,
	       const struct router *router);

/* The sysctl "input" */
bool mpls_has_input(const struct port *device);

#endif
