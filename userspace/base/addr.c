// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <arpa/inet.h>

#include "base/addr.h"
#include "base/units.h"

bool addr_is_multicast(const struct rsvpdiag_addr *addr)
{
	if (addr->len == sizeof(struct in_addr))
		return IN_MULTICAST((uint32_t)addr->bytes[0] << 24);
	return IN6_IS_ADDR_MULTICAST(addr->bytes);
}

bool address_is_zero(const struct rsvpdiag_addr *address)
{
	return same_addr(address,
			 &(struct rsvpdiag_addr){ .len = address->len });
}

bool address_is_routable(const struct rsvpdiag_addr *address)
{
	uint32_t first = (uint32_t)address->bytes[0] << 24;

	if (address_is_zero(address) || addr_is_multicast(address))
		return false;
	if (address->len == sizeof(struct in_addr))
		return address->bytes[0] != IN_LOOPBACKNET &&
		       first != (INADDR_BROADCAST & IN_CLASSA_NET);
	return !IN6_IS_ADDR_LOOPBACK(address->bytes) &&
	       !IN6_IS_ADDR_LINKLOCAL(address->bytes) &&
	       !IN6_IS_ADDR_V4MAPPED(address->bytes);
}

/* Many routers may have one link-local address, in IPv4 too (RFC 3927). */
bool address_is_unique(const struct rsvpdiag_addr *address)
{
	static const uint8_t link_local4[] = { 169, 254 };

	return address_is_routable(address) &&
	       (address->len != sizeof(struct in_addr) ||
		memcmp(address->bytes, link_local4, sizeof(link_local4)) != 0);
}

bool addr_parse(const char *text, struct rsvpdiag_addr *addr)
{
	*addr = (struct rsvpdiag_addr){ .len = sizeof(struct in_addr) };
	if (inet_pton(AF_INET, text, addr->bytes) == 1)
		return true;
	addr->len = sizeof(struct in6_addr);
	return inet_pton(AF_INET6, text, addr->bytes) == 1;
}

const char *prefix_parse(const char *text, struct rsvpdiag_addr *addr,
			 uint8_t *prefix_len)
{
	size_t len = strcspn(text, "/");
	char host[ADDR_TEXT_MAX] = "";
	uint32_t bits, bit;

	if (len < sizeof(host))
		memcpy(host, text, len);
	if (!addr_parse(host, addr))
		return "not an IPv4 or IPv6 prefix";
	bits = addr->len * 8;
	if (text[len] && !number_parse(text + len + 1, bits, &bits))
		return "the prefix length is not a number that fits the address";
	for (bit = bits; bit < addr->len * 8; bit++)
		if (addr->bytes[bit / 8] & (0x80 >> bit % 8))
			return "the address has bits set past the prefix length";
	*prefix_len = bits;
	return NULL;
}

/* For IPv4, inet_ntop() calls sprintf(), and takes ten times the instructions. */
const char *addr_format(const void *bytes, unsigned int len,
			char text[ADDR_TEXT_MAX])
{
	char *end = text;

	if (len != sizeof(struct in_addr))
		return inet_ntop(AF_INET6, bytes, text, ADDR_TEXT_MAX);
	for (unsigned int i = 0; i < len; i++) {
		end = decimal_format(end, ((const uint8_t *)bytes)[i]);
		*end++ = '.';
	}
	end[-1] = '\0';
	return text;
}

int addr_shared_bits(const struct rsvpdiag_addr *a,
		     const struct rsvpdiag_addr *b)
{
	if (a->len != b->len)
		return -1;
	for (unsigned int i = 0; i < a->len; i++) {
		unsigned int difference = a->bytes[i] ^ b->bytes[i];

		if (difference)
			return 8 * i + __builtin_clz(difference << 24);
	}
	return 8 * a->len;
}
