// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "base/escape.h"
#include "describe.h"
#include "names.h"

#define BGP_HARD_RESET BGP_ERROR(6, 9)

void print_json_line(const json_t *json)
{
	json_dumpf(json, stdout, JSON_COMPACT);
	putchar('\n');
}

static json_t *describe_router_id(uint32_t id)
{
	return json_string(inet_ntoa((struct in_addr){ htonl(id) }));
}

static json_t *describe_error(uint16_t error)
{
	return json_pack("{si si ss ss}", "code", BGP_CODE(error), "subcode",
			 BGP_SUBCODE(error), "code_name", bgp_code_name(error),
			 "subcode_name", bgp_subcode_name(error));
}

void print_codes(const json_t *error)
{
	printf("%lld/%lld (%s", number_at(error, "code"),
	       number_at(error, "subcode"), string_at(error, "code_name"));
	if (number_at(error, "subcode") ||
	    number_at(error, "code") == BGP_CODE_FSM)
		printf(": %s", string_at(error, "subcode_name"));
	putchar(')');
}

static bool is_sentence(struct span data)
{
	for (size_t i = 0; i < data.len; i++)
		if (data.data[i] < ' ' || data.data[i] > '~')
			return false;
	return data.len > 4;
}

/* Interpret Data where we can. It is given in hex in any case. */
static void describe_data(json_t *json, uint16_t error, struct span data)
{
	if (error == BGP_HARD_RESET && data.len >= 2) {
		error = get_be16(span_take(&data, 2));
		json_object_set_new(json, "reason", describe_error(error));
	}
	if (!data.len)
		return;

	if (BGP_CODE(error) == BGP_CODE_FSM && data.len == 1) {
		put_number(json, "message_type", data.data[0]);
		put_name(json, "message_name", bgp_type_name(data.data[0]));
	} else if ((error == BGP_SHUTDOWN || error == BGP_RESET) &&
		   data.data[0] < data.len) {
		put_text(json, "shutdown_message", data.data + 1, data.data[0]);
	} else if (BGP_CODE(error) == BGP_CODE_FSM || is_sentence(data)) {
		put_text(json, "text", data.data, data.len);
	}
}

json_t *describe_cause(const struct cause *cause)
{
	const struct bgp_notification *sent = &cause->notification;
	json_t *json = describe_error(sent->error);

	put_name(json, "origin", cause_origin_names[cause->origin]);
	put_hex(json, "data", sent->data, sent->len);
	describe_data(json, sent->error,
		      (struct span){ sent->data, sent->len });
	if (*cause->detail)
		put_text(json, "detail", cause->detail, strlen(cause->detail));
	return json;
}

static bool print_quoted(const json_t *json, const char *key, const char *label)
{
	const char *text = string_at(json, key);

	if (text) {
		printf(", %s ", label);
		escape_print_quoted(stdout, text);
	}
	return text;
}

static void print_nested_error(const json_t *json, const char *key,
			       const char *label)
{
	const json_t *error = json_object_get(json, key);

	if (error) {
		printf(", %s ", label);
		print_codes(error);
	}
}

void print_cause_data(const json_t *cause)
{
	print_nested_error(cause, "reason", "for");
	if (string_at(cause, "message_name"))
		printf(", message type %lld (%s)",
		       number_at(cause, "message_type"),
		       string_at(cause, "message_name"));
	else if (!print_quoted(cause, "shutdown_message", "shutdown message") &&
		 !print_quoted(cause, "text", "text") &&
		 *string_at(cause, "data"))
		printf(", data %s", string_at(cause, "data"));
}

void print_cause(const json_t *cause)
{
	printf("%s ", string_at(cause, "origin"));
	print_codes(cause);
	print_cause_data(cause);
	if (string_at(cause, "detail"))
		printf(": %s", string_at(cause, "detail"));
}

void describe_speaker(json_t *into, uint32_t router_id,
		      const struct session_info *info)
{
	json_object_set_new(into, "router_id", describe_router_id(router_id));
	if (info->has_flap)
		json_object_set_new(into, "last_flap",
				    describe_error(info->flap));
	if (info->description_len)
		put_text(into, "description", info->description,
			 info->description_len);
}

void print_speaker(const json_t *speaker)
{
	printf("router ID %s", string_at(speaker, "router_id"));
	print_nested_error(speaker, "last_flap", "last flap");
	print_quoted(speaker, "description", "description");
}
