/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* An RSVP packet, as a capture or a socket delivers it. */
#ifndef CAPTURE_PACKET_H
#define CAPTURE_PACKET_H

#include <sys/time.h>

#include "lib/span.h"

/* How many tunnels within each other are opened in a file */
#define MAX_TUNNELS 4

/* Cooked, NFLOG and Junos frames say which way they went, and pcapng may. */
enum frame_direction {
	FRAME_UNKNOWN,
	FRAME_IN,
	FRAME_OUT,
	FRAME_TRANSIT, /* overheard, or seen in netfilter's forward hook */
};

/**
 * struct captured_frame - one frame, as a file holds it
 * @time: when it was captured
 * @link_type: a DLT_ value
 * @file: which of the files or pcapng sections that are joined it is in, from 1
 * @interface: which of the file's interfaces it is from
 * @direction: which way it went, if the file says so beside the frame
 * @octets: as many as were captured
 */
struct captured_frame {
	struct timeval time;
	int link_type;
	unsigned int file;
	unsigned int interface;
	enum frame_direction direction;
	struct span octets;
};

enum tunnel_type {
	TUNNEL_IP,
	TUNNEL_GRE,
	TUNNEL_ERSPAN1,
	TUNNEL_ERSPAN2,
	TUNNEL_ERSPAN3,
	TUNNEL_VXLAN,
	TUNNEL_GENEVE,
	TUNNEL_TZSP,
	TUNNEL_MPLS,
	TUNNEL_PSEUDOWIRE,
};

/**
 * struct tunnel - an outer packet
 * @type: how it held the inner one
 * @alen: the length of its addresses; 0 for a pseudowire, which has none
 * @src: IP source
 * @dst: IP destination
 * @has_id: it has an @id
 * @id: its GRE key, ERSPAN session, virtual network or bottom label
 */
struct tunnel {
	enum tunnel_type type;
	unsigned int alen;
	__be32 src[4];
	__be32 dst[4];
	bool has_id;
	u32 id;
};

/**
 * struct captured_packet - the RSVP payload of one IP datagram
 * @frame: the number, from 1, of the frame that completed it
 * @time: when that frame was captured
 * @direction: which way it went
 * @ifindex: its interface if the frame says (cooked v2, NFLOG), else 0
 * @interface: which of a pcapng file's interfaces it is from, else 0
 * @n_tunnels: how many @tunnels it was in
 * @tunnels: outermost first
 * @alen: the length of its addresses, 4 or 16
 * @src: IP source
 * @dst: IP destination
 * @ttl: IP TTL or hop limit
 * @labelled: it was under an MPLS label
 * @udp: it came in UDP, from @sport to @dport, and not as protocol 46
 * @sport: in host order
 * @dport: in host order
 * @malformed: NULL, or why @data is not the whole payload
 * @data: aligned for rsvp_message_walk(), and valid during the callback only
 * @len: octets at @data
 */
struct captured_packet {
	u64 frame;
	struct timeval time;
	enum frame_direction direction;
	unsigned int ifindex;
	unsigned int interface;
	unsigned int n_tunnels;
	struct tunnel tunnels[MAX_TUNNELS];
	unsigned int alen;
	__be32 src[4];
	__be32 dst[4];
	u8 ttl;
	bool labelled;
	bool udp;
	u16 sport;
	u16 dport;
	const char *malformed;
	const void *data;
	size_t len;
};

typedef void captured_packet_fn(const struct captured_packet *packet,
				void *context);

#endif /* CAPTURE_PACKET_H */
