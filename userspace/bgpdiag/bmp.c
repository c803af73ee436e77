// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "base/clock.h"
#include "bmp.h"
#include "log.h"

#define FIRST_BACKOFF 1000
#define MAX_BACKOFF 60000
#define CONNECT_TIMEOUT 30000

void bmp_init(struct bmp *bmp, const struct address *station, struct link *vrf)
{
	bmp->station = station;
	bmp->vrf = vrf;
	bmp->fd = -1;
	bmp->backoff = FIRST_BACKOFF;
	bmp->deadline = station ? 0 : NEVER;
}

static void drop(struct bmp *bmp, const char *why)
{
	if (!bmp->failure_logged)
		log_bmp(bmp->station, why);
	bmp->failure_logged = true;
	if (bmp->fd >= 0)
		close(bmp->fd);
	bmp->fd = -1;
	/* Reset the back-off only if the connection lasted. */
	if (bmp->connected && clock_now() - bmp->connected_at > MAX_BACKOFF)
		bmp->backoff = FIRST_BACKOFF;
	bmp->connected = false;
	bmp->queued = 0;
	bmp->deadline = clock_now() + bmp->backoff;
	bmp->backoff = earlier(2 * bmp->backoff, MAX_BACKOFF);
}

static void flush(struct bmp *bmp)
{
	ssize_t sent;

	if (!bmp->connected || !bmp->queued)
		return;
	sent = send(bmp->fd, bmp->queue, bmp->queued, MSG_NOSIGNAL);
	if (sent >= 0) {
		bmp->queued -= sent;
		memmove(bmp->queue, bmp->queue + sent, bmp->queued);
	} else if (errno != EAGAIN) {
		drop(bmp, strerror(errno));
	}
}

static void submit(struct bmp *bmp, const struct bmp_message *message)
{
	if (bmp->fd < 0)
		return;
	if (message->len > sizeof(bmp->queue) - bmp->queued) {
		drop(bmp, "the station is not reading");
		return;
	}
	memcpy(bmp->queue + bmp->queued, message->bytes, message->len);
	bmp->queued += message->len;
	flush(bmp);
}

static void submit_peer(struct bmp *bmp)
{
	submit(bmp, &bmp->peer_up);
	submit(bmp, &bmp->end_of_rib);
}

static void call_station(struct bmp *bmp)
{
	struct bmp_message initiation;

	bmp->fd = tcp_connect(bmp->station,
			      &(struct tcp_config){ .vrf = bmp->vrf });
	if (bmp->fd < 0) {
		drop(bmp, tcp_strerror(errno));
		return;
	}
	bmp->deadline = clock_now() + CONNECT_TIMEOUT;
	bmp_build_initiation(&initiation);
	submit(bmp, &initiation);
	submit_peer(bmp);
}

static void finish_call(struct bmp *bmp)
{
	int error = tcp_error(bmp->fd);

	if (error) {
		drop(bmp, strerror(error));
		return;
	}
	bmp->connected = true;
	bmp->connected_at = clock_now();
	bmp->failure_logged = false;
	bmp->deadline = NEVER;
	log_bmp(bmp->station, NULL);
}

/* A station has nothing to say: read only to notice that it has gone. */
static void discard_input(struct bmp *bmp)
{
	ssize_t len = tcp_discard(bmp->fd);

	if (!len)
		drop(bmp, "closed by the station");
	else if (len < 0 && errno != EAGAIN)
		drop(bmp, strerror(errno));
}

struct pollfd bmp_pollfd(const struct bmp *bmp)
{
	return (struct pollfd){
		.fd = bmp->fd,
		.events = POLLIN | (bmp->queued ? POLLOUT : 0),
	};
}

void bmp_run(struct bmp *bmp, short revents)
{
	if (bmp->fd >= 0 && revents) {
		if (bmp->connected)
			discard_input(bmp);
		else
			finish_call(bmp);
		flush(bmp);
	} else if (clock_now() >= bmp->deadline) {
		if (bmp->fd < 0)
			call_station(bmp);
		else
			drop(bmp, strerror(ETIMEDOUT));
	}
}

void bmp_check_link(struct bmp *bmp)
{
	const char *fault = tcp_link_fault(bmp->fd, bmp->vrf);

	if (fault)
		drop(bmp, fault);
}

void bmp_peer_up(struct bmp *bmp, const struct connection *connection,
		 const struct fsm *fsm)
{
	bmp->peer = (struct bmp_peer){ .connection = connection, .fsm = fsm };
	if (bmp->vrf)
		bmp->peer.vrf_table = link_vrf_table(link_index(bmp->vrf));
	bmp_build_peer_up(&bmp->peer_up, &bmp->peer);
	bmp_build_end_of_rib(&bmp->end_of_rib, &bmp->peer);
	submit_peer(bmp);
}

void bmp_peer_down(struct bmp *bmp, const struct cause *cause)
{
	struct bmp_message message;

	bmp->peer_up.len = 0;
	bmp->end_of_rib.len = 0;
	bmp_build_peer_down(&message, &bmp->peer, cause);
	submit(bmp, &message);
}

void bmp_finish(struct bmp *bmp)
{
	struct bmp_message message;

	bmp_build_termination(&message);
	submit(bmp, &message);
	if (bmp->fd >= 0)
		tcp_close(bmp->fd, bmp->connected ? TCP_CLOSE_WAIT : 0);
}
