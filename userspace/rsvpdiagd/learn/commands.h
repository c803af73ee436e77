/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* State as rsvpctl commands on standard output, for --dry-run. */
#ifndef RSVPDIAGD_LEARN_COMMANDS_H
#define RSVPDIAGD_LEARN_COMMANDS_H

#include "rsvpdiagd/node.h"
#include "state.h"

/* It prints no deletions, so publish to it once. @node names the links. */
struct sink commands_sink(struct node *node);

#endif /* RSVPDIAGD_LEARN_COMMANDS_H */
