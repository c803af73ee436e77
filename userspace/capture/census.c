// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "capture/census.h"

#include <linux/if_ether.h>
#include <netinet/in.h>
#include <pcap/pcap.h>
#include <stdio.h>
#include <stdlib.h>

#define ROWS_SHOWN 8

static const struct {
	struct content content;
	const char *name;
} names[] = {
	{ { CONTENT_ETHERTYPE, ETH_P_ARP }, "ARP" },
	{ { CONTENT_ETHERTYPE, ETH_P_SLOW }, "LACP" },
	{ { CONTENT_ETHERTYPE, ETH_P_LLDP }, "LLDP" },
	{ { CONTENT_ETHERTYPE, ETH_P_MACSEC }, "MACsec" },
	{ { CONTENT_ETHERTYPE, ETH_P_802_2 }, "LLC (IS-IS, STP or the like)" },
	{ { CONTENT_IP_PROTOCOL, IPPROTO_ICMP }, "ICMP" },
	{ { CONTENT_IP_PROTOCOL, IPPROTO_IGMP }, "IGMP" },
	{ { CONTENT_IP_PROTOCOL, IPPROTO_TCP }, "TCP" },
	{ { CONTENT_IP_PROTOCOL, IPPROTO_UDP }, "UDP" },
	{ { CONTENT_IP_PROTOCOL, IPPROTO_GRE }, "GRE of another kind" },
	{ { CONTENT_IP_PROTOCOL, IPPROTO_ESP }, "ESP (encrypted)" },
	{ { CONTENT_IP_PROTOCOL, IPPROTO_ICMPV6 }, "ICMPv6" },
	{ { CONTENT_IP_PROTOCOL, 89 }, "OSPF" },
	{ { CONTENT_IP_PROTOCOL, IPPROTO_PIM }, "PIM" },
	{ { CONTENT_IP_PROTOCOL, 112 }, "VRRP" },
	{ { CONTENT_NOT_IP, 0 }, "not IP" },
	{ { CONTENT_CUT_SHORT, 0 }, "cut short within their headers" },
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

void census_add(struct census *census, struct content content)
{
	struct census_row *row = census->rows, *end = row + census->n_rows;

	census->of_kind[content.kind]++;
	while (row < end && !same_content(row->content, content))
		row++;
	if (row == end) {
		/* Ports are many, and must leave rows for everything else. */
		if (census->n_rows >= (content.kind == CONTENT_UDP_PORT ?
					       CENSUS_ROWS / 2 :
					       CENSUS_ROWS))
			return;
		census->rows[census->n_rows++].content = content;
	}
	row->count++;
}

static void print_content(FILE *out, struct content content)
{
	for (size_t i = 0; i < sizeof(names) / sizeof(*names); i++) {
		if (same_content(names[i].content, content)) {
			fputs(names[i].name, out);
			return;
		}
	}
	if (content.kind == CONTENT_UNREAD_LINK)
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

	return is_unread(b->content.kind) - is_unread(a->content.kind) ?:
		       (b->count > a->count) - (b->count < a->count)   ?:
		       (int)a->content.kind - (int)b->content.kind     ?:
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
