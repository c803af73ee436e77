// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "address.h"

#include "base/escape.h"
#include "memory.h"
#include "proto/wire.h"

struct address_text blamed_text(const struct rsvpdiag_addr *address)
{
	struct address_text text = { "-" };

	if (address->len)
		addr_format(address->bytes, address->len, text.s);
	return text;
}

struct address_text address_text(const struct rsvpdiag_addr *address)
{
	return blamed_text(
		address_is_zero(address) ? &(struct rsvpdiag_addr){} : address);
}

int address_compare(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(struct rsvpdiag_addr));
}

/* A lookup holds up every trace of a sweep, so each is made once. */
struct host_name address_name(const struct rsvpdiag_addr *address)
{
	static void *known;
	struct {
		struct rsvpdiag_addr address;
		bool looked_up;
		struct host_name name;
	} *entry = must_find(&known, address, sizeof(*address), sizeof(*entry),
			     address_compare);
	union endpoint peer = endpoint_of(address, address->len, 0);
	struct host_name raw;

	if (!entry->looked_up && !address_is_zero(address) &&
	    !getnameinfo(&peer.any, sizeof(peer), raw.s, sizeof(raw.s), NULL, 0,
			 NI_NAMEREQD))
		escape_text(entry->name.s, sizeof(entry->name.s), raw.s,
			    strlen(raw.s));
	entry->looked_up = true;
	return entry->name;
}

const char *address_resolve(const char *name, unsigned int alen,
			    struct rsvpdiag_addr *address)
{
	struct addrinfo hints = { .ai_socktype = SOCK_DGRAM }, *found;
	int error;

	if (alen)
		hints.ai_family = alen == RSVP_ALEN4 ? AF_INET : AF_INET6;
	error = getaddrinfo(name, NULL, &hints, &found);
	if (error)
		return gai_strerror(error);
	*address = endpoint_addr(found->ai_addr);
	freeaddrinfo(found);
	return NULL;
}
