/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * Reports to a BMP monitoring station (RFC 7854). Nothing here blocks, and a
 * station that fails or falls behind is dropped and called again later.
 */
#ifndef BGPDIAG_BMP_H
#define BGPDIAG_BMP_H

#include <poll.h>

#include "bmp_message.h"

#define BMP_QUEUE_SIZE 65536

struct bmp {
	const struct address *station; /* NULL turns BMP off */
	struct link *vrf; /* of the station and the peer, or NULL */
	struct bmp_peer peer; /* of the last Peer Up */
	int fd;
	bool connected;
	bool failure_logged;
	msec_t deadline; /* to call again, or to give up connecting */
	msec_t backoff;
	msec_t connected_at;
	size_t queued;
	uint8_t queue[BMP_QUEUE_SIZE];
	/* Kept while the session is up, for a station that comes late */
	struct bmp_message peer_up;
	struct bmp_message end_of_rib;
};

void bmp_init(struct bmp *bmp, const struct address *station, struct link *vrf);
struct pollfd bmp_pollfd(const struct bmp *bmp);

/* Call after each poll(), which must end by bmp->deadline. */
void bmp_run(struct bmp *bmp, short revents);

/* Call when devices have changed. */
void bmp_check_link(struct bmp *bmp);

void bmp_peer_up(struct bmp *bmp, const struct connection *connection,
		 const struct fsm *fsm);
void bmp_peer_down(struct bmp *bmp, const struct cause *cause);

/* Send Termination and close. This alone may wait, for up to a second. */
void bmp_finish(struct bmp *bmp);

#endif
