/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Listing paths and reservations. */
#ifndef RSVPCTL_SHOW_H
#define RSVPCTL_SHOW_H

#include "base/json.h"
#include "rsvpctl.h"

/* With -j, an array that is printed an item at a time */
struct listing {
	const struct ctl *ctl;
	bool begun;
};

/* Print @item, and release it. */
void listing_add(struct listing *listing, json_t *item);

/* Returns what a command should, for @err from the library. */
int listing_end(const struct listing *listing, struct ctl *ctl,
		struct words *words, int err);

command_fn path_get, path_show, resv_show;

#endif /* RSVPCTL_SHOW_H */
