// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <err.h>
#include <net/ethernet.h>

#include "base/hex.h"
#include "proto/hop.h"
#include "pattern.h"

/* NULL unless the frame has protocol 46, or UDP from the RSVP port */
static struct rsvp_header *message_in(const struct frame *frame,
				      unsigned int *len)
{
	const u8 *ip = frame->data + ETHER_HDR_LEN;
	unsigned int alen = ip[0] >> 4 == 4 ? RSVP_ALEN4 : RSVP_ALEN6;
	const u8 *payload = ip + rsvp_ip_header_len(alen);

	if (ip[alen == RSVP_ALEN4 ? 9 : 6] == IPPROTO_UDP) {
		if (*(const __be16 *)payload != htons(RSVP_UDP_PORT))
			return NULL;
		payload += RSVP_UDP_HEADER_LEN;
	}
	*len = frame->data + frame->len - payload;
	return (struct rsvp_header *)payload;
}

static bool has_right_checksum(const struct frame *frame)
{
	unsigned int len;
	const struct rsvp_header *header = message_in(frame, &len);

	return header && header->checksum && rsvp_checksum_ok(header, len);
}

void pattern_parse(struct pattern *pattern, const char *text)
{
	const char *session = strstr(text, "SSSSSSSS");
	size_t i, len = strlen(text) / 2;

	if (len > FRAME_MAX)
		errx(2, "a pattern is too long");
	*pattern = (struct pattern){ .frame.len = len };
	for (i = 0; i < len; i++) {
		int high = hex_digit(text[2 * i]),
		    low = hex_digit(text[2 * i + 1]);

		pattern->blank[i] = text[2 * i] == '.';
		if (high >= 0 && low >= 0)
			pattern->frame.data[i] = high << 4 | low;
	}
	if (session) {
		pattern->session_at = (session - text) / 2;
		*(__be32 *)&pattern->frame.data[pattern->session_at] =
			htonl(FIRST_SESSION);
	}
}

static void set_session(const struct pattern *pattern, u32 session,
			struct frame *frame)
{
	*frame = pattern->frame;
	if (pattern->session_at)
		*(__be32 *)&frame->data[pattern->session_at] =
			htonl(FIRST_SESSION + session);
}

void pattern_fill(const struct pattern *pattern, u32 session,
		  struct frame *frame)
{
	unsigned int len;

	set_session(pattern, session, frame);
	if (has_right_checksum(&pattern->frame))
		rsvp_checksum_set(message_in(frame, &len));
}

bool pattern_matches(const struct pattern *pattern, u32 session,
		     const struct frame *frame)
{
	struct frame expected;
	unsigned int i, len;

	set_session(pattern, session, &expected);
	if (frame->len != expected.len)
		return false;
	for (i = 0; i < frame->len; i++) {
		if (frame->data[i] != expected.data[i] && !pattern->blank[i])
			return false;
	}
	return !message_in(frame, &len) || has_right_checksum(frame);
}
