// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <stdio.h>
#include <string.h>

#include "names.h"
#include "message.h"

#define MAX_CODE 9
#define MAX_SUBCODE 11
#define AFI_BGP_LS 16388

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

static const char *const attributes[] = {
	[1] = "ORIGIN",
	[2] = "AS_PATH",
	[3] = "NEXT_HOP",
	[4] = "MULTI_EXIT_DISC",
	[5] = "LOCAL_PREF",
	[6] = "ATOMIC_AGGREGATE",
	[7] = "AGGREGATOR",
	[8] = "COMMUNITIES",
	[9] = "ORIGINATOR_ID",
	[10] = "CLUSTER_LIST",
	[14] = "MP_REACH_NLRI",
	[15] = "MP_UNREACH_NLRI",
	[16] = "EXTENDED_COMMUNITIES",
	[17] = "AS4_PATH",
	[18] = "AS4_AGGREGATOR",
	[22] = "PMSI_TUNNEL",
	[23] = "Tunnel Encapsulation",
	[24] = "Traffic Engineering",
	[25] = "IPv6 Extended Communities",
	[26] = "AIGP",
	[27] = "PE Distinguisher Labels",
	[28] = "Entropy Label Capability",
	[29] = "BGP-LS",
	[32] = "LARGE_COMMUNITY",
	[33] = "BGPsec_PATH",
	[35] = "Only to Customer",
	[36] = "D-PATH",
	[37] = "SFP",
	[38] = "BFD Discriminator",
	[40] = "Prefix-SID",
	[128] = "ATTR_SET",
};

static const char *const capabilities[] = {
	[1] = "Multiprotocol",
	[2] = "Route Refresh",
	[3] = "Outbound Route Filtering",
	[4] = "Multiple Routes",
	[5] = "Extended Next Hop",
	[6] = "Extended Message",
	[7] = "BGPsec",
	[8] = "Multiple Labels",
	[9] = "Role",
	[64] = "Graceful Restart",
	[65] = "4-octet AS",
	[66] = "old Dynamic Capability",
	[67] = "Dynamic Capability",
	[68] = "Multisession",
	[69] = "ADD-PATH",
	[70] = "Enhanced Route Refresh",
	[71] = "Long-Lived Graceful Restart",
	[72] = "Routing Policy Distribution",
	[73] = "FQDN",
	[74] = "BFD Strict Mode",
	[75] = "Software Version",
	[76] = "Paths Limit",
	[77] = "Link-Local Next Hop",
	[128] = "old Route Refresh",
	[130] = "old Outbound Route Filtering",
	[131] = "old Multisession",
};

static const char *const roles[] = { "Provider", "Route Server",
				     "Route Server Client", "Customer",
				     "Peer" };

static const char *const afis[] = {
	[1] = "IPv4",
	[2] = "IPv6",
	[3] = "NSAP",
	[25] = "L2VPN",
};

static const char *const safis[] = {
	[1] = "unicast",
	[2] = "multicast",
	[4] = "labeled unicast",
	[5] = "MCAST-VPN",
	[6] = "multi-segment pseudowire",
	[7] = "encapsulation",
	[8] = "MCAST-VPLS",
	[9] = "SFC",
	[64] = "tunnel",
	[65] = "VPLS",
	[66] = "MDT",
	[67] = "4over6",
	[68] = "6over4",
	[69] = "L1VPN",
	[70] = "EVPN",
	[71] = "BGP-LS",
	[72] = "BGP-LS-VPN",
	[73] = "SR Policy",
	[74] = "SD-WAN",
	[75] = "routing policy",
	[76] = "classful transport",
	[77] = "tunneled flowspec",
	[78] = "MCAST-TREE",
	[80] = "BGP-LS-SPF",
	[83] = "CAR",
	[84] = "VPN CAR",
	[85] = "MUP",
	[128] = "VPN unicast",
	[129] = "VPN multicast",
	[132] = "route target constraint",
	[133] = "flowspec",
	[134] = "VPN flowspec",
};

/* The name of @number in the array @names, or NULL */
#define NAME_IN(names, number) \
	((number) < sizeof(names) / sizeof(*(names)) ? (names)[number] : NULL)

const char *bgp_type_name(uint8_t type)
{
	return NAME_IN(types, type) ?: BGP_UNKNOWN;
}

const char *bgp_attribute_name(uint8_t type)
{
	return NAME_IN(attributes, type) ?: BGP_UNKNOWN;
}

const char *bgp_capability_name(uint8_t code)
{
	return NAME_IN(capabilities, code) ?: BGP_UNKNOWN;
}

const char *bgp_role_name(uint8_t role)
{
	return NAME_IN(roles, role) ?: BGP_UNKNOWN;
}

const char *bgp_family_name(uint16_t afi, uint8_t safi,
			    char name[BGP_FAMILY_NAME_SIZE])
{
	const char *first = NAME_IN(afis, afi), *second = NAME_IN(safis, safi);
	int len;

	if (afi == AFI_BGP_LS) {
		first = "BGP-LS";
		if (second && !strncmp(second, first, strlen(first)))
			return second;
	}
	len = first ? sprintf(name, "%s ", first) :
		      sprintf(name, "AFI %u ", afi);
	if (second)
		sprintf(name + len, "%s", second);
	else
		sprintf(name + len, "SAFI %u", safi);
	return name;
}

const char *bgp_code_name(uint16_t error)
{
	unsigned int code = BGP_CODE(error);

	return NAME_IN(codes, code) ?: BGP_UNKNOWN;
}

const char *bgp_subcode_name(uint16_t error)
{
	unsigned int code = BGP_CODE(error), subcode = BGP_SUBCODE(error);

	if (code <= MAX_CODE && subcode <= MAX_SUBCODE &&
	    subcodes[code][subcode])
		return subcodes[code][subcode];
	return subcode ? BGP_UNKNOWN : "Unspecific";
}
