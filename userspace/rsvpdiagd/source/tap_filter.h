/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The socket filter that keeps all but RSVP from a tap. */
#ifndef RSVPDIAGD_SOURCE_TAP_FILTER_H
#define RSVPDIAGD_SOURCE_TAP_FILTER_H

/* Returns as setsockopt() does. */
int tap_filter_attach(int fd);

#endif /* RSVPDIAGD_SOURCE_TAP_FILTER_H */
