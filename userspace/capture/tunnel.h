/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Packets and frames within others, for reader.c. */
#ifndef CAPTURE_TUNNEL_H
#define CAPTURE_TUNNEL_H

#include "capture/census.h"

/* Can IP @protocol be a tunnel by itself? */
bool is_tunnel_protocol(u8 protocol);

/* Is this @payload of a UDP datagram to @port a tunnel's? */
bool is_udp_tunnel(u16 port, struct span payload);

/*
 * @rest is the payload of @packet: of a tunnel @protocol, or of a tunnel in UDP.
 * Like a link_unwrap_fn, advance it to the inner IP header, and then move what
 * @packet says of the outer one to its list of tunnels.
 */
struct content unwrap_tunnel(u8 protocol, struct span *rest,
			     struct captured_packet *packet);

/* The same for what follows the bottom MPLS @label, which may be no tunnel */
struct content unwrap_labelled(u32 label, struct span *rest,
			       struct captured_packet *packet);

/* "gre", "erspan2" and so on */
const char *tunnel_name(enum tunnel_type type);

#endif /* CAPTURE_TUNNEL_H */
