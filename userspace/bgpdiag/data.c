// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "base/escape.h"
#include "capability.h"
#include "data.h"
#include "names.h"
#include "open.h"

#define ATTRIBUTE_UNUSED_FLAGS 0x0f

/*
 * Each reader gets at least one octet, and returns whether Data has its form.
 * If not, it has added only what is certain all the same.
 */
typedef bool reader_fn(json_t *json, struct span data);

static bool read_u16(json_t *json, const char *key, struct span data)
{
	if (data.len == 2)
		put_number(json, key, get_be16(data.data));
	return data.len == 2;
}

static bool read_length(json_t *json, struct span data)
{
	return read_u16(json, "length", data);
}

static bool read_message_type(json_t *json, struct span data)
{
	if (data.len != 1)
		return false;
	put_number(json, "message_type", data.data[0]);
	put_name(json, "message_name", bgp_type_name(data.data[0]));
	return true;
}

/* A version has one octet. BIRD swaps the two, and does not mean 1024. */
static bool read_version(json_t *json, struct span data)
{
	return !data.data[0] && read_u16(json, "version", data);
}

static bool read_as(json_t *json, struct span data)
{
	if (data.len != 4)
		return read_u16(json, "as", data);
	put_number(json, "as", get_be32(data.data));
	return true;
}

static bool read_router_id(json_t *json, struct span data)
{
	if (data.len == 4)
		put_addr(json, "router_id", data.data, 4);
	return data.len == 4;
}

static bool read_parameter(json_t *json, struct span data)
{
	struct span value;
	uint8_t type;

	if (!bgp_take_tlv(&data, 1, &type, &value) || data.len)
		return false;
	put_number(json, "parameter_type", type);
	return true;
}

static bool read_hold_time(json_t *json, struct span data)
{
	return read_u16(json, "hold_time", data);
}

/* Alone, or in its capability */
static bool read_role(json_t *json, struct span data)
{
	if (data.len == 3 && data.data[0] == BGP_CAP_ROLE && data.data[1] == 1)
		span_take(&data, 2);
	if (data.len == 1)
		put_name(json, "role", bgp_role_name(data.data[0]));
	return data.len == 1;
}

static json_t *put_attribute(json_t *json, uint8_t type)
{
	json_object_set_new(json, "attribute",
			    json_pack("{si ss}", "type", type, "name",
				      bgp_attribute_name(type)));
	return json_object_get(json, "attribute");
}

static bool read_attribute_type(json_t *json, struct span data)
{
	if (data.len == 1)
		put_attribute(json, data.data[0]);
	return data.len == 1;
}

static void put_family(json_t *json, const uint8_t *afi, uint8_t safi)
{
	json_object_set_new(json, "family",
			    describe_family(get_be16(afi), safi));
}

static void read_attribute_value(json_t *json, uint8_t type, struct span value)
{
	if (type == BGP_NEXT_HOP && value.len == 4)
		put_addr(json, "next_hop", value.data, 4);
	if ((type == BGP_MP_REACH || type == BGP_MP_UNREACH) && value.len >= 3)
		put_family(json, value.data, value.data[2]);
}

/*
 * A long attribute may have been cut. Believe its header then, unless the flags
 * show that Data begins with something else.
 */
static bool read_attribute(json_t *json, struct span data)
{
	uint8_t flags = data.data[0];
	bool wide = flags & BGP_ATTRIBUTE_EXTENDED_LENGTH;
	const uint8_t *header = span_take(&data, 3 + wide);
	json_t *attribute;
	size_t len;

	if (!header)
		return false;
	len = wide ? get_be16(header + 2) : header[2];
	if (data.len > len ||
	    (data.len < len && (flags & ATTRIBUTE_UNUSED_FLAGS)))
		return false;
	attribute = put_attribute(json, header[1]);
	put_number(attribute, "flags", flags);
	put_number(attribute, "length", len);
	if (data.len < len)
		return false;
	put_hex(attribute, "value", data.data, len);
	read_attribute_value(json, header[1], data);
	return true;
}

static bool read_prefix_limit(json_t *json, struct span data)
{
	if (data.len != 7)
		return false;
	put_family(json, data.data, data.data[2]);
	put_number(json, "prefix_limit", get_be32(data.data + 3));
	return true;
}

static bool is_whole_shutdown_message(struct span data)
{
	return data.data[0] == data.len - 1;
}

static bool read_shutdown_message(json_t *json, struct span data)
{
	const char *text = (const char *)data.data + 1;

	if (data.data[0] >= data.len)
		return false;
	put_text(json, "shutdown_message", text, data.data[0]);
	return is_whole_shutdown_message(data) && is_utf8(text, data.data[0]);
}

/* What is left is too short for a reason, or is a Hard Reset in another. */
static bool read_hard_reset(json_t *json, struct span data)
{
	(void)json;
	(void)data;
	return false;
}

/* The whole message. Its length was refused, so it may end before its family. */
static bool read_route_refresh(json_t *json, struct span data)
{
	const uint8_t *header = span_take(&data, BGP_HEADER_LEN);
	size_t len;

	if (!header || !bgp_marker_ok(header) ||
	    header[BGP_HEADER_LEN - 1] != BGP_ROUTE_REFRESH)
		return false;
	len = get_be16(header + BGP_MARKER_LEN);
	put_number(json, "length", len);
	if (data.len >= 4 && len >= BGP_HEADER_LEN + 4) {
		put_family(json, data.data, data.data[3]);
		put_number(json, "refresh_subtype", data.data[2]);
	}
	return len == BGP_HEADER_LEN + data.len;
}

/* No RFC gives this Data a form, so another one is no fault. */
#define BY_CUSTOM 0

/* The first row that fits counts. */
static const struct form {
	uint8_t code;
	uint8_t first_subcode;
	uint8_t last_subcode;
	uint16_t rfc;
	reader_fn *read;
} forms[] = {
	{ 1, 2, 2, 4271, read_length },
	{ 1, 3, 3, 4271, read_message_type },
	{ 2, 1, 1, 4271, read_version },
	{ 2, 2, 2, BY_CUSTOM, read_as },
	{ 2, 3, 3, BY_CUSTOM, read_router_id },
	{ 2, 4, 4, BY_CUSTOM, read_parameter },
	{ 2, 6, 6, BY_CUSTOM, read_hold_time },
	{ 2, 7, 7, 5492, describe_unsupported },
	{ 2, 11, 11, BY_CUSTOM, read_role },
	{ 3, 2, 2, 4271, read_attribute },
	{ 3, 3, 3, 4271, read_attribute_type },
	{ 3, 4, 6, 4271, read_attribute },
	{ 3, 8, 9, 4271, read_attribute },
	{ 3, 11, 11, BY_CUSTOM, read_attribute },
	{ 5, 1, 3, 6608, read_message_type },
	{ 5, 0, UINT8_MAX, BY_CUSTOM, read_message_type },
	{ 6, 1, 1, 4486, read_prefix_limit },
	{ 6, 2, 2, 9003, read_shutdown_message },
	{ 6, 4, 4, 9003, read_shutdown_message },
	{ 6, 9, 9, 8538, read_hard_reset },
	{ 7, 1, 1, 7313, read_route_refresh },
};

static const struct form *find_form(uint16_t error)
{
	for (size_t i = 0; i < sizeof(forms) / sizeof(*forms); i++)
		if (forms[i].code == BGP_CODE(error) &&
		    forms[i].first_subcode <= BGP_SUBCODE(error) &&
		    forms[i].last_subcode >= BGP_SUBCODE(error))
			return &forms[i];
	return NULL;
}

bool data_is_sentence(struct span data)
{
	for (size_t i = 0; i < data.len; i++)
		if (data.data[i] < ' ' || data.data[i] > '~')
			return false;
	return data.len > 4;
}

/* Some daemons send a sentence for any error, which must not pass for fields. */
static bool read_form(json_t *cause, const struct form *form, struct span data)
{
	json_t *found;
	bool whole;

	if (data_is_sentence(data) && !(form->read == read_shutdown_message &&
					is_whole_shutdown_message(data)))
		return false;
	found = json_object();
	whole = form->read(found, data);
	if (whole || form->rfc)
		json_object_update(cause, found);
	json_decref(found);
	return whole;
}

void describe_data(json_t *cause, uint16_t error, struct span data)
{
	const struct form *form = find_form(error);
	bool fsm = BGP_CODE(error) == BGP_CODE_FSM;
	bool sentence = data_is_sentence(data);

	if (!data.len || (form && read_form(cause, form, data)))
		return;
	if (sentence || fsm)
		put_text(cause, "text", data.data, data.len);
	/* Elsewhere, a sentence may be a shutdown message that was cut. */
	if (form && form->rfc && !(sentence && fsm))
		put_bool(cause, "malformed_data", true);
}

static bool print_attribute(const json_t *attribute)
{
	json_int_t flags = number_at(attribute, "flags");

	if (!attribute)
		return false;
	printf(", attribute %lld (%s)", number_at(attribute, "type"),
	       string_at(attribute, "name"));
	if (json_object_get(attribute, "flags"))
		printf(", flags 0x%02llx (%s %s%s), length %lld", flags,
		       flags & BGP_ATTRIBUTE_OPTIONAL ? "optional" :
							"well-known",
		       flags & BGP_ATTRIBUTE_TRANSITIVE ? "transitive" :
							  "non-transitive",
		       flags & BGP_ATTRIBUTE_PARTIAL ? " partial" : "",
		       number_at(attribute, "length"));
	if (json_string_length(json_object_get(attribute, "value")))
		printf(", value %s", string_at(attribute, "value"));
	return true;
}

static bool print_plain_fields(const json_t *cause)
{
	static const struct {
		const char *key;
		const char *label;
		const char *unit;
	} fields[] = {
		{ "length", "message length", "" },
		{ "version", "supports version", "" },
		{ "as", "AS", "" },
		{ "router_id", "router ID", "" },
		{ "parameter_type", "parameter type", "" },
		{ "hold_time", "hold time", " s" },
		{ "role", "role", "" },
		{ "next_hop", "next hop", "" },
		{ "prefix_limit", "limit", "" },
		{ "refresh_subtype", "subtype", "" },
	};
	bool any = false;

	for (size_t i = 0; i < sizeof(fields) / sizeof(*fields); i++) {
		const json_t *value = json_object_get(cause, fields[i].key);

		if (json_is_string(value))
			printf(", %s %s", fields[i].label,
			       json_string_value(value));
		else if (value)
			printf(", %s %lld%s", fields[i].label,
			       json_integer_value(value), fields[i].unit);
		any = any || value;
	}
	return any;
}

bool print_quoted(const json_t *json, const char *key, const char *label)
{
	const char *text = string_at(json, key);

	if (text) {
		printf(", %s ", label);
		escape_print_quoted(stdout, text);
	}
	return text;
}

bool print_data(const json_t *cause)
{
	const char *family = string_at(json_object_get(cause, "family"),
				       "name");
	const char *message = string_at(cause, "message_name");
	bool any = family || message;

	if (message)
		printf(", message type %lld (%s)",
		       number_at(cause, "message_type"), message);
	any |= print_unsupported(cause);
	any |= print_attribute(json_object_get(cause, "attribute"));
	if (family)
		printf(", %s", family);
	any |= print_plain_fields(cause);
	any |= print_quoted(cause, "shutdown_message", "shutdown message");
	any |= print_quoted(cause, "text", "text");
	return any;
}
