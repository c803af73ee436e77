// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Mutated generic netlink requests, each of which must get an answer. */
#include <err.h>
#include <errno.h>
#include <libmnl/libmnl.h>
#include <linux/genetlink.h>
#include <stdio.h>
#include <string.h>

#include "rsvp_diag.h"
#include "stress.h"

#define MAX_ERRNO 255

static unsigned long results[MAX_ERRNO + 1], unexplained;

static struct mnl_socket *open_socket(void)
{
	struct mnl_socket *sock = mnl_socket_open(NETLINK_GENERIC);
	int on = 1;

	if (!sock ||
	    mnl_socket_setsockopt(sock, NETLINK_CAP_ACK, &on, sizeof(on)) ||
	    mnl_socket_setsockopt(sock, NETLINK_EXT_ACK, &on, sizeof(on)))
		err(1, "netlink socket");
	return sock;
}

/* What follows the netlink header, which keeps the request in our family */
static struct bytes body_of(const struct bytes *request)
{
	return (struct bytes){ request->data + NLMSG_HDRLEN,
			       request->len - NLMSG_HDRLEN };
}

/* Returns whether the generic header is one that reaches a command. */
static bool send_mutant(struct mnl_socket *sock, const struct job *job)
{
	static const struct format attributes = { GENL_HDRLEN, false };
	static uint32_t buffer[(NLMSG_HDRLEN + MAX_MESSAGE_LEN) / 4];
	struct bytes request = job->inputs[random_below(job->input_count)];
	struct bytes donor =
		body_of(&job->inputs[random_below(job->input_count)]);
	struct nlmsghdr *header = (void *)buffer;
	const struct genlmsghdr *generic = NLMSG_DATA(header);
	struct bytes body;

	request.data = memcpy(buffer, request.data, request.len);
	body = body_of(&request);
	/* Sound requests build the state that the others work on. */
	if (!one_in(8))
		mutate(&body, &donor, &attributes);
	header->nlmsg_len = NLMSG_HDRLEN + body.len;
	if (mnl_socket_sendto(sock, header, header->nlmsg_len) < 0)
		err(1, "send");
	return body.len >= GENL_HDRLEN && !generic->reserved;
}

static const struct nlmsghdr *await_last(struct mnl_socket *sock)
{
	static uint32_t buffer[RSVP_DIAG_MAX_MSG_LEN / 4];
	const struct nlmsghdr *reply;

	for (;;) {
		int len = (int)mnl_socket_recvfrom(sock, buffer,
						   sizeof(buffer));

		if (len < 0)
			err(1, "receive");
		for (reply = (void *)buffer; mnl_nlmsg_ok(reply, len);
		     reply = mnl_nlmsg_next(reply, &len)) {
			if (reply->nlmsg_type == NLMSG_ERROR ||
			    reply->nlmsg_type == NLMSG_DONE)
				return reply;
		}
	}
}

void run_netlink(const struct job *job)
{
	struct mnl_socket *sock = open_socket();
	unsigned long sent;
	int error;

	for (sent = 0; keep_going(job, sent); sent++) {
		bool reaches_command = send_mutant(sock, job);
		const struct nlmsghdr *last = await_last(sock);

		error = -*(const int *)mnl_nlmsg_get_payload(last);
		if (error < 0 || error > MAX_ERRNO)
			errx(1, "request %lu got error %d", sent, error);
		results[error]++;
		if (error && error != EOPNOTSUPP && reaches_command &&
		    !(last->nlmsg_flags & NLM_F_ACK_TLVS))
			unexplained++;
	}
	mnl_socket_close(sock);

	printf("sent %lu\nunexplained %lu\nok %lu\n", sent, unexplained,
	       results[0]);
	for (error = 1; error <= MAX_ERRNO; error++) {
		if (results[error])
			printf("%s %lu\n", strerrorname_np(error),
			       results[error]);
	}
}
