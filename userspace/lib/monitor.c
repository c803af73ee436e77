// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Notifications from the module, and from the controller about the module. */
#include <stdlib.h>

#include "netlink.h"

/* So that a flood of events cannot starve the caller's other work */
#define DATAGRAMS_PER_READ 256
#define RECEIVE_BUFFER (4 << 20)
/* The controller's group has its family's number. */
#define CONTROLLER_GROUP GENL_ID_CTRL

struct rsvpdiag_monitor {
	unsigned int flags;
	struct rsvpnl_family family;
	struct rsvpdiag_resv resvs[RSVP_DIAG_MAX_RESVS];
	struct rsvpnl_lists lists;
	struct rsvpnl_socket sock;
};

int rsvpdiag_monitor_fd(const struct rsvpdiag_monitor *monitor)
{
	return mnl_socket_get_fd(monitor->sock.mnl);
}

static int join(struct rsvpdiag_monitor *monitor, uint32_t group)
{
	if (mnl_socket_setsockopt(monitor->sock.mnl, NETLINK_ADD_MEMBERSHIP,
				  &group, sizeof(group)))
		return -errno;
	return 0;
}

static int follow_changes(struct rsvpdiag_monitor *monitor)
{
	int fd = rsvpdiag_monitor_fd(monitor), size = RECEIVE_BUFFER;
	struct rsvpdiag *handle;
	int err = rsvpdiag_open(&handle);

	if (!handle)
		return err;
	monitor->family = handle->family;
	rsvpdiag_close(handle);
	/* Root in a user namespace may not force it. Any size will work. */
	if (setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &size, sizeof(size)))
		setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &size, sizeof(size));
	return join(monitor, monitor->family.monitor_group);
}

int rsvpdiag_monitor_open(struct rsvpdiag_monitor **result, unsigned int flags)
{
	struct rsvpdiag_monitor *monitor;
	int err;

	*result = NULL;
	if (flags & ~RSVPDIAG_MONITOR_CHANGES)
		return -EINVAL;
	monitor = calloc(1, sizeof(*monitor));
	if (!monitor)
		return -ENOMEM;
	monitor->flags = flags;
	err = rsvpnl_open(&monitor->sock);
	if (err) {
		free(monitor);
		return err;
	}
	err = join(monitor, CONTROLLER_GROUP);
	if (!err && flags & RSVPDIAG_MONITOR_CHANGES)
		err = follow_changes(monitor);
	if (err)
		rsvpdiag_monitor_close(monitor);
	else
		*result = monitor;
	return err;
}

void rsvpdiag_monitor_close(struct rsvpdiag_monitor *monitor)
{
	if (!monitor)
		return;
	mnl_socket_close(monitor->sock.mnl);
	free(monitor);
}

static int from_controller(struct rsvpdiag_monitor *monitor,
			   const struct nlmsghdr *msg, rsvpdiag_event_fn *fn,
			   void *arg)
{
	struct rsvpdiag_event event = { .type = RSVPDIAG_EVENT_UNLOADED };
	uint8_t command = rsvpnl_command(msg);
	int err = 0;

	if ((command != CTRL_CMD_NEWFAMILY && command != CTRL_CMD_DELFAMILY) ||
	    !rsvpnl_read_family(msg, &monitor->family))
		return 0;
	if (command == CTRL_CMD_NEWFAMILY) {
		event.type = RSVPDIAG_EVENT_LOADED;
		/* Unloading ended our membership. */
		if (monitor->flags & RSVPDIAG_MONITOR_CHANGES)
			err = join(monitor, monitor->family.monitor_group);
	}
	return err ?: fn(&event, arg);
}

static int deliver_state(struct rsvpdiag_monitor *monitor,
			 const struct nlmsghdr *msg,
			 enum rsvpdiag_event_type type, rsvpdiag_event_fn *fn,
			 void *arg)
{
	bool flush = type == RSVPDIAG_EVENT_PATH_FLUSH ||
		     type == RSVPDIAG_EVENT_RESV_FLUSH;
	bool resv = type == RSVPDIAG_EVENT_RESV ||
		    type == RSVPDIAG_EVENT_RESV_DEL;
	struct rsvpdiag_event event = { .type = type };
	struct rsvpnl_state state;

	if (rsvpnl_read_state(msg, !flush, monitor->resvs, &state) ||
	    (resv && !state.entry.n_resvs))
		return -EBADMSG;
	event.expired = state.expired;
	if (flush)
		event.filter = &state.filter;
	else
		event.entry = &state.entry;
	return fn(&event, arg);
}

static int from_module(struct rsvpdiag_monitor *monitor,
		       const struct nlmsghdr *msg, rsvpdiag_event_fn *fn,
		       void *arg)
{
	static const enum rsvpdiag_event_type types[] = {
		[RSVP_DIAG_CMD_PATH_NTF] = RSVPDIAG_EVENT_PATH,
		[RSVP_DIAG_CMD_PATH_DEL_NTF] = RSVPDIAG_EVENT_PATH_DEL,
		[RSVP_DIAG_CMD_PATH_FLUSH_NTF] = RSVPDIAG_EVENT_PATH_FLUSH,
		[RSVP_DIAG_CMD_RESV_NTF] = RSVPDIAG_EVENT_RESV,
		[RSVP_DIAG_CMD_RESV_DEL_NTF] = RSVPDIAG_EVENT_RESV_DEL,
		[RSVP_DIAG_CMD_RESV_FLUSH_NTF] = RSVPDIAG_EVENT_RESV_FLUSH,
	};
	uint8_t command = rsvpnl_command(msg);
	struct rsvpdiag_config config;
	struct rsvpdiag_event event = {
		.type = RSVPDIAG_EVENT_CONFIG,
		.config = &config,
	};

	if (command >= RSVP_DIAG_CMD_PATH_NTF &&
	    command <= RSVP_DIAG_CMD_RESV_FLUSH_NTF)
		return deliver_state(monitor, msg, types[command], fn, arg);
	if (command != RSVP_DIAG_CMD_CONFIG_NTF)
		return 0;
	return rsvpnl_read_config(msg, &monitor->lists, &config) ?:
		       fn(&event, arg);
}

static int deliver(struct rsvpdiag_monitor *monitor, int len,
		   rsvpdiag_event_fn *fn, void *arg)
{
	const struct nlmsghdr *msg;
	int err = 0;

	rsvpnl_for_each_message(msg, &monitor->sock, len) {
		if (msg->nlmsg_type == GENL_ID_CTRL)
			err = from_controller(monitor, msg, fn, arg);
		else if (msg->nlmsg_type == monitor->family.id)
			err = from_module(monitor, msg, fn, arg);
		if (err)
			break;
	}
	return err;
}

int rsvpdiag_monitor_read(struct rsvpdiag_monitor *monitor,
			  rsvpdiag_event_fn *fn, void *arg)
{
	static const struct rsvpdiag_event lost = {
		.type = RSVPDIAG_EVENT_LOST,
	};
	int i, len, err = 0;

	for (i = 0; i < DATAGRAMS_PER_READ && !err; i++) {
		len = rsvpnl_receive(&monitor->sock, MSG_DONTWAIT);
		if (len == -EAGAIN)
			break;
		if (len == -ENOBUFS)
			err = fn(&lost, arg);
		else
			err = len < 0 ? len : deliver(monitor, len, fn, arg);
	}
	return err;
}
