/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Short ways to write and read the members of JSON objects. */
#ifndef BASE_JSON_H
#define BASE_JSON_H

#include <jansson.h>
#include <rsvpdiag.h>
#include <stdbool.h>

/* New strings: any octets after escape_text(), and in hex */
json_t *text_json(const void *text, size_t len);
json_t *hex_json(const void *data, size_t len);

/* Add a key to @json. It and @name must be UTF-8; a NULL @name adds nothing. */
void put_number(json_t *json, const char *key, json_int_t number);
void put_bool(json_t *json, const char *key, bool value);
void put_name(json_t *json, const char *key, const char *name);
void put_text(json_t *json, const char *key, const void *text, size_t len);
void put_hex(json_t *json, const char *key, const void *data, size_t len);
void put_addr(json_t *json, const char *key, const void *addr, size_t len);
/* Likewise, nothing is added for no address. */
void put_known_addr(json_t *json, const char *key,
		    const struct rsvpdiag_addr *addr);

/* Each returns the new, empty member, which its parent owns. */
json_t *put_array(json_t *json, const char *key);
json_t *append_object(json_t *array);

/* NULL or 0 if @json has no such member */
const char *string_at(const json_t *json, const char *key);
json_int_t number_at(const json_t *json, const char *key);

bool is_utf8(const char *text, size_t len);

#endif /* BASE_JSON_H */
