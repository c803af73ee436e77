/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * Ethernet frames with blanks, written in hex. "SSSSSSSS" stands for the last
 * word of a session address, and ".." for an octet that may have any value.
 */
#ifndef BENCH_PATTERN_H
#define BENCH_PATTERN_H

#include "proto/wire.h"

#define FRAME_MAX 2048
/* The word that stands for session 0 */
#define FIRST_SESSION 0x0a000000

/* The padding aligns the IP header. */
struct frame {
	u16 len;
	u8 data[FRAME_MAX];
} __aligned(4);

struct pattern {
	struct frame frame;
	bool blank[FRAME_MAX];
	unsigned int session_at;
};

/* Exits if @text is no pattern. */
void pattern_parse(struct pattern *pattern, const char *text);

/* An RSVP checksum that was right in the pattern is right in @frame. */
void pattern_fill(const struct pattern *pattern, u32 session,
		  struct frame *frame);

/* Also requires a right checksum of an RSVP message. */
bool pattern_matches(const struct pattern *pattern, u32 session,
		     const struct frame *frame);

#endif /* BENCH_PATTERN_H */
