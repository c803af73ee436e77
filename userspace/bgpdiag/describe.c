// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "capability.h"
#include "data.h"
#include "describe.h"
#include "names.h"

void print_json_line(const json_t *json)
{
	json_dumpf(json, stdout, JSON_COMPACT);
	putchar('\n');
}

void print_in_vrf(const json_t *json)
{
	if (string_at(json, "vrf"))
		printf(" in VRF %s", string_at(json, "vrf"));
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

json_t *describe_cause(const struct cause *cause)
{
	const struct bgp_notification *sent = &cause->notification;
	struct span data = { sent->data, sent->len };
	uint16_t error = sent->error;
	json_t *json = describe_error(error);

	put_name(json, "origin", cause_origin_names[cause->origin]);
	put_hex(json, "data", sent->data, sent->len);
	if (error == BGP_HARD_RESET && data.len >= 2 &&
	    !data_is_sentence(data)) {
		error = get_be16(span_take(&data, 2));
		json_object_set_new(json, "reason", describe_error(error));
	}
	describe_data(json, error, data);
	if (*cause->detail)
		put_text(json, "detail", cause->detail, strlen(cause->detail));
	return json;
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
	const char *hex = string_at(cause, "data");
	size_t reason_digits = json_object_get(cause, "reason") ? 4 : 0;
	bool explained;

	print_nested_error(cause, "reason", "for");
	explained = print_data(cause);
	if (json_object_get(cause, "malformed_data"))
		printf(", cut or malformed data %s", hex);
	else if (!explained && strlen(hex) > reason_digits)
		printf(", data %s", hex);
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
		      const struct session_info *info,
		      const struct capability_list *list)
{
	describe_offer(into, (struct span){ list->bytes, list->len });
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
	print_offer(speaker);
	printf("router ID %s", string_at(speaker, "router_id"));
	print_nested_error(speaker, "last_flap", "last flap");
	print_quoted(speaker, "description", "description");
}
