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
 */
struct net {
	unsigned int alen;
	const char *vrf;
	struct rsvpdiag_addr source;
	unsigned int dscp;
	struct pollfd sockets[NET_SOCKETS];
	__be16 port;
};

/* These two say why they fail. Give up the capabilities once every net is open. */
bool net_open(struct net *net);
bool net_drop_capabilities(void);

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
	NET_EMPTY,
	NET_MESSAGE,
	NET_RUBBISH
};

/* Read a packet if one is waiting. @msg is valid until the next call. */
enum net_event net_receive(const struct net *net, enum net_socket which,
			   struct rsvp_msg *msg);

#endif /* RSVPTRACE_NET_H */
