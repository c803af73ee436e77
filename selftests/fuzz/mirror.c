// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * rsvpdiag_mirror(), over the simulator's table. The input is a row of messages, each
 * after an octet of choices, an octet for the interface, and 16 bits of length.
 */
#include <assert.h>
#include <rsvpdiag_evidence.h>
#include <stdlib.h>
#include <sys/param.h>

#include "../sim/product/handle.h"
#include "fuzzer.h"
#include "objects/reservation.h"

/* Above the arrival's own flags */
#define WITH_EVIDENCE 0x08
#define WITH_SENDER 0x10
#define MISALIGNED 0x20
#define KEEPS_CHECKSUM 0x40
#define AFTER_A_MINUTE 0x80

static struct world world;
static struct network network = { .world = &world, .alen = RSVP_ALEN6 };
static struct router router = { .network = &network, .port_count = 3 };
static struct table_handle node = { .table.router = &router };

static int check_entry(const struct rsvpdiag_entry *entry, void *unused)
{
	static const u8 classes[] = { RSVP_CLASS_FLOWSPEC, RSVP_CLASS_LABEL,
				      RSVP_CLASS_RECORD_ROUTE };

	(void)unused;
	assert(entry->path.lifetime);
	for (size_t i = 0; i < entry->n_resvs; i++) {
		assert(entry->resvs[i].lifetime);
		for (size_t j = 0; j < sizeof(classes); j++)
			resv_object_for(&entry->resvs[i],
					entry->path.key.sender, classes[j]);
	}
	return 0;
}

/* A reservation that a daemon has pushed whole may hold anything. */
static void check_as_list(const void *objects, size_t len, const void *sender)
{
	struct rsvpdiag_resv resv = { .objects = objects, .objects_len = len };

	resv_object_for(&resv, sender, RSVP_CLASS_FLOWSPEC);
	resv_object_for(&resv, sender, RSVP_CLASS_RECORD_ROUTE);
}

static void take(u8 choices, u8 ifindex, const u8 *data, size_t len)
{
	static const u8 sender[] __aligned(4) = { 0, 12, 11, 7, 192, 0,
						  2, 1,	 0,  0, 0,   1 };
	static const struct rsvpdiag_evidence evidence;
	struct rsvpdiag_arrival arrival = {
		.ifindex = ifindex % 6,
		.flags = choices % WITH_EVIDENCE,
		.evidence = choices & WITH_EVIDENCE ? &evidence : NULL,
		.sender = choices & WITH_SENDER ? sender : NULL,
		.owner = 20,
	};
	size_t offset = !!(choices & MISALIGNED);
	u8 *room = malloc(offset + len),
	   *message = memcpy(room + offset, data, len);
	int err;

	if (len >= sizeof(struct rsvp_header) && !(choices & KEEPS_CHECKSUM))
		memset(message + offsetof(struct rsvp_header, checksum), 0, 2);
	world.now += choices & AFTER_A_MINUTE ? 60 * SECOND : 0;
	node.changes = 0;
	err = rsvpdiag_mirror(&node.handle, message, len, &arrival);
	assert(!err || *rsvpdiag_error(&node.handle));
	if (err == -EBADMSG || err == -ENOMSG)
		assert(!node.changes);
	else
		assert(!err || err == -ENOENT || err == -EINVAL ||
		       err == -ENODEV);
	if (!offset && len >= sizeof(struct rsvp_header))
		check_as_list(message + sizeof(struct rsvp_header),
			      len - sizeof(struct rsvp_header), sender);
	free(room);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct span rest = { data, size };
	const u8 *head;

	while ((head = span_take(&rest, 4))) {
		size_t len = MIN(get_be16(head + 2), rest.len);

		take(head[0], head[1], span_take(&rest, len), len);
	}
	table_dump(&node.table, check_entry, NULL);
	table_clear(&node.table);
	world.now = 0;
	return 0;
}
