/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* How the kernel would reach a next hop: by which link, and at what address. */
#ifndef RSVPTRACE_NEIGHBOUR_H
#define RSVPTRACE_NEIGHBOUR_H

#include <linux/if_packet.h>

#include "rsvptrace/search/host.h"

/* A &struct sockaddr_ll has no room for the address of an IPv6 tunnel. */
union link_address {
	struct sockaddr_ll ll;
	struct sockaddr_storage room;
};

/* The link that @address is on, without a gateway; or 0. @vrf is an index, or 0. */
u32 neighbour_link(const struct rsvpdiag_addr *address, u32 vrf);

/*
 * Find @address on link @oif, or the gateway to it there. The calling task may have
 * to wait. Returns NULL, or why not, as an obstacle of &struct self_ping.
 */
const char *neighbour_find(struct host *host, struct rsvpdiag_addr address,
			   u32 oif, union link_address *found);

#endif /* RSVPTRACE_NEIGHBOUR_H */
