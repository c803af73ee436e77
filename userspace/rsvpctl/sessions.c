// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* rsvpctl sessions: one short line for each path. */
#include <stdlib.h>
#include <sys/param.h>

#include "base/devices.h"
#include "grammar/pattern.h"
#include "json.h"
#include "session.h"
#include "show.h"

#define GUTTER 2
/* One long name must not push every other line off the screen. */
#define MAX_PADDED_WIDTH 40

const char sessions_help[] =
	"Usage: rsvpctl sessions [PATTERN]\n"
	"\n" GRAMMAR_PATTERN_HELP GRAMMAR_SESSION_HELP "\n"
	"Print each path's name, ends, role, neighbours, rate, label and state.\n"
	"ID is the tunnel and LSP ID, or else the port and the sender's port.\n";

static const char titles[] =
	"NAME\tFROM\tTO\tID\tROLE\tPREVIOUS\tNEXT\tRATE\tLABEL\tSTATE\tVRF\n";

enum {
	COLUMNS = 11
};

/* Text is gathered in @rows, with tabs between cells, to be aligned at the end. */
struct table {
	struct listing listing;
	struct pattern pattern;
	struct ifaddrs *own;
	FILE *rows;
	bool has_vrf;
};

static void print_addr(FILE *out, const struct rsvpdiag_addr *addr)
{
	char text[ADDR_TEXT_MAX];

	fprintf(out, "%s\t",
		addr->len ? addr_format(addr->bytes, addr->len, text) : "-");
}

/* A device's name may hold any octet but a blank, a slash and a colon. */
static void print_device_name(FILE *out, uint32_t index, char after)
{
	char name[IF_NAMESIZE], text[ESCAPED_SIZE(IF_NAMESIZE)] = "-";

	if (index) {
		device_name(index, name);
		escape_text(text, sizeof(text), name, strlen(name));
	}
	fprintf(out, "%s%c", text, after);
}

static void print_id(FILE *out, const struct key_parts *parts,
		     enum key_part of_lsp, enum key_part otherwise, char after)
{
	enum key_part part = parts->part[of_lsp].len ? of_lsp : otherwise;

	if (parts->part[part].len)
		fprintf(out, "%u%c", key_number(parts, part), after);
	else
		fprintf(out, "-%c", after);
}

static void print_row(FILE *out, const struct rsvpdiag_path *path,
		      const struct session *session)
{
	struct key_parts parts = key_parts_of(path->key.session,
					      path->key.sender);
	const struct bucket *offered = &session->load.offered;

	lsp_print_name(out, session->name, SIZE_MAX);
	fputs(session->name.len ? "\t" : "-\t", out);
	print_addr(out, &parts.part[PART_SENDER]);
	print_addr(out, &session->to);
	print_id(out, &parts, PART_TUNNEL_ID, PART_PORT, '/');
	print_id(out, &parts, PART_LSP_ID, PART_SPORT, '\t');
	fprintf(out, "%s\t", session->role);
	print_addr(out, &path->phop);
	if (session->next_hop.len)
		print_addr(out, &session->next_hop);
	else
		print_device_name(out, session->oif, '\t');
	fprintf(out, "%s\t",
		offered->known ? rate_brief(offered->rate).s : "-");
	if (session->has_label)
		fprintf(out, "%u", session->label);
	fprintf(out, "%s\t%s\t", session->has_label ? "" : "-", session->state);
	print_device_name(out, path->key.vrf, '\n');
}

static int list_session(const struct rsvpdiag_entry *entry, void *arg)
{
	struct table *table = arg;
	struct session session;

	if (!pattern_matches_local(&table->pattern, &entry->path))
		return 0;
	session = session_of(entry, table->own);
	table->has_vrf |= entry->path.key.vrf;
	if (table->listing.ctl->json)
		listing_add(&table->listing,
			    session_json(&entry->path, &session));
	else
		print_row(table->rows, &entry->path, &session);
	return 0;
}

static void print_aligned(const char *rows, int shown)
{
	int widths[COLUMNS] = {}, column = 0, len;
	const char *cell;

	for (cell = rows; *cell;
	     cell += len + 1, column = (column + 1) % COLUMNS) {
		len = strcspn(cell, "\t\n");
		if (len <= MAX_PADDED_WIDTH)
			widths[column] = MAX(widths[column], len);
	}
	for (cell = rows; *cell;
	     cell += len + 1, column = (column + 1) % COLUMNS) {
		len = strcspn(cell, "\t\n");
		if (column == shown - 1)
			printf("%.*s\n", len, cell);
		else if (column < shown)
			printf("%-*.*s%*s", widths[column], len, cell, GUTTER,
			       "");
	}
}

static int list_sessions(struct ctl *ctl, struct table *table)
{
	char *rows = NULL;
	size_t len;
	int err;

	table->rows = open_memstream(&rows, &len);
	if (!table->rows)
		return -ENOMEM;
	fputs(titles, table->rows);
	err = rsvpdiag_dump(ctl->handle, NULL, list_session, table);
	if (ferror(table->rows))
		err = -ENOMEM;
	if (fclose(table->rows))
		err = -ENOMEM;
	if (!err && len > strlen(titles))
		print_aligned(rows, COLUMNS - !table->has_vrf);
	free(rows);
	return err;
}

int sessions_command(struct ctl *ctl, struct words *words)
{
	struct table table = { .listing.ctl = ctl };
	int status;

	if (!words_accept(words, "show"))
		words_accept(words, "list");
	status = grammar_pattern(words, &table.pattern) ?:
							  ctl_connect(ctl, words);
	if (status)
		return status;
	if (getifaddrs(&table.own))
		return ctl_fail(words, "cannot list this host's addresses: %m");
	status = listing_end(&table.listing, ctl, words,
			     list_sessions(ctl, &table));
	freeifaddrs(table.own);
	return status;
}
