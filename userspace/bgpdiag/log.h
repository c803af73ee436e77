/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The events of "bgpdiag run", one to a line of standard output. */
#ifndef BGPDIAG_LOG_H
#define BGPDIAG_LOG_H

#include "address.h"
#include "fsm.h"

/* @vrf is NULL for the default one. */
void log_init(bool json, const struct link *vrf);

/* Whether standard output is a pipe that nobody reads any more */
bool log_reader_gone(void);

void log_listening(const struct address *local);
void log_connecting(const struct address *peer);
void log_connect_failed(const struct address *peer, const struct cause *cause);
void log_rejected(const struct address *peer, const struct cause *cause);

/* @fsm has just entered OpenSent, OpenConfirm or Established. */
void log_progress(const struct address *peer, const struct fsm *fsm);
void log_down(const struct address *peer, const struct fsm *fsm,
	      enum bgp_state from, const struct cause *cause);

/* @peer is NULL while there is no connection. */
void log_status(const struct address *peer, const struct fsm *fsm,
		enum bgp_state state);

/* @failure is NULL when the station has answered. */
void log_bmp(const struct address *station, const char *failure);
void log_warning(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
