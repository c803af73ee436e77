/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The module's state table, with the commands that the library has for it. */
#ifndef SIM_TABLE_H
#define SIM_TABLE_H

#include "machine.h"
#include "proto/key.h"
#include "proto/state.h"

/* As in the module, the objects follow in the same allocation. */
struct table_entry {
	struct rsvp_path path;
	struct rsvp_resv resvs[MAX_DEVICES];
	unsigned int resv_count;
	unsigned int objects_len;
	union rsvp_key_buffer key;
};

/* The owner sets @router, and the rest starts as zeros. A free slot is NULL. */
struct table {
	const struct router *router;
	struct table_entry **slots;
	unsigned int slot_count;
};

void table_clear(struct table *table);

/* The live entry for a checked @session and @sender, or NULL */
const struct table_entry *table_find(struct table *table,
				     const struct rsvp_object *session,
				     const struct rsvp_object *sender);

/* These return as the library does. They take a void pointer, to serve as a sink. */
int table_push_path(void *table, const struct rsvpdiag_path *path);
int table_push_resv(void *table, const struct rsvpdiag_key *key,
		    const struct rsvpdiag_resv *resv);
int table_delete_path(void *table, const struct rsvpdiag_key *key);
int table_delete_resv(void *table, const struct rsvpdiag_key *key,
		      uint32_t oif);
int table_dump(const struct table *table, rsvpdiag_entry_fn *fn, void *arg);

#endif
