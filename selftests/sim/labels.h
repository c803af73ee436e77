/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* A router's label table, and what becomes of a packet that is sent down an LSP. */
#ifndef SIM_LABELS_H
#define SIM_LABELS_H

#include "world.h"

/* An LSP has the same slot in every router's table. */
#define LABEL_SLOTS 12

/* RFC 3032 section 2.1 */
#define IPV4_NULL 0
#define IPV6_NULL 2
#define IMPLICIT_NULL 3
#define FIRST_LABEL 16
/* Every bypass tunnel has this one, up to its last router but one. */
#define BYPASS_LABEL 900

struct router;

enum flaw {
	NO_FLAW,
	MISSING_ROUTE,
	WRONG_LABEL,
	WRONG_NEXT_HOP,
	DEAD_NEXT_HOP
};

/**
 * struct label_entry - what a router does with one LSP's packets
 * @in: the label that they come with; IMPLICIT_NULL for none, as at the head end
 * @out: the one that takes its place, likewise
 * @via: the neighbour's port that they go to, or NULL at the tail
 * @tunnel: the ports by which a bypass takes them into routers, or NULL
 * @is_set: the rest is zero without it
 * @is_dead: the next hop is marked so, whatever its link's state
 */
struct label_entry {
	uint32_t in, out;
	struct port *via;
	struct port *const *tunnel;
	bool is_set, is_dead;
};

/**
 * struct label_table - it outlives the daemon
 * @programmed: what the daemon has put there
 * @flaws: what has become of each of those
 * @is_elsewhere: it is in hardware or in a program, so the kernel does not show it
 * @has_strangers: the kernel has labels of another protocol
 */
struct label_table {
	struct label_entry programmed[LABEL_SLOTS];
	enum flaw flaws[LABEL_SLOTS];
	bool is_elsewhere, has_strangers;
};

enum fate {
	NEVER_SENT,
	DROPPED,
	/* It loses its last label off the LSP, and IP takes it on. */
	STRAYS,
	ARRIVES
};

/* The route as packets meet it, with its flaw */
struct label_entry label_entry_at(const struct router *router,
				  unsigned int slot);
bool same_label_entry(const struct label_entry *a, const struct label_entry *b);
/* Does the kernel list it? Reserved labels have no routes. */
bool kernel_lists(const struct router *router, const struct label_entry *route);
bool label_entry_is_dead(const struct label_entry *route);

enum fate walk_labels(const struct router *head, unsigned int slot,
		      const struct router *tail);

#endif
