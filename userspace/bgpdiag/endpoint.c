// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <stdio.h>
#include <string.h>

#include "base/units.h"
#include "endpoint.h"

#define NOT_AN_ADDRESS "not an IPv4 or IPv6 address"

static const char *set_scope(struct sockaddr_in6 *address, const char *device)
{
	if (!device)
		return "a link-local address needs %DEVICE after it";
	address->sin6_scope_id = if_nametoindex(device);
	return address->sin6_scope_id ? NULL : "no such device";
}

static const char *parse_host(const char *text, size_t len,
			      union endpoint *endpoint)
{
	char host[ENDPOINT_TEXT_SIZE], *device = host;
	struct rsvpdiag_addr addr;

	if (len >= sizeof(host))
		return NOT_AN_ADDRESS;
	snprintf(host, len + 1, "%s", text);
	if (!addr_parse(strsep(&device, "%"), &addr))
		return NOT_AN_ADDRESS;

	*endpoint = endpoint_of(&addr, addr.len, 0);
	if (endpoint->any.sa_family == AF_INET6) {
		if (IN6_IS_ADDR_V4MAPPED(&endpoint->v6.sin6_addr))
			return "write an IPv4 address without ::ffff:";
		if (IN6_IS_ADDR_LINKLOCAL(&endpoint->v6.sin6_addr))
			return set_scope(&endpoint->v6, device);
	}
	return device ? "only a link-local address takes %DEVICE" : NULL;
}

const char *endpoint_parse_host(const char *text, union endpoint *endpoint)
{
	return parse_host(text, strlen(text), endpoint);
}

const char *endpoint_parse(const char *text, union endpoint *endpoint)
{
	const char *colon = strrchr(text, ':'), *problem;
	uint32_t port;

	if (!colon || !number_parse(colon + 1, UINT16_MAX, &port) || !port)
		return "not ADDR:PORT with a port from 1 to 65535";
	if (*text == '[' && colon[-1] == ']')
		problem = parse_host(text + 1, colon - text - 2, endpoint);
	else if (colon != strchr(text, ':'))
		problem = "write an IPv6 address as [ADDR]:PORT";
	else
		problem = parse_host(text, colon - text, endpoint);
	if (!problem)
		endpoint->v4.sin_port = htons(port);
	return problem;
}

const char *endpoint_host(const union endpoint *endpoint,
			  char text[ENDPOINT_TEXT_SIZE])
{
	const struct sockaddr_in6 *v6 = &endpoint->v6;
	struct rsvpdiag_addr addr = endpoint_addr(endpoint);
	char device[IF_NAMESIZE];

	addr_format(addr.bytes, addr.len, text);
	if (v6->sin6_family == AF_INET6 && v6->sin6_scope_id &&
	    if_indextoname(v6->sin6_scope_id, device))
		sprintf(text + strlen(text), "%%%s", device);
	return text;
}

bool endpoint_same_host(const union endpoint *a, const union endpoint *b)
{
	char a_text[ENDPOINT_TEXT_SIZE], b_text[ENDPOINT_TEXT_SIZE];

	return !strcmp(endpoint_host(a, a_text), endpoint_host(b, b_text));
}
