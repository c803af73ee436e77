// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Mutated RSVP messages, in each kind of IP packet that can carry one. */
#include <netinet/ip.h>
#include <netinet/ip6.h>
#include <stdio.h>
#include <sys/param.h>

#include "proto/wire.h"
#include "stress.h"

#define MAX_HEADERS_LEN 512
#define MAX_PIECES 4

/**
 * struct envelope - the headers that go before a message or a piece of it
 * @data: the IP header, then options or extension headers
 * @len: octets of those
 * @next_type: for IPv6, where the type of the next header goes
 * @hostile: the headers may be damaged
 */
struct envelope {
	uint8_t data[MAX_HEADERS_LEN] __aligned(4);
	size_t len;
	size_t next_type;
	bool hostile;
};

/* IPv6 fragments reach the module one by one, IPv4 fragments as one packet. */
static unsigned long packets_for_module;
static uint32_t datagrams;

static bool is_ipv4(const uint8_t *packet)
{
	return packet[0] >> 4 == 4;
}

static size_t ip_header_len(const uint8_t *packet)
{
	return is_ipv4(packet) ? sizeof(struct ip) : sizeof(struct ip6_hdr);
}

static struct bytes message_of(const struct bytes *packet)
{
	size_t start = ip_header_len(packet->data);

	return (struct bytes){ packet->data + start, packet->len - start };
}

/* Zeros are padding among options, and a routing header that has ended. */
static uint8_t *add_header(struct envelope *envelope, uint8_t type, size_t len)
{
	uint8_t *header = memset(envelope->data + envelope->len, 0, len);

	envelope->data[envelope->next_type] = type;
	envelope->next_type = envelope->len;
	envelope->len += len;
	header[0] = IPPROTO_RSVP;
	header[1] = len / 8 - 1;
	return header;
}

static void add_options(struct envelope *envelope)
{
	static const uint8_t router_alert[] = { IPOPT_RA, 4, 0, 0 };

	if (is_ipv4(envelope->data)) {
		memcpy(envelope->data + envelope->len, router_alert,
		       sizeof(router_alert));
		envelope->len += sizeof(router_alert);
		return;
	}
	if (one_in(2))
		add_header(envelope, IPPROTO_HOPOPTS, 8);
	if (one_in(2))
		add_header(envelope, IPPROTO_DSTOPTS, 8 + 8 * random_below(4));
	if (one_in(2))
		add_header(envelope, IPPROTO_ROUTING, 24);
	while (envelope->hostile && envelope->len < MAX_HEADERS_LEN / 2 &&
	       !one_in(3))
		add_header(envelope,
			   one_in(2) ? IPPROTO_DSTOPTS : IPPROTO_FRAGMENT, 8);
}

static void finish_ipv4(struct envelope *envelope, size_t len, size_t offset,
			bool more)
{
	struct ip *ip = (void *)envelope->data;

	ip->ip_hl = envelope->len / 4;
	ip->ip_len = htons(envelope->len + len);
	ip->ip_id = htons(datagrams);
	ip->ip_off = htons(offset / 8 | (more ? IP_MF : 0));
	if (envelope->hostile && one_in(2))
		mutate_octet(envelope->data, envelope->len);
	ip->ip_sum = 0;
	ip->ip_sum = ~rsvp_fold(rsvp_sum(ip, envelope->len));
}

static void finish_ipv6(struct envelope *envelope, size_t len, size_t offset,
			bool more)
{
	struct ip6_hdr *ip = (void *)envelope->data;
	struct ip6_frag *fragment;

	if (offset || more || one_in(32)) {
		fragment = (void *)add_header(envelope, IPPROTO_FRAGMENT,
					      sizeof(*fragment));
		fragment->ip6f_offlg = htons(offset | more);
		fragment->ip6f_ident = datagrams;
	}
	ip->ip6_plen = htons(envelope->len - sizeof(*ip) + len);
	if (!envelope->hostile || one_in(2))
		return;
	if (envelope->len > sizeof(*ip) && !one_in(4))
		mutate_octet((uint8_t *)(ip + 1), envelope->len - sizeof(*ip));
	else
		mutate_octet(envelope->data, sizeof(*ip));
}

static void send_piece(struct envelope envelope, const struct bytes *message,
		       size_t offset, size_t size)
{
	const struct bytes piece = { message->data + offset,
				     MIN(size, message->len - offset) };
	bool more = offset + size < message->len;

	if (is_ipv4(envelope.data)) {
		finish_ipv4(&envelope, piece.len, offset, more);
		packets_for_module += !offset;
	} else {
		finish_ipv6(&envelope, piece.len, offset, more);
		packets_for_module++;
	}
	link_send(&(struct bytes){ envelope.data, envelope.len }, &piece);
}

/* Any piece may come first. */
static void send_pieces(const struct envelope *envelope,
			const struct bytes *message)
{
	size_t size = (message->len / (2 + random_below(MAX_PIECES - 1)) | 7) +
		      1;
	size_t count = howmany(message->len, size), i;
	size_t first = random_below(count);

	for (i = 0; i < count; i++)
		send_piece(*envelope, message, (first + i) % count * size,
			   size);
}

/* Most messages get a right length and checksum, or none would get far. */
static void repair(const struct bytes *message)
{
	struct rsvp_header *header = (void *)message->data;

	if (message->len < sizeof(*header) || one_in(32))
		return;
	header->length = htons(message->len);
	if (one_in(2))
		header->checksum = 0;
	else
		rsvp_checksum_set(header);
}

static void send_mutant(const struct job *job, bool hostile)
{
	static const struct format rsvp = { sizeof(struct rsvp_header), true };
	static uint8_t buffer[MAX_MESSAGE_LEN] __aligned(4);
	const struct bytes *packet =
		&job->inputs[random_below(job->input_count)];
	struct bytes donor =
		message_of(&job->inputs[random_below(job->input_count)]);
	struct bytes message = message_of(packet);
	struct envelope envelope = {
		.len = ip_header_len(packet->data),
		.next_type = offsetof(struct ip6_hdr, ip6_nxt),
		.hostile = hostile,
	};

	message.data = memcpy(buffer, message.data, message.len);
	if (!hostile || one_in(2))
		mutate(&message, &donor, &rsvp);
	repair(&message);

	memcpy(envelope.data, packet->data, envelope.len);
	if (one_in(hostile ? 2 : 8))
		add_options(&envelope);
	if (message.len && one_in(hostile ? 2 : 16))
		send_pieces(&envelope, &message);
	else
		send_piece(envelope, &message, 0, message.len);
}

static void send_mutants(const struct job *job, bool hostile)
{
	for (; keep_going(job, datagrams); datagrams++)
		send_mutant(job, hostile);
	link_flush();
	printf("sent %lu\n", packets_for_module);
}

void run_messages(const struct job *job)
{
	send_mutants(job, false);
}

void run_headers(const struct job *job)
{
	send_mutants(job, true);
}
