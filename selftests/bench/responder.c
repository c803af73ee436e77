// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * bench-responder INCOMING OUTGOING STATE
 *
 * The baseline: an IPv4 responder on raw sockets, from the same kmod/proto/
 * as the module, made as cheap as we know how. It takes and sends 64 packets a
 * call, edits them in place and writes its own IP headers. Unlike the module
 * it is told its interface addresses, and has no policy or rate limit.
 */
#include <err.h>
#include <netinet/ip.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

/* As in the module, the protocol is compiled for one family. */
#define RSVP_LINKAGE static
/* NOLINTBEGIN(bugprone-suspicious-include) */
#include "proto/edit.c"
#include "proto/hop.c"
#include "proto/key.c"
#include "proto/parse.c"
#include "proto/responder.c"
#include "proto/select.c"
/* NOLINTEND(bugprone-suspicious-include) */

#include "state.h"

/* Most of what a node must define has nothing to look at here. */
#pragma GCC diagnostic ignored "-Wunused-parameter"

#define BATCH 64
#define ROOM 2048
#define MTU 1500

struct entry {
	struct rsvp_path_state path;
	struct rsvp_resv_state resv;
	struct octets path_objects;
	struct octets resv_objects;
	union rsvp_key_buffer buffer;
};

/* Open addressing, at most a quarter full */
static struct entry *table;
static size_t table_mask;
static __be32 incoming, outgoing, arrival;

static struct entry *slot_of(const struct rsvp_key *key)
{
	const u64 *word = (const u64 *)key,
		  *end = word + key->len / sizeof(*word);
	struct entry *entry;
	u64 hash = 0;

	for (; word != end; word++)
		hash = (hash ^ hash >> 32 ^ *word) * 0x9e3779b97f4a7c15;
	for (hash >>= 40;; hash++) {
		entry = &table[hash & table_mask];
		if (!entry->buffer.key.len ||
		    rsvp_key_equal(key, &entry->buffer.key))
			return entry;
	}
}

static void add_entry(const struct bench_state *state)
{
	union rsvp_key_buffer buffer;
	struct entry *entry;

	if (!rsvp_key_init(&buffer.key, 0, (void *)state->session.data,
			   (void *)state->sender.data, RSVP_ALEN4))
		errx(2, "the SESSION is too long");
	entry = slot_of(&buffer.key);
	entry->buffer = buffer;
	entry->path = (struct rsvp_path_state){
		.phop = { state->phop.data[0] },
		.lih = htonl(BENCH_LIH),
		.refresh = htons(30),
		.k = 3,
	};
	rsvp_stored_arrange(&entry->path.objects, entry->path_objects.data,
			    RSVP_PATH_STATE, state->tspec.data,
			    state->tspec.len);
	rsvp_stored_arrange(&entry->resv.objects, entry->resv_objects.data,
			    RSVP_RESV_STATE, state->resv.data, state->resv.len);
}

static void fill_table(struct bench_state *state)
{
	u32 i;

	for (table_mask = 1; table_mask < 4 * state->count;)
		table_mask = 2 * table_mask + 1;
	table = calloc(table_mask + 1, sizeof(*table));
	if (!table)
		err(1, "table");
	for (i = 0; i < state->count; i++) {
		bench_state_number(state, state->first + i);
		add_entry(state);
	}
}

/* A request in the buffer that it came in, and its length once forwarded */
struct request {
	struct rsvp_packet packet;
	struct iphdr *ip;
	unsigned int len;
};

static enum rsvp_addr_kind rsvp_node_addr_kind(const struct rsvp_packet *packet,
					       const __be32 *addr)
{
	return *addr == incoming || *addr == outgoing ? RSVP_ADDR_LOCAL :
							RSVP_ADDR_OTHER;
}

static bool rsvp_node_ipsec_allows(const struct rsvp_packet *packet)
{
	return true;
}

static bool rsvp_node_allows(const struct rsvp_packet *packet,
			     const __be32 *addr)
{
	return true;
}

static bool rsvp_node_policy_names_interface(const struct rsvp_packet *packet)
{
	return false;
}

static enum rsvp_diag_counter rsvp_node_limit(const struct rsvp_packet *packet,
					      const __be32 *requester)
{
	return RSVP_OK;
}

static void rsvp_node_expect(struct rsvp_packet *packet,
			     const struct rsvp_msg *msg)
{
}

static void rsvp_node_gather(struct rsvp_facts *facts, struct rsvp_way *onward,
			     const struct rsvp_packet *packet,
			     const struct rsvp_msg *msg, bool at_last_hop)
{
	const struct entry *entry = NULL;
	union rsvp_key_buffer buffer;

	*facts = (struct rsvp_facts){ .outgoing = { outgoing },
				      .arrival = arrival,
				      .ip_ttl = packet->ttl };
	*onward = (struct rsvp_way){ .ttl = IPDEFTTL };
	if (rsvp_key_init(&buffer.key, 0, msg->session, msg->sender,
			  RSVP_ALEN4))
		entry = slot_of(&buffer.key);
	if (!entry || !entry->buffer.key.len)
		return;
	facts->path = &entry->path;
	facts->resv = &entry->resv;
	facts->sender = rsvp_key_sender(&entry->buffer.key);
	facts->incoming[0] = incoming;
	facts->mtu = MTU;
	facts->can_forward = !rsvp_is_local(packet,
					    rsvp_object_body(msg->sender),
					    RSVP_ALEN4);
	onward->daddr[0] = entry->path.phop[0];
}

/* Only forwarding is measured, so nothing else has a route or a buffer. */
static bool rsvp_node_route(struct rsvp_way *way,
			    const struct rsvp_packet *packet,
			    const __be32 *addr, __be16 port)
{
	return false;
}

static void *rsvp_node_alloc_fragment(struct rsvp_packet *packet,
				      unsigned int len)
{
	return NULL;
}

static enum rsvp_diag_counter
rsvp_node_send_fragment(struct rsvp_packet *packet, const struct rsvp_msg *msg,
			const struct rsvp_way *way)
{
	return RSVP_DIAG_C_SEND_FAILED;
}

static void rsvp_node_count(const struct rsvp_packet *packet,
			    enum rsvp_diag_counter detail)
{
}

static bool rsvp_node_make_room(struct rsvp_packet *packet,
				struct rsvp_msg *msg, unsigned int len)
{
	return len <= ROOM - sizeof(struct iphdr);
}

/* The kernel completes the header. */
static enum rsvp_diag_counter rsvp_node_send(struct rsvp_packet *packet,
					     const struct rsvp_msg *msg,
					     const struct rsvp_way *way)
{
	struct request *request = (struct request *)packet;

	request->ip->ttl = way->ttl;
	request->ip->saddr = incoming;
	request->ip->daddr = way->daddr[0];
	request->len = sizeof(*request->ip) + msg->len;
	return RSVP_OK;
}

/* Returns the length to send, or 0. */
static __flatten unsigned int forward(struct iphdr *ip, unsigned int len)
{
	struct request request = {
		.packet = { .saddr = { ip->saddr },
			    .daddr = { ip->daddr },
			    .ttl = ip->ttl,
			    .from_wire = true },
		.ip = ip,
	};

	rsvp_respond(&request.packet, ip + 1, len - sizeof(*ip), RSVP_ALEN4);
	return request.len;
}

static void serve(int in, int out)
{
	static struct mmsghdr requests[BATCH], answers[BATCH];
	static struct iovec whole[BATCH], used[BATCH];
	static __be32 buffers[BATCH][ROOM / 4];
	static struct sockaddr_in to[BATCH];
	struct timespec now;
	int i, count, ready;

	for (i = 0; i < BATCH; i++) {
		whole[i] = (struct iovec){ buffers[i], ROOM };
		requests[i].msg_hdr = (struct msghdr){ .msg_iov = &whole[i],
						       .msg_iovlen = 1 };
		answers[i].msg_hdr = (struct msghdr){
			&to[i], sizeof(*to), &used[i], 1, NULL, 0, 0
		};
		to[i].sin_family = AF_INET;
	}
	while ((count = recvmmsg(in, requests, BATCH, MSG_WAITFORONE, NULL)) >
	       0) {
		clock_gettime(CLOCK_REALTIME, &now);
		arrival = rsvp_ntp_time(now.tv_sec, now.tv_nsec);
		for (i = 0, ready = 0; i < count; i++) {
			struct iphdr *ip = (struct iphdr *)buffers[i];

			used[ready] = (struct iovec){
				ip, forward(ip, requests[i].msg_len)
			};
			to[ready].sin_addr.s_addr = ip->daddr;
			ready += used[ready].iov_len != 0;
		}
		if (sendmmsg(out, answers, ready, 0) != ready)
			break;
	}
	err(1, "raw socket");
}

int main(int argc, char **argv)
{
	int in = socket(AF_INET, SOCK_RAW, IPPROTO_RSVP);
	int out = socket(AF_INET, SOCK_RAW, IPPROTO_RAW);
	const struct sched_param no_priority = { 0 };
	struct bench_state state;
	int room = 1 << 28;

	if (argc < 3 || inet_pton(AF_INET, argv[1], &incoming) != 1 ||
	    inet_pton(AF_INET, argv[2], &outgoing) != 1)
		errx(2, "usage: INCOMING OUTGOING STATE");
	bench_state_parse(&state, argc - 3, argv + 3);
	fill_table(&state);
	if (in < 0 || out < 0 ||
	    setsockopt(in, SOL_SOCKET, SO_RCVBUFFORCE, &room, sizeof(room)))
		err(1, "raw socket");
	/* Waking must not preempt the generator, or batches would be of one. */
	if (sched_setscheduler(0, SCHED_BATCH, &no_priority))
		err(1, "sched_setscheduler");
	puts("ready");
	fflush(stdout);
	serve(in, out);
}
