// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * libpcap reads NFLOG groups. An interface gets a packet socket of our own, as
 * libpcap does not say which way a frame went on Ethernet.
 */
#include <errno.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <pcap/pcap.h>
#include <pcap/sll.h>
#include <stdlib.h>
#include <unistd.h>

#include "capture/file.h"
#include "rsvpdiagd/config/config.h"
#include "rsvpdiagd/sockets.h"
#include "tap.h"
#include "tap_filter.h"

struct tap {
	char name[IF_NAMESIZE];
	struct tap_client client;
	struct packet_reader *reader;
	pcap_t *nflog;
	int fd;
	uint32_t drops;
	bool timed;
};

static bool is_any(const struct tap *tap)
{
	return !strcmp(tap->name, "any");
}

static void detach(struct tap *tap)
{
	if (tap->fd >= 0)
		close(tap->fd);
	tap->fd = -1;
	tap->drops = 0;
}

/* Protocol 0 receives nothing until bind(), so no packet escapes the filter. */
static bool attach(struct tap *tap, uint32_t ifindex)
{
	struct sockaddr_ll link = {
		.sll_family = AF_PACKET,
		.sll_protocol = htons(ETH_P_ALL),
		.sll_ifindex = ifindex,
	};

	tap->fd = socket(AF_PACKET, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK,
			 0);
	if (tap->fd < 0 || tap_filter_attach(tap->fd) ||
	    bind(tap->fd, (struct sockaddr *)&link, sizeof(link))) {
		log_notice(LOG_ERR, "cannot learn on %s: %m", tap->name);
		detach(tap);
		return false;
	}
	socket_enlarge(tap->fd);
	tap_keep_time(tap, tap->timed);
	tap->client.missed(tap->client.context);
	return true;
}

/* Deleting a link unbinds its sockets, though a new one may get its index. */
static bool is_bound_to(const struct tap *tap, uint32_t ifindex)
{
	struct sockaddr_ll link = {};
	socklen_t len = sizeof(link);

	return !getsockname(tap->fd, (struct sockaddr *)&link, &len) &&
	       (uint32_t)link.sll_ifindex == ifindex;
}

void tap_follow(struct tap *tap)
{
	const struct node_link *link = node_link_named(tap->client.node,
						       tap->name);

	if (tap->nflog || is_any(tap) ||
	    (link ? is_bound_to(tap, link->ifindex) : tap->fd < 0))
		return;
	detach(tap);
	if (!link)
		log_notice(LOG_NOTICE, "%s has gone; waiting for it",
			   tap->name);
	else if (attach(tap, link->ifindex))
		log_notice(LOG_INFO, "learning on %s", tap->name);
}

static bool open_nflog(struct tap *tap)
{
	char error[PCAP_ERRBUF_SIZE];

	tap->nflog = pcap_create(tap->name, error);
	if (!tap->nflog || pcap_activate(tap->nflog) < 0 ||
	    pcap_setnonblock(tap->nflog, 1, error)) {
		log_notice(LOG_ERR, "cannot learn on %s: %s", tap->name,
			   tap->nflog ? pcap_geterr(tap->nflog) : error);
		return false;
	}
	socket_enlarge(tap_fd(tap));
	tap->client.missed(tap->client.context);
	return true;
}

static bool open_interface(struct tap *tap)
{
	const struct node_link *link = node_link_named(tap->client.node,
						       tap->name);

	if (is_any(tap))
		return attach(tap, 0);
	if (link)
		return attach(tap, link->ifindex);
	log_notice(LOG_WARNING, "%s does not exist; waiting for it", tap->name);
	return true;
}

struct tap *tap_open(const char *name, const struct tap_client *client)
{
	bool nflog = !strncmp(name, NFLOG_PREFIX, strlen(NFLOG_PREFIX));
	struct tap *tap = calloc(1, sizeof(*tap));

	if (tap)
		tap->reader =
			packet_reader_new(nflog ? DLT_NFLOG : DLT_LINUX_SLL2,
					  client->deliver, client->context);
	if (!tap || !tap->reader) {
		log_notice(LOG_ERR, "cannot learn on %s: %m", name);
		free(tap);
		return NULL;
	}
	snprintf(tap->name, sizeof(tap->name), "%s", name);
	tap->client = *client;
	tap->fd = -1;
	if (nflog ? open_nflog(tap) : open_interface(tap))
		return tap;
	tap_close(tap);
	return NULL;
}

void tap_close(struct tap *tap)
{
	if (tap->nflog)
		pcap_close(tap->nflog);
	detach(tap);
	packet_reader_free(tap->reader);
	free(tap);
}

const char *tap_name(const struct tap *tap)
{
	return tap->name;
}

int tap_fd(const struct tap *tap)
{
	return tap->nflog ? pcap_get_selectable_fd(tap->nflog) : tap->fd;
}

void tap_keep_time(struct tap *tap, bool on)
{
	tap->timed = on;
	if (tap->fd >= 0)
		socket_set(tap->fd, SOL_SOCKET, SO_TIMESTAMPNS, on);
}

static int64_t nanoseconds(const struct timespec *time)
{
	return time->tv_sec * (int64_t)1000000000 + time->tv_nsec;
}

int64_t tap_clock(void)
{
	struct timespec now;

	clock_gettime(CLOCK_REALTIME, &now);
	return nanoseconds(&now);
}

/* This also collects an error, such as a link going down, that woke poll(). */
int64_t tap_peek(const struct tap *tap)
{
	union {
		struct cmsghdr header;
		char room[CMSG_SPACE(sizeof(struct timespec))];
	} control;
	struct msghdr msg = {
		.msg_control = &control,
		.msg_controllen = sizeof(control),
	};

	if (recvmsg(tap_fd(tap), &msg, MSG_PEEK | MSG_DONTWAIT) < 0)
		return NEVER;
	if (!CMSG_FIRSTHDR(&msg))
		return 0;
	return nanoseconds((struct timespec *)CMSG_DATA(&control.header));
}

/* Present the packet as libpcap would in cooked mode. */
static void read_frame(struct tap *tap)
{
	static struct {
		struct sll2_header header;
		u8 packet[MAX_PACKET_LEN];
	} frame;
	struct sockaddr_ll from = {};
	socklen_t from_len = sizeof(from);
	ssize_t len = recvfrom(tap->fd, frame.packet, sizeof(frame.packet), 0,
			       (struct sockaddr *)&from, &from_len);
	struct timeval now;

	if (len < 0 || (is_any(tap) && !node_link_is_routed(tap->client.node,
							    from.sll_ifindex)))
		return;
	frame.header.sll2_protocol = from.sll_protocol;
	frame.header.sll2_if_index = htonl(from.sll_ifindex);
	frame.header.sll2_pkttype = from.sll_pkttype;
	gettimeofday(&now, NULL);
	packet_reader_feed(tap->reader, &now, &frame,
			   sizeof(frame.header) + len);
}

void tap_read(struct tap *tap)
{
	uint32_t lost;

	if (tap->nflog)
		pcap_dispatch(tap->nflog, -1, capture_feed,
			      (u_char *)tap->reader);
	else
		read_frame(tap);
	lost = socket_new_drops(tap_fd(tap), &tap->drops);
	log_tally(TALLY_CAPTURE_LOST, lost);
	if (lost)
		tap->client.missed(tap->client.context);
}
