// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "objects/load.h"

#include <limits.h>
#include <math.h>
#include <rsvpdiag.h>
#include <stdio.h>
#include <stdlib.h>

static bool is_amount(float value)
{
	return isfinite(value) && value >= 0;
}

static bool read_spec(const struct rsvp_object *object,
		      struct rsvpdiag_intserv *spec)
{
	return object &&
	       !rsvpdiag_read_intserv(object, rsvp_object_len(object), spec) &&
	       is_amount(spec->rate) && is_amount(spec->burst) &&
	       is_amount(spec->rspec_rate);
}

struct load load_of(const struct rsvp_object *tspec,
		    const struct rsvp_object *flowspec)
{
	struct rsvpdiag_intserv spec;
	struct load load = {};

	if (read_spec(tspec, &spec)) {
		load.offered = (struct bucket){ true, spec.rate, spec.burst };
		load.max_packet = spec.max_packet;
	}
	if (!read_spec(flowspec, &spec))
		return load;

	load.reserved = (struct bucket){ true, spec.rate, spec.burst };
	/*
	 * Guaranteed service gives the RSpec's rate, if the bucket allows it.
	 */
	if (spec.service == RSVPDIAG_SERVICE_GUARANTEED)
		load.reserved.rate = load_lacks_rate(&load) ?
					     fminf(spec.rate, spec.rspec_rate) :
					     spec.rspec_rate;
	return load;
}

struct rate_text rate_text(float rate)
{
	struct rate_text text;

	rate_format(rate, text.s);
	return text;
}

struct rate_text rate_brief(float rate)
{
	char bits[UNITS_TEXT_MAX];

	snprintf(bits, sizeof(bits), "%.3e", (double)rate * CHAR_BIT);
	return rate_text(strtod(bits, NULL) / CHAR_BIT);
}
