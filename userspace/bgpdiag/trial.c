// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Our own session machine runs as usual, while the messages that would move
 * the peer past the state under trial are held back.
 */
#include <errno.h>

#include "trial.h"

/* In milliseconds */
#define RETRY_PAUSE 500
#define SETTLE_TIME 200
#define HANDSHAKE_TIMEOUT 10000

struct attempt {
	const struct options *options;
	struct trial *trial;
	struct connection connection;
	struct fsm fsm;
};

static void on_send(struct fsm *fsm, const struct bgp_message *message)
{
	struct attempt *attempt = fsm->owner;
	enum bgp_state target = attempt->trial->state;
	uint8_t type = bgp_type(message);

	if ((type == BGP_OPEN && target == BGP_OPEN_SENT) ||
	    (type == BGP_KEEPALIVE && target != BGP_ESTABLISHED))
		return;
	connection_send(&attempt->connection, message);
}

static void on_ended(struct fsm *fsm, enum bgp_state from,
		     const struct cause *cause)
{
	struct attempt *attempt = fsm->owner;

	(void)from;
	attempt->trial->cause = *cause;
}

static bool wait_for(int fd, short events, msec_t deadline)
{
	return poll_until(&(struct pollfd){ fd, events, 0 }, 1, deadline);
}

static void pause_for(int milliseconds)
{
	poll_until(NULL, 0, clock_now() + milliseconds);
}

/* These two return 0 or a negative errno value. */
static int call(struct connection *connection, const struct options *options,
		msec_t deadline)
{
	int fd = tcp_connect(&options->address, &options->tcp);

	if (fd < 0)
		return -errno;
	connection_init(connection, fd, &options->address);
	return wait_for(fd, POLLOUT, deadline) ? -tcp_error(fd) : -ETIMEDOUT;
}

static int await_call(struct connection *connection,
		      const struct options *options, int listener,
		      msec_t deadline)
{
	if (!wait_for(listener, POLLIN, deadline))
		return -ETIMEDOUT;
	if (!connection_accept(connection, listener))
		return -errno;
	if (tcp_refusal(&options->tcp, connection))
		return -EACCES;
	return 0;
}

/* Let the machine have what arrives next, or wait until @deadline. */
static void step(struct attempt *attempt, msec_t deadline)
{
	bool timers = attempt->trial->state == BGP_ESTABLISHED;

	if (timers)
		deadline = earlier(deadline, fsm_deadline(&attempt->fsm));
	if (wait_for(attempt->connection.fd, POLLIN, deadline))
		connection_feed(&attempt->connection, &attempt->fsm);
	if (timers)
		fsm_run_timers(&attempt->fsm, clock_now());
}

/* Whether the connection lasts for this long */
static bool watch(struct attempt *attempt, int milliseconds)
{
	msec_t deadline = clock_now() + milliseconds;

	while (attempt->fsm.state != BGP_IDLE && clock_now() < deadline)
		step(attempt, deadline);
	return attempt->fsm.state != BGP_IDLE;
}

/* The peer's OPEN shows it in OpenSent, and its KEEPALIVE in OpenConfirm. */
static bool shake_hands(struct attempt *attempt, msec_t deadline)
{
	enum bgp_state needed = attempt->trial->state == BGP_OPEN_SENT ?
					BGP_OPEN_CONFIRM :
					BGP_ESTABLISHED;
	struct fsm *fsm = &attempt->fsm;

	fsm_start(fsm, clock_now());
	while (fsm->state != BGP_IDLE && fsm->state < needed) {
		if (clock_now() >= deadline)
			fsm_connection_lost(fsm, "The peer is silent");
		else
			step(attempt, deadline);
	}
	/* A daemon may send its message a moment before it changes state. */
	return watch(attempt, SETTLE_TIME);
}

static bool reach_once(struct attempt *attempt, int listener, msec_t deadline)
{
	struct connection *connection = &attempt->connection;
	const struct options *options = attempt->options;
	int error = listener < 0 ?
			    call(connection, options, deadline) :
			    await_call(connection, options, listener, deadline);

	if (!error)
		return shake_hands(attempt,
				   earlier(deadline,
					   clock_now() + HANDSHAKE_TIMEOUT));
	attempt->trial->cause.origin = CAUSE_TRANSPORT;
	cause_set(&attempt->trial->cause, BGP_FSM_CONNECTION, "%s",
		  tcp_strerror(-error));
	return false;
}

/* Retry, as daemons refuse calls after an error; but an OPEN error is final. */
static bool reach(struct attempt *attempt, int listener)
{
	const struct cause *cause = &attempt->trial->cause;
	msec_t start = clock_now(), deadline = start + attempt->trial->patience;

	while (!reach_once(attempt, listener, deadline)) {
		connection_close(&attempt->connection, 0);
		if (BGP_CODE(cause->notification.error) == BGP_CODE_OPEN ||
		    clock_now() + RETRY_PAUSE + 2 * SETTLE_TIME >= deadline)
			return false;
		pause_for(RETRY_PAUSE);
	}
	attempt->trial->waited = clock_now() - start;
	return true;
}

static enum trial_answer surprise(struct attempt *attempt)
{
	static const enum trial_answer by_origin[] = {
		[CAUSE_SENT] = ANSWER_INVALID,
		[CAUSE_RECEIVED] = ANSWER_NOTIFICATION,
		[CAUSE_TRANSPORT] = ANSWER_CLOSES,
	};
	const struct trial *trial = attempt->trial;
	struct fsm *fsm = &attempt->fsm;
	struct bgp_message message = fsm->sent_open;

	if (trial->type != BGP_OPEN)
		bgp_build_minimal(&message, trial->type);
	connection_send(&attempt->connection, &message);
	if (!watch(attempt, attempt->options->wait * 1000))
		return by_origin[trial->cause.origin];

	/*
	 * Hang up without a word if trials are to follow. OpenBGPD counts each
	 * Cease as an error, and after two it turns callers away for minutes.
	 */
	if (trial->state == BGP_ESTABLISHED)
		fsm_stop(fsm, BGP_SHUTDOWN, NULL);
	/* Only a peer that takes itself for Established sends an UPDATE. */
	if (trial->state != BGP_ESTABLISHED && fsm->received[BGP_UPDATE])
		return ANSWER_ESTABLISHED;
	return ANSWER_IGNORES;
}

static bool stopped_listening(const struct options *options)
{
	struct connection connection = { .fd = -1 };
	int error;

	pause_for(RETRY_PAUSE);
	error = call(&connection, options, clock_now() + options->wait * 1000);
	connection_close(&connection, 0);
	return error == -ECONNREFUSED;
}

void trial_run(struct trial *trial, const struct options *options, int listener)
{
	static const struct fsm_ops ops = { .send = on_send,
					    .ended = on_ended };
	struct attempt attempt = {
		.options = options,
		.trial = trial,
		.connection.fd = -1,
		.fsm = { .ops = &ops,
			 .owner = &attempt,
			 .config = options->fsm },
	};

	trial->answer = reach(&attempt, listener) ? surprise(&attempt) :
						    ANSWER_NOT_REACHED;
	connection_close(&attempt.connection, TCP_CLOSE_WAIT);
	/* After any other trial, the next one shows whether the peer lives. */
	if (trial->answer == ANSWER_CLOSES && trial->state == BGP_ESTABLISHED &&
	    listener < 0 && stopped_listening(options))
		trial->answer = ANSWER_CRASHES;
}
