/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* State as rsvpctl commands on standard output, for --dry-run. */
#ifndef RSVPDIAGD_COMMANDS_H
#define RSVPDIAGD_COMMANDS_H

#include "node.h"
#include "state.h"

/* It prints no deletions, so publish to it once. @node names the links. */
struct sink commands_sink(struct node *node);

#endif /* RSVPDIAGD_COMMANDS_H */
