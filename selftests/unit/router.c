// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The address by which a learner calls its node, and its way in a HEARTBEAT. */
#include "learn/node.h"
#include "objects/heartbeat.h"
#include "unit.h"

enum {
	LO = 1,
	EAST,
	UNWATCHED,
	RED,
	IN_RED
};

static struct node_link links[] = {
	{ .ifindex = LO },
	{ .ifindex = EAST },
	{ .ifindex = UNWATCHED, .unwatched = true },
	{ .ifindex = RED, .is_vrf = true },
	{ .ifindex = IN_RED, .master = RED },
};

/* Each adds an address to those before it. */
struct step {
	uint32_t ifindex;
	const char *address;
	const char *router4;
	const char *router6;
};

static const struct step vrf_steps[] = {
	{ LO, "127.0.0.1", "", "" },
	{ IN_RED, "192.0.2.99", "192.0.2.99", "" },
	{ RED, "203.0.113.99", "203.0.113.99", "" },
	{ UNWATCHED, "10.0.0.1", "203.0.113.99", "" },
	{ LO, "203.0.113.9", "203.0.113.99", "" },
	{ EAST, "192.0.2.9", "", "" },
};

static const struct step plain_steps[] = {
	{ EAST, "fe80::1", "", "" },
	{ EAST, "2001:db8::9", "", "2001:db8::9" },
	{ EAST, "192.0.2.9", "192.0.2.9", "2001:db8::9" },
	{ EAST, "192.0.2.1", "192.0.2.1", "2001:db8::9" },
	{ EAST, "169.254.0.1", "192.0.2.1", "2001:db8::9" },
	{ UNWATCHED, "10.0.0.1", "192.0.2.1", "2001:db8::9" },
	{ RED, "10.0.0.2", "192.0.2.1", "2001:db8::9" },
	{ LO, "203.0.113.9", "203.0.113.9", "2001:db8::9" },
};

static void expect(const struct rsvpdiag_addr *router, const char *expected)
{
	char text[ADDR_TEXT_MAX] = "";

	if (router->len)
		addr_format(router->bytes, router->len, text);
	assert_string_equal(text, expected);
}

static void take_steps(const struct step *step, size_t count)
{
	struct node_address addresses[count];
	struct node node = { addresses, 0, links, IN_RED };

	for (; node.n_addresses < count; step++) {
		struct node_address *own = &addresses[node.n_addresses++];
		struct heartbeat_object object;
		struct heartbeat beat = {};

		own->ifindex = step->ifindex;
		assert_true(addr_parse(step->address, &own->addr));
		beat.router4 = node_router(&node, RSVP_ALEN4);
		beat.router6 = node_router(&node, RSVP_ALEN6);
		object = heartbeat_encode(beat, &(struct timeval){});
		assert_true(heartbeat_find(&beat, &object,
					   rsvp_object_len(&object.object)));
		expect(&beat.router4, step->router4);
		expect(&beat.router6, step->router6);
	}
}

static void loopback_and_then_lowest(void **state)
{
	(void)state;
	take_steps(plain_steps, sizeof(plain_steps) / sizeof(*plain_steps));
}

static void of_the_only_vrf(void **state)
{
	(void)state;
	take_steps(vrf_steps, sizeof(vrf_steps) / sizeof(*vrf_steps));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(loopback_and_then_lowest),
		cmocka_unit_test(of_the_only_vrf),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
