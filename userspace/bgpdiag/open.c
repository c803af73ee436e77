// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <string.h>

#include "open.h"

#define BGP_VERSION 4
#define PARAMETERS_LEN_AT 28
#define PARAMETER_CAPABILITIES 2
#define PARAMETER_EXTENDED 255
/* FRR takes a length of 255 for the extended form, which others refuse. */
#define MAX_PARAMETERS_LEN 254

/* Unlike a capability's, the length of an information entry counts these. */
#define INFO_HEADER_LEN 2
#define INFO_LAST_FLAP 1
#define INFO_DESCRIPTION 2

static uint8_t *put_tag(uint8_t *at, uint8_t type, uint8_t len)
{
	return put_u8(put_u8(at, type), len);
}

static uint8_t *put_multiprotocol(uint8_t *at, uint16_t afi)
{
	at = put_tag(at, BGP_CAP_MULTIPROTOCOL, 4);
	return put_be16(put_be16(at, afi), BGP_SAFI_UNICAST);
}

/* This goes last, and the description is cut to end at @limit. */
static uint8_t *put_session_info(uint8_t *start, const uint8_t *limit,
				 uint8_t code, const struct session_info *info)
{
	uint8_t *value = start + 2, *at = value;
	size_t len;

	if (info->has_flap) {
		at = put_tag(at, INFO_LAST_FLAP, INFO_HEADER_LEN + 2);
		at = put_be16(at, info->flap);
	}
	len = limit - at - INFO_HEADER_LEN;
	if (len > info->description_len)
		len = info->description_len;
	if (len) {
		at = put_tag(at, INFO_DESCRIPTION, INFO_HEADER_LEN + len);
		at = mempcpy(at, info->description, len);
	}
	if (at == value)
		return start;
	put_tag(start, code, at - value);
	return at;
}

void bgp_open_build(struct bgp_message *message, const struct bgp_open *open,
		    uint8_t info_code)
{
	uint8_t *parameters = message->bytes + PARAMETERS_LEN_AT + 1;
	uint8_t *capabilities = parameters + 2;
	uint8_t *at = put_u8(message->bytes + BGP_HEADER_LEN, BGP_VERSION);

	at = put_be16(at, open->as > UINT16_MAX ? BGP_AS_TRANS : open->as);
	put_be32(put_be16(at, open->hold_time), open->router_id);

	at = put_multiprotocol(capabilities, BGP_AFI_IPV4);
	at = put_multiprotocol(at, BGP_AFI_IPV6);
	at = put_tag(at, BGP_CAP_ROUTE_REFRESH, 0);
	at = put_be32(put_tag(at, BGP_CAP_AS4, 4), open->as);
	if (info_code)
		at = put_session_info(at, parameters + MAX_PARAMETERS_LEN,
				      info_code, &open->info);

	put_tag(parameters, PARAMETER_CAPABILITIES, at - capabilities);
	message->bytes[PARAMETERS_LEN_AT] = at - parameters;
	bgp_finish(message, BGP_OPEN, at);
}

void bgp_open_strip(struct bgp_message *message)
{
	bgp_finish(message, BGP_OPEN,
		   put_u8(message->bytes + PARAMETERS_LEN_AT, 0));
}

static bool take_value(struct span *from, size_t len, struct span *value)
{
	*value = (struct span){ span_take(from, len), len };
	return value->data;
}

bool bgp_take_tlv(struct span *from, size_t width, uint8_t *type,
		  struct span *value)
{
	const uint8_t *tag = span_take(from, 1 + width);

	if (!tag)
		return false;
	*type = tag[0];
	return take_value(from, width == 1 ? tag[1] : get_be16(tag + 1), value);
}

static bool parse_info_entry(struct span *entries, struct session_info *info)
{
	const uint8_t *tag = span_take(entries, INFO_HEADER_LEN);
	struct span value;

	if (!tag || tag[1] < INFO_HEADER_LEN ||
	    !take_value(entries, tag[1] - INFO_HEADER_LEN, &value))
		return false;

	if (tag[0] == INFO_LAST_FLAP) {
		if (value.len != 2)
			return false;
		info->has_flap = true;
		info->flap = get_be16(value.data);
	} else if (tag[0] == INFO_DESCRIPTION) {
		info->description_len = value.len;
		memcpy(info->description, value.data, value.len);
	}
	return true;
}

/* Others may use this code too, so ignore a value unless all of it parses. */
static void parse_session_info(struct span entries, struct bgp_open *open)
{
	struct session_info info = open->info;

	while (entries.len) {
		if (!parse_info_entry(&entries, &info)) {
			open->foreign_info = true;
			return;
		}
	}
	open->info = info;
}

bool bgp_we_offer(uint8_t code, struct span value)
{
	if (code != BGP_CAP_MULTIPROTOCOL)
		return code == BGP_CAP_ROUTE_REFRESH || code == BGP_CAP_AS4;
	return value.len == 4 && value.data[3] == BGP_SAFI_UNICAST &&
	       (get_be16(value.data) == BGP_AFI_IPV4 ||
		get_be16(value.data) == BGP_AFI_IPV6);
}

static void parse_multiprotocol(struct span value, struct bgp_open *open)
{
	if (!bgp_we_offer(BGP_CAP_MULTIPROTOCOL, value))
		return;
	open->ipv4_unicast |= get_be16(value.data) == BGP_AFI_IPV4;
	open->ipv6_unicast |= get_be16(value.data) == BGP_AFI_IPV6;
}

static bool parse_capabilities(struct span list, uint8_t info_code,
			       struct bgp_open *open)
{
	struct span value;
	uint8_t code;

	memcpy(open->list.bytes + open->list.len, list.data, list.len);
	open->list.len += list.len;
	while (list.len) {
		if (!bgp_take_tlv(&list, 1, &code, &value))
			return false;
		open->capabilities[code] = true;
		if (code == BGP_CAP_AS4) {
			if (value.len != 4)
				return false;
			open->as = get_be32(value.data);
		} else if (code == BGP_CAP_MULTIPROTOCOL) {
			parse_multiprotocol(value, open);
		} else if (info_code && code == info_code) {
			parse_session_info(value, open);
		}
	}
	return true;
}

/* Returns the width of the parameters' length fields, or 0 if malformed. */
static size_t find_parameters(const struct bgp_message *message,
			      struct span *list)
{
	const uint8_t *length = message->bytes + PARAMETERS_LEN_AT;
	struct span rest = { length + 1, message->len - PARAMETERS_LEN_AT - 1 };
	uint8_t type;

	/* The long form of RFC 9072 */
	if (*length && rest.len && rest.data[0] == PARAMETER_EXTENDED)
		return bgp_take_tlv(&rest, 2, &type, list) && !rest.len ? 2 : 0;
	*list = rest;
	return rest.len == *length ? 1 : 0;
}

/* Returns 0 or an error. */
static uint16_t parse_parameters(const struct bgp_message *message,
				 uint8_t info_code, struct bgp_open *open)
{
	struct span list, value;
	size_t width = find_parameters(message, &list);
	uint8_t type;

	if (!width)
		return BGP_MALFORMED_OPEN;
	while (list.len) {
		if (!bgp_take_tlv(&list, width, &type, &value))
			return BGP_MALFORMED_OPEN;
		if (type != PARAMETER_CAPABILITIES)
			return BGP_BAD_PARAMETER;
		if (!parse_capabilities(value, info_code, open))
			return BGP_MALFORMED_OPEN;
	}
	return 0;
}

bool bgp_open_parse(const struct bgp_message *message, uint8_t info_code,
		    struct bgp_open *open, struct bgp_notification *problem)
{
	static const uint8_t supported[] = { 0, BGP_VERSION };
	const uint8_t *body = message->bytes + BGP_HEADER_LEN;
	uint16_t error;

	if (body[0] != BGP_VERSION) {
		bgp_notification_set(problem, BGP_BAD_VERSION, supported,
				     sizeof(supported));
		return false;
	}
	*open = (struct bgp_open){
		.as = get_be16(body + 1),
		.hold_time = get_be16(body + 3),
		.router_id = get_be32(body + 5),
	};
	error = parse_parameters(message, info_code, open);
	bgp_notification_set(problem, error, NULL, 0);
	return !error;
}
