// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Any run of RSVP objects gives valid JSON, and text with no control codes. */
#include <assert.h>
#include <stdlib.h>

#include "fuzzer.h"
#include "objects/object.h"

static void check_text(const json_t *json)
{
	char *text;
	size_t len;
	FILE *out = open_memstream(&text, &len);

	rsvp_json_print(out, json, 0);
	fclose(out);
	assert(len > 1 && text[len - 1] == '\n');
	for (size_t i = 0; i < len; i++)
		assert((u8)text[i] >= ' ' || text[i] == '\n');
	free(text);
}

static void check_object(const struct rsvp_object *object)
{
	size_t len = rsvp_object_len(object);
	/* Alone in its buffer, so that reading past it is caught */
	void *copy = memcpy(malloc(len), object, len);
	json_t *json = rsvp_object_json(copy);
	size_t dumped = json_dumpb(json, NULL, 0, 0);

	assert(dumped);
	assert(json_integer_value(json_object_get(json, "class")) ==
	       object->class_num);
	if (json_object_get(json, "malformed"))
		assert(rsvp_json_malformed(json) &&
		       json_string_length(json_object_get(json, "hex")) ==
			       2 * (len - sizeof(*object)));
	check_text(json);
	json_decref(json);
	free(copy);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const struct rsvp_object *object;

	rsvp_for_each_object(object, data, data + size)
		check_object(object);
	return 0;
}
