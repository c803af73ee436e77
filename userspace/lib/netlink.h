/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The library's own use of generic netlink. None of this is exported. */
#ifndef LIB_NETLINK_H
#define LIB_NETLINK_H

#include <errno.h>
#include <libmnl/libmnl.h>
#include <linux/genetlink.h>
#include <rsvpdiag.h>

#include "chain.h"

#define RSVPNL_ALIGNED __attribute__((aligned(NLMSG_ALIGNTO)))
#define RSVPNL_MAX_COUNTERS 256
#define RSVPNL_CONFIG_FIELDS (2 * RSVPDIAG_CONFIG_PREFETCH - 1)

/* netlink.c */

struct rsvpnl_family {
	uint16_t id;
	uint32_t monitor_group;
	uint32_t last_attr;
};

struct rsvpnl_socket {
	struct mnl_socket *mnl;
	char buf[RSVP_DIAG_MAX_MSG_LEN] RSVPNL_ALIGNED;
};

int rsvpnl_open(struct rsvpnl_socket *sock);

/* One datagram from the kernel to @sock->buf: its length, or a negative errno */
int rsvpnl_receive(struct rsvpnl_socket *sock, int flags);

#define rsvpnl_for_each_message(msg, sock, len)                   \
	for ((msg) = (void *)(sock)->buf; mnl_nlmsg_ok(msg, len); \
	     (msg) = mnl_nlmsg_next(msg, &(len)))

/* The result in an NLMSG_ERROR or NLMSG_DONE; @why is its text or NULL. */
int rsvpnl_result(const struct nlmsghdr *msg, const char **why);

/* The generic netlink command of @msg, or 0 if it is too short to have one */
uint8_t rsvpnl_command(const struct nlmsghdr *msg);

/* False unless @msg, from the controller, describes our family. */
bool rsvpnl_read_family(const struct nlmsghdr *msg,
			struct rsvpnl_family *family);

/* An integer attribute of any width; 0 if its length is not an integer's. */
uint64_t rsvpnl_uint(const struct nlattr *attr);

/* False if @attr is not 4 or 16 octets long. */
bool rsvpnl_addr(const struct nlattr *attr, struct rsvpdiag_addr *addr);

/* A nest of &enum rsvp_diag_devices_attr. Each name must end in a NUL. */
void rsvpnl_put_devices(struct nlmsghdr *request, uint16_t type,
			const struct rsvpdiag_device *devices, size_t count);

/* What a &struct rsvpdiag_config points to */
struct rsvpnl_lists {
	struct rsvpdiag_rule rules[RSVP_DIAG_MAX_RULES];
	struct rsvpdiag_device early[RSVP_DIAG_MAX_EARLY];
	struct rsvpdiag_device prefetch[RSVP_DIAG_MAX_EARLY];
};

/* handle.c */

/**
 * struct rsvpnl_batch - commands that wait to be sent together
 * @active: between rsvpdiag_batch_begin() and rsvpdiag_batch_end()
 * @is_chain: nothing is carried out after a failure
 * @in_call: between rsvpnl_call_begin() and rsvpnl_call_end()
 * @index: of the caller's present command
 * @reported: every failure below this index has been told
 * @queued: commands that wait, numbered up to the handle's @seq
 * @indexes: the index of each
 * @len: their length
 * @first_error: the result of the batch
 * @fn: told of each failure
 * @arg: for @fn
 */
struct rsvpnl_batch {
	bool active;
	bool is_chain;
	bool in_call;
	size_t index;
	size_t reported;
	unsigned int queued;
	size_t indexes[RSVPNL_BATCH_COMMANDS];
	size_t len;
	int first_error;
	rsvpdiag_failure_fn *fn;
	void *arg;
};

struct rsvpdiag {
	struct rsvpnl_family family;
	uint32_t seq;
	bool in_callback;
	struct rsvpnl_batch batch;
	char error[256];
	struct rsvpdiag_resv resvs[RSVP_DIAG_MAX_RESVS];
	struct rsvpnl_lists lists;
	struct rsvpdiag_counter counters[RSVPNL_MAX_COUNTERS];
	/* The batch, then the request that is being built */
	char out[2 * RSVP_DIAG_MAX_MSG_LEN] RSVPNL_ALIGNED;
	char discard[RSVP_DIAG_MAX_MSG_LEN] RSVPNL_ALIGNED;
	struct rsvpnl_socket sock;
};

/* Start a request. One of the next two functions finishes it. */
struct nlmsghdr *rsvpnl_request(struct rsvpdiag *handle, uint8_t command);

/* Send a change, or in a batch queue it. If @invalid, refuse it so. */
int rsvpnl_change(struct rsvpdiag *handle, struct nlmsghdr *request,
		  const char *invalid);

/*
 * In a batch, the changes between these two count as one command. The second takes
 * the call's result, with @why as for rsvpnl_fail(), and gives what it must return.
 */
int rsvpnl_call_begin(struct rsvpdiag *handle);
int rsvpnl_call_end(struct rsvpdiag *handle, int err, const char *why);

typedef int rsvpnl_reply_fn(const struct nlmsghdr *reply, void *arg);

/* Send now, and pass the reply or each part of a dump to @fn unless NULL. */
int rsvpnl_query(struct rsvpdiag *handle, struct nlmsghdr *request,
		 rsvpnl_reply_fn *fn, void *arg);

/* Send now a request that has no reply, and read none of what it subscribes to. */
int rsvpnl_subscribe(struct rsvpdiag *handle, struct nlmsghdr *request);

/* Note @why, or if NULL the text of @err, as the last error. Returns @err. */
int rsvpnl_fail(struct rsvpdiag *handle, int err, const char *why);

/* state.c */

/* Replace the caller's own reservation, with RSVP_DIAG_A_WHOLE_LIST. */
int rsvpnl_push_whole_list(struct rsvpdiag *handle,
			   const struct rsvpdiag_key *key,
			   const struct rsvpdiag_resv *resv);

/* replies.c: each returns 0 or -EBADMSG, and points into @msg. */

struct rsvpnl_state {
	struct rsvpdiag_entry entry;
	/* The same attributes, read as those of a flush */
	struct rsvpdiag_filter filter;
	bool expired;
};

/* @resvs has room for RSVP_DIAG_MAX_RESVS. A flush need not have a key. */
int rsvpnl_read_state(const struct nlmsghdr *msg, bool needs_key,
		      struct rsvpdiag_resv *resvs, struct rsvpnl_state *state);

int rsvpnl_read_record(const struct nlmsghdr *msg, struct rsvpdiag_resv *resvs,
		       struct rsvpdiag_record *record);

int rsvpnl_read_config(const struct nlmsghdr *msg, struct rsvpnl_lists *lists,
		       struct rsvpdiag_config *config);

/* stats.c: @stats->counters already points to RSVPNL_MAX_COUNTERS of them. */
int rsvpnl_read_stats(const struct nlmsghdr *msg, void *stats);

#endif /* LIB_NETLINK_H */
