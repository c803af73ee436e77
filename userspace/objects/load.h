/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What the sender offers at a hop, against what is reserved there. */
#ifndef OBJECTS_LOAD_H
#define OBJECTS_LOAD_H

#include "base/units.h"
#include "proto/wire.h"

/* In octets a second and octets; both are 0 unless @known. */
struct bucket {
	bool known;
	float rate;
	float burst;
};

/* @max_packet is the TSpec's, or 0. */
struct load {
	struct bucket offered;
	struct bucket reserved;
	uint32_t max_packet;
};

struct rate_text {
	char s[UNITS_TEXT_MAX];
};

/* Either object may be NULL. */
struct load load_of(const struct rsvp_object *tspec,
		    const struct rsvp_object *flowspec);

static inline bool load_lacks_rate(const struct load *load)
{
	return load->reserved.known && load->reserved.rate < load->offered.rate;
}

/* A sender with no rate fills no bucket, whatever size its TSpec gives. */
static inline bool load_lacks_burst(const struct load *load)
{
	return load->reserved.known && load->offered.rate &&
	       load->reserved.burst < load->offered.burst;
}

static inline bool load_is_short(const struct load *load)
{
	return load_lacks_rate(load) || load_lacks_burst(load);
}

struct rate_text rate_text(float rate);

/* The same to four figures, for where room is short */
struct rate_text rate_brief(float rate);

#endif /* OBJECTS_LOAD_H */
