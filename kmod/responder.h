/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Decide what becomes of one RSVP message, and do it. */
#ifndef RSVP_RESPONDER_H
#define RSVP_RESPONDER_H

#include "packet.h"

/*
 * Called under RCU with bottom halves off. Returns the packet's outcome or
 * refusal. After RSVP_DIAG_C_PASSED_UP its contents are unchanged.
 */
enum rsvp_diag_counter rsvp_respond4(struct rsvp_packet *packet);
enum rsvp_diag_counter rsvp_respond6(struct rsvp_packet *packet);

#endif /* RSVP_RESPONDER_H */
