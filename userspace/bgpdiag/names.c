// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "names.h"
#include "message.h"

#define MAX_CODE 9
#define MAX_SUBCODE 11

static const char *const types[BGP_TYPE_COUNT] = {
	[BGP_OPEN] = "OPEN",
	[BGP_UPDATE] = "UPDATE",
	[BGP_NOTIFICATION] = "NOTIFICATION",
	[BGP_KEEPALIVE] = "KEEPALIVE",
	[BGP_ROUTE_REFRESH] = "ROUTE-REFRESH",
};

static const char *const codes[MAX_CODE + 1] = {
	[1] = "Message Header Error",	      [2] = "OPEN Message Error",
	[3] = "UPDATE Message Error",	      [4] = "Hold Timer Expired",
	[5] = "Finite State Machine Error",   [6] = "Cease",
	[7] = "ROUTE-REFRESH Message Error",  [8] = "Send Hold Timer Expired",
	[9] = "Loss of LSDB Synchronization",
};

static const char *const subcodes[MAX_CODE + 1][MAX_SUBCODE + 1] = {
	[1][1] = "Connection Not Synchronized",
	[1][2] = "Bad Message Length",
	[1][3] = "Bad Message Type",

	[2][1] = "Unsupported Version Number",
	[2][2] = "Bad Peer AS",
	[2][3] = "Bad BGP Identifier",
	[2][4] = "Unsupported Optional Parameter",
	[2][5] = "Authentication Failure",
	[2][6] = "Unacceptable Hold Time",
	[2][7] = "Unsupported Capability",
	[2][11] = "Role Mismatch",

	[3][1] = "Malformed Attribute List",
	[3][2] = "Unrecognized Well-known Attribute",
	[3][3] = "Missing Well-known Attribute",
	[3][4] = "Attribute Flags Error",
	[3][5] = "Attribute Length Error",
	[3][6] = "Invalid ORIGIN Attribute",
	[3][7] = "AS Routing Loop",
	[3][8] = "Invalid NEXT_HOP Attribute",
	[3][9] = "Optional Attribute Error",
	[3][10] = "Invalid Network Field",
	[3][11] = "Malformed AS_PATH",

	[5][0] = "Unspecified Error",
	[5][1] = "Receive Unexpected Message in OpenSent State",
	[5][2] = "Receive Unexpected Message in OpenConfirm State",
	[5][3] = "Receive Unexpected Message in Established State",
	[5][4] = "Error Caused by TCP Connection Problem",

	[6][1] = "Maximum Number of Prefixes Reached",
	[6][2] = "Administrative Shutdown",
	[6][3] = "Peer De-configured",
	[6][4] = "Administrative Reset",
	[6][5] = "Connection Rejected",
	[6][6] = "Other Configuration Change",
	[6][7] = "Connection Collision Resolution",
	[6][8] = "Out of Resources",
	[6][9] = "Hard Reset",
	[6][10] = "BFD Down",

	[7][1] = "Invalid Message Length",
};

const char *bgp_type_name(uint8_t type)
{
	return type < BGP_TYPE_COUNT && types[type] ? types[type] : "Unknown";
}

const char *bgp_code_name(uint16_t error)
{
	unsigned int code = BGP_CODE(error);

	return code <= MAX_CODE && codes[code] ? codes[code] : "Unknown";
}

const char *bgp_subcode_name(uint16_t error)
{
	unsigned int code = BGP_CODE(error), subcode = BGP_SUBCODE(error);

	if (code <= MAX_CODE && subcode <= MAX_SUBCODE &&
	    subcodes[code][subcode])
		return subcodes[code][subcode];
	return subcode ? "Unknown" : "Unspecific";
}
