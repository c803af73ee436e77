/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * The state that the benchmark answers from, as the arguments
 *
 *	FIRST COUNT IIF OIF SESSION SENDER PHOP TSPEC RESV
 *
 * for COUNT paths with a reservation each, which differ in the last word of
 * the session's address. Devices are indexes, and the rest is in hex.
 */
#ifndef BENCH_STATE_H
#define BENCH_STATE_H

#include "proto/wire.h"

#define BENCH_LIH 100

struct octets {
	__be32 data[32];
	unsigned int len;
};

struct bench_state {
	u32 first;
	u32 count;
	u32 iif;
	u32 oif;
	struct octets session;
	struct octets sender;
	struct octets phop;
	struct octets tspec;
	struct octets resv;
};

/* Exits if the arguments are wrong. */
void bench_state_parse(struct bench_state *state, int argc, char **argv);

/* Make @state->session that of path @number. */
void bench_state_number(struct bench_state *state, u32 number);

#endif /* BENCH_STATE_H */
