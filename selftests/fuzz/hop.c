// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * One hop through kmod/proto/. An input is a &struct scene and a message,
 * whose length and checksum are put right so that mutations get past them.
 */
#include <err.h>
#include <stdlib.h>

#include "../node/invariants.h"
#include "fuzzer.h"
#include "proto/key.h"

#define MAX_LEN 0xffff
#define NODE_CLASS 253

enum scene_flag {
	IPV6 = 1 << 0,
	NO_PATH = 1 << 1,
	NO_RESV = 1 << 2,
	IS_SENDER = 1 << 3,
	FROM_LOOPBACK = 1 << 4,
	UNSEALED = 1 << 5,
	HAS_TUNNEL = 1 << 6,
	PADDED = 1 << 7,
};

/**
 * struct scene - the router that gets the message
 * @flags: &enum scene_flag bits
 * @index: its place in the row
 * @ttl: the IP TTL
 * @denied_link: policy denies .1 on this link
 * @mtu: that of the upstream link
 * @tspec_words: the size of its SENDER_TSPEC, and roughly of a node object and a record
 * @spare_words: with PADDED, how far the message stays below 64 KiB
 */
struct scene {
	u8 flags;
	u8 index;
	u8 ttl;
	u8 denied_link;
	__be16 mtu;
	u8 tspec_words;
	u8 spare_words;
};

static u8 *put_object(u8 *to, unsigned int words, u8 class_num)
{
	unsigned int len = sizeof(struct rsvp_object) + 4 * words;

	memset(to, class_num, len);
	rsvp_object_init((void *)to, len, class_num, 1);
	return to + len;
}

static void set_up(struct router *router, const struct scene *scene)
{
	u8 objects[RSVP_DIAG_MAX_OBJECTS_LEN] __aligned(4), *end;

	router_init(router, scene->index,
		    scene->flags & IPV6 ? RSVP_ALEN6 : RSVP_ALEN4);
	link_addr(router->denied, scene->denied_link, 1, router->alen);
	router->mtu = ntohs(scene->mtu);
	router->has_path = !(scene->flags & NO_PATH);
	router->has_resv = !(scene->flags & NO_RESV);
	router->resv.merged = scene->index % 2;
	if (scene->flags & IS_SENDER)
		router_make_sender(router);

	end = put_object(objects, 2, RSVP_CLASS_ADSPEC);
	end = put_object(end, scene->tspec_words, RSVP_CLASS_SENDER_TSPEC);
	if (scene->flags & HAS_TUNNEL)
		end = put_object(end, 6, RSVP_CLASS_SESSION_ASSOC);
	router_store(router, RSVP_PATH_STATE, objects, end - objects);

	end = put_object(objects, 1, RSVP_CLASS_STYLE);
	end = put_object(end, 1, RSVP_CLASS_SCOPE);
	end = put_object(end, 2, RSVP_CLASS_FILTER_SPEC);
	end = put_object(end, 2, RSVP_CLASS_FILTER_SPEC);
	router_store(router, RSVP_RESV_STATE, objects, end - objects);

	end = put_object(objects, scene->tspec_words % 127, NODE_CLASS);
	end = put_object(end, 0, RSVP_CLASS_ADSPEC);
	router_store(router, RSVP_NODE_STATE, objects, end - objects);

	end = put_object(objects, scene->tspec_words + 44, NODE_CLASS);
	router_store(router, RSVP_RECORD_STATE, objects, end - objects);
}

/* Mutation alone would not reach the sizes at which lengths overflow. */
static unsigned int pad(u8 *message, unsigned int len,
			const struct scene *scene)
{
	unsigned int words = (MAX_LEN - len) / 4;

	if (len % 4 || words <= scene->spare_words)
		return len;
	return put_object(message + len, words - scene->spare_words - 1,
			  RSVP_CLASS_NULL) -
	       message;
}

/* The module makes a key of whatever parses. */
static void check_key(const struct router *router, void *message,
		      unsigned int len)
{
	unsigned int alen = router->alen;
	union rsvp_key_buffer first, second;
	struct rsvp_msg msg;

	memset(&first, 0x00, sizeof(first));
	memset(&second, 0xff, sizeof(second));
	if (!router_parse(router, &msg, message, len) ||
	    !rsvp_key_init(&first.key, 0, msg.session, msg.sender, alen))
		return;
	rsvp_identity_mask(msg.session);
	rsvp_identity_mask(msg.sender);
	rsvp_key_init(&second.key, 0, msg.session, msg.sender, alen);
	if (!rsvp_key_equal(&first.key, &second.key))
		abort();
}

static void receive(struct router *router, const struct scene *scene,
		    const void *message, unsigned int len)
{
	__be32 neighbour[RSVP_ADDR_WORDS];
	struct exchange exchange = {
		.received = message,
		.packet.saddr = neighbour,
		.packet.daddr = router->downstream,
		.packet.len = len,
		.packet.ttl = scene->ttl,
		.packet.from_wire = !(scene->flags & FROM_LOOPBACK),
	};
	const char *broken;

	link_addr(neighbour, scene->index, 1, router->alen);
	router_receive(router, &exchange);
	broken = broken_invariant(router, &exchange);
	if (broken) {
		warnx("it does not hold that %s", broken);
		abort();
	}
	exchange_free(&exchange);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static u8 message[MAX_LEN] __aligned(4);
	static struct router router;
	struct scene scene;
	unsigned int len;

	if (size < sizeof(scene) || size > sizeof(scene) + MAX_LEN)
		return 0;
	len = size - sizeof(scene);
	memcpy(&scene, data, sizeof(scene));
	memcpy(message, data + sizeof(scene), len);
	if (scene.flags & PADDED)
		len = pad(message, len, &scene);
	if (!(scene.flags & UNSEALED) && len >= sizeof(struct rsvp_header))
		reference_seal(message, len);

	set_up(&router, &scene);
	receive(&router, &scene, message, len);
	check_key(&router, message, len);
	return 0;
}
