// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <stdio.h>
#include <time.h>

#include "base/hex.h"
#include "base/json.h"
#include "record.h"

/* The last second of the year 9999 */
#define MAX_TIME 253402300799

void record_flap(struct record *record, const struct cause *cause)
{
	record->established = false;
	if (record->flaps < INT64_MAX)
		record->flaps++;
	record->previous = record->last;
	record->last = (struct flap){ time(NULL), *cause };
}

/*
 * Daemons turn callers away for a while after an error. However TCP fails then,
 * keep the NOTIFICATION that explains it.
 */
void record_failure(struct record *record, const struct cause *cause)
{
	struct flap *previous = &record->previous_failure;

	if (record->failure.cause.origin != CAUSE_TRANSPORT ||
	    cause->origin != CAUSE_TRANSPORT || !previous->time ||
	    previous->cause.origin == CAUSE_TRANSPORT)
		*previous = record->failure;
	record->failure = (struct flap){ time(NULL), *cause };
}

void record_established(struct record *record)
{
	record->established = true;
	record->failure.time = 0;
	record->previous_failure.time = 0;
}

/* Session Information is among the capabilities. */
bool record_told(struct record *record, const struct bgp_open *open)
{
	struct told *told = &record->told;
	bool news = told->router_id != open->router_id ||
		    told->list.len != open->list.len ||
		    memcmp(told->list.bytes, open->list.bytes,
			   open->list.len) != 0;

	*told = (struct told){ time(NULL), open->router_id, open->info,
			       open->list };
	return news;
}

static json_t *pack_flap(const struct flap *flap)
{
	const struct bgp_notification *sent = &flap->cause.notification;

	if (!flap->time)
		return json_null();
	return json_pack("{sI sisi ss so ss}", "time", flap->time, "code",
			 BGP_CODE(sent->error), "subcode",
			 BGP_SUBCODE(sent->error), "origin",
			 cause_origin_names[flap->cause.origin], "data",
			 hex_json(sent->data, sent->len), "detail",
			 flap->cause.detail);
}

static json_t *pack_told(const struct told *told)
{
	const struct session_info *info = &told->info;
	json_t *flap = NULL;

	if (!told->time)
		return json_null();
	if (info->has_flap)
		flap = json_pack("{si si}", "code", BGP_CODE(info->flap),
				 "subcode", BGP_SUBCODE(info->flap));
	return json_pack("{sI sI so? so so}", "time", told->time, "router_id",
			 (json_int_t)told->router_id, "last_flap", flap,
			 "description",
			 hex_json(info->description, info->description_len),
			 "capabilities",
			 hex_json(told->list.bytes, told->list.len));
}

json_t *record_pack(const struct record *record)
{
	return json_pack("{ss ss* sI sbsI sosososo so}", "address",
			 record->address, "vrf",
			 *record->vrf ? record->vrf : NULL, "as",
			 (json_int_t)record->as, "established",
			 record->established, "flaps", record->flaps,
			 "last_flap", pack_flap(&record->last), "previous_flap",
			 pack_flap(&record->previous), "last_failure",
			 pack_flap(&record->failure), "previous_failure",
			 pack_flap(&record->previous_failure), "told",
			 pack_told(&record->told));
}

static bool valid(bool condition, const char *key, json_error_t *error)
{
	if (!condition)
		snprintf(error->text, sizeof(error->text),
			 "\"%s\" is missing or invalid", key);
	return condition;
}

static bool get_number(json_t *json, const char *key, json_int_t max,
		       json_int_t *number, json_error_t *error)
{
	json_t *value = json_object_get(json, key);

	*number = json_integer_value(value);
	return valid(json_is_integer(value) && *number >= 0 && *number <= max,
		     key, error);
}

static bool get_u32(json_t *json, const char *key, uint32_t *number,
		    json_error_t *error)
{
	json_int_t wide;
	bool ok = get_number(json, key, UINT32_MAX, &wide, error);

	*number = wide;
	return ok;
}

static bool get_error(json_t *json, uint16_t *bgp_error, json_error_t *error)
{
	json_int_t code, subcode;

	if (!get_number(json, "code", UINT8_MAX, &code, error) ||
	    !get_number(json, "subcode", UINT8_MAX, &subcode, error))
		return false;
	*bgp_error = BGP_ERROR(code, subcode);
	return true;
}

static bool get_string(json_t *json, const char *key, char *out, size_t size,
		       json_error_t *error)
{
	const char *text = string_at(json, key);

	return valid(text && (size_t)snprintf(out, size, "%s", text) < size,
		     key, error);
}

static bool get_hex(json_t *json, const char *key, uint8_t *out, size_t size,
		    size_t *len, json_error_t *error)
{
	const char *text = string_at(json, key);
	ssize_t parsed = text ? hex_parse(text, out, size) : -1;

	*len = parsed;
	return valid(parsed >= 0, key, error);
}

static bool get_origin(json_t *json, enum cause_origin *origin,
		       json_error_t *error)
{
	const char *name = string_at(json, "origin");

	for (*origin = 0; name && *origin < CAUSE_ORIGIN_COUNT; ++*origin)
		if (!strcmp(name, cause_origin_names[*origin]))
			return true;
	return valid(false, "origin", error);
}

/* The value at @key, unless that is absent or null */
static json_t *optional(json_t *json, const char *key)
{
	json_t *value = json_object_get(json, key);

	return json_is_null(value) ? NULL : value;
}

static bool unpack_flap(json_t *json, struct flap *flap, json_error_t *error)
{
	struct cause *cause = &flap->cause;
	struct bgp_notification *sent = &cause->notification;

	if (!json)
		return true;
	return get_number(json, "time", MAX_TIME, &flap->time, error) &&
	       get_error(json, &sent->error, error) &&
	       get_origin(json, &cause->origin, error) &&
	       get_hex(json, "data", sent->data, sizeof(sent->data), &sent->len,
		       error) &&
	       get_string(json, "detail", cause->detail, sizeof(cause->detail),
			  error);
}

static bool unpack_told(json_t *json, struct told *told, json_error_t *error)
{
	struct session_info *info = &told->info;
	json_t *flap = optional(json, "last_flap");

	if (!json)
		return true;
	info->has_flap = flap;
	return get_number(json, "time", MAX_TIME, &told->time, error) &&
	       get_u32(json, "router_id", &told->router_id, error) &&
	       (!flap || get_error(flap, &info->flap, error)) &&
	       get_hex(json, "description", info->description,
		       sizeof(info->description), &info->description_len,
		       error) &&
	       (!optional(json, "capabilities") ||
		get_hex(json, "capabilities", told->list.bytes,
			sizeof(told->list.bytes), &told->list.len, error));
}

bool record_unpack(json_t *json, struct record *record, json_error_t *error)
{
	json_t *established = json_object_get(json, "established");

	*record = (struct record){ .established = json_is_true(established) };
	return get_string(json, "address", record->address,
			  sizeof(record->address), error) &&
	       (!optional(json, "vrf") ||
		get_string(json, "vrf", record->vrf, sizeof(record->vrf),
			   error)) &&
	       get_u32(json, "as", &record->as, error) &&
	       valid(json_is_boolean(established), "established", error) &&
	       get_number(json, "flaps", INT64_MAX, &record->flaps, error) &&
	       unpack_flap(optional(json, "last_flap"), &record->last, error) &&
	       unpack_flap(optional(json, "previous_flap"), &record->previous,
			   error) &&
	       unpack_flap(optional(json, "last_failure"), &record->failure,
			   error) &&
	       unpack_flap(optional(json, "previous_failure"),
			   &record->previous_failure, error) &&
	       unpack_told(optional(json, "told"), &record->told, error);
}
