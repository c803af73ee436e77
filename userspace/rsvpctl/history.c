// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* rsvpctl history: its verbs, and those of them that change records. */
#include "grammar/state_words.h"
#include "json.h"
#include "records.h"

const char history_help[] =
	"Usage: rsvpctl history [show] [PATTERN]\n"
	"       rsvpctl history forget PATTERN|all\n"
	"       rsvpctl history replace SESSION [vrf NAME] [lifetime SECS] object OBJECT\n"
	"\n" GRAMMAR_PATTERN_HELP GRAMMAR_SESSION_HELP GRAMMAR_OBJECT_HELP "\n"
	"  show     print what has happened at this node, oldest first\n"
	"  forget   delete that, so that an LSP that has failed is no longer a fault\n"
	"  replace  set a session's whole record\n";

/**
 * struct forgetting - taking senders out of a record
 * @held: the record as it was when they were chosen
 * @kept: the record as it is now, without them
 * @object: what that points to
 * @count: the senders that have been taken out of all records
 */
struct forgetting {
	const struct held_record *held;
	struct rsvpdiag_record kept;
	u32 object[RSVPDIAG_HISTORY_MAX_LEN / 4];
	unsigned int count;
};

static void remove_sender(struct rsvpdiag_history *history, unsigned int index)
{
	unsigned int last = --history->n_senders, kept = 0;

	history->senders[index] = history->senders[last];
	for (unsigned int i = 0; i < history->n_events; i++) {
		struct rsvpdiag_history_event event = history->events[i];

		if (event.sender == index)
			continue;
		if (event.sender == last)
			event.sender = index;
		history->events[kept++] = event;
	}
	history->n_events = kept;
}

/* The record is read anew, as events may have been added since it was chosen. */
static int remove_chosen(const struct rsvpdiag_record *record, void *arg)
{
	struct forgetting *forgetting = arg;
	struct rsvpdiag_history then, now;

	record_history(&forgetting->held->record, &then);
	record_history(record, &now);
	for (unsigned int i = 0; i < then.n_senders; i++) {
		int index = rsvpdiag_history_find(&now, then.senders[i].object);

		if (forgetting->held->chosen & 1U << i && index >= 0)
			remove_sender(&now, index);
	}
	forgetting->count +=
		__builtin_popcount(forgetting->held->chosen & ((1U << then.n_senders) - 1)) ?:
			1;
	forgetting->kept = forgetting->held->record;
	forgetting->kept.lifetime = record->lifetime;
	forgetting->kept.object = now.n_senders ? forgetting->object : NULL;
	rsvpdiag_history_encode(&now, forgetting->object);
	return 0;
}

/* One that has expired in the meantime needs no forgetting. */
static int forget_one(struct rsvpdiag *handle, struct forgetting *forgetting)
{
	const struct rsvpdiag_record *record = &forgetting->held->record;
	struct rsvpdiag_key key = { .session = record->session,
				    .vrf = record->vrf };
	int err = rsvpdiag_record_get(handle, &key, remove_chosen, forgetting);

	if (!err)
		err = forgetting->kept.object ?
			      rsvpdiag_record_push(handle, &forgetting->kept) :
			      rsvpdiag_record_del(handle, &key);
	return err == -ENOENT ? 0 : err;
}

static int forget_matches(struct rsvpdiag *handle,
			  const struct pattern *pattern, unsigned int *count)
{
	struct forgetting forgetting = {};
	struct records records = {};
	int err = records_choose(&records, handle, pattern);

	for (struct held_record *held = records.all; held && !err;
	     held = held->next) {
		forgetting.held = held;
		if (held->in_module && held->chosen)
			err = forget_one(handle, &forgetting);
	}
	records_free(&records);
	*count = forgetting.count;
	return err;
}

static int history_forget(struct ctl *ctl, struct words *words)
{
	bool all = words_accept(words, "all");
	struct pattern pattern;
	unsigned int count;
	int status;

	if (!all && !words_left(words))
		return words_unexpected(
			words, "a pattern such as \"name NAME\", or \"all\",");
	status = all ? words_expect_end(words) :
		       grammar_pattern(words, &pattern);
	status = status ?: ctl_connect(ctl, words);
	if (status)
		return status;
	status = ctl_result(ctl, words,
			    forget_matches(ctl->handle, all ? NULL : &pattern,
					   &count));
	if (status)
		return status;
	if (!count && !all)
		return ctl_fail(words,
				"no record matches, so nothing was forgotten");
	if (ctl->json)
		json_print_line(ctl, json_pack("{si}", "forgotten", count));
	else
		printf("Forgot the history of %u %s.\n", count,
		       count == 1 ? "sender" : "senders");
	return 0;
}

static int history_replace(struct ctl *ctl, struct words *words)
{
	struct rsvpdiag_record record;
	struct state_store store;
	int status;

	status = read_record(words, &store, &record) ?: ctl_connect(ctl, words);
	return status ?:
			ctl_result(ctl, words,
				   rsvpdiag_record_push(ctl->handle, &record));
}

/* Records are not state: "restore" could not bring back one that was evicted. */
const struct verb history_verbs[] = {
	{ "show", history_show, false },
	{ "forget", history_forget, false },
	{ "replace", history_replace, false },
	{},
};
