// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <stdio.h>
#include <string.h>

#include "base/devices.h"
#include "base/units.h"
#include "address.h"

#define NOT_AN_ADDRESS "not an IPv4 or IPv6 address"

static const char *set_scope(struct address *address, const char *device)
{
	if (!device)
		return "a link-local address needs %DEVICE after it";
	address->link = link_by_name(device);
	return address->link ? NULL : "no such device";
}

static const char *parse_host(const char *text, size_t len,
			      struct address *address)
{
	char host[ADDR_TEXT_MAX + DEVICE_ALTNAME_SIZE], *device = host;
	struct rsvpdiag_addr addr;

	if (len >= sizeof(host))
		return NOT_AN_ADDRESS;
	snprintf(host, len + 1, "%s", text);
	if (!addr_parse(strsep(&device, "%"), &addr))
		return NOT_AN_ADDRESS;

	*address = (struct address){ .at = endpoint_of(&addr, addr.len, 0) };
	if (address_family(address) == AF_INET6) {
		if (IN6_IS_ADDR_V4MAPPED(&address->at.v6.sin6_addr))
			return "write an IPv4 address without ::ffff:";
		if (IN6_IS_ADDR_LINKLOCAL(&address->at.v6.sin6_addr))
			return set_scope(address, device);
	}
	return device ? "only a link-local address takes %DEVICE" : NULL;
}

const char *address_parse_host(const char *text, struct address *address)
{
	return parse_host(text, strlen(text), address);
}

const char *address_parse(const char *text, struct address *address)
{
	const char *colon = strrchr(text, ':'), *problem;
	uint32_t port;

	if (!colon || !number_parse(colon + 1, UINT16_MAX, &port) || !port)
		return "not ADDR:PORT with a port from 1 to 65535";
	if (*text == '[' && colon[-1] == ']')
		problem = parse_host(text + 1, colon - text - 2, address);
	else if (colon != strchr(text, ':'))
		problem = "write an IPv6 address as [ADDR]:PORT";
	else
		problem = parse_host(text, colon - text, address);
	if (!problem)
		address->at.v4.sin_port = htons(port);
	return problem;
}

struct address address_of(const union endpoint *endpoint)
{
	struct address address = { .at = *endpoint };

	if (address_family(&address) == AF_INET6 && endpoint->v6.sin6_scope_id)
		address.link = link_by_index(endpoint->v6.sin6_scope_id);
	return address;
}

const char *address_host(const struct address *address,
			 char text[ADDRESS_TEXT_SIZE])
{
	struct rsvpdiag_addr addr = endpoint_addr(&address->at);

	addr_format(addr.bytes, addr.len, text);
	if (address->link)
		sprintf(text + strlen(text), "%%%s", address->link->label);
	return text;
}

bool address_same_host(const struct address *a, const struct address *b)
{
	char a_text[ADDRESS_TEXT_SIZE], b_text[ADDRESS_TEXT_SIZE];

	return !strcmp(address_host(a, a_text), address_host(b, b_text));
}
