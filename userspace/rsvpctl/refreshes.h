/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Telling a plain refresh from a change, by a copy of the state. */
#ifndef RSVPCTL_REFRESHES_H
#define RSVPCTL_REFRESHES_H

#include <rsvpdiag.h>

/* Start with all zeros. @size counts the octets in @tree. */
struct refreshes {
	void *tree;
	size_t size;
};

/* For a dump: take note of an entry. @arg is the &struct refreshes. */
rsvpdiag_entry_fn refreshes_seed;

/* Take note of @event. Does it change no more than lifetime, TIMES or MESSAGE_ID? */
bool is_refresh(struct refreshes *known, const struct rsvpdiag_event *event);

void refreshes_forget(struct refreshes *known);

#endif /* RSVPCTL_REFRESHES_H */
