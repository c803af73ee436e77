// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* --read: the daemon's work, on the packets and the clock of a capture. */
#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/addr.h"
#include "capture/file.h"
#include "rsvpdiagd/errors/action.h"
#include "rsvpdiagd/errors/errors.h"
#include "rsvpdiagd/sink/commands.h"
#include "rsvpdiagd/event_log.h"
#include "rsvpdiagd/sink/kernel.h"
#include "lookahead.h"
#include "rsvpdiagd/options.h"
#include "rsvpdiagd/privileges.h"
#include "rsvpdiagd/source/rtnl.h"

/* Links that this machine lacks are numbered from here. */
#define FIRST_MADE_UP_INDEX 0x80000000U
/* As the module has it */
#define USUAL_MAX_RECORDS 65536

/**
 * struct replay - one pass over a capture
 * @options: the command line
 * @config: the configuration
 * @node: this machine's links, with the addresses of --node if there are any
 * @learner: what is learned
 * @kernel: where it goes, but for --dry-run
 * @commands: where it goes with --dry-run
 * @ahead: packets on their way to @learner
 * @node_seen: a packet came from the node or went to it
 */
struct replay {
	const struct options *options;
	struct config *config;
	struct node node;
	struct learner *learner;
	struct kernel kernel;
	struct commands commands;
	struct lookahead ahead;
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

static void on_packet(const struct captured_packet *captured, void *context)
{
	struct replay *replay = context;
	struct captured_packet packet = *captured;
	bool from_node = is_own(replay, packet.src, packet.alen);
	bool to_node = is_own(replay, packet.dst, packet.alen);
	struct error_context errors = {
		.config = replay->config,
		.node = &replay->node,
		.now = replay->ahead.stamp.time,
		.no_actions = replay->options->dry_run,
		.patient = true,
		.intercepted = replay->options->n_nodes && !to_node,
	};

	/* Indexes are the capturing machine's, and directions the outer packet's. */
	packet.ifindex = 0;
	if (replay->options->n_nodes && packet.n_tunnels)
		packet.direction = FRAME_UNKNOWN;
	replay->node_seen |= from_node || to_node;
	errors_handle(&errors, &packet);
	lookahead_add(&replay->ahead, &packet);
	action_tick();
}

/* Every frame advances the clock, even if it is not RSVP, so state expires. */
static void on_frame(struct stamp stamp, void *context)
{
	struct replay *replay = context;

	lookahead_advance(&replay->ahead, stamp);
}

static void warn_of_time(const struct lookahead *ahead, const char *name,
			 const char *jumps)
{
	if (jumps[0])
		log_notice(LOG_WARNING, "%s: %s; the state may be wrong", name,
			   jumps);
	if (ahead->n_left_out)
		log_notice(
			LOG_WARNING,
			"%s: left out %llu of its packets, which could not be put in order; reordercap can sort it",
			name, (unsigned long long)ahead->n_left_out);
	if (ahead->silence)
		log_notice(
			LOG_WARNING,
			"%s: state went unrefreshed in a gap of %s before frame %llu; is a part missing, or its time wrong?",
			name, span_text(ahead->silence).s,
			(unsigned long long)ahead->silent_until);
}

static void warn_of_guesses(const struct replay *replay)
{
	const struct survey *survey = &replay->ahead.survey;
	char hop[ADDR_TEXT_MAX];

	if (replay->options->n_nodes && survey->has_overheard &&
	    !survey->from_node)
		log_notice(
			LOG_WARNING,
			"left out the packets that were for other hosts; that the capture was made on the node is a guess");
	else if (survey->n_paths && !survey->node_seen && !replay->node_seen)
		log_notice(LOG_WARNING,
			   "no packet is from or to %s; its state is a guess",
			   replay->options->n_nodes ?
				   "the --node address" :
				   "this machine (see --node)");
	else if (survey->guess.len)
		log_notice(
			LOG_WARNING,
			"nothing shows who took the Path of %s; that it is %s is a guess",
			addr_format(survey->guess.bytes, survey->guess.len,
				    hop),
			survey->guess_taken ? "a previous hop" :
					      "no previous hop");
	else if (survey->n_unreached)
		log_notice(
			LOG_WARNING,
			"%u of the paths that the node sends on or ends never reached it in the capture; are all its addresses given?",
			survey->n_unreached);
}

/* What came before a damaged part of the file still counts. */
static bool read_frames(struct replay *replay, int fd)
{
	struct capture_client client = { on_packet, on_frame, replay };
	const char *name = capture_name(replay->options->capture);
	struct capture_outcome outcome;
	bool whole;

	lookahead_init(&replay->ahead, replay->learner, &replay->node,
		       replay->options->n_nodes, clock_now());
	whole = capture_read(fd, &client, &outcome);
	lookahead_finish(&replay->ahead);
	if (outcome.remark[0])
		log_notice(LOG_WARNING, "%s: %s", name, outcome.remark);
	if (!whole)
		log_notice(LOG_ERR, "%s: %s", name, outcome.error);
	warn_of_time(&replay->ahead, name, outcome.jumps);
	warn_of_guesses(replay);
	survey_clear(&replay->ahead.survey);
	return whole;
}

/* @err is why the kernel is out of reach; that matters only if there is state. */
static bool publish(struct replay *replay, int err)
{
	if (learner_count_paths(replay->learner) && err) {
		log_notice(LOG_ERR,
			   "cannot push the state: %s; --dry-run prints it",
			   rsvpdiag_strerror(err));
		return false;
	}
	learner_export(replay->learner);
	commands_print_records(&replay->commands);
	if (!fflush(stdout) && !ferror(stdout))
		return !replay->kernel.refused;
	log_notice(LOG_ERR, "cannot write to standard output");
	return false;
}

static bool replay_capture(struct replay *replay, int fd)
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
		err = kernel_connect(&replay->kernel, replay->learner);
	}
	whole = read_frames(replay, fd);
	action_wait_for_all();
	return publish(replay, err) && whole;
}

static bool replay_file(struct replay *replay, const char *path)
{
	int fd = capture_open(path);
	bool good;

	if (fd < 0) {
		log_notice(LOG_ERR, "%s: %m", capture_name(path));
		return false;
	}
	good = replay_capture(replay, fd);
	close(fd);
	return good;
}

static bool on_event(const struct learn_event *event, void *context)
{
	const struct replay *replay = context;

	if (event->type == LEARN_UP_OR_DOWN && !replay->options->history)
		return true;
	return log_learn_event(event, NULL);
}

static struct sink choose_sink(struct replay *replay)
{
	const struct rsvpdiag_config *responder = &replay->config->responder;
	struct commands *commands = &replay->commands;

	commands->node = &replay->node;
	commands->now = &replay->ahead.learned;
	records_init(&commands->records,
		     responder->fields & RSVPDIAG_CONFIG_MAX_RECORDS ?
			     responder->max_records :
			     USUAL_MAX_RECORDS);
	if (replay->options->dry_run)
		return commands_sink(commands, replay->options->history);
	return kernel_sink(&replay->kernel);
}

int run_capture(const struct options *options, struct config *config)
{
	struct replay replay = { .options = options, .config = config };
	struct sink sink = choose_sink(&replay);
	bool good;

	replay.learner = learner_new(&replay.node, &sink, on_event, &replay,
				     clock_now());
	if (replay.learner)
		learner_configure(replay.learner, &config->learn.state);
	else
		log_notice(LOG_ERR, "cannot start: %m");
	good = replay.learner && replay_file(&replay, options->capture);
	log_flush();
	kernel_disconnect(&replay.kernel);
	learner_free(replay.learner);
	records_clear(&replay.commands.records);
	node_clear(&replay.node);
	config_free(config);
	return good ? EXIT_SUCCESS : EXIT_FAILURE;
}
