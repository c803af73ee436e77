// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The running daemon: start, reload and the event loop. */
#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "base/link_watch.h"
#include "base/addr.h"
#include "base/devices.h"
#include "config/warnings.h"
#include "errors/action.h"
#include "errors/errors.h"
#include "errors/listener.h"
#include "event_log.h"
#include "keeper/keeper.h"
#include "sink/kernel.h"
#include "learn/learn.h"
#include "source/labels.h"
#include "source/rtnl.h"
#include "source/tap_buffer.h"
#include "source/taps.h"
#include "options.h"
#include "privileges.h"

#define LONGEST_SLEEP (3600 * SECOND)
/* In a burst, read for this long before publishing and all else get a turn. */
#define LONGEST_READ 100
#define LONGEST_DRAIN (10 * SECOND)
#define SOCKET_COUNT_INTERVAL (2 * SECOND)

enum {
	FD_SIGNALS,
	FD_KEEPER,
	FD_LINKS,
	FD_LABELS,
	FD_MODULE,
	FD_IPV4,
	FD_IPV6,
	FD_MODULE_TAP,
	FD_TAPS,
};

struct daemon {
	const struct options *options;
	struct config *config;
	struct node node;
	struct learner *learner;
	struct kernel kernel;
	struct keeper keeper;
	struct rsvpdiag_monitor *monitor;
	struct listener ipv4;
	struct listener ipv6;
	struct taps taps;
	struct label_source labels;
	int signals;
	int links;
	msec_t next_beat;
	msec_t next_count;
	msec_t last_turn;
	bool stopping;
};

static void handle_errors(struct daemon *daemon,
			  const struct captured_packet *packet,
			  bool intercepted)
{
	struct error_context context = {
		.config = daemon->config,
		.node = &daemon->node,
		.now = clock_now(),
		.intercepted = intercepted,
	};

	errors_handle(&context, packet);
}

static void on_received(const struct captured_packet *packet, void *daemon)
{
	handle_errors(daemon, packet, false);
}

static void on_tapped(const struct captured_packet *packet, void *context)
{
	struct rsvpdiag_addr dst = addr_from(packet->dst, packet->alen);
	struct daemon *daemon = context;

	/* A Path that is passing through reaches no listener. */
	if (packet->direction == FRAME_IN &&
	    !node_owns(&daemon->node, &dst, packet->ifindex))
		handle_errors(daemon, packet, true);
	learner_input(daemon->learner, packet, clock_now());
}

static void on_missed(void *context)
{
	struct daemon *daemon = context;

	learner_missed(daemon->learner, clock_now());
	daemon->next_count = 0;
}

static bool push_policy(struct daemon *daemon, const struct config *config)
{
	struct rsvpdiag *handle = daemon->kernel.handle;
	int err;

	if (!handle || !config->responder.fields)
		return true;
	err = rsvpdiag_config_set(handle, &config->responder);
	if (!err || err == -ESTALE)
		return true;
	log_notice(LOG_ERR, "the kernel refused the responder's settings: %s",
		   rsvpdiag_error(handle));
	return false;
}

static void warn_of_policy(struct daemon *daemon, const struct config *config)
{
	struct rsvpdiag *handle = daemon->kernel.handle;
	struct rsvpdiag_config in_force;
	bool known = handle && !rsvpdiag_config_get(handle, &in_force);

	config_warn(config, known ? &in_force : NULL);
}

/* A module that is not loaded is no failure: the monitor tells when it is. */
static bool connect_module(struct daemon *daemon, const struct config *config)
{
	int err;

	err = kernel_connect(&daemon->kernel, config->learn.interfaces.count ?
						      daemon->learner :
						      NULL);
	if (err == -EPROTONOSUPPORT || err == -ESTALE) {
		log_notice(
			LOG_WARNING,
			"nf_rsvp_diag is not loaded; policy and state wait for it");
		return true;
	}
	if (err)
		log_notice(LOG_ERR, "cannot use nf_rsvp_diag: %s",
			   rsvpdiag_strerror(err));
	return !err;
}

static void use_privileges(const struct config *config)
{
	privileges_use(config_needs_module(config),
		       config->learn.interfaces.count);
}

static void read_taps(const struct taps *taps, msec_t longest)
{
	msec_t deadline = clock_now() + longest;

	while (taps_read(taps) && clock_now() < deadline)
		;
}

static bool open_taps(struct daemon *daemon, const struct learn_config *config,
		      struct taps *taps)
{
	struct tap_client client = { &daemon->node, on_tapped, on_missed,
				     daemon };

	return taps_open(taps, &daemon->taps, config, &client);
}

static void follow_links(struct daemon *daemon, bool on_purpose)
{
	taps_mark_links(&daemon->taps, &daemon->node);
	learner_follow_links(daemon->learner, on_purpose, clock_now());
	label_source_recheck(&daemon->labels);
}

/* What the old ones hold came first. The new ones may repeat the last of it. */
static void change_taps(struct daemon *daemon, const struct taps *taps)
{
	if (taps->count && taps->module != daemon->taps.module)
		read_taps(&daemon->taps, LONGEST_DRAIN);
	taps_close(&daemon->taps, taps);
	daemon->taps = *taps;
}

static void stop_learning(struct daemon *daemon)
{
	learner_forget(daemon->learner);
	kernel_beat(&daemon->kernel, NULL, NULL);
}

static void set_clock(struct daemon *daemon)
{
	learner_set_clock(daemon->learner, clock_of_day() - clock_now());
}

/* No event could be recorded since the module was last given the blind spots. */
static void recall_past(struct daemon *daemon)
{
	struct kernel *kernel = &daemon->kernel;

	if (!kernel->keeps_records)
		return;
	keeper_load(&daemon->keeper);
	if (!kernel->spots.written &&
	    !kernel_read_spots(kernel->handle, &kernel->spots))
		return;
	on_missed(daemon);
	learner_restore_blind_spots(daemon->learner, &kernel->spots);
}

/* Put @config in force, or leave everything as it was. */
static bool apply(struct daemon *daemon, const struct config *config)
{
	bool was_connected = daemon->kernel.handle;
	struct taps taps;

	use_privileges(config);
	learner_configure(daemon->learner, &config->learn.state);
	if (!open_taps(daemon, &config->learn, &taps) ||
	    (config_needs_module(config) && !connect_module(daemon, config)) ||
	    !push_policy(daemon, config)) {
		taps_close(&taps, &daemon->taps);
		use_privileges(daemon->config);
		learner_configure(daemon->learner,
				  &daemon->config->learn.state);
		return false;
	}
	if (!was_connected)
		recall_past(daemon);
	if (!daemon->taps.count)
		on_missed(daemon);
	change_taps(daemon, &taps);
	if (taps.count)
		follow_links(daemon, true);
	else
		stop_learning(daemon);
	label_source_enable(&daemon->labels,
			    taps.count &&
				    config->learn.state.labels != LABELS_OFF);
	if (!config_needs_module(config))
		kernel_disconnect(&daemon->kernel);
	log_configure(&config->log);
	action_configure(&config->actions);
	warn_of_policy(daemon, config);
	if (taps.count)
		tap_buffer_check(config->learn.state.limit);
	return true;
}

static void on_hangup(struct daemon *daemon)
{
	char error[CONFIG_ERROR_MAX];
	struct config *config = options_config(daemon->options, error);

	if (!config)
		log_notice(LOG_ERR, "%s", error);
	if (!config || !apply(daemon, config)) {
		log_notice(
			LOG_ERR,
			"reload failed; the old configuration stays in force");
		config_free(config);
		return;
	}
	if (strcmp(config->user ?: "", daemon->config->user ?: "") != 0)
		log_notice(LOG_WARNING, "a change of user needs a restart");
	if (strcmp(config->history_file ?: "-",
		   daemon->config->history_file ?: "-") != 0)
		log_notice(LOG_WARNING,
			   "a change of the history file needs a restart");
	config_free(daemon->config);
	daemon->config = config;
	log_notice(LOG_NOTICE, "configuration reloaded");
}

static void on_signals(struct daemon *daemon)
{
	struct signalfd_siginfo info;

	while (read(daemon->signals, &info, sizeof(info)) > 0) {
		if (info.ssi_signo == SIGHUP)
			on_hangup(daemon);
		else if (info.ssi_signo != SIGCHLD)
			daemon->stopping = true;
	}
}

/* To look for a module that was just unloaded would load it again. */
static void choose_taps(struct daemon *daemon, bool is_loaded)
{
	struct learn_config config = daemon->config->learn;
	struct taps taps;

	config.packet_sockets |= !is_loaded;
	if (open_taps(daemon, &config, &taps))
		change_taps(daemon, &taps);
	else
		taps_close(&taps, &daemon->taps);
}

static void on_links(struct daemon *daemon)
{
	link_watch_drain(daemon->links);
	devices_forget();
	if (!node_load(&daemon->node) && log_notice_admit())
		log_notice(LOG_ERR, "cannot list the interfaces: %m");
	for (unsigned int i = 0; i < daemon->taps.count; i++)
		tap_follow(daemon->taps.each[i]);
	if (!daemon->taps.count)
		return;
	follow_links(daemon, false);
	if (daemon->kernel.handle &&
	    taps_are_outdated(&daemon->taps, &daemon->config->learn,
			      &daemon->node))
		choose_taps(daemon, true);
}

/* Learn by the module's tap while there is a module, and else by packet sockets. */
static void renew_taps(struct daemon *daemon, bool is_loaded)
{
	if (daemon->taps.module) {
		read_taps(&daemon->taps, LONGEST_DRAIN);
		taps_forget_module(&daemon->taps);
		on_missed(daemon);
	}
	choose_taps(daemon, is_loaded);
}

/* Lost events may hide a reload of the module, so treat them as a load. */
static int on_module(const struct rsvpdiag_event *event, void *context)
{
	struct daemon *daemon = context;

	if (!config_needs_module(daemon->config))
		return 0;
	renew_taps(daemon, event->type != RSVPDIAG_EVENT_UNLOADED);
	if (event->type == RSVPDIAG_EVENT_UNLOADED) {
		kernel_disconnect(&daemon->kernel);
		log_notice(LOG_WARNING, "nf_rsvp_diag was unloaded");
	} else if (connect_module(daemon, daemon->config) &&
		   daemon->kernel.handle &&
		   push_policy(daemon, daemon->config)) {
		recall_past(daemon);
		learner_touch_all(daemon->learner);
		learner_export(daemon->learner);
		log_notice(LOG_NOTICE,
			   "nf_rsvp_diag was loaded; policy and state pushed");
		warn_of_policy(daemon, daemon->config);
	}
	return 0;
}

static void look_for_daemon(struct daemon *daemon, msec_t now)
{
	unsigned int own_sockets = 1 + (daemon->ipv6.fd >= 0);

	if (count_rsvp_sockets() <= own_sockets)
		learner_finds_no_daemon(daemon->learner);
	daemon->next_count = now + SOCKET_COUNT_INTERVAL;
}

static void beat(struct daemon *daemon, msec_t now)
{
	struct heartbeat heartbeat = learner_heartbeat(daemon->learner, now);
	struct blind_spots spots = learner_blind_spots(daemon->learner, now);

	if (!heartbeat.refresh && now >= daemon->next_count)
		look_for_daemon(daemon, now);
	kernel_beat(&daemon->kernel, &heartbeat, &spots);
	daemon->next_beat = now + HEARTBEAT_INTERVAL;
}

/* Returns when it is next due. After a stall, the refreshes are in the queue. */
static msec_t run_learner(struct daemon *daemon)
{
	set_clock(daemon);
	label_source_read(&daemon->labels, clock_now());
	if (clock_now() - daemon->last_turn > LEARNER_LONGEST_STALL) {
		read_taps(&daemon->taps, LONGEST_DRAIN);
		on_missed(daemon);
	}
	daemon->last_turn = clock_now();
	learner_run(daemon->learner, daemon->last_turn);
	learner_export(daemon->learner);
	if (daemon->last_turn >= daemon->next_beat)
		beat(daemon, daemon->last_turn);
	return earlier(learner_deadline(daemon->learner), daemon->next_beat);
}

/* Run the timers, and return the milliseconds until the next one is due. */
static int tick(struct daemon *daemon)
{
	msec_t due = daemon->taps.count ? run_learner(daemon) : NEVER;
	msec_t now = clock_now();

	due = earlier(due, action_tick());
	due = earlier(due, log_tick(now));
	return due > now ? earlier(due - now, LONGEST_SLEEP) : 0;
}

static void wait_and_serve(struct daemon *daemon, int timeout)
{
	struct pollfd fds[FD_TAPS + CONFIG_MAX_INTERFACES] = {
		[FD_SIGNALS].fd = daemon->signals,
		[FD_KEEPER].fd = daemon->keeper.fd,
		[FD_LINKS].fd = daemon->links,
		[FD_LABELS].fd = label_source_fd(&daemon->labels),
		[FD_MODULE].fd = rsvpdiag_monitor_fd(daemon->monitor),
		[FD_IPV4].fd = daemon->ipv4.fd,
		[FD_IPV6].fd = daemon->ipv6.fd,
		[FD_MODULE_TAP].fd =
			daemon->taps.module ?
				module_tap_fd(daemon->taps.module) :
				-1,
	};
	unsigned int i, count = FD_TAPS + daemon->taps.count;

	for (i = 0; i < daemon->taps.count; i++)
		fds[FD_TAPS + i].fd = tap_fd(daemon->taps.each[i]);
	for (i = 0; i < count; i++)
		fds[i].events = POLLIN;
	if (poll(fds, count, timeout) <= 0)
		return;

	/*
	 * Links come first, since packets are judged by their addresses.
	 * Signals come last, since a reload changes the taps that @fds lists.
	 */
	if (fds[FD_LINKS].revents)
		on_links(daemon);
	if (fds[FD_KEEPER].revents)
		keeper_read(&daemon->keeper);
	if (fds[FD_MODULE].revents)
		rsvpdiag_monitor_read(daemon->monitor, on_module, daemon);
	if (fds[FD_IPV4].revents)
		listener_read(&daemon->ipv4, on_received, daemon);
	if (fds[FD_IPV6].revents)
		listener_read(&daemon->ipv6, on_received, daemon);
	for (i = FD_MODULE_TAP; i < count && !fds[i].revents; i++)
		;
	if (i < count)
		read_taps(&daemon->taps, LONGEST_READ);
	if (fds[FD_SIGNALS].revents)
		on_signals(daemon);
}

static int open_signals(void)
{
	sigset_t set;

	sigemptyset(&set);
	sigaddset(&set, SIGHUP);
	sigaddset(&set, SIGINT);
	sigaddset(&set, SIGTERM);
	sigaddset(&set, SIGCHLD);
	sigprocmask(SIG_BLOCK, &set, NULL);
	signal(SIGPIPE, SIG_IGN);
	return signalfd(-1, &set, SFD_CLOEXEC | SFD_NONBLOCK);
}

static bool set_up(struct daemon *daemon)
{
	int err;

	daemon->signals = open_signals();
	if (!keeper_start(&daemon->keeper, daemon->config))
		log_notice(LOG_ERR, "history is not being saved: %m");
	daemon->links = node_watch_open();
	if (!listener_open(&daemon->ipv4, AF_INET) ||
	    (!listener_open(&daemon->ipv6, AF_INET6) &&
	     errno != EAFNOSUPPORT)) {
		log_notice(LOG_ERR, "cannot open a raw socket: %m%s",
			   errno == EPERM ? " (it needs CAP_NET_RAW)" : "");
		return false;
	}
	err = rsvpdiag_monitor_open(&daemon->monitor, 0);
	if (err || !daemon->learner || daemon->signals < 0 ||
	    daemon->links < 0 || !node_load(&daemon->node)) {
		log_notice(LOG_ERR, "cannot start: %s",
			   strerror(-err ?: errno));
		return false;
	}
	set_clock(daemon);
	return privileges_drop(daemon->config->user) &&
	       apply(daemon, daemon->config);
}

/* What was learned stays in the kernel, until it expires or a new run starts. */
static void tear_down(struct daemon *daemon)
{
	action_stop();
	keeper_stop(&daemon->keeper);
	log_flush();
	taps_close(&daemon->taps, NULL);
	listener_close(&daemon->ipv4);
	listener_close(&daemon->ipv6);
	rsvpdiag_monitor_close(daemon->monitor);
	kernel_disconnect(&daemon->kernel);
	label_source_enable(&daemon->labels, false);
	learner_free(daemon->learner);
	node_clear(&daemon->node);
	config_free(daemon->config);
}

int run_daemon(const struct options *options, struct config *config)
{
	struct daemon daemon = {
		.options = options,
		.config = config,
		.keeper.fd = -1,
		.ipv6.fd = -1,
	};
	struct sink sink = kernel_sink(&daemon.kernel);
	bool started;

	daemon.last_turn = clock_now();
	daemon.learner = learner_new(&daemon.node, &sink, log_learn_event, NULL,
				     daemon.last_turn);
	daemon.labels.learner = daemon.learner;
	daemon.labels.node = &daemon.node;
	started = set_up(&daemon);
	if (started) {
		log_notice(LOG_NOTICE, "ready");
		for (int timeout = tick(&daemon); !daemon.stopping;
		     timeout = tick(&daemon))
			wait_and_serve(&daemon, timeout);
	} else if (config->log.syslog) {
		log_fatal("cannot start; syslog has the reason");
	}
	tear_down(&daemon);
	return started ? EXIT_SUCCESS : EXIT_FAILURE;
}
