/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * Fast reroute (RFC 4090). A facility backup is signalled as the protected LSP,
 * but with the repair point's address for the sender's.
 */
#ifndef LEARN_REPAIR_H
#define LEARN_REPAIR_H

#include "state.h"

/* The LSP that a facility backup with this masked @sender is for, or NULL */
struct learned_path *protected_by(const struct session *session,
				  const struct rsvp_object *sender);
bool asks_for_protection(const struct advert *advert);

#endif /* LEARN_REPAIR_H */
