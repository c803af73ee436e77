// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The module's counters, with their names. */
#include "netlink.h"
#include "proto/counters.h"

#define DESCRIBE(suffix, name, kind, meaning)                              \
	[RSVP_DIAG_C_##suffix] = { 0, name, meaning, RSVP_DIAG_C_##suffix, \
				   RSVPDIAG_COUNTER_##kind },

static const struct rsvpdiag_counter known[RSVP_DIAG_C_MAX + 1] = {
	RSVP_COUNTERS(DESCRIBE)
};

static size_t read_counters(const struct nlattr *nest,
			    struct rsvpdiag_counter *counters)
{
	const struct nlattr *attr;
	size_t count = 0;
	uint16_t id;

	mnl_attr_for_each_nested(attr, nest) {
		id = mnl_attr_get_type(attr);
		if (id <= RSVP_DIAG_C_PAD || count == RSVPNL_MAX_COUNTERS)
			continue;
		counters[count] = id <= RSVP_DIAG_C_MAX ?
					  known[id] :
					  (struct rsvpdiag_counter){ .id = id };
		counters[count++].value = rsvpnl_uint(attr);
	}
	return count;
}

int rsvpnl_read_stats(const struct nlmsghdr *msg, void *arg)
{
	struct rsvpdiag_stats *stats = arg;
	const struct nlattr *attr;

	mnl_attr_for_each(attr, msg, GENL_HDRLEN) {
		switch (mnl_attr_get_type(attr)) {
		case RSVP_DIAG_A_PATHS:
			stats->paths = rsvpnl_uint(attr);
			break;
		case RSVP_DIAG_A_RESVS:
			stats->resvs = rsvpnl_uint(attr);
			break;
		case RSVP_DIAG_A_RECORDS:
			stats->records = rsvpnl_uint(attr);
			break;
		case RSVP_DIAG_A_RECORDS_EVICTED:
			stats->records_evicted = rsvpnl_uint(attr);
			break;
		case RSVP_DIAG_A_RECORDS_GENERATION:
			stats->records_generation = rsvpnl_uint(attr);
			break;
		case RSVP_DIAG_A_COUNTERS:
			stats->n_counters = read_counters(
				attr,
				(struct rsvpdiag_counter *)stats->counters);
			break;
		}
	}
	return 0;
}

int rsvpdiag_stats_get(struct rsvpdiag *handle, struct rsvpdiag_stats *stats)
{
	*stats = (struct rsvpdiag_stats){ .counters = handle->counters };
	return rsvpnl_query(handle,
			    rsvpnl_request(handle, RSVP_DIAG_CMD_STATS_GET),
			    rsvpnl_read_stats, stats);
}
