/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What the kernel tells of the node. */
#ifndef RSVPDIAGD_SOURCE_RTNL_H
#define RSVPDIAGD_SOURCE_RTNL_H

#include "learn/node.h"

/* Make @node this network namespace. On failure it stays, and errno is set. */
bool node_load(struct node *node);

/* How many raw RSVP sockets this namespace has; UINT_MAX if that is not known */
unsigned int count_rsvp_sockets(void);

#endif /* RSVPDIAGD_SOURCE_RTNL_H */
