// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <sys/param.h>

#include "taps.h"

/*
 * A neighbour that restarts may set every path up at once: a Path and a Resv in,
 * and the same out. The kernel doubles this, and charges each about 1 KiB.
 */
#define BUFFER_PER_PATH 2048
#define MAX_BUFFER (512 << 20)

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
	uint64_t wanted = (uint64_t)config->state.limit * BUFFER_PER_PATH;
	int size = MIN(MAX(wanted, USUAL_BUFFER), MAX_BUFFER);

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
	const struct strings *names = &config->interfaces;

	taps->module = module_tap_for(old, config, client);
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
	return true;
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
