/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * Warnings that the responder admits more than may be meant. They wait for the end of
 * the run, since a later line of a file may complete the policy.
 */
#ifndef RSVPCTL_EXPOSURE_H
#define RSVPCTL_EXPOSURE_H

#include <rsvpdiag.h>

/* The responder was turned on. */
void exposure_note_enable(void);

/* The policy was edited, and perhaps given allow rules or a default. */
void exposure_note_policy(bool adds_allow, bool has_default);

/* Warn of what those changes have left in the kernel. @handle may be NULL. */
void exposure_warn(struct rsvpdiag *handle);

#endif /* RSVPCTL_EXPOSURE_H */
