/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* A copy of the module's records, and the senders in it that a pattern chooses. */
#ifndef RSVPCTL_RECORDS_H
#define RSVPCTL_RECORDS_H

#include "grammar/pattern.h"
#include "objects/history.h"

/* Among the bits for senders: all of them, and the events that have none */
#define WHOLE_RECORD (1U << RSVPDIAG_HISTORY_NO_SENDER)

/**
 * struct held_record - one of them
 * @record: first, for tsearch(); it points into @data
 * @next: the one that was read before it
 * @chosen: a bit for each sender, by its index
 * @in_module: it was not made up by records_add()
 * @data: the session and the object
 */
struct held_record {
	struct rsvpdiag_record record;
	struct held_record *next;
	unsigned int chosen;
	bool in_module;
	uint32_t data[];
};

/* Start with all zeros. @tree has those of @all that are in the module. */
struct records {
	struct held_record *all;
	void *tree;
};

/* Functions that return int give the library's errors. */
int records_read(struct records *records, struct rsvpdiag *handle);
void records_free(struct records *records);

/* False, with @history empty, if the object is no HISTORY */
bool record_history(const struct rsvpdiag_record *record,
		    struct rsvpdiag_history *history);

/* Copy what the records say of @key's sender to @sender, if they know it. */
bool records_sender(const struct records *records,
		    const struct rsvpdiag_key *key,
		    struct rsvpdiag_history_sender *sender);

/*
 * Read the records, and choose the senders that match @pattern, as remembered or by
 * a live path. NULL chooses all. Such a path that has only TIMES gets a record made up.
 */
int records_choose(struct records *records, struct rsvpdiag *handle,
		   const struct pattern *pattern);

/* Make up a record, all of which is chosen. */
int records_add(struct records *records, const void *session, uint32_t vrf,
		const struct rsvpdiag_history *history);

#endif /* RSVPCTL_RECORDS_H */
