// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* What decodes must encode to the same octets, and escape to one JSON line. */
#include <assert.h>
#include <jansson.h>
#include <rsvpdiag_user_error.h>
#include <stdlib.h>
#include <string.h>

#include "base/escape.h"
#include "fuzzer.h"

#define DESCRIPTION_AT 12

static void check_description(const struct rsvpdiag_user_error *error)
{
	char text[ESCAPED_SIZE(RSVPDIAG_USER_ERROR_MAX_DESCRIPTION)];
	json_t *json;

	escape_text(text, sizeof(text), error->description,
		    error->description_len);
	assert(strlen(text) >= error->description_len);
	for (const char *at = text; *at; at++)
		assert((uint8_t)*at >= ' ' && *at != 0x7f);
	json = json_string(text);
	assert(json);
	json_decref(json);
}

static void check_subobjects(const struct rsvpdiag_user_error *error)
{
	struct rsvpdiag_subobject subobject;
	size_t offset = 0, start = 0;

	while (rsvpdiag_subobject_next(error, &offset, &subobject)) {
		uint8_t out[UINT8_MAX];
		int len = rsvpdiag_subobject_encode(&subobject, out,
						    sizeof(out));

		assert(start + len == offset);
		assert(!memcmp(out, (uint8_t *)error->subobjects + start, len));
		start = offset;
	}
	assert(offset == error->subobjects_len);
}

/* The description's padding need not have been zero, so it is left out. */
static void check_encoding(const struct rsvpdiag_user_error *error,
			   const uint8_t *object, int len)
{
	uint8_t *out = malloc(len);
	int written = rsvpdiag_user_error_encode(error, out, len);

	assert(written == len);
	assert(!memcmp(out, object, DESCRIPTION_AT + error->description_len));
	assert(!memcmp(out + len - error->subobjects_len, error->subobjects,
		       error->subobjects_len));
	free(out);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct rsvpdiag_user_error error;
	const char *reason = NULL;
	int len = rsvpdiag_user_error_decode(&error, data, size, &reason);

	if (len < 0) {
		assert(reason);
		return 0;
	}
	assert((size_t)len <= size);
	check_description(&error);
	check_subobjects(&error);
	check_encoding(&error, data, len);
	return 0;
}
