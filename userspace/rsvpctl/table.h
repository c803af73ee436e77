/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Rows that are gathered as text, to be aligned at the end. */
#ifndef RSVPCTL_TABLE_H
#define RSVPCTL_TABLE_H

#include <stdio.h>

#include "grammar/pattern.h"
#include "lib/span.h"

/*
 * Write to @rows, with a tab after each cell and a newline after a row's last.
 * @hidden has a bit for each column that is not to be shown.
 */
struct table {
	FILE *rows;
	char *text;
	size_t len;
	unsigned int hidden;
};

/* @titles is the first row, of up to 16 cells. Returns 0 or -ENOMEM. */
int table_open(struct table *table, const char *titles);

/* Print it, unless it has only titles or @err is set. Returns @err or -ENOMEM. */
int table_close(struct table *table, int err);

/* These write one cell, and "-" for nothing. */
void cell_name(FILE *out, struct span name);
void cell_addr(FILE *out, const struct rsvpdiag_addr *addr);
void cell_device(FILE *out, uint32_t index);

/* The tunnel ID, and the LSP ID if @with_lsp_id; or else both ports */
void cell_id(FILE *out, const struct key_parts *parts, bool with_lsp_id);

#endif /* RSVPCTL_TABLE_H */
