// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <err.h>

#include "mpls.h"

static struct label_hop hop_of(const struct router *router,
			       const struct label_entry *entry)
{
	struct label_hop hop = { .ifindex = LOOPBACK_IFINDEX };

	if (!entry->via)
		return hop;
	hop.ifindex = entry->is_dead ?
			      DEAD_IFINDEX :
			      ifindex_of(port_on(router, entry->via->wire));
	hop.via = machine_addr(router, &entry->via->address);
	if (entry->out != IMPLICIT_NULL) {
		hop.top = entry->out;
		hop.bottom = entry->out;
		hop.depth = 1;
	}
	if (entry->tunnel && entry->tunnel[1]) {
		hop.top = BYPASS_LABEL;
		if (!hop.depth++)
			hop.bottom = BYPASS_LABEL;
	}
	return hop;
}

/* One that is not set is deleted. */
static void tell_entry(struct learner *learner, const struct router *router,
		       const struct label_entry *entry)
{
	struct label_hop hop = hop_of(router, entry);
	struct label_route route = { .label = entry->in,
				     .n_hops = entry->is_set,
				     .hops = &hop };

	if (!learner_label_route(learner, &route))
		err(2, NULL);
}

static void tell_change(struct learner *learner, const struct router *router,
			struct label_entry *old, struct label_entry new)
{
	if (!kernel_lists(router, &new))
		new = (struct label_entry){};
	if (same_label_entry(old, &new))
		return;
	if (old->is_set && old->in != new.in)
		tell_entry(learner, router,
			   &(struct label_entry){ .in = old->in });
	if (new.is_set)
		tell_entry(learner, router, &new);
	*old = new;
}

void mpls_tell(struct learner *learner, struct told_labels *told,
	       const struct router *router)
{
	const struct label_entry stranger = { .in = FIRST_LABEL,
					      .is_set = true };

	if (!told->has_dumped)
		learner_labels_begin(learner);
	for (unsigned int slot = 0; slot < LABEL_SLOTS; slot++)
		tell_change(learner, router, &told->entries[slot],
			    label_entry_at(router, slot));
	if (told->has_dumped)
		return;
	if (router->labels.has_strangers)
		tell_entry(learner, router, &stranger);
	learner_labels_end(learner, true);
	told->has_dumped = true;
}

bool mpls_has_input(const struct port *device)
{
	const struct label_table *labels = &device->router->labels;

	return labels->is_elsewhere ? labels->has_strangers :
				      !device->has_input_off;
}
