// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Whole traces through a row of routers: the vectors, and random ones. */
#include <jansson.h>
#include <stdlib.h>

#include "sample.h"

#define VECTORS "selftests/fixtures/traces.json"
#define MAX_ROUTERS 260
#define RANDOM_TRACES 1500

/* RFC 2210: 6,000 octets a second, in packets of 64 to 1,500 */
#define BUCKET "7f000005 45bb8000 45bb8000 45bb8000 00000040 000005dc"

struct packet {
	struct packet *next;
	__be32 from[RSVP_ADDR_WORDS], to[RSVP_ADDR_WORDS];
	unsigned int len;
	__be16 port;
	u8 data[] __aligned(4);
};

/* @packets is all that was sent, in order. */
static struct {
	struct router routers[MAX_ROUTERS];
	unsigned int count, alen;
	struct packet *packets, **tail;
} net;

static int forget_packets(void **state __attribute__((unused)))
{
	while (net.packets) {
		struct packet *packet = net.packets;

		net.packets = packet->next;
		free(packet);
	}
	net.tail = &net.packets;
	return 0;
}

static void build_row(unsigned int count, unsigned int alen)
{
	unsigned int i;

	forget_packets(NULL);
	net.count = count;
	net.alen = alen;
	for (i = 0; i < count; i++)
		router_init(&net.routers[i], i, alen);
	router_make_sender(&net.routers[count - 1]);
}

static void post(const __be32 *from, const struct node_message *message)
{
	struct packet *packet;

	if (!message->len)
		return;
	packet = calloc(1, sizeof(*packet) + message->len);
	if (!packet)
		abort();
	memcpy(packet->from, from, net.alen);
	memcpy(packet->to, message->to, net.alen);
	memcpy(packet->data, message->data, message->len);
	packet->len = message->len;
	packet->port = message->port;
	*net.tail = packet;
	net.tail = &packet->next;
}

static void deliver(const struct packet *packet)
{
	struct router *owner = net.routers;

	while (!router_owns(owner, packet->to))
		assert_true(++owner < net.routers + net.count);
	exchange.received = packet->data;
	exchange.packet.len = packet->len;
	exchange.packet.saddr = packet->from;
	exchange.packet.daddr = packet->to;
	router_receive(owner, &exchange);
	assert_string_equal(broken_invariant(owner, &exchange) ?: "", "");
	assert_int_not_equal(exchange.out.message.len, 0);
	post(owner->downstream, &exchange.out.fragment);
	post(owner->downstream, &exchange.out.message);
}

static void trace(const struct sample *request)
{
	const struct node_message first = {
		.data = request->data,
		.len = request->len,
		.to = net.routers[0].downstream,
	};
	__be32 requester[RSVP_ADDR_WORDS];
	const struct packet *packet;

	link_addr(requester, 0, 1, net.alen);
	post(requester, &first);
	for (packet = net.packets; packet; packet = packet->next) {
		if (!packet->port) {
			deliver(packet);
			continue;
		}
		assert_memory_equal(packet->to, requester, net.alen);
		assert_int_equal(ntohs(packet->port), 40000);
	}
}

static const struct vector {
	const char *name;
	unsigned int routers, alen;
	/* Which router has no path state, counted from 1 */
	unsigned int stateless;
} vectors[] = {
	{ "three hops, direct reply", 3, 4, 0 },
	{ "three hops, hop-by-hop reply, IPv6", 3, 16, 0 },
	{ "no PATH state at the second hop", 3, 4, 2 },
	{ "five hops, Path MTU 400, hop-by-hop", 5, 4, 0 },
	{ "five hops, Path MTU 240, ROUTE too big", 5, 4, 0 },
};

static void build_vector_row(const struct vector *vector)
{
	const struct sample *path, *resv;
	unsigned int i;

	path = OCTETS("00240c02 00000007 01000006", BUCKET);
	resv = OCTETS(STYLE, "00240902 00000007 05000006", BUCKET,
		      TEXT(vector->alen == 4 ?
				   "000c0a01 c612%02x02 00000fa0" :
				   "00180a02 20010db8 %08x *7 02 00000fa0",
			   vector->routers - 1));
	build_row(vector->routers, vector->alen);
	for (i = 0; i < net.count; i++) {
		router_store(&net.routers[i], RSVP_PATH_STATE, path->data,
			     path->len);
		router_store(&net.routers[i], RSVP_RESV_STATE, resv->data,
			     resv->len);
		net.routers[i].has_path = i + 1 != vector->stateless;
	}
}

static const char *field(const json_t *packets, size_t index, const char *key)
{
	const char *text = json_string_value(
		json_object_get(json_array_get(packets, index), key));

	assert_non_null(text);
	return text;
}

static void check_vector(const struct vector *vector, const json_t *expected)
{
	char to[INET6_ADDRSTRLEN];
	const struct packet *packet;
	size_t i = 0;

	build_vector_row(vector);
	trace(OCTETS(field(expected, 0, "hex")));
	for (packet = net.packets; packet; packet = packet->next, i++) {
		inet_ntop(net.alen == 4 ? AF_INET : AF_INET6, packet->to, to,
			  sizeof(to));
		assert_string_equal(to, field(expected, i, "to"));
		assert_string_equal(packet->port ? "udp" : "protocol 46",
				    field(expected, i, "over"));
		assert_octets(packet->data, packet->len,
			      field(expected, i, "hex"));
	}
	assert_int_equal(i, json_array_size(expected));
}

TEST(vectors_packet_by_packet)
{
	const struct vector *vector;
	json_t *traces;

	traces = json_load_file(VECTORS, 0, NULL);
	assert_int_equal(json_object_size(traces), END(vectors) - vectors);
	for (vector = vectors; vector < END(vectors); vector++)
		check_vector(vector, json_object_get(traces, vector->name));
	json_decref(traces);
}

static unsigned int below(unsigned int bound)
{
	static unsigned short seed[3] = { 2745 };

	return nrand48(seed) % bound;
}

/* Returns how many routers a request with no hop limit reaches. */
static unsigned int build_random_row(unsigned int alen)
{
	unsigned int i, reached = 0, most_words = below(20) ? 30 : 1024;

	build_row(1 + below(below(50) ? 40 : MAX_ROUTERS), alen);
	for (i = 0; i < net.count; i++) {
		unsigned int len = 4 + 4 * below(most_words);
		const struct sample *tspec =
			OCTETS(TEXT("%04x 0c02 *%u", len, len - 4));
		struct router *next = &net.routers[i];

		router_store(next, RSVP_PATH_STATE, tspec->data, len);
		next->mtu = below(10) ? 9000 : 68 + below(1500);
		next->has_path = below(200);
		if (!reached && !next->has_path)
			reached = i + 1;
	}
	return reached ?: net.count;
}

/* The responses that reached the requester */
struct reply {
	u8 responses[0x20000] __aligned(4);
	unsigned int len;
};

static void reassemble(struct reply *reply)
{
	unsigned int total = 0, finals = 0;
	const struct packet *packet;
	struct rsvp_msg msg;

	memset(reply, 0, sizeof(*reply));
	for (packet = net.packets; packet; packet = packet->next) {
		unsigned int offset, len;

		if (!packet->port)
			continue;
		assert_true(router_parse(net.routers, &msg, packet->data,
					 packet->len));
		offset = ntohs(msg.diagnostic->offset);
		len = copy_responses(reply->responses + offset, packet->data,
				     packet->len);
		total += len;
		if (!msg.diagnostic->flags) {
			finals++;
			reply->len = offset + len;
		}
	}
	assert_int_equal(finals, 1);
	assert_int_equal(total, reply->len);
}

/* Returns the R-error of a response that must be from router @index. */
static u8 check_response(const struct rsvp_response *response,
			 unsigned int index)
{
	const struct router *from = &net.routers[index];
	u8 errors = rsvp_response_status(response, net.alen)->flags >> 4;

	assert_memory_equal(rsvp_response_addr(response, RSVP_RESPONSE_OUTGOING,
					       net.alen),
			    from->downstream, net.alen);
	assert_int_equal(rsvp_object_len(&response->object),
			 12 + 3 * net.alen +
				 (from->has_path ? from->path.objects.len : 0));
	assert_int_equal(errors & RSVP_R_NO_PATH, !from->has_path);
	return errors;
}

/* So that the test cannot pass by being too gentle */
struct variety {
	unsigned int by_errors[8], out_of_offsets, longest;
};

static void check_reply(unsigned int hops, struct variety *seen)
{
	static struct reply reply;
	const struct rsvp_object *object, *last = NULL;
	unsigned int count = 0;
	u8 errors = 0;

	reassemble(&reply);
	rsvp_for_each_object(object, reply.responses,
			     reply.responses + reply.len) {
		assert_true(count < hops);
		errors = check_response((const void *)object, count++);
		seen->by_errors[errors]++;
		last = object;
	}
	assert_ptr_equal(object, reply.responses + reply.len);
	assert_non_null(last);
	if (count < hops) {
		assert_true((const u8 *)last - reply.responses > 65535);
		assert_int_equal(errors, RSVP_R_TOO_BIG);
		seen->out_of_offsets++;
	}
	if (count > seen->longest)
		seen->longest = count;
}

static void random_trace(struct variety *seen)
{
	unsigned int max_hops = below(4) ? 0 : 1 + below(40);
	unsigned int mtu = 1 + below(below(10) ? 1500 : 65535);
	unsigned int hops, limit = max_hops ?: 255;
	bool ipv4 = below(2);

	use_router(0, ipv4 ? RSVP_ALEN4 : RSVP_ALEN6);
	hops = build_random_row(router.alen);
	trace(MESSAGE(DREQ, ipv4 ? SESSION : SESSION6, ipv4 ? HOP : HOP6,
		      DIAGNOSTIC(.max_hops = max_hops, .mtu = mtu),
		      below(2) ? "" : TEXT("00081f%02x *4", ipv4 ? 1 : 2)));
	check_reply(hops < limit ? hops : limit, seen);
}

TEST(random_traces_return_each_response_once_in_order)
{
	struct variety seen = { 0 };
	unsigned int i;

	for (i = 0; i < RANDOM_TRACES; i++)
		random_trace(&seen);
	/* 0x04 never comes without 0x02. */
	for (i = 0; i < 8; i++)
		assert_int_equal(seen.by_errors[i] > 0, i != 4 && i != 5);
	assert_true(seen.out_of_offsets > 0);
	assert_true(seen.longest > 200);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		ROUTER_TEST(vectors_packet_by_packet),
		ROUTER_TEST(random_traces_return_each_response_once_in_order),
	};

	return cmocka_run_group_tests(tests, NULL, forget_packets);
}
