// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* --read: the daemon's work, on the packets and the clock of a capture. */
#include <errno.h>
#include <poll.h>
#include <stdlib.h>

#include "base/addr.h"
#include "capture/file.h"
#include "errors/action.h"
#include "errors/errors.h"
#include "learn/commands.h"
#include "learn/kernel.h"
#include "learn/learn.h"
#include "options.h"
#include "privileges.h"

/* Links that this machine lacks are numbered from here. */
#define FIRST_MADE_UP_INDEX 0x80000000U
#define LATEST_SECOND ((msec_t)1 << 40)
#define ACTION_POLL_MS 5

/**
 * struct replay - one pass over a capture
 * @options: the command line
 * @config: the configuration
 * @node: this machine's links, with the addresses of --node if there are any
 * @state: what is learned
 * @kernel: where it goes, but for --dry-run
 * @reader: finds the RSVP packets
 * @shift: from the capture's clock to that of @state
 * @begun: a frame has been read, so @shift is known
 * @node_seen: a packet came from the node or went to it
 */
struct replay {
	const struct options *options;
	struct config *config;
	struct node node;
	struct state state;
	struct kernel kernel;
	struct packet_reader *reader;
	msec_t shift;
	bool begun;
	bool node_seen;
};

/* The link of a --node: its %DEV, the one with its address, or a made-up one */
static uint32_t link_for(struct replay *replay, unsigned int number)
{
	const struct node_option *option = &replay->options->nodes[number];
	struct node_link link = { .ifindex = FIRST_MADE_UP_INDEX + number };
	struct node *node = &replay->node;
	const struct node_link *named;
	char text[ADDR_TEXT_MAX];

	if (!option->device && node_owns(node, &option->addr, 0))
		return node_nearest(node, &option->addr, 0);
	if (option->device)
		snprintf(link.name, sizeof(link.name), "%s", option->device);
	else
		snprintf(link.name, sizeof(link.name), "if%u", number + 1);
	named = node_link_named(node, link.name);
	if (named && option->device)
		return named->ifindex;
	if (replay->options->dry_run)
		return node_add_link(node, &link) ? link.ifindex : 0;
	addr_format(option->addr.bytes, option->addr.len, text);
	log_notice(
		LOG_ERR,
		"--node %s: no such %s here; use --dry-run, or %s%%DEV for a device that exists",
		text, option->device ? "device" : "address", text);
	return 0;
}

static bool describe_node(struct replay *replay)
{
	struct node_address addresses[MAX_NODE_ADDRESSES];
	unsigned int i, count = replay->options->n_nodes;

	if (!node_load(&replay->node) && !(count && replay->options->dry_run)) {
		log_notice(LOG_ERR, "cannot list the interfaces: %m");
		return false;
	}
	for (i = 0; i < count; i++) {
		addresses[i].addr = replay->options->nodes[i].addr;
		addresses[i].ifindex = link_for(replay, i);
		if (!addresses[i].ifindex)
			return false;
	}
	if (count)
		replay->node.n_addresses = 0;
	for (i = 0; i < count; i++) {
		if (!node_add_address(&replay->node, &addresses[i]))
			return false;
	}
	return true;
}

static bool is_own(const struct replay *replay, const __be32 *addr,
		   unsigned int alen)
{
	struct rsvpdiag_addr own = addr_from(addr, alen);

	return node_owns(&replay->node, &own, 0);
}

static void on_packet(const struct rsvp_packet *captured, void *context)
{
	struct replay *replay = context;
	struct rsvp_packet packet = *captured;
	bool from_node = is_own(replay, packet.src, packet.alen);
	bool to_node = is_own(replay, packet.dst, packet.alen);
	struct error_context errors = {
		.config = replay->config,
		.node = &replay->node,
		.now = replay->state.now,
		.no_actions = replay->options->dry_run,
		.intercepted = replay->options->n_nodes && !to_node,
	};

	/* Indexes and directions are those of whoever made the capture. */
	packet.ifindex = 0;
	if (replay->options->n_nodes)
		packet.direction = FRAME_UNKNOWN;
	replay->node_seen |= from_node || to_node;
	errors_handle(&errors, &packet);
	learn_packet(&replay->state, &replay->node, &packet);
	action_tick();
}

/* Every frame advances the clock, even if it is not RSVP, so state expires. */
static void on_frame(u_char *context, const struct pcap_pkthdr *header,
		     const u_char *frame)
{
	struct replay *replay = (struct replay *)context;
	msec_t seconds = earlier(header->ts.tv_sec, LATEST_SECOND);
	msec_t time = (seconds > 0 ? seconds * SECOND : 0) +
		      header->ts.tv_usec / 1000;

	if (!replay->begun)
		replay->shift = replay->state.now - time;
	replay->begun = true;
	state_advance(&replay->state, time + replay->shift);
	capture_feed((u_char *)replay->reader, header, frame);
}

/* What came before a damaged part of the file still counts. */
static bool read_frames(struct replay *replay, pcap_t *pcap)
{
	const char *name = replay->options->capture;
	int link_type = pcap_datalink(pcap), result;

	replay->reader = packet_reader_new(link_type, on_packet, replay);
	if (!replay->reader) {
		log_notice(LOG_ERR, "%s: cannot read link type %s", name,
			   pcap_datalink_val_to_description_or_dlt(link_type));
		return false;
	}
	result = pcap_loop(pcap, -1, on_frame, (u_char *)replay);
	if (result)
		log_notice(LOG_ERR, "%s: %s", name, pcap_geterr(pcap));
	packet_reader_finish(replay->reader);
	packet_reader_free(replay->reader);
	return !result;
}

/* @err is why the kernel is out of reach; that matters only if there is state. */
static bool publish(struct replay *replay, int err)
{
	state_sweep(&replay->state);
	if (replay->state.n_paths && !replay->node_seen)
		log_notice(LOG_WARNING,
			   "no packet is from or to %s; its state is a guess",
			   replay->options->n_nodes ?
				   "the --node address" :
				   "this machine (see --node)");
	if (replay->state.n_paths && err) {
		log_notice(LOG_ERR,
			   "cannot push the state: %s; --dry-run prints it",
			   rsvpdiag_strerror(err));
		return false;
	}
	state_publish(&replay->state);
	if (!fflush(stdout) && !ferror(stdout))
		return !replay->kernel.refused;
	log_notice(LOG_ERR, "cannot write to standard output");
	return false;
}

static bool replay_capture(struct replay *replay, pcap_t *pcap)
{
	bool dry_run = replay->options->dry_run, whole;
	int err = 0;

	if (!privileges_drop(dry_run ? NULL : replay->config->user) ||
	    !describe_node(replay))
		return false;
	if (dry_run) {
		privileges_drop_all();
	} else {
		privileges_use(true, false);
		err = kernel_connect(&replay->kernel, &replay->state);
	}
	whole = read_frames(replay, pcap);
	while (action_tick() != NEVER)
		poll(NULL, 0, ACTION_POLL_MS);
	return publish(replay, err) && whole;
}

static pcap_t *open_capture(const char *path)
{
	char error[PCAP_ERRBUF_SIZE];
	pcap_t *pcap = pcap_open_offline(path, error);

	/* libpcap names the file in some of its messages. */
	if (!pcap && !strncmp(error, path, strlen(path)))
		log_notice(LOG_ERR, "%s", error);
	else if (!pcap)
		log_notice(LOG_ERR, "%s: %s", path, error);
	return pcap;
}

int run_capture(const struct options *options, struct config *config)
{
	struct replay replay = { .options = options, .config = config };
	struct sink sink = options->dry_run ? commands_sink(&replay.node) :
					      kernel_sink(&replay.kernel);
	pcap_t *pcap = open_capture(options->capture);
	bool good = false;

	state_init(&replay.state, &sink, clock_now());
	replay.state.settings = config->learn.state;
	if (pcap) {
		good = replay_capture(&replay, pcap);
		pcap_close(pcap);
	}
	log_flush();
	kernel_disconnect(&replay.kernel);
	state_clear(&replay.state);
	node_clear(&replay.node);
	config_free(config);
	return good ? EXIT_SUCCESS : EXIT_FAILURE;
}
