/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Settings and policy as words. */
#ifndef RSVPCTL_SETTINGS_H
#define RSVPCTL_SETTINGS_H

#include "rsvpctl.h"

/* End the words, connect and read the settings. Returns as a command does. */
int settings_get(struct ctl *ctl, struct words *words,
		 struct rsvpdiag_config *config);

const char *action_name(uint8_t action);

/* The arguments of "config set" and "policy set", with @gap between phrases */
void print_config(const struct rsvpdiag_config *config, const char *gap);
void print_policy(const struct rsvpdiag_config *config, const char *gap);

#endif /* RSVPCTL_SETTINGS_H */
