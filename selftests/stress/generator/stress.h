/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* rsvpstress: the loops of the stress tests, for which Python is too slow. */
#ifndef STRESS_H
#define STRESS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))

/* With IP and extension headers, this still fits the tests' MTU of 9000. */
#define MAX_MESSAGE_LEN 8192
#define MAX_FRAME_LEN 9014

struct bytes {
	uint8_t *data;
	size_t len;
};

/**
 * struct job - what the command line and standard input ask for
 * @inputs: packets or netlink messages
 * @input_count: at least one
 * @count: how many to send
 */
struct job {
	struct bytes *inputs;
	size_t input_count;
	unsigned long count;
};

/* main.c */

/* False once @done reaches the job's count, or SIGTERM has come */
bool keep_going(const struct job *job, unsigned long done);

/* mutate.c */

/**
 * struct format - a header, then items that start with a 16-bit length
 * @header_len: octets before the first item
 * @big_endian: the order of those lengths; else the host's
 */
struct format {
	size_t header_len;
	bool big_endian;
};

void random_seed(uint64_t seed);
uint32_t random_below(size_t limit);
bool one_in(unsigned int n);

/* Change one octet of @len, which is not zero. */
void mutate_octet(uint8_t *data, size_t len);

/* @message has room for MAX_MESSAGE_LEN. Items may be taken from @donor. */
void mutate(struct bytes *message, const struct bytes *donor,
	    const struct format *format);

/* link.c */

void link_open(const char *device);
/* Queue an IP packet that is made of @headers and @payload. */
void link_send(const struct bytes *headers, const struct bytes *payload);
void link_flush(void);

/* Each command prints "NAME NUMBER" lines. */
void run_flood(const struct job *job);
void run_tally(const struct job *job);
void run_messages(const struct job *job);
void run_headers(const struct job *job);
void run_netlink(const struct job *job);

#endif /* STRESS_H */
