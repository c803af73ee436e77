// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <stdlib.h>

#include "base/addr.h"
#include "base/escape.h"
#include "base/hex.h"
#include "base/json.h"

json_t *text_json(const void *text, size_t len)
{
	char *escaped = malloc(ESCAPED_SIZE(len));
	json_t *json = NULL;

	if (escaped)
		json = json_string(
			escape_text(escaped, ESCAPED_SIZE(len), text, len));
	free(escaped);
	return json;
}

json_t *hex_json(const void *data, size_t len)
{
	char *text = malloc(2 * len + 1);
	json_t *json = text ? json_stringn_nocheck(hex_format(data, len, text),
						   2 * len) :
			      NULL;

	free(text);
	return json;
}

void put_number(json_t *json, const char *key, json_int_t number)
{
	json_object_set_new_nocheck(json, key, json_integer(number));
}

void put_bool(json_t *json, const char *key, bool value)
{
	json_object_set_new_nocheck(json, key, json_boolean(value));
}

void put_name(json_t *json, const char *key, const char *name)
{
	if (name)
		json_object_set_new_nocheck(json, key, json_string(name));
}

void put_text(json_t *json, const char *key, const void *text, size_t len)
{
	json_object_set_new_nocheck(json, key, text_json(text, len));
}

void put_hex(json_t *json, const char *key, const void *data, size_t len)
{
	json_object_set_new_nocheck(json, key, hex_json(data, len));
}

void put_addr(json_t *json, const char *key, const void *addr, size_t len)
{
	char text[ADDR_TEXT_MAX];

	put_name(json, key, addr_format(addr, len, text));
}

void put_known_addr(json_t *json, const char *key,
		    const struct rsvpdiag_addr *addr)
{
	if (addr->len)
		put_addr(json, key, addr->bytes, addr->len);
}

json_t *put_array(json_t *json, const char *key)
{
	json_t *array = json_array();

	return json_object_set_new_nocheck(json, key, array) ? NULL : array;
}

json_t *append_object(json_t *array)
{
	json_t *object = json_object();

	return json_array_append_new(array, object) ? NULL : object;
}

const char *string_at(const json_t *json, const char *key)
{
	return json_string_value(json_object_get(json, key));
}

json_int_t number_at(const json_t *json, const char *key)
{
	return json_integer_value(json_object_get(json, key));
}

/* Jansson makes strings of nothing else. */
bool is_utf8(const char *text, size_t len)
{
	json_t *string = json_stringn(text, len);
	bool valid = string;

	json_decref(string);
	return valid;
}
