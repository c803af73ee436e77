/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The module's tap: one socket for all links, so packets come in order. */
#ifndef RSVPDIAGD_SOURCE_TAP_MODULE_H
#define RSVPDIAGD_SOURCE_TAP_MODULE_H

#include "rsvpdiagd/config/config.h"
#include "tap_frame.h"

struct module_tap;

/*
 * On the interfaces among @names. Returns NULL if there are none, or the module is
 * absent or refuses, which last it logs.
 */
struct module_tap *module_tap_open(const struct strings *names,
				   const struct tap_client *client);
void module_tap_close(struct module_tap *tap);

/* Would module_tap_open() make one like @tap of @names? */
bool module_tap_has(const struct module_tap *tap, const struct strings *names);

int module_tap_fd(const struct module_tap *tap);

/* Deliver some of the packets that wait. Returns whether there may be more. */
bool module_tap_read(struct module_tap *tap);

#endif /* RSVPDIAGD_SOURCE_TAP_MODULE_H */
