/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The connection to the module, which may come and go. */
#ifndef RSVPDIAGD_KERNEL_H
#define RSVPDIAGD_KERNEL_H

#include "state.h"

/* @handle is NULL while there is no connection. */
struct kernel {
	struct rsvpdiag *handle;
};

/* A sink that never touches what others pushed, and logs what is refused. */
struct sink kernel_sink(struct kernel *kernel);

/* Connect, and take back what was learned before. 0 or a negative errno. */
int kernel_connect(struct kernel *kernel, struct state *state);
void kernel_disconnect(struct kernel *kernel);

#endif /* RSVPDIAGD_KERNEL_H */
