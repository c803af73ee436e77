// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The fields of each class and C-Type. Their keys are a public interface. */
#include "objects/object.h"

#include <rsvpdiag_user_error.h>

#include "objects/evidence.h"
#include "objects/heartbeat.h"
#include "objects/history.h"
#include "objects/if_id.h"
#include "objects/layout.h"
#include "objects/learned.h"
#include "objects/lsp.h"
#include "objects/names.h"
#include "objects/parts.h"
#include "objects/style.h"
#include "objects/times.h"

/* A sender in a SESSION_ASSOC in a DIAG_RESPONSE is as deep as RSVP goes. */
#define MAX_DEPTH 2

static json_t *object_json(const struct rsvp_object *object,
			   unsigned int depth);

static json_t *object_heading(u8 class_num, u8 ctype)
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

static const char *read_diagnostic(struct body *body)
{
	if (read_nested(body, "sender", RSVP_CLASS_SENDER_TEMPLATE) &&
	    read_nested(body, "requester", RSVP_CLASS_FILTER_SPEC))
		return NULL;
	return "no SENDER_TEMPLATE and FILTER_SPEC inside";
}

static const char *read_session_assoc(struct body *body)
{
	if (read_nested(body, "session", RSVP_CLASS_SESSION) &&
	    read_nested(body, "tunnel", RSVP_CLASS_FILTER_SPEC))
		return NULL;
	return "no SESSION and FILTER_SPEC inside";
}

static const char *read_response(struct body *body)
{
	u32 r_error = number_at(body->json, "r_error");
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

static const char *name_style(struct body *body)
{
	u32 options = number_at(body->json, "options");

	put_name(body->json, "style", style_vector_name(options));
	return NULL;
}

static const char *name_error(struct body *body)
{
	u32 code = number_at(body->json, "code");
	u32 value = number_at(body->json, "value");
	char text[ERROR_VALUE_TEXT_MAX];

	put_name(body->json, "code_name", rsvp_error_code_name(code));
	put_name(body->json, "value_name",
		 rsvp_error_value_text(code, value, text));
	return NULL;
}

static const char *read_rest_as(struct body *body, const char *key)
{
	put_hex(body->json, key, body->rest.data, body->rest.len);
	body->rest.len = 0;
	return NULL;
}

static const char *read_if_id_error(struct body *body)
{
	return name_error(body) ?: read_if_id(body);
}

static const char *read_digest(struct body *body)
{
	return read_rest_as(body, "digest");
}

static const char *read_generalized_label(struct body *body)
{
	if (body->rest.len != 4)
		return read_rest_as(body, "hex");
	put_number(body->json, "label", get_be32(span_take(&body->rest, 4)));
	return NULL;
}

static const char *read_session_name(struct body *body)
{
	struct span name;

	if (!lsp_take_name(&body->rest, &name))
		return "bad session name length";
	put_text(body->json, "session_name", name.data, name.len);
	return NULL;
}

static const char *read_select(struct body *body)
{
	json_t *select = put_array(body->json, "select");

	while (body->rest.len) {
		const u8 *pair = span_take(&body->rest, 2);

		if (pair[0] || pair[1])
			json_array_append_new(select,
					      object_heading(pair[0], pair[1]));
	}
	return NULL;
}

static const char *read_user_error(struct body *body)
{
	struct rsvpdiag_subobject subobject;
	struct rsvpdiag_user_error error;
	const char *fault;
	size_t offset = 0;
	json_t *list;

	if (rsvpdiag_user_error_decode(&error, body->object,
				       rsvp_object_len(body->object),
				       &fault) < 0)
		return fault;
	put_number(body->json, "enterprise", error.enterprise);
	put_number(body->json, "sub_org", error.sub_org);
	put_number(body->json, "value", error.value);
	put_text(body->json, "description", error.description,
		 error.description_len);
	list = put_array(body->json, "subobjects");
	while (rsvpdiag_subobject_next(&error, &offset, &subobject)) {
		json_t *item = append_object(list);

		put_number(item, "type", subobject.type);
		put_hex(item, "hex", subobject.contents, subobject.len);
	}
	body->rest.len = 0;
	return NULL;
}

static const char *read_history(struct body *body)
{
	return read_history_with(body, rsvp_object_json);
}

/* clang-format off */
#define FORM(name, ctype, ...) \
	{ .class_num = RSVP_CLASS_##name, .type = (ctype), __VA_ARGS__ }
#define FORM4(name, ctype, ...) \
	FORM(name, ctype, .alen = RSVP_ALEN4, __VA_ARGS__)
#define FORM6(name, ctype, ...) \
	FORM(name, ctype, .alen = RSVP_ALEN6, __VA_ARGS__)
/* An IPv4 form, and its IPv6 twin with the next C-Type */
#define FORMS(name, ctype, ...) \
	GROUP(FORM4(name, ctype, __VA_ARGS__), FORM6(name, (ctype) + 1, __VA_ARGS__))
#define OURS(ctype, read) \
	{ .class_num = RSVPDIAG_EVIDENCE_CLASS, .type = (ctype), .finish = (read) }
#define HAS(...) .fields = FIELDS(__VA_ARGS__)
#define LIST(key, ...) .list = (key), .item = FIELDS(__VA_ARGS__)

#define SENDER_FORMS(name) \
	GROUP(FORMS(name, 1, HAS(ADDRESS("address"), RESERVED(16), NUMBER("port", 16))), \
	      FORM6(name, 3, HAS(ADDRESS("address"), RESERVED(8), NUMBER("flow_label", 24))), \
	      FORMS(name, 4, HAS(ADDRESS("address"), NUMBER("gpi", 32))), \
	      FORMS(name, 7, HAS(ADDRESS("address"), RESERVED(16), NUMBER("lsp_id", 16))), \
	      FORMS(name, 12, HAS(ADDRESS("address"), RESERVED(16), NUMBER("lsp_id", 16), \
				  ADDRESS("sub_group_origin"), RESERVED(16), \
				  NUMBER("sub_group_id", 16))))
#define LABEL_FORMS(name) \
	GROUP(FORM(name, 1, HAS(NUMBER("label", 32))), \
	      FORM(name, 2, .finish = read_generalized_label))

#define SESSION_FIELDS(port) \
	HAS(ADDRESS("address"), NUMBER("proto", 8), NUMBER("flags", 8), NUMBER(port, 16))
#define HOP_FIELDS HAS(ADDRESS("address"), NUMBER("lih", 32))
#define ERROR_FIELDS \
	HAS(ADDRESS("node"), FLAGS(error_flags, 8), NUMBER("code", 8), NUMBER("value", 16))
#define HELLO_FIELDS HAS(NUMBER("src_instance", 32), NUMBER("dst_instance", 32))
#define EPOCH GROUP(NUMBER("flags", 8), NUMBER("epoch", 24))
#define PRIORITIES GROUP(NUMBER("setup_priority", 8), NUMBER("hold_priority", 8))
#define AFFINITIES \
	GROUP(NUMBER("exclude_any", 32), NUMBER("include_any", 32), NUMBER("include_all", 32))

static const struct layout object_layouts[] = {
	/* RFC 2205, 2207, 2210 and 2747, with the C-Types of RFC 3209, 3473 and 4875 */
	FORMS(SESSION, 1, SESSION_FIELDS("port")),
	FORMS(SESSION, 3, SESSION_FIELDS("virtual_port")),
	FORMS(SESSION, 7, HAS(ADDRESS("address"), RESERVED(16), NUMBER("tunnel_id", 16),
			      ADDRESS("ext_id"))),
	FORMS(SESSION, 13, HAS(NUMBER("p2mp_id", 32), RESERVED(16), NUMBER("tunnel_id", 16),
			       ADDRESS("ext_id"))),
	FORMS(RSVP_HOP, 1, HOP_FIELDS),
	FORMS(RSVP_HOP, 3, HOP_FIELDS, .finish = read_if_id),
	FORM(INTEGRITY, 1, HAS(NUMBER("flags", 8), RESERVED(8), HEX("key_id", 48),
			       HEX("sequence", 64)), .finish = read_digest),
	FORM(TIME_VALUES, 1, HAS(NUMBER("refresh_ms", 32))),
	FORMS(ERROR_SPEC, 1, ERROR_FIELDS, .finish = name_error),
	FORMS(ERROR_SPEC, 3, ERROR_FIELDS, .finish = read_if_id_error),
	FORMS(SCOPE, 1, LIST("senders", ADDRESS("address"))),
	FORM(STYLE, 1, HAS(NUMBER("flags", 8), NUMBER("options", 24)), .finish = name_style),
	FORM(FLOWSPEC, 2, .finish = read_intserv_spec),
	SENDER_FORMS(FILTER_SPEC),
	SENDER_FORMS(SENDER_TEMPLATE),
	FORM(SENDER_TSPEC, 2, .finish = read_intserv_spec),
	FORM(ADSPEC, 2, .finish = read_adspec),
	FORMS(RESV_CONFIRM, 1, HAS(ADDRESS("address"))),

	/* RFC 3209 */
	LABEL_FORMS(LABEL),
	FORM(LABEL_REQUEST, 1, HAS(RESERVED(16), NUMBER("l3pid", 16))),
	FORM(EXPLICIT_ROUTE, 1, .finish = read_explicit_route),
	FORM(RECORD_ROUTE, 1, .finish = read_recorded_route),
	FORM(HELLO, 1, HELLO_FIELDS, .kind = "request"),
	FORM(HELLO, 2, HELLO_FIELDS, .kind = "ack"),
	FORM(SESSION_ATTRIBUTE, 1, HAS(AFFINITIES, PRIORITIES, FLAGS(session_attribute_flags, 8)),
	     .finish = read_session_name),
	FORM(SESSION_ATTRIBUTE, 7, HAS(PRIORITIES, FLAGS(session_attribute_flags, 8)),
	     .finish = read_session_name),

	/* RFC 2961 */
	FORM(MESSAGE_ID, 1, HAS(EPOCH, NUMBER("id", 32))),
	FORM(MESSAGE_ID_ACK, 1, HAS(EPOCH, NUMBER("id", 32)), .kind = "ack"),
	FORM(MESSAGE_ID_ACK, 2, HAS(EPOCH, NUMBER("id", 32)), .kind = "nack"),
	FORM(MESSAGE_ID_LIST, 1, HAS(EPOCH), LIST("ids", NUMBER("id", 32))),
	FORMS(MESSAGE_ID_LIST, 2, HAS(EPOCH),
	      LIST("sources", NUMBER("id", 32), ADDRESS("source"))),
	FORMS(MESSAGE_ID_LIST, 4, HAS(EPOCH),
	      LIST("sources", NUMBER("id", 32), ADDRESS("source"), ADDRESS("destination"))),

	/* RFC 2745 and 2746 */
	FORMS(DIAGNOSTIC, 1, HAS(NUMBER("max_hops", 8), NUMBER("hop_count", 8), RESERVED(15),
				 FLAG("mf"), NUMBER("request_id", 32), NUMBER("path_mtu", 16),
				 NUMBER("offset", 16), ADDRESS("last_hop")),
	      .finish = read_diagnostic),
	FORMS(ROUTE, 1, HAS(RESERVED(24), NUMBER("r_pointer", 8)),
	      LIST("nodes", ADDRESS("address"))),
	FORMS(DIAG_RESPONSE, 1, HAS(NUMBER("arrival", 32), ADDRESS("incoming"),
				    ADDRESS("outgoing"), ADDRESS("phop"), NUMBER("d_ttl", 8),
				    FLAG("merged"), NUMBER("r_error", 3), NUMBER("k", 4),
				    NUMBER("refresh", 16)),
	      .finish = read_response),
	FORM(DIAG_SELECT, 0, .finish = read_select),
	FORM(DIAG_SELECT, 1, .finish = read_select),
	FORM(NODE_CHAR, LAYOUT_ANY_TYPE, HAS(RESERVED(31), FLAG("tunnel_capable"))),
	FORM(SESSION_ASSOC, LAYOUT_ANY_TYPE, .finish = read_session_assoc),

	/* RFC 3473 */
	FORM(LABEL_REQUEST, 4, HAS(NUMBER("encoding", 8), NUMBER("switching", 8),
				   NUMBER("gpid", 16))),
	LABEL_FORMS(RECOVERY_LABEL),
	LABEL_FORMS(UPSTREAM_LABEL),
	LABEL_FORMS(SUGGESTED_LABEL),
	FORM(RESTART_CAP, 1, HAS(NUMBER("restart_ms", 32), NUMBER("recovery_ms", 32))),
	FORMS(NOTIFY_REQUEST, 1, HAS(ADDRESS("address"))),
	FORM(ADMIN_STATUS, 1, HAS(FLAGS(admin_status_flags, 32))),

	/* RFC 3477 */
	FORM4(LSP_TUNNEL_INTERFACE_ID, 1, HAS(ADDRESS("router_id"), NUMBER("interface_id", 32)),
	      .with_hex = true),

	/* RFC 4090 */
	FORM(FAST_REROUTE, 1, HAS(PRIORITIES, NUMBER("hop_limit", 8), FLAGS(fast_reroute_flags, 8),
				  FLOAT("bandwidth"), NUMBER("include_any", 32),
				  NUMBER("exclude_any", 32), NUMBER("include_all", 32))),
	FORMS(DETOUR, 7, LIST("detours", ADDRESS("plr"), ADDRESS("avoid"))),

	/* RFC 4124 */
	FORM(CLASSTYPE, 1, HAS(RESERVED(29), NUMBER("class_type", 3)), .with_hex = true),

	/* RFC 4875 */
	FORMS(S2L_SUB_LSP, 1, HAS(ADDRESS("address")), .with_hex = true),
	FORM(SECONDARY_EXPLICIT_ROUTE, 2, .finish = read_explicit_route, .with_hex = true),
	FORM(SECONDARY_RECORD_ROUTE, 2, .finish = read_recorded_route, .with_hex = true),

	/* RFC 5063 */
	FORM(CAPABILITY, 1, HAS(FLAGS(capability_flags, 32)), .with_hex = true),

	/* RFC 5284 */
	FORM(USER_ERROR_SPEC, 1, .finish = read_user_error),

	OURS(RSVPDIAG_EVIDENCE_CTYPE, read_evidence),
	OURS(HEARTBEAT_CTYPE, read_heartbeat),
	OURS(RSVPDIAG_HISTORY_CTYPE, read_history),
	OURS(TIMES_CTYPE, read_times),
	OURS(BLIND_SPOTS_CTYPE, read_blind_spots),
	{},
};

/* clang-format on */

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

json_t *rsvp_response_object_json(const struct rsvp_object *object)
{
	return object_json(object, 1);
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

	fault = string_at(json, "malformed");
	json_array_foreach(json, index, member)
		fault = fault ?: rsvp_json_malformed(member);
	json_object_foreach((json_t *)json, key, member)
		fault = fault ?: rsvp_json_malformed(member);
	return fault;
}
