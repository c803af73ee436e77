// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * The learner is driven as userspace/rsvpdiagd/daemon.c drives it. Its
 * configuration names every port, and it learns by the module's tap.
 */
#include <err.h>
#include <stdlib.h>

#include "grammar/print.h"
#include "module.h"
#include "mpls.h"
#include "proto/parse.h"
#include "learn/learn.h"
#include "rsvptrace/path/memory.h"
#include "objects/wire.h"
#include "station.h"

/* A packet in the tap's socket */
struct tapped {
	struct datagram datagram;
	const struct port *port;
	bool outgoing;
};

/**
 * struct station - it has the world's memory, as its timer must outlast it
 * @router: that it is on
 * @module: its kernel's part
 * @renamed: a bit for each port that lacks the name by which it is watched
 * @losing: the tap's socket is full
 * @running: there is a daemon, which the rest describes
 * @paused: it has been stopped
 * @learner: what it has learned
 * @node: its view of the router, which points to @addresses and @links
 * @addresses: by device
 * @links: by device, and then the dead one
 * @labels: what it knows of the label table
 * @attached: a bit for each port that it knows to have its name
 * @links_changed: it has yet to hear of that
 * @labels_changed: likewise of that table, or of MPLS input
 * @lost: it has yet to hear that packets were
 * @queue: the packets that it has yet to read
 * @queued: how many
 * @room: how many @queue can hold
 * @timer: ends its wait
 * @paused_at: when it was last stopped
 * @due: when, by the router's clock
 */
struct station {
	struct router *router;
	struct module module;
	unsigned int renamed;
	bool losing, running, paused;
	struct learner *learner;
	struct node node;
	struct node_address addresses[MAX_DEVICES];
	struct node_link links[MAX_DEVICES + 1];
	struct told_labels labels;
	unsigned int attached;
	bool links_changed, labels_changed, lost;
	struct tapped *queue;
	size_t queued, room;
	struct timer timer;
	msec_t paused_at, due;
};

static unsigned int port_bit(const struct port *port)
{
	return 1U << port->index;
}

static void wake_at(struct station *station, msec_t due)
{
	if (due != station->due)
		timer_set(machine_world(station->router), &station->timer,
			  due == NEVER ? NEVER : due - UPTIME);
	station->due = due;
}

/* The daemon runs after whatever else happens in this millisecond so far. */
static void wake(struct station *station)
{
	if (station->running && !station->paused)
		wake_at(station, machine_now(station->router));
}

static void load_device(struct station *station, const struct port *device)
{
	const struct router *router = station->router;
	unsigned int ifindex = ifindex_of(device);
	struct node_link *link = &station->links[ifindex - LOOPBACK_IFINDEX];

	station->addresses[ifindex - LOOPBACK_IFINDEX] = (struct node_address){
		.addr = machine_addr(router, device_address(router, device)),
		.ifindex = ifindex,
	};
	*link = (struct node_link){ .ifindex = ifindex, .name = "lo" };
	if (!device)
		return;
	link->mtu = device_mtu(device);
	link->needs_via = true;
	link->mpls_input = mpls_has_input(device);
	link->down = device->wire->is_down;
	link->set_down = device->wire->set_down == device;
	link->unwatched = station->renamed & port_bit(device);
	snprintf(link->name, sizeof(link->name), "%s%u",
		 station->renamed & port_bit(device) ? "off" : "eth",
		 device->index);
}

static void load_node(struct station *station)
{
	const struct router *router = station->router;
	size_t count = router->port_count + 1;

	load_device(station, NULL);
	for (unsigned int i = 0; i < router->port_count; i++)
		load_device(station, &router->ports[i]);
	station->links[count] = (struct node_link){ .ifindex = DEAD_IFINDEX,
						    .down = true,
						    .name = "dead" };
	station->node = (struct node){ station->addresses, count,
				       station->links, count + 1 };
}

static void follow_labels(struct station *station)
{
	const struct router *router = station->router;

	for (unsigned int i = 0; i < router->port_count; i++)
		station->links[i + 1].mpls_input =
			mpls_has_input(&router->ports[i]);
	learner_follow_mpls(station->learner, PLATFORM_LABELS);
	mpls_tell(station->learner, &station->labels, router);
	station->labels_changed = false;
}

static bool returns_probe(const struct probe_way *way, void *router)
{
	(void)way;
	return ((struct router *)router)->returns_probes;
}

/* The daemon knows that it has missed packets on a link that takes a watched name. */
static void follow_links(struct station *station)
{
	load_node(station);
	if (~station->renamed & ~station->attached)
		learner_missed(station->learner, machine_now(station->router));
	station->attached = ~station->renamed;
	station->links_changed = false;
	learner_follow_links(station->learner, false,
			     machine_now(station->router));
	follow_labels(station);
}

static void read_packet(struct station *station, const struct tapped *tapped)
{
	const struct datagram *datagram = &tapped->datagram;
	struct captured_packet packet = {
		.time = machine_time_of_day(station->router),
		.direction = tapped->outgoing ? FRAME_OUT : FRAME_IN,
		.ifindex = ifindex_of(tapped->port),
		.alen = station->router->network->alen,
		.ttl = datagram->ttl,
		.labelled = datagram->label,
		.data = datagram->data,
		.len = datagram->len,
	};

	memcpy(packet.src, &datagram->from, sizeof(packet.src));
	memcpy(packet.dst, &datagram->to, sizeof(packet.dst));
	learner_input(station->learner, &packet, machine_now(station->router));
}

/* In place of the daemon's timer, this is called just before the result is used. */
static void beat(void *arg)
{
	struct station *station = arg;
	struct timeval time = machine_time_of_day(station->router);
	msec_t now = machine_now(station->router);
	struct module *module = &station->module;
	struct heartbeat_object heartbeat;
	struct blind_spots_object object;
	struct blind_spots spots;
	u8 *end;

	if (!station->running || station->paused)
		return;
	heartbeat = heartbeat_encode(learner_heartbeat(station->learner, now),
				     &time);
	spots = learner_blind_spots(station->learner, now);
	object = blind_spots_encode(&spots);
	end = put_copy(put_copy(module->node_objects, &heartbeat), &object);
	module->node_objects_len = end - (u8 *)module->node_objects;
}

/* One turn of the daemon's loop: links, then packets, then timers */
static void serve(void *arg)
{
	struct station *station = arg;
	msec_t now = machine_now(station->router);

	wake_at(station, NEVER);
	if (station->links_changed)
		follow_links(station);
	if (station->labels_changed)
		follow_labels(station);
	for (size_t i = 0; i < station->queued; i++)
		read_packet(station, &station->queue[i]);
	station->queued = 0;
	if (station->lost)
		learner_missed(station->learner, now);
	station->lost = false;
	if (!station->router->has_rsvp_socket)
		learner_finds_no_daemon(station->learner);
	learner_run(station->learner, now);
	learner_follow_probes(station->learner, returns_probe, station->router);
	learner_export(station->learner);
	wake_at(station, later(learner_deadline(station->learner), now));
}

static void enqueue(struct station *station, const struct tapped *tapped)
{
	if (station->queued == station->room) {
		station->room = 2 * station->room + 8;
		station->queue = must_resize(station->queue, station->room,
					     sizeof(*tapped));
	}
	station->queue[station->queued++] = *tapped;
}

static void tap(void *arg, struct port *port, bool outgoing,
		const struct datagram *datagram)
{
	const struct rsvp_header *header = datagram->data;
	struct station *station = arg;

	if (!station->running || station->renamed & port_bit(port) ||
	    (datagram->len >= sizeof(*header) &&
	     rsvp_type_is_diagnostic(header->type)))
		return;
	if (station->losing)
		station->lost = true;
	else
		enqueue(station, &(struct tapped){ *datagram, port, outgoing });
	wake(station);
}

static void on_labels(void *arg)
{
	struct station *station = arg;

	station->labels_changed = true;
	wake(station);
}

struct station *station_new(struct router *router, unsigned int rate)
{
	struct station *station = world_alloc(machine_world(router),
					      sizeof(*station));

	station->router = router;
	station->timer = (struct timer){ .fire = serve, .arg = station };
	station->due = NEVER;
	module_load(&station->module, router, rate);
	station->module.before_use = beat;
	station->module.arg = station;
	router->tap = tap;
	router->on_labels = on_labels;
	router->tap_arg = station;
	return station;
}

void station_free(struct station *station)
{
	station_end_learner(station, true);
	module_unload(&station->module);
	station->router->tap = NULL;
	station->router->on_labels = NULL;
	free(station->queue);
}

/* The kernel's sink has batches, which decide the order of the learner's pushes. */
static void begin_batch(void *table, sink_failure_fn *failed, void *arg)
{
	(void)table;
	(void)failed;
	(void)arg;
}

static bool say_event(const struct learn_event *event, void *arg)
{
	const struct rsvpdiag_addr *addr = &event->neighbour;
	const struct station *station = arg;
	struct world *world = machine_world(station->router);
	char neighbour[ADDR_TEXT_MAX] = "", key[256] = "";
	FILE *out;

	if (event->type != LEARN_CHANGE || !world->tells_changes)
		return true;
	out = event->key.session ? fmemopen(key, sizeof(key), "w") : NULL;
	if (out) {
		print_key(out, &event->key);
		fclose(out);
	}
	if (addr->len)
		addr_format(addr->bytes, addr->len, neighbour);
	world_say(world, "r%u learns %s: %s %s: %s -> %s (%s)",
		  station->router->index + 1, key, event->what, neighbour,
		  event->from, event->to, event->reason);
	return true;
}

void station_start_learner(struct station *station)
{
	msec_t now = machine_now(station->router);
	const struct sink sink = {
		.path = table_push_path,
		.resv = table_push_resv,
		.path_del = table_delete_path,
		.resv_del = table_delete_resv,
		.context = &station->module.table,
		.begin = begin_batch,
		.record_get = table_get_record,
		.record = table_push_record,
	};
	struct blind_spots spots;

	if (station->running)
		return;
	station->running = true;
	station->labels = (struct told_labels){};
	station->learner = learner_new(&station->node, &sink, say_event,
				       station, now);
	if (!station->learner)
		err(2, NULL);
	learner_set_clock(station->learner,
			  machine_clock_offset(station->router));
	if (blind_spots_find(&spots, station->module.node_objects,
			     station->module.node_objects_len))
		learner_restore_blind_spots(station->learner, &spots);
	load_node(station);
	table_dump(&station->module.table, learner_restore, station->learner);
	follow_links(station);
	wake(station);
}

/* On SIGTERM the daemon finishes one more turn of its loop. */
void station_end_learner(struct station *station, bool abruptly)
{
	if (!station->running)
		return;
	if (!abruptly)
		serve(station);
	wake_at(station, NEVER);
	beat(station);
	learner_free(station->learner);
	station->running = false;
	station->paused = false;
	station->lost = false;
	station->queued = 0;
}

void station_pause_learner(struct station *station, bool paused)
{
	msec_t now = machine_now(station->router);

	beat(station);
	station->paused = paused && station->running;
	if (paused) {
		station->paused_at = now;
		wake_at(station, NEVER);
	} else if (station->running) {
		station->lost |= now - station->paused_at >
				 LEARNER_LONGEST_STALL;
		serve(station);
	}
}

void station_lose_packets(struct station *station, bool losing)
{
	station->losing = losing;
}

void station_watch(struct station *station, struct port *port, bool watched)
{
	if (watched)
		station->renamed &= ~port_bit(port);
	else
		station->renamed |= port_bit(port);
	station_link_changed(station, port);
}

void station_link_changed(struct station *station, struct port *port)
{
	(void)port;
	station->links_changed = true;
	wake(station);
}

int station_dump(const struct station *station, rsvpdiag_entry_fn *fn,
		 void *arg)
{
	return table_dump(&station->module.table, fn, arg);
}

int station_records(const struct station *station, rsvpdiag_record_fn *fn,
		    void *arg)
{
	return table_dump_records(&station->module.table, fn, arg);
}

int station_node_objects(struct station *station, void *objects)
{
	beat(station);
	memcpy(objects, station->module.node_objects,
	       station->module.node_objects_len);
	return station->module.node_objects_len;
}

unsigned long station_rate_limited(const struct station *station)
{
	return station->module.rate_limited;
}
