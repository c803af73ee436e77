// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <stdlib.h>

#include "base/escape.h"
#include "base/hex.h"
#include "grammar/print.h"
#include "objects/names.h"
#include "proto/identity.h"
#include "report.h"

/* These keep a line, and an environment, to a few pages. */
#define MAX_SUBOBJECTS 64
#define PHRASE_MAX (2 * RSVP_DIAG_MAX_SESSION_LEN + 16)

static void set_string(json_t *fields, const char *key, const char *value)
{
	if (value)
		json_object_set_new(fields, key, json_string(value));
}

static void set_number(json_t *fields, const char *key, json_int_t value)
{
	json_object_set_new(fields, key, json_integer(value));
}

static void set_escaped(json_t *fields, const char *key, const char *text,
			size_t len)
{
	char escaped[ESCAPED_SIZE(RSVPDIAG_USER_ERROR_MAX_DESCRIPTION)];

	set_string(fields, key,
		   escape_text(escaped, sizeof(escaped), text, len));
}

static void set_address(json_t *fields, const char *key, const void *addr,
			unsigned int alen)
{
	char text[ADDR_TEXT_MAX];

	set_string(fields, key, addr_format(addr, alen, text));
}

/* What follows the keyword @key in rsvpctl's phrase for @object */
static void set_phrase(json_t *fields, const char *key,
		       void (*print)(FILE *out, const void *object),
		       const struct rsvp_object *object)
{
	uint32_t copy[RSVP_DIAG_MAX_SESSION_LEN / 4];
	struct rsvp_object *masked = (void *)copy;
	char text[PHRASE_MAX] = "";
	const struct rsvp_form *form;
	FILE *out;

	if (!object || rsvp_object_len(object) > sizeof(copy))
		return;
	memcpy(copy, object, rsvp_object_len(object));
	form = masked->class_num == RSVP_CLASS_SESSION ?
		       rsvp_session_form(masked->ctype) :
		       rsvp_sender_form(masked->ctype);
	if (form->len == rsvp_object_len(masked))
		rsvp_identity_mask(masked);
	out = fmemopen(text, sizeof(text), "w");
	if (!out)
		return;
	print(out, masked);
	fclose(out);
	set_string(fields, key, text + strlen(key) + 1);
}

static void set_spec(json_t *fields, const struct error_spec *spec)
{
	set_address(fields, "error_node", spec->node.bytes, spec->node.len);
	set_number(fields, "error_flags", spec->flags);
	set_number(fields, "error_code", spec->code);
	set_string(fields, "error_code_name", rsvp_error_code_name(spec->code));
	set_number(fields, "error_value", spec->value);
	set_string(fields, "error_value_name",
		   rsvp_error_value_name(spec->code, spec->value));
}

static void set_user_error(json_t *fields,
			   const struct rsvpdiag_user_error *user)
{
	char hex[2 * RSVPDIAG_USER_ERROR_MAX_CONTENTS + 1];
	struct rsvpdiag_subobject sub;
	json_t *list = json_array();
	size_t offset = 0, count = 0;

	set_number(fields, "enterprise", user->enterprise);
	set_number(fields, "sub_org", user->sub_org);
	set_number(fields, "value", user->value);
	set_escaped(fields, "description", user->description,
		    user->description_len);
	while (rsvpdiag_subobject_next(user, &offset, &sub)) {
		if (++count > MAX_SUBOBJECTS)
			continue;
		hex_format(sub.contents, sub.len, hex);
		json_array_append_new(list, json_pack("{si ss}", "type",
						      sub.type, "hex", hex));
	}
	json_object_set_new(fields, "subobjects", list);
	if (count > MAX_SUBOBJECTS)
		set_number(fields, "subobjects_omitted",
			   count - MAX_SUBOBJECTS);
}

json_t *report_fields(const struct report *report)
{
	const struct rsvp_message *message = report->message;
	const struct rsvp_packet *packet = report->packet;
	json_t *fields = json_object();

	set_number(fields, "type", message->header->type);
	set_string(fields, "type_name", rsvp_type_name(message->header->type));
	set_address(fields, "source", packet->src, packet->alen);
	set_address(fields, "destination", packet->dst, packet->alen);
	if (report->interface)
		set_escaped(fields, "interface", report->interface,
			    strlen(report->interface));
	set_string(fields, "malformed", report->malformed);
	set_phrase(fields, "session", print_session,
		   rsvp_message_find(message, RSVP_CLASS_SESSION));
	set_phrase(fields, "sender", print_sender,
		   rsvp_message_find(message, RSVP_CLASS_SENDER_TEMPLATE) ?:
			   rsvp_message_find(message, RSVP_CLASS_FILTER_SPEC));
	if (report->spec)
		set_spec(fields, report->spec);
	set_string(fields, "name", report->name);
	if (report->user)
		set_user_error(fields, report->user);
	return fields;
}

static void print_field(FILE *out, const json_t *fields, const char *key,
			const char *before, const char *after)
{
	const json_t *value = json_object_get(fields, key);

	if (json_is_string(value))
		fprintf(out, "%s%s%s", before, json_string_value(value), after);
	else if (json_is_integer(value))
		fprintf(out, "%s%lld%s", before, json_integer_value(value),
			after);
}

static void print_subobjects(FILE *out, const json_t *fields, const char *lead)
{
	const json_t *list = json_object_get(fields, "subobjects"), *sub;
	size_t i;

	json_array_foreach(list, i, sub) {
		print_field(out, sub, "type", i ? " " : lead, ":");
		print_field(out, sub, "hex", "", "");
	}
}

static void print_line(FILE *out, const json_t *fields)
{
	const json_t *description = json_object_get(fields, "description");

	if (json_object_get(fields, "malformed"))
		fputs("malformed ", out);
	if (json_object_get(fields, "type_name"))
		print_field(out, fields, "type_name", "", "");
	else
		print_field(out, fields, "type", "message of type ", "");
	print_field(out, fields, "source", " from ", "");
	print_field(out, fields, "interface", " on ", "");
	print_field(out, fields, "malformed", ": ", "");
	print_field(out, fields, "name", ": ", "");
	print_field(out, fields, "enterprise", ": enterprise ", "");
	print_field(out, fields, "sub_org", " sub-org ", "");
	print_field(out, fields, "value", " value ", "");
	if (json_string_length(description)) {
		putc(' ', out);
		escape_print_quoted(out, json_string_value(description));
	}
	print_subobjects(out, fields, " subobjects ");
	print_field(out, fields, "subobjects_omitted", " and ", " more");
	print_field(out, fields, "error_node", "; node ", "");
	print_field(out, fields, "error_code", " code ", "");
	print_field(out, fields, "error_code_name", " (", ")");
	print_field(out, fields, "error_value", " error-value ", "");
	print_field(out, fields, "error_value_name", " (", ")");
	print_field(out, fields, "session", "; session ", "");
	print_field(out, fields, "sender", " sender ", "");
}

static char *printed(void (*print)(FILE *out, const json_t *fields),
		     const json_t *fields)
{
	char *text = NULL;
	size_t len;
	FILE *out = open_memstream(&text, &len);

	if (!out)
		return NULL;
	print(out, fields);
	fclose(out);
	return text;
}

char *report_text(const json_t *fields)
{
	return printed(print_line, fields);
}

static void print_flat_subobjects(FILE *out, const json_t *fields)
{
	print_subobjects(out, fields, "");
}

void report_flatten(json_t *fields)
{
	char *text = printed(print_flat_subobjects, fields);

	set_string(fields, "subobjects", text);
	free(text);
}
