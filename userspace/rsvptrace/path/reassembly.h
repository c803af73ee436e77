/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Put the fragments of one reply together, in bounded memory. */
#ifndef RSVPTRACE_REASSEMBLY_H
#define RSVPTRACE_REASSEMBLY_H

#include <stdint.h>

#include "proto/parse.h"

/* RSVP-hop-count is one octet. */
#define MAX_HOPS 255

/**
 * struct piece - one DIAG_RESPONSE
 * @offset: its place among the responses of the whole reply, in octets
 * @len: its length
 * @claimed_hop: its number, going by the hop count of its fragment
 */
struct piece {
	unsigned int offset;
	unsigned int len;
	int claimed_hop;
};

/**
 * struct reassembly - what has arrived of a reply; starts as all zeros
 * @pieces: in order of offset, and never overlapping
 * @count: how many
 * @held: the sum of their lengths
 * @total: octets in the whole reply, or 0 until its last fragment is here
 * @hop_count: that of the last fragment
 * @path_mtu: the lowest of any fragment
 * @fragments: how many brought something new
 * @size: the room at @data
 * @data: the responses, each at its offset. Both the offset and the length of
 *	a fragment have 16 bits, so this stays below 128 KiB.
 */
struct reassembly {
	struct piece *pieces;
	unsigned int count;
	unsigned int held;
	unsigned int total;
	unsigned int hop_count;
	unsigned int path_mtu;
	unsigned int fragments;
	unsigned int size;
	u8 *data;
};

/*
 * Take in a fragment, which may repeat responses that are already held. One
 * that contradicts them changes nothing, and false is returned.
 */
bool reassembly_add(struct reassembly *reassembly,
		    const struct rsvp_msg *fragment);

/* Release what it holds, and leave it empty. */
void reassembly_clear(struct reassembly *reassembly);

static inline bool reassembly_has_end(const struct reassembly *reassembly)
{
	return reassembly->total;
}

static inline bool reassembly_complete(const struct reassembly *reassembly)
{
	return reassembly->total && reassembly->held == reassembly->total;
}

#endif /* RSVPTRACE_REASSEMBLY_H */
