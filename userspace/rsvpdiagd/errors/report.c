// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <stdlib.h>

#include "base/escape.h"
#include "base/json.h"
#include "objects/flags.h"
#include "objects/lsp.h"
#include "objects/names.h"
#include "objects/object.h"
#include "report.h"
#include "rsvpdiagd/phrase.h"

/* These keep a line, and an environment, to a few pages. */
#define MAX_SUBOBJECTS 64
#define MAX_SESSIONS 64
#define MAX_LEAVES 64

typedef void print_fn(FILE *out, const json_t *fields);

static void put_spec(json_t *fields, const struct error_spec *spec)
{
	char text[ERROR_VALUE_TEXT_MAX];

	put_addr(fields, "error_node", spec->node.bytes, spec->node.len);
	put_number(fields, "error_flags", spec->flags);
	json_object_set_new(fields, "error_flag_names",
			    flag_names_json(error_flags, spec->flags));
	put_number(fields, "error_code", spec->code);
	put_name(fields, "error_code_name", rsvp_error_code_name(spec->code));
	put_number(fields, "error_value", spec->value);
	put_name(fields, "error_value_name",
		 rsvp_error_value_text(spec->code, spec->value, text));
}

/* The first interface that an IF_ID ERROR_SPEC names is the one in trouble. */
static void put_interface(json_t *fields, const struct rsvp_object *spec)
{
	json_t *json = rsvp_object_json(spec), *tlv;
	size_t i;

	json_array_foreach(json_object_get(json, "if_id"), i, tlv) {
		if (!string_at(tlv, "address"))
			continue;
		put_name(fields, "error_interface", string_at(tlv, "address"));
		if (json_object_get(tlv, "interface_id"))
			put_number(fields, "error_interface_id",
				   number_at(tlv, "interface_id"));
		break;
	}
	json_decref(json);
}

static void put_user_error(json_t *fields,
			   const struct rsvpdiag_user_error *user)
{
	struct rsvpdiag_subobject sub;
	json_t *list = json_array();
	size_t offset = 0, count = 0;

	put_number(fields, "enterprise", user->enterprise);
	put_number(fields, "sub_org", user->sub_org);
	put_number(fields, "value", user->value);
	put_text(fields, "description", user->description,
		 user->description_len);
	while (rsvpdiag_subobject_next(user, &offset, &sub)) {
		if (++count <= MAX_SUBOBJECTS)
			json_array_append_new(
				list,
				json_pack("{si so}", "type", sub.type, "hex",
					  hex_json(sub.contents, sub.len)));
	}
	json_object_set_new(fields, "subobjects", list);
	if (count > MAX_SUBOBJECTS)
		put_number(fields, "subobjects_omitted",
			   count - MAX_SUBOBJECTS);
}

/**
 * struct subjects - what an error is about, as its objects are walked
 * @list: an item for each sender of each session, up to MAX_SESSIONS
 * @item: the one at hand, or NULL past that limit
 * @count: how many there would be without it
 * @n_leaves: how many leaves all the items have
 * @session: the last one, or NULL
 * @has_sender: @item has one
 */
struct subjects {
	json_t *list;
	json_t *item;
	size_t count;
	size_t n_leaves;
	const struct rsvp_object *session;
	bool has_sender;
};

static void begin_subject(struct subjects *all)
{
	all->item = ++all->count <= MAX_SESSIONS ? append_object(all->list) :
						   NULL;
	all->has_sender = false;
}

static void add_session(struct subjects *all, const struct rsvp_object *session)
{
	if (all->session)
		begin_subject(all);
	all->session = session;
	if (all->item)
		put_phrase(all->item, "session", print_session, session);
}

static void add_sender(struct subjects *all, const struct rsvp_object *sender)
{
	if (all->has_sender && all->session)
		add_session(all, all->session);
	if (all->item && !all->has_sender)
		put_phrase(all->item, "sender", print_sender, sender);
	all->has_sender = true;
}

static void add_leaf(struct subjects *all, struct rsvpdiag_addr leaf)
{
	json_t *leaves = json_object_get(all->item, "leaves");
	char text[ADDR_TEXT_MAX];

	if (++all->n_leaves > MAX_LEAVES)
		put_number(all->item, "leaves_omitted",
			   number_at(all->item, "leaves_omitted") + 1);
	else
		json_array_append_new(leaves ?: put_array(all->item, "leaves"),
				      json_string(addr_format(leaf.bytes,
							      leaf.len, text)));
}

/* A Notify lists sessions (RFC 3473), a flow descriptor senders, and either leaves. */
static void add_to_subjects(struct subjects *all,
			    const struct rsvp_object *object)
{
	struct rsvpdiag_addr leaf = lsp_leaf(object);

	if (object->class_num == RSVP_CLASS_SESSION)
		add_session(all, object);
	else if (object->class_num == RSVP_CLASS_SENDER_TEMPLATE ||
		 object->class_num == RSVP_CLASS_FILTER_SPEC)
		add_sender(all, object);
	else if (leaf.len && all->item)
		add_leaf(all, leaf);
}

/* The first one's keys are the error's own too. */
static void put_subjects(json_t *fields, const struct rsvp_message *message)
{
	struct subjects all = { .list = json_array() };
	const struct rsvp_object *object;

	begin_subject(&all);
	rsvp_for_each_object(object, message->objects, message->end)
		add_to_subjects(&all, object);
	json_object_update(fields, json_array_get(all.list, 0));
	if (all.count > 1)
		json_object_set(fields, "sessions", all.list);
	if (all.count > MAX_SESSIONS)
		put_number(fields, "sessions_omitted",
			   all.count - MAX_SESSIONS);
	json_decref(all.list);
}

json_t *report_fields(const struct report *report)
{
	const struct rsvp_message *message = report->message;
	const struct captured_packet *packet = report->packet;
	json_t *fields = json_object();

	put_number(fields, "type", message->header->type);
	put_name(fields, "type_name", rsvp_type_name(message->header->type));
	put_addr(fields, "source", packet->src, packet->alen);
	put_addr(fields, "destination", packet->dst, packet->alen);
	if (report->interface)
		put_text(fields, "interface", report->interface,
			 strlen(report->interface));
	put_name(fields, "malformed", report->malformed);
	put_subjects(fields, message);
	if (report->spec) {
		put_spec(fields, report->spec);
		put_interface(fields, rsvp_message_find(message,
							RSVP_CLASS_ERROR_SPEC));
	}
	put_name(fields, "name", report->name);
	if (report->user)
		put_user_error(fields, report->user);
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

static void print_flags(FILE *out, const json_t *fields)
{
	json_int_t flags = number_at(fields, "error_flags");

	if (flags)
		fprintf(out, " flags 0x%llx", flags);
	flag_names_print(out, json_object_get(fields, "error_flag_names"));
}

static void print_words(FILE *out, const json_t *list)
{
	const json_t *word;
	size_t i;

	json_array_foreach(list, i, word)
		fprintf(out, "%s%s", i ? " " : "", json_string_value(word));
}

static void print_subject(FILE *out, const json_t *item, const char *lead)
{
	const json_t *leaves = json_object_get(item, "leaves");

	print_field(out, item, "session", lead, "");
	print_field(out, item, "sender", " sender ", "");
	if (leaves)
		fputs(json_array_size(leaves) == 1 ? " leaf " : " leaves ",
		      out);
	print_words(out, leaves);
	print_field(out, item, "leaves_omitted", " and ", " more leaves");
}

static void print_subjects(FILE *out, const json_t *fields)
{
	const json_t *list = json_object_get(fields, "sessions"), *item;
	size_t i;

	if (!list)
		print_subject(out, fields, "; session ");
	json_array_foreach(list, i, item)
		print_subject(out, item, "; session ");
	print_field(out, fields, "sessions_omitted", "; and ", " more");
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
	print_field(out, fields, "error_interface", " interface ", "");
	print_field(out, fields, "error_interface_id", " id ", "");
	print_field(out, fields, "error_code", " code ", "");
	print_field(out, fields, "error_code_name", " (", ")");
	print_field(out, fields, "error_value", " error-value ", "");
	print_field(out, fields, "error_value_name", " (", ")");
	print_flags(out, fields);
	print_subjects(out, fields);
}

static char *printed(print_fn *print, const json_t *fields)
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

static void print_flat_flags(FILE *out, const json_t *fields)
{
	print_words(out, json_object_get(fields, "error_flag_names"));
}

static void print_flat_leaves(FILE *out, const json_t *fields)
{
	print_words(out, json_object_get(fields, "leaves"));
}

static void print_flat_sessions(FILE *out, const json_t *fields)
{
	const json_t *item;
	size_t i;

	json_array_foreach(json_object_get(fields, "sessions"), i, item)
		print_subject(out, item, i ? "\nsession " : "session ");
}

static void flatten(json_t *fields, const char *key, print_fn *print)
{
	char *text = printed(print, fields);

	put_name(fields, key, text);
	free(text);
}

void report_flatten(json_t *fields)
{
	flatten(fields, "subobjects", print_flat_subobjects);
	flatten(fields, "error_flag_names", print_flat_flags);
	if (json_object_get(fields, "leaves"))
		flatten(fields, "leaves", print_flat_leaves);
	if (json_object_get(fields, "sessions"))
		flatten(fields, "sessions", print_flat_sessions);
}
