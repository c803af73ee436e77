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

#include "../node/node.h"
#include "proto/key.h"
#include "state.h"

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

	if (!rsvp_key_init(&buffer, 0, (void *)state->session.data,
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

static bool is_local(const struct node_packet *packet, const __be32 *addr,
		     unsigned int alen)
{
	(void)packet;
	return rsvp_addr_equal(addr, &incoming, alen) ||
	       rsvp_addr_equal(addr, &outgoing, alen);
}

static bool allows(const struct node_packet *packet, const __be32 *addr,
		   unsigned int alen)
{
	(void)packet, (void)addr, (void)alen;
	return true;
}

static enum rsvp_diag_counter limit(const struct node_packet *packet,
				    const __be32 *requester, unsigned int alen)
{
	(void)packet, (void)requester, (void)alen;
	return RSVP_OK;
}

static void gather(struct rsvp_facts *facts, const struct node_packet *packet,
		   const struct rsvp_msg *msg, bool at_last_hop,
		   unsigned int alen)
{
	const struct entry *entry = NULL;
	union rsvp_key_buffer buffer;

	(void)at_last_hop;
	*facts = (struct rsvp_facts){ .outgoing = { outgoing },
				      .arrival = arrival,
				      .ip_ttl = packet->ttl };
	if (rsvp_key_init(&buffer, 0, msg->session, msg->sender, alen))
		entry = slot_of(&buffer.key);
	if (!entry || !entry->buffer.key.len)
		return;
	facts->path = &entry->path;
	facts->resv = &entry->resv;
	facts->sender = rsvp_key_sender(&entry->buffer.key);
	facts->incoming[0] = incoming;
	facts->mtu = MTU;
	facts->can_forward = !is_local(packet, rsvp_object_body(msg->sender),
				       alen);
}

static const struct node_ops ops = { is_local, allows, limit, gather };

/* Returns the length to forward, or 0. The kernel completes the header. */
static unsigned int answer(struct iphdr *ip, unsigned int len)
{
	static __be32 spare[ROOM / 4];
	const struct node_packet packet = {
		.data = ip + 1,
		.spare = spare,
		.saddr = &ip->saddr,
		.daddr = &ip->daddr,
		.len = len - sizeof(*ip),
		.room = ROOM - sizeof(*ip),
		.ttl = ip->ttl,
		.send_ttl = IPDEFTTL,
		.from_wire = true,
	};
	struct node_output out;

	if (node_run(&out, &ops, &packet, RSVP_ALEN4) !=
		    RSVP_DIAG_C_DREQ_FORWARDED ||
	    !out.message.len)
		return 0;
	ip->ttl = out.message.ttl;
	ip->saddr = incoming;
	ip->daddr = *out.message.to;
	return sizeof(*ip) + out.message.len;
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
				ip, answer(ip, requests[i].msg_len)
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
