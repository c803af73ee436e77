// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "objects/times.h"

#include <rsvpdiag_evidence.h>

#include "objects/wire.h"

struct times_object times_encode(const struct path_times *times)
{
	struct times_object out = {
		.enterprise = htonl(RSVPDIAG_EVIDENCE_ENTERPRISE),
		.state = htonl(times->state),
		.since = htonl(times->since),
	};

	for (int i = 0; i < SIGNALLED_WAYS; i++)
		out.last[i] = htonl(times->last[i]);
	rsvp_object_init(&out.object, sizeof(out), RSVPDIAG_EVIDENCE_CLASS,
			 TIMES_CTYPE);
	return out;
}

bool times_find(struct path_times *times, const void *objects, size_t len)
{
	const struct times_object *in =
		objects_find_ours(objects, len, TIMES_CTYPE, sizeof(*in));

	if (!in)
		return false;
	times->state = ntohl(in->state);
	times->since = ntohl(in->since);
	for (int i = 0; i < SIGNALLED_WAYS; i++)
		times->last[i] = ntohl(in->last[i]);
	return true;
}
