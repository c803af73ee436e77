// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "objects/if_id.h"

#define TLV_HEADER_LEN 4
#define TLV_IF_INDEX 3

/* clang-format off */
#define TLV(number, name, length, ...) \
	{ .class_num = RSVP_CLASS_RSVP_HOP, .type = (number), .kind = (name), \
	  .alen = (length), .fields = FIELDS(__VA_ARGS__) }
#define NUMBERED ADDRESS("address")
#define UNNUMBERED GROUP(ADDRESS("address"), NUMBER("interface_id", 32))

static const struct layout tlvs[] = {
	TLV(1, "ipv4", RSVP_ALEN4, NUMBERED),
	TLV(2, "ipv6", RSVP_ALEN6, NUMBERED),
	TLV(TLV_IF_INDEX, "if_index", RSVP_ALEN4, UNNUMBERED),
	TLV(4, "component_downstream", RSVP_ALEN4, UNNUMBERED),
	TLV(5, "component_upstream", RSVP_ALEN4, UNNUMBERED),
	{},
};

/* clang-format on */

static void put_opaque(json_t *json, struct span octets, const char *fault)
{
	put_name(json, "malformed", fault);
	put_hex(json, "hex", octets.data, octets.len);
}

static void put_value(json_t *json, u16 type, struct span value)
{
	const struct layout *layout = layout_find(tlvs, RSVP_CLASS_RSVP_HOP,
						  type);
	struct body body = { .json = json_object(), .rest = value };

	put_number(json, "type", type);
	if (!layout)
		put_opaque(json, value, NULL);
	else if (layout_read(layout, &body))
		put_opaque(json, value, "wrong TLV length for its type");
	else
		json_object_update(json, body.json);
	json_decref(body.json);
}

/* A TLV's length counts its header, but not its padding to a whole word. */
static bool take_tlv(struct span *rest, u16 *type, struct span *value)
{
	const u8 *header = rest->data;
	size_t len = rest->len < TLV_HEADER_LEN ? 0 : get_be16(header + 2);

	if (len < TLV_HEADER_LEN || !span_take(rest, (len + 3) / 4 * 4))
		return false;
	*type = get_be16(header);
	*value = (struct span){ header + TLV_HEADER_LEN, len - TLV_HEADER_LEN };
	return true;
}

u32 if_id_interface(struct span rest)
{
	struct span value;
	u16 type;

	while (take_tlv(&rest, &type, &value)) {
		if (type == TLV_IF_INDEX && value.len == RSVP_ALEN4 + 4)
			return get_be32(value.data + RSVP_ALEN4);
	}
	return 0;
}

const char *read_if_id(struct body *body)
{
	struct span value;
	json_t *list;
	u16 type;

	put_hex(body->json, "tlvs", body->rest.data, body->rest.len);
	list = put_array(body->json, "if_id");
	while (take_tlv(&body->rest, &type, &value))
		put_value(append_object(list), type, value);
	if (body->rest.len)
		put_opaque(append_object(list), body->rest, "bad TLV length");
	body->rest.len = 0;
	return NULL;
}
