// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <string.h>
#include <sys/time.h>
#include <sys/utsname.h>

#include "bmp_message.h"

#define BMP_VERSION 3
#define BMP_HEADER_LEN 6

enum bmp_type {
	BMP_ROUTE_MONITORING,
	BMP_PEER_DOWN = 2,
	BMP_PEER_UP,
	BMP_INITIATION,
	BMP_TERMINATION
};

#define PEER_GLOBAL_INSTANCE 0
#define PEER_LOCAL_INSTANCE 2
#define PEER_FLAG_IPV6 0x80
#define PEER_FLAG_AS2 0x20
#define INFO_SYS_DESCR 1
#define INFO_SYS_NAME 2
#define DOWN_LOCAL_NOTIFICATION 1
#define DOWN_REMOTE_NOTIFICATION 3
#define TERMINATION_REASON 1
#define REASON_ADMINISTRATIVE 0

static uint8_t *body(struct bmp_message *message)
{
	return message->bytes + BMP_HEADER_LEN;
}

/* Returns the length of the message. */
static size_t put_header(uint8_t *start, uint8_t type, const uint8_t *end)
{
	put_u8(put_be32(put_u8(start, BMP_VERSION), end - start), type);
	return end - start;
}

static void finish(struct bmp_message *message, uint8_t type,
		   const uint8_t *end)
{
	message->len = put_header(message->bytes, type, end);
}

static uint8_t *put_string(uint8_t *at, uint16_t type, const char *text)
{
	size_t len = strlen(text);

	return mempcpy(put_be16(put_be16(at, type), len), text, len);
}

static uint8_t *put_address(uint8_t *at, const union endpoint *endpoint)
{
	if (endpoint->any.sa_family == AF_INET6)
		return mempcpy(at, &endpoint->v6.sin6_addr, 16);
	memset(at, 0, 12);
	return mempcpy(at + 12, &endpoint->v4.sin_addr, 4);
}

static uint8_t *put_bgp(uint8_t *at, const struct bgp_message *message)
{
	return mempcpy(at, message->bytes, message->len);
}

static uint8_t *put_peer(uint8_t *at, const struct bmp_peer *peer)
{
	const union endpoint *remote = &peer->connection->remote.at;
	uint8_t type = peer->vrf_table ? PEER_LOCAL_INSTANCE :
					 PEER_GLOBAL_INSTANCE;
	uint8_t flags = 0;

	if (remote->any.sa_family == AF_INET6)
		flags |= PEER_FLAG_IPV6;
	if (!peer->fsm->remote.capabilities[BGP_CAP_AS4] ||
	    peer->fsm->config.no_capabilities)
		flags |= PEER_FLAG_AS2;

	at = put_u8(put_u8(at, type), flags);
	at = put_be32(put_be32(at, 0), peer->vrf_table); /* distinguisher */
	at = put_address(at, remote);
	return put_be32(put_be32(at, peer->fsm->remote.as),
			peer->fsm->remote.router_id);
}

static uint8_t *put_peer_header(uint8_t *at, const struct bmp_peer *peer)
{
	struct timeval now;

	gettimeofday(&now, NULL);
	at = put_peer(at, peer);
	return put_be32(put_be32(at, now.tv_sec), now.tv_usec);
}

void bmp_build_initiation(struct bmp_message *message)
{
	struct utsname host = {};
	uint8_t *at;

	uname(&host);
	at = put_string(body(message), INFO_SYS_DESCR,
			"bgpdiag " RSVP_DIAG_VERSION);
	at = put_string(at, INFO_SYS_NAME, host.nodename);
	finish(message, BMP_INITIATION, at);
}

void bmp_build_termination(struct bmp_message *message)
{
	uint8_t *at = put_be16(put_be16(body(message), TERMINATION_REASON), 2);

	finish(message, BMP_TERMINATION, put_be16(at, REASON_ADMINISTRATIVE));
}

void bmp_build_peer_up(struct bmp_message *message, const struct bmp_peer *peer)
{
	uint8_t *at = put_peer_header(body(message), peer);

	at = put_address(at, &peer->connection->local);
	at = put_be16(at, endpoint_port(&peer->connection->local));
	at = put_be16(at, endpoint_port(&peer->connection->remote.at));
	at = put_bgp(put_bgp(at, &peer->fsm->sent_open),
		     &peer->fsm->received_open);
	finish(message, BMP_PEER_UP, at);
}

static void append_end_of_rib(struct bmp_message *message,
			      const struct bmp_peer *peer, uint16_t afi)
{
	uint8_t *start = message->bytes + message->len;
	uint8_t *at = put_peer(start + BMP_HEADER_LEN, peer);
	struct bgp_message update;

	/* The time is that of receiving a route, and there is none. */
	at = put_be32(put_be32(at, 0), 0);
	bgp_build_end_of_rib(&update, afi);
	message->len += put_header(start, BMP_ROUTE_MONITORING,
				   put_bgp(at, &update));
}

/* A station waits for a marker even if the session shares no family. */
void bmp_build_end_of_rib(struct bmp_message *message,
			  const struct bmp_peer *peer)
{
	bool ipv6 = peer->fsm->remote.ipv6_unicast &&
		    !peer->fsm->config.no_capabilities;

	message->len = 0;
	if (peer->fsm->remote.ipv4_unicast || !ipv6)
		append_end_of_rib(message, peer, BGP_AFI_IPV4);
	if (ipv6)
		append_end_of_rib(message, peer, BGP_AFI_IPV6);
}

/*
 * Reason 1 carries the NOTIFICATION "that would have been sent", which is how
 * 5/4 reaches the station. Reason 4 has no room for a code.
 */
void bmp_build_peer_down(struct bmp_message *message,
			 const struct bmp_peer *peer, const struct cause *cause)
{
	uint8_t *at = put_peer_header(body(message), peer);
	struct bgp_message notification;

	bgp_notification_build(&notification, &cause->notification);
	at = put_u8(at, cause->origin == CAUSE_RECEIVED ?
				DOWN_REMOTE_NOTIFICATION :
				DOWN_LOCAL_NOTIFICATION);
	finish(message, BMP_PEER_DOWN, put_bgp(at, &notification));
}
