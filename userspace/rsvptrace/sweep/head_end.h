/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What the node whose table is swept says of itself, apart from its paths. */
#ifndef RSVPTRACE_HEAD_END_H
#define RSVPTRACE_HEAD_END_H

#include "objects/blind_spots.h"
#include "rsvptrace/path/path.h"
#include "rsvptrace/search/host.h"
#include "series.h"

/**
 * struct head_end - all zeros if nothing is known
 * @learner: by its heartbeat
 * @is_blind: it sees a Path that it cannot learn, so the table lacks something
 * @reason: why it cannot, after escape_text()
 * @flaps: of each LSP that has had any, ranked by its last change
 */
struct head_end {
	enum watch_state learner;
	bool is_blind;
	char reason[ESCAPED_SIZE(UNUSABLE_REASON_MAX)];
	struct series flaps;
};

/* @vrf is a name, or NULL. */
typedef bool path_filter_fn(const void *arg, const struct rsvpdiag_path *path,
			    const char *vrf);

/* These need CAP_NET_ADMIN. An older module has nothing to tell. */
void head_end_read(struct head_end *head, struct host *host);
void head_end_read_flaps(struct head_end *head, struct host *host,
			 path_filter_fn *wants, const void *arg);

#endif /* RSVPTRACE_HEAD_END_H */
