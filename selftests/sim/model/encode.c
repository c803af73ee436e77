// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Messages as RFCs 2205, 2210, 2961, 3209, 3473, 4090 and 4875 draw them. */
#include <err.h>
#include <math.h>
#include <string.h>

#include "signal.h"

enum object_class {
	SESSION = 1,
	RSVP_HOP = 3,
	TIME_VALUES = 5,
	ERROR_SPEC = 6,
	SCOPE = 7,
	STYLE = 8,
	FLOWSPEC = 9,
	FILTER_SPEC = 10,
	SENDER_TEMPLATE = 11,
	SENDER_TSPEC = 12,
	LABEL = 16,
	LABEL_REQUEST = 19,
	EXPLICIT_ROUTE = 20,
	RECORD_ROUTE = 21,
	HELLO_OBJECT = 22,
	MESSAGE_ID = 23,
	MESSAGE_ID_ACK = 24,
	MESSAGE_ID_LIST = 25,
	RECOVERY_LABEL = 34,
	S2L_SUB_LSP = 50,
	DETOUR = 63,
	RESTART_CAP = 131,
	FAST_REROUTE = 205,
	SESSION_ATTRIBUTE = 207,
};

#define OCTETS_PER_MBIT 125000.0F
#define PRIORITIES 0x0707

/* @object is where the open object begins. */
struct pen {
	uint8_t *start, *at, *object;
	const struct network *network;
};

static void put(struct pen *pen, const void *octets, unsigned int len)
{
	if (pen->at + len > pen->start + SIGNAL_MAX)
		errx(2, "the model made too long a message");
	memcpy(pen->at, octets, len);
	pen->at += len;
	if (pen->object) {
		pen->object[0] = (pen->at - pen->object) >> 8;
		pen->object[1] = pen->at - pen->object;
	}
}

static void put32(struct pen *pen, uint32_t value)
{
	put(pen, (uint8_t[]){ value >> 24, value >> 16, value >> 8, value }, 4);
}

static void put_float(struct pen *pen, float value)
{
	uint32_t bits;

	memcpy(&bits, &value, sizeof(bits));
	put32(pen, bits);
}

static void put_ip(struct pen *pen, const struct ip *ip)
{
	put(pen, ip, pen->network->alen);
}

/* The C-Type of an IPv6 form always follows that of the IPv4 form. */
static unsigned int by_family(const struct pen *pen, unsigned int ipv4)
{
	return ipv4 + (pen->network->alen == 16);
}

static void begin(struct pen *pen, enum object_class class, unsigned int c_type)
{
	pen->object = pen->at;
	put32(pen, class << 8 | c_type);
}

static void put_word(struct pen *pen, enum object_class class, uint32_t value)
{
	begin(pen, class, 1);
	put32(pen, value);
}

static void put_session(struct pen *pen, const struct flow *flow)
{
	if (!flow_has_labels(flow)) {
		begin(pen, SESSION, by_family(pen, 1));
		put_ip(pen, &flow->destination);
		put32(pen, 17 << 24 | flow->port);
		return;
	}
	begin(pen, SESSION, by_family(pen, flow->kind == FLOW_LSP ? 7 : 13));
	if (flow->kind == FLOW_LSP)
		put_ip(pen, &flow->destination);
	else
		put32(pen, 100 + flow->index);
	put32(pen, flow->port);
	put(pen, &flow->extended_id,
	    flow->has_short_session ? 4 : pen->network->alen);
}

static void put_sender(struct pen *pen, enum object_class class,
		       const struct identity *who)
{
	static const uint8_t c_types[] = { [FLOW_UNICAST] = 1,
					   [FLOW_MULTICAST] = 1,
					   [FLOW_LSP] = 7,
					   [FLOW_P2MP] = 12 };
	const struct sender *sender = who->sender;
	const struct ip *origin = &(who->alias ?: sender->router)->id;
	bool is_p2mp = sender->flow->kind == FLOW_P2MP;

	/* A head end's own backup needs another address (RFC 4090 section 6.1.1). */
	if (who->alias == sender->router)
		origin = &who->alias->ports->address;
	begin(pen, class, by_family(pen, c_types[sender->flow->kind]));
	put_ip(pen, is_p2mp ? &sender->router->id : origin);
	put32(pen, sender->id);
	if (!is_p2mp)
		return;
	put_ip(pen, origin);
	put32(pen, sender->sub_group);
}

static void put_hop(struct pen *pen, const struct signal *signal)
{
	const struct dialect *dialect = signal->dialect;
	bool by_id = !signal->hop ||
		     (signal->type == PATH_TEAR && dialect->names_itself_by_id);
	const struct ip *address = by_id ? &signal->author->id :
					   &signal->hop->address;
	bool has_tlv = dialect->has_interface_id &&
		       flow_has_labels(signal->flow);

	begin(pen, RSVP_HOP, by_family(pen, has_tlv ? 3 : 1));
	put_ip(pen, address);
	put32(pen, signal->handle);
	if (!has_tlv)
		return;
	put32(pen, by_family(pen, 1) << 16 | (4 + pen->network->alen));
	put_ip(pen, address);
}

static void put_error(struct pen *pen, const struct signal *signal)
{
	begin(pen, ERROR_SPEC, by_family(pen, 1));
	put_ip(pen, &signal->error.node);
	put32(pen, signal->error.in_place << 24 | signal->error.problem);
}

/* A general TSpec, or a Controlled-Load flowspec */
static void put_bucket(struct pen *pen, enum object_class class,
		       unsigned int rate)
{
	begin(pen, class, 2);
	put32(pen, 7);
	put32(pen, (class == FLOWSPEC ? 5 : 1) << 24 | 6);
	put32(pen, 127 << 24 | 5);
	put_float(pen, rate * OCTETS_PER_MBIT);
	put_float(pen, WIRE_MTU);
	put_float(pen, INFINITY);
	put32(pen, 64);
	put32(pen, WIRE_MTU);
}

static void put_route(struct pen *pen, enum object_class class,
		      const struct route *route)
{
	unsigned int alen = pen->network->alen;

	if (route)
		begin(pen, class, 1);
	for (; route; route = route->next) {
		put(pen, (uint8_t[]){ by_family(pen, 1), alen + 4 }, 2);
		put_ip(pen, &route->port->address);
		put(pen, (uint8_t[]){ 8 * alen, route->flags }, 2);
		if (!route->has_label)
			continue;
		put32(pen, 3 << 24 | 8 << 16 | 1 << 8 | 1);
		put32(pen, route->label);
	}
}

static void put_leaves(struct pen *pen, const struct descriptor *descriptor)
{
	struct network *network = descriptor->who.sender->router->network;

	if (descriptor->who.sender->flow->kind != FLOW_P2MP)
		return;
	for_each_router(leaf, network) {
		if (!(descriptor->receivers & router_bit(leaf)))
			continue;
		begin(pen, S2L_SUB_LSP, by_family(pen, 1));
		put_ip(pen, &leaf->id);
	}
}

/* A backup asks for no protection of its own (RFC 4090 sections 6.3 and 6.4.3). */
static void put_attributes(struct pen *pen, const struct signal *path)
{
	const struct identity *who = &path->descriptors->who;
	const struct flow *flow = path->flow;
	const struct backup *backup = &flow->backup;
	bool is_protected = backup->method && !who->alias && !who->is_detour;
	static const uint8_t no_limits[16];
	char name[8] = { 'l', 's', 'p', '-', '0' + flow->index };

	begin(pen, SESSION_ATTRIBUTE, 7);
	put32(pen, PRIORITIES << 16 | (flow->style == STYLE_SE) << 10 |
			   !!backup->method << 9 | is_protected << 8 |
			   strlen(name));
	put(pen, name,
	    path->dialect->leaves_name_unpadded ? strlen(name) : sizeof(name));
	if (is_protected) {
		begin(pen, FAST_REROUTE, 1);
		put32(pen, PRIORITIES << 16 | MAX_ROUTERS << 8 |
				   (backup->method == FACILITY ? 2 : 1));
		put(pen, no_limits, sizeof(no_limits));
	}
	if (who->is_detour) {
		begin(pen, DETOUR, by_family(pen, 7));
		put_ip(pen, &backup->repair_point->id);
		put_ip(pen, &backup->avoided->router->id);
	}
}

static void put_sender_descriptor(struct pen *pen, const struct signal *signal)
{
	const struct descriptor *descriptor = signal->descriptors;

	put_sender(pen, SENDER_TEMPLATE, &descriptor->who);
	put_bucket(pen, SENDER_TSPEC, descriptor->rate);
	if (signal->type == PATH)
		put_route(pen, RECORD_ROUTE, descriptor->recorded);
	if (signal->type == PATH && descriptor->label)
		put_word(pen, RECOVERY_LABEL, descriptor->label);
	if (signal->type != PATH_TEAR)
		put_leaves(pen, descriptor);
}

static void put_flow_descriptors(struct pen *pen, const struct signal *signal)
{
	const struct descriptor *first = signal->descriptors;
	const struct descriptor *end = first + signal->count;
	enum style style = signal->flow->style;

	if (style == STYLE_WF) {
		begin(pen, SCOPE, by_family(pen, 1));
		for (const struct descriptor *each = first; each < end; each++)
			put_ip(pen, &each->who.sender->router->id);
	}
	put_word(pen, STYLE, style);
	for (const struct descriptor *each = first; each < end; each++) {
		if (signal->type != RESV_TEAR &&
		    (each == first || style == STYLE_FF))
			put_bucket(pen, FLOWSPEC, each->rate);
		if (style != STYLE_WF)
			put_sender(pen, FILTER_SPEC, &each->who);
		if (signal->type == RESV && flow_has_labels(signal->flow))
			put_word(pen, LABEL, each->label);
		if (signal->type == RESV)
			put_route(pen, RECORD_ROUTE, each->recorded);
		if (signal->type != RESV_TEAR)
			put_leaves(pen, each);
	}
}

static void put_session_message(struct pen *pen, const struct signal *signal)
{
	enum signal_type type = signal->type;

	if (signal->message_id.id) {
		put_word(pen, MESSAGE_ID,
			 signal->wants_ack << 24 | signal->message_id.epoch);
		put32(pen, signal->message_id.id);
	}
	put_session(pen, signal->flow);
	if (type != PATH_ERR)
		put_hop(pen, signal);
	if (type == PATH_ERR || type == RESV_ERR)
		put_error(pen, signal);
	if (type == PATH || type == RESV)
		put_word(pen, TIME_VALUES, signal->refresh);
	if (type == PATH && flow_has_labels(signal->flow)) {
		put_route(pen, EXPLICIT_ROUTE, signal->route);
		put_word(pen, LABEL_REQUEST,
			 pen->network->alen == 4 ? 0x0800 : 0x86dd);
		put_attributes(pen, signal);
	}
	if (type == PATH || type == PATH_ERR || type == PATH_TEAR)
		put_sender_descriptor(pen, signal);
	else
		put_flow_descriptors(pen, signal);
}

static void put_hello(struct pen *pen, const struct signal *signal)
{
	begin(pen, HELLO_OBJECT, 1 + signal->hello.is_ack);
	put32(pen, signal->hello.source);
	put32(pen, signal->hello.destination);
	if (!signal->hello.restart_time)
		return;
	put_word(pen, RESTART_CAP, signal->hello.restart_time);
	put32(pen, signal->hello.recovery_time);
}

static void put_body(struct pen *pen, const struct signal *signal)
{
	switch (signal->type) {
	case BUNDLE:
		for (unsigned int i = 0; i < signal->count; i++)
			put(pen, signal->parts[i].data, signal->parts[i].len);
		break;
	case ACK:
		for (unsigned int i = 0; i < signal->count; i++) {
			begin(pen, MESSAGE_ID_ACK, 1 + signal->is_negative);
			put32(pen, signal->message_id.epoch);
			put32(pen, signal->ids[i]);
		}
		break;
	case SREFRESH:
		put_word(pen, MESSAGE_ID_LIST, signal->message_id.epoch);
		for (unsigned int i = 0; i < signal->count; i++)
			put32(pen, signal->ids[i]);
		break;
	case HELLO:
		put_hello(pen, signal);
		break;
	default:
		put_session_message(pen, signal);
	}
}

/* Send_TTL is 1 for a Hello on its link (RFC 3209 section 5.1). */
unsigned int encode_signal(uint8_t *to, const struct signal *signal)
{
	struct pen pen = { to, to, NULL, signal->author->network };
	unsigned int ttl = signal->type == HELLO && signal->hop ? 1 : FIRST_TTL;
	unsigned int len, sum;

	put32(&pen, (0x10 | signal->dialect->reduces_refresh) << 24 |
			    signal->type << 16);
	put32(&pen, ttl << 24);
	put_body(&pen, signal);
	len = pen.at - to;
	to[6] = len >> 8;
	to[7] = len;
	sum = ip_checksum(to, len, 0) ?: 0xffff;
	to[2] = sum >> 8;
	to[3] = sum;
	return len;
}

unsigned int encode_session(uint8_t *to, const struct flow *flow)
{
	struct pen pen = { to, to, NULL, flow->senders->router->network };

	put_session(&pen, flow);
	return pen.at - to;
}

unsigned int encode_sender(uint8_t *to, const struct identity *who)
{
	struct pen pen = { to, to, NULL, who->sender->router->network };

	put_sender(&pen, SENDER_TEMPLATE, who);
	return pen.at - to;
}
