// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "icmp.h"

#include <time.h>

#include <linux/errqueue.h>
#include <netinet/icmp6.h>
#include <netinet/ip_icmp.h>

#define ANY_CODE (-1)
/* RFC 4443 section 3.1 */
#define ICMP6_POLICY_FAILED 5
#define ICMP6_REJECT_ROUTE 6

enum meaning {
	UNDELIVERED,
	PROHIBITED,
	NO_ROUTE,
	NO_PROTOCOL,
	TOO_BIG,
	TIME_EXCEEDED
};

/* The first that matches counts, and the last matches all. */
struct icmp_kind {
	int type;
	int code;
	enum meaning meaning;
	const char *name;
};

/* clang-format off */
static const struct icmp_kind kinds4[] = {
	{ ICMP_DEST_UNREACH, ICMP_NET_UNREACH, NO_ROUTE, "network unreachable" },
	{ ICMP_DEST_UNREACH, ICMP_HOST_UNREACH, UNDELIVERED, "host unreachable" },
	{ ICMP_DEST_UNREACH, ICMP_PROT_UNREACH, NO_PROTOCOL, "protocol unreachable" },
	{ ICMP_DEST_UNREACH, ICMP_PORT_UNREACH, PROHIBITED, "port unreachable" },
	{ ICMP_DEST_UNREACH, ICMP_FRAG_NEEDED, TOO_BIG, "fragmentation needed" },
	{ ICMP_DEST_UNREACH, ICMP_NET_ANO, PROHIBITED, "network administratively prohibited" },
	{ ICMP_DEST_UNREACH, ICMP_HOST_ANO, PROHIBITED, "host administratively prohibited" },
	{ ICMP_DEST_UNREACH, ICMP_PKT_FILTERED, PROHIBITED, "administratively prohibited" },
	{ ICMP_DEST_UNREACH, ANY_CODE, UNDELIVERED, "destination unreachable" },
	{ ICMP_TIME_EXCEEDED, ANY_CODE, TIME_EXCEEDED, "time exceeded" },
	{ ICMP_PARAMETERPROB, ANY_CODE, UNDELIVERED, "parameter problem" },
	{ ANY_CODE, ANY_CODE, UNDELIVERED, "error" },
};

static const struct icmp_kind kinds6[] = {
	{ ICMP6_DST_UNREACH, ICMP6_DST_UNREACH_NOROUTE, NO_ROUTE, "no route to destination" },
	{ ICMP6_DST_UNREACH, ICMP6_DST_UNREACH_ADMIN, PROHIBITED, "administratively prohibited" },
	{ ICMP6_DST_UNREACH, ICMP6_DST_UNREACH_ADDR, UNDELIVERED, "address unreachable" },
	{ ICMP6_DST_UNREACH, ICMP6_DST_UNREACH_NOPORT, PROHIBITED, "port unreachable" },
	{ ICMP6_DST_UNREACH, ICMP6_POLICY_FAILED, PROHIBITED, "source address failed policy" },
	{ ICMP6_DST_UNREACH, ICMP6_REJECT_ROUTE, PROHIBITED, "reject route to destination" },
	{ ICMP6_DST_UNREACH, ANY_CODE, UNDELIVERED, "destination unreachable" },
	{ ICMP6_PACKET_TOO_BIG, ANY_CODE, TOO_BIG, "packet too big" },
	{ ICMP6_TIME_EXCEEDED, ANY_CODE, TIME_EXCEEDED, "time exceeded" },
	{ ICMP6_PARAM_PROB, ICMP6_PARAMPROB_NEXTHEADER, NO_PROTOCOL, "unrecognized next header" },
	{ ICMP6_PARAM_PROB, ANY_CODE, UNDELIVERED, "parameter problem" },
	{ ANY_CODE, ANY_CODE, UNDELIVERED, "error" },
};
/* clang-format on */

static const struct icmp_kind *kind_of(const struct icmp_notice *error)
{
	const struct icmp_kind *kind =
		error->from.len == sizeof(struct in_addr) ? kinds4 : kinds6;

	while ((kind->type != ANY_CODE && kind->type != error->type) ||
	       (kind->code != ANY_CODE && kind->code != error->code))
		kind++;
	return kind;
}

bool icmp_is_time_exceeded(const struct icmp_notice *error)
{
	return kind_of(error)->meaning == TIME_EXCEEDED;
}

bool icmp_is_too_big(const struct icmp_notice *error)
{
	return kind_of(error)->meaning == TOO_BIG;
}

bool icmp_is_prohibition(const struct icmp_notice *error)
{
	return kind_of(error)->meaning == PROHIBITED;
}

bool icmp_is_no_protocol(const struct icmp_notice *error)
{
	return kind_of(error)->meaning == NO_PROTOCOL;
}

bool icmp_is_no_route(const struct icmp_notice *error)
{
	return kind_of(error)->meaning == NO_ROUTE;
}

const char *icmp_name(const struct icmp_notice *error)
{
	return kind_of(error)->name;
}

bool icmp_read(int fd, struct icmp_notice *error, void *quoted, size_t *len)
{
	union endpoint destination = {};
	struct iovec payload = { quoted, *len };
	const struct sock_extended_err *queued;
	struct cmsghdr control[8];
	struct msghdr msg = {
		.msg_name = &destination,
		.msg_namelen = sizeof(destination),
		.msg_iov = &payload,
		.msg_iovlen = 1,
		.msg_control = control,
		.msg_controllen = sizeof(control),
	};
	ssize_t got = recvmsg(fd, &msg, MSG_ERRQUEUE);

	*error = (struct icmp_notice){};
	if (got < 0 || !CMSG_FIRSTHDR(&msg))
		return false;
	*len = got;
	queued = (void *)CMSG_DATA(control);
	if (queued->ee_origin == SO_EE_ORIGIN_ICMP ||
	    queued->ee_origin == SO_EE_ORIGIN_ICMP6)
		*error = (struct icmp_notice){
			endpoint_addr(SO_EE_OFFENDER(queued)),
			endpoint_addr(&destination), queued->ee_type,
			queued->ee_code
		};
	return true;
}
