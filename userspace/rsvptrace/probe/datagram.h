/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The LSP Self-ping message, with its headers (RFC 7746 section 3). */
#ifndef RSVPTRACE_DATAGRAM_H
#define RSVPTRACE_DATAGRAM_H

#include <linux/filter.h>
#include <linux/mpls.h>

#include "objects/lsp.h"

/* A label, IPv6, UDP and the Session-ID */
#define DATAGRAM_MAX_LEN (4 + 40 + 8 + 8)

/* @label may be implicit null. @port is the source's. */
struct datagram {
	u32 label;
	struct rsvpdiag_addr from;
	struct rsvpdiag_addr to;
	u16 port;
	u64 session_id;
};

/* Write it to aligned @buffer, and return its length. */
size_t datagram_build(void *buffer, const struct datagram *datagram);

u16 datagram_ethertype(u32 label, unsigned int alen);

/* Of IP packets, it passes only such messages that a router has forwarded. */
struct sock_fprog datagram_filter(unsigned int alen);

/* The length of one without a label. It ends with the Session-ID. */
size_t datagram_len(unsigned int alen);

#endif /* RSVPTRACE_DATAGRAM_H */
