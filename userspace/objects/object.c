// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Objects to JSON, and the objects that hold other objects. */
#include "objects/object.h"

#include "objects/layout.h"
#include "objects/names.h"

/* A sender in a SESSION_ASSOC in a DIAG_RESPONSE is as deep as RSVP goes. */
#define MAX_DEPTH 2

json_t *object_heading(u8 class_num, u8 ctype)
{
	json_t *json = json_object();

	put_number(json, "class", class_num);
	put_number(json, "ctype", ctype);
	put_name(json, "name", rsvp_class_name(class_num));
	return json;
}

static json_t *opaque_json(const struct rsvp_object *object, const char *fault)
{
	json_t *json = object_heading(object->class_num, object->ctype);

	put_name(json, "malformed", fault);
	put_hex(json, "hex", rsvp_object_body(object),
		rsvp_object_len(object) - sizeof(*object));
	return json;
}

static json_t *object_json(const struct rsvp_object *object, unsigned int depth)
{
	struct body body = {
		.rest = { rsvp_object_body(object),
			  rsvp_object_len(object) - sizeof(*object) },
		.object = object,
		.depth = depth,
	};
	const struct layout *layout;
	const char *fault;

	if (depth > MAX_DEPTH)
		return opaque_json(object, "nested too deeply");
	layout = layout_find(object_layouts, object->class_num, object->ctype);
	if (!layout)
		return opaque_json(object, NULL);
	body.json = object_heading(object->class_num, object->ctype);
	fault = layout_read(layout, &body);
	if (!fault)
		return body.json;
	json_decref(body.json);
	return opaque_json(object, fault);
}

json_t *rsvp_object_json(const struct rsvp_object *object)
{
	return object_json(object, 0);
}

json_t *rsvp_objects_json(const void *start, const void *end)
{
	const struct rsvp_object *object;
	json_t *array = json_array();

	rsvp_for_each_object(object, start, end)
		json_array_append_new(array, rsvp_object_json(object));
	return array;
}

const char *rsvp_json_malformed(const json_t *json)
{
	const char *fault, *key;
	json_t *member;
	size_t index;

	fault = json_string_value(json_object_get(json, "malformed"));
	json_array_foreach(json, index, member)
		fault = fault ?: rsvp_json_malformed(member);
	json_object_foreach((json_t *)json, key, member)
		fault = fault ?: rsvp_json_malformed(member);
	return fault;
}

/* NULL unless a well-framed object comes next */
static const struct rsvp_object *take_nested(struct body *body)
{
	const struct rsvp_object *object = (const void *)body->rest.data;

	if (!rsvp_object_ok(object, body->rest.data + body->rest.len))
		return NULL;
	span_take(&body->rest, rsvp_object_len(object));
	return object;
}

static bool read_nested(struct body *body, const char *key, u8 class_num)
{
	const struct rsvp_object *object = take_nested(body);

	if (!object || object->class_num != class_num)
		return false;
	json_object_set_new(body->json, key,
			    object_json(object, body->depth + 1));
	return true;
}

const char *read_diagnostic(struct body *body)
{
	if (read_nested(body, "sender", RSVP_CLASS_SENDER_TEMPLATE) &&
	    read_nested(body, "requester", RSVP_CLASS_FILTER_SPEC))
		return NULL;
	return "no SENDER_TEMPLATE and FILTER_SPEC inside";
}

const char *read_session_assoc(struct body *body)
{
	if (read_nested(body, "session", RSVP_CLASS_SESSION) &&
	    read_nested(body, "tunnel", RSVP_CLASS_FILTER_SPEC))
		return NULL;
	return "no SESSION and FILTER_SPEC inside";
}

const char *read_response(struct body *body)
{
	u32 r_error = get_number(body->json, "r_error");
	json_t *errors = put_array(body->json, "errors");
	json_t *objects = put_array(body->json, "objects");

	for (u32 bit = 1; bit <= r_error; bit <<= 1) {
		if (r_error & bit)
			json_array_append_new(
				errors, json_string(rsvp_r_error_name(bit)));
	}
	while (body->rest.len) {
		const struct rsvp_object *object = take_nested(body);

		if (!object)
			return "bad length of a response object";
		json_array_append_new(objects,
				      object_json(object, body->depth + 1));
	}
	return NULL;
}
