// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "objects/layout.h"

#include <math.h>

#include "base/addr.h"

static const char bad_length[] = "wrong length for its type";

/* JSON has no infinity, which RFC 2210 allows as a peak rate. */
static json_t *float_json(u32 bits)
{
	float value;

	memcpy(&value, &bits, sizeof(value));
	if (isnan(value))
		return json_string("nan");
	if (isinf(value))
		return json_string(value > 0 ? "inf" : "-inf");
	if (fabsf(value) < 0x1p53 && value == truncf(value))
		return json_integer((json_int_t)value);
	return json_real(value);
}

static u32 load_bits(const u8 *data, unsigned int at, unsigned int bits)
{
	unsigned int end = at + bits;
	u64 octets = 0;

	for (unsigned int i = at / 8; i * 8 < end; i++)
		octets = octets << 8 | data[i];
	return octets >> -end % 8 & ((1ULL << bits) - 1);
}

static json_t *field_json(enum field_kind kind, const u8 *data, unsigned int at,
			  unsigned int bits)
{
	char text[ADDR_TEXT_MAX];

	switch (kind) {
	case FIELD_ADDRESS:
		return json_string(addr_format(data + at / 8, bits / 8, text));
	case FIELD_HEX:
		return hex_json(data + at / 8, bits / 8);
	case FIELD_FLOAT:
		return float_json(load_bits(data, at, bits));
	case FIELD_FLAG:
		return json_boolean(load_bits(data, at, bits));
	default:
		return json_integer(load_bits(data, at, bits));
	}
}

static bool read_fields(json_t *json, struct span *rest,
			const struct field *field, unsigned int alen)
{
	unsigned int at = 0;

	for (; field->kind != FIELD_END; field++) {
		unsigned int bits = field->bits ?: alen * 8;

		if (at + bits > rest->len * 8)
			return false;
		if (field->kind != FIELD_RESERVED)
			json_object_set_new(json, field->key,
					    field_json(field->kind, rest->data,
						       at, bits));
		if (field->names)
			json_object_set_new(
				json, "flag_names",
				flag_names_json(field->names,
						number_at(json, field->key)));
		at += bits;
	}
	span_take(rest, at / 8);
	return true;
}

static bool read_list(const struct layout *layout, struct body *body)
{
	json_t *list = put_array(body->json, layout->list);
	const struct field *first = layout->item;
	bool ok = true;

	while (ok && body->rest.len) {
		json_t *item = json_object();

		ok = read_fields(item, &body->rest, first, layout->alen);
		if (first[1].kind == FIELD_END)
			json_array_append(list,
					  json_object_get(item, first->key));
		else
			json_array_append(list, item);
		json_decref(item);
	}
	return ok;
}

const char *layout_read(const struct layout *layout, struct body *body)
{
	const char *fault = NULL;

	put_name(body->json, "kind", layout->kind);
	if (layout->with_hex)
		put_hex(body->json, "hex", body->rest.data, body->rest.len);
	if (layout->fields &&
	    !read_fields(body->json, &body->rest, layout->fields, layout->alen))
		return bad_length;
	if (layout->list && !read_list(layout, body))
		return bad_length;
	if (layout->finish)
		fault = layout->finish(body);
	return !fault && body->rest.len ? bad_length : fault;
}

const struct layout *layout_find(const struct layout *table, u8 class_num,
				 int type)
{
	for (; table->class_num; table++) {
		if (table->class_num == class_num &&
		    (table->type == type || table->type == LAYOUT_ANY_TYPE))
			return table;
	}
	return NULL;
}
