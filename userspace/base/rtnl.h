/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Single questions to the kernel's routing socket. */
#ifndef BASE_RTNL_H
#define BASE_RTNL_H

#include <libmnl/libmnl.h>

#include "base/addr.h"

/* Room for a header and a few attributes */
#define RTNL_REQUEST_WORDS 32

/* Returns its own header of @header_len octets, which is zeroed. */
void *rtnl_begin(uint32_t request[RTNL_REQUEST_WORDS], uint16_t type,
		 size_t header_len);

/* @take hears nothing if the kernel refuses. */
void rtnl_ask(const void *request, mnl_cb_t take, void *arg);

/* Ask for the route to @address, by the device or VRF @oif unless that is 0. */
void rtnl_ask_route(const struct rsvpdiag_addr *address, uint32_t oif,
		    mnl_cb_t take, void *arg);

#endif /* BASE_RTNL_H */
