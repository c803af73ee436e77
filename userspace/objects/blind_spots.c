// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "objects/blind_spots.h"

#include <rsvpdiag_evidence.h>
#include <sys/param.h>

#include "objects/wire.h"

#define FIXED_LEN offsetof(struct blind_spots_object, gaps)

struct blind_spots_object blind_spots_encode(const struct blind_spots *spots)
{
	struct blind_spots_object out = {
		.enterprise = htonl(RSVPDIAG_EVIDENCE_ENTERPRISE),
		.written = htonl(spots->written),
		.began = htonl(spots->began),
		.spoke = htonl(spots->spoke),
		.unusable_until = htonl(spots->unusable_until),
	};

	memcpy(out.unusable_reason, spots->unusable_reason,
	       UNUSABLE_REASON_MAX);
	for (unsigned int i = 0; i < spots->n_gaps; i++) {
		out.gaps[i][0] = htonl(spots->gaps[i].from);
		out.gaps[i][1] = htonl(spots->gaps[i].until);
	}
	rsvp_object_init(&out.object,
			 FIXED_LEN + spots->n_gaps * sizeof(*out.gaps),
			 RSVPDIAG_EVIDENCE_CLASS, BLIND_SPOTS_CTYPE);
	return out;
}

bool blind_spots_find(struct blind_spots *spots, const void *objects,
		      size_t len)
{
	const struct blind_spots_object *in =
		objects_find_ours(objects, len, BLIND_SPOTS_CTYPE, FIXED_LEN);

	if (!in)
		return false;
	*spots = (struct blind_spots){
		.written = ntohl(in->written),
		.began = ntohl(in->began),
		.spoke = ntohl(in->spoke),
		.unusable_until = ntohl(in->unusable_until),
		.n_gaps = MIN((rsvp_object_len(&in->object) - FIXED_LEN) /
				      sizeof(*in->gaps),
			      MAX_GAPS),
	};
	memcpy(spots->unusable_reason, in->unusable_reason,
	       UNUSABLE_REASON_MAX - 1);
	for (unsigned int i = 0; i < spots->n_gaps; i++)
		spots->gaps[i] = (struct gap){ ntohl(in->gaps[i][0]),
					       ntohl(in->gaps[i][1]) };
	return true;
}

void blind_spots_add(struct blind_spots *spots, struct gap gap)
{
	struct gap *end = spots->gaps + spots->n_gaps;

	if (spots->n_gaps && gap.from <= end[-1].until + 1 &&
	    gap.until >= end[-1].from) {
		end[-1].from = MIN(end[-1].from, gap.from);
		end[-1].until = MAX(end[-1].until, gap.until);
		return;
	}
	if (spots->n_gaps == MAX_GAPS) {
		spots->began = MAX(spots->began, spots->gaps->until);
		memmove(spots->gaps, spots->gaps + 1,
			--spots->n_gaps * sizeof(gap));
	}
	spots->gaps[spots->n_gaps++] = gap;
}
