// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "series.h"

#include <stdlib.h>

#include "base/metrics.h"
#include "grammar/print.h"
#include "rsvptrace/path/memory.h"

/* An LSP ID changes with each attempt to signal, and must not begin a new series. */
static void print_key_label(FILE *out, const struct query *lsp)
{
	struct rsvpdiag_addr head = sender_address(lsp->sender);

	fputs(",key=\"", out);
	print_session(out, lsp->session);
	putc(' ', out);
	if (session_is_lsp(lsp->session))
		fprintf(out, "sender %s", blamed_text(&head).s);
	else
		print_sender(out, lsp->sender);
	putc('"', out);
}

void series_add(struct series *series, struct lsp_sample sample,
		const struct query *lsp)
{
	struct memory_stream labels;
	FILE *out = must_open(&labels);

	metric_label(out, "name", lsp->name.data, lsp->name.len);
	print_key_label(out, lsp);
	if (lsp->vrf) {
		putc(',', out);
		metric_label(out, "vrf", lsp->vrf, strlen(lsp->vrf));
	}
	sample.labels = must_close(&labels);
	if (!series->samples)
		series->samples = must_resize(NULL, 2 * SERIES_MAX,
					      sizeof(sample));
	series->samples[series->count++] = sample;
	if (series->count == 2 * SERIES_MAX)
		series_trim(series);
}

static int compare_ranks(const void *first, const void *second)
{
	const struct lsp_sample *a = first, *b = second;

	return (a->rank > b->rank) - (a->rank < b->rank);
}

void series_trim(struct series *series)
{
	if (series->count)
		qsort(series->samples, series->count, sizeof(*series->samples),
		      compare_ranks);
	for (; series->count > SERIES_MAX; series->omitted++)
		free(series->samples[--series->count].labels);
}

void series_free(struct series *series)
{
	while (series->count)
		free(series->samples[--series->count].labels);
	free(series->samples);
}
