// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Objects as text. It is made from their JSON, so the two cannot disagree. */
#include "objects/object.h"

#include "base/escape.h"
#include "base/json.h"
#include "base/units.h"
#include "objects/flags.h"

#define STEP 2

static bool among(const char *key, const char *const *keys)
{
	while (*keys && strcmp(*keys, key) != 0)
		keys++;
	return *keys;
}

#define AMONG(key, ...) among(key, (const char *const[]){ __VA_ARGS__, NULL })

static void print_string(FILE *out, const char *key, const char *text)
{
	if (!*text || strchr(text, ' ') ||
	    AMONG(key, "description", "session_name", "unusable_reason"))
		escape_print_quoted(out, text);
	else
		fputs(text, out);
}

static void print_value(FILE *out, const char *key, const json_t *value)
{
	char text[UNITS_TEXT_MAX];
	const json_t *item;
	size_t index;

	if (json_is_string(value))
		print_string(out, key, json_string_value(value));
	else if (AMONG(key, "rate", "peak", "rspec", "bandwidth"))
		fputs(rate_format(json_number_value(value), text), out);
	else if (AMONG(key, "burst"))
		fputs(size_format(json_number_value(value), text), out);
	else if (AMONG(key, "flags", "options", "l3pid", "exclude_any",
		       "include_any", "include_all"))
		fprintf(out, "0x%llx", json_integer_value(value));
	else if (json_is_integer(value))
		fprintf(out, "%lld", json_integer_value(value));

	json_array_foreach(value, index, item) {
		if (index)
			fputc(',', out);
		print_value(out, key, item);
	}
}

static bool takes_own_lines(const json_t *value)
{
	return json_is_object(value) ||
	       json_is_object(json_array_get(value, 0));
}

/* Some objects have their body in "hex" as well as in fields. */
static bool is_opaque(const json_t *json)
{
	const char *key;
	json_t *value;

	if (!json_object_get(json, "class") ||
	    json_object_get(json, "malformed"))
		return true;
	json_object_foreach((json_t *)json, key, value) {
		if (!AMONG(key, "class", "ctype", "name", "hex"))
			return false;
	}
	return true;
}

/* Leave out what is empty or clear, and what other members say better. */
static bool is_shown(const json_t *json, const char *key, const json_t *value)
{
	if (takes_own_lines(value) || json_is_false(value))
		return false;
	if (AMONG(key, "name", "r_error", "tlvs", "flag_names"))
		return false;
	if (json_is_array(value))
		return json_array_size(value);
	if (AMONG(key, "flags"))
		return json_integer_value(value);
	if (AMONG(key, "class"))
		return !json_object_get(json, "name");
	if (AMONG(key, "service"))
		return !json_object_get(json, "service_name");
	if (AMONG(key, "options"))
		return !json_object_get(json, "style");
	/* Decoded fields imply the C-Type. A DIAG_SELECT entry has none. */
	return !AMONG(key, "ctype", "hex") || is_opaque(json);
}

static void print_line(FILE *out, const json_t *json)
{
	const char *name = string_at(json, "name");
	const char *gap = name ? " " : "";
	const char *key;
	json_t *value;

	fputs(name ?: "", out);
	json_object_foreach((json_t *)json, key, value) {
		if (!is_shown(json, key, value))
			continue;
		fputs(gap, out);
		gap = " ";
		if (!AMONG(key, "kind", "style", "service_name"))
			fprintf(out, json_is_true(value) ? "%s" : "%s ", key);
		print_value(out, key, value);
		if (AMONG(key, "flags"))
			flag_names_print(out,
					 json_object_get(json, "flag_names"));
	}
	fputc('\n', out);
}

static void print_tree(FILE *out, const char *role, const json_t *json,
		       int indent)
{
	json_t *value, *item;
	const char *key;
	size_t index;

	fprintf(out, "%*s", indent, "");
	if (role)
		fprintf(out, "%s: ", role);
	print_line(out, json);
	json_object_foreach((json_t *)json, key, value) {
		if (json_is_object(value)) {
			print_tree(out, key, value, indent + STEP);
		} else if (takes_own_lines(value)) {
			json_array_foreach(value, index, item)
				print_tree(out, NULL, item, indent + STEP);
		}
	}
}

void rsvp_json_print(FILE *out, const json_t *json, int indent)
{
	print_tree(out, NULL, json, indent);
}

void rsvp_object_print(FILE *out, const struct rsvp_object *object, int indent)
{
	json_t *json = rsvp_object_json(object);

	rsvp_json_print(out, json, indent);
	json_decref(json);
}
