// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <err.h>
#include <stdlib.h>

#include "base/hex.h"
#include "state.h"
#include "pattern.h"

static void parse_octets(struct octets *octets, const char *text)
{
	ssize_t len = hex_parse(text, octets->data, sizeof(octets->data));

	if (len < 0)
		errx(2, "'%s' is not hex, or is too long", text);
	octets->len = len;
}

void bench_state_parse(struct bench_state *state, int argc, char **argv)
{
	if (argc != 9)
		errx(2,
		     "expected FIRST COUNT IIF OIF SESSION SENDER PHOP TSPEC RESV");
	state->first = strtoul(argv[0], NULL, 10);
	state->count = strtoul(argv[1], NULL, 10);
	state->iif = strtoul(argv[2], NULL, 10);
	state->oif = strtoul(argv[3], NULL, 10);
	parse_octets(&state->session, argv[4]);
	parse_octets(&state->sender, argv[5]);
	parse_octets(&state->phop, argv[6]);
	parse_octets(&state->tspec, argv[7]);
	parse_octets(&state->resv, argv[8]);
	if (!state->count ||
	    (state->phop.len != RSVP_ALEN4 && state->phop.len != RSVP_ALEN6))
		errx(2, "COUNT is at least 1, and PHOP an address");
}

void bench_state_number(struct bench_state *state, u32 number)
{
	/* The object's header is word 0. */
	state->session.data[state->phop.len / 4] =
		htonl(FIRST_SESSION + number);
}
