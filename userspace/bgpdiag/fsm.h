/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * The RFC 4271 session machine for one connection, from OpenSent on. It knows
 * no socket or clock: octets and times come in, and callbacks go out. The
 * Connect and Active states belong to whoever makes the connection.
 */
#ifndef BGPDIAG_FSM_H
#define BGPDIAG_FSM_H

#include "base/clock.h"
#include "cause.h"
#include "open.h"

enum bgp_state {
	BGP_IDLE,
	BGP_CONNECT,
	BGP_ACTIVE,
	BGP_OPEN_SENT,
	BGP_OPEN_CONFIRM,
	BGP_ESTABLISHED,
};

struct fsm;

struct fsm_ops {
	/* A failure to send is reported later, by fsm_connection_lost(). */
	void (*send)(struct fsm *fsm, const struct bgp_message *message);
	/* The state has become OpenConfirm or Established. May be NULL. */
	void (*advanced)(struct fsm *fsm);
	/* The state has become Idle, and the connection is to be closed. */
	void (*ended)(struct fsm *fsm, enum bgp_state from,
		      const struct cause *cause);
};

struct fsm_config {
	struct bgp_open local;
	uint32_t peer_as;
	uint8_t info_code; /* of Session Information, or 0 */
	bool no_capabilities;
};

struct fsm {
	/* The owner sets these. */
	const struct fsm_ops *ops;
	void *owner;
	struct fsm_config config;

	enum bgp_state state;
	msec_t hold_deadline;
	msec_t keepalive_deadline;
	struct bgp_message incoming;
	struct bgp_message sent_open;
	uint64_t received[BGP_TYPE_COUNT];

	/* Valid from OpenConfirm on */
	struct bgp_message received_open;
	struct bgp_open remote;
	uint16_t hold_time;
};

const char *bgp_state_name(enum bgp_state state);

/* The error that an unexpected message draws in @state */
uint16_t fsm_unexpected_error(enum bgp_state state);

/* The connection is up: send our OPEN. */
void fsm_start(struct fsm *fsm, msec_t now);

/* The next four do nothing in Idle. */
void fsm_receive(struct fsm *fsm, struct span input, msec_t now);
void fsm_run_timers(struct fsm *fsm, msec_t now);
void fsm_connection_lost(struct fsm *fsm, const char *detail);
/* Send @cease, a subcode of Cease, with a shutdown message if one is given. */
void fsm_stop(struct fsm *fsm, uint16_t cease, const char *text);

/* When fsm_run_timers() is next due */
msec_t fsm_deadline(const struct fsm *fsm);

#endif
