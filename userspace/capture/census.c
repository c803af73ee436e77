// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "capture/census.h"

#include <linux/if_ether.h>
#include <netinet/in.h>
#include <pcap/pcap.h>
#include <stdio.h>
#include <stdlib.h>

#define ROWS_SHOWN 8

#define PLAIN(kind, number, name)                       \
	{                                               \
		{ CONTENT_##kind, number }, name, false \
	}
#define UNOPENED(kind, number, name)                   \
	{                                              \
		{ CONTENT_##kind, number }, name, true \
	}

/* What @encapsulates other packets may hold RSVP, but is not opened. */
static const struct known {
	struct content content;
	const char *name;
	bool encapsulates;
} names[] = {
	UNOPENED(ETHERTYPE, ETH_P_BATMAN, "B.A.T.M.A.N."),
	UNOPENED(ETHERTYPE, ETH_P_MPLS_UC, "MPLS with an unknown payload"),
	UNOPENED(ETHERTYPE, ETH_P_REALTEK, "Realtek switch tag"),
	UNOPENED(ETHERTYPE, ETH_P_MACSEC, "MACsec"),
	UNOPENED(ETHERTYPE, ETH_P_8021AH, "PBB"),
	UNOPENED(ETHERTYPE, ETH_P_NSH, "NSH"),
	UNOPENED(IP_PROTOCOL, IPPROTO_GRE, "GRE of another kind"),
	UNOPENED(IP_PROTOCOL, IPPROTO_ESP, "ESP"),
	UNOPENED(IP_PROTOCOL, 97, "EtherIP"),
	UNOPENED(IP_PROTOCOL, IPPROTO_COMP, "IPComp"),
	UNOPENED(IP_PROTOCOL, 115, "L2TPv3"),
	UNOPENED(IP_PROTOCOL, IPPROTO_ETHERNET, "Ethernet in SRv6"),
	UNOPENED(UDP_PORT, 1194, "OpenVPN"),
	UNOPENED(UDP_PORT, 1701, "L2TP"),
	UNOPENED(UDP_PORT, 2152, "GTP-U"),
	UNOPENED(UDP_PORT, 4341, "LISP"),
	UNOPENED(UDP_PORT, 4500, "IPsec"),
	UNOPENED(UDP_PORT, 4790, "VXLAN-GPE"),
	UNOPENED(UDP_PORT, 5247, "CAPWAP"),
	UNOPENED(UDP_PORT, 6343, "sFlow"),
	UNOPENED(UDP_PORT, TZSP_PORT, "TZSP of another kind"),
	UNOPENED(UDP_PORT, 51820, "WireGuard"),
	PLAIN(ETHERTYPE, ETH_P_ARP, "ARP"),
	PLAIN(ETHERTYPE, ETH_P_SLOW, "LACP"),
	PLAIN(ETHERTYPE, ETH_P_LLDP, "LLDP"),
	PLAIN(ETHERTYPE, ETH_P_802_2, "LLC (IS-IS, STP or the like)"),
	PLAIN(IP_PROTOCOL, IPPROTO_ICMP, "ICMP"),
	PLAIN(IP_PROTOCOL, IPPROTO_IGMP, "IGMP"),
	PLAIN(IP_PROTOCOL, IPPROTO_TCP, "TCP"),
	PLAIN(IP_PROTOCOL, IPPROTO_UDP, "UDP"),
	PLAIN(IP_PROTOCOL, IPPROTO_ICMPV6, "ICMPv6"),
	PLAIN(IP_PROTOCOL, 89, "OSPF"),
	PLAIN(IP_PROTOCOL, IPPROTO_PIM, "PIM"),
	PLAIN(IP_PROTOCOL, 112, "VRRP"),
	PLAIN(NOT_IP, 0, "not IP"),
	PLAIN(CUT_SHORT, 0, "cut short within their headers"),
};

static bool same_content(struct content a, struct content b)
{
	return a.kind == b.kind && a.number == b.number;
}

/* These may hide RSVP even in a capture that yields some. */
static bool is_unread(enum content_kind kind)
{
	return kind == CONTENT_UNREAD_LINK || kind == CONTENT_TOO_DEEP;
}

static const struct known *find_known(struct content content)
{
	for (size_t i = 0; i < sizeof(names) / sizeof(*names); i++) {
		if (same_content(names[i].content, content))
			return &names[i];
	}
	return NULL;
}

static bool is_unopened(struct content content)
{
	const struct known *known = find_known(content);

	return known && known->encapsulates;
}

/* The likelier it is to hide RSVP, the higher */
static int rank(struct content content)
{
	return is_unread(content.kind) ? 2 : is_unopened(content);
}

/* Ports are many, and nothing may crowd out what could hide RSVP. */
static unsigned int rows_open_to(struct content content)
{
	if (rank(content))
		return CENSUS_ROWS;
	return CENSUS_ROWS / 3 * (content.kind == CONTENT_UDP_PORT ? 1 : 2);
}

void census_add(struct census *census, struct content content,
		const char *tunnel)
{
	struct census_row *row = census->rows, *end = row + census->n_rows;

	census->of_kind[content.kind]++;
	if (tunnel && rank(content))
		tunnel = NULL;
	while (row < end &&
	       !(same_content(row->content, content) && row->tunnel == tunnel))
		row++;
	if (row == end) {
		if (census->n_rows >= rows_open_to(content))
			return;
		*row = (struct census_row){ content, tunnel, 0 };
		census->n_rows++;
	}
	row->count++;
}

static void print_content(FILE *out, struct content content)
{
	const struct known *known = find_known(content);

	if (known)
		fprintf(out, "%s%s", known->name,
			known->encapsulates ? " (not opened)" : "");
	else if (content.kind == CONTENT_UNREAD_LINK)
		fprintf(out, "of unsupported link type %s",
			pcap_datalink_val_to_description_or_dlt(
				(int)content.number));
	else if (content.kind == CONTENT_ETHERTYPE)
		fprintf(out, "of EtherType 0x%04x", content.number);
	else if (content.kind == CONTENT_PPP)
		fprintf(out, "of PPP protocol 0x%04x", content.number);
	else if (content.kind == CONTENT_IP_PROTOCOL)
		fprintf(out, "of IP protocol %u", content.number);
	else if (content.kind == CONTENT_UDP_PORT)
		fprintf(out, "UDP to port %u", content.number);
	else
		fprintf(out, "in more than %d tunnels", MAX_TUNNELS);
}

/* What was not read comes first, and then the most frequent. */
static int compare_rows(const void *first, const void *second)
{
	const struct census_row *a = first, *b = second;

	return rank(b->content) - rank(a->content)		     ?:
		       (b->count > a->count) - (b->count < a->count) ?:
		       (int)a->content.kind - (int)b->content.kind   ?:
		       (int)a->content.number - (int)b->content.number;
}

/* List the first rows, which are among @total packets. */
static void print_rows(FILE *out, struct census census, u64 total)
{
	const char *separator = ": ";

	qsort(census.rows, census.n_rows, sizeof(*census.rows), compare_rows);
	for (unsigned int i = 0; i < census.n_rows && i < ROWS_SHOWN; i++) {
		const struct census_row *row = &census.rows[i];

		if (census.rsvp && !is_unread(row->content.kind))
			break;
		fprintf(out, "%s%llu ", separator,
			(unsigned long long)row->count);
		print_content(out, row->content);
		if (row->tunnel)
			fprintf(out, " in %s", row->tunnel);
		total -= row->count;
		separator = ", ";
	}
	if (total)
		fprintf(out, "%s%llu more", separator,
			(unsigned long long)total);
}

void census_remark(const struct census *census, char text[CENSUS_TEXT_MAX])
{
	u64 total = 0;
	FILE *out;

	for (int kind = 0; kind < CONTENT_KINDS; kind++) {
		if (!census->rsvp || is_unread(kind))
			total += census->of_kind[kind];
	}
	text[0] = '\0';
	if (census->rsvp && !total)
		return;
	out = fmemopen(text, CENSUS_TEXT_MAX, "w");
	if (!out)
		return;
	if (census->rsvp)
		fputs("some frames were not searched for RSVP", out);
	else
		fprintf(out, "no RSVP in %llu frame%s",
			(unsigned long long)census->frames,
			census->frames == 1 ? "" : "s");
	print_rows(out, *census, total);
	fclose(out);
}
