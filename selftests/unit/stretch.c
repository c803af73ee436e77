// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* How many routers a route lists, in the forms of RFC 3209 4.3.3, 4.4.1 and RFC 4561. */
#include <string.h>

#include "rsvptrace/path/stretch.h"
#include "unit.h"

struct subobject {
	u8 octets[8];
};

#define SUBOBJECT(...) ((struct subobject){ { __VA_ARGS__ } })
#define ADDRESS(c, d) SUBOBJECT(1, 8, 198, 18, c, d, 32, 0)
#define NODE_ID(d) SUBOBJECT(1, 8, 198, 19, 0, d, 32, 0x20)
#define LOOSE(d) SUBOBJECT(0x81, 8, 198, 19, 0, d, 32, 0)
#define LABEL(value) SUBOBJECT(3, 8, 1, 1, 0, 0, 0, value)

/* What the head end 198.18.0.1 shows, whose only object is this route */
static struct stretch read_route(u8 class_num, const void *subobjects,
				 size_t len)
{
	static const u8 session[]
		__attribute__((aligned(4))) = { 0, 16, 1, 7, 198, 19, 0, 9,
						0, 0,  0, 7, 198, 18, 0, 1 };
	static const u8 sender[]
		__attribute__((aligned(4))) = { 0, 12, 11, 7, 198, 18,
						0, 1,  0,  0, 0,   1 };
	struct query query = { .session = (const void *)session,
			       .sender = (const void *)sender,
			       .alen = 4 };
	u32 object[128];
	struct hop head = { .kind = HOP_ANSWERED,
			    .outgoing = { 4, { 198, 18, 0, 1 } },
			    .objects = object };

	head.end =
		mempcpy(put_object_header((u8 *)object, 4 + len, class_num, 1),
			subobjects, len);
	return stretch_below(&(struct path){ .query = &query }, &head);
}

#define READ(class, ...)                                \
	read_route(RSVP_CLASS_##class##_ROUTE,          \
		   (struct subobject[]){ __VA_ARGS__ }, \
		   sizeof((struct subobject[]){ __VA_ARGS__ }))

/* Its address and its ID are given by their last octets, or are 0 if unknown. */
static void assert_router(const struct hearsay *router, u8 address, u8 id,
			  u32 label)
{
	assert_int_equal(router->address.bytes[3], address);
	assert_int_equal(router->router_id.bytes[3], id);
	assert_int_equal(router->has_label ? router->label : 0, label);
}

TEST(id_and_interface_are_one_router)
{
	const struct stretch forms[] = {
		READ(RECORD, NODE_ID(2), ADDRESS(0, 12), LABEL(20), NODE_ID(3),
		     ADDRESS(1, 13), LABEL(30)),
		READ(RECORD, NODE_ID(2), LABEL(20), ADDRESS(0, 12), LABEL(20),
		     NODE_ID(3), LABEL(30), ADDRESS(1, 13), LABEL(30)),
		READ(RECORD, ADDRESS(0, 12), NODE_ID(2), LABEL(20),
		     ADDRESS(1, 13), NODE_ID(3), LABEL(30)),
	};

	for (const struct stretch *form = forms; form < END(forms); form++) {
		assert_int_equal(form->count, 2);
		assert_router(&form->routers[0], 12, 2, 20);
		assert_router(&form->routers[1], 13, 3, 30);
	}
}

TEST(another_label_is_another_router)
{
	struct stretch found = READ(RECORD, NODE_ID(2), LABEL(20),
				    ADDRESS(1, 13), LABEL(30));

	assert_int_equal(found.count, 2);
	assert_router(&found.routers[1], 13, 0, 30);
}

TEST(both_ends_of_a_link_add_one_router)
{
	struct stretch found = READ(EXPLICIT, ADDRESS(0, 1), ADDRESS(0, 2),
				    ADDRESS(0, 5), ADDRESS(0, 6),
				    ADDRESS(0, 10));

	assert_int_equal(found.count, 3);
	assert_router(&found.routers[0], 2, 0, 0);
	assert_router(&found.routers[1], 6, 0, 0);
	assert_router(&found.routers[2], 10, 0, 0);
	assert_true(found.is_whole);
}

TEST(addresses_in_a_row_are_no_link)
{
	assert_int_equal(READ(EXPLICIT, ADDRESS(0, 3), ADDRESS(0, 5),
			      ADDRESS(0, 7), ADDRESS(0, 9))
				 .count,
			 4);
	assert_int_equal(READ(EXPLICIT, ADDRESS(9, 1), ADDRESS(9, 2),
			      ADDRESS(9, 3), ADDRESS(9, 4))
				 .count,
			 4);
}

TEST(both_interfaces_and_id_are_one_router)
{
	struct stretch found = READ(RECORD, ADDRESS(0, 2), NODE_ID(2),
				    ADDRESS(1, 1), LABEL(20), ADDRESS(1, 2),
				    LABEL(30));

	assert_int_equal(found.count, 2);
	assert_router(&found.routers[0], 2, 2, 20);
}

TEST(nothing_is_known_past_a_loose_hop)
{
	struct stretch found = READ(EXPLICIT, ADDRESS(0, 2), LOOSE(5),
				    ADDRESS(5, 2));

	assert_int_equal(found.count, 1);
	assert_false(found.is_whole);
}

TEST(long_route_is_cut_short)
{
	struct subobject route[STRETCH_MAX + 1];
	struct stretch found;

	for (int i = 0; i <= STRETCH_MAX; i++)
		route[i] = ADDRESS(i, 2);
	found = read_route(RSVP_CLASS_RECORD_ROUTE, route, sizeof(route));
	assert_int_equal(found.count, STRETCH_MAX);
	assert_false(found.is_whole);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(id_and_interface_are_one_router),
		cmocka_unit_test(another_label_is_another_router),
		cmocka_unit_test(both_ends_of_a_link_add_one_router),
		cmocka_unit_test(addresses_in_a_row_are_no_link),
		cmocka_unit_test(both_interfaces_and_id_are_one_router),
		cmocka_unit_test(nothing_is_known_past_a_loose_hop),
		cmocka_unit_test(long_route_is_cut_short),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
