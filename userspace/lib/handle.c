// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Handles, requests and batches.
 *
 * The kernel carries out a request before send() returns, and always reports a
 * failure. So nothing asks for an acknowledgement, which costs as much as a
 * change does: if no error is waiting after the send, there was none.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "netlink.h"

const char *rsvpdiag_strerror(int err)
{
	switch (err) {
	case -EPROTONOSUPPORT:
		return "the nf_rsvp_diag module is not loaded: run \"modprobe nf_rsvp_diag\" as root";
	case -EPERM:
		return "permission denied: run as root, or with CAP_NET_ADMIN";
	case -ESTALE:
		return "the nf_rsvp_diag module was unloaded, and its state with it";
	case -EDEADLK:
		return "a callback used the handle that called it";
	default:
		return strerror(-err);
	}
}

const char *rsvpdiag_error(const struct rsvpdiag *handle)
{
	return handle->error;
}

int rsvpnl_fail(struct rsvpdiag *handle, int err, const char *why)
{
	snprintf(handle->error, sizeof(handle->error), "%s",
		 why ?: rsvpdiag_strerror(err));
	return err;
}

static int take_result(struct rsvpdiag *handle, const struct nlmsghdr *msg)
{
	const char *why;
	int err = rsvpnl_result(msg, &why);

	/* The module's errors have a text, so a bare ENOENT says it is gone. */
	if (err == -ENOENT && !why)
		err = -ESTALE;
	return err ? rsvpnl_fail(handle, err, why) : 0;
}

static int send_requests(struct rsvpdiag *handle, const void *start, size_t len)
{
	/* A netlink socket with no destination sends to the kernel. */
	if (send(mnl_socket_get_fd(handle->sock.mnl), start, len, 0) < 0)
		return rsvpnl_fail(handle, -errno, NULL);
	return 0;
}

/* Tell the batch's owner of the handle's last error, once for each index. */
static void report(struct rsvpdiag *handle, size_t index, int err)
{
	struct rsvpnl_batch *batch = &handle->batch;

	batch->first_error = batch->first_error ?: err;
	if (!batch->fn || index < batch->reported)
		return;
	batch->reported = index + 1;
	handle->in_callback = true;
	batch->fn(index, err, handle->error, batch->arg);
	handle->in_callback = false;
}

static bool is_broken_chain(const struct rsvpnl_batch *batch)
{
	return batch->is_chain && batch->first_error;
}

static void collect_failures(struct rsvpdiag *handle)
{
	struct rsvpnl_batch *batch = &handle->batch;
	const struct nlmsghdr *msg;
	uint32_t age;
	int len, err;

	while ((len = rsvpnl_receive(&handle->sock, MSG_DONTWAIT)) != -EAGAIN) {
		if (len < 0) {
			/* An error was lost, so we cannot name its command. */
			batch->first_error = batch->first_error ?:
						     rsvpnl_fail(handle, len,
								 NULL);
			if (len != -ENOBUFS)
				return;
		}
		rsvpnl_for_each_message(msg, &handle->sock, len) {
			age = handle->seq - msg->nlmsg_seq;
			if (msg->nlmsg_type != NLMSG_ERROR ||
			    age >= batch->queued || is_broken_chain(batch))
				continue;
			err = take_result(handle, msg);
			if (err)
				report(handle,
				       batch->indexes[batch->queued - 1 - age],
				       err);
		}
	}
}

static void send_batch(struct rsvpdiag *handle)
{
	struct rsvpnl_batch *batch = &handle->batch;
	unsigned int i;
	int err;

	if (!batch->queued)
		return;
	err = send_requests(handle, handle->out, batch->len);
	if (!err)
		collect_failures(handle);
	for (i = 0; err && i < batch->queued && !is_broken_chain(batch); i++)
		report(handle, batch->indexes[i], err);
	batch->queued = 0;
	batch->len = 0;
}

int rsvpdiag_batch_begin(struct rsvpdiag *handle, rsvpdiag_failure_fn *fn,
			 void *arg)
{
	if (handle->in_callback)
		return -EDEADLK;
	if (handle->batch.active)
		return rsvpnl_fail(handle, -EALREADY, "batches do not nest");
	handle->batch =
		(struct rsvpnl_batch){ .active = true, .fn = fn, .arg = arg };
	return 0;
}

bool rsvpnl_chain_begin(struct rsvpdiag *handle, rsvpdiag_failure_fn *fn,
			void *arg)
{
	if (handle->family.last_attr < RSVP_DIAG_A_CHAINED ||
	    rsvpdiag_batch_begin(handle, fn, arg))
		return false;
	handle->batch.is_chain = true;
	return true;
}

int rsvpdiag_batch_end(struct rsvpdiag *handle)
{
	if (handle->in_callback)
		return -EDEADLK;
	if (!handle->batch.active)
		return rsvpnl_fail(handle, -EINVAL, "no batch was begun");
	send_batch(handle);
	handle->batch.active = false;
	return handle->batch.first_error;
}

struct nlmsghdr *rsvpnl_request(struct rsvpdiag *handle, uint8_t command)
{
	/* A callback's request is refused, but must not overwrite another. */
	struct nlmsghdr *request = mnl_nlmsg_put_header(
		handle->in_callback ? handle->discard :
				      handle->out + handle->batch.len);
	struct genlmsghdr *header = mnl_nlmsg_put_extra_header(request,
							       sizeof(*header));

	request->nlmsg_type = handle->family.id;
	request->nlmsg_flags = NLM_F_REQUEST;
	header->cmd = command;
	header->version = RSVP_DIAG_FAMILY_VERSION;
	return request;
}

/* A batch reports failures in order, so what waits goes first. */
static int refuse(struct rsvpdiag *handle, int err, const char *why)
{
	if (!handle->batch.active)
		return rsvpnl_fail(handle, err, why);
	send_batch(handle);
	if (!is_broken_chain(&handle->batch))
		report(handle, handle->batch.index,
		       rsvpnl_fail(handle, err, why));
	return 0;
}

static int enqueue(struct rsvpdiag *handle, struct nlmsghdr *request)
{
	struct rsvpnl_batch *batch = &handle->batch;

	if (is_broken_chain(batch))
		return 0;
	if (batch->is_chain && batch->queued)
		mnl_attr_put(request, RSVP_DIAG_A_CHAINED, 0, "");
	request->nlmsg_seq = ++handle->seq;
	batch->len += request->nlmsg_len;
	batch->indexes[batch->queued] = batch->index;
	if (++batch->queued == RSVPNL_BATCH_COMMANDS ||
	    batch->len > RSVP_DIAG_MAX_MSG_LEN / 2)
		send_batch(handle);
	return 0;
}

int rsvpnl_change(struct rsvpdiag *handle, struct nlmsghdr *request,
		  const char *invalid)
{
	int err;

	if (handle->in_callback)
		return -EDEADLK;
	if (invalid)
		err = refuse(handle, -EINVAL, invalid);
	else if (handle->batch.active)
		err = enqueue(handle, request);
	else
		err = rsvpnl_query(handle, request, NULL, NULL);
	handle->batch.index += !handle->batch.in_call;
	return err;
}

int rsvpnl_call_begin(struct rsvpdiag *handle)
{
	if (handle->in_callback)
		return -EDEADLK;
	handle->batch.in_call = true;
	return 0;
}

int rsvpnl_call_end(struct rsvpdiag *handle, int err, const char *why)
{
	/* That there was nothing to do is no failure of a batch. */
	if (err == -ENOMSG)
		rsvpnl_fail(handle, err, why);
	else if (err)
		err = refuse(handle, err, why);
	handle->batch.in_call = false;
	handle->batch.index++;
	return err;
}

/* A dump is read to its end even if @fn stops, to leave the socket usable. */
static int receive_replies(struct rsvpdiag *handle, rsvpnl_reply_fn *fn,
			   void *arg)
{
	const struct nlmsghdr *msg;
	int len, result = 0;

	for (;;) {
		len = rsvpnl_receive(&handle->sock, fn ? 0 : MSG_DONTWAIT);
		if (len < 0)
			return len == -EAGAIN ? 0 :
						rsvpnl_fail(handle, len, NULL);
		rsvpnl_for_each_message(msg, &handle->sock, len) {
			if (msg->nlmsg_seq != handle->seq)
				continue;
			if (msg->nlmsg_type == NLMSG_ERROR ||
			    msg->nlmsg_type == NLMSG_DONE)
				return result ?: take_result(handle, msg);
			if (fn && !result) {
				result = fn(msg, arg);
				if (result < 0)
					rsvpnl_fail(handle, result, NULL);
			}
			if (!(msg->nlmsg_flags & NLM_F_MULTI))
				return result;
		}
	}
}

int rsvpnl_subscribe(struct rsvpdiag *handle, struct nlmsghdr *request)
{
	struct nlmsghdr first;
	int err;

	request->nlmsg_seq = ++handle->seq;
	err = send_requests(handle, request, request->nlmsg_len);
	if (err)
		return err;
	/* The kernel has dealt with it by now, and speaks only to refuse. */
	if (recv(mnl_socket_get_fd(handle->sock.mnl), &first, sizeof(first),
		 MSG_PEEK | MSG_DONTWAIT) < (ssize_t)sizeof(first) ||
	    first.nlmsg_type != NLMSG_ERROR)
		return 0;
	return receive_replies(handle, NULL, NULL);
}

int rsvpnl_query(struct rsvpdiag *handle, struct nlmsghdr *request,
		 rsvpnl_reply_fn *fn, void *arg)
{
	int err;

	if (handle->in_callback)
		return -EDEADLK;
	send_batch(handle);
	request->nlmsg_seq = ++handle->seq;
	err = send_requests(handle, request, request->nlmsg_len);
	if (err)
		return err;
	handle->in_callback = true;
	err = receive_replies(handle, fn, arg);
	handle->in_callback = false;
	return err;
}

static int read_family(const struct nlmsghdr *reply, void *family)
{
	return rsvpnl_read_family(reply, family) ? 0 : -EBADMSG;
}

static int find_family(struct rsvpdiag *handle)
{
	struct nlmsghdr *request = rsvpnl_request(handle, CTRL_CMD_GETFAMILY);
	int err;

	request->nlmsg_type = GENL_ID_CTRL;
	mnl_attr_put_strz(request, CTRL_ATTR_FAMILY_NAME,
			  RSVP_DIAG_FAMILY_NAME);
	err = rsvpnl_query(handle, request, read_family, &handle->family);
	return err == -ESTALE || err == -ENOENT ? -EPROTONOSUPPORT : err;
}

int rsvpdiag_open(struct rsvpdiag **result)
{
	struct rsvpdiag *handle = calloc(1, sizeof(*handle));
	int err;

	*result = NULL;
	if (!handle)
		return -ENOMEM;
	err = rsvpnl_open(&handle->sock);
	if (err) {
		free(handle);
		return err;
	}
	err = find_family(handle);
	if (err)
		rsvpdiag_close(handle);
	else
		*result = handle;
	return err;
}

void rsvpdiag_close(struct rsvpdiag *handle)
{
	if (!handle)
		return;
	mnl_socket_close(handle->sock.mnl);
	free(handle);
}
