// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "volley.h"

#include <linux/pkt_sched.h>
#include <search.h>
#include <stdlib.h>
#include <sys/param.h>
#include <sys/time.h>
#include <unistd.h>

#include "rsvptrace/path/memory.h"

#define FIRST_DYNAMIC_PORT 49152
#define DYNAMIC_PORTS 16384
#define RECEIVE_BUFFER (1 << 20)
/* A stream of packets must not keep us from our deadlines. */
#define MAX_PACKETS_AT_ONCE 1024
#define LONGEST_PAUSE_MS 128

/* One datagram. Times are the time of day in microseconds, as the kernel stamps. */
struct shot {
	u64 session_id;
	int64_t left;
	int64_t returned;
	bool is_back;
};

struct shots {
	struct shot each[VOLLEY_MAX];
	unsigned int count;
};

void range_init(struct range *range, struct host *host, unsigned int rate)
{
	*range = (struct range){ .host = host,
				 .sockets = { -1, -1 },
				 .gap = howmany(SECOND, (msec_t)rate),
				 .last_sent = LONG_AGO };
}

static int *socket_for(struct range *range, unsigned int alen)
{
	return &range->sockets[alen == RSVP_ALEN6];
}

/* It sees what returns by any link, before rp_filter and the IP firewall do. */
static int open_packet_socket(unsigned int alen)
{
	struct sockaddr_ll any = {
		.sll_family = AF_PACKET,
		.sll_protocol =
			htons(datagram_ethertype(MPLS_LABEL_IMPLNULL, alen)),
	};
	struct sock_fprog filter = datagram_filter(alen);
	int fd = socket(AF_PACKET, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK,
			0);

	if (fd < 0)
		return -1;
	if (setsockopt(fd, SOL_SOCKET, SO_ATTACH_FILTER, &filter,
		       sizeof(filter)) ||
	    socket_set(fd, SOL_SOCKET, SO_TIMESTAMP, 1) ||
	    socket_set(fd, SOL_SOCKET, SO_RCVBUF, RECEIVE_BUFFER) ||
	    socket_set(fd, SOL_SOCKET, SO_PRIORITY, TC_PRIO_INTERACTIVE) ||
	    bind(fd, (struct sockaddr *)&any, sizeof(any)))
		return close_failed(fd);
	return fd;
}

/* Other runs share the port. If a daemon has it, its socket does as well as ours. */
static int open_sink(const struct net *net)
{
	union endpoint any = endpoint_of(&(struct rsvpdiag_addr){}, net->alen,
					 SELF_PING_PORT);
	int fd = socket(any.any.sa_family,
			SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);

	if (fd < 0)
		return -1;
	if (net->alen == RSVP_ALEN6)
		socket_set(fd, IPPROTO_IPV6, IPV6_V6ONLY, 1);
	if ((net->vrf && setsockopt(fd, SOL_SOCKET, SO_BINDTODEVICE, net->vrf,
				    strlen(net->vrf))) ||
	    socket_set(fd, SOL_SOCKET, SO_REUSEPORT, 1) ||
	    bind(fd, &any.any, sizeof(any)))
		return close_failed(fd);
	return fd;
}

bool range_open(struct range *range, const struct net *net)
{
	int *fd = socket_for(range, net->alen);
	int sink = open_sink(net);

	if (sink >= 0) {
		range->sinks = must_resize(range->sinks, range->n_sinks + 1,
					   sizeof(*range->sinks));
		range->sinks[range->n_sinks++] = sink;
	}
	if (*fd < 0)
		*fd = open_packet_socket(net->alen);
	return *fd >= 0;
}

void range_close(struct range *range)
{
	for (int i = 0; i < 2; i++)
		if (range->sockets[i] >= 0)
			close(range->sockets[i]);
	while (range->n_sinks)
		close(range->sinks[--range->n_sinks]);
	free(range->sinks);
}

static int compare_shots(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(u64));
}

static int64_t microseconds(struct timeval time)
{
	return time.tv_sec * 1000000LL + time.tv_usec;
}

static int64_t arrival_of(struct msghdr *message)
{
	struct cmsghdr *stamp = CMSG_FIRSTHDR(message);
	struct timeval time = {};

	if (stamp && stamp->cmsg_len == CMSG_LEN(sizeof(time)))
		memcpy(&time, CMSG_DATA(stamp), sizeof(time));
	return microseconds(time);
}

/* Returns false if none was waiting. */
static bool take_return(struct range *range, unsigned int alen)
{
	struct cmsghdr control[2];
	u8 packet[DATAGRAM_MAX_LEN];
	struct iovec data = { packet, sizeof(packet) };
	struct sockaddr_ll from;
	struct msghdr message = { .msg_name = &from,
				  .msg_namelen = sizeof(from),
				  .msg_iov = &data,
				  .msg_iovlen = 1,
				  .msg_control = control,
				  .msg_controllen = sizeof(control) };
	ssize_t len = recvmsg(*socket_for(range, alen), &message, 0);
	struct shot **found;

	if (len != (ssize_t)datagram_len(alen) ||
	    from.sll_pkttype == PACKET_OTHERHOST)
		return len >= 0;
	found = tfind(packet + len - sizeof(u64), &range->awaited,
		      compare_shots);
	if (found && !(*found)->is_back) {
		(*found)->is_back = true;
		(*found)->returned = arrival_of(&message);
	}
	return true;
}

/* Whichever task is awake reads for all. The kernel has noted when each came. */
static void take_returns(struct range *range, unsigned int alen)
{
	struct tpacket_stats stats = {};
	socklen_t len = sizeof(stats);
	int room = MAX_PACKETS_AT_ONCE;

	while (room && take_return(range, alen))
		room--;
	getsockopt(*socket_for(range, alen), SOL_PACKET, PACKET_STATISTICS,
		   &stats, &len);
	range->overflows += stats.tp_drops || !room;
	for (size_t i = 0; i < range->n_sinks && room < MAX_PACKETS_AT_ONCE;
	     i++) {
		for (int n = 0; n < MAX_PACKETS_AT_ONCE &&
				recv(range->sinks[i], NULL, 0, 0) >= 0;
		     n++)
			;
	}
}

static void await_turn(struct range *range)
{
	struct host *host = range->host;

	turn_take(host, &range->turn);
	if (host_now(host) < range->last_sent + range->gap)
		task_sleep(host, range->last_sent + range->gap);
	range->last_sent = host_now(host);
	turn_end(&range->turn);
}

/* Each is a session of its own, so that no copy of one counts for another. */
static void send_shot(struct range *range, const struct volley *volley,
		      struct shots *shots)
{
	struct shot *shot = &shots->each[shots->count];
	struct datagram datagram = volley->datagram;
	union link_address to = volley->to;
	u32 packet[DATAGRAM_MAX_LEN / 4];
	struct timeval now;

	arc4random_buf(&datagram.session_id, sizeof(datagram.session_id));
	datagram.port = FIRST_DYNAMIC_PORT + arc4random_uniform(DYNAMIC_PORTS);
	to.ll.sll_protocol =
		htons(datagram_ethertype(datagram.label, datagram.to.len));
	await_turn(range);
	gettimeofday(&now, NULL);
	*shot = (struct shot){ .session_id = datagram.session_id,
			       .left = microseconds(now) };
	if (sendto(*socket_for(range, datagram.to.len), packet,
		   datagram_build(packet, &datagram), 0, (struct sockaddr *)&to,
		   sizeof(to)) > 0 &&
	    tsearch(shot, &range->awaited, compare_shots))
		shots->count++;
}

static unsigned int count_back(const struct shots *shots)
{
	unsigned int count = 0;

	for (unsigned int i = 0; i < shots->count; i++)
		count += shots->each[i].is_back;
	return count;
}

static void await_returns(struct range *range, const struct volley *volley,
			  const struct shots *shots)
{
	struct host *host = range->host;
	msec_t deadline = host_now(host) + volley->timeout;

	for (msec_t pause = 1;; pause = MIN(2 * pause, LONGEST_PAUSE_MS)) {
		bool is_late = host_now(host) >= deadline;

		take_returns(range, volley->datagram.to.len);
		if (is_late || count_back(shots) == shots->count)
			return;
		task_sleep(host, earlier(host_now(host) + pause, deadline));
	}
}

/* The time of day may have been set meanwhile, so a trip is at most @elapsed. */
static void add_up(const struct shots *shots, msec_t elapsed,
		   struct self_ping *result)
{
	u64 sum = 0;

	result->sent += shots->count;
	for (unsigned int i = 0; i < shots->count; i++) {
		const struct shot *shot = &shots->each[i];
		unsigned int trip = MIN(MAX(shot->returned - shot->left, 0),
					elapsed * 1000);

		if (!shot->is_back)
			continue;
		result->least = result->received++ ? MIN(result->least, trip) :
						     trip;
		result->most = MAX(result->most, trip);
		sum += trip;
		result->mean = sum / result->received;
	}
}

static void send_shots(struct range *range, const struct volley *volley,
		       struct shots *shots)
{
	for (unsigned int i = 0; i < volley->count; i++) {
		if (i)
			task_sleep(range->host,
				   host_now(range->host) + volley->interval);
		take_returns(range, volley->datagram.to.len);
		if (volley->stops_at_first && count_back(shots))
			return;
		send_shot(range, volley, shots);
	}
}

const char *volley_fire(struct range *range, const struct volley *volley,
			struct self_ping *result)
{
	msec_t start = host_now(range->host);
	struct shots shots = {};
	unsigned int overflows;

	take_returns(range, volley->datagram.to.len);
	overflows = range->overflows;
	send_shots(range, volley, &shots);
	await_returns(range, volley, &shots);
	for (unsigned int i = 0; i < shots.count; i++)
		tdelete(&shots.each[i], &range->awaited, compare_shots);
	add_up(&shots, host_now(range->host) - start + 1, result);
	if (result->received)
		return NULL;
	if (shots.count < volley->count)
		return "the link to the next hop would not take them all";
	return range->overflows == overflows ?
		       NULL :
		       "other self-pings came too fast to tell ours among them";
}
