// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "capture/defrag.h"

#include <math.h>
#include <stdlib.h>

#define MAX_PAYLOAD 65535
#define BLOCK 8 /* the unit of fragment offsets */
#define BLOCKS ((MAX_PAYLOAD + 1) / BLOCK)

/**
 * struct datagram - one that is being put together
 * @packet: as of its latest fragment
 * @started: when its earliest fragment was captured
 * @id: IP identification
 * @protocol: from the fragment at offset 0, once that has come
 * @total: its length, known once the last fragment has come; else 0
 * @reach: where the furthest fragment ends
 * @prefix: how many blocks from the start have all come
 * @have: a bit for each block that has come
 * @data: its payload
 */
struct datagram {
	struct captured_packet packet;
	time_t started;
	u32 id;
	u8 protocol;
	size_t total;
	size_t reach;
	size_t prefix;
	u8 have[BLOCKS / 8];
	u8 data[MAX_PAYLOAD];
};

static bool has_block(const struct datagram *datagram, size_t block)
{
	return block < BLOCKS && datagram->have[block / 8] & 1 << block % 8;
}

static size_t prefix_len(const struct datagram *datagram)
{
	size_t len = datagram->prefix * BLOCK;

	return len < datagram->reach ? len : datagram->reach;
}

static void release(struct defrag *defrag, unsigned int slot,
		    const char *malformed)
{
	struct datagram *datagram = defrag->held[slot];
	struct ip_payload payload = {
		.packet = datagram->packet,
		.protocol = datagram->protocol,
		.rest = { datagram->data, prefix_len(datagram) },
	};

	for (defrag->count--; slot < defrag->count; slot++)
		defrag->held[slot] = defrag->held[slot + 1];
	payload.packet.malformed = malformed;
	defrag->done(&payload, defrag->context);
	free(datagram);
}

static bool same_tunnel(const struct tunnel *a, const struct tunnel *b)
{
	return a->type == b->type && a->id == b->id && a->alen == b->alen &&
	       !memcmp(a->src, b->src, a->alen) &&
	       !memcmp(a->dst, b->dst, a->alen);
}

/* A capture of several interfaces shows a datagram once on each that it crosses. */
static bool same_link(const struct captured_packet *a,
		      const struct captured_packet *b)
{
	for (unsigned int i = 0; i < a->n_tunnels; i++) {
		if (!same_tunnel(&a->tunnels[i], &b->tunnels[i]))
			return false;
	}
	return a->direction == b->direction && a->ifindex == b->ifindex &&
	       a->interface == b->interface;
}

static bool belongs(const struct datagram *datagram,
		    const struct ip_payload *payload, u32 id)
{
	const struct captured_packet *a = &datagram->packet,
				     *b = &payload->packet;

	return datagram->id == id && a->alen == b->alen &&
	       (a->alen == RSVP_ALEN6 ||
		datagram->protocol == payload->protocol) &&
	       !memcmp(a->src, b->src, a->alen) &&
	       !memcmp(a->dst, b->dst, a->alen) && same_link(a, b);
}

/* Returns -1 if there is no memory for a new one. */
static int find_or_start(struct defrag *defrag,
			 const struct ip_payload *payload, u32 id)
{
	struct datagram *datagram;

	for (unsigned int slot = 0; slot < defrag->count; slot++) {
		if (belongs(defrag->held[slot], payload, id))
			return slot;
	}
	if (defrag->count == DEFRAG_DATAGRAMS)
		release(defrag, 0, "too many incomplete IP datagrams");
	datagram = calloc(1, sizeof(*datagram));
	if (!datagram)
		return -1;
	datagram->started = payload->packet.time.tv_sec;
	datagram->id = id;
	datagram->protocol = payload->protocol;
	defrag->held[defrag->count] = datagram;
	return defrag->count++;
}

static bool fits(const struct datagram *datagram, size_t end, bool more)
{
	if (end > MAX_PAYLOAD)
		return false;
	if (more)
		return end % BLOCK == 0 &&
		       (!datagram->total || end <= datagram->total);
	return datagram->total ? end == datagram->total :
				 end >= datagram->reach;
}

/* Returns NULL, or why the datagram is beyond repair. Duplicates are fine. */
static const char *store(struct datagram *datagram, struct span rest,
			 size_t offset, bool more)
{
	size_t end = offset + rest.len;

	if (!fits(datagram, end, more))
		return "bad IP fragment length";
	if (!more)
		datagram->total = end;
	if (end > datagram->reach)
		datagram->reach = end;

	for (size_t at = offset; at < end; at += BLOCK) {
		size_t block = at / BLOCK;
		size_t len = rest.len < BLOCK ? rest.len : BLOCK;
		const u8 *from = span_take(&rest, len);

		if (has_block(datagram, block) &&
		    memcmp(datagram->data + at, from, len) != 0)
			return "overlapping IP fragments disagree";
		memcpy(datagram->data + at, from, len);
		datagram->have[block / 8] |= 1 << block % 8;
	}
	while (has_block(datagram, datagram->prefix))
		datagram->prefix++;
	return NULL;
}

void defrag_add(struct defrag *defrag, const struct ip_payload *payload,
		const struct ip_fragment *fragment)
{
	int slot = find_or_start(defrag, payload, fragment->id);
	struct span rest = payload->rest;
	bool more = fragment->more;
	struct datagram *datagram;
	const char *fault;

	if (slot < 0)
		return;
	datagram = defrag->held[slot];
	datagram->packet = payload->packet;
	if (!fragment->offset)
		datagram->protocol = payload->protocol;
	/* A fragment that the capture cut short leaves a hole. */
	if (payload->packet.malformed) {
		rest.len -= rest.len % BLOCK;
		more = true;
	}
	fault = store(datagram, rest, fragment->offset, more);
	if (fault ||
	    (datagram->total && prefix_len(datagram) == datagram->total))
		release(defrag, slot, fault);
}

void defrag_expire(struct defrag *defrag, const struct timeval *now)
{
	while (defrag->count) {
		const struct datagram *oldest = defrag->held[0];

		/* A file can hold any time: time_t could overflow, or run back. */
		if (now && fabs((double)now->tv_sec -
				(double)oldest->started) <= DEFRAG_SECONDS)
			return;
		release(defrag, 0,
			oldest->packet.malformed ?: "missing IP fragments");
	}
}

void defrag_clear(struct defrag *defrag)
{
	while (defrag->count)
		free(defrag->held[--defrag->count]);
}
