/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What the daemon's receiving sockets have in common. */
#ifndef RSVPDIAGD_SOCKETS_H
#define RSVPDIAGD_SOCKETS_H

#include <linux/sock_diag.h>

#include "base/socket.h"

/* Packets taken from one socket before the others get a turn */
#define READ_BATCH 256
#define MAX_PACKET_LEN (65535 + 40)

/* Room for a burst of some thousands of messages */
#define USUAL_BUFFER (4 << 20)

/* The memory is used only in a burst. In a user namespace, rmem_max caps it. */
static inline void socket_set_buffer(int fd, int size)
{
	if (socket_set(fd, SOL_SOCKET, SO_RCVBUFFORCE, size))
		socket_set(fd, SOL_SOCKET, SO_RCVBUF, size);
}

/* How many packets the kernel has dropped since *@counted, which is updated */
static inline uint32_t socket_new_drops(int fd, uint32_t *counted)
{
	uint32_t info[SK_MEMINFO_VARS] = {}, before = *counted;
	socklen_t len = sizeof(info);

	if (!getsockopt(fd, SOL_SOCKET, SO_MEMINFO, info, &len))
		*counted = info[SK_MEMINFO_DROPS];
	return *counted - before;
}

#endif /* RSVPDIAGD_SOCKETS_H */
