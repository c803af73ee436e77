/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Names of BGP's numbers. Each function gives "Unknown" for the rest. */
#ifndef BGPDIAG_NAMES_H
#define BGPDIAG_NAMES_H

#include <stdint.h>

const char *bgp_type_name(uint8_t type);

/* These take a BGP_ERROR(). */
const char *bgp_code_name(uint16_t error);
const char *bgp_subcode_name(uint16_t error);

#endif
