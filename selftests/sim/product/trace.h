/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* rsvptrace on a router. The world runs whenever it waits. */
#ifndef SIM_TRACE_H
#define SIM_TRACE_H

#include "station.h"

#define VERDICT_TEXT_MAX 480

/**
 * struct question - the operands of "rsvptrace"
 * @session: a whole SESSION object, as on the wire
 * @sender: a whole SENDER_TEMPLATE object
 * @last_hop: that operand, or all zeros for none
 */
struct question {
	uint8_t session[64] __attribute__((aligned(4)));
	uint8_t sender[64] __attribute__((aligned(4)));
	struct ip last_hop;
};

/**
 * struct verdict - what "rsvptrace -j" says of one trace
 * @question: what was traced, with the LAST-HOP that was asked
 * @kind: the cause's, or empty if there is no cause
 * @hop: the address of the hop that the cause is listed under
 * @address: the cause's
 * @node: the other node that the cause speaks of, or all zeros
 * @text: the cause's
 * @difference: for "not-forwarding", what differs, by its name in the JSON
 * @message: for "refused", that of the finding: 3 is PathErr and 4 ResvErr
 * @code: for "refused", the error code
 * @value: for "refused", the error value
 * @is_unknown: there is an "unknown" finding
 * @reached_sender: that key
 * @no_such_session: "sender_has_path" is there, and false
 * @forgets: the text says "No such session"
 * @lost_sure_probe: none came back, though one is known to from that tail
 */
struct verdict {
	struct question question;
	char kind[24];
	struct ip hop, address, node;
	char text[VERDICT_TEXT_MAX];
	const char *difference;
	unsigned int message, code, value;
	bool is_unknown, reached_sender, no_such_session, forgets,
		lost_sure_probe;
};

#define MAX_OUTAGES 128

/*
 * The cause of an outage in "rsvptrace --history", by the world's time. If @is_event,
 * it is only an event that tells of a failure.
 */
struct told_outage {
	msec_t start, end;
	struct ip router;
	char kind[24];
	bool is_event;
};

/**
 * struct console - where rsvptrace runs, and with which options
 * @router: that it runs on
 * @station: that router's, or NULL if it has no module
 * @dice: for its random numbers
 * @skipped: it is given --skip for each address of these
 * @probed: if it is given --probe, the LSP's tail; else NULL
 * @slot: then, that of the LSP in the label tables
 * @returned: for each head end, the tails that a probe has come back from
 */
struct console {
	struct router *router;
	struct station *station;
	struct dice dice;
	routers_t skipped;
	const struct router *probed;
	unsigned int slot;
	routers_t returned[MAX_ROUTERS];
};

/*
 * One trace with a whole key, and default options. A session without a unicast
 * address needs a LAST-HOP. A router runs one rsvptrace at a time.
 */
void trace_one(struct console *console, const struct question *question,
	       struct verdict *verdict);

/* The same with --history. Returns how many outages it tells of. */
unsigned int trace_history(struct console *console,
			   const struct question *question,
			   struct told_outage outages[MAX_OUTAGES]);

/* "rsvptrace --all", which needs a station. @fn is called as each trace ends. */
void trace_all(struct console *console,
	       void (*fn)(void *arg, const struct verdict *verdict), void *arg);

#endif
