// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* How a sweep finds its rate, against a model of a router and on a model's clock. */
#include <math.h>
#include <stdlib.h>

#include "rsvptrace/search/rate.h"
#include "unit.h"

#define DURATION (60 * SECOND)
#define SEEDS 10
/* What the client could send if nothing held it back */
#define FASTEST 20000.0
#define LONGEST_DELAY 256

/* @limit is in requests a second, or 0 for none. */
struct network {
	double limit;
	double burst;
	double loss;
	msec_t delay;
	unsigned int cap;
};

struct outcome {
	double sent;
	double admitted;
};

/* The replies that fall due in one millisecond, which are all of one sample */
struct replies {
	unsigned int sample;
	unsigned int count;
};

static struct outcome run(struct network net, unsigned short seed)
{
	struct replies due[LONGEST_DELAY] = {};
	unsigned short state[3] = { 1, seed, 1 };
	double tokens = net.burst, credit = 0;
	struct outcome outcome = {};
	struct rate rate;

	rate_init(&rate, net.cap, SECOND);
	for (msec_t now = 1; now <= DURATION; now++) {
		struct replies *arriving = &due[now % LONGEST_DELAY];
		struct replies *later =
			&due[(now + 1 + net.delay) % LONGEST_DELAY];

		for (; arriving->count; arriving->count--)
			rate_answered(&rate, arriving->sample, 1 + net.delay);
		tokens = fmin(tokens + net.limit / SECOND, net.burst);
		credit += fmin(rate_at(&rate, now), FASTEST) / SECOND;
		while (credit >= 1) {
			credit--;
			outcome.sent++;
			later->sample = rate_sent(&rate, now);
			if (net.limit && tokens < 1)
				continue;
			tokens--;
			outcome.admitted++;
			later->count += erand48(state) >= net.loss;
		}
	}
	return outcome;
}

/* With any seed, at least @use of @possible a second, and at most @waste refused */
static void expect(struct network network, double possible, double use,
		   double waste)
{
	for (unsigned short seed = 0; seed < SEEDS; seed++) {
		struct outcome got = run(network, seed);
		double used = got.admitted / possible * SECOND / DURATION;
		double wasted = 1 - got.admitted / got.sent;

		if (used < use || wasted > waste)
			fail_msg(
				"limit %g, burst %g, loss %g, delay %d: used %.2f, wasted %.2f",
				network.limit, network.burst, network.loss,
				(int)network.delay, used, wasted);
	}
}

TEST(finds_a_limit)
{
	for (int limit = 10; limit <= 10000; limit *= 10) {
		expect((struct network){ limit, 2 * limit, 0, 0, 0 }, limit,
		       0.95, 0.2);
		expect((struct network){ limit, 2 * limit, 0.1, 0, 0 }, limit,
		       0.85, 0.35);
		expect((struct network){ limit, 2 * limit, 0.01, 100, 0 },
		       limit, 0.95, 0.2);
		expect((struct network){ limit, 2 + limit / 100.0, 0.01, 0, 0 },
		       limit, 0.95, 0.2);
	}
}

TEST(wastes_little_at_the_default)
{
	expect((struct network){ 100, 200, 0.01, 10, 0 }, 100, 0.95, 0.12);
}

TEST(loss_alone_is_no_limit)
{
	expect((struct network){ .loss = 0 }, FASTEST, 0.9, 0);
	expect((struct network){ .loss = 0.1 }, FASTEST, 0.8, 0);
	expect((struct network){ .loss = 0.25 }, FASTEST, 0.5, 0);
	expect((struct network){ .loss = 0.5 }, FASTEST, 0.3, 0);
	expect((struct network){ .loss = 1 }, 100, 1, 0);
}

TEST(keeps_to_the_cap)
{
	for (unsigned int cap = 1; cap <= 1000; cap *= 10)
		assert_in_range(run((struct network){ .cap = cap }, 0).sent,
				59 * cap, 60 * cap);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(finds_a_limit),
		cmocka_unit_test(wastes_little_at_the_default),
		cmocka_unit_test(loss_alone_is_no_limit),
		cmocka_unit_test(keeps_to_the_cap),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
