// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "objects/heartbeat.h"

#include <rsvpdiag_evidence.h>
#include <stdlib.h>

#include "objects/wire.h"
#include "proto/facts.h"

struct heartbeat_object heartbeat_encode(struct heartbeat beat,
					 const struct timeval *now)
{
	struct heartbeat_object out = {
		.enterprise = htonl(RSVPDIAG_EVIDENCE_ENTERPRISE),
		.time = rsvp_ntp_time(now->tv_sec, now->tv_usec * 1000),
		.watched = htonl(beat.watched),
		.refresh = htonl(beat.refresh),
	};

	rsvp_object_init(&out.object, sizeof(out), RSVPDIAG_EVIDENCE_CLASS,
			 HEARTBEAT_CTYPE);
	return out;
}

/* A later version may be longer. */
bool heartbeat_find(struct heartbeat *beat, const void *objects, size_t len)
{
	const struct heartbeat_object *in =
		objects_find_ours(objects, len, HEARTBEAT_CTYPE, sizeof(*in));

	if (in)
		*beat = (struct heartbeat){ ntohl(in->time), ntohl(in->watched),
					    ntohl(in->refresh) };
	return in;
}

/* The clock may have been set back. */
bool heartbeat_is_stale(const struct heartbeat *beat, u32 arrival)
{
	return llabs((int32_t)(arrival - beat->time)) >
	       HEARTBEAT_LIFETIME * NTP_TICKS_PER_SECOND / SECOND;
}
