// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "load.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static bool is_amount(float value)
{
	return isfinite(value) && value >= 0;
}

static bool read_spec(const struct hop *hop, u8 class_num,
		      struct rsvpdiag_intserv *spec)
{
	const struct rsvp_object *object = hop_object(hop, class_num);

	return object &&
	       !rsvpdiag_read_intserv(object, rsvp_object_len(object), spec) &&
	       is_amount(spec->rate) && is_amount(spec->burst) &&
	       is_amount(spec->rspec_rate);
}

struct load hop_load(const struct hop *hop)
{
	struct rsvpdiag_intserv spec;
	struct load load = {};

	if (read_spec(hop, RSVP_CLASS_SENDER_TSPEC, &spec))
		load.offered = (struct bucket){ true, spec.rate, spec.burst };
	if (!read_spec(hop, RSVP_CLASS_FLOWSPEC, &spec))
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
