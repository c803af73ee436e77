// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <stdio.h>

#include "capability.h"
#include "names.h"
#include "open.h"

/*
 * The values whose form we check: a head, and then any number of entries. Each
 * entry begins with an AFI, and has a SAFI further on.
 */
static const struct layout {
	uint8_t code;
	uint8_t head_len;
	uint8_t entry_len; /* 0 if there is only the head */
	uint8_t safi_at;
} layouts[] = {
	{ BGP_CAP_MULTIPROTOCOL, 4, 0, 0 },
	{ BGP_CAP_ROUTE_REFRESH, 0, 0, 0 },
	{ BGP_CAP_EXTENDED_NEXT_HOP, 0, 6, 3 },
	{ BGP_CAP_EXTENDED_MESSAGE, 0, 0, 0 },
	{ BGP_CAP_MULTIPLE_LABELS, 0, 4, 2 },
	{ BGP_CAP_ROLE, 1, 0, 0 },
	{ BGP_CAP_GRACEFUL_RESTART, 2, 4, 2 },
	{ BGP_CAP_AS4, 4, 0, 0 },
	{ BGP_CAP_ADD_PATH, 0, 4, 2 },
	{ BGP_CAP_ENHANCED_REFRESH, 0, 0, 0 },
	{ BGP_CAP_LONG_LIVED_RESTART, 0, 7, 2 },
};

json_t *describe_family(uint16_t afi, uint8_t safi)
{
	char name[BGP_FAMILY_NAME_SIZE];

	return json_pack("{si si ss}", "afi", afi, "safi", safi, "name",
			 bgp_family_name(afi, safi, name));
}

static const struct layout *find_layout(uint8_t code)
{
	for (size_t i = 0; i < sizeof(layouts) / sizeof(*layouts); i++)
		if (layouts[i].code == code)
			return &layouts[i];
	return NULL;
}

static void add_family(json_t *json, const uint8_t *entry, size_t safi_at)
{
	json_array_append_new(json_object_get(json, "families") ?:
				      put_array(json, "families"),
			      describe_family(get_be16(entry), entry[safi_at]));
}

/* Adds nothing to @json if the value is malformed. */
static bool describe_value(json_t *json, uint8_t code, struct span value)
{
	const struct layout *layout = find_layout(code);
	const uint8_t *head;

	if (!layout)
		return true;
	head = span_take(&value, layout->head_len);
	if (!head ||
	    (layout->entry_len ? value.len % layout->entry_len : value.len))
		return false;

	if (code == BGP_CAP_MULTIPROTOCOL)
		add_family(json, head, 3);
	else if (code == BGP_CAP_ROLE)
		put_name(json, "role", bgp_role_name(*head));
	while (value.len)
		add_family(json, span_take(&value, layout->entry_len),
			   layout->safi_at);
	return true;
}

static json_t *describe_capability(uint8_t code, struct span value)
{
	json_t *json = json_pack("{si ss so}", "code", code, "name",
				 bgp_capability_name(code), "value",
				 hex_json(value.data, value.len));

	if (!describe_value(json, code, value))
		put_bool(json, "malformed", true);
	return json;
}

static bool is_named(const json_t *capability)
{
	return strcmp(string_at(capability, "name"), BGP_UNKNOWN) != 0;
}

static void print_name(const json_t *capability)
{
	fputs(string_at(capability, "name"), stdout);
	if (string_at(capability, "role"))
		printf(" %s", string_at(capability, "role"));
}

static void print_families(const json_t *families)
{
	const json_t *family;
	size_t i;

	json_array_foreach(families, i, family)
		printf("%s%s", i ? " + " : "", string_at(family, "name"));
}

void describe_offer(json_t *into, struct span list)
{
	json_t *all = put_array(into, "capability_list");
	json_t *families = put_array(into, "families");
	bool common = false;
	struct span value;
	uint8_t code;

	while (bgp_take_tlv(&list, 1, &code, &value)) {
		json_t *json = describe_capability(code, value);

		if (code == BGP_CAP_MULTIPROTOCOL) {
			json_array_extend(families,
					  json_object_get(json, "families"));
			common |= bgp_we_offer(code, value);
		}
		json_array_append_new(all, json);
	}
	/* A speaker that names no family has IPv4 unicast. */
	put_bool(into, "no_common_family",
		 json_array_size(families) && !common);
}

/* Name each code once, but do not hide a malformed one behind a good one. */
static void print_capabilities(const json_t *list)
{
	bool printed[UINT8_MAX + 1][2] = {};
	const json_t *each;
	size_t i;

	json_array_foreach(list, i, each) {
		bool malformed = json_object_get(each, "malformed");
		uint8_t code = number_at(each, "code");

		if (printed[code][malformed])
			continue;
		printed[code][malformed] = true;
		printf("%s %u", i ? "" : "capabilities", code);
		if (!is_named(each))
			continue;
		fputs(malformed ? " (malformed " : " (", stdout);
		print_name(each);
		putchar(')');
	}
	if (i)
		fputs(", ", stdout);
}

void print_offer(const json_t *offer)
{
	const json_t *families = json_object_get(offer, "families");

	print_capabilities(json_object_get(offer, "capability_list"));
	if (!json_array_size(families))
		return;
	if (json_is_true(json_object_get(offer, "no_common_family")))
		fputs("no family in common: offers only ", stdout);
	else
		fputs("offers ", stdout);
	print_families(families);
	fputs(", ", stdout);
}

bool describe_unsupported(json_t *into, struct span list)
{
	json_t *all = put_array(into, "capability_list");
	struct span value;
	uint8_t code;

	while (list.len) {
		json_t *json;

		if (!bgp_take_tlv(&list, 1, &code, &value))
			return false;
		json = describe_capability(code, value);
		if (json_object_get(json, "malformed")) {
			json_decref(json);
			return false;
		}
		put_bool(json, "ours", bgp_we_offer(code, value));
		json_array_append_new(all, json);
	}
	return true;
}

/*
 * By RFC 5492 a speaker lists what it needs, but FRR lists what it refuses. So
 * say "wants" only of what we cannot have sent. Session Information may go by
 * any code that has no name.
 */
static void print_one_unsupported(const json_t *capability)
{
	const json_t *families = json_object_get(capability, "families");
	bool ours = json_is_true(json_object_get(capability, "ours"));

	if (!is_named(capability)) {
		printf(", lists capability %lld",
		       number_at(capability, "code"));
		return;
	}
	fputs(ours ? ", lists our " : ", wants ", stdout);
	print_name(capability);
	if (families) {
		fputs(" for ", stdout);
		print_families(families);
	}
}

bool print_unsupported(const json_t *cause)
{
	const json_t *each;
	size_t i;

	json_array_foreach(json_object_get(cause, "capability_list"), i, each)
		print_one_unsupported(each);
	return i;
}
