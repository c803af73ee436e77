/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The BMP messages that we send (RFC 7854 section 4). */
#ifndef BGPDIAG_BMP_MESSAGE_H
#define BGPDIAG_BMP_MESSAGE_H

#include "fsm.h"
#include "tcp.h"

struct bmp_peer {
	const struct connection *connection;
	const struct fsm *fsm;
	uint32_t vrf_table; /* 0 in the default VRF */
};

struct bmp_message {
	size_t len;
	/* The longest is Peer Up: 68 octets and two OPENs. */
	uint8_t bytes[68 + 2 * BGP_MAX_LEN];
};

void bmp_build_initiation(struct bmp_message *message);
void bmp_build_termination(struct bmp_message *message);
void bmp_build_peer_up(struct bmp_message *message,
		       const struct bmp_peer *peer);
/* One Route Monitoring message for each address family of the session */
void bmp_build_end_of_rib(struct bmp_message *message,
			  const struct bmp_peer *peer);
void bmp_build_peer_down(struct bmp_message *message,
			 const struct bmp_peer *peer,
			 const struct cause *cause);

#endif
