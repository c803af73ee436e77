/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The result of a sweep, for people and for programs. */
#ifndef RSVPTRACE_SUMMARY_H
#define RSVPTRACE_SUMMARY_H

#include "head_end.h"
#include "totals.h"

/* Each takes sorted @totals. @style has no path. */
void summary_text(const struct report *style, const struct totals *totals,
		  const struct head_end *head);
/* This takes over @outages, which may be NULL. */
void summary_json(const struct report *style, const struct totals *totals,
		  const struct head_end *head, json_t *outages);

/* What @group has in common, with @address for the router, and no end of line */
void summary_print_cause(const struct report *style, const struct group *group,
			 const struct rsvpdiag_addr *address);

/* A sentence for each way in which the table falls short, between those two */
void summary_print_head(FILE *out, const struct head_end *head,
			const char *before, const char *after);

/* What came of the probes, likewise, if there were any to send */
void summary_print_probes(FILE *out, const struct probe_totals *probes,
			  const char *before, const char *after);

/* Its last sentence, with no end of line */
void summary_print_counts(FILE *out, const struct totals *totals);

/* The names or keys of some of @count targets, on the lines after this one */
void summary_print_examples(const struct report *style,
			    struct target *const *const *examples,
			    size_t count);

#endif /* RSVPTRACE_SUMMARY_H */
