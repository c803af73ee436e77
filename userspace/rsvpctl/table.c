// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "table.h"

#include <stdlib.h>
#include <sys/param.h>

#include "base/devices.h"
#include "objects/lsp.h"

#define MAX_COLUMNS 16
#define GUTTER 2
/* One long name must not push every other line off the screen. */
#define MAX_PADDED_WIDTH 40

int table_open(struct table *table, const char *titles)
{
	table->rows = open_memstream(&table->text, &table->len);
	if (!table->rows)
		return -ENOMEM;
	fputs(titles, table->rows);
	return 0;
}

static void print_aligned(const struct table *table)
{
	int widths[MAX_COLUMNS] = {}, column = 0, gap = 0, len;
	const char *cell;

	for (cell = table->text; *cell; cell += len + 1) {
		len = strcspn(cell, "\t\n");
		if (len <= MAX_PADDED_WIDTH)
			widths[column] = MAX(widths[column], len);
		column = cell[len] == '\t' ? column + 1 : 0;
	}
	for (cell = table->text; *cell; cell += len + 1) {
		len = strcspn(cell, "\t\n");
		if (!(table->hidden & 1U << column)) {
			printf("%*s%.*s", column ? gap : 0, "", len, cell);
			gap = MAX(widths[column] - len, 0) + GUTTER;
		}
		column = cell[len] == '\t' ? column + 1 : 0;
		if (!column)
			putchar('\n');
	}
}

int table_close(struct table *table, int err)
{
	if (ferror(table->rows))
		err = -ENOMEM;
	if (fclose(table->rows))
		err = -ENOMEM;
	if (!err && table->len > strcspn(table->text, "\n") + 1)
		print_aligned(table);
	free(table->text);
	return err;
}

void cell_name(FILE *out, struct span name)
{
	lsp_print_name(out, name, SIZE_MAX);
	fputs(name.len ? "\t" : "-\t", out);
}

void cell_addr(FILE *out, const struct rsvpdiag_addr *addr)
{
	char text[ADDR_TEXT_MAX];

	fprintf(out, "%s\t",
		addr->len ? addr_format(addr->bytes, addr->len, text) : "-");
}

/* A device's name may hold any octet but a blank, a slash and a colon. */
void cell_device(FILE *out, uint32_t index)
{
	char name[IF_NAMESIZE], text[ESCAPED_SIZE(IF_NAMESIZE)] = "-";

	if (index) {
		device_name(index, name);
		escape_text(text, sizeof(text), name, strlen(name));
	}
	fprintf(out, "%s\t", text);
}

static void print_part(FILE *out, const struct key_parts *parts,
		       enum key_part of_lsp, enum key_part otherwise)
{
	enum key_part part = parts->part[of_lsp].len ? of_lsp : otherwise;

	if (parts->part[part].len)
		fprintf(out, "%u", key_number(parts, part));
	else
		putc('-', out);
}

void cell_id(FILE *out, const struct key_parts *parts, bool with_lsp_id)
{
	print_part(out, parts, PART_TUNNEL_ID, PART_PORT);
	if (with_lsp_id || parts->part[PART_SPORT].len) {
		putc('/', out);
		print_part(out, parts, PART_LSP_ID, PART_SPORT);
	}
	putc('\t', out);
}
