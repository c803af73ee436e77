// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* rsvpctl path and rsvpctl resv. */
#include "batch.h"
#include "filter.h"
#include "grammar/state_words.h"
#include "show.h"
#include "undo.h"

#define PHRASES_HELP                                                          \
	"KEY     := SESSION SENDER [vrf NAME]\n" GRAMMAR_SESSION_HELP         \
	"BUCKET  := rate RATE burst SIZE [peak RATE] [min SIZE] [max SIZE]\n" \
	"OWNER   := static | learned | N\n" GRAMMAR_OBJECT_HELP "\n"          \
	"RATE and SIZE take the units of tc(8): 64kbit, 1.5mbit, 16kb.\n"

#define SHOW_HELP \
	"For \"show\", a session or sender that is only an address matches all with it.\n"

const char path_help[] =
	"Usage: rsvpctl path add|replace KEY [phop ADDR] [lih N] [iif DEV]\n"
	"               [refresh SECS] [k N] [lifetime SECS] [tspec BUCKET]\n"
	"               [tunnel [SESSION] SENDER] [object OBJECT]...\n"
	"               [owner OWNER] [same-owner]\n"
	"       rsvpctl path del KEY [owner OWNER]\n"
	"       rsvpctl path get KEY\n"
	"       rsvpctl path show|flush [SESSION] [SENDER] [vrf NAME] [owner OWNER]\n"
	"\n" PHRASES_HELP
	"\"replace\" keeps a path's reservations; \"del\" and \"flush\" do not.\n" SHOW_HELP;

const char resv_help[] =
	"Usage: rsvpctl resv add|replace KEY oif DEV [lih N] style ff|se|wf [merged]\n"
	"               [lifetime SECS] [flowspec controlled-load BUCKET |\n"
	"               flowspec guaranteed BUCKET rspec RATE slack USEC]\n"
	"               [filter ADDR sport N | filter ADDR lsp-id N]...\n"
	"               [object OBJECT]... [owner OWNER] [same-owner]\n"
	"       rsvpctl resv del KEY oif DEV [owner OWNER]\n"
	"       rsvpctl resv show|flush [SESSION] [SENDER] [vrf NAME] [oif DEV]\n"
	"               [owner OWNER]\n"
	"\n" PHRASES_HELP
	"Add the path first. With no filter, ff and se get their own sender's.\n" SHOW_HELP;

static int push_path(struct ctl *ctl, struct words *words, unsigned int flags)
{
	struct state_store store;
	struct rsvpdiag_path path;
	int status;

	status = read_path(words, &store, &path, &flags) ?:
			 ctl_connect(ctl, words);
	if (status)
		return status;
	ctl->remind = true;
	batch_before_push(ctl);
	return ctl_result(ctl, words,
			  undo_note_path(ctl->undo, &path.key) ?:
				  rsvpdiag_path_push(ctl->handle, &path,
						     flags));
}

static int path_add(struct ctl *ctl, struct words *words)
{
	return push_path(ctl, words, 0);
}

static int path_replace(struct ctl *ctl, struct words *words)
{
	return push_path(ctl, words, RSVPDIAG_REPLACE);
}

static int push_resv(struct ctl *ctl, struct words *words, unsigned int flags)
{
	struct state_store store;
	struct rsvpdiag_resv resv;
	struct rsvpdiag_key key;
	int status, err;

	status = read_resv(words, &store, &key, &resv, &flags) ?:
			 ctl_connect(ctl, words);
	if (status)
		return status;
	ctl->remind = true;
	batch_before_push(ctl);
	err = undo_note_resv(ctl->undo, &key, resv.oif) ?:
		      rsvpdiag_resv_push(ctl->handle, &key, &resv, flags);
	return ctl_result(ctl, words, err);
}

static int resv_add(struct ctl *ctl, struct words *words)
{
	return push_resv(ctl, words, 0);
}

static int resv_replace(struct ctl *ctl, struct words *words)
{
	return push_resv(ctl, words, RSVPDIAG_REPLACE);
}

static int delete_state(struct ctl *ctl, struct words *words, bool resv)
{
	struct rsvpdiag_filter target;
	const struct rsvpdiag_key *key = &target.key;
	unsigned int flags;
	struct flow flow;
	int status, err;

	status = read_target(words, resv, &flow, &target) ?:
			 ctl_connect(ctl, words);
	if (status)
		return status;
	flags = target.match & RSVPDIAG_MATCH_OWNER ? RSVPDIAG_SAME_OWNER : 0;
	if (resv)
		err = undo_note_resv(ctl->undo, key, target.oif) ?:
			      rsvpdiag_resv_del(ctl->handle, key, target.oif,
						target.owner, flags);
	else
		err = undo_note_entry(ctl->undo, key) ?:
			      rsvpdiag_path_del(ctl->handle, key, target.owner,
						flags);
	return ctl_result(ctl, words, err);
}

static int path_del(struct ctl *ctl, struct words *words)
{
	return delete_state(ctl, words, false);
}

static int resv_del(struct ctl *ctl, struct words *words)
{
	return delete_state(ctl, words, true);
}

static int flush_state(struct ctl *ctl, struct words *words, bool resvs)
{
	struct rsvpdiag_filter filter;
	struct flow flow;
	int status, err;

	status = read_filter(words, resvs, &flow, &filter) ?:
			 ctl_connect(ctl, words);
	if (status)
		return status;
	if (resvs)
		err = undo_note_resvs(ctl->undo, &filter) ?:
			      rsvpdiag_resv_flush(ctl->handle, &filter);
	else
		err = undo_note_entries(ctl->undo, &filter) ?:
			      rsvpdiag_path_flush(ctl->handle, &filter);
	return ctl_result(ctl, words, err);
}

static int path_flush(struct ctl *ctl, struct words *words)
{
	return flush_state(ctl, words, false);
}

static int resv_flush(struct ctl *ctl, struct words *words)
{
	return flush_state(ctl, words, true);
}

const struct verb path_verbs[] = {
	{ "add", path_add, true },     { "replace", path_replace, true },
	{ "del", path_del, true },     { "delete", path_del, true },
	{ "flush", path_flush, true }, { "get", path_get, false },
	{ "show", path_show, false },  {},
};

const struct verb resv_verbs[] = {
	{ "add", resv_add, true },
	{ "replace", resv_replace, true },
	{ "del", resv_del, true },
	{ "delete", resv_del, true },
	{ "flush", resv_flush, true },
	{ "show", resv_show, false },
	{},
};
