/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Trace a path, trying harder when nothing comes back (RFC 2745 section 5). */
#ifndef RSVPTRACE_SEARCH_H
#define RSVPTRACE_SEARCH_H

#include "net.h"
#include "rsvptrace/path/path.h"

#define SEARCH_MAX_RETRIES 30

/**
 * struct search - how hard to try
 * @timeout_ms: for a reply to start, and then for it to finish
 * @retries: retransmissions of a request
 * @escalate: go on to other ways of asking when those fail
 * @quiet: do not tell standard error of each step
 */
struct search {
	unsigned int timeout_ms;
	unsigned int retries;
	bool escalate;
	bool quiet;
};

/* Fill in the empty @path by asking its query. */
void search_path(const struct search *search, struct net *net,
		 struct path *path);

#endif /* RSVPTRACE_SEARCH_H */
