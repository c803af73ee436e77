// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "capture/reader.h"

#include <errno.h>
#include <netinet/ip.h>
#include <netinet/ip6.h>
#include <netinet/udp.h>
#include <stdlib.h>

#include "capture/defrag.h"
#include "capture/link.h"

/* RFC 2205 appendix C carries signalling in UDP on these two ports. */
#define RSVP_ENCAP_PORT_1 1698
#define RSVP_ENCAP_PORT_2 1699

static const char truncated[] = "truncated IP packet";

struct packet_reader {
	link_unwrap_fn *unwrap;
	rsvp_packet_fn *deliver;
	void *context;
	u64 frames;
	struct defrag defrag;
};

static bool take_header(struct span *span, void *header, size_t len)
{
	const u8 *from = span_take(span, len);

	if (from)
		memcpy(header, from, len);
	return from;
}

static bool is_extension(const struct ip_payload *ip)
{
	return ip->protocol == IPPROTO_AH ||
	       (ip->packet.alen == RSVP_ALEN6 &&
		(ip->protocol == IPPROTO_HOPOPTS ||
		 ip->protocol == IPPROTO_ROUTING ||
		 ip->protocol == IPPROTO_DSTOPTS));
}

static void skip_extensions(struct ip_payload *ip)
{
	while (is_extension(ip) && ip->rest.len >= 2) {
		const u8 *header = ip->rest.data;
		size_t len = ip->protocol == IPPROTO_AH ? (header[1] + 2) * 4 :
							  (header[1] + 1) * 8;

		if (!span_take(&ip->rest, len))
			return;
		ip->protocol = header[0];
	}
}

static bool is_rsvp_port(u16 port)
{
	return port == RSVP_UDP_PORT || port == RSVP_ENCAP_PORT_1 ||
	       port == RSVP_ENCAP_PORT_2;
}

/* RFC 2745 fixes neither port of a DREP, so one is also known by its looks. */
static bool looks_like_drep(struct span span, size_t udp_payload_len)
{
	struct rsvp_header header;
	struct rsvp_object first;

	return take_header(&span, &header, sizeof(header)) &&
	       take_header(&span, &first, sizeof(first)) &&
	       header.version_flags >> 4 == RSVP_VERSION &&
	       header.type == RSVP_MSG_DREP &&
	       ntohs(header.length) == udp_payload_len &&
	       (first.class_num == RSVP_CLASS_SESSION ||
		first.class_num == RSVP_CLASS_INTEGRITY);
}

static bool unwrap_udp(struct ip_payload *ip)
{
	struct rsvp_packet *packet = &ip->packet;
	struct udphdr udp;
	size_t len;

	if (!take_header(&ip->rest, &udp, sizeof(udp)))
		return false;
	packet->udp = true;
	packet->sport = ntohs(udp.source);
	packet->dport = ntohs(udp.dest);
	/* A length below the header's wraps, and so exceeds the payload too. */
	len = ntohs(udp.len) - sizeof(udp);
	if (!span_limit(&ip->rest, len) && !packet->malformed)
		packet->malformed = "bad UDP length";
	return is_rsvp_port(packet->sport) || is_rsvp_port(packet->dport) ||
	       looks_like_drep(ip->rest, len);
}

static void take_datagram(struct ip_payload *ip, void *context)
{
	struct packet_reader *reader = context;
	struct rsvp_packet *packet = &ip->packet;
	void *aligned;

	skip_extensions(ip);
	if (ip->protocol != IPPROTO_RSVP &&
	    (ip->protocol != IPPROTO_UDP || !unwrap_udp(ip)))
		return;
	aligned = malloc(ip->rest.len ?: 1);
	if (aligned) {
		packet->data = memcpy(aligned, ip->rest.data, ip->rest.len);
		packet->len = ip->rest.len;
	} else {
		packet->data = "";
		packet->malformed = "out of memory";
	}
	reader->deliver(packet, reader->context);
	free(aligned);
}

static void take_fragment(struct packet_reader *reader, struct ip_payload *ip,
			  const struct ip_fragment *fragment)
{
	if (!fragment->offset && !fragment->more)
		take_datagram(ip, reader);
	else if (ip->protocol == IPPROTO_RSVP || ip->protocol == IPPROTO_UDP ||
		 is_extension(ip))
		defrag_add(&reader->defrag, ip, fragment);
}

static void take_ipv4(struct packet_reader *reader, struct ip_payload *ip)
{
	struct ip_fragment fragment = {};
	size_t header_len, total_len;
	struct iphdr header;

	if (!take_header(&ip->rest, &header, sizeof(header)))
		return;
	ip->protocol = header.protocol;
	ip->packet.alen = RSVP_ALEN4;
	ip->packet.src[0] = header.saddr;
	ip->packet.dst[0] = header.daddr;
	ip->packet.ttl = header.ttl;

	header_len = header.ihl * 4;
	total_len = ntohs(header.tot_len);
	if (header_len < sizeof(header) || total_len < header_len) {
		ip->packet.malformed = "bad IP length";
		ip->rest.len = 0;
	} else {
		if (!span_limit(&ip->rest, total_len - sizeof(header)))
			ip->packet.malformed = truncated;
		if (!span_take(&ip->rest, header_len - sizeof(header)))
			ip->rest.len = 0;
		fragment.id = header.id;
		fragment.offset = (ntohs(header.frag_off) & IP_OFFMASK) * 8;
		fragment.more = ntohs(header.frag_off) & IP_MF;
	}
	take_fragment(reader, ip, &fragment);
}

static void take_ipv6(struct packet_reader *reader, struct ip_payload *ip)
{
	struct ip_fragment fragment = {};
	struct ip6_hdr header;
	struct ip6_frag frag;

	if (!take_header(&ip->rest, &header, sizeof(header)))
		return;
	ip->protocol = header.ip6_nxt;
	ip->packet.alen = RSVP_ALEN6;
	memcpy(ip->packet.src, &header.ip6_src, RSVP_ALEN6);
	memcpy(ip->packet.dst, &header.ip6_dst, RSVP_ALEN6);
	ip->packet.ttl = header.ip6_hlim;
	if (!span_limit(&ip->rest, ntohs(header.ip6_plen)))
		ip->packet.malformed = truncated;

	skip_extensions(ip);
	if (ip->protocol == IPPROTO_FRAGMENT &&
	    take_header(&ip->rest, &frag, sizeof(frag))) {
		ip->protocol = frag.ip6f_nxt;
		fragment.id = frag.ip6f_ident;
		fragment.offset = ntohs(frag.ip6f_offlg & IP6F_OFF_MASK);
		fragment.more = frag.ip6f_offlg & IP6F_MORE_FRAG;
	}
	take_fragment(reader, ip, &fragment);
}

void packet_reader_feed(struct packet_reader *reader,
			const struct timeval *time, const void *frame,
			size_t len)
{
	struct ip_payload ip = {
		.packet = { .frame = ++reader->frames, .time = *time },
		.rest = { frame, len },
	};

	defrag_expire(&reader->defrag, time);
	if (!reader->unwrap(&ip.rest, &ip.packet) || !ip.rest.len)
		return;
	if (ip.rest.data[0] >> 4 == 4)
		take_ipv4(reader, &ip);
	else if (ip.rest.data[0] >> 4 == 6)
		take_ipv6(reader, &ip);
}

void packet_reader_finish(struct packet_reader *reader)
{
	defrag_expire(&reader->defrag, NULL);
}

struct packet_reader *packet_reader_new(int link_type, rsvp_packet_fn *deliver,
					void *context)
{
	link_unwrap_fn *unwrap = link_unwrapper(link_type);
	struct packet_reader *reader;

	if (!unwrap) {
		errno = EPROTONOSUPPORT;
		return NULL;
	}
	reader = malloc(sizeof(*reader));
	if (!reader)
		return NULL;
	*reader = (struct packet_reader){
		.unwrap = unwrap,
		.deliver = deliver,
		.context = context,
		.defrag = { .done = take_datagram, .context = reader },
	};
	return reader;
}

void packet_reader_free(struct packet_reader *reader)
{
	if (reader)
		defrag_clear(&reader->defrag);
	free(reader);
}
