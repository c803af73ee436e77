// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * What one dead router adds to a sweep, on virtual time, and who is blamed.
 *
 *	head --- core --- dead --- a chain for each ten tails --- tails
 *	          +------ live --- tails
 */
#include <string.h>

#include "tree.h"
#include "unit.h"

#define MOST_ADDED (30 * SECOND)
#define HEALTHY FAULTS
#define NOBODY (-1)
#define LIVE_TAILS 20

enum {
	HEAD,
	CORE,
	DEAD,
	LIVE,
	FIRST_BEHIND = LIVE + 1 + LIVE_TAILS
};

/* @lsps go to each of @tails, past @chain routers. IP may take a @detour to them. */
struct plan {
	bool is_learned, is_fresh;
	unsigned int tails, lsps, chain, limit, loss;
	int detour;
};

static struct tree tree;

#define add(...) tree_add(&tree, (struct tree_node){ __VA_ARGS__ })

static void lay_out(const struct plan *plan, bool is_dead)
{
	int above = DEAD;

	tree = (struct tree){ .is_learned = plan->is_learned,
			      .is_fresh = plan->is_fresh,
			      .limit = plan->limit,
			      .loss = plan->loss };
	add(.parent = HEAD);
	add(.parent = HEAD);
	add(.parent = CORE, .is_dead = is_dead);
	add(.parent = CORE);
	while (tree.count < FIRST_BEHIND)
		add(.parent = LIVE, .lsps = 5);
	for (unsigned int i = 0; i < plan->tails; i++) {
		for (unsigned int n = 0; i % 10 == 0 && n < plan->chain; n++)
			above = add(.parent = n ? above : DEAD,
				    .detour = plan->detour);
		add(.parent = above, .lsps = plan->lsps,
		    .detour = plan->detour);
	}
}

static void assert_verdict(int tail, enum finding_kind kind, int blamed)
{
	assert_int_equal(tree.nodes[tail].verdicts, tree.nodes[tail].lsps);
	assert_int_equal(tree.nodes[tail].kind, kind);
	assert_int_equal(tree.nodes[tail].blamed, blamed);
}

static void assert_verdicts(int end, enum finding_kind kind, int blamed)
{
	for (int n = LIVE + 1; n < FIRST_BEHIND; n++)
		assert_verdict(n, HEALTHY, NOBODY);
	for (int n = FIRST_BEHIND; n < end; n++)
		if (tree.nodes[n].lsps)
			assert_verdict(n, kind, blamed);
}

static void assert_bounded(struct plan plan, enum finding_kind kind, int blamed)
{
	msec_t healthy, added;

	lay_out(&plan, false);
	healthy = tree_sweep(&tree);
	assert_verdicts(tree.count, HEALTHY, NOBODY);
	lay_out(&plan, true);
	added = tree_sweep(&tree) - healthy;
	print_message("%u tails add %.1f s\n", plan.tails,
		      (double)added / SECOND);
	assert_verdicts(tree.count, kind, blamed);
	assert_in_range(added, 0, MOST_ADDED);
}

#define PLAN(...) ((struct plan){ __VA_ARGS__ })

/* Without evidence, nothing tells which router the Path went to. */
static void assert_bounded_either_way(struct plan plan)
{
	assert_bounded(plan, SILENT_HOP, NOBODY);
	plan.is_learned = true;
	assert_bounded(plan, SILENT_HOP, DEAD);
}

TEST(however_many_tails)
{
	assert_bounded_either_way(PLAN(.tails = 1, .lsps = 1, .chain = 5));
	assert_bounded_either_way(PLAN(.tails = 100, .lsps = 1));
	assert_bounded_either_way(PLAN(.tails = 100, .lsps = 10, .chain = 3));
	assert_bounded_either_way(PLAN(.tails = 1000, .lsps = 1, .chain = 1));
	assert_bounded_either_way(PLAN(.tails = 5000, .lsps = 1));
}

TEST(with_the_default_limit_and_with_loss)
{
	assert_bounded_either_way(PLAN(.tails = 500, .lsps = 1, .limit = 100));
	assert_bounded_either_way(PLAN(.tails = 100, .lsps = 2, .loss = 2));
}

TEST(before_reservations_time_out)
{
	assert_bounded(PLAN(.is_fresh = true, .tails = 1000, .lsps = 1),
		       SILENT_HOP, NOBODY);
}

TEST(with_a_way_round_it)
{
	assert_bounded(PLAN(.is_fresh = true, .tails = 100, .lsps = 1,
			    .detour = LIVE),
		       SILENT_HOP, DEAD);
	assert_bounded(PLAN(.is_learned = true, .tails = 1000, .lsps = 1,
			    .detour = LIVE),
		       NO_PATH, NOBODY);
}

/* Each of these tails has the verdict that it has in a sweep of its own. */
static void assert_others_keep_verdicts(struct plan plan, int blamed)
{
	static const struct tree_node others[] = {
		{ .parent = LIVE, .is_dead = true },
		{ .parent = LIVE, .is_mute = true },
		{ .parent = LIVE, .lacks_path = true },
		{ .parent = LIVE, .drops_udp = true, .ignores = 5 },
		{ .parent = CORE, .is_dead = true },
		{ .parent = CORE, .drops_udp = true, .ignores = 5 },
		{ .parent = DEAD, .detour = LIVE },
		{ .parent = DEAD, .detour = LIVE, .lag = 400 },
		{ .parent = LIVE, .lag = 400 },
		{ .parent = DEAD, .detour = LIVE, .is_mute = true },
	};

	for (const struct tree_node *other = others; other < END(others);
	     other++) {
		struct tree_node alone;
		bool blames_itself;
		int n;

		lay_out(&PLAN(.is_learned = plan.is_learned,
			      .is_fresh = plan.is_fresh),
			true);
		n = tree_add(&tree, *other);
		tree.nodes[n].lsps = 1;
		tree_sweep(&tree);
		alone = tree.nodes[n];
		blames_itself = alone.blamed == n;

		lay_out(&plan, true);
		n = tree_add(&tree, *other);
		tree.nodes[n].lsps = 1;
		tree_sweep(&tree);
		assert_verdicts(n, SILENT_HOP, blamed);
		assert_verdict(n, alone.kind, blames_itself ? n : alone.blamed);
		assert_true(!other->drops_udp || alone.kind == HEALTHY);
		assert_true(other->parent == DEAD || alone.blamed != DEAD);
	}
}

TEST(other_tails_keep_their_verdicts)
{
	assert_others_keep_verdicts(
		PLAN(.is_learned = true, .tails = 600, .lsps = 1), DEAD);
	assert_others_keep_verdicts(
		PLAN(.is_fresh = true, .tails = 600, .lsps = 1), NOBODY);
}

TEST(second_dead_router_has_its_own_tails)
{
	int second;

	lay_out(&PLAN(.is_learned = true, .tails = 200, .lsps = 1), true);
	second = add(.parent = CORE, .is_dead = true);
	for (int i = 0; i < 200; i++)
		add(.parent = second, .lsps = 1);
	assert_in_range(tree_sweep(&tree), 0, 2 * MOST_ADDED);
	assert_verdicts(second, SILENT_HOP, DEAD);
	for (int n = second + 1; n < tree.count; n++)
		assert_verdict(n, SILENT_HOP, second);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(however_many_tails),
		cmocka_unit_test(with_the_default_limit_and_with_loss),
		cmocka_unit_test(before_reservations_time_out),
		cmocka_unit_test(with_a_way_round_it),
		cmocka_unit_test(other_tails_keep_their_verdicts),
		cmocka_unit_test(second_dead_router_has_its_own_tails),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
