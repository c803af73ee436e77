/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * The OPEN message, its capabilities (RFC 5492, RFC 6793), and the Session
 * Information capability of draft-dong-idr-fsm-subcode-00.
 */
#ifndef BGPDIAG_OPEN_H
#define BGPDIAG_OPEN_H

#include "message.h"

#define BGP_AS_TRANS 23456
#define BGP_MIN_HOLD_TIME 3

enum bgp_capability {
	BGP_CAP_MULTIPROTOCOL = 1,
	BGP_CAP_ROUTE_REFRESH = 2,
	BGP_CAP_EXTENDED_NEXT_HOP = 5,
	BGP_CAP_EXTENDED_MESSAGE = 6,
	BGP_CAP_MULTIPLE_LABELS = 8,
	BGP_CAP_ROLE = 9,
	BGP_CAP_GRACEFUL_RESTART = 64,
	BGP_CAP_AS4 = 65,
	BGP_CAP_ADD_PATH = 69,
	BGP_CAP_ENHANCED_REFRESH = 70,
	BGP_CAP_LONG_LIVED_RESTART = 71,
	/* The draft was assigned no code. This is the first experimental one. */
	BGP_CAP_SESSION_INFO = 239,
};

struct session_info {
	bool has_flap;
	uint16_t flap; /* a BGP_ERROR() */
	size_t description_len;
	uint8_t description[UINT8_MAX];
};

/* Those of all an OPEN's parameters, one after another as on the wire */
struct capability_list {
	size_t len;
	uint8_t bytes[BGP_MAX_LEN];
};

struct bgp_open {
	uint32_t as;
	uint32_t router_id;
	uint16_t hold_time;
	struct session_info info;

	/* Set by parsing only */
	struct capability_list list;
	bool capabilities[UINT8_MAX + 1];
	bool ipv4_unicast; /* among its multiprotocol capabilities */
	bool ipv6_unicast;
	bool foreign_info; /* the code was used for something else */
};

/* The longest description that is sure to be sent whole */
#define BGP_DESCRIPTION_ROOM 224

/* In both, an @info_code of 0 turns Session Information off. */
void bgp_open_build(struct bgp_message *message, const struct bgp_open *open,
		    uint8_t info_code);
bool bgp_open_parse(const struct bgp_message *message, uint8_t info_code,
		    struct bgp_open *open, struct bgp_notification *problem);

/* Whether our OPEN has this capability. Session Information does not count. */
bool bgp_we_offer(uint8_t code, struct span value);

/* Take a type octet, a length of @width octets, and a value of that length. */
bool bgp_take_tlv(struct span *from, size_t width, uint8_t *type,
		  struct span *value);

/* Drop the optional parameters, for a peer that knows no capabilities. */
void bgp_open_strip(struct bgp_message *message);

#endif
