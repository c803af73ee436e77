// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "tap_buffer.h"

#include <linux/netlink.h>
#include <sys/param.h>
#include <unistd.h>

#include "rsvpdiagd/log.h"
#include "rsvpdiagd/sockets.h"

/*
 * A neighbour that restarts may set every path up at once: a Path and a Resv in,
 * and the same out. The kernel doubles this, and charges each about 1 KiB.
 */
#define BUFFER_PER_PATH 2048
#define MAX_BUFFER (512 << 20)

int tap_buffer_size(unsigned int limit)
{
	uint64_t wanted = (uint64_t)limit * BUFFER_PER_PATH;

	return MIN(MAX(wanted, USUAL_BUFFER), MAX_BUFFER);
}

/* Tried on a spare socket, since a tap has none until its interface exists. */
static int granted_size(int size)
{
	int fd = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_ROUTE);
	socklen_t len = sizeof(size);

	if (fd < 0)
		return size;
	socket_set_buffer(fd, size);
	if (!getsockopt(fd, SOL_SOCKET, SO_RCVBUF, &size, &len))
		size /= 2;
	close(fd);
	return size;
}

void tap_buffer_check(unsigned int limit)
{
	int asked = tap_buffer_size(limit), granted = granted_size(asked);
	unsigned int paths = granted / BUFFER_PER_PATH;
	char remedy[64] = "no buffer is larger";

	if (paths >= limit)
		return;
	if (granted < asked)
		snprintf(remedy, sizeof(remedy),
			 "raise net.core.rmem_max to %d", asked);
	log_notice(LOG_WARNING,
		   "the buffer holds a burst of %u paths, but limit is %u; %s",
		   paths, limit, remedy);
}
