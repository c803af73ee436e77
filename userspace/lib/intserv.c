// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * TSpecs and flowspecs (RFC 2210). A message holds a service, which holds
 * parameters. Each of the three opens with a word that has its number in the
 * first octet, and in the last two the count of words that follow.
 */
#include <errno.h>
#include <rsvpdiag.h>

#include "intserv.h"

#define WORD 4
#define PARAM_TOKEN_BUCKET 127
#define PARAM_RSPEC 130
#define TOKEN_BUCKET_WORDS 5
#define RSPEC_WORDS 2

union ieee754 {
	float value;
	u32 bits;
};

static float get_float(const u8 *from)
{
	union ieee754 number = { .bits = get_be32(from) };

	return number.value;
}

static u8 *put_float(u8 *to, float value)
{
	union ieee754 number = { .value = value };

	return put_be32(to, number.bits);
}

static u8 *put_header(u8 *to, u8 number, u16 words)
{
	return put_be32(to, (u32)number << 24 | words);
}

const u8 *rsvp_intserv_take(struct span *rest, struct span *contents)
{
	const u8 *header = span_take(rest, 4);

	if (!header)
		return NULL;
	contents->len = get_be16(header + 2) * 4;
	contents->data = span_take(rest, contents->len);
	return contents->data ? header : NULL;
}

/* The value of parameter @number; NULL if absent or not @words long. */
static const u8 *find_param(struct span params, u8 number, unsigned int words)
{
	struct span value;
	const u8 *header;

	while ((header = rsvp_intserv_take(&params, &value)))
		if (header[0] == number)
			return value.len == words * WORD ? value.data : NULL;
	return NULL;
}

static int read_service(u8 service, struct span params, bool flowspec,
			struct rsvpdiag_intserv *spec)
{
	const u8 *value = find_param(params, PARAM_TOKEN_BUCKET,
				     TOKEN_BUCKET_WORDS);

	if (!value)
		return -EBADMSG;
	*spec = (struct rsvpdiag_intserv){
		.service = service,
		.rate = get_float(value),
		.burst = get_float(value + WORD),
		.peak = get_float(value + 2 * WORD),
		.min_unit = get_be32(value + 3 * WORD),
		.max_packet = get_be32(value + 4 * WORD),
	};
	if (!flowspec || spec->service != RSVPDIAG_SERVICE_GUARANTEED)
		return 0;
	value = find_param(params, PARAM_RSPEC, RSPEC_WORDS);
	if (!value)
		return -EBADMSG;
	spec->rspec_rate = get_float(value);
	spec->slack = get_be32(value + WORD);
	return 0;
}

int rsvpdiag_read_intserv(const void *object, size_t len,
			  struct rsvpdiag_intserv *spec)
{
	struct span body, services, params;
	const u8 *message, *service;
	struct rsvp_object header;

	if (len < sizeof(header))
		return -EBADMSG;
	memcpy(&header, object, sizeof(header));
	if ((header.class_num != RSVP_CLASS_SENDER_TSPEC &&
	     header.class_num != RSVP_CLASS_FLOWSPEC) ||
	    header.ctype != RSVP_CTYPE_INTSERV)
		return -ENOMSG;
	body = (struct span){ object, len };
	if (!span_limit(&body, rsvp_object_len(&header)) ||
	    !span_take(&body, sizeof(header)))
		return -EBADMSG;
	message = rsvp_intserv_take(&body, &services);
	/* The high four bits are the format's version. */
	if (!message || message[0] >> 4)
		return -EBADMSG;
	service = rsvp_intserv_take(&services, &params);
	if (!service)
		return -EBADMSG;
	return read_service(service[0], params,
			    header.class_num == RSVP_CLASS_FLOWSPEC, spec);
}

static size_t build(void *out, u8 class_num, u8 service,
		    const struct rsvpdiag_intserv *spec)
{
	bool rspec = service == RSVPDIAG_SERVICE_GUARANTEED;
	u16 words = 1 + TOKEN_BUCKET_WORDS + (rspec ? 1 + RSPEC_WORDS : 0);
	size_t len = sizeof(struct rsvp_object) + (2 + words) * WORD;
	u8 *next = put_object_header(out, len, class_num, RSVP_CTYPE_INTSERV);

	next = put_header(next, 0, 1 + words);
	next = put_header(next, service, words);
	next = put_header(next, PARAM_TOKEN_BUCKET, TOKEN_BUCKET_WORDS);
	next = put_float(next, spec->rate);
	next = put_float(next, spec->burst);
	next = put_float(next, spec->peak);
	next = put_be32(next, spec->min_unit);
	next = put_be32(next, spec->max_packet);
	if (rspec) {
		next = put_header(next, PARAM_RSPEC, RSPEC_WORDS);
		next = put_float(next, spec->rspec_rate);
		put_be32(next, spec->slack);
	}
	return len;
}

size_t rsvpdiag_build_tspec(void *out, const struct rsvpdiag_intserv *spec)
{
	return build(out, RSVP_CLASS_SENDER_TSPEC, RSVPDIAG_SERVICE_GENERAL,
		     spec);
}

size_t rsvpdiag_build_flowspec(void *out, const struct rsvpdiag_intserv *spec)
{
	return build(out, RSVP_CLASS_FLOWSPEC, spec->service, spec);
}
