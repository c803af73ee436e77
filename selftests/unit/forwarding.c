// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * The forwarding machine, on a router whose links are 198.18.N.1/25:
 *
 *     198.18.2.2 --- IN [node] OUT --- 198.18.3.2
 *                           SIDE --- 198.18.4.2
 */
#include <libmnl/libmnl.h>
#include <linux/rtnetlink.h>
#include <malloc.h>
#include <time.h>

#include "unit.h"
#include "learn/state.h"
#include "rsvpdiagd/source/labels.h"

#define IS(name) RSVPDIAG_FORWARDING_##name
#define REFRESH (30 * SECOND)
#define GIVEN 100
#define WANTED 200
#define POP MPLS_LABEL_IMPLNULL
#define MANY 100000

/* clang-format off */
#define AT(link, host) { 4, { 198, 18, link, host } }
#define SWAP(label, link, host) { link, label, label, AT(link, host), false, 1 }
#define PUSH(top, bottom, link) { link, top, bottom, AT(link, 2), false, 2 }
#define POP_TO(link) { .ifindex = (link), .via = AT(link, 2) }
#define RIGHT SWAP(WANTED, OUT, 2)
#define HOPS(...) ((const struct label_hop[]){ __VA_ARGS__ })
#define ROUTE(label, ...) \
	route(label, HOPS(__VA_ARGS__), sizeof(HOPS(__VA_ARGS__)) / sizeof(struct label_hop))
/* clang-format on */

enum {
	LO = LOOPBACK_IFINDEX,
	IN,
	OUT,
	SIDE,
	LINKS = SIDE
};

static struct learner *learner;
static struct node_address addresses[LINKS];
static struct node_link links[LINKS];
static struct node node = { addresses, LINKS, links, LINKS };
static struct rsvpdiag_history_event last_event;
static unsigned int n_events;
static uint32_t label_request[2];

static bool listen_in(const struct learn_event *event, void *context)
{
	(void)context;
	if (event->type == LEARN_UP_OR_DOWN &&
	    event->noted->type > RSVPDIAG_HISTORY_CLOSED) {
		last_event = *event->noted;
		n_events++;
	}
	return true;
}

static void pass(msec_t span)
{
	msec_t end = learner->now + span;

	while (learner_deadline(learner) <= end)
		learner_run(learner, learner_deadline(learner));
	learner_run(learner, end);
}

static void follow_links(void)
{
	learner_follow_links(learner, false, learner->now);
	learner_follow_mpls(learner, MPLS_LABELS);
}

static void configure(enum learn_labels labels)
{
	struct learn_settings settings = learner->settings;

	settings.labels = labels;
	settings.limit = MANY;
	learner_configure(learner, &settings);
}

static int start(void **unused)
{
	(void)unused;
	for (int i = LO; i <= LINKS; i++) {
		addresses[i - 1] = (struct node_address){ AT(i, 1), i, 25 };
		links[i - 1] = (struct node_link){ .ifindex = i,
						   .mtu = 1000 + i,
						   .mpls_input = true,
						   .needs_via = i != LO,
						   .name = { 'a' + i } };
	}
	label_request[0] = htonl(0x00081301);
	label_request[1] = htonl(0x0800);
	n_events = 0;
	learner = learner_new(&node, &(struct sink){}, listen_in, NULL, SECOND);
	configure(LABELS_KERNEL);
	follow_links();
	for (int i = IN; i <= LINKS; i++)
		link_find(learner, i)->real = true;
	learner_labels_begin(learner);
	learner_labels_end(learner, true);
	return 0;
}

static int finish(void **unused)
{
	(void)unused;
	learner_free(learner);
	return 0;
}

static void route(uint32_t label, const struct label_hop *hops, size_t count)
{
	assert_true(learner_label_route(
		learner, &(struct label_route){ label, false, count, hops }));
}

/* A Path has the LABEL_REQUEST, and a Resv the @label. */
static struct draft draft_of(enum block_kind kind, u8 link, uint32_t label)
{
	const uint32_t object[] = { htonl(0x00081001), htonl(label) };
	bool is_own = kind == PATH_OUT || kind == RESV_OUT;
	struct draft draft = {
		.kind = kind,
		.hop = { .addr = AT(link, is_own ? 1 : 2), .ifindex = link },
		.refresh_ms = REFRESH,
	};

	if (kind == RESV_OUT)
		draft.hop.peer = (struct rsvpdiag_addr)AT(link, 2);
	objects_add(&draft.objects,
		    (const void *)(kind <= PATH_OUT ? label_request : object));
	learner->serial++;
	return draft;
}

static void hear(struct learned_path *path, enum block_kind kind, u8 link,
		 uint32_t label, enum role role)
{
	struct draft draft = draft_of(kind, link, label);

	draft.hop.role = role;
	block_set(learner, path, block_from(path, kind, &draft.hop), &draft);
}

static struct learned_path *begin(uint32_t tunnel, uint32_t lsp_id,
				  enum block_kind kind)
{
	const uint32_t session[] = { htonl(0x00100107),
				     htonl(0xc6130000 + (tunnel >> 16)),
				     htonl(tunnel & 0xffff),
				     htonl(0xc0000201) };
	const uint32_t sender[] = { htonl(0x000c0b07), htonl(0xc0000201),
				    htonl(lsp_id) };
	struct draft draft = draft_of(kind, kind == PATH_IN ? IN : OUT, 0);

	return path_create(learner, &(struct session_key){ 0, (void *)session },
			   (void *)sender, &draft);
}

static void refresh(struct learned_path *path, uint32_t given, uint32_t wanted)
{
	hear(path, PATH_IN, IN, 0, ROLE_PROTECTED);
	hear(path, PATH_OUT, OUT, 0, ROLE_PROTECTED);
	hear(path, RESV_IN, OUT, wanted, ROLE_PROTECTED);
	hear(path, RESV_OUT, IN, given, ROLE_PROTECTED);
}

static struct learned_path *transit(uint32_t tunnel, uint32_t given,
				    uint32_t wanted)
{
	struct learned_path *path = begin(tunnel, 1, PATH_IN);

	refresh(path, given, wanted);
	path->was_protected[false] = true;
	return path;
}

static struct learned_path *tail(uint32_t tunnel, uint32_t given)
{
	struct learned_path *path = begin(tunnel, 1, PATH_IN);

	path->terminates = true;
	hear(path, RESV_OUT, IN, given, ROLE_PROTECTED);
	return path;
}

static int settled(const struct learned_path *path)
{
	pass(FORWARDING_GRACE);
	return path->forwarding.told.state;
}

TEST(routes_of_a_transit_router)
{
	static const struct {
		uint32_t wanted;
		int state;
		struct label_hop hops[2];
	} rows[] = {
		{ WANTED, IS(AGREES), { RIGHT } },
		{ WANTED, IS(NO_ROUTE), {} },
		{ WANTED, IS(OTHER_LABEL), { SWAP(201, OUT, 2) } },
		{ WANTED, IS(OTHER_LABEL), { POP_TO(OUT) } },
		{ WANTED, IS(OTHER_LABEL), { PUSH(7, 8, OUT) } },
		{ WANTED, IS(OTHER_NEXT_HOP), { SWAP(WANTED, OUT, 3) } },
		{ WANTED, IS(OTHER_NEXT_HOP), { SWAP(WANTED, SIDE, 2) } },
		/* That address is outside the subnet, so it may be a router ID. */
		{ WANTED, IS(AGREES), { SWAP(WANTED, OUT, 200) } },
		{ WANTED, IS(AGREES), { PUSH(WANTED, 300, OUT) } },
		{ WANTED, IS(UNCHECKED), { PUSH(300, WANTED, SIDE) } },
		{ WANTED, IS(UNCHECKED), { SWAP(300, LO, 2) } },
		{ WANTED, IS(OTHER_LABEL), { RIGHT, SWAP(201, OUT, 2) } },
		{ WANTED, IS(UNCHECKED), { RIGHT, SWAP(WANTED, SIDE, 2) } },
		{ POP, IS(AGREES), { POP_TO(OUT) } },
		{ POP, IS(OTHER_LABEL), { RIGHT } },
		{ POP, IS(UNCHECKED), { SWAP(0, OUT, 2) } },
		{ POP, IS(UNCHECKED), { POP_TO(LO) } },
		{ 0, IS(AGREES), { SWAP(0, OUT, 2) } },
		{ 0, IS(AGREES), { POP_TO(OUT) } },
		{ 2, IS(OTHER_LABEL), { RIGHT } },
	};

	for (uint32_t i = 0; rows + i < END(rows); i++) {
		const struct label_hop *hops = rows[i].hops;
		int found;

		route(GIVEN + i, hops, !!hops[0].ifindex + !!hops[1].ifindex);
		found = settled(transit(i, GIVEN + i, rows[i].wanted));
		if (found != rows[i].state)
			fail_msg("row %u gives %d", i, found);
	}
}

TEST(evidence_and_events_are_dated_from_the_change)
{
	struct learned_path *path = transit(1, GIVEN, WANTED);
	const struct rsvpdiag_forwarding *told = &path->forwarding.told;

	pass(FORWARDING_GRACE - 1);
	assert_true(told->state == IS(UNCHECKED) && told->has_label);
	ROUTE(GIVEN, RIGHT);
	pass(10 * SECOND - learner->now);
	assert_true(told->state == IS(AGREES) && !n_events);
	assert_true(told->in_label == GIVEN && told->out_label == WANTED);
	assert_true(told->depth == 1 && told->mtu == 1000 + OUT);

	ROUTE(GIVEN, SWAP(WANTED, SIDE, 2));
	assert_int_equal(settled(path), IS(OTHER_NEXT_HOP));
	assert_true(told->since == 10 && told->via.bytes[2] == SIDE);
	assert_string_equal(told->device, links[SIDE - 1].name);
	assert_int_equal(last_event.time, 10 * SECOND);
	assert_int_equal(last_event.value, 0x04000000 + GIVEN);
	assert_int_equal(path->noted.state, RSVPDIAG_HISTORY_UP);

	ROUTE(GIVEN, RIGHT);
	links[IN - 1].mpls_input = false;
	follow_links();
	assert_int_equal(settled(path), IS(INPUT_OFF));
	assert_string_equal(told->device, links[IN - 1].name);
	links[IN - 1].mpls_input = true;
	follow_links();
	assert_int_equal(settled(path), IS(AGREES));
	assert_int_equal(last_event.type, RSVPDIAG_HISTORY_FORWARDING);
	assert_int_equal(n_events, 2);
}

TEST(a_new_label_has_its_own_grace)
{
	struct learned_path *path = transit(1, GIVEN, WANTED);

	pass(FORWARDING_GRACE - 1);
	refresh(path, GIVEN + 1, WANTED);
	pass(FORWARDING_GRACE - 1);
	assert_int_equal(n_events, 0);
	pass(1);
	assert_int_equal(last_event.value, 0x02000000 + GIVEN + 1);
}

/* History has the link's own event for that. */
TEST(a_next_hop_dies_with_its_link)
{
	struct learned_path *path = transit(1, GIVEN, WANTED);

	ROUTE(GIVEN, SWAP(201, SIDE, 2), RIGHT);
	links[SIDE - 1].down = true;
	follow_links();
	assert_int_equal(settled(path), IS(AGREES));
	links[OUT - 1].down = true;
	follow_links();
	assert_int_equal(settled(path), IS(DEAD_NEXT_HOP));
	route(GIVEN, NULL, 0);
	assert_int_equal(settled(path), IS(UNCHECKED));
	assert_int_equal(n_events, 0);
}

TEST(a_bypass)
{
	struct learned_path *path = transit(1, GIVEN, WANTED);

	path->protection = PROTECTION_ANY;
	ROUTE(GIVEN, PUSH(300, 400, SIDE));
	assert_int_equal(settled(path), IS(UNCHECKED));
	hear(path, PATH_OUT, SIDE, 0, ROLE_BYPASS);
	hear(path, RESV_IN, SIDE, 400, ROLE_BYPASS);
	assert_int_equal(settled(path), IS(AGREES));
	assert_int_equal(path->forwarding.told.out_label, 400);
	assert_int_equal(path->forwarding.told.depth, 2);
	ROUTE(GIVEN, PUSH(300, 401, SIDE));
	assert_int_equal(settled(path), IS(OTHER_LABEL));
	assert_int_equal(path->forwarding.told.out_label, 401);
	ROUTE(GIVEN, PUSH(400, 300, SIDE));
	assert_int_equal(settled(path), IS(OTHER_LABEL));
}

TEST(a_detour)
{
	struct learned_path *path = transit(1, GIVEN, WANTED);

	hear(path, PATH_OUT, SIDE, 0, ROLE_DETOUR);
	hear(path, RESV_IN, SIDE, 400, ROLE_DETOUR);
	ROUTE(GIVEN, RIGHT);
	assert_int_equal(settled(path), IS(AGREES));
	links[OUT - 1].down = true;
	follow_links();
	assert_int_equal(settled(path), IS(DEAD_NEXT_HOP));
	ROUTE(GIVEN, SWAP(400, SIDE, 2));
	assert_int_equal(settled(path), IS(AGREES));
	ROUTE(GIVEN, SWAP(401, SIDE, 2));
	assert_int_equal(settled(path), IS(OTHER_LABEL));
}

TEST(a_shared_label_need_suit_only_one_lsp_id)
{
	struct learned_path *old = transit(1, GIVEN, WANTED);
	struct learned_path *new = begin(1, 2, PATH_IN);

	ROUTE(GIVEN, RIGHT);
	refresh(new, GIVEN, 201);
	assert_true(settled(old) == IS(AGREES) && !settled(new));
	ROUTE(GIVEN, SWAP(201, OUT, 2));
	assert_true(settled(new) == IS(AGREES) && !settled(old));
	ROUTE(GIVEN, RIGHT);
	pass(SECOND);
	assert_int_equal(n_events, 0);
	path_forget(learner, old);
	assert_int_equal(settled(new), IS(OTHER_LABEL));
}

TEST(a_reused_label_is_judged_anew_when_its_owner_leaves)
{
	struct learned_path *owner = transit(1, GIVEN, WANTED);
	struct learned_path *other = transit(2, GIVEN, 201);

	ROUTE(GIVEN, RIGHT);
	pass(5 * SECOND);
	assert_int_equal(settled(other), IS(UNCHECKED));
	path_forget(learner, owner);
	assert_int_equal(settled(other), IS(OTHER_LABEL));
}

static bool always(const struct probe_way *way, void *count)
{
	*(unsigned int *)count += way->ifindex == IN ? 1 : 10;
	return true;
}

TEST(the_tail)
{
	struct learned_path *bare = tail(1, POP), *null = tail(2, 2);
	struct learned_path *popped = tail(3, GIVEN);
	unsigned int questions = 0;

	tail(4, POP);
	ROUTE(GIVEN, { .ifindex = LO });
	assert_true(settled(bare) == IS(AGREES) && settled(null) == IS(AGREES));
	learner_follow_probes(learner, always, &questions);
	assert_int_equal(questions, 11);
	assert_int_equal(settled(popped), IS(AGREES));
	assert_true(bare->exported.flags & RSVPDIAG_EVIDENCE_RETURNS_PROBES);
	learner_follow_mpls(learner, 2);
	ROUTE(GIVEN, RIGHT);
	assert_int_equal(settled(null), IS(NO_ROUTE));
	assert_int_equal(settled(popped), IS(OTHER_LABEL));
	learner->labels.is_proven = false;
	configure(LABELS_AUTO);
	assert_int_equal(settled(bare), IS(UNCHECKED));
	assert_true(bare->exported.flags & RSVPDIAG_EVIDENCE_RETURNS_PROBES);
	configure(LABELS_OFF);
	assert_int_equal(settled(bare), IS(UNCHECKED));
	assert_false(bare->exported.flags & RSVPDIAG_EVIDENCE_RETURNS_PROBES);
}

TEST(the_head_end_tells_only_its_mtu)
{
	struct learned_path *path = begin(1, 1, PATH_OUT);

	path->origin = ORIGIN_HERE;
	hear(path, RESV_IN, OUT, WANTED, ROLE_PROTECTED);
	assert_int_equal(settled(path), IS(UNCHECKED));
	assert_int_equal(path->forwarding.told.mtu, 1000 + OUT);
	assert_int_equal(path->forwarding.told.depth, 1);
}

/* RFC 3471 section 3.1.1: a lambda, and then a packet LSP */
TEST(generalized_labels)
{
	struct learned_path *path;

	label_request[0] = htonl(0x00081304);
	label_request[1] = htonl(0x08960025);
	path = transit(1, GIVEN, WANTED);
	assert_true(!settled(path) && !path->forwarding.told.has_label);
	label_request[1] = htonl(0x01010800);
	assert_int_equal(settled(transit(2, GIVEN, WANTED)), IS(NO_ROUTE));
	assert_int_equal(settled(transit(3, MPLS_LABELS, WANTED)),
			 IS(UNCHECKED));
}

TEST(a_tree_is_not_checked)
{
	const uint32_t session[] = { htonl(0x0010010d), 1, 1, 1 };
	const uint32_t sender[] = { htonl(0x00140b0c), 1, 1, 1, 1 };
	struct draft draft = draft_of(PATH_IN, IN, 0);
	struct learned_path *path =
		path_create(learner,
			    &(struct session_key){ 0, (void *)session },
			    (void *)sender, &draft);

	refresh(path, GIVEN, WANTED);
	assert_true(!settled(path) && path->forwarding.told.has_label);
}

TEST(auto_wants_more_than_a_coincidence)
{
	struct learned_path *path = transit(1, GIVEN, WANTED);

	configure(LABELS_AUTO);
	transit(2, 101, WANTED);
	ROUTE(101, SWAP(300, SIDE, 2));
	assert_int_equal(settled(path), IS(UNCHECKED));
	learner_label_route(learner,
			    &(struct label_route){ 101, true, 1, HOPS(RIGHT) });
	assert_int_equal(settled(path), IS(UNCHECKED));
	ROUTE(101, SWAP(300, OUT, 2));
	assert_int_equal(settled(path), IS(NO_ROUTE));
	route(101, NULL, 0);
	assert_int_equal(settled(path), IS(NO_ROUTE));
	configure(LABELS_OFF);
	assert_int_equal(settled(path), IS(UNCHECKED));
	assert_int_equal(last_event.type, RSVPDIAG_HISTORY_FORWARDING);
}

/* The first may have been torn down in the gap, but not the second. */
TEST(after_a_gap)
{
	struct learned_path *early = transit(1, GIVEN, WANTED);
	struct learned_path *late = transit(2, 101, WANTED);

	ROUTE(GIVEN, RIGHT);
	ROUTE(101, RIGHT);
	pass(SECOND);
	learner_missed(learner, learner->now);
	pass(FORWARDING_GRACE - 1);
	route(GIVEN, NULL, 0);
	assert_true(!settled(late) && !late->forwarding.told.has_label);
	route(101, NULL, 0);
	assert_true(settled(late) == IS(NO_ROUTE) && !settled(early));
	refresh(early, GIVEN, WANTED);
	assert_int_equal(settled(early), IS(NO_ROUTE));
}

TEST(an_overdue_resv_gives_no_label)
{
	struct learned_path *path = transit(1, GIVEN, WANTED);

	ROUTE(GIVEN, RIGHT);
	pass(2 * REFRESH);
	route(GIVEN, NULL, 0);
	assert_true(!settled(path) && !path->forwarding.told.has_label);
}

TEST(the_whole_table_replaces_the_old)
{
	struct learned_path *kept = transit(1, GIVEN, WANTED);
	struct learned_path *gone = transit(2, 101, WANTED);

	ROUTE(GIVEN, RIGHT);
	ROUTE(101, RIGHT);
	pass(SECOND);
	learner_labels_begin(learner);
	ROUTE(GIVEN, RIGHT);
	learner_labels_end(learner, true);
	assert_true(kept->due > learner->now);
	assert_int_equal(settled(gone), IS(NO_ROUTE));
	learner_labels_end(learner, false);
	assert_true(!settled(gone) && !settled(kept));
}

static unsigned int count_due(void)
{
	unsigned int count = 0;

	for (unsigned int i = 0; i < learner->n_paths; i++)
		count += learner->schedule[i]->due <= learner->now;
	return count;
}

TEST(a_change_wakes_one_path_of_many)
{
	size_t bytes = mallinfo2().uordblks;
	clock_t began;

	for (uint32_t i = 0; i < MANY; i++)
		ROUTE(GIVEN + i, RIGHT);
	bytes = mallinfo2().uordblks - bytes;
	for (uint32_t i = 0; i < MANY; i++)
		transit(i, GIVEN + i, WANTED);
	pass(SECOND);
	route(GIVEN, NULL, 0);
	assert_int_equal(count_due(), 1);
	began = clock();
	for (uint32_t i = 0; i < MANY; i++) {
		route(GIVEN + i, NULL, 0);
		learner_run(learner, learner->now);
		assert_true(learner_deadline(learner) > learner->now);
		assert_true(learner->applied_at < learner->now);
	}
	print_message("# %zu bytes a label, %.1f us a change\n", bytes / MANY,
		      1e6 * (clock() - began) / CLOCKS_PER_SEC / MANY);
	pass(FORWARDING_GRACE);
	assert_int_equal(n_events, MANY);
}

/* A next hop's length may be too short for itself, or too long for its list. */
TEST(lengths_in_a_multipath_route)
{
	static const uint16_t lengths[] = { 16, 0, 4, 14, 20, 0xfffc };
	struct label_hop hops[UINT8_MAX];
	struct label_route route;
	uint32_t buffer[32];

	for (const uint16_t *len = lengths; len < END(lengths); len++) {
		struct nlmsghdr *nlh = mnl_nlmsg_put_header(buffer);
		struct rtnexthop *next;
		struct nlattr *list;

		nlh->nlmsg_type = RTM_NEWROUTE;
		mnl_nlmsg_put_extra_header(nlh, sizeof(struct rtmsg));
		mnl_attr_put_u32(nlh, RTA_DST, htonl(GIVEN << 12 | 0x100));
		list = mnl_attr_nest_start(nlh, RTA_MULTIPATH);
		next = mnl_nlmsg_put_extra_header(nlh, sizeof(*next));
		next->rtnh_len = *len;
		mnl_attr_put_u32(nlh, RTA_NEWDST, htonl(WANTED << 12 | 0x100));
		mnl_attr_nest_end(nlh, list);
		assert_int_equal(label_route_parse(nlh, &route, hops),
				 len == lengths);
		if (len == lengths)
			assert_true(route.label == GIVEN &&
				    hops->top == WANTED);
	}
}

#define CASE(name) cmocka_unit_test_setup_teardown(name, start, finish)

int main(void)
{
	const struct CMUnitTest tests[] = {
		CASE(routes_of_a_transit_router),
		CASE(evidence_and_events_are_dated_from_the_change),
		CASE(a_new_label_has_its_own_grace),
		CASE(a_next_hop_dies_with_its_link),
		CASE(a_bypass),
		CASE(a_detour),
		CASE(a_shared_label_need_suit_only_one_lsp_id),
		CASE(a_reused_label_is_judged_anew_when_its_owner_leaves),
		CASE(the_tail),
		CASE(the_head_end_tells_only_its_mtu),
		CASE(generalized_labels),
		CASE(a_tree_is_not_checked),
		CASE(auto_wants_more_than_a_coincidence),
		CASE(after_a_gap),
		CASE(an_overdue_resv_gives_no_label),
		CASE(the_whole_table_replaces_the_old),
		CASE(a_change_wakes_one_path_of_many),
		CASE(lengths_in_a_multipath_route),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
