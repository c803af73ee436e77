// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "tap_module.h"

#include <pcap/dlt.h>
#include <stdlib.h>

#include "lib/netlink.h"

/* @names are the interfaces that were named, besides "any". */
struct choice {
	bool any;
	size_t count;
	struct rsvpdiag_device names[CONFIG_MAX_INTERFACES];
};

/* @drops are the socket's so far, and @uncopied the module's. */
struct module_tap {
	struct choice choice;
	struct tap_client client;
	struct packet_reader *reader;
	struct rsvpdiag *handle;
	uint32_t drops;
	uint32_t uncopied;
};

static void choose(struct choice *choice, const struct strings *names)
{
	memset(choice, 0, sizeof(*choice));
	for (unsigned int i = 0; i < names->count; i++) {
		const char *name = names->each[i];

		if (!strcmp(name, ANY_INTERFACE))
			choice->any = true;
		else if (!is_nflog(name))
			snprintf(choice->names[choice->count++].name,
				 IF_NAMESIZE, "%s", name);
	}
}

bool module_tap_has(const struct module_tap *tap, const struct strings *names)
{
	struct choice choice;

	choose(&choice, names);
	return choice.any == tap->choice.any &&
	       choice.count == tap->choice.count &&
	       !memcmp(choice.names, tap->choice.names, sizeof(choice.names));
}

int module_tap_fd(const struct module_tap *tap)
{
	return mnl_socket_get_fd(tap->handle->sock.mnl);
}

/* Without NETLINK_NO_ENOBUFS, one overflow would drop all until we had caught up. */
static bool start(struct module_tap *tap)
{
	struct nlmsghdr *request = rsvpnl_request(tap->handle,
						  RSVP_DIAG_CMD_TAP_OPEN);

	socket_set(module_tap_fd(tap), SOL_NETLINK, NETLINK_NO_ENOBUFS, 1);
	socket_set_buffer(module_tap_fd(tap), USUAL_BUFFER);
	rsvpnl_put_devices(request, RSVP_DIAG_A_DEVICES, tap->choice.names,
			   tap->choice.any ? 0 : tap->choice.count);
	if (!rsvpnl_subscribe(tap->handle, request))
		return true;
	log_notice(
		LOG_NOTICE,
		"learning by packet sockets, which slows other traffic; the module has no tap for us: %s",
		rsvpdiag_error(tap->handle));
	return false;
}

struct module_tap *module_tap_open(const struct strings *names,
				   const struct tap_client *client)
{
	struct module_tap *tap = calloc(1, sizeof(*tap));

	if (!tap)
		return NULL;
	choose(&tap->choice, names);
	tap->client = *client;
	if (tap->choice.any || tap->choice.count)
		tap->reader = packet_reader_new(DLT_LINUX_SLL2, client->deliver,
						client->context);
	if (tap->reader && !rsvpdiag_open(&tap->handle) && start(tap))
		return tap;
	module_tap_close(tap);
	return NULL;
}

void module_tap_close(struct module_tap *tap)
{
	rsvpdiag_close(tap->handle);
	if (tap->reader)
		packet_reader_free(tap->reader);
	free(tap);
}

/* A VRF shows its packets to a packet socket only, so it has one of those. */
static bool is_watched(const struct module_tap *tap, uint32_t ifindex)
{
	const struct node_link *link = node_link(tap->client.node, ifindex);

	if (link && link->is_vrf)
		return false;
	if (!tap->choice.any || node_link_is_routed(tap->client.node, ifindex))
		return true;
	for (size_t i = 0; link && i < tap->choice.count; i++)
		if (node_link_has_name(link, tap->choice.names[i].name))
			return true;
	return false;
}

static void take_notification(struct module_tap *tap,
			      const struct nlmsghdr *msg)
{
	static struct frame frame;
	struct sockaddr_ll link = { .sll_pkttype = PACKET_HOST };
	uint32_t uncopied = tap->uncopied;
	const struct nlattr *attr;
	size_t len = 0;

	mnl_attr_for_each(attr, msg, GENL_HDRLEN) {
		switch (mnl_attr_get_type(attr)) {
		case RSVP_DIAG_A_IFINDEX:
			link.sll_ifindex = rsvpnl_uint(attr);
			break;
		case RSVP_DIAG_A_ETHERTYPE:
			link.sll_protocol = htons(rsvpnl_uint(attr));
			break;
		case RSVP_DIAG_A_OUTGOING:
			link.sll_pkttype = PACKET_OUTGOING;
			break;
		case RSVP_DIAG_A_LOST:
			uncopied = rsvpnl_uint(attr);
			break;
		case RSVP_DIAG_A_PACKET:
			len = mnl_attr_get_payload_len(attr);
			memcpy(frame.packet, mnl_attr_get_payload(attr), len);
			break;
		}
	}
	/* Two CPUs may tell of that count out of order. */
	if ((int32_t)(uncopied - tap->uncopied) > 0) {
		frames_lost(&tap->client, uncopied - tap->uncopied);
		tap->uncopied = uncopied;
	}
	if (is_watched(tap, link.sll_ifindex))
		frame_feed(tap->reader, &frame, len, &link);
}

bool module_tap_read(struct module_tap *tap)
{
	struct rsvpnl_socket *sock = &tap->handle->sock;
	const struct nlmsghdr *msg;
	int taken, len;

	for (taken = 0; taken < READ_BATCH; taken++) {
		len = rsvpnl_receive(sock, MSG_DONTWAIT);
		if (len < 0)
			break;
		rsvpnl_for_each_message(msg, sock, len)
			if (rsvpnl_command(msg) == RSVP_DIAG_CMD_TAP_NTF)
				take_notification(tap, msg);
	}
	frames_lost(&tap->client,
		    socket_new_drops(module_tap_fd(tap), &tap->drops));
	return taken == READ_BATCH;
}
