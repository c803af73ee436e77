/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What is valid in the file, but may admit more than its writer thinks. */
#ifndef RSVPDIAGD_CONFIG_WARNINGS_H
#define RSVPDIAGD_CONFIG_WARNINGS_H

#include "config.h"

/*
 * Log them. What the file does not name stays as it is in the kernel, so give the
 * settings that are @in_force, or NULL if they are not known.
 */
void config_warn(const struct config *config,
		 const struct rsvpdiag_config *in_force);

#endif /* RSVPDIAGD_CONFIG_WARNINGS_H */
