/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Names of BGP's numbers. Each function gives BGP_UNKNOWN for the rest. */
#ifndef BGPDIAG_NAMES_H
#define BGPDIAG_NAMES_H

#include <stdint.h>

#define BGP_UNKNOWN "Unknown"
#define BGP_FAMILY_NAME_SIZE 48

const char *bgp_type_name(uint8_t type);
const char *bgp_attribute_name(uint8_t type);
const char *bgp_capability_name(uint8_t code);
const char *bgp_role_name(uint8_t role);

/* This one gives the number of a part that has no name. */
const char *bgp_family_name(uint16_t afi, uint8_t safi,
			    char name[BGP_FAMILY_NAME_SIZE]);

/* These take a BGP_ERROR(). */
const char *bgp_code_name(uint16_t error);
const char *bgp_subcode_name(uint16_t error);

#endif
