/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* State as netlink messages. */
#ifndef RSVP_NETLINK_REPORT_H
#define RSVP_NETLINK_REPORT_H

#include "netlink_message.h"

/**
 * struct rsvp_report - what one message says of an entry
 * @entry: the entry
 * @only_resv: report this reservation, and of the path only its key
 * @with_resvs: report the path's live reservations too
 * @expired: it went because its lifetime ended
 * @now: jiffies
 */
struct rsvp_report {
	const struct rsvp_entry *entry;
	const struct rsvp_resv *only_resv;
	bool with_resvs;
	bool expired;
	u64 now;
};

/* The message refers to @report, which must outlast it. */
struct rsvp_message rsvp_report_message(u8 cmd,
					const struct rsvp_report *report);

/* What one message says of a record, at the time @now in jiffies */
struct rsvp_record_report {
	const struct rsvp_record *record;
	u64 now;
};

struct rsvp_message
rsvp_record_message(const struct rsvp_record_report *report);

/* Announce @entry's path, or @resv of it. */
void rsvp_notify_state(struct rsvp_net *rn, u8 cmd,
		       const struct rsvp_entry *entry,
		       const struct rsvp_resv *resv, bool expired);

/* Announce a flush by repeating its request. */
void rsvp_notify_flush(struct rsvp_net *rn, struct genl_info *info, u8 cmd);

#endif /* RSVP_NETLINK_REPORT_H */
