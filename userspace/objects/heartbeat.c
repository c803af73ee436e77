// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "objects/heartbeat.h"

#include <rsvpdiag_evidence.h>
#include <stdlib.h>

#include "objects/wire.h"
#include "proto/facts.h"

#define END_BEFORE(member) offsetof(struct heartbeat_object, member)

struct heartbeat_object heartbeat_encode(struct heartbeat beat,
					 const struct timeval *now)
{
	struct heartbeat_object out = {
		.enterprise = htonl(RSVPDIAG_EVIDENCE_ENTERPRISE),
		.time = rsvp_ntp_time(now->tv_sec, now->tv_usec * 1000),
		.watched = htonl(beat.watched),
		.refresh = htonl(beat.refresh),
		.down_links = htonl(beat.down_links),
	};
	size_t len = beat.router4.len ? END_BEFORE(router6) :
					END_BEFORE(router4);

	memcpy(out.router4, beat.router4.bytes, sizeof(out.router4));
	memcpy(out.router6, beat.router6.bytes, sizeof(out.router6));
	if (beat.router6.len)
		len = END_BEFORE(down_links);
	rsvp_object_init(&out.object, beat.down_links ? sizeof(out) : len,
			 RSVPDIAG_EVIDENCE_CLASS, HEARTBEAT_CTYPE);
	return out;
}

static struct rsvpdiag_addr router_at(const struct rsvp_object *object,
				      const u8 *bytes, unsigned int len)
{
	struct rsvpdiag_addr router = {};

	if (bytes + len <= (const u8 *)rsvp_object_end(object))
		router = addr_from(bytes, len);
	return address_is_unique(&router) ? router : (struct rsvpdiag_addr){};
}

/* A later version may be longer. */
bool heartbeat_find(struct heartbeat *beat, const void *objects, size_t len)
{
	const struct heartbeat_object *in = objects_find_ours(
		objects, len, HEARTBEAT_CTYPE, END_BEFORE(router4));

	if (in)
		*beat = (struct heartbeat){
			.time = ntohl(in->time),
			.watched = ntohl(in->watched),
			.refresh = ntohl(in->refresh),
			.router4 = router_at(&in->object, in->router4,
					     RSVP_ALEN4),
			.router6 = router_at(&in->object, in->router6,
					     RSVP_ALEN6),
			.down_links = rsvp_object_len(&in->object) >=
						      sizeof(*in) ?
					      ntohl(in->down_links) :
					      0,
		};
	return in;
}

/* The clock may have been set back. */
bool heartbeat_is_stale(const struct heartbeat *beat, u32 arrival)
{
	return llabs((int32_t)(arrival - beat->time)) >
	       HEARTBEAT_LIFETIME * NTP_TICKS_PER_SECOND / SECOND;
}
