// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* bgpdiag run: get connections, one after another, and hold a session on each. */
#include <err.h>
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "base/link_watch.h"
#include "commands.h"
#include "log.h"
#include "session.h"

enum {
	POLL_SIGNALS,
	POLL_SESSION,
	POLL_LISTENER,
	POLL_CALL,
	POLL_BMP,
	POLL_LINKS,
	POLLS
};

struct runner {
	const struct options *options;
	struct session session;
	int signals;
	int links; /* tells of changes to devices, or is -1 */
	int listener; /* or -1 */
	int call; /* a connection being made, or -1 */
	int call_error; /* the last one logged */
	msec_t retry_deadline; /* the ConnectRetryTimer */
	bool stopping;
};

static int open_signals(void)
{
	sigset_t set;
	int fd;

	signal(SIGPIPE, SIG_IGN);
	sigemptyset(&set);
	sigaddset(&set, SIGINT);
	sigaddset(&set, SIGTERM);
	sigaddset(&set, SIGUSR1);
	sigprocmask(SIG_BLOCK, &set, NULL);
	fd = signalfd(-1, &set, SFD_NONBLOCK | SFD_CLOEXEC);
	if (fd < 0)
		err(EXIT_FAILURE, "signalfd");
	return fd;
}

static void read_signal(struct runner *runner)
{
	const struct session *session = &runner->session;
	const struct fsm *fsm = &session->fsm;
	struct signalfd_siginfo info;

	if (read(runner->signals, &info, sizeof(info)) != sizeof(info))
		return;
	if (info.ssi_signo != SIGUSR1)
		runner->stopping = true;
	else if (fsm->state != BGP_IDLE)
		log_status(&session->connection.remote, fsm, fsm->state);
	else
		log_status(NULL, fsm,
			   runner->call >= 0 ? BGP_CONNECT : BGP_ACTIVE);
}

static void restart_retry_timer(struct runner *runner)
{
	if (runner->listener < 0)
		runner->retry_deadline =
			clock_now() +
			clock_jitter(runner->options->connect_retry * 1000);
}

/* Log an error only when it changes, so a dead router does not fill the log. */
static void call_failed(struct runner *runner, int error)
{
	struct cause cause = { .origin = CAUSE_TRANSPORT };

	if (runner->call >= 0)
		close(runner->call);
	runner->call = -1;
	cause_set(&cause, BGP_FSM_CONNECTION, "%s", tcp_strerror(error));
	session_call_failed(&runner->session, &runner->options->address,
			    &cause);
	if (error != runner->call_error)
		log_connect_failed(&runner->options->address, &cause);
	runner->call_error = error;
}

static void start_call(struct runner *runner)
{
	const struct options *options = runner->options;

	if (runner->call >= 0)
		call_failed(runner, ETIMEDOUT);
	restart_retry_timer(runner);
	runner->call = tcp_connect(&options->address, &options->tcp);
	if (runner->call < 0)
		call_failed(runner, errno);
}

static void finish_call(struct runner *runner)
{
	int error = tcp_error(runner->call);
	struct connection connection;

	if (error) {
		call_failed(runner, error);
		return;
	}
	connection_init(&connection, runner->call, &runner->options->address);
	runner->call = -1;
	runner->call_error = 0;
	runner->retry_deadline = NEVER;
	session_start(&runner->session, &connection);
}

static void reject(struct connection *connection, uint16_t error,
		   const char *why)
{
	struct cause cause = { .origin = CAUSE_SENT };
	struct bgp_message message;

	cause_set(&cause, error, "%s", why);
	bgp_notification_build(&message, &cause.notification);
	connection_send(connection, &message);
	connection_close(connection, 0);
	log_rejected(&connection->remote, &cause);
}

/*
 * A session that is Established keeps its place (RFC 4271 section 6.8). Before
 * that the newcomer wins, or a silent caller could hold us for minutes.
 */
static void answer_call(struct runner *runner)
{
	struct session *session = &runner->session;
	struct connection connection;
	const char *refusal;

	if (!connection_accept(&connection, runner->listener))
		return;
	refusal = tcp_refusal(&runner->options->tcp, &connection);
	if (refusal) {
		reject(&connection, BGP_REJECTED, refusal);
	} else if (session->fsm.state == BGP_ESTABLISHED) {
		reject(&connection, BGP_COLLISION, "a session is already up");
	} else {
		fsm_stop(&session->fsm, BGP_COLLISION, NULL);
		connection_close(&session->connection, 0);
		session_start(session, &connection);
	}
}

/*
 * A listener is deaf once its link or VRF has been made again. Binding
 * fails until the address is usable, which is a change of its own.
 */
static void follow_link(struct runner *runner)
{
	const struct options *options = runner->options;
	struct link *link = options->address.link ?: options->tcp.vrf;
	int fd;

	if (!link || link_index(link) == tcp_device(runner->listener))
		return;
	fd = tcp_listen(&options->address, &options->tcp);
	if (fd < 0)
		return;
	close(runner->listener);
	runner->listener = fd;
	log_listening(&options->address);
}

static void links_changed(struct runner *runner)
{
	struct session *session = &runner->session;
	const char *fault;

	link_watch_drain(runner->links);
	links_refresh();
	bmp_check_link(&session->bmp);
	fault = tcp_link_fault(session->connection.fd, session->vrf);
	if (fault) {
		fsm_connection_lost(&session->fsm, fault);
		connection_close(&session->connection, 0);
		restart_retry_timer(runner);
	}
	if (runner->listener >= 0)
		follow_link(runner);
}

/* Input goes before timers: after a stall, a KEEPALIVE may be waiting. */
static void serve_session(struct runner *runner, short revents)
{
	struct session *session = &runner->session;

	if (session->connection.fd < 0)
		return;
	if (revents)
		connection_feed(&session->connection, &session->fsm);
	fsm_run_timers(&session->fsm, clock_now());
	if (session->fsm.state == BGP_IDLE) {
		connection_close(&session->connection, TCP_CLOSE_WAIT);
		restart_retry_timer(runner);
	}
}

static void run_once(struct runner *runner)
{
	struct session *session = &runner->session;
	struct pollfd fds[POLLS] = {
		[POLL_SIGNALS] = { runner->signals, POLLIN, 0 },
		[POLL_SESSION] = { session->connection.fd, POLLIN, 0 },
		[POLL_LISTENER] = { runner->listener, POLLIN, 0 },
		[POLL_CALL] = { runner->call, POLLOUT, 0 },
		[POLL_BMP] = bmp_pollfd(&session->bmp),
		[POLL_LINKS] = { runner->links, POLLIN, 0 },
	};

	poll_until(fds, POLLS,
		   earlier(fsm_deadline(&session->fsm),
			   earlier(runner->retry_deadline,
				   session->bmp.deadline)));
	bmp_run(&session->bmp, fds[POLL_BMP].revents);
	serve_session(runner, fds[POLL_SESSION].revents);
	if (fds[POLL_LISTENER].revents)
		answer_call(runner);
	if (fds[POLL_CALL].revents)
		finish_call(runner);
	if (fds[POLL_LINKS].revents)
		links_changed(runner);
	if (clock_now() >= runner->retry_deadline)
		start_call(runner);
	if (fds[POLL_SIGNALS].revents)
		read_signal(runner);
}

static void start(struct runner *runner, const struct options *options)
{
	runner->options = options;
	runner->signals = open_signals();
	runner->call = -1;
	session_init(&runner->session, &options->fsm,
		     address_is_set(&options->bmp) ? &options->bmp : NULL,
		     options->tcp.vrf);
	if (!store_open(&runner->session.store, options->state))
		errx(EXIT_FAILURE, "%s", runner->session.store.error);

	log_init(options->json, options->tcp.vrf);
	runner->links = link_watch_open();
	if (runner->links < 0)
		log_warning("a deleted link will go unnoticed: %s",
			    strerror(errno));
	runner->listener = options_listen(options);
	if (options->listen) {
		runner->retry_deadline = NEVER;
		log_listening(&options->address);
	} else {
		log_connecting(&options->address);
	}
	if (options->fsm.local.info.description_len > BGP_DESCRIPTION_ROOM)
		log_warning("the description is cut to fit in the OPEN");
}

int command_run(const struct options *options)
{
	static struct runner runner;
	struct session *session = &runner.session;

	start(&runner, options);
	/* In a pipeline, end as other programs do when the reader has gone. */
	while (!runner.stopping && !log_reader_gone())
		run_once(&runner);

	fsm_stop(&session->fsm, BGP_SHUTDOWN, options->shutdown_message);
	connection_close(&session->connection, TCP_CLOSE_WAIT);
	bmp_finish(&session->bmp);
	store_close(&session->store);
	return EXIT_SUCCESS;
}
