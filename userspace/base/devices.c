// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>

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

/* if_nametoindex() and its inverse would make a socket for each question. */
static bool ask_kernel(unsigned long question, struct ifreq *request,
		       struct device *answer)
{
	static int fd = -1;

	if (fd < 0)
		fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	if (ioctl(fd, question, request))
		return false;
	answer->index = request->ifr_ifindex;
	memcpy(answer->name, request->ifr_name, IF_NAMESIZE);
	return true;
}

static const struct device *find_name(const char *name)
{
	struct ifreq request = {};
	struct device *device;
	size_t len, hash = 0;

	for (len = 0; name[len]; len++) {
		/* The kernel would read "eth0:1" as "eth0". */
		if (len == IF_NAMESIZE - 1 || name[len] == ':')
			return NULL;
		hash = hash * 31 + (unsigned char)name[len];
	}
	device = &cache.by_name[hash % CACHE_SLOTS];
	if (strcmp(device->name, name) != 0) {
		/* Cache a missing name too: each look-up would run modprobe. */
		device->index = 0;
		memcpy(device->name, name, len + 1);
		memcpy(request.ifr_name, name, len);
		ask_kernel(SIOCGIFINDEX, &request, device);
	}
	return device->index ? device : NULL;
}

static const struct device *find_index(uint32_t index)
{
	struct device *device = &cache.by_index[index % CACHE_SLOTS];
	struct ifreq request = { .ifr_ifindex = index };

	if (index && device->index == index)
		return device;
	return ask_kernel(SIOCGIFNAME, &request, device) ? device : NULL;
}

uint32_t device_index(const char *name)
{
	const struct device *device = find_name(name);
	uint32_t index;

	if (device)
		return device->index;
	if (!strncmp(name, "if", 2) &&
	    number_parse(name + 2, INT32_MAX, &index))
		return index;
	return 0;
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

void devices_forget(void)
{
	memset(&cache, 0, sizeof(cache));
}

bool device_name_ok(const char *name)
{
	return *name && strlen(name) < IF_NAMESIZE && !strpbrk(name, "/: \t\n");
}
