// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * An interface gets a packet socket of our own, as libpcap does not say which way a
 * frame went on Ethernet.
 */
#include <errno.h>
#include <linux/if_ether.h>
#include <pcap/dlt.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/units.h"
#include "rsvpdiagd/config/config.h"
#include "rsvpdiagd/sockets.h"
#include "tap.h"
#include "tap_filter.h"
#include "tap_nflog.h"

/* @ifindex is the link that has the name, or 0. */
struct tap {
	char name[IF_NAMESIZE];
	struct tap_client client;
	struct packet_reader *reader;
	int fd;
	uint32_t ifindex;
	uint32_t drops;
	int buffer_size;
	bool nflog;
	bool by_module;
	bool timed;
};

static bool is_any(const struct tap *tap)
{
	return !strcmp(tap->name, ANY_INTERFACE);
}

static void detach(struct tap *tap)
{
	if (tap->fd >= 0)
		close(tap->fd);
	tap->fd = -1;
	tap->ifindex = 0;
	tap->drops = 0;
}

/* Protocol 0 receives nothing until bind(), so no packet escapes the filter. */
static bool open_socket(struct tap *tap, uint32_t ifindex)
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
	socket_set_buffer(tap->fd, tap->buffer_size);
	tap_keep_time(tap, tap->timed);
	return true;
}

/* @link is NULL for "any". */
static bool attach(struct tap *tap, const struct node_link *link)
{
	uint32_t ifindex = link ? link->ifindex : 0;

	if ((!tap->by_module || (link && link->is_vrf)) &&
	    !open_socket(tap, ifindex))
		return false;
	tap->ifindex = ifindex;
	tap->client.missed(tap->client.context);
	return true;
}

/* Deleting a link unbinds its sockets, though a new one may get its index. */
static bool is_bound_to(const struct tap *tap, uint32_t ifindex)
{
	struct sockaddr_ll link = {};
	socklen_t len = sizeof(link);

	if (tap->fd < 0)
		return tap->ifindex == ifindex;
	return !getsockname(tap->fd, (struct sockaddr *)&link, &len) &&
	       (uint32_t)link.sll_ifindex == ifindex;
}

void tap_follow(struct tap *tap)
{
	const struct node_link *link = node_link_named(tap->client.node,
						       tap->name);

	if (tap->nflog || is_any(tap) ||
	    (link ? is_bound_to(tap, link->ifindex) : !tap->ifindex))
		return;
	detach(tap);
	if (!link)
		log_notice(LOG_NOTICE, "%s has gone; waiting for it",
			   tap->name);
	else if (attach(tap, link))
		log_notice(LOG_INFO, "learning on %s", tap->name);
}

static bool open_nflog(struct tap *tap)
{
	uint32_t group = 0;

	number_parse(tap->name + strlen(NFLOG_PREFIX), UINT16_MAX, &group);
	tap->fd = nflog_open(group);
	if (tap->fd < 0) {
		log_notice(
			LOG_ERR, "cannot learn on %s: %m%s", tap->name,
			errno == EPERM ?
				" (it needs CAP_NET_ADMIN, and a group that no other program reads)" :
				"");
		return false;
	}
	tap->client.missed(tap->client.context);
	return true;
}

static bool open_interface(struct tap *tap)
{
	const struct node_link *link = node_link_named(tap->client.node,
						       tap->name);

	if (is_any(tap))
		return attach(tap, NULL);
	if (link)
		return attach(tap, link);
	log_notice(LOG_WARNING, "%s does not exist; waiting for it", tap->name);
	return true;
}

struct tap *tap_open(const char *name, bool by_module,
		     const struct tap_client *client)
{
	bool nflog = is_nflog(name);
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
	tap->nflog = nflog;
	tap->by_module = by_module;
	tap->buffer_size = USUAL_BUFFER;
	tap->fd = -1;
	if (nflog ? open_nflog(tap) : open_interface(tap))
		return tap;
	tap_close(tap);
	return NULL;
}

void tap_close(struct tap *tap)
{
	detach(tap);
	packet_reader_free(tap->reader);
	free(tap);
}

const char *tap_name(const struct tap *tap)
{
	return tap->name;
}

bool tap_is_by_module(const struct tap *tap)
{
	return tap->by_module;
}

bool tap_covers(const struct tap *tap, uint32_t ifindex)
{
	return tap->nflog || is_any(tap) || tap->ifindex == ifindex ||
	       (tap->ifindex &&
		tap->ifindex == node_vrf(tap->client.node, ifindex));
}

void tap_set_buffer(struct tap *tap, int size)
{
	tap->buffer_size = size;
	if (tap->fd >= 0)
		socket_set_buffer(tap->fd, size);
}

int tap_fd(const struct tap *tap)
{
	return tap->fd;
}

void tap_keep_time(struct tap *tap, bool on)
{
	tap->timed = on;
	if (tap->fd >= 0 && !tap->nflog)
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

	if (tap->fd < 0 || recvmsg(tap->fd, &msg, MSG_PEEK | MSG_DONTWAIT) < 0)
		return NEVER;
	if (!CMSG_FIRSTHDR(&msg))
		return 0;
	return nanoseconds((struct timespec *)CMSG_DATA(&control.header));
}

/* An ifb shows, as if it sent them, packets that their own link shows too. */
static bool is_part_of_any(const struct node *node, uint32_t ifindex)
{
	return node_link_is_routed(node, ifindex) &&
	       !node_link(node, ifindex)->is_ifb;
}

static void read_frame(struct tap *tap)
{
	static struct frame frame;
	struct sockaddr_ll from = {};
	socklen_t from_len = sizeof(from);
	ssize_t len = recvfrom(tap->fd, frame.packet, sizeof(frame.packet), 0,
			       (struct sockaddr *)&from, &from_len);

	if (len >= 0 && (!is_any(tap) ||
			 is_part_of_any(tap->client.node, from.sll_ifindex)))
		frame_feed(tap->reader, &frame, len, &from);
}

void tap_read(struct tap *tap)
{
	if (tap->nflog)
		nflog_read(tap->fd, tap->reader);
	else
		read_frame(tap);
	frames_lost(&tap->client, socket_new_drops(tap->fd, &tap->drops));
}
