// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * TSpecs and flowspecs (RFC 2210). A message holds a service, which holds
 * parameters. Each of the three opens with a word that has its number in the
 * first octet, and in the last two the count of words that follow.
 */
#include <errno.h>
#include <rsvpdiag.h>

#include "octets.h"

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

/* The end of what the header at @header opens; NULL if that is past @end. */
static const u8 *block_end(const u8 *header, const u8 *end)
{
	size_t len;

	if (end - header < WORD)
		return NULL;
	len = WORD + (size_t)get_be16(header + 2) * WORD;
	return len <= (size_t)(end - header) ? header + len : NULL;
}

/* The value of parameter @number; NULL if absent or not @words long. */
static const u8 *find_param(const u8 *service, const u8 *end, u8 number,
			    unsigned int words)
{
	const u8 *param, *next;

	for (param = service + WORD; (next = block_end(param, end));
	     param = next)
		if (param[0] == number)
			return get_be16(param + 2) == words ? param + WORD :
							      NULL;
	return NULL;
}

static int read_service(const u8 *service, const u8 *end, bool flowspec,
			struct rsvpdiag_intserv *spec)
{
	const u8 *value = find_param(service, end, PARAM_TOKEN_BUCKET,
				     TOKEN_BUCKET_WORDS);

	if (!value)
		return -EBADMSG;
	*spec = (struct rsvpdiag_intserv){
		.service = service[0],
		.rate = get_float(value),
		.burst = get_float(value + WORD),
		.peak = get_float(value + 2 * WORD),
		.min_unit = get_be32(value + 3 * WORD),
		.max_packet = get_be32(value + 4 * WORD),
	};
	if (!flowspec || spec->service != RSVPDIAG_SERVICE_GUARANTEED)
		return 0;
	value = find_param(service, end, PARAM_RSPEC, RSPEC_WORDS);
	if (!value)
		return -EBADMSG;
	spec->rspec_rate = get_float(value);
	spec->slack = get_be32(value + WORD);
	return 0;
}

int rsvpdiag_read_intserv(const void *object, size_t len,
			  struct rsvpdiag_intserv *spec)
{
	const u8 *message, *end;
	struct rsvp_object header;

	if (len < sizeof(header))
		return -EBADMSG;
	memcpy(&header, object, sizeof(header));
	if ((header.class_num != RSVP_CLASS_SENDER_TSPEC &&
	     header.class_num != RSVP_CLASS_FLOWSPEC) ||
	    header.ctype != RSVP_CTYPE_INTSERV)
		return -ENOMSG;
	if (rsvp_object_len(&header) > len)
		return -EBADMSG;

	message = (const u8 *)object + sizeof(header);
	end = block_end(message, (const u8 *)object + rsvp_object_len(&header));
	/* The high four bits are the format's version. */
	if (!end || message[0] >> 4)
		return -EBADMSG;
	end = block_end(message + WORD, end);
	if (!end)
		return -EBADMSG;
	return read_service(message + WORD, end,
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
