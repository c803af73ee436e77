/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* State as rsvpctl commands on standard output, for --dry-run. */
#ifndef RSVPDIAGD_SINK_COMMANDS_H
#define RSVPDIAGD_SINK_COMMANDS_H

#include "learn/node.h"
#include "learn/learn.h"

/* It prints no deletions, so publish to it once. @node names the links. */
struct sink commands_sink(struct node *node);

#endif /* RSVPDIAGD_SINK_COMMANDS_H */
