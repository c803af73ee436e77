/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The log of messages that nothing can be learned from. */
#ifndef RSVPDIAGD_LEARN_UNUSABLE_H
#define RSVPDIAGD_LEARN_UNUSABLE_H

#include "base/clock.h"
#include "capture/packet.h"

/* Count the message, and within the rate log it. @header may be NULL. */
void log_unusable(const struct rsvp_packet *packet,
		  const struct rsvp_header *header, const char *reason,
		  msec_t now);

#endif /* RSVPDIAGD_LEARN_UNUSABLE_H */
