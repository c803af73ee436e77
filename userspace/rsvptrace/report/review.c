// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <stdarg.h>

#include "review.h"

static json_t *subject(const struct review *review)
{
	struct address_text name = address_text(hop_address(review->hop));

	if (review->beyond)
		return json_sprintf("Further upstream, %s", name.s);
	return json_sprintf("Hop %u (%s)", review->hop->number, name.s);
}

/* What lies beyond the last hop is listed under that hop's number. */
json_t *report(const struct review *review, const char *format, ...)
{
	const struct hop *hop = review->hop;
	json_t *opening = subject(review), *finding, *rest;
	va_list args;

	va_start(args, format);
	rest = json_vsprintf(format, args);
	va_end(args);
	finding = json_pack("{ss si ss so}", "kind", review->check->kind, "hop",
			    review->beyond ? review->path->count : hop->number,
			    "severity", review->check->severity, "text",
			    json_sprintf("%s %s", json_string_value(opening),
					 json_string_value(rest)));
	finding_blame(finding, hop_address(hop));
	json_decref(opening);
	json_decref(rest);
	json_array_append_new(review->findings, finding);
	return finding;
}

void finding_blame(json_t *finding, const struct rsvpdiag_addr *address)
{
	put_name(finding, "address", address_text(address).s);
}
