/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Why a connection ended. */
#ifndef BGPDIAG_CAUSE_H
#define BGPDIAG_CAUSE_H

#include "message.h"

#define CAUSE_CLOSED "Connection closed by peer"

enum cause_origin {
	CAUSE_SENT, /* we sent the NOTIFICATION */
	CAUSE_RECEIVED, /* the peer did */
	CAUSE_TRANSPORT, /* nobody did: TCP failed */
	CAUSE_ORIGIN_COUNT
};

struct cause {
	enum cause_origin origin;
	struct bgp_notification notification;
	char detail[128]; /* our own words, or empty */
};

extern const char *const cause_origin_names[CAUSE_ORIGIN_COUNT];

/* Whether they differ only in what timing decides */
bool cause_same_reason(const struct cause *a, const struct cause *b);

/* Set an error that has no Data, and the detail. */
void cause_set(struct cause *cause, uint16_t error, const char *format, ...)
	__attribute__((format(printf, 3, 4)));

#endif
