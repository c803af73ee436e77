// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Each item is printed as it arrives, so memory does not grow with the table. */
#include "filter.h"
#include "grammar/print.h"
#include "json.h"
#include "show.h"

struct listing {
	const struct ctl *ctl;
	struct rsvpdiag_filter filter;
	struct flow flow;
	bool begun;
};

static void list_json(struct listing *listing, json_t *item)
{
	putchar(listing->begun ? ',' : '[');
	if (listing->ctl->pretty)
		putchar('\n');
	listing->begun = true;
	json_print(listing->ctl, item);
}

/* After a failure the array stays open, so that it cannot pass for whole. */
static int end_listing(struct ctl *ctl, struct words *words,
		       const struct listing *listing, int err)
{
	if (!err && ctl->json)
		puts(!listing->begun ? "[]" : ctl->pretty ? "\n]" : "]");
	return ctl_result(ctl, words, err);
}

static int list_path(const struct rsvpdiag_entry *entry, void *arg)
{
	struct listing *listing = arg;

	if (listing->ctl->json) {
		list_json(listing, entry_json(entry));
	} else {
		print_path(stdout, &entry->path);
		putchar('\n');
	}
	return 0;
}

static int list_resvs(const struct rsvpdiag_entry *entry, void *arg)
{
	const struct rsvpdiag_key *key = &entry->path.key;
	struct listing *listing = arg;
	size_t i;

	for (i = 0; i < entry->n_resvs; i++) {
		if (!filter_has_resv(&listing->filter, &entry->resvs[i]))
			continue;
		if (listing->ctl->json) {
			list_json(listing, resv_json(key, &entry->resvs[i]));
		} else {
			print_keyed_resv(stdout, key, &entry->resvs[i], NULL);
			putchar('\n');
		}
	}
	return 0;
}

int path_get(struct ctl *ctl, struct words *words)
{
	struct listing listing = { .ctl = ctl };
	struct rsvpdiag_key key;
	int status;

	if (grammar_key(words, &listing.flow, &key) || words_expect_end(words))
		return -EINVAL;
	status = ctl_connect(ctl, words);
	if (status)
		return status;
	return end_listing(ctl, words, &listing,
			   rsvpdiag_get(ctl->handle, &key, list_path,
					&listing));
}

static int list_all(struct ctl *ctl, struct words *words, bool resvs)
{
	struct listing listing = { .ctl = ctl };
	struct rsvpdiag_filter paths;
	int status, err;

	status = read_filter(words, resvs, &listing.flow, &listing.filter) ?:
			 ctl_connect(ctl, words);
	if (status)
		return status;
	paths = resvs ? filter_for_paths(&listing.filter) : listing.filter;
	err = rsvpdiag_dump(ctl->handle, &paths, resvs ? list_resvs : list_path,
			    &listing);
	return end_listing(ctl, words, &listing, err);
}

int path_show(struct ctl *ctl, struct words *words)
{
	return list_all(ctl, words, false);
}

int resv_show(struct ctl *ctl, struct words *words)
{
	return list_all(ctl, words, true);
}
