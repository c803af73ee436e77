// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* rsvpctl sessions: one short line for each path. */
#include "json.h"
#include "session.h"
#include "show.h"
#include "table.h"

const char sessions_help[] =
	"Usage: rsvpctl sessions [PATTERN]\n"
	"\n" GRAMMAR_PATTERN_HELP GRAMMAR_SESSION_HELP "\n"
	"Print each path's name, ends, role, neighbours, rate, label and state.\n"
	"ID is the tunnel and LSP ID, or else the port and the sender's port.\n"
	"IN-STATE is the time since it last went up or down; FLAPS counts its failures.\n";

static const char titles[] =
	"NAME\tFROM\tTO\tID\tROLE\tPREVIOUS\tNEXT\tRATE\tLABEL\tSTATE\tVRF\tIN-STATE\tFLAPS\n";

/* These are shown only if a path has something to put in them. */
#define VRF_COLUMN (1U << 10)
#define HISTORY_COLUMNS (3U << 11)

struct overview {
	struct listing listing;
	struct table table;
	struct pattern pattern;
	struct records records;
	struct ifaddrs *own;
};

/* A time is one word, so that scripts can count columns. */
static void print_history(FILE *out, const struct session *session)
{
	struct span_text age = span_text(session->in_state);

	for (const char *at = session->since ? age.s : "-"; *at; at++) {
		if (*at != ' ')
			putc(*at, out);
	}
	if (session->has_history)
		fprintf(out, "\t%u\n", session->flaps);
	else
		fputs("\t-\n", out);
}

static void print_row(FILE *out, const struct rsvpdiag_path *path,
		      const struct session *session)
{
	struct key_parts parts = key_parts_of(path->key.session,
					      path->key.sender);
	const struct bucket *offered = &session->load.offered;

	cell_name(out, session->name);
	cell_addr(out, &parts.part[PART_SENDER]);
	cell_addr(out, &session->to);
	cell_id(out, &parts, true);
	fprintf(out, "%s\t", session->role);
	cell_addr(out, &path->phop);
	if (session->next_hop.len)
		cell_addr(out, &session->next_hop);
	else
		cell_device(out, session->oif);
	fprintf(out, "%s\t",
		offered->known ? rate_brief(offered->rate).s : "-");
	if (session->has_label)
		fprintf(out, "%u", session->label);
	fprintf(out, "%s\t%s\t", session->has_label ? "" : "-", session->state);
	cell_device(out, path->key.vrf);
	print_history(out, session);
}

static int list_session(const struct rsvpdiag_entry *entry, void *arg)
{
	struct overview *view = arg;
	struct session session;

	if (!pattern_matches_local(&view->pattern, &entry->path))
		return 0;
	session = session_of(entry, view->own, &view->records);
	if (entry->path.key.vrf)
		view->table.hidden &= ~VRF_COLUMN;
	if (session.has_history)
		view->table.hidden &= ~HISTORY_COLUMNS;
	if (view->listing.ctl->json)
		listing_add(&view->listing,
			    session_json(&entry->path, &session));
	else
		print_row(view->table.rows, &entry->path, &session);
	return 0;
}

/* An older module has no records. */
static int list_sessions(struct rsvpdiag *handle, struct overview *view)
{
	int err = records_read(&view->records, handle);

	if (!err || err == -EOPNOTSUPP)
		err = table_open(&view->table, titles);
	return err   ?:
		       table_close(&view->table,
				   rsvpdiag_dump(handle, NULL, list_session,
						 view));
}

int sessions_command(struct ctl *ctl, struct words *words)
{
	struct overview view = { .listing.ctl = ctl,
				 .table.hidden = VRF_COLUMN | HISTORY_COLUMNS };
	int status;

	if (!words_accept(words, "show"))
		words_accept(words, "list");
	status = grammar_pattern(words, &view.pattern);
	status = status ?: ctl_connect(ctl, words);
	if (status)
		return status;
	if (getifaddrs(&view.own))
		return ctl_fail(words, "cannot list this host's addresses: %m");
	status = listing_end(&view.listing, ctl, words,
			     list_sessions(ctl->handle, &view));
	records_free(&view.records);
	freeifaddrs(view.own);
	return status;
}
