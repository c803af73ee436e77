// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* json_write() against Jansson's own printing, and addr_format() against libc's. */
#include <arpa/inet.h>
#include <stdlib.h>

#include "base/addr.h"
#include "base/json_write.h"
#include "unit.h"

/* Takes @json. */
static void assert_prints(json_t *json, const char *expected)
{
	char *text;
	size_t len;
	FILE *out = open_memstream(&text, &len);

	json_write(out, json);
	fclose(out);
	assert_string_equal(text, expected);
	free(text);
	json_decref(json);
}

static void assert_as_jansson(json_t *json)
{
	char *expected = json_dumps(json, JSON_COMPACT);

	assert_prints(json_incref(json), expected);
	assert_prints(json_freeze(json), expected);
	free(expected);
}

TEST(every_kind_of_value)
{
	static const char *const samples[] = {
		"[0,9,10,4294967295,4294967296,-1,0.1,1e300]",
		"{\"\":\"\",\"b\":{\"c\":{},\"d\":[],\"e\":[[true,false,null]]}}",
		"{\"\\u00e9\":\"\\u20ac/\\ud83d\\ude00\"}",
	};

	for (const char *const *text = samples; text < END(samples); text++)
		assert_as_jansson(json_loads(*text, 0, NULL));
}

TEST(every_character_in_keys_and_strings)
{
	for (int letter = 1; letter < 128; letter++) {
		char text[] = { 'a', letter, 'b', '\0' };

		assert_as_jansson(
			json_pack("{ss ss}", text, text + 1, text + 1, text));
	}
}

TEST(frozen_members_keep_their_place)
{
	json_t *json = json_pack("{si}", "a", 1);

	put_frozen_members(json,
			   json_freeze(json_pack("{si s{}}", "b", 2, "c")));
	json_object_set_new(json, "d", json_freeze(json_array()));
	assert_prints(json, "{\"a\":1,\"b\":2,\"c\":{},\"d\":[]}");
}

TEST(every_octet_of_an_address)
{
	char ours[ADDR_TEXT_MAX], theirs[ADDR_TEXT_MAX];

	for (int octet = 0; octet < 256; octet++) {
		uint8_t bytes[] = { octet, 255 - octet, octet, octet };

		assert_string_equal(addr_format(bytes, sizeof(bytes), ours),
				    inet_ntop(AF_INET, bytes, theirs,
					      sizeof(theirs)));
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_kind_of_value),
		cmocka_unit_test(every_character_in_keys_and_strings),
		cmocka_unit_test(frozen_members_keep_their_place),
		cmocka_unit_test(every_octet_of_an_address),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
