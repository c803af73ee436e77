// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "target.h"

#include <stdlib.h>

#include "grammar/print.h"
#include "lib/history.h"
#include "memory.h"

void target_print_key(FILE *out, const struct target *target)
{
	print_session(out, target_session(target));
	putc(' ', out);
	print_sender(out, target_sender(target));
	if (target->vrf[0]) {
		fputs(" vrf ", out);
		print_word(out, target->vrf);
	}
}

static int compare_nets(const struct target *a, const struct target *b)
{
	return strcmp(a->vrf, b->vrf) ?:
		       (int)a->last_hop.len - (int)b->last_hop.len;
}

bool target_same_net(const struct target *a, const struct target *b)
{
	return !compare_nets(a, b);
}

void targets_add(struct targets *targets, const struct rsvpdiag_path *path,
		 const char *vrf, const struct rsvpdiag_addr *last_hop)
{
	const struct rsvpdiag_key *key = &path->key;
	struct span name = lsp_name(objects_find(path->objects,
						 path->objects_len,
						 RSVP_CLASS_SESSION_ATTRIBUTE));
	struct target *target =
		must_allocate(sizeof(*target) + rsvp_object_len(key->session) +
			      rsvp_object_len(key->sender) + name.len);

	target->last_hop = *last_hop;
	if (vrf)
		memcpy(target->vrf, vrf, strnlen(vrf, IF_NAMESIZE - 1));
	target->name_len = name.len;
	memcpy(put_copy(put_copy(target->data, key->session), key->sender),
	       name.data, name.len);
	if (targets->count == targets->room) {
		targets->room = 2 * targets->room + 1;
		targets->items = must_resize(targets->items, targets->room,
					     sizeof(struct target *));
	}
	targets->items[targets->count++] = target;
}

static int compare_traces(const struct target *a, const struct target *b)
{
	int order = compare_nets(a, b);

	order = order ?: object_compare(target_session(a), target_session(b));
	order = order ?: object_compare(target_sender(a), target_sender(b));
	return order ?: memcmp(&a->last_hop, &b->last_hop, sizeof(a->last_hop));
}

/* Of two repeats, one that is live or has a name comes first, and so stays. */
static int compare_items(const void *first, const void *second)
{
	const struct target *a = *(struct target *const *)first;
	const struct target *b = *(struct target *const *)second;

	return compare_traces(a, b)		     ?:
		       a->remembered - b->remembered ?:
		       (int)b->name_len - (int)a->name_len;
}

void targets_sort(struct targets *targets)
{
	struct target **items = targets->items;
	size_t kept = 1;

	if (!targets->count)
		return;
	qsort(items, targets->count, sizeof(struct target *), compare_items);
	for (size_t i = 1; i < targets->count; i++) {
		if (compare_traces(items[kept - 1], items[i]))
			items[kept++] = items[i];
		else
			free(items[i]);
	}
	targets->count = kept;
}

static bool is_same_session(const struct target *a, const struct target *b)
{
	return target_same_net(a, b) &&
	       object_equal(target_session(a), target_session(b));
}

/* Look from @at on, in steps of 1 or -1. Dropped targets are NULL. */
static bool has_live_twin(const struct targets *targets, size_t at, int step)
{
	const struct target *target = targets->items[at], *other;

	for (at += step; at < targets->count; at += step) {
		other = targets->items[at];
		if (other && !is_same_session(target, other))
			break;
		if (other && !other->remembered &&
		    history_same_sender(target_sender(target),
					target_sender(other)))
			return true;
	}
	return false;
}

void targets_prefer_live(struct targets *targets)
{
	struct target **items = targets->items;
	size_t kept = 0;

	for (size_t i = 0; i < targets->count; i++) {
		struct target *target = items[i];

		if (target->remembered && (has_live_twin(targets, i, 1) ||
					   has_live_twin(targets, i, -1))) {
			free(target);
			items[i] = NULL;
		}
	}
	for (size_t i = 0; i < targets->count; i++)
		if (items[i])
			items[kept++] = items[i];
	targets->count = kept;
}

void targets_keep_only(struct targets *targets, size_t index)
{
	struct target *kept = targets->items[index];

	targets->items[index] = NULL;
	while (targets->count)
		free(targets->items[--targets->count]);
	targets->items[targets->count++] = kept;
}

void targets_free(struct targets *targets)
{
	while (targets->count)
		free(targets->items[--targets->count]);
	free(targets->items);
	*targets = (struct targets){};
}
