// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Seeded changes to RSVP messages and netlink requests, which look alike. */
#include <endian.h>
#include <string.h>

#include "stress.h"

#define ITEM_HEADER_LEN 4

static uint64_t state;

void random_seed(uint64_t seed)
{
	state = seed;
}

/* Knuth's MMIX generator; only the upper half is good. */
uint32_t random_below(size_t limit)
{
	state = state * 6364136223846793005U + 1442695040888963407U;
	return (state >> 32) * limit >> 32;
}

bool one_in(unsigned int n)
{
	return !random_below(n);
}

void mutate_octet(uint8_t *data, size_t len)
{
	static const uint8_t edges[] = { 0, 1, 2, 4, 8, 0x7f, 0x80, 0xfe, 0xff };
	uint8_t *octet = data + random_below(len);

	switch (random_below(4)) {
	case 0:
		*octet ^= 1 << random_below(8);
		break;
	case 1:
		*octet += random_below(9) - 4;
		break;
	case 2:
		*octet = edges[random_below(sizeof(edges))];
		break;
	default:
		*octet = random_below(256);
	}
}

static size_t get_len(const uint8_t *item, const struct format *format)
{
	uint16_t len;

	memcpy(&len, item, sizeof(len));
	return format->big_endian ? be16toh(len) : len;
}

static void set_len(uint8_t *item, uint16_t len, const struct format *format)
{
	if (format->big_endian)
		len = htobe16(len);
	memcpy(item, &len, sizeof(len));
}

/* Any well-framed item with its padding, or else the empty end of @message */
static struct bytes pick_item(const struct bytes *message,
			      const struct format *format)
{
	struct bytes picked = { message->data + message->len, 0 };
	size_t at = format->header_len, seen = 0, len;

	for (; at + ITEM_HEADER_LEN <= message->len; at += len) {
		len = (get_len(message->data + at, format) + 3) & ~3U;
		if (!len || at + len > message->len)
			break;
		if (one_in(++seen))
			picked = (struct bytes){ message->data + at, len };
	}
	return picked;
}

/* Make @part of @message @len octets long, if there is room. */
static bool resize(struct bytes *message, const struct bytes *part, size_t len)
{
	uint8_t *end = part->data + part->len;

	if (message->len - part->len + len > MAX_MESSAGE_LEN)
		return false;
	memmove(part->data + len, end, message->data + message->len - end);
	message->len += len - part->len;
	return true;
}

/* What is added repeats the item's body, so a list stays plausible. */
static void stretch_item(struct bytes *message, const struct bytes *item,
			 const struct format *format)
{
	size_t words = one_in(16) ? MAX_MESSAGE_LEN / 4 : 12;
	size_t len = ITEM_HEADER_LEN + 4 * random_below(words), at;
	size_t period = item->len > 16 ? 16 : 4;

	if (!item->len || !resize(message, item, len))
		return;
	for (at = item->len; at < len; at++)
		item->data[at] = item->data[at - period];
	set_len(item->data, len, format);
}

static void mutate_item(struct bytes *message, const struct bytes *donor,
			const struct format *format)
{
	struct bytes item = pick_item(message, format);
	struct bytes gift = pick_item(donor, format);

	switch (random_below(4)) {
	case 0:
		resize(message, &item, 0);
		break;
	case 1:
		stretch_item(message, &item, format);
		break;
	case 2:
		if (item.len)
			mutate_octet(item.data, ITEM_HEADER_LEN);
		break;
	default:
		if (one_in(2))
			item.len = 0;
		if (resize(message, &item, gift.len))
			memcpy(item.data, gift.data, gift.len);
	}
}

void mutate(struct bytes *message, const struct bytes *donor,
	    const struct format *format)
{
	do {
		if (one_in(32))
			message->len = random_below(message->len);
		else if (one_in(3))
			mutate_item(message, donor, format);
		else if (message->len)
			mutate_octet(message->data, message->len);
	} while (one_in(2));
}
