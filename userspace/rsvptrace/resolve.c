// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "resolve.h"

#include <err.h>

#include "base/devices.h"
#include "key_file.h"

#define MAX_LISTED 50

/* @no_last_hop is why a path that matched cannot be traced, or NULL. */
struct lookup {
	struct choice *choice;
	bool has_match;
	const char *no_last_hop;
	bool responder_is_on;
};

static int offer_entry(const struct rsvpdiag_entry *entry, void *arg)
{
	const struct rsvpdiag_path *path = &entry->path;
	struct lookup *lookup = arg;
	struct choice *choice = lookup->choice;
	struct place place = {};
	char vrf[IF_NAMESIZE];

	if (path->key.vrf)
		place.vrf = device_name(path->key.vrf, vrf);
	if (choice_wants(choice, path, place.vrf))
		lookup->no_last_hop =
			choice_add(choice, path, &place, choice->options->all) ?:
				lookup->no_last_hop;
	return 0;
}

/*
 * A PathTear may come from a router that lost the LSP, so one that was closed from
 * upstream may have failed. A multicast branch ends in silence when it is pruned.
 */
static bool may_have_failed(const struct rsvpdiag_history_sender *sender,
			    const struct rsvp_object *session,
			    bool must_be_down)
{
	if (!session_is_lsp(session))
		return sender->state == RSVPDIAG_HISTORY_DOWN &&
		       !session_is_multipoint(session);
	return sender->state == RSVPDIAG_HISTORY_DOWN ||
	       (sender->state == RSVPDIAG_HISTORY_CLOSED && sender->phop.len &&
		!must_be_down);
}

static void offer_sender(struct choice *choice,
			 const struct rsvpdiag_path *path,
			 const struct rsvpdiag_history_sender *sender)
{
	struct targets *targets = &choice->targets;
	size_t first = targets->count;
	struct place place = {};
	char vrf[IF_NAMESIZE];

	if (path->key.vrf)
		place.vrf = device_name(path->key.vrf, vrf);
	if (choice_wants(choice, path, place.vrf))
		choice_add(choice, path, &place, true);
	while (first < targets->count)
		targets->items[first++]->remembered =
			sender->state ?: RSVPDIAG_HISTORY_CLOSED;
}

static int offer_record(const struct rsvpdiag_record *record, void *arg)
{
	const struct lookup *lookup = arg;
	struct choice *choice = lookup->choice;
	struct remembered_objects objects;
	struct rsvpdiag_history history;

	if (record->vrf && !device_exists(record->vrf))
		return 0;
	history_find(&history, record->object, rsvp_object_len(record->object));
	for (unsigned int i = 0; i < history.n_senders; i++) {
		struct rsvpdiag_path path = history_path(&history, i,
							 record->session,
							 record->vrf, &objects);

		if (!rsvp_pair_error(path.key.session, path.key.sender) &&
		    (choice->options->search.history ||
		     may_have_failed(&history.senders[i], record->session,
				     lookup->has_match)))
			offer_sender(choice, &path, &history.senders[i]);
	}
	return 0;
}

/*
 * What is live and matches is not one of several because of what has ended. But a
 * check must not pass because the match that failed is gone.
 */
static int add_remembered(struct lookup *lookup, struct host *host)
{
	const struct choice *choice = lookup->choice;
	int err = 0;

	lookup->has_match = !choice->options->all && choice->targets.count;
	if (!lookup->has_match || choice->options->format == FORMAT_CHECK)
		err = host->ops->records(host, offer_record, lookup);
	return err == -EOPNOTSUPP ? 0 : err;
}

static bool add_key(struct choice *choice)
{
	const struct operands *operands = choice->operands;
	const char *why = choice_add(choice, &operands->line.path,
				     &operands->place, false);

	if (why)
		warnx("%s", why);
	return !why;
}

/* The first release gave a missing port or LSP ID the value 0, as rsvpctl does. */
static bool assume_defaults(struct choice *choice, int err)
{
	targets_free(&choice->targets);
	if (!add_key(choice))
		return false;
	if (err)
		warnx("the key is not whole, and this node's table cannot be read: %s",
		      rsvpdiag_strerror(err));
	else
		warnx("no such session here: the key is not whole, and nothing in this node's table matches it");
	fprintf(stderr, "%s: assuming ", program_invocation_short_name);
	target_print_key(stderr, *choice->targets.items);
	putc('\n', stderr);
	return true;
}

static bool read_table(struct choice *choice, struct host *host)
{
	bool has_defaults = choice->operands->has_key &&
			    !choice->options->all &&
			    choice->options->format != FORMAT_CHECK;
	struct lookup lookup = { .choice = choice };
	int err = host->ops->dump(host, &lookup.responder_is_on, offer_entry,
				  &lookup);

	err = err ?: add_remembered(&lookup, host);
	if (has_defaults && (err || !choice->targets.count))
		return assume_defaults(choice, err);
	if (err) {
		warnx("cannot read this node's table: %s",
		      rsvpdiag_strerror(err));
		warnx("a whole key, with session and sender, or --from FILE needs no table");
		return false;
	}
	if (lookup.no_last_hop) {
		warnx("%s", lookup.no_last_hop);
		return false;
	}
	if (!lookup.responder_is_on && choice->targets.count)
		warnx("this node's responder is off, so it will show as a silent hop");
	return true;
}

static bool read_file(struct choice *choice)
{
	const char *name = choice->options->from;
	struct textfile *file = textfile_open(name);
	bool is_good;

	if (!file) {
		warn("%s", name);
		return false;
	}
	is_good = key_file_read(choice, name, file);
	textfile_close(file);
	return is_good;
}

/* Make-before-break gives an LSP two IDs, and P2MP many leaves and sub-groups. */
static bool is_one_lsp(const struct targets *targets)
{
	const struct target *first = *targets->items;
	struct rsvpdiag_addr head = sender_address(target_sender(first));

	for (size_t i = 1; i < targets->count; i++) {
		const struct target *other = targets->items[i];
		struct rsvpdiag_addr sender =
			sender_address(target_sender(other));

		if (!target_same_net(first, other) ||
		    !same_addr(&head, &sender) ||
		    !object_equal(target_session(first),
				  target_session(other)) ||
		    !session_is_lsp(target_session(first)))
			return false;
	}
	return true;
}

/* Each line can be pasted, so the name is a comment. */
static void list_matches(const struct targets *targets)
{
	warnx("%zu paths match; choose one, or trace them with --all:",
	      targets->count);
	for (size_t i = 0; i < targets->count && i < MAX_LISTED; i++) {
		const struct target *target = targets->items[i];

		target_print_key(stderr, target);
		if (target->name_len)
			fputs("  # ", stderr);
		lsp_print_name(stderr, target_name(target), SIZE_MAX);
		putc('\n', stderr);
	}
	if (targets->count > MAX_LISTED)
		fprintf(stderr, "and %zu more\n", targets->count - MAX_LISTED);
}

/* With a port left out, the first release traced port 0, which may well exist. */
static void prefer_defaults(struct choice *choice)
{
	const struct rsvpdiag_key *key = &choice->operands->line.path.key;
	struct targets *targets = &choice->targets;

	if (!choice->operands->has_key || session_is_lsp(key->session))
		return;
	for (size_t i = 0; i < targets->count; i++) {
		if (object_equal(target_session(targets->items[i]),
				 key->session) &&
		    object_equal(target_sender(targets->items[i]), key->sender))
			targets_keep_only(targets, i);
	}
}

/* To sweep an empty table is no mistake, but to ask for what is not there is. */
static bool check_matches(const struct choice *choice)
{
	const struct options *options = choice->options;
	const struct targets *targets = &choice->targets;

	if (!targets->count && (options->words.end > options->words.start ||
				choice->operands->pattern.vrf)) {
		warnx("no such session here: nothing in %s matches",
		      options->from ?: "this node's table");
		return false;
	}
	if (options->all || is_one_lsp(targets))
		return true;
	list_matches(targets);
	return false;
}

bool resolve(struct choice *choice, struct host *host)
{
	const struct options *options = choice->options;
	const struct operands *operands = choice->operands;
	bool found;

	if (options->from)
		found = read_file(choice);
	else if (operands->has_key && operands->line.is_whole && !options->all)
		found = add_key(choice);
	else
		found = read_table(choice, host);
	targets_sort(&choice->targets);
	targets_prefer_live(&choice->targets);
	if (found && !options->all)
		prefer_defaults(choice);
	return found && check_matches(choice);
}
