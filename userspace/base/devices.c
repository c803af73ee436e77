// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <stdio.h>
#include <string.h>

#include "base/devices.h"
#include "base/units.h"

#define CACHE_SLOTS 256

struct device {
	uint32_t index;
	char name[IF_NAMESIZE];
};

/*
 * A batch or a dump names a device on every line. if_nametoindex() was measured
 * at 6 microseconds a call, which is 6 seconds for a million paths; a hit here
 * takes nanoseconds. A new entry replaces whatever was in its slot.
 */
static struct {
	struct device by_name[CACHE_SLOTS];
	struct device by_index[CACHE_SLOTS];
} cache;

static uint32_t find_name(const char *name)
{
	struct device *device;
	size_t len, hash = 0;

	for (len = 0; name[len]; len++) {
		/* The kernel would read "eth0:1" as "eth0". */
		if (len == IF_NAMESIZE - 1 || name[len] == ':')
			return 0;
		hash = hash * 31 + (unsigned char)name[len];
	}
	device = &cache.by_name[hash % CACHE_SLOTS];
	if (strcmp(device->name, name) != 0) {
		/* Cache a missing name too: each look-up would run modprobe. */
		memcpy(device->name, name, len + 1);
		device->index = if_nametoindex(name);
	}
	return device->index;
}

static const struct device *find_index(uint32_t index)
{
	struct device *device = &cache.by_index[index % CACHE_SLOTS];

	if (device->index != index && if_indextoname(index, device->name))
		device->index = index;
	return index && device->index == index ? device : NULL;
}

uint32_t device_index(const char *name)
{
	uint32_t index = find_name(name);

	if (!index && !strncmp(name, "if", 2))
		number_parse(name + 2, INT32_MAX, &index);
	return index;
}

const char *device_name(uint32_t index, char name[IF_NAMESIZE])
{
	const struct device *device = find_index(index);

	if (device)
		memcpy(name, device->name, IF_NAMESIZE);
	else
		snprintf(name, IF_NAMESIZE, "if%u", index);
	return name;
}

bool device_exists(uint32_t index)
{
	return find_index(index);
}

bool device_is_listed(const char *name)
{
	struct if_nameindex *all = if_nameindex();
	bool found = false;

	if (!all)
		return false;
	for (size_t i = 0; all[i].if_name && !found; i++)
		found = !strcmp(all[i].if_name, name);
	if_freenameindex(all);
	return found;
}

void devices_forget(void)
{
	memset(&cache, 0, sizeof(cache));
}

bool device_name_ok(const char *name)
{
	return *name && strlen(name) < IF_NAMESIZE && !strpbrk(name, "/: \t\n");
}
