// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <string.h>

#include "fsm.h"

/* The "large value" that RFC 4271 section 8.2.2 suggests */
#define OPEN_SENT_HOLD_TIME 240

const char *bgp_state_name(enum bgp_state state)
{
	static const char *const names[] = {
		[BGP_IDLE] = "Idle",
		[BGP_CONNECT] = "Connect",
		[BGP_ACTIVE] = "Active",
		[BGP_OPEN_SENT] = "OpenSent",
		[BGP_OPEN_CONFIRM] = "OpenConfirm",
		[BGP_ESTABLISHED] = "Established",
	};

	return names[state];
}

uint16_t fsm_unexpected_error(enum bgp_state state)
{
	return BGP_FSM_OPEN_SENT + (state - BGP_OPEN_SENT);
}

static void end(struct fsm *fsm, const struct cause *cause)
{
	enum bgp_state from = fsm->state;

	fsm->state = BGP_IDLE;
	fsm->ops->ended(fsm, from, cause);
}

static void advance(struct fsm *fsm, enum bgp_state state)
{
	fsm->state = state;
	if (fsm->ops->advanced)
		fsm->ops->advanced(fsm);
}

static void notify(struct fsm *fsm, const struct bgp_notification *notification)
{
	struct bgp_message message;

	bgp_notification_build(&message, notification);
	fsm->ops->send(fsm, &message);
}

static void notify_and_end(struct fsm *fsm, const struct cause *cause)
{
	notify(fsm, &cause->notification);
	end(fsm, cause);
}

static void fail(struct fsm *fsm, uint16_t error, const void *data, size_t len)
{
	struct cause cause = { .origin = CAUSE_SENT };

	bgp_notification_set(&cause.notification, error, data, len);
	notify_and_end(fsm, &cause);
}

static void restart_hold_timer(struct fsm *fsm, msec_t now)
{
	fsm->hold_deadline = fsm->hold_time ? now + fsm->hold_time * 1000 :
					      NEVER;
}

/* A third of the hold time with jitter, and at least a second */
static msec_t keepalive_interval(uint16_t hold_time)
{
	msec_t interval = clock_jitter(hold_time * 1000 / 3);

	return interval < 1000 ? 1000 : interval;
}

static void send_keepalive(struct fsm *fsm, msec_t now)
{
	struct bgp_message message;

	bgp_build_minimal(&message, BGP_KEEPALIVE);
	fsm->ops->send(fsm, &message);
	if (fsm->hold_time)
		fsm->keepalive_deadline = now +
					  keepalive_interval(fsm->hold_time);
}

/* Whether the fields of a well-formed OPEN are acceptable */
static bool open_acceptable(const struct fsm *fsm, struct cause *cause)
{
	const struct bgp_open *local = &fsm->config.local;
	const struct bgp_open *remote = &fsm->remote;

	if (remote->as != fsm->config.peer_as)
		cause_set(cause, BGP_BAD_PEER_AS, "the peer is AS %u, not %u",
			  remote->as, fsm->config.peer_as);
	else if (remote->hold_time && remote->hold_time < BGP_MIN_HOLD_TIME)
		cause_set(cause, BGP_BAD_HOLD_TIME, "the peer offers %u s",
			  remote->hold_time);
	else if (!remote->router_id)
		cause_set(cause, BGP_BAD_IDENTIFIER, "it is 0.0.0.0");
	else if (remote->as == local->as &&
		 remote->router_id == local->router_id)
		cause_set(cause, BGP_BAD_IDENTIFIER, "it is the same as ours");
	else
		return true;
	return false;
}

static void receive_open(struct fsm *fsm, msec_t now)
{
	struct cause cause = { .origin = CAUSE_SENT };

	if (!bgp_open_parse(&fsm->incoming, fsm->config.info_code, &fsm->remote,
			    &cause.notification) ||
	    !open_acceptable(fsm, &cause)) {
		notify_and_end(fsm, &cause);
		return;
	}
	fsm->received_open = fsm->incoming;
	fsm->hold_time = fsm->config.local.hold_time;
	if (fsm->hold_time > fsm->remote.hold_time)
		fsm->hold_time = fsm->remote.hold_time;
	restart_hold_timer(fsm, now);
	send_keepalive(fsm, now);
	advance(fsm, BGP_OPEN_CONFIRM);
}

static void receive_notification(struct fsm *fsm)
{
	static const struct bgp_notification unspecified = {
		.error = BGP_FSM_UNSPECIFIED,
	};
	struct cause cause = { .origin = CAUSE_RECEIVED };

	bgp_notification_parse(&fsm->incoming, &cause.notification);
	/*
	 * Section 8.2.2 makes event 25 an FSM error in OpenSent. The reason
	 * worth keeping is still the peer's.
	 */
	if (fsm->state == BGP_OPEN_SENT &&
	    cause.notification.error != BGP_BAD_VERSION) {
		notify(fsm, &unspecified);
		strcpy(cause.detail, "before any OPEN, so answered with 5/0");
	}
	end(fsm, &cause);
}

static void receive_message(struct fsm *fsm, msec_t now)
{
	uint8_t type = bgp_type(&fsm->incoming);

	fsm->received[type]++;
	if (type == BGP_NOTIFICATION) {
		receive_notification(fsm);
	} else if (fsm->state == BGP_OPEN_SENT && type == BGP_OPEN) {
		receive_open(fsm, now);
	} else if (fsm->state == BGP_OPEN_CONFIRM && type == BGP_KEEPALIVE) {
		restart_hold_timer(fsm, now);
		advance(fsm, BGP_ESTABLISHED);
	} else if (fsm->state != BGP_ESTABLISHED || type == BGP_OPEN) {
		fail(fsm, fsm_unexpected_error(fsm->state), &type, 1);
	} else if (type != BGP_ROUTE_REFRESH) {
		restart_hold_timer(fsm, now);
	}
}

void fsm_start(struct fsm *fsm, msec_t now)
{
	fsm->state = BGP_OPEN_SENT;
	fsm->incoming.len = 0;
	memset(fsm->received, 0, sizeof(fsm->received));
	fsm->hold_deadline = now + OPEN_SENT_HOLD_TIME * 1000;
	fsm->keepalive_deadline = NEVER;

	bgp_open_build(&fsm->sent_open, &fsm->config.local,
		       fsm->config.info_code);
	if (fsm->config.no_capabilities)
		bgp_open_strip(&fsm->sent_open);
	fsm->ops->send(fsm, &fsm->sent_open);
}

void fsm_receive(struct fsm *fsm, struct span input, msec_t now)
{
	struct bgp_notification problem;

	while (input.len && fsm->state != BGP_IDLE) {
		switch (bgp_frame(&fsm->incoming, &input, &problem)) {
		case BGP_PARTIAL:
			break;
		case BGP_COMPLETE:
			receive_message(fsm, now);
			fsm->incoming.len = 0;
			break;
		case BGP_BAD_HEADER:
			fail(fsm, problem.error, problem.data, problem.len);
			break;
		}
	}
}

void fsm_run_timers(struct fsm *fsm, msec_t now)
{
	if (fsm->state == BGP_IDLE)
		return;
	if (now >= fsm->hold_deadline)
		fail(fsm, BGP_HOLD_EXPIRED, NULL, 0);
	else if (now >= fsm->keepalive_deadline)
		send_keepalive(fsm, now);
}

void fsm_connection_lost(struct fsm *fsm, const char *detail)
{
	struct cause cause = { .origin = CAUSE_TRANSPORT };

	if (fsm->state == BGP_IDLE)
		return;
	cause_set(&cause, BGP_FSM_CONNECTION, "%s", detail);
	end(fsm, &cause);
}

void fsm_stop(struct fsm *fsm, uint16_t cease, const char *text)
{
	size_t len = text ? strnlen(text, UINT8_MAX) : 0;
	uint8_t data[1 + UINT8_MAX] = { len };

	if (fsm->state == BGP_IDLE)
		return;
	if (len)
		memcpy(data + 1, text, len);
	fail(fsm, cease, data, len ? 1 + len : 0);
}

msec_t fsm_deadline(const struct fsm *fsm)
{
	if (fsm->state == BGP_IDLE)
		return NEVER;
	return earlier(fsm->hold_deadline, fsm->keepalive_deadline);
}
