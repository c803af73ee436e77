// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Where an RSVP daemon calls rsvpdiag_mirror(), for IPv4.
 *
 *	cc mirror.c -o mirror $(pkg-config --cflags --libs rsvpdiag)
 *	./mirror
 *
 * It does no signalling, so run it beside a daemon, as root. It stands in for the part
 * of that daemon which stores messages, and accepts whatever comes.
 */
#include <arpa/inet.h>
#include <err.h>
#include <errno.h>
#include <linux/filter.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <netinet/ip.h>
#include <poll.h>
#include <rsvpdiag.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

/* Any number from 16 to 255 marks state as this daemon's. */
#define OWNER 20
#define MAX_STORED 10000

/* From RFC 2205 and RFC 2961 */
#define RSVP_HEADER_LEN 8
enum {
	PATH = 1,
	RESV = 2,
	PATH_TEAR = 5,
	RESV_TEAR = 6,
	SREFRESH = 15
};
enum {
	SESSION = 1,
	TIME_VALUES = 5,
	FILTER_SPEC = 10,
	SENDER_TEMPLATE = 11,
	MESSAGE_ID = 23,
	MESSAGE_ID_LIST = 25,
};

/* @from is its IP source, and @heard when it was last refreshed. */
struct message {
	struct message *next;
	struct rsvpdiag_arrival arrival;
	struct in_addr from;
	time_t heard;
	size_t len;
	uint8_t data[];
};

/* NULL while the module is not loaded */
static struct rsvpdiag *handle;
static struct message *stored;

static uint8_t type_of(const struct message *message)
{
	return message->data[1];
}

static time_t now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec;
}

/* The first object of a class that has a body, or NULL */
static const uint8_t *find(const struct message *message, uint8_t class_num)
{
	size_t len;

	for (size_t at = RSVP_HEADER_LEN; at + 8 <= message->len; at += len) {
		len = rsvpdiag_object_len(message->data + at);
		if (len < 4 || len > message->len - at)
			break;
		if (message->data[at + 2] == class_num && len >= 8)
			return message->data + at;
	}
	return NULL;
}

static const uint8_t *sender_of(const struct message *message)
{
	return find(message, SENDER_TEMPLATE) ?: find(message, FILTER_SPEC);
}

static bool same_body(const uint8_t *a, const uint8_t *b)
{
	return a && b && rsvpdiag_object_len(a) == rsvpdiag_object_len(b) &&
	       !memcmp(a + 4, b + 4, rsvpdiag_object_len(a) - 4);
}

/* The table has timed it out by itself, after 5.25 refresh periods. */
static bool has_expired(const struct message *message)
{
	const uint8_t *times = find(message, TIME_VALUES);
	uint32_t period_ms = 0;

	if (times)
		memcpy(&period_ms, times + 4, sizeof(period_ms));
	return now() - message->heard > ntohl(period_ms) * 21LL / 4000;
}

/* Returns false if the message is of no use. */
static bool mirror(const struct message *message)
{
	int result = handle ? rsvpdiag_mirror(handle, message->data,
					      message->len, &message->arrival) :
			      0;

	/* ESTALE: the module has gone, and the monitor will tell of its return. */
	if (result && result != -ESTALE)
		warnx("from %s: %s", inet_ntoa(message->from),
		      rsvpdiag_error(handle));
	return result != -EBADMSG;
}

static void report(size_t index, int result, const char *why, void *unused)
{
	(void)unused;
	warnx("stored message %zu: %s (error %d)", index, why, -result);
}

/* A module that has just been loaded knows nothing. Paths go before their Resvs. */
static void connect_to_module(void)
{
	const struct rsvpdiag_filter ours = { .match = RSVPDIAG_MATCH_OWNER,
					      .owner = OWNER };
	int result;

	rsvpdiag_close(handle);
	result = rsvpdiag_open(&handle);
	if (result) {
		warnx("%s", rsvpdiag_strerror(result));
		return;
	}
	rsvpdiag_batch_begin(handle, report, NULL);
	rsvpdiag_path_flush(handle, &ours);
	for (int type = PATH; type <= RESV; type++) {
		for (struct message *each = stored; each; each = each->next)
			if (type_of(each) == type && !has_expired(each))
				mirror(each);
	}
	if (!rsvpdiag_batch_end(handle))
		warnx("mirroring");
}

static int on_event(const struct rsvpdiag_event *event, void *unused)
{
	(void)unused;
	if (event->type == RSVPDIAG_EVENT_LOADED ||
	    event->type == RSVPDIAG_EVENT_LOST)
		connect_to_module();
	return 0;
}

/* A daemon has state for each sender. We go by the first that a message names. */
static bool supersedes(const struct message *new, const struct message *old)
{
	uint8_t type = type_of(new) == RESV_TEAR ? RESV : type_of(new);

	if (!same_body(find(new, SESSION), find(old, SESSION)) ||
	    (sender_of(new) && !same_body(sender_of(new), sender_of(old))))
		return false;
	return type == PATH_TEAR ||
	       (type == type_of(old) &&
		(type == PATH || new->arrival.ifindex == old->arrival.ifindex));
}

static void store(struct message *new)
{
	struct message **link = &stored, *old;
	size_t count = 0;

	while ((old = *link)) {
		if (supersedes(new, old) || has_expired(old)) {
			*link = old->next;
			free(old);
		} else {
			link = &old->next;
			count++;
		}
	}
	if (type_of(new) <= RESV && count < MAX_STORED)
		*link = new;
	else
		free(new);
}

/* Both objects have a word of flags and the epoch, and then identifiers. */
static bool lists(const uint8_t *list, const uint8_t *id)
{
	if (!list || !id || rsvpdiag_object_len(id) != 12 ||
	    memcmp(list + 5, id + 5, 3) != 0)
		return false;
	for (size_t at = 8; at + 4 <= rsvpdiag_object_len(list); at += 4)
		if (!memcmp(list + at, id + 8, 4))
			return true;
	return false;
}

/* The library keeps no messages, so each that an Srefresh names is passed again. */
static void take_srefresh(const struct message *summary)
{
	const uint8_t *list = find(summary, MESSAGE_ID_LIST);

	for (struct message *each = stored; each; each = each->next) {
		if (each->arrival.ifindex != summary->arrival.ifindex ||
		    each->arrival.flags != summary->arrival.flags ||
		    has_expired(each) || !lists(list, find(each, MESSAGE_ID)))
			continue;
		each->heard = now();
		mirror(each);
	}
}

/* Is the address that opens this object one of the node's? */
static bool is_local(const uint8_t *object)
{
	struct sockaddr_in address = { .sin_family = AF_INET };
	bool bound;
	int fd;

	if (!object)
		return false;
	memcpy(&address.sin_addr, object + 4, sizeof(address.sin_addr));
	if (IN_MULTICAST(ntohl(address.sin_addr.s_addr)))
		return false;
	fd = socket(AF_INET, SOCK_DGRAM, 0);
	if (fd < 0)
		return false;
	bound = !bind(fd, (struct sockaddr *)&address, sizeof(address));
	close(fd);
	return bound;
}

/* Of what the node sends, only what begins here counts: not what it passes on. */
static bool is_state(const struct message *message)
{
	bool is_own = message->arrival.flags & RSVPDIAG_ARRIVAL_OWN;

	switch (type_of(message)) {
	case PATH:
	case PATH_TEAR:
		return !is_own || is_local(find(message, SENDER_TEMPLATE));
	case RESV:
	case RESV_TEAR:
		return !is_own || is_local(find(message, SESSION));
	default:
		return false;
	}
}

static void take(const struct ip *ip, ssize_t len, int ifindex, uint32_t flags)
{
	size_t header_len = (size_t)ip->ip_hl * 4;
	struct message *message;

	if (len < (ssize_t)(header_len + RSVP_HEADER_LEN))
		return;
	message = malloc(sizeof(*message) + len - header_len);
	if (!message)
		err(1, "malloc");
	*message = (struct message){
		.arrival = { .ifindex = ifindex,
			     .flags = flags,
			     .owner = OWNER },
		.from = ip->ip_src,
		.heard = now(),
		.len = len - header_len,
	};
	memcpy(message->data, (const uint8_t *)ip + header_len, message->len);
	if (type_of(message) == SREFRESH)
		take_srefresh(message);
	if (is_state(message) && mirror(message))
		store(message);
	else
		free(message);
}

static union {
	struct ip ip;
	uint8_t room[IP_MAXPACKET];
} packet;

/* With Router Alert, it also takes the Paths that are addressed to a node further on. */
static int open_raw(void)
{
	int fd = socket(AF_INET, SOCK_RAW, IPPROTO_RSVP), on = 1;

	if (fd < 0 || setsockopt(fd, IPPROTO_IP, IP_PKTINFO, &on, sizeof(on)) ||
	    setsockopt(fd, IPPROTO_IP, IP_ROUTER_ALERT, &on, sizeof(on)))
		err(1, "raw socket");
	return fd;
}

static void read_raw(int fd)
{
	union {
		struct cmsghdr header;
		uint8_t room[CMSG_SPACE(sizeof(struct in_pktinfo))];
	} control;
	struct iovec data = { &packet, sizeof(packet) };
	struct msghdr msg = { .msg_iov = &data,
			      .msg_iovlen = 1,
			      .msg_control = &control,
			      .msg_controllen = sizeof(control) };
	ssize_t len = recvmsg(fd, &msg, 0);
	struct in_pktinfo info;

	if (len < 0 || !CMSG_FIRSTHDR(&msg))
		return;
	memcpy(&info, CMSG_DATA(&control.header), sizeof(info));
	take(&packet.ip, len, info.ipi_ifindex, 0);
}

/* A daemon knows what it sends. Beside one, we have to watch for it. */
static int open_outgoing(void)
{
	struct sock_filter only_rsvp[] = {
		BPF_STMT(BPF_LD | BPF_H | BPF_ABS,
			 SKF_AD_OFF + SKF_AD_PROTOCOL),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, ETH_P_IP, 0, 3),
		BPF_STMT(BPF_LD | BPF_B | BPF_ABS, offsetof(struct ip, ip_p)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, IPPROTO_RSVP, 0, 1),
		BPF_STMT(BPF_RET | BPF_K, IP_MAXPACKET),
		BPF_STMT(BPF_RET | BPF_K, 0),
	};
	struct sock_fprog filter = { sizeof(only_rsvp) / sizeof(*only_rsvp),
				     only_rsvp };
	struct sockaddr_ll all = { .sll_family = AF_PACKET,
				   .sll_protocol = htons(ETH_P_ALL) };
	int fd = socket(AF_PACKET, SOCK_DGRAM, 0);

	if (fd < 0 ||
	    setsockopt(fd, SOL_SOCKET, SO_ATTACH_FILTER, &filter,
		       sizeof(filter)) ||
	    bind(fd, (struct sockaddr *)&all, sizeof(all)))
		err(1, "packet socket");
	return fd;
}

static void read_outgoing(int fd)
{
	struct sockaddr_ll link = {};
	socklen_t size = sizeof(link);
	ssize_t len = recvfrom(fd, &packet, sizeof(packet), 0,
			       (struct sockaddr *)&link, &size);

	if (link.sll_pkttype == PACKET_OUTGOING &&
	    !(ntohs(packet.ip.ip_off) & (IP_MF | IP_OFFMASK)))
		take(&packet.ip, len, link.sll_ifindex, RSVPDIAG_ARRIVAL_OWN);
}

int main(void)
{
	struct pollfd fds[] = { { open_outgoing(), POLLIN, 0 },
				{ open_raw(), POLLIN, 0 },
				{ -1, POLLIN, 0 } };
	struct rsvpdiag_monitor *monitor;
	int result = rsvpdiag_monitor_open(&monitor, 0);

	if (result)
		errx(1, "%s", rsvpdiag_strerror(result));
	fds[2].fd = rsvpdiag_monitor_fd(monitor);
	connect_to_module();
	while (poll(fds, 3, -1) >= 0 || errno == EINTR) {
		/* An answer must not overtake the Path that we sent. */
		if (fds[0].revents)
			read_outgoing(fds[0].fd);
		else if (fds[1].revents)
			read_raw(fds[1].fd);
		if (fds[2].revents)
			rsvpdiag_monitor_read(monitor, on_event, NULL);
	}
	err(1, "poll");
}
