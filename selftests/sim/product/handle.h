/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * A handle whose commands go to the simulator's table, so that rsvpdiag_mirror() runs
 * without the module. Link with TABLE_HANDLE_LIBS.
 */
#ifndef SIM_HANDLE_H
#define SIM_HANDLE_H

#include "lib/netlink.h"
#include "table.h"

/* The owner sets @table.router, and the rest starts as zeros. @changes counts commands. */
struct table_handle {
	struct rsvpdiag handle;
	struct table table;
	unsigned int changes;
};

#endif
