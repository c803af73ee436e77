// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * What an RSVP daemon does when it has accepted a Path and a Resv message.
 *
 *	cc -o push-state push-state.c $(pkg-config --cflags --libs rsvpdiag)
 *	./push-state eth0 eth1
 *
 * A real daemon passes the objects of those messages as they are; having none,
 * this program builds them.
 */
#include <math.h>
#include <rsvpdiag_history.h>
#include <stdio.h>

/* Any number from 16 to 255 marks state as this daemon's. */
#define OWNER 16
/* (K + 0.5) * 1.5 * R of RFC 2205 section 3.7, in case the daemon dies */
#define LIFETIME 158
#define FLAGS (RSVPDIAG_REPLACE | RSVPDIAG_SAME_OWNER)
#define UDP 17

static const struct rsvpdiag_intserv traffic = {
	.service = RSVPDIAG_SERVICE_CONTROLLED_LOAD,
	.rate = 125000,
	.burst = 16384,
	.peak = INFINITY,
	.min_unit = 64,
	.max_packet = 1500,
};

static void push_path(struct rsvpdiag *handle, const struct rsvpdiag_key *key,
		      unsigned int iif)
{
	struct rsvpdiag_path path = RSVPDIAG_PATH_INIT;
	char tspec[RSVPDIAG_BUILD_MAX];

	path.key = *key;
	path.phop = (struct rsvpdiag_addr){ 4, { 198, 51, 100, 1 } };
	path.lih = 7;
	path.iif = iif;
	path.lifetime = LIFETIME;
	path.owner = OWNER;
	path.objects = tspec;
	path.objects_len = rsvpdiag_build_tspec(tspec, &traffic);
	rsvpdiag_path_push(handle, &path, FLAGS);
}

static void push_resv(struct rsvpdiag *handle, const struct rsvpdiag_key *key,
		      unsigned int oif)
{
	char objects[3 * RSVPDIAG_BUILD_MAX], *next = objects;
	struct rsvpdiag_resv resv = {
		.objects = objects,
		.oif = oif,
		.lifetime = LIFETIME,
		.owner = OWNER,
	};

	next += rsvpdiag_build_style(next, RSVPDIAG_STYLE_FF);
	next += rsvpdiag_build_flowspec(next, &traffic);
	next += rsvpdiag_build_filter(next, key->sender);
	resv.objects_len = next - objects;
	rsvpdiag_resv_push(handle, key, &resv, FLAGS);
}

/* For "rsvptrace --history". Other events say why a path went down. */
static int note_up(struct rsvpdiag *handle, const struct rsvpdiag_key *key)
{
	struct rsvpdiag_history_event up = { .type = RSVPDIAG_HISTORY_UP };
	struct rsvpdiag_path path = { .key = *key };

	return rsvpdiag_history_add(handle, &path, &up,
				    RSVPDIAG_HISTORY_LIFETIME);
}

static void report(size_t index, int err, const char *why, void *program)
{
	fprintf(stderr, "%s: command %zu: %s (error %d)\n", (char *)program,
		index, why, -err);
}

int main(int argc, char **argv)
{
	const struct rsvpdiag_addr receiver = { 4, { 203, 0, 113, 9 } };
	const struct rsvpdiag_addr source = { 4, { 192, 0, 2, 1 } };
	char session[RSVPDIAG_BUILD_MAX], sender[RSVPDIAG_BUILD_MAX];
	struct rsvpdiag_key key = { .session = session, .sender = sender };
	struct rsvpdiag *handle;
	int err;

	if (argc != 3 || !if_nametoindex(argv[1]) || !if_nametoindex(argv[2])) {
		fprintf(stderr, "Usage: %s INCOMING-DEVICE OUTGOING-DEVICE\n",
			argv[0]);
		return 1;
	}
	err = rsvpdiag_open(&handle);
	if (err) {
		fprintf(stderr, "%s: %s\n", argv[0], rsvpdiag_strerror(err));
		return 1;
	}
	rsvpdiag_build_session(session, &receiver, UDP, 5004);
	rsvpdiag_build_sender(sender, &source, 4000);

	/* Outside a batch, each push would return its own error. */
	rsvpdiag_batch_begin(handle, report, argv[0]);
	push_path(handle, &key, if_nametoindex(argv[1]));
	push_resv(handle, &key, if_nametoindex(argv[2]));
	err = rsvpdiag_batch_end(handle);
	if (!err && note_up(handle, &key))
		fprintf(stderr, "%s: no history: %s\n", argv[0],
			rsvpdiag_error(handle));

	rsvpdiag_close(handle);
	return err ? 1 : 0;
}
