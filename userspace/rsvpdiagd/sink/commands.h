/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* State as rsvpctl commands on standard output, for --dry-run. */
#ifndef RSVPDIAGD_SINK_COMMANDS_H
#define RSVPDIAGD_SINK_COMMANDS_H

#include "learn/node.h"
#include "learn/learn.h"
#include "records.h"

/**
 * struct commands - the context of the sink
 * @node: names the links
 * @now: the learner's clock, by which @records expire
 * @records: kept until they are printed
 */
struct commands {
	const struct node *node;
	const msec_t *now;
	struct records records;
};

/* It prints no deletions, so publish to it once. */
struct sink commands_sink(struct commands *commands, bool keeps_records);
void commands_print_records(const struct commands *commands);

#endif /* RSVPDIAGD_SINK_COMMANDS_H */
