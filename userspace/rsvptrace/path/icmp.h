/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* ICMP errors, as a socket with IP_RECVERR queues them. */
#ifndef RSVPTRACE_ICMP_H
#define RSVPTRACE_ICMP_H

#include <errno.h>

#include "address.h"

/* What sending fails with if this host's own filters refuse. No ICMP error gives it. */
#define EFIREWALLED EPERM

/*
 * @from has no length if there is no error, and else gives its family. @about is
 * where our packet was going.
 */
struct icmp_notice {
	struct rsvpdiag_addr from;
	struct rsvpdiag_addr about;
	uint8_t type;
	uint8_t code;
};

/*
 * Take one error off the queue of @fd, with up to *@len octets of the payload
 * that it quotes; *@len becomes how many there were. Returns false if the queue
 * was empty. An error that is not ICMP leaves @error empty.
 */
bool icmp_read(int fd, struct icmp_notice *error, void *quoted, size_t *len);

bool icmp_is_time_exceeded(const struct icmp_notice *error);

/* The path is narrow, which the next attempt allows for. */
bool icmp_is_too_big(const struct icmp_notice *error);

/* Its sender blocked the packet, or does not know its protocol. */
bool icmp_is_prohibition(const struct icmp_notice *error);
bool icmp_is_no_protocol(const struct icmp_notice *error);

/* "Host unreachable" is not this, as a neighbour that is down gives it too. */
bool icmp_is_no_route(const struct icmp_notice *error);

/* Such as "host unreachable" */
const char *icmp_name(const struct icmp_notice *error);

#endif /* RSVPTRACE_ICMP_H */
