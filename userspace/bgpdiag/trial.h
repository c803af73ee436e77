/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* One trial of the probe: lead the peer into a state, and surprise it there. */
#ifndef BGPDIAG_TRIAL_H
#define BGPDIAG_TRIAL_H

#include "options.h"

enum trial_answer {
	ANSWER_NOTIFICATION,
	ANSWER_CLOSES,
	ANSWER_CRASHES,
	ANSWER_ESTABLISHED,
	ANSWER_IGNORES,
	ANSWER_INVALID,
	ANSWER_NOT_REACHED,
};

struct trial {
	enum bgp_state state; /* of the peer */
	uint8_t type; /* of the message that it does not expect */
	msec_t patience; /* how long to try to reach the state */

	msec_t waited; /* how long that took */
	enum trial_answer answer;
	struct cause cause; /* how the connection ended */
};

/* @listener is -1 if we are the one to connect. */
void trial_run(struct trial *trial, const struct options *options,
	       int listener);

#endif
