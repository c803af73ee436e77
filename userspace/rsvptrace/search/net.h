/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The sockets by which requests leave and replies arrive. */
#ifndef RSVPTRACE_NET_H
#define RSVPTRACE_NET_H

#include "base/clock.h"
#include "rsvptrace/path/icmp.h"
#include "rsvptrace/path/query.h"

enum net_socket {
	NET_UDP,
	NET_RAW,
	NET_SOCKETS
};

/**
 * struct net - our place in the network; the caller sets the first four
 * @alen: 4 or 16
 * @vrf: the device to bind to, or NULL
 * @source: our address, or zero to let routing choose
 * @dscp: of all that we send
 * @sockets: by &enum net_socket
 * @port: that of the UDP socket
 * @packet: the last one received
 */
struct net {
	unsigned int alen;
	const char *vrf;
	struct rsvpdiag_addr source;
	unsigned int dscp;
	struct pollfd sockets[NET_SOCKETS];
	__be16 port;
	u8 packet[UINT16_MAX + 1] __attribute__((aligned(4)));
};

/* Open the sockets and give up all capabilities, or say why not. */
bool net_open(struct net *net);

/* A UDP socket from our source and VRF to @to, or -1 with errno set */
int net_connect(const struct net *net, const struct rsvpdiag_addr *to,
		unsigned int port);

bool net_is_local(const struct net *net, const struct rsvpdiag_addr *address);

/* These two set errno when they fail. */
bool net_requester(const struct net *net, const struct rsvpdiag_addr *to,
		   struct requester *requester);
bool net_send(const struct net *net, const struct rsvpdiag_addr *to,
	      const void *message, unsigned int len);

enum net_event {
	NET_TIMEOUT,
	NET_MESSAGE,
	NET_ERROR
};

/*
 * Wait for a well-formed diagnostic message on either socket, which is valid
 * until the next call, or for an error in the queue of the raw one.
 */
enum net_event net_receive(struct net *net, struct rsvp_msg *msg,
			   msec_t deadline);

#endif /* RSVPTRACE_NET_H */
