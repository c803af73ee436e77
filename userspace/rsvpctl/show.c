// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Each item is printed as it arrives, so memory does not grow with the table. */
#include <unistd.h>

#include "explain.h"
#include "filter.h"
#include "grammar/print.h"
#include "json.h"
#include "show.h"

struct selection {
	struct listing listing;
	struct rsvpdiag_filter filter;
	struct pattern pattern;
	struct flow flow;
};

void listing_add(struct listing *listing, json_t *item)
{
	putchar(listing->begun ? ',' : '[');
	if (listing->ctl->pretty)
		putchar('\n');
	listing->begun = true;
	json_print(listing->ctl, item);
}

/* After a failure the array stays open, so that it cannot pass for whole. */
int listing_end(const struct listing *listing, struct ctl *ctl,
		struct words *words, int err)
{
	if (!err && ctl->json)
		puts(!listing->begun ? "[]" : ctl->pretty ? "\n]" : "]");
	return ctl_result(ctl, words, err);
}

static int list_path(const struct rsvpdiag_entry *entry, void *arg)
{
	struct selection *selection = arg;

	if (!pattern_matches_local(&selection->pattern, &entry->path))
		return 0;
	if (selection->listing.ctl->json) {
		listing_add(&selection->listing, entry_json(entry));
	} else {
		print_path(stdout, &entry->path);
		putchar('\n');
		/* Scripts take each line for the words of a "path add". */
		if (isatty(STDOUT_FILENO))
			explain_path(&entry->path);
	}
	return 0;
}

static int list_resvs(const struct rsvpdiag_entry *entry, void *arg)
{
	const struct rsvpdiag_key *key = &entry->path.key;
	struct selection *selection = arg;
	size_t i;

	if (!pattern_matches_local(&selection->pattern, &entry->path))
		return 0;
	for (i = 0; i < entry->n_resvs; i++) {
		if (!filter_has_resv(&selection->filter, &entry->resvs[i]))
			continue;
		if (selection->listing.ctl->json) {
			listing_add(&selection->listing,
				    resv_json(key, &entry->resvs[i]));
		} else {
			print_keyed_resv(stdout, key, &entry->resvs[i], NULL);
			putchar('\n');
		}
	}
	return 0;
}

int path_get(struct ctl *ctl, struct words *words)
{
	struct selection selection = { .listing.ctl = ctl };
	struct rsvpdiag_key key;
	int status;

	if (grammar_key(words, &selection.flow, &key) ||
	    words_expect_end(words))
		return -EINVAL;
	status = ctl_connect(ctl, words);
	if (status)
		return status;
	return listing_end(&selection.listing, ctl, words,
			   rsvpdiag_get(ctl->handle, &key, list_path,
					&selection));
}

static int list_all(struct ctl *ctl, struct words *words, bool resvs)
{
	struct selection selection = { .listing.ctl = ctl };
	struct rsvpdiag_filter paths;
	int status, err;

	status = read_wide_filter(words, resvs, &selection.flow, &selection.filter, &selection.pattern) ?:
			 ctl_connect(ctl, words);
	if (status)
		return status;
	paths = resvs ? filter_for_paths(&selection.filter) : selection.filter;
	err = rsvpdiag_dump(ctl->handle, &paths, resvs ? list_resvs : list_path,
			    &selection);
	return listing_end(&selection.listing, ctl, words, err);
}

int path_show(struct ctl *ctl, struct words *words)
{
	return list_all(ctl, words, false);
}

int resv_show(struct ctl *ctl, struct words *words)
{
	return list_all(ctl, words, true);
}
