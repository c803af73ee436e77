/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Trace a path, and look past where it ends (RFC 2745 section 5). */
#ifndef RSVPTRACE_SEARCH_H
#define RSVPTRACE_SEARCH_H

#include "tracer.h"

/* @pace is NULL unless many searches are to run at once. */
struct searcher *searcher_new(const struct search *search, struct net *net,
			      struct pace *pace);
void searcher_free(struct searcher *searcher);

/* Returns a new path, which points to @query. */
struct path *search_path(struct searcher *searcher, const struct query *query);

#endif /* RSVPTRACE_SEARCH_H */
