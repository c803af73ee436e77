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

/* No scenario lasts as long as a record does. */
struct table_record {
	uint32_t session[RSVP_DIAG_MAX_SESSION_LEN / 4];
	uint32_t object[RSVP_DIAG_MAX_RECORD_LEN / 4];
};

/* The owner sets @router, and the rest starts as zeros. A free slot is NULL. */
struct table {
	const struct router *router;
	struct table_entry **slots;
	unsigned int slot_count;
	struct table_record *records;
	unsigned int record_count;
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

/* The object of the record for a checked @session, or NULL */
const struct rsvp_object *table_find_record(const struct table *table,
					    const struct rsvp_object *session);
int table_get_record(void *table, const struct rsvpdiag_key *key,
		     rsvpdiag_record_fn *fn, void *arg);
int table_push_record(void *table, const struct rsvpdiag_record *record);
int table_dump_records(const struct table *table, rsvpdiag_record_fn *fn,
		       void *arg);

#endif
