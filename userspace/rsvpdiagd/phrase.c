// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "phrase.h"
#include "proto/identity.h"

#define PHRASE_MAX (2 * RSVP_DIAG_MAX_SESSION_LEN + 16)

void put_phrase(json_t *fields, const char *key,
		void (*print)(FILE *out, const void *object),
		const struct rsvp_object *object)
{
	uint32_t copy[RSVP_DIAG_MAX_SESSION_LEN / 4];
	struct rsvp_object *masked = (void *)copy;
	char text[PHRASE_MAX] = "";
	FILE *out;

	if (!object || rsvp_object_len(object) > sizeof(copy))
		return;
	memcpy(copy, object, rsvp_object_len(object));
	rsvp_identity_mask(masked);
	out = fmemopen(text, sizeof(text), "w");
	if (!out)
		return;
	print(out, masked);
	fclose(out);
	put_name(fields, key, text + strlen(key) + 1);
}
