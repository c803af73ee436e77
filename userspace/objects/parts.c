// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "lib/intserv.h"
#include "objects/parts.h"

#define INTSERV_BREAK 0x80
#define ROUTE_LOOSE 0x80

static const char bad_intserv[] = "bad IntServ length";

/* clang-format off */
#define PART(name, number, length, ...) \
	{ .class_num = RSVP_CLASS_##name, .type = (number), .alen = (length), \
	  .fields = FIELDS(__VA_ARGS__) }
/* IntServ parameters have the same numbers in every class. */
#define PARAMETER(number, ...) PART(ADSPEC, number, 0, __VA_ARGS__)
#define PREFIX GROUP(ADDRESS("address"), NUMBER("prefix_len", 8))
#define LINK GROUP(ADDRESS4("router_id"), NUMBER("interface_id", 32))
#define LABEL GROUP(NUMBER("label_ctype", 8), NUMBER("label", 32))

static const struct layout parts[] = {
	PARAMETER(4, NUMBER("hops", 32)),
	PARAMETER(6, FLOAT("bandwidth")),
	PARAMETER(8, NUMBER("latency", 32)),
	PARAMETER(10, NUMBER("mtu", 32)),
	PARAMETER(127, FLOAT("rate"), FLOAT("burst"), FLOAT("peak"), NUMBER("min", 32),
		  NUMBER("max", 32)),
	PARAMETER(128, NUMBER("max", 32)),
	PARAMETER(130, FLOAT("rspec"), NUMBER("slack", 32)),
	PARAMETER(133, NUMBER("c_total", 32)),
	PARAMETER(134, NUMBER("d_total", 32)),
	PARAMETER(135, NUMBER("c_sum", 32)),
	PARAMETER(136, NUMBER("d_sum", 32)),

	PART(EXPLICIT_ROUTE, 1, RSVP_ALEN4, PREFIX, RESERVED(8)),
	PART(EXPLICIT_ROUTE, 2, RSVP_ALEN6, PREFIX, RESERVED(8)),
	PART(EXPLICIT_ROUTE, 3, 0, NUMBER("flags", 8), LABEL),
	PART(EXPLICIT_ROUTE, 4, 0, RESERVED(16), LINK),
	PART(EXPLICIT_ROUTE, 32, 0, NUMBER("as", 16)),

	PART(RECORD_ROUTE, 1, RSVP_ALEN4, PREFIX, FLAGS(recorded_node_flags, 8)),
	PART(RECORD_ROUTE, 2, RSVP_ALEN6, PREFIX, FLAGS(recorded_node_flags, 8)),
	PART(RECORD_ROUTE, 3, 0, FLAGS(recorded_label_flags, 8), LABEL),
	PART(RECORD_ROUTE, 4, 0, FLAGS(recorded_node_flags, 8), RESERVED(8), LINK),
	{},
};

/* clang-format on */

static const char *read_parameter(json_t *json, struct span *rest)
{
	struct body body = { .json = json };
	const u8 *header = rsvp_intserv_take(rest, &body.rest);
	const struct layout *layout;
	json_t *unknown;

	if (!header)
		return bad_intserv;
	layout = layout_find(parts, RSVP_CLASS_ADSPEC, header[0]);
	if (layout)
		return layout_read(layout, &body) ? bad_intserv : NULL;
	unknown = append_object(json_object_get(json, "parameters") ?:
					put_array(json, "parameters"));
	put_number(unknown, "parameter", header[0]);
	put_hex(unknown, "hex", body.rest.data, body.rest.len);
	return NULL;
}

static const char *service_name(u8 service)
{
	static const char *const names[] = {
		[1] = "general",
		[2] = "guaranteed",
		[5] = "controlled-load",
		[6] = "null",
	};

	return service < sizeof(names) / sizeof(names[0]) ? names[service] :
							    NULL;
}

static const char *read_service(json_t *json, struct span *rest, bool adspec)
{
	struct span parameters;
	const u8 *header = rsvp_intserv_take(rest, &parameters);
	const char *fault = NULL;

	if (!header)
		return bad_intserv;
	put_number(json, "service", header[0]);
	put_name(json, "service_name", service_name(header[0]));
	if (adspec)
		put_bool(json, "break", header[1] & INTSERV_BREAK);
	while (!fault && parameters.len)
		fault = read_parameter(json, &parameters);
	return fault;
}

static const char *open_intserv(struct body *body, struct span *services)
{
	const u8 *header = rsvp_intserv_take(&body->rest, services);

	if (!header)
		return bad_intserv;
	return header[0] >> 4 ? "IntServ version is not 0" : NULL;
}

static const char *read_services(json_t *json, struct span *rest, bool adspec)
{
	json_t *services = put_array(json, "services");
	const char *fault = NULL;

	while (!fault && rest->len)
		fault = read_service(append_object(services), rest, adspec);
	return fault;
}

/* A TSpec or flowspec nearly always has one service, so that one is flat. */
const char *read_intserv_spec(struct body *body)
{
	struct span services;
	const char *fault = open_intserv(body, &services);

	if (!fault)
		fault = read_service(body->json, &services, false);
	if (!fault && services.len)
		fault = read_services(body->json, &services, false);
	return fault;
}

const char *read_adspec(struct body *body)
{
	struct span services;
	const char *fault = open_intserv(body, &services);

	return fault ?: read_services(body->json, &services, true);
}

static const char *read_route_subobject(struct body *subobject, u8 class_num,
					u8 type)
{
	bool explicit = class_num == RSVP_CLASS_EXPLICIT_ROUTE;
	u8 number = explicit ? type & ~ROUTE_LOOSE : type;
	const struct layout *layout = layout_find(parts, class_num, number);
	struct span *rest = &subobject->rest;

	put_number(subobject->json, "type", number);
	if (explicit)
		put_bool(subobject->json, "loose", type & ROUTE_LOOSE);
	/* A generalized label may be longer than the one word of its layout. */
	if (layout && !(number == 3 && rest->len > 6))
		return layout_read(layout, subobject);
	put_hex(subobject->json, "hex", rest->data, rest->len);
	return NULL;
}

static const char *read_route(struct body *body, u8 class_num)
{
	json_t *list = put_array(body->json, "subobjects");

	while (body->rest.len) {
		struct body subobject = { .json = append_object(list) };
		const u8 *header = body->rest.data;
		u8 len = header[1];

		if (!len || len % 4 || !span_take(&body->rest, len))
			return "bad subobject length";
		subobject.rest = (struct span){ header + 2, len - 2 };
		if (read_route_subobject(&subobject, class_num, header[0]))
			return "wrong subobject length for its type";
	}
	return NULL;
}

const char *read_explicit_route(struct body *body)
{
	return read_route(body, RSVP_CLASS_EXPLICIT_ROUTE);
}

const char *read_recorded_route(struct body *body)
{
	return read_route(body, RSVP_CLASS_RECORD_ROUTE);
}
