// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The library's readers of netlink messages. The input is one's payload. */
#include <assert.h>
#include <stdlib.h>

#include "fuzzer.h"
#include "lib/netlink.h"
#include "proto/wire.h"

static void check_objects(const void *objects, size_t len)
{
	struct rsvpdiag_intserv spec;

	if (!len)
		return;
	assert(rsvp_objects_ok(objects, (const u8 *)objects + len));
	rsvpdiag_read_intserv(objects, len, &spec);
}

static void check_state(const struct nlmsghdr *msg)
{
	static struct rsvpdiag_resv resvs[RSVP_DIAG_MAX_RESVS];
	struct rsvpnl_state state;
	const struct rsvpdiag_path *path = &state.entry.path;
	size_t i;

	if (rsvpnl_read_state(msg, true, resvs, &state))
		return;
	check_objects(path->key.session,
		      rsvpdiag_object_len(path->key.session));
	check_objects(path->key.sender, rsvpdiag_object_len(path->key.sender));
	check_objects(path->objects, path->objects_len);
	for (i = 0; i < state.entry.n_resvs; i++)
		check_objects(resvs[i].objects, resvs[i].objects_len);
}

static void check_record(const struct nlmsghdr *msg)
{
	static struct rsvpdiag_resv resvs[RSVP_DIAG_MAX_RESVS];
	struct rsvpdiag_record record;

	if (rsvpnl_read_record(msg, resvs, &record))
		return;
	check_objects(record.session, rsvpdiag_object_len(record.session));
	check_objects(record.object, rsvpdiag_object_len(record.object));
}

static void check_settings(const struct nlmsghdr *msg)
{
	static struct rsvpdiag_counter counters[RSVPNL_MAX_COUNTERS];
	static struct rsvpnl_lists lists;
	struct rsvpdiag_stats stats = { .counters = counters };
	struct rsvpdiag_config config;
	size_t i;

	rsvpnl_read_stats(msg, &stats);
	if (!rsvpnl_read_config(msg, &lists, &config)) {
		for (i = 0; i < config.n_rules; i++)
			assert(strlen(config.rules[i].iifname) < IF_NAMESIZE);
		for (i = 0; i < config.n_early; i++)
			assert(strlen(config.early[i].name) < IF_NAMESIZE);
		for (i = 0; i < config.n_prefetch; i++)
			assert(strlen(config.prefetch[i].name) < IF_NAMESIZE);
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct nlmsghdr *msg = calloc(1, NLMSG_SPACE(size));
	struct rsvpnl_family family;
	const char *why;

	*msg = (struct nlmsghdr){ NLMSG_LENGTH(size), NLMSG_ERROR,
				  NLM_F_ACK_TLVS, 0, 0 };
	memcpy(NLMSG_DATA(msg), data, size);
	check_state(msg);
	check_record(msg);
	check_settings(msg);
	rsvpnl_read_family(msg, &family);
	rsvpnl_result(msg, &why);
	assert(!why || strlen(why) < size);
	free(msg);
	return 0;
}
