/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* A place where signalling is watched: an interface, "any", or "nflog:N". */
#ifndef RSVPDIAGD_SOURCE_TAP_H
#define RSVPDIAGD_SOURCE_TAP_H

#include "tap_frame.h"

struct tap;

/*
 * An interface need not exist yet. With @by_module its packets come by the
 * module's tap, and this one only follows the link. Logs why, and returns NULL, on
 * failure.
 */
struct tap *tap_open(const char *name, bool by_module,
		     const struct tap_client *client);
void tap_close(struct tap *tap);

const char *tap_name(const struct tap *tap);
bool tap_is_by_module(const struct tap *tap);

/* Does it bring the packets of link @ifindex? */
bool tap_covers(const struct tap *tap, uint32_t ifindex);

/* Give its socket, and any later one, a buffer of @size octets. */
void tap_set_buffer(struct tap *tap, int size);

/* What to poll, or -1 while it has no socket */
int tap_fd(const struct tap *tap);

/* Links have changed: follow the name to whichever now has it. */
void tap_follow(struct tap *tap);

/*
 * Have the kernel note when packets come. That costs every packet that the
 * machine receives a reading of the clock.
 */
void tap_keep_time(struct tap *tap, bool on);

/* Now, in the units of tap_peek() */
int64_t tap_clock(void);

/* When the next packet came; 0 if that is not known, and NEVER with no packet */
int64_t tap_peek(const struct tap *tap);

/* Deliver the next packet, or from an NFLOG group the next few. */
void tap_read(struct tap *tap);

#endif /* RSVPDIAGD_SOURCE_TAP_H */
