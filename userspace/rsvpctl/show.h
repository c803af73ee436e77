/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Listing paths and reservations. */
#ifndef RSVPCTL_SHOW_H
#define RSVPCTL_SHOW_H

#include "rsvpctl.h"

command_fn path_get, path_show, resv_show;

/* The arguments of "resv add", key included */
void print_keyed_resv(const struct rsvpdiag_key *key,
		      const struct rsvpdiag_resv *resv);

#endif /* RSVPCTL_SHOW_H */
