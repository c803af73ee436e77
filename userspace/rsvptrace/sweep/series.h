/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Prometheus's series for single LSPs, of which there must not be too many. */
#ifndef RSVPTRACE_SERIES_H
#define RSVPTRACE_SERIES_H

#include "rsvptrace/path/query.h"

#define SERIES_MAX 1000

struct group;

/**
 * struct lsp_sample - one that may be printed
 * @rank: the lowest are kept
 * @value: its own, or its share of that of the samples with the same labels
 * @group: the cause, or NULL
 * @labels: those that name the LSP
 */
struct lsp_sample {
	int64_t rank;
	size_t value;
	const struct group *group;
	char *labels;
};

/* Starts as all zeros. @omitted counts the samples that were over the cap. */
struct series {
	struct lsp_sample *samples;
	size_t count;
	size_t omitted;
};

/* @sample gets its labels from the SESSION, sender, name and VRF of @lsp. */
void series_add(struct series *series, struct lsp_sample sample,
		const struct query *lsp);

/* Put the samples in order, and keep the first SERIES_MAX. */
void series_trim(struct series *series);

void series_free(struct series *series);

#endif /* RSVPTRACE_SERIES_H */
