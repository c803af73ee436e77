/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* One session at a time: its machine, connection, record and reports. */
#ifndef BGPDIAG_SESSION_H
#define BGPDIAG_SESSION_H

#include "bmp.h"
#include "store.h"

struct session {
	struct fsm fsm;
	struct connection connection;
	struct store store;
	struct record record; /* of the present or last peer */
	struct bmp bmp;
	struct link *vrf; /* or NULL */
	bool refused_capabilities;
	bool failure_recurred; /* the last attempt repeated previous_failure */
	bool unsaved; /* the state file is behind @record */
	msec_t writes_paid_until; /* see may_write_failure() */
};

void session_init(struct session *session, const struct fsm_config *config,
		  const struct address *station, struct link *vrf);

/* There was no connection to start on. */
void session_call_failed(struct session *session, const struct address *peer,
			 const struct cause *cause);

/* Start on @connection. The caller closes it once the machine is Idle. */
void session_start(struct session *session,
		   const struct connection *connection);

#endif
