// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Send IP packets to the far end of a veth, many to a system call. */
#include <arpa/inet.h>
#include <err.h>
#include <errno.h>
#include <linux/if_packet.h>
#include <net/ethernet.h>
#include <net/if.h>
#include <string.h>
#include <sys/socket.h>

#include "stress.h"

#define BATCH 32

static uint8_t frames[BATCH][MAX_FRAME_LEN];
static struct mmsghdr batch[BATCH];
static struct iovec vectors[BATCH];
static unsigned int queued;
static int fd;

void link_open(const char *device)
{
	const struct sockaddr_ll address = {
		.sll_family = AF_PACKET,
		.sll_ifindex = (int)if_nametoindex(device),
	};
	unsigned int i;

	fd = socket(AF_PACKET, SOCK_RAW, 0);
	if (fd < 0 || !address.sll_ifindex ||
	    bind(fd, (const struct sockaddr *)&address, sizeof(address)))
		err(1, "%s", device);
	for (i = 0; i < BATCH; i++) {
		vectors[i].iov_base = frames[i];
		batch[i].msg_hdr.msg_iov = &vectors[i];
		batch[i].msg_hdr.msg_iovlen = 1;
	}
}

/* A frame that the link refuses is sent again, so that counts are exact. */
void link_flush(void)
{
	unsigned int done = 0;

	while (done < queued) {
		int sent = sendmmsg(fd, batch + done, queued - done, 0);

		if (sent > 0)
			done += sent;
		else if (errno != ENOBUFS && errno != EINTR)
			err(1, "send");
	}
	queued = 0;
}

void link_send(const struct bytes *headers, const struct bytes *payload)
{
	/* The addresses that lib.netns gives the two ends of every veth */
	const struct ether_header ethernet = {
		.ether_dhost = { 2, 0, 0, 0, 0, 2 },
		.ether_shost = { 2, 0, 0, 0, 0, 1 },
		.ether_type = htons(headers->data[0] >> 4 == 4 ? ETH_P_IP :
								 ETH_P_IPV6),
	};
	uint8_t *end = frames[queued];

	end = mempcpy(end, &ethernet, sizeof(ethernet));
	end = mempcpy(end, headers->data, headers->len);
	if (payload)
		end = mempcpy(end, payload->data, payload->len);
	vectors[queued].iov_len = end - frames[queued];
	if (++queued == BATCH)
		link_flush();
}
