/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Layouts: tables that say how the body of an RSVP object becomes JSON. */
#ifndef OBJECTS_LAYOUT_H
#define OBJECTS_LAYOUT_H

#include "base/json.h"
#include "lib/span.h"
#include "objects/flags.h"
#include "proto/wire.h"

enum field_kind {
	FIELD_END,
	FIELD_RESERVED,
	FIELD_NUMBER,
	FIELD_FLAG,
	FIELD_FLOAT,
	FIELD_HEX,
	FIELD_ADDRESS,
};

/*
 * Fields are listed as an RFC draws them, and fill whole octets together. An
 * address of no @bits has the length that its layout gives. A number with
 * @names is followed by "flag_names".
 */
struct field {
	enum field_kind kind;
	unsigned int bits;
	const char *key;
	const struct flag_name *names;
};

/* clang-format off */
/* Several fields or layouts under one name */
#define GROUP(...) __VA_ARGS__
#define FIELDS(...) ((const struct field[]){ __VA_ARGS__, {} })
#define RESERVED(bits) { FIELD_RESERVED, bits, NULL, NULL }
#define NUMBER(key, bits) { FIELD_NUMBER, bits, key, NULL }
#define FLAGS(names, bits) { FIELD_NUMBER, bits, "flags", names }
#define FLAG(key) { FIELD_FLAG, 1, key, NULL }
#define FLOAT(key) { FIELD_FLOAT, 32, key, NULL }
#define HEX(key, bits) { FIELD_HEX, bits, key, NULL }
#define ADDRESS(key) { FIELD_ADDRESS, 0, key, NULL }
#define ADDRESS4(key) { FIELD_ADDRESS, 32, key, NULL }
/* clang-format on */

/**
 * struct body - something that is being decoded
 * @json: takes its fields
 * @rest: the octets that are yet to be read
 * @object: the RSVP object that it is, or lies in
 * @depth: how many objects enclose that one
 */
struct body {
	json_t *json;
	struct span rest;
	const struct rsvp_object *object;
	unsigned int depth;
};

/* Decoding steps return NULL, or what is wrong. */
typedef const char *(body_fn)(struct body *body);

#define LAYOUT_ANY_TYPE (-1)

/**
 * struct layout - one C-Type of a class, or one type of its subobjects
 * @class_num: the class
 * @with_hex: the body is also given as "hex", which programs may rely on
 * @type: the C-Type or subobject type
 * @alen: octets in its addresses, if any
 * @fields: the fixed part, or NULL
 * @finish: reads what follows the fixed part and adds names, or NULL
 * @list: the key of a list that fills the rest, or NULL
 * @item: the fields of one item. A lone field stands for its item.
 * @kind: tells apart C-Types that have the same fields, or NULL
 */
struct layout {
	u8 class_num;
	bool with_hex;
	int type;
	unsigned int alen;
	const struct field *fields;
	body_fn *finish;
	const char *list;
	const struct field *item;
	const char *kind;
};

/* Search a table that ends with class 0. */
const struct layout *layout_find(const struct layout *table, u8 class_num,
				 int type);

/* Read all that is left of @body. */
const char *layout_read(const struct layout *layout, struct body *body);

#endif /* OBJECTS_LAYOUT_H */
