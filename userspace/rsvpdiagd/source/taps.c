// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "taps.h"

#include "tap_buffer.h"

static struct tap *find(const struct taps *taps, const char *name,
			bool by_module)
{
	for (unsigned int i = 0; taps && i < taps->count; i++) {
		if (!strcmp(tap_name(taps->each[i]), name) &&
		    tap_is_by_module(taps->each[i]) == by_module)
			return taps->each[i];
	}
	return NULL;
}

static bool names_an_interface(const struct learn_config *config)
{
	for (unsigned int i = 0; i < config->interfaces.count; i++) {
		if (!is_nflog(config->interfaces.each[i]))
			return true;
	}
	return false;
}

/*
 * What tc redirects to an ifb never reaches the module's ingress hook, even when it is
 * handed back. Returns an ifb that is up, if that tap would otherwise be used.
 */
static const struct node_link *ifb_in_the_way(const struct learn_config *config,
					      const struct node *node)
{
	if (config->packet_sockets || !names_an_interface(config))
		return NULL;
	for (size_t i = 0; i < node->n_links; i++) {
		if (node->links[i].is_ifb && !node->links[i].down)
			return &node->links[i];
	}
	return NULL;
}

bool taps_are_outdated(const struct taps *taps,
		       const struct learn_config *config,
		       const struct node *node)
{
	return taps->for_ifb != !!ifb_in_the_way(config, node);
}

static void log_change(const struct taps *taps, const struct taps *old,
		       const struct node_link *ifb)
{
	if (ifb && !old->for_ifb)
		log_notice(
			LOG_NOTICE,
			"learning by packet sockets, which slows other traffic; %s is up, and the module's tap misses what tc redirects to an ifb",
			ifb->name);
	else if (taps->module && old->for_ifb)
		log_notice(LOG_NOTICE,
			   "learning by the module's tap again; no ifb is up");
}

static struct module_tap *module_tap_for(const struct taps *old,
					 const struct learn_config *config,
					 const struct tap_client *client)
{
	if (config->packet_sockets)
		return NULL;
	if (old->module && module_tap_has(old->module, &config->interfaces))
		return old->module;
	return module_tap_open(&config->interfaces, client);
}

static void tune(const struct taps *taps, const struct learn_config *config)
{
	int size = tap_buffer_size(config->state.limit);

	if (taps->module)
		socket_set_buffer(module_tap_fd(taps->module), size);
	for (unsigned int i = 0; i < taps->count; i++) {
		tap_set_buffer(taps->each[i], size);
		tap_keep_time(taps->each[i], taps->count > 1 && !taps->module);
	}
}

bool taps_open(struct taps *taps, const struct taps *old,
	       const struct learn_config *config,
	       const struct tap_client *client)
{
	const struct node_link *ifb = ifb_in_the_way(config, client->node);
	const struct strings *names = &config->interfaces;

	taps->for_ifb = ifb;
	taps->module = ifb ? NULL : module_tap_for(old, config, client);
	for (taps->count = 0; taps->count < names->count; taps->count++) {
		const char *name = names->each[taps->count];
		bool by_module = taps->module && !is_nflog(name);
		struct tap *tap = find(old, name, by_module) ?:
					  tap_open(name, by_module, client);

		if (!tap)
			return false;
		taps->each[taps->count] = tap;
	}
	tune(taps, config);
	log_change(taps, old, ifb);
	return true;
}

void taps_mark_links(const struct taps *taps, struct node *node)
{
	for (size_t i = 0; i < node->n_links; i++) {
		struct node_link *link = &node->links[i];

		link->unwatched = true;
		for (unsigned int j = 0; j < taps->count; j++)
			link->unwatched &= !tap_covers(taps->each[j],
						       link->ifindex);
	}
}

void taps_forget_module(struct taps *taps)
{
	if (taps->module)
		module_tap_close(taps->module);
	taps->module = NULL;
}

void taps_close(struct taps *taps, const struct taps *kept)
{
	for (unsigned int i = 0; i < taps->count; i++) {
		struct tap *tap = taps->each[i];

		if (!find(kept, tap_name(tap), tap_is_by_module(tap)))
			tap_close(tap);
	}
	taps->count = 0;
	if (!kept || kept->module != taps->module)
		taps_forget_module(taps);
}

static unsigned int earliest(const int64_t *times, unsigned int count)
{
	unsigned int first = 0;

	for (unsigned int i = 1; i < count; i++) {
		if (times[i] < times[first])
			first = i;
	}
	return first;
}

/*
 * Deliver packets in order of arrival, since a Resv is ignored unless its Path,
 * from another link, came first. Stop at packets that came after we peeked, as
 * an empty tap may by then hold an older one. Always take one, in case the
 * clock was set back.
 */
static bool read_sockets(const struct taps *taps)
{
	int64_t times[CONFIG_MAX_INTERFACES] = { NEVER };
	int64_t looked = tap_clock();
	unsigned int i;

	for (i = 0; i < taps->count; i++)
		times[i] = tap_peek(taps->each[i]);
	for (int taken = 0; taken < READ_BATCH; taken++) {
		i = earliest(times, taps->count);
		if (times[i] == NEVER || (taken && times[i] > looked))
			return times[i] != NEVER;
		tap_read(taps->each[i]);
		times[i] = tap_peek(taps->each[i]);
	}
	return true;
}

bool taps_read(const struct taps *taps)
{
	bool more = taps->module && module_tap_read(taps->module);

	return read_sockets(taps) || more;
}
