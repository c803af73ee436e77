// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * libpcap reads NFLOG groups. An interface gets a packet socket of our own, as
 * libpcap does not say which way a frame went on Ethernet.
 */
#include <errno.h>
#include <linux/filter.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <netinet/ip.h>
#include <netinet/ip6.h>
#include <pcap/pcap.h>
#include <pcap/sll.h>
#include <stdlib.h>
#include <unistd.h>

#include "capture/file.h"
#include "rsvpdiagd/config/config.h"
#include "rsvpdiagd/sockets.h"
#include "tap.h"

#define VLAN_ID_MASK 0x0fff

struct tap {
	char name[IF_NAMESIZE];
	const struct node *node;
	struct packet_reader *reader;
	pcap_t *nflog;
	int fd;
	uint32_t drops;
	bool timed;
};

/* The jump targets of rsvp_only */
enum {
	AT_IPV6 = 5,
	AT_NEXT = 11,
	AT_RSVP = 18,
	AT_DROP = 25
};

#define LOAD(size, offset) BPF_STMT(BPF_LD | (size) | BPF_ABS, offset)
#define LOAD_META(what) LOAD(BPF_W, SKF_AD_OFF + SKF_AD_##what)
/* In instruction @at, go to @yes if A is @value, else to @no. */
#define IF(at, value, yes, no)                                         \
	BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, value, (yes) - ((at) + 1), \
		 (no) - ((at) + 1))

/*
 * Protocol 46, in IPv6 perhaps after options or in fragments, and not on a VLAN
 * of this link. Other IPv4 leaves after five instructions.
 */
/* clang-format off */
static const struct sock_filter rsvp_only[] = {
	LOAD_META(PROTOCOL),
	IF(1, ETH_P_IP, 2, AT_IPV6),
	LOAD(BPF_B, offsetof(struct iphdr, protocol)),
	IF(3, IPPROTO_RSVP, AT_RSVP, 4),
	BPF_STMT(BPF_RET | BPF_K, 0),

	[AT_IPV6] = IF(5, ETH_P_IPV6, 6, AT_DROP),
	LOAD(BPF_B, offsetof(struct ip6_hdr, ip6_nxt)),
	IF(7, IPPROTO_RSVP, AT_RSVP, 8),
	IF(8, IPPROTO_HOPOPTS, AT_NEXT, 9),
	IF(9, IPPROTO_FRAGMENT, AT_NEXT, 10),
	IF(10, IPPROTO_DSTOPTS, AT_NEXT, 17),

	[AT_NEXT] = LOAD(BPF_B, sizeof(struct ip6_hdr)),
	IF(12, IPPROTO_RSVP, AT_RSVP, 13),
	IF(13, IPPROTO_FRAGMENT, AT_RSVP, 14),
	IF(14, IPPROTO_DSTOPTS, AT_RSVP, 15),
	IF(15, IPPROTO_ROUTING, AT_RSVP, 16),
	IF(16, IPPROTO_AH, AT_RSVP, AT_DROP),
	BPF_STMT(BPF_RET | BPF_K, 0),

	[AT_RSVP] = LOAD_META(PKTTYPE),
	IF(19, PACKET_OTHERHOST, AT_DROP, 20),
	LOAD_META(VLAN_TAG_PRESENT),
	IF(21, 0, 24, 22),
	LOAD_META(VLAN_TAG),
	BPF_JUMP(BPF_JMP | BPF_JSET | BPF_K, VLAN_ID_MASK, 1, 0),
	BPF_STMT(BPF_RET | BPF_K, MAX_PACKET_LEN),
	[AT_DROP] = BPF_STMT(BPF_RET | BPF_K, 0),
};
/* clang-format on */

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
	struct sock_fprog filter = { sizeof(rsvp_only) / sizeof(*rsvp_only),
				     (void *)rsvp_only };
	struct sockaddr_ll link = {
		.sll_family = AF_PACKET,
		.sll_protocol = htons(ETH_P_ALL),
		.sll_ifindex = ifindex,
	};

	tap->fd = socket(AF_PACKET, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK,
			 0);
	if (tap->fd < 0 ||
	    setsockopt(tap->fd, SOL_SOCKET, SO_ATTACH_FILTER, &filter,
		       sizeof(filter)) ||
	    bind(tap->fd, (struct sockaddr *)&link, sizeof(link))) {
		log_notice(LOG_ERR, "cannot learn on %s: %m", tap->name);
		detach(tap);
		return false;
	}
	socket_enlarge(tap->fd);
	tap_keep_time(tap, tap->timed);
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
	const struct node_link *link = node_link_named(tap->node, tap->name);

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
	return true;
}

static bool open_interface(struct tap *tap)
{
	const struct node_link *link = node_link_named(tap->node, tap->name);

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
	tap->node = client->node;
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

	if (len < 0 ||
	    (is_any(tap) && !node_link_is_routed(tap->node, from.sll_ifindex)))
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
	if (tap->nflog)
		pcap_dispatch(tap->nflog, -1, capture_feed,
			      (u_char *)tap->reader);
	else
		read_frame(tap);
	log_tally(TALLY_CAPTURE_LOST,
		  socket_new_drops(tap_fd(tap), &tap->drops));
}
