// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "capture/reader.h"

#include <errno.h>
#include <linux/if_ether.h>
#include <netinet/ip.h>
#include <netinet/ip6.h>
#include <netinet/udp.h>
#include <pcap/dlt.h>
#include <stdlib.h>

#include "capture/defrag.h"
#include "capture/guess.h"
#include "capture/junos.h"
#include "capture/tunnel.h"

/* RFC 2205 appendix C carries signalling in UDP on these two ports. */
#define RSVP_ENCAP_PORT_1 1698
#define RSVP_ENCAP_PORT_2 1699

/**
 * struct packet_reader - what is kept from frame to frame
 * @link_type: that of live traffic
 * @census: NULL for live traffic
 * @deliver: gets the RSVP packets
 * @context: for @deliver
 * @frames: how many have come
 * @defrag: one for each depth of tunnels
 */
struct packet_reader {
	int link_type;
	struct census *census;
	captured_packet_fn *deliver;
	void *context;
	u64 frames;
	struct defrag defrag[MAX_TUNNELS + 1];
};

static void take_content(struct packet_reader *reader, struct ip_payload *ip,
			 struct content content);

static void pass_over(struct packet_reader *reader, const struct ip_payload *ip,
		      struct content content)
{
	unsigned int depth = ip->packet.n_tunnels;
	const char *tunnel = NULL;

	if (depth)
		tunnel = tunnel_name(ip->packet.tunnels[depth - 1].type);
	if (reader->census)
		census_add(reader->census, content, tunnel);
}

static bool opens_tunnels(const struct packet_reader *reader)
{
	return reader->census;
}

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

static void deliver_rsvp(struct packet_reader *reader, struct ip_payload *ip)
{
	struct captured_packet *packet = &ip->packet;
	void *aligned = malloc(ip->rest.len ?: 1);

	if (aligned) {
		packet->data = memcpy(aligned, ip->rest.data, ip->rest.len);
		packet->len = ip->rest.len;
	} else {
		packet->data = "";
		packet->malformed = "out of memory";
	}
	if (reader->census)
		reader->census->rsvp++;
	reader->deliver(packet, reader->context);
	free(aligned);
}

static void take_tunnel(struct packet_reader *reader, struct ip_payload *ip)
{
	take_content(reader, ip,
		     unwrap_tunnel(ip->protocol, &ip->rest, &ip->packet));
}

static void take_udp(struct packet_reader *reader, struct ip_payload *ip)
{
	struct captured_packet *packet = &ip->packet;
	struct udphdr udp;
	bool is_drep;
	size_t len;

	if (!take_header(&ip->rest, &udp, sizeof(udp))) {
		pass_over(reader, ip, CONTENT(CUT_SHORT, 0));
		return;
	}
	packet->udp = true;
	packet->sport = ntohs(udp.source);
	packet->dport = ntohs(udp.dest);
	/* A length below the header's wraps, and so exceeds the payload too. */
	len = ntohs(udp.len) - sizeof(udp);
	if (!span_limit(&ip->rest, len) && !packet->malformed)
		packet->malformed = "bad UDP length";
	is_drep = looks_like_drep(ip->rest, len);
	if (!is_drep && opens_tunnels(reader) &&
	    is_udp_tunnel(packet->dport, ip->rest))
		take_tunnel(reader, ip);
	else if (is_drep || is_rsvp_port(packet->sport) ||
		 is_rsvp_port(packet->dport))
		deliver_rsvp(reader, ip);
	else
		pass_over(reader, ip, CONTENT(UDP_PORT, packet->dport));
}

static bool is_tunnel(const struct packet_reader *reader,
		      const struct ip_payload *ip)
{
	return opens_tunnels(reader) && is_tunnel_protocol(ip->protocol);
}

static void take_datagram(struct ip_payload *ip, void *context)
{
	struct packet_reader *reader = context;

	skip_extensions(ip);
	if (ip->protocol == IPPROTO_RSVP)
		deliver_rsvp(reader, ip);
	else if (ip->protocol == IPPROTO_UDP)
		take_udp(reader, ip);
	else if (is_tunnel(reader, ip))
		take_tunnel(reader, ip);
	else
		pass_over(reader, ip, CONTENT(IP_PROTOCOL, ip->protocol));
}

static void take_fragment(struct packet_reader *reader, struct ip_payload *ip,
			  const struct ip_fragment *fragment)
{
	if (!fragment->offset && !fragment->more)
		take_datagram(ip, reader);
	else if (ip->protocol == IPPROTO_RSVP || ip->protocol == IPPROTO_UDP ||
		 is_extension(ip) || is_tunnel(reader, ip))
		defrag_add(&reader->defrag[ip->packet.n_tunnels], ip, fragment);
	else
		pass_over(reader, ip, CONTENT(IP_PROTOCOL, ip->protocol));
}

/* A fault of the packet around this one matters only if this one is not whole. */
static void limit_payload(struct ip_payload *ip, size_t len)
{
	if (span_limit(&ip->rest, len))
		ip->packet.malformed = NULL;
	else if (!ip->packet.malformed)
		ip->packet.malformed = "truncated IP packet";
}

static void take_ipv4(struct packet_reader *reader, struct ip_payload *ip)
{
	struct ip_fragment fragment = {};
	size_t header_len, total_len;
	struct iphdr header;

	if (!take_header(&ip->rest, &header, sizeof(header))) {
		pass_over(reader, ip, CONTENT(CUT_SHORT, 0));
		return;
	}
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
		limit_payload(ip, total_len - sizeof(header));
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

	if (!take_header(&ip->rest, &header, sizeof(header))) {
		pass_over(reader, ip, CONTENT(CUT_SHORT, 0));
		return;
	}
	ip->protocol = header.ip6_nxt;
	ip->packet.alen = RSVP_ALEN6;
	memcpy(ip->packet.src, &header.ip6_src, RSVP_ALEN6);
	memcpy(ip->packet.dst, &header.ip6_dst, RSVP_ALEN6);
	ip->packet.ttl = header.ip6_hlim;
	limit_payload(ip, ntohs(header.ip6_plen));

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

/* Go on from a link or tunnel header, after which @content follows. */
static void take_content(struct packet_reader *reader, struct ip_payload *ip,
			 struct content content)
{
	while (content.kind == CONTENT_LABELLED && opens_tunnels(reader))
		content = unwrap_labelled(content.number, &ip->rest,
					  &ip->packet);
	if (content.kind != CONTENT_IP && content.kind != CONTENT_LABELLED)
		pass_over(reader, ip, content);
	else if (!ip->rest.len)
		pass_over(reader, ip, CONTENT(CUT_SHORT, 0));
	else if (ip->rest.data[0] >> 4 == 4)
		take_ipv4(reader, ip);
	else if (ip->rest.data[0] >> 4 == 6)
		take_ipv6(reader, ip);
	else if (ip->packet.labelled)
		pass_over(reader, ip, CONTENT(ETHERTYPE, ETH_P_MPLS_UC));
	else
		pass_over(reader, ip, CONTENT(NOT_IP, 0));
}

bool link_is_readable(int link_type)
{
	return link_unwrapper(link_type) || is_junos_link(link_type);
}

static struct content unwrap_link(int link_type, struct ip_payload *ip)
{
	link_unwrap_fn *unwrap = link_unwrapper(link_type);

	if (link_type == DLT_EN10MB && has_switch_tag(ip->rest))
		unwrap = unwrap_switch_tag;
	if (unwrap)
		return unwrap(&ip->rest, &ip->packet);
	if (is_junos_link(link_type))
		return unwrap_junos(link_type, &ip->rest, &ip->packet);
	return CONTENT(UNREAD_LINK, link_type);
}

/* Outermost first, since what is given up there may hold inner fragments. */
static void expire(struct packet_reader *reader, const struct timeval *now)
{
	for (int depth = 0; depth <= MAX_TUNNELS; depth++)
		defrag_expire(&reader->defrag[depth], now);
}

void packet_reader_take(struct packet_reader *reader,
			const struct captured_frame *frame)
{
	struct ip_payload ip = {
		.packet = { .frame = ++reader->frames,
			    .time = frame->time,
			    .direction = frame->direction,
			    .interface = frame->interface },
		.rest = frame->octets,
	};

	if (reader->census)
		reader->census->frames++;
	expire(reader, &frame->time);
	take_content(reader, &ip, unwrap_link(frame->link_type, &ip));
}

void packet_reader_feed(struct packet_reader *reader,
			const struct timeval *time, const void *frame,
			size_t len)
{
	struct captured_frame live = {
		.time = *time,
		.link_type = reader->link_type,
		.octets = { frame, len },
	};

	packet_reader_take(reader, &live);
}

void packet_reader_finish(struct packet_reader *reader)
{
	expire(reader, NULL);
}

static struct packet_reader *reader_new(struct packet_reader settings)
{
	struct packet_reader *reader = malloc(sizeof(*reader));

	if (!reader)
		return NULL;
	*reader = settings;
	for (int depth = 0; depth <= MAX_TUNNELS; depth++) {
		reader->defrag[depth].done = take_datagram;
		reader->defrag[depth].context = reader;
	}
	return reader;
}

struct packet_reader *
packet_reader_new(int link_type, captured_packet_fn *deliver, void *context)
{
	if (!link_is_readable(link_type)) {
		errno = EPROTONOSUPPORT;
		return NULL;
	}
	return reader_new((struct packet_reader){ .link_type = link_type,
						  .deliver = deliver,
						  .context = context });
}

struct packet_reader *packet_reader_for_file(struct census *census,
					     captured_packet_fn *deliver,
					     void *context)
{
	return reader_new((struct packet_reader){ .census = census,
						  .deliver = deliver,
						  .context = context });
}

void packet_reader_free(struct packet_reader *reader)
{
	for (int depth = 0; reader && depth <= MAX_TUNNELS; depth++)
		defrag_clear(&reader->defrag[depth]);
	free(reader);
}
