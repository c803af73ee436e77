/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Free a refused packet, with the nearest of the stack's drop reasons. */
#ifndef RSVP_PACKET_DROP_H
#define RSVP_PACKET_DROP_H

#include <linux/skbuff.h>

#include "rsvp_diag.h"

/* Returns @refusal. */
enum rsvp_diag_counter rsvp_drop(struct sk_buff *skb,
				 enum rsvp_diag_counter refusal);

#endif /* RSVP_PACKET_DROP_H */
