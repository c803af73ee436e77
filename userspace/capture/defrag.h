/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* IPv4 and IPv6 reassembly in bounded memory, for reader.c. */
#ifndef CAPTURE_DEFRAG_H
#define CAPTURE_DEFRAG_H

#include "capture/packet.h"
#include "lib/span.h"

#define DEFRAG_DATAGRAMS 64
#define DEFRAG_SECONDS 30

/**
 * struct ip_payload - what follows an IP header
 * @packet: what is known so far: all but the payload and the UDP fields
 * @protocol: of the header that @rest opens with
 * @rest: the captured octets
 */
struct ip_payload {
	struct captured_packet packet;
	u8 protocol;
	struct span rest;
};

struct ip_fragment {
	u32 id;
	size_t offset;
	bool more;
};

/* Gets each whole datagram, and as malformed the start of each broken one. */
typedef void defrag_fn(struct ip_payload *payload, void *context);

/*
 * Set @done and @context, and zero the rest. @held is oldest first. One of these
 * serves one depth of tunnels, and @done must not add to it.
 */
struct defrag {
	defrag_fn *done;
	void *context;
	unsigned int count;
	struct datagram *held[DEFRAG_DATAGRAMS];
};

void defrag_add(struct defrag *defrag, const struct ip_payload *payload,
		const struct ip_fragment *fragment);

/* Give up on the datagrams that began too far from @now, or on all if it is NULL. */
void defrag_expire(struct defrag *defrag, const struct timeval *now);

/* Free everything, and call nobody. */
void defrag_clear(struct defrag *defrag);

#endif /* CAPTURE_DEFRAG_H */
