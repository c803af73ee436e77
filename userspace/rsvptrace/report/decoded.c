// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "decoded.h"

#include "base/json.h"
#include "base/json_write.h"
#include "objects/object.h"

#define SLOT_BITS 10
#define LONGEST_KEPT 240
/* Knuth's multiplier, which carries every bit of a word into the top ones */
#define GOLDEN_RATIO_32 0x9e3779b1U

typedef json_t *(decode_fn)(const struct rsvp_object *object);

/* A new object replaces whatever was in its slot. */
static struct slot {
	decode_fn *decode;
	json_t *frozen;
	u8 object[LONGEST_KEPT];
} slots[1 << SLOT_BITS];

static struct slot *slot_for(const void *object, size_t len)
{
	u32 hash = 0;

	for (size_t at = 0; at < len; at += 4)
		hash = (hash ^ get_be32((const u8 *)object + at)) *
		       GOLDEN_RATIO_32;
	return &slots[hash >> (32 - SLOT_BITS)];
}

static json_t *decode_once(const struct rsvp_object *object, decode_fn *decode)
{
	size_t len = rsvp_object_len(object);
	struct slot *slot;

	if (len > LONGEST_KEPT)
		return decode(object);
	slot = slot_for(object, len);
	if (!slot->frozen || slot->decode != decode ||
	    memcmp(slot->object, object, len) != 0) {
		json_decref(slot->frozen);
		slot->frozen = json_freeze(decode(object));
		slot->decode = decode;
		memcpy(slot->object, object, len);
	}
	return json_incref(slot->frozen);
}

json_t *decoded_object(const struct rsvp_object *object)
{
	return decode_once(object, rsvp_object_json);
}

static json_t *decode_with_octets(const struct rsvp_object *object)
{
	json_t *json = rsvp_response_object_json(object);

	put_hex(json, "raw", object, rsvp_object_len(object));
	return json;
}

static json_t *decode_steady_fields(const struct rsvp_object *response)
{
	static const char *const others[] = { "class",	 "ctype",   "name",
					      "arrival", "objects", NULL };
	json_t *json = rsvp_object_json(response);

	for (const char *const *key = others; *key; key++)
		json_object_del(json, *key);
	return json;
}

/* Without its arrival time and its objects, a response recurs too. */
static json_t *steady_fields(const struct hop *hop)
{
	size_t len = (const u8 *)hop->objects - (const u8 *)hop->response;
	u32 buffer[LONGEST_KEPT / 4];
	struct rsvp_response *response = memcpy(buffer, hop->response, len);

	response->object.length = htons(len);
	response->arrival = 0;
	return decode_once(&response->object, decode_steady_fields);
}

void put_response(json_t *json, const struct hop *hop)
{
	const struct rsvp_object *object;
	json_t *objects;

	put_number(json, "arrival", hop->arrival);
	put_frozen_members(json, steady_fields(hop));
	objects = put_array(json, "objects");
	rsvp_for_each_object(object, hop->objects, hop->end)
		json_array_append_new(objects,
				      decode_once(object, decode_with_octets));
}
