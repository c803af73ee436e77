/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * Probing an LSP that has been traced (RFC 7746).
 *
 * A few lost datagrams may be congestion, or an LSP that has changed since its trace.
 * So before a loss is called a black hole, many more are sent, the LSP is traced
 * anew, and the head end must still have the same label and next hop.
 */
#ifndef RSVPTRACE_PROBER_H
#define RSVPTRACE_PROBER_H

#include "rsvptrace/search/host.h"
#include "rsvptrace/path/path.h"

#define PROBE_MAX_RATE 1000

/**
 * struct probe_plan - how to probe
 * @sources: for IPv4 and for IPv6, or none for the tail's address
 * @timeout_ms: for the last datagram to return
 * @rate: the most datagrams a second, or 0 for PROBE_MAX_RATE
 * @ignored: the kinds of finding that the user mutes, as KIND_BIT()
 * @has_many: another LSP may yet show that a tail returns probes
 */
struct probe_plan {
	struct rsvpdiag_addr sources[2];
	unsigned int timeout_ms;
	unsigned int rate;
	unsigned int ignored;
	bool has_many;
};

struct prober *prober_new(const struct probe_plan *plan, struct host *host);

/* @prober may be NULL. */
void prober_free(struct prober *prober);

/* Get ready for LSPs in @net. It needs CAP_NET_RAW, and says why it fails. */
bool prober_open(struct prober *prober, const struct net *net);

/* Does it use this node's table, for which it must keep CAP_NET_ADMIN? */
bool prober_has_table(const struct prober *prober);

/*
 * Fill in @path->probe, while the calling task waits. If this returns false, call it
 * again with a new trace of the same target, after the other LSPs have had their turn.
 */
bool prober_probe(struct prober *prober, struct path *path);

#endif /* RSVPTRACE_PROBER_H */
