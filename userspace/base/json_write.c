// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Jansson calls fwrite() for each token, and snprintf() for each integer and to
 * look for cycles: 1.4 million instructions for a trace of five hops, ten times
 * what this takes. Escapes and reals are still left to it.
 */
#include "base/json_write.h"

#include <stdbool.h>

#include "base/units.h"

/* A frozen value is a string of this and its text. No other string has a NUL. */
#define FROZEN '\0'
/* The key of a frozen object that stands for its members */
#define MEMBERS ""

static bool is_plain(unsigned char letter)
{
	return letter >= ' ' && letter != '"' && letter != '\\';
}

/* False, with nothing printed, if it needs escapes */
static bool write_plain(FILE *out, const char *text)
{
	size_t len = 0;

	while (is_plain(text[len]))
		len++;
	if (text[len])
		return false;
	putc_unlocked('"', out);
	fwrite_unlocked(text, 1, len, out);
	putc_unlocked('"', out);
	return true;
}

static void write_slowly(FILE *out, const json_t *json)
{
	json_dumpf(json, out, JSON_ENCODE_ANY);
}

static bool is_frozen(const json_t *json)
{
	return json_string_length(json) && *json_string_value(json) == FROZEN;
}

/* Leave out @trim characters at each end. */
static void write_frozen(FILE *out, const json_t *json, size_t trim)
{
	fwrite_unlocked(json_string_value(json) + 1 + trim, 1,
			json_string_length(json) - 1 - 2 * trim, out);
}

static void write_string(FILE *out, const json_t *json)
{
	if (is_frozen(json))
		write_frozen(out, json, 0);
	else if (!write_plain(out, json_string_value(json)))
		write_slowly(out, json);
}

static void write_member(FILE *out, const char *key, const json_t *value)
{
	if (*key == *MEMBERS && is_frozen(value)) {
		write_frozen(out, value, 1);
		return;
	}
	if (!write_plain(out, key)) {
		json_t *string = json_string(key);

		write_slowly(out, string);
		json_decref(string);
	}
	putc_unlocked(':', out);
	json_write(out, value);
}

static void write_object(FILE *out, json_t *json)
{
	void *member = json_object_iter(json);

	putc_unlocked('{', out);
	while (member) {
		write_member(out, json_object_iter_key(member),
			     json_object_iter_value(member));
		member = json_object_iter_next(json, member);
		if (member)
			putc_unlocked(',', out);
	}
	putc_unlocked('}', out);
}

static void write_array(FILE *out, const json_t *json)
{
	size_t size = json_array_size(json);

	putc_unlocked('[', out);
	for (size_t i = 0; i < size; i++) {
		if (i)
			putc_unlocked(',', out);
		json_write(out, json_array_get(json, i));
	}
	putc_unlocked(']', out);
}

static void write_integer(FILE *out, const json_t *json)
{
	json_int_t value = json_integer_value(json);
	char text[sizeof("4294967295")];

	if (value < 0 || value > UINT32_MAX)
		write_slowly(out, json);
	else
		fwrite_unlocked(text, 1, decimal_format(text, value) - text,
				out);
}

void json_write(FILE *out, const json_t *json)
{
	if (json_is_object(json))
		write_object(out, (json_t *)json);
	else if (json_is_array(json))
		write_array(out, json);
	else if (json_is_string(json))
		write_string(out, json);
	else if (json_is_integer(json))
		write_integer(out, json);
	else if (json_is_boolean(json))
		fputs_unlocked(json_is_true(json) ? "true" : "false", out);
	else
		write_slowly(out, json);
}

/* The stream is kept, as opening one costs more than most values do to print. */
json_t *json_freeze(json_t *json)
{
	static FILE *out;
	static char *text;
	static size_t len;
	json_t *frozen = NULL;

	out = out ?: open_memstream(&text, &len);
	if (out && json) {
		rewind(out);
		putc_unlocked(FROZEN, out);
		json_write(out, json);
		if (!fflush(out) && !ferror(out))
			frozen = json_stringn_nocheck(text, len);
	}
	json_decref(json);
	return frozen;
}

void put_frozen_members(json_t *json, json_t *frozen)
{
	json_object_set_new(json, MEMBERS, frozen);
}
