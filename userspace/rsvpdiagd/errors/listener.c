// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <netinet/ip.h>
#include <unistd.h>

#include "listener.h"
#include "rsvpdiagd/log.h"
#include "rsvpdiagd/sockets.h"

bool listener_open(struct listener *listener, int family)
{
	int fd = socket(family, SOCK_RAW | SOCK_CLOEXEC | SOCK_NONBLOCK,
			IPPROTO_RSVP);

	*listener = (struct listener){ .fd = fd, .family = family };
	if (fd < 0)
		return false;
	socket_set_buffer(fd, USUAL_BUFFER);
	if (family == AF_INET)
		socket_set(fd, SOL_IP, IP_PKTINFO, 1);
	else
		socket_set(fd, SOL_IPV6, IPV6_RECVPKTINFO, 1);
	return true;
}

void listener_close(struct listener *listener)
{
	if (listener->fd >= 0)
		close(listener->fd);
}

/* The kernel has checked the IP header, which it leaves in place. */
static void describe_ipv4(struct captured_packet *packet,
			  const struct msghdr *msg)
{
	const struct cmsghdr *cmsg = CMSG_FIRSTHDR(msg);
	const struct iphdr *ip = packet->data;

	packet->alen = RSVP_ALEN4;
	packet->src[0] = ip->saddr;
	packet->dst[0] = ip->daddr;
	packet->data = (const u32 *)ip + ip->ihl;
	packet->len -= ip->ihl * 4;
	if (cmsg)
		packet->ifindex =
			((struct in_pktinfo *)CMSG_DATA(cmsg))->ipi_ifindex;
}

static void describe_ipv6(struct captured_packet *packet,
			  const struct msghdr *msg)
{
	const struct cmsghdr *cmsg = CMSG_FIRSTHDR(msg);
	const struct sockaddr_in6 *from = msg->msg_name;
	const struct in6_pktinfo *info;

	packet->alen = RSVP_ALEN6;
	memcpy(packet->src, &from->sin6_addr, RSVP_ALEN6);
	if (!cmsg)
		return;
	info = (void *)CMSG_DATA(cmsg);
	memcpy(packet->dst, &info->ipi6_addr, RSVP_ALEN6);
	packet->ifindex = info->ipi6_ifindex;
}

static bool receive(const struct listener *listener,
		    struct captured_packet *packet)
{
	static u32 buffer[MAX_PACKET_LEN / 4 + 1];
	struct iovec iov = { buffer, sizeof(buffer) };
	struct sockaddr_in6 from;
	union {
		struct cmsghdr aligned;
		char room[CMSG_SPACE(sizeof(struct in6_pktinfo))];
	} control;
	struct msghdr msg = {
		.msg_name = &from,
		.msg_namelen = sizeof(from),
		.msg_iov = &iov,
		.msg_iovlen = 1,
		.msg_control = &control,
		.msg_controllen = sizeof(control),
	};
	ssize_t len = recvmsg(listener->fd, &msg, 0);

	if (len < 0)
		return false;
	*packet = (struct captured_packet){ .direction = FRAME_IN,
					    .data = buffer,
					    .len = len };
	gettimeofday(&packet->time, NULL);
	if (listener->family == AF_INET)
		describe_ipv4(packet, &msg);
	else
		describe_ipv6(packet, &msg);
	return true;
}

void listener_read(struct listener *listener, captured_packet_fn *deliver,
		   void *context)
{
	struct captured_packet packet;

	for (int i = 0; i < READ_BATCH && receive(listener, &packet); i++)
		deliver(&packet, context);
	log_tally(TALLY_LOST, socket_new_drops(listener->fd, &listener->drops));
}
