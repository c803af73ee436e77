// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "rsvpdiagd/sockets.h"
#include "taps.h"

static struct tap *find(const struct taps *taps, const char *name)
{
	for (unsigned int i = 0; taps && i < taps->count; i++) {
		if (!strcmp(tap_name(taps->each[i]), name))
			return taps->each[i];
	}
	return NULL;
}

bool taps_open(struct taps *taps, const struct taps *old,
	       const struct strings *names, const struct tap_client *client)
{
	for (taps->count = 0; taps->count < names->count; taps->count++) {
		const char *name = names->each[taps->count];
		struct tap *tap = find(old, name) ?: tap_open(name, client);

		if (!tap)
			return false;
		taps->each[taps->count] = tap;
	}
	for (unsigned int i = 0; i < taps->count; i++)
		tap_keep_time(taps->each[i], taps->count > 1);
	return true;
}

void taps_close(struct taps *taps, const struct taps *kept)
{
	for (unsigned int i = 0; i < taps->count; i++) {
		if (!find(kept, tap_name(taps->each[i])))
			tap_close(taps->each[i]);
	}
	taps->count = 0;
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
void taps_read(const struct taps *taps)
{
	int64_t times[CONFIG_MAX_INTERFACES] = { NEVER };
	int64_t looked = tap_clock();
	unsigned int i;

	for (i = 0; i < taps->count; i++)
		times[i] = tap_peek(taps->each[i]);
	for (int taken = 0; taken < READ_BATCH; taken++) {
		i = earliest(times, taps->count);
		if (times[i] == NEVER || (taken && times[i] > looked))
			break;
		tap_read(taps->each[i]);
		times[i] = tap_peek(taps->each[i]);
	}
}
