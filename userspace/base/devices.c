// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <libmnl/libmnl.h>
#include <linux/rtnetlink.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/devices.h"
#include "base/units.h"

#define CACHE_SLOTS 256

struct device {
	uint32_t index;
	char name[DEVICE_ALTNAME_SIZE];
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

uint32_t device_find(const char *name)
{
	uint32_t buffer[DEVICE_ALTNAME_SIZE] = {};
	struct nlmsghdr *nlh = mnl_nlmsg_put_header(buffer);
	struct ifinfomsg *link = mnl_nlmsg_put_extra_header(nlh, sizeof(*link));
	bool found;
	int fd;

	if (strlen(name) >= DEVICE_ALTNAME_SIZE)
		return 0;
	fd = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_ROUTE);
	if (fd < 0)
		return 0;
	nlh->nlmsg_type = RTM_GETLINK;
	nlh->nlmsg_flags = NLM_F_REQUEST;
	mnl_attr_put_strz(nlh, IFLA_ALT_IFNAME, name);
	/* The reply is cut short, as only its header matters. */
	found = send(fd, nlh, nlh->nlmsg_len, 0) > 0 &&
		recv(fd, buffer, sizeof(buffer), 0) > 0 &&
		nlh->nlmsg_type == RTM_NEWLINK;
	close(fd);
	return found ? link->ifi_index : 0;
}

static uint32_t find_name(const char *name)
{
	struct device *device;
	size_t len, hash = 0;

	for (len = 0; name[len]; len++) {
		if (len == DEVICE_ALTNAME_SIZE - 1)
			return 0;
		hash = hash * 31 + (unsigned char)name[len];
	}
	device = &cache.by_name[hash % CACHE_SLOTS];
	if (strcmp(device->name, name) != 0) {
		/* Cache a missing name too: each look-up would run modprobe. */
		memcpy(device->name, name, len + 1);
		/* if_nametoindex() takes no long name, and reads "eth0:1" as "eth0". */
		device->index = device_name_fault(name) ? device_find(name) :
							  if_nametoindex(name);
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

void devices_forget(void)
{
	memset(&cache, 0, sizeof(cache));
}

const char *device_name_fault(const char *name)
{
	if (strlen(name) >= IF_NAMESIZE)
		return "longer than 15 characters; use the device's main name, or a shorter alternative one";
	return *name && !strpbrk(name, "/: \t\n") ? NULL :
						    "not an interface name";
}
