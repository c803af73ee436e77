/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What is done about PathErr, ResvErr and Notify, and misplaced user errors. */
#ifndef RSVPDIAGD_ERRORS_ERRORS_H
#define RSVPDIAGD_ERRORS_ERRORS_H

#include "capture/packet.h"
#include "rsvpdiagd/config/config.h"
#include "learn/node.h"

/**
 * struct error_context - what handling an error depends on
 * @config: the rules
 * @node: names the interface
 * @now: for the log rate
 * @no_actions: log, but run nothing
 * @patient: wait for a free slot rather than queue or skip an action
 * @intercepted: the packet is for another node; only its Path messages, which
 *	routers take on the way, count
 */
struct error_context {
	const struct config *config;
	const struct node *node;
	msec_t now;
	bool no_actions;
	bool patient;
	bool intercepted;
};

/* Log the errors in a received packet, and start their actions. */
void errors_handle(const struct error_context *context,
		   const struct captured_packet *packet);

#endif /* RSVPDIAGD_ERRORS_ERRORS_H */
