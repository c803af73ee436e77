// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <stdio.h>
#include <stdlib.h>

#include "base/hex.h"
#include "sample.h"

#define SAMPLES 4

struct router router;
struct exchange exchange;

const char *sample_text(struct text *text, const char *format, ...)
{
	va_list arguments;
	int len;

	va_start(arguments, format);
	len = vsnprintf(text->chars, sizeof(text->chars), format, arguments);
	va_end(arguments);
	assert_in_range(len, 0, sizeof(text->chars) - 1);
	return text->chars;
}

/* RFC 2745 section 3.3 */
const char *sample_diagnostic(struct text *text,
			      const struct diagnostic_fields *fields)
{
	bool ipv4 = router.alen == RSVP_ALEN4;

	return sample_text(text,
			   "%s %02x %02x %04x 00000001 %04x %04x %s %s %s",
			   ipv4 ? "002c1e01" : "00501e02", fields->max_hops,
			   fields->hop_count, fields->flags,
			   fields->mtu ?: 1500, fields->offset,
			   fields->last_hop ?:
				   ipv4	    ? "c6120002" :
					      "20010db8 *11 02",
			   fields->sender ?:
				   ipv4	  ? SENDER :
					    SENDER6,
			   fields->requester ?:
				   ipv4	     ? REQUESTER :
					       REQUESTER6);
}

static void append_octets(struct sample *sample, u8 value, size_t count)
{
	assert_true(count <= sizeof(sample->data) - sample->len);
	memset(sample->data + sample->len, value, count);
	sample->len += count;
}

void sample_append(struct sample *sample, const char *text)
{
	char *end;

	while (*text) {
		if (*text == ' ') {
			text++;
		} else if (*text == '*') {
			append_octets(sample, 0, strtoul(text + 1, &end, 10));
			text = end;
		} else {
			assert_true(hex_digit(text[0]) >= 0 &&
				    hex_digit(text[1]) >= 0);
			append_octets(sample,
				      hex_digit(text[0]) * 16 +
					      hex_digit(text[1]),
				      1);
			text += 2;
		}
	}
}

struct sample *sample_octets(const char *const *parts)
{
	static struct sample samples[SAMPLES];
	static unsigned int next;
	struct sample *sample = &samples[next++ % SAMPLES];

	sample->len = 0;
	for (; *parts; parts++)
		sample_append(sample, *parts);
	return sample;
}

struct sample *sample_message(const char *const *parts)
{
	struct sample *sample = sample_octets(parts);

	reference_seal(sample->data, sample->len);
	return sample;
}

void sample_compare(const void *data, unsigned int len,
		    const struct sample *expected, const char *file, int line)
{
	_assert_int_equal(len, expected->len, file, line);
	_assert_memory_equal(data, expected->data, len, file, line);
}

void store(enum rsvp_state_kind kind, const struct sample *objects)
{
	assert_null(rsvp_stored_error(kind, objects->data, objects->len));
	router_store(&router, kind, objects->data, objects->len);
}

void use_router(unsigned int index, unsigned int alen)
{
	static __be32 neighbour[RSVP_ADDR_WORDS];

	router_init(&router, index, alen);
	store(RSVP_PATH_STATE, OCTETS(TSPEC));
	store(RSVP_RESV_STATE, OCTETS(STYLE));
	link_addr(neighbour, index, 1, alen);
	exchange.packet.saddr = neighbour;
	exchange.packet.daddr = router.downstream;
	exchange.packet.ttl = ROUTER_TTL;
	exchange.packet.from_wire = true;
}

int use_middle_router(void **state __attribute__((unused)))
{
	use_router(1, RSVP_ALEN4);
	return 0;
}

enum rsvp_diag_counter receive(const struct sample *message)
{
	const char *broken;

	exchange.received = message->data;
	exchange.packet.len = message->len;
	router_receive(&router, &exchange);
	broken = broken_invariant(&router, &exchange);
	assert_string_equal(broken ?: "", "");
	return exchange.verdict;
}
