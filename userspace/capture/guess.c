// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "capture/guess.h"

#include <linux/if_ether.h>
#include <netinet/ip.h>
#include <netinet/ip6.h>

#include "proto/wire.h"

#define CONTROL_WORD_LEN 4

/* How well octets bear out one way to read them */
enum fit {
	FIT_NONE,
	FIT_IP_VERSION,
	FIT_ETHERTYPE,
	FIT_IP_HEADER,
	FIT_ETHERTYPE_AND_IP_HEADER,
};

static bool ends_with_frame(size_t len, struct span frame)
{
	return len == frame.len || len + ETH_FCS_LEN == frame.len;
}

/* Offload may spoil the checksum, and a snapshot length cut the end off. */
static bool is_ipv4_header(struct span ip)
{
	size_t len = (size_t)(ip.data[0] & 0x0f) * 4;

	if (len < sizeof(struct iphdr) || len > ip.len)
		return false;
	return ends_with_frame(get_be16(ip.data + 2), ip) ||
	       rsvp_fold(rsvp_sum(ip.data, len)) == 0xffff;
}

static bool is_ipv6_header(struct span ip)
{
	const u8 *header = span_take(&ip, sizeof(struct ip6_hdr));

	return header && ends_with_frame(get_be16(header + 4), ip);
}

static enum fit fit_as_ip(struct span ip)
{
	switch (ip.len ? ip.data[0] >> 4 : 0) {
	case 4:
		return is_ipv4_header(ip) ? FIT_IP_HEADER : FIT_IP_VERSION;
	case 6:
		return is_ipv6_header(ip) ? FIT_IP_HEADER : FIT_IP_VERSION;
	default:
		return FIT_NONE;
	}
}

static enum fit fit_as_link(link_unwrap_fn *unwrap, struct span frame)
{
	struct captured_packet scratch;
	struct content content = unwrap(&frame, &scratch);

	if (content.kind == CONTENT_ETHERTYPE && content.number == ETH_P_ARP)
		return FIT_ETHERTYPE;
	if (content.kind != CONTENT_IP && content.kind != CONTENT_LABELLED)
		return FIT_NONE;
	switch (fit_as_ip(frame)) {
	case FIT_IP_HEADER:
		return FIT_ETHERTYPE_AND_IP_HEADER;
	case FIT_NONE:
		return content.kind == CONTENT_IP ? FIT_NONE : FIT_ETHERTYPE;
	default:
		return FIT_ETHERTYPE;
	}
}

/*
 * The first four bits are 0 in a control word (RFC 4385), and 4 or 6 in IP. But
 * with no control word they are a MAC address's, which may be any of those.
 */
bool take_pseudowire(struct span *rest)
{
	enum fit bare = fit_as_link(unwrap_ethernet, *rest);
	struct span frame = *rest;
	const u8 *word = span_take(&frame, CONTROL_WORD_LEN);

	if (word && !(word[0] >> 4) &&
	    fit_as_link(unwrap_ethernet, frame) > bare) {
		*rest = frame;
		return true;
	}
	return bare > fit_as_ip(*rest);
}

/* An older libpcap gives a switch's CPU port the link type of Ethernet. */
bool has_switch_tag(struct span frame)
{
	return !fit_as_link(unwrap_ethernet, frame) &&
	       fit_as_link(unwrap_switch_tag, frame) ==
		       FIT_ETHERTYPE_AND_IP_HEADER;
}
