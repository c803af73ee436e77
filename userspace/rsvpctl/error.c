// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* rsvpctl error send: build a PathErr, ResvErr or Notify, and send it. */
#include <sys/socket.h>
#include <unistd.h>

#include "base/socket.h"
#include "error_words.h"
#include "objects/wire.h"
#include "rsvpctl.h"

/* The two lists, and ample room for the rest */
#define MESSAGE_MAX (2 * ERROR_LIST_MAX + 1024)

const char error_help[] =
	"Usage: rsvpctl error send patherr|resverr|notify to ADDR SESSION [SENDER]\n"
	"           enterprise N [sub-org N] value N [description TEXT]\n"
	"           [subobject TYPE HEX]...\n"
	"           [code N] [code-value N] [flags N] [node ADDR]\n"
	"           [tspec BUCKET | flowspec FLOWSPEC] [style ff|se|wf] [lih N]\n"
	"           [object OBJECT]... [from ADDR] [dev DEV] [ttl N]\n"
	"\n" GRAMMAR_SESSION_HELP
	"BUCKET  := rate RATE burst SIZE [peak RATE] [min SIZE] [max SIZE]\n"
	"FLOWSPEC := controlled-load BUCKET | guaranteed BUCKET rspec RATE slack USEC\n" GRAMMAR_OBJECT_HELP
	"\n"
	"Send one error message with a USER_ERROR_SPEC (RFC 5284). With a code\n"
	"other than 33, that object is optional. See rsvpctl-error(8).\n";

/* Each put_ function returns where the next object goes. */
static u8 *put_error(u8 *out, const struct error_request *request,
		     const struct rsvpdiag_addr *source)
{
	const struct rsvpdiag_addr *node = request->node.len ? &request->node :
							       source;

	out = put_addressed(out, RSVP_CLASS_ERROR_SPEC, node->bytes, node->len,
			    request->flags << 24 | request->code << 16 |
				    request->code_value);
	/* Reading the words has ruled out every failure. */
	if (request->has_user_error)
		out += rsvpdiag_user_error_encode(&request->user_error, out,
						  MESSAGE_MAX / 2);
	return out;
}

static u8 *put_descriptor(u8 *out, const struct error_request *request)
{
	if (request->upstream) {
		if (!request->has_sender)
			return out;
		out = put_copy(out, request->flow.sender);
		return out + rsvpdiag_build_tspec(out, &request->spec);
	}
	if (request->type == RSVP_MSG_RESV_ERR && request->style)
		out += rsvpdiag_build_style(out, request->style);
	out += rsvpdiag_build_flowspec(out, &request->spec);
	if (request->has_sender)
		out += rsvpdiag_build_filter(out, request->flow.sender);
	return out;
}

/* The orders of RFC 2205 sections 3.1.7 and 3.1.8, and RFC 3473 section 4.3 */
static size_t build(struct rsvp_header *header,
		    const struct error_request *request,
		    const struct rsvpdiag_addr *source)
{
	u8 *out = (u8 *)(header + 1);

	if (request->type == RSVP_MSG_NOTIFY)
		out = put_error(out, request, source);
	out = put_copy(out, request->flow.session);
	if (request->type == RSVP_MSG_RESV_ERR)
		out = put_addressed(out, RSVP_CLASS_RSVP_HOP, source->bytes,
				    source->len, request->lih);
	if (request->type != RSVP_MSG_NOTIFY)
		out = put_error(out, request, source);
	out = mempcpy(out, request->objects, request->objects_len);
	out = put_descriptor(out, request);

	return message_finish(header, request->type, request->ttl, out);
}

/* Returns NULL, or the step that failed and left errno. */
static const char *transmit(int fd, const struct error_request *request)
{
	union endpoint from = endpoint_of(&request->from, request->to.len, 0);
	union endpoint to = endpoint_of(&request->to, request->to.len, 0);
	socklen_t from_len = sizeof(from);
	struct rsvpdiag_addr source;
	u32 message[MESSAGE_MAX / 4];

	/* This lies past the end of an IPv4 address, which ignores it. */
	from.v6.sin6_scope_id = request->dev;
	to.v6.sin6_scope_id = request->dev;
	if (socket_set_control(fd, request->to.len, request->ttl) ||
	    (request->dev &&
	     socket_set(fd, SOL_SOCKET, SO_BINDTOIFINDEX, request->dev)))
		return "cannot set socket options";
	if (request->from.len && bind(fd, &from.any, sizeof(from)))
		return "cannot use the \"from\" address";
	if (connect(fd, &to.any, sizeof(to)) ||
	    getsockname(fd, &from.any, &from_len))
		return "cannot reach the \"to\" address";
	source = endpoint_addr(&from);
	if (send(fd, message, build((void *)message, request, &source), 0) < 0)
		return errno == EPERM ? "this host's own firewall drops it" :
					"cannot send";
	return NULL;
}

int error_command(struct ctl *ctl, struct words *words)
{
	struct error_request request;
	const char *failed;
	int fd, status = 0;

	if (words_expect(words, "send") || error_request_read(words, &request))
		return -EINVAL;
	if (ctl->check_only)
		return 0;
	fd = socket(request.to.len == RSVP_ALEN4 ? AF_INET : AF_INET6,
		    SOCK_RAW | SOCK_CLOEXEC, IPPROTO_RSVP);
	if (fd < 0)
		return ctl_fail(words, "cannot open a raw socket: %s%s",
				strerror(errno),
				errno == EPERM ? " (it needs CAP_NET_RAW)" :
						 "");
	failed = transmit(fd, &request);
	if (failed)
		status = ctl_fail(words, "%s: %s", failed, strerror(errno));
	close(fd);
	return status;
}
