/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * Messages written in hexadecimal from the RFCs, and a router to send them to.
 * Spaces are skipped, and "*N" stands for N zero octets.
 *
 *	requester ---- router 0 ---- router 1 ---- router 2
 *	198.18.0.1     LAST-HOP                    sender, 198.18.2.2
 */
#ifndef UNIT_SAMPLE_H
#define UNIT_SAMPLE_H

#include "../node/invariants.h"
#include "unit.h"

/* The length and checksum are filled in. Send_TTL is 64. */
#define DREQ "1008 0000 4000 0000"
#define DREP "1009 0000 4000 0000"

#define SESSION "000c0101 c6120001 1100138c"
#define SENDER "000c0b01 c6120202 00000fa0"
#define REQUESTER "000c0a01 c6120001 00009c40"
/* As router 0 sends it, and as router 1 does */
#define HOP "000c0301 c6120101 00000064"
#define NEXT_HOP "000c0301 c6120201 00000065"
#define EMPTY_ROUTE "00081f01 00000000"
/* Router 0's response, of 24 octets */
#define EARLIER "00182001 01020304 c6120101 c6120002 c6120102 0103001e"

#define SESSION6 "00180102 20010db8 *11 01 1100138c"
#define SENDER6 "00180b02 20010db8 00000002 *7 02 00000fa0"
#define REQUESTER6 "00180a02 20010db8 *11 01 00009c40"
#define HOP6 "00180302 20010db8 00000001 *7 01 00000064"

/* The hop does not read a router's objects, so they are short. */
#define TSPEC "00080c02 aaaaaaaa"
#define STYLE "00080801 0000000a"

struct sample {
	u8 data[0x10000] __aligned(4);
	unsigned int len;
};

/* What is left out is that of the picture above, with Path MTU 1500. */
struct diagnostic_fields {
	unsigned int max_hops, hop_count, flags, mtu, offset;
	const char *last_hop, *sender, *requester;
};

struct text {
	char chars[256];
};

#define PARTS(...) ((const char *const[]){ __VA_ARGS__, NULL })
#define TEXT(...) sample_text(&(struct text){ "" }, __VA_ARGS__)

/* A DIAGNOSTIC object in the family of the router */
#define DIAGNOSTIC(...)                         \
	sample_diagnostic(&(struct text){ "" }, \
			  &(struct diagnostic_fields){ __VA_ARGS__ })

/* Each gives a &struct sample that lasts until the next but three. */
#define OCTETS(...) sample_octets(PARTS(__VA_ARGS__))
#define MESSAGE(...) sample_message(PARTS(__VA_ARGS__))

#define assert_octets(data, len, ...) \
	sample_compare(data, len, OCTETS(__VA_ARGS__), __FILE__, __LINE__)

/* Give the router a message, and check the invariants and the verdict. */
#define assert_verdict(counter, ...) \
	assert_int_equal(receive(MESSAGE(__VA_ARGS__)), RSVP_DIAG_C_##counter)

/* @which is "message" or "fragment". */
#define assert_sent(which, ...)                                         \
	sample_compare(exchange.out.which.data, exchange.out.which.len, \
		       MESSAGE(__VA_ARGS__), __FILE__, __LINE__)

/* @udp_port is 0 for protocol 46. */
#define assert_sent_to(which, addr, udp_port)                               \
	do {                                                                \
		assert_octets(exchange.out.which.to, router.alen, addr);    \
		assert_int_equal(ntohs(exchange.out.which.port), udp_port); \
	} while (0)

#define ROUTER_TEST(name) cmocka_unit_test_setup(name, use_middle_router)

extern struct router router;
extern struct exchange exchange;

/* Router @index, with a TSPEC and a STYLE, gets packets from its neighbour. */
void use_router(unsigned int index, unsigned int alen);
int use_middle_router(void **state);
void store(enum rsvp_state_kind kind, const struct sample *objects);
enum rsvp_diag_counter receive(const struct sample *message);

const char *sample_text(struct text *text, const char *format, ...)
	__attribute__((format(printf, 2, 3)));
const char *sample_diagnostic(struct text *text,
			      const struct diagnostic_fields *fields);
struct sample *sample_octets(const char *const *parts);
struct sample *sample_message(const char *const *parts);
void sample_append(struct sample *sample, const char *text);
void sample_compare(const void *data, unsigned int len,
		    const struct sample *expected, const char *file, int line);

#endif /* UNIT_SAMPLE_H */
