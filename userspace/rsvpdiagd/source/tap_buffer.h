/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The size of the socket buffers in which a burst of signalling waits. */
#ifndef RSVPDIAGD_SOURCE_TAP_BUFFER_H
#define RSVPDIAGD_SOURCE_TAP_BUFFER_H

/* What to ask for, so as to hold a burst for @limit paths */
int tap_buffer_size(unsigned int limit);

/* Log a warning if a socket would get less than such a burst needs. */
void tap_buffer_check(unsigned int limit);

#endif /* RSVPDIAGD_SOURCE_TAP_BUFFER_H */
