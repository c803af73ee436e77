// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <errno.h>
#include <sys/param.h>

#include "client.h"
#include "machine.h"
#include "rsvptrace/search/task.h"

/* Linux chooses local ports from this range. */
#define FIRST_PORT 32768
#define LAST_PORT 60999
/* The world runs on the stack of whichever task waits. */
#define WORLD_STACK ((size_t)1 << 20)

struct letter {
	const struct datagram *datagram;
	struct letter *next;
};

/* The type and code in IPv4, and then in IPv6 */
static const uint8_t icmp_numbers[][2][2] = {
	[NO_ROUTE] = { { 3, 0 }, { 1, 0 } },
	[NO_SUCH_PROTOCOL] = { { 3, 2 }, { 4, 1 } },
	[NO_SUCH_PORT] = { { 3, 3 }, { 1, 4 } },
	[TTL_EXCEEDED] = { { 11, 0 }, { 3, 0 } },
};

static struct client *client_of(struct host *host)
{
	return (struct client *)host;
}

static struct router *router_of(struct host *host)
{
	return client_of(host)->console->router;
}

static void inbox_add(struct inbox *inbox, struct world *world,
		      const struct datagram *datagram)
{
	struct letter *letter = world_alloc(world, sizeof(*letter));

	letter->datagram = datagram;
	if (inbox->first)
		inbox->last->next = letter;
	else
		inbox->first = letter;
	inbox->last = letter;
}

static const struct datagram *inbox_take(struct inbox *inbox)
{
	const struct letter *letter = inbox->first;

	if (!letter)
		return NULL;
	inbox->first = letter->next;
	return letter->datagram;
}

/* Of the UDP sockets, only those of probes ask for errors. */
static struct inbox *inbox_for_error(struct client *client,
				     const struct datagram *about)
{
	if (about->protocol == IPPROTO_RSVP)
		return &client->sockets[NET_RAW].errors;
	for (int fd = NET_SOCKETS; fd < MAX_SOCKETS; fd++) {
		struct client_socket *probe = &client->sockets[fd];

		if (probe->is_open && probe->port == about->from_port &&
		    ip_equal(&probe->peer, &about->to))
			return &probe->errors;
	}
	return NULL;
}

/* A raw socket gets only a copy of signalling, so that is left for the daemon. */
static struct inbox *inbox_for(struct client *client,
			       const struct datagram *datagram)
{
	struct client_socket *udp = &client->sockets[NET_UDP];

	if (datagram->protocol == IPPROTO_ICMP)
		return inbox_for_error(client, datagram->about);
	if (datagram->protocol == IPPROTO_UDP)
		return datagram->to_port == udp->port ? &udp->packets : NULL;
	return datagram->meaning ? NULL : &client->sockets[NET_RAW].packets;
}

static bool take(void *arg, struct port *port, const struct datagram *datagram)
{
	struct client *client = arg;
	struct inbox *inbox = inbox_for(client, datagram);

	(void)port;
	if (inbox)
		inbox_add(inbox, machine_world(client->console->router),
			  datagram);
	return inbox;
}

static msec_t client_now(struct host *host)
{
	return machine_now(router_of(host));
}

static u32 client_random(struct host *host)
{
	return dice_roll(&client_of(host)->console->dice);
}

static void client_warn(struct host *host, const char *format, va_list args)
{
	(void)host;
	(void)format;
	(void)args;
}

static int client_dump(struct host *host, bool *enabled, rsvpdiag_entry_fn *fn,
		       void *arg)
{
	const struct station *station = client_of(host)->console->station;

	*enabled = true;
	return station ? station_dump(station, fn, arg) : -EPROTONOSUPPORT;
}

static int client_records(struct host *host, rsvpdiag_record_fn *fn, void *arg)
{
	const struct station *station = client_of(host)->console->station;

	return station ? station_records(station, fn, arg) : -EPROTONOSUPPORT;
}

static int client_node_objects(struct host *host, void *objects, size_t size)
{
	struct station *station = client_of(host)->console->station;

	if (size < RSVP_DIAG_MAX_NODE_LEN)
		return -ENOBUFS;
	return station ? station_node_objects(station, objects) :
			 -EPROTONOSUPPORT;
}

static msec_t client_time_of_day(struct host *host)
{
	return client_now(host) + machine_clock_offset(router_of(host));
}

static bool client_is_local(const struct net *net,
			    const struct rsvpdiag_addr *address)
{
	struct ip ip = ip_from(address->bytes, net->alen);

	return machine_owns(router_of(net->host), &ip);
}

/* Fill in the addresses of @datagram, and return the MTU; or 0, with errno set. */
static unsigned int address_to(struct datagram *datagram, const struct net *net,
			       const struct rsvpdiag_addr *to)
{
	struct port *device;

	datagram->to = ip_from(to->bytes, net->alen);
	if (machine_route(router_of(net->host), &datagram->to, &device,
			  &datagram->from))
		return device_mtu(device);
	errno = ENETUNREACH;
	return 0;
}

static bool client_requester(const struct net *net,
			     const struct rsvpdiag_addr *to,
			     struct requester *requester)
{
	struct datagram datagram;
	unsigned int mtu = address_to(&datagram, net, to);

	if (mtu)
		*requester = (struct requester){
			.address = addr_from(&datagram.from, net->alen),
			.port = net->port,
			.link_mtu = MIN(mtu, UINT16_MAX),
		};
	return mtu;
}

static bool client_send(const struct net *net, const struct rsvpdiag_addr *to,
			const void *message, unsigned int len)
{
	struct router *router = router_of(net->host);
	void *copy = world_alloc(machine_world(router), len);
	struct datagram datagram = {
		.protocol = IPPROTO_RSVP,
		.ttl = QUERY_TTL,
		.data = memcpy(copy, message, len),
		.len = len,
	};

	return address_to(&datagram, net, to) && router_send(router, &datagram);
}

static uint16_t take_port(struct client *client)
{
	if (client->next_port > LAST_PORT)
		client->next_port = FIRST_PORT;
	return client->next_port++;
}

static int client_probe(const struct net *net, const struct rsvpdiag_addr *to,
			unsigned int port, int ttl)
{
	struct client *client = client_of(net->host);
	struct datagram datagram = {
		.protocol = IPPROTO_UDP,
		.ttl = ttl,
		.from_port = take_port(client),
		.to_port = port,
	};
	int fd = NET_SOCKETS;

	while (fd < MAX_SOCKETS && client->sockets[fd].is_open)
		fd++;
	if (fd == MAX_SOCKETS || !address_to(&datagram, net, to))
		return -1;
	client->sockets[fd] = (struct client_socket){
		.is_open = true,
		.port = datagram.from_port,
		.peer = datagram.to,
	};
	router_send(router_of(net->host), &datagram);
	return fd;
}

static void client_close(struct host *host, int fd)
{
	client_of(host)->sockets[fd].is_open = false;
}

static bool any_ready(const struct client *client, struct pollfd *fds,
		      nfds_t count)
{
	bool any = false;

	for (nfds_t i = 0; i < count; i++) {
		fds[i].revents = 0;
		if (fds[i].fd < 0)
			continue;
		if (client->sockets[fds[i].fd].packets.first)
			fds[i].revents |= POLLIN;
		if (client->sockets[fds[i].fd].errors.first)
			fds[i].revents |= POLLERR;
		any |= fds[i].revents;
	}
	return any;
}

static bool client_poll(struct host *host, struct pollfd *fds, nfds_t count,
			msec_t deadline)
{
	struct world *world = machine_world(router_of(host));
	msec_t until = later(deadline - UPTIME, world->now);

	while (!any_ready(client_of(host), fds, count))
		if (!world_step(world, until))
			return false;
	return true;
}

static ssize_t client_receive(const struct net *net, enum net_socket which,
			      void **message)
{
	const struct datagram *datagram =
		inbox_take(&client_of(net->host)->sockets[which].packets);

	if (!datagram)
		return -1;
	*message = (void *)datagram->data;
	return datagram->len;
}

static bool client_receive_error(struct host *host, int fd,
				 struct icmp_notice *error, void *quoted,
				 size_t *len)
{
	struct client *client = client_of(host);
	const struct datagram *icmp = inbox_take(&client->sockets[fd].errors);
	unsigned int alen = client->net.alen;
	const uint8_t *numbers;

	*error = (struct icmp_notice){};
	if (!icmp)
		return false;
	numbers = icmp_numbers[icmp->error][alen == RSVP_ALEN6];
	*error = (struct icmp_notice){ addr_from(&icmp->from, alen),
				       addr_from(&icmp->about->to, alen),
				       numbers[0], numbers[1] };
	*len = MIN(*len, icmp->about->len);
	if (*len)
		memcpy(quoted, icmp->about->data, *len);
	return true;
}

static const struct host_ops client_ops = {
	.now = client_now,
	.time_of_day = client_time_of_day,
	.random = client_random,
	.warn = client_warn,
	.dump = client_dump,
	.records = client_records,
	.node_objects = client_node_objects,
	.is_local = client_is_local,
	.requester = client_requester,
	.send = client_send,
	.probe = client_probe,
	.close = client_close,
	.poll = client_poll,
	.receive = client_receive,
	.receive_error = client_receive_error,
};

void client_begin(struct client *client, struct console *console)
{
	struct router *router = console->router;

	*client = (struct client){
		.host = { .ops = &client_ops, .extra_stack = WORLD_STACK },
		.console = console,
		.net = { .host = &client->host, .alen = router->network->alen },
		.next_port = dice_range(&console->dice, FIRST_PORT, LAST_PORT),
	};
	for (int fd = 0; fd < NET_SOCKETS; fd++) {
		client->sockets[fd].is_open = true;
		client->net.sockets[fd] = (struct pollfd){ fd, POLLIN, 0 };
	}
	client->sockets[NET_UDP].port = take_port(client);
	client->net.port = htons(client->sockets[NET_UDP].port);
	router->takers[TAKER_CLIENT].take = take;
	router->takers[TAKER_CLIENT].arg = client;
	tasks_begin(&client->host);
}

void client_end(struct client *client)
{
	tasks_end(&client->host);
	client->console->router->takers[TAKER_CLIENT].take = NULL;
}
