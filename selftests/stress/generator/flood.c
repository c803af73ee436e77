// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Send packets as they are, and perhaps see which replies come back. */
#include <err.h>
#include <linux/if_packet.h>
#include <net/ethernet.h>
#include <stdio.h>
#include <sys/socket.h>

#include "proto/wire.h"
#include "stress.h"

#define UDP_HEADER_LEN 8
#define MAX_KINDS 64
#define MAX_REPLY_LEN 2048
/* Fewer replies than fill a socket's buffer */
#define TALLY_EVERY 32

struct reply {
	uint8_t data[MAX_REPLY_LEN] __aligned(4);
	size_t len;
	unsigned long count;
};

static struct reply kinds[MAX_KINDS];
static size_t kind_count;

void run_flood(const struct job *job)
{
	unsigned long sent;

	for (sent = 0; keep_going(job, sent); sent++)
		link_send(&job->inputs[sent % job->input_count], NULL);
	link_flush();
	printf("sent %lu\n", sent);
}

/* Keep the RSVP message of a UDP packet, less what differs each time. */
static bool extract(struct reply *reply, const uint8_t *ip, size_t len)
{
	size_t start = UDP_HEADER_LEN + (ip[0] >> 4 == 4 ? 20 : 40);
	struct rsvp_header *header = (void *)reply->data;
	struct rsvp_object *object;

	if (len < start + sizeof(*header) ||
	    ip[ip[0] >> 4 == 4 ? 9 : 6] != IPPROTO_UDP)
		return false;
	reply->len = len - start;
	memcpy(reply->data, ip + start, reply->len);
	if (!header->checksum || !rsvp_checksum_ok(header, reply->len))
		errx(1, "a reply has a wrong checksum");
	header->checksum = 0;
	rsvp_for_each_object(object, header + 1, reply->data + reply->len) {
		if (object->class_num == RSVP_CLASS_DIAG_RESPONSE)
			((struct rsvp_response *)object)->arrival = 0;
	}
	return true;
}

static void count_reply(const struct reply *reply)
{
	struct reply *kind;

	for (kind = kinds; kind < kinds + kind_count; kind++) {
		if (kind->len == reply->len &&
		    !memcmp(kind->data, reply->data, reply->len)) {
			kind->count++;
			return;
		}
	}
	if (kind_count++ == MAX_KINDS)
		errx(1, "more than %d different replies", MAX_KINDS);
	*kind = *reply;
	kind->count = 1;
}

static void count_replies(int tap)
{
	uint8_t packet[MAX_REPLY_LEN];
	struct reply reply;
	ssize_t len;

	while ((len = recv(tap, packet, sizeof(packet), MSG_DONTWAIT)) > 0) {
		if (extract(&reply, packet, len))
			count_reply(&reply);
	}
}

static int open_tap(void)
{
	int tap = socket(AF_PACKET, SOCK_DGRAM, htons(ETH_P_ALL)), on = 1;

	if (tap < 0 || setsockopt(tap, SOL_PACKET, PACKET_IGNORE_OUTGOING, &on,
				  sizeof(on)))
		err(1, "packet socket");
	return tap;
}

void run_tally(const struct job *job)
{
	const struct reply *kind;
	int tap = open_tap();
	unsigned long sent;
	size_t i;

	for (sent = 0; keep_going(job, sent); sent++) {
		link_send(&job->inputs[sent % job->input_count], NULL);
		if (sent % TALLY_EVERY == TALLY_EVERY - 1)
			count_replies(tap);
	}
	link_flush();
	count_replies(tap);

	printf("sent %lu\n", sent);
	for (kind = kinds; kind < kinds + kind_count; kind++) {
		for (i = 0; i < kind->len; i++)
			printf("%02x", kind->data[i]);
		printf(" %lu\n", kind->count);
	}
}
