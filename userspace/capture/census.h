/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What a capture holds, so that one without RSVP can be explained. */
#ifndef CAPTURE_CENSUS_H
#define CAPTURE_CENSUS_H

#include "capture/packet.h"

#define CENSUS_ROWS 96
#define CENSUS_TEXT_MAX 1024

#define TZSP_PORT 37008

/* The first six have a number: which one, or the bottom label. */
enum content_kind {
	CONTENT_UNREAD_LINK,
	CONTENT_ETHERTYPE,
	CONTENT_PPP,
	CONTENT_IP_PROTOCOL,
	CONTENT_UDP_PORT,
	CONTENT_LABELLED,
	CONTENT_IP,
	CONTENT_NOT_IP,
	CONTENT_CUT_SHORT,
	CONTENT_TOO_DEEP,
	CONTENT_KINDS
};

/* How far a frame could be read, and what was there */
struct content {
	enum content_kind kind;
	unsigned int number;
};

#define CONTENT(kind, number) ((struct content){ CONTENT_##kind, number })

/**
 * struct census - the count so far; begin with zeros
 * @frames: all of them
 * @rsvp: RSVP packets
 * @of_kind: the other packets
 * @rows: those by number and tunnel too, as far as there is room
 * @n_rows: how many @rows are in use
 */
struct census {
	u64 frames;
	u64 rsvp;
	u64 of_kind[CONTENT_KINDS];
	struct census_row {
		struct content content;
		const char *tunnel;
		u64 count;
	} rows[CENSUS_ROWS];
	unsigned int n_rows;
};

/* Count a packet that is not RSVP. @tunnel names the last that it was in, or is NULL. */
void census_add(struct census *census, struct content content,
		const char *tunnel);

/*
 * Say what the capture held if that was no RSVP, or else what could not be
 * looked into. @text is empty if there is nothing to say.
 */
void census_remark(const struct census *census, char text[CENSUS_TEXT_MAX]);

#endif /* CAPTURE_CENSUS_H */
