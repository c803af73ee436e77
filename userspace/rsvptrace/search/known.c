// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "known.h"

#include <search.h>
#include <stdlib.h>

#include "rsvptrace/path/memory.h"

#define ENDS_SIZE (2 * sizeof(struct rsvpdiag_addr))

static int compare_ends(const void *a, const void *b)
{
	return memcmp(a, b, ENDS_SIZE);
}

struct known_node *known_node(struct known *known,
			      const struct rsvpdiag_addr *address)
{
	struct rsvpdiag_addr ends[] = { {}, *address };

	return must_find(&known->nodes, ends, ENDS_SIZE,
			 sizeof(struct known_node), compare_ends);
}

struct known_link *known_link_above(struct known *known, const struct hop *hop)
{
	struct rsvpdiag_addr ends[] = { hop->incoming, hop->phop };

	return must_find(&known->links, ends, ENDS_SIZE,
			 sizeof(struct known_link), compare_ends);
}

struct known_link *known_link_to(struct known *known, const struct hop *hop,
				 bool is_last_hop)
{
	return is_last_hop ? &known_node(known, &hop->asked_at)->direct :
			     known_link_above(known, hop - 1);
}

void known_note_reply(struct known *known, const struct path *path,
		      unsigned int base, const struct query *query)
{
	for (unsigned int i = base; path_answer(path, i + 1); i++) {
		struct known_link *link = known_link_to(known, &path->hops[i],
							i == base);

		link->crossed =
			(struct crossing){ query->session, query->sender,
					   query->last_hop, i - base + 1 };
		link->silent = false;
		link->knock = KNOCK_ANSWERED;
	}
}

static void free_link(void *link)
{
	free(((struct known_link *)link)->route);
	free(link);
}

/* A node begins with a link. */
void known_free(struct known *known)
{
	tdestroy(known->nodes, free_link);
	tdestroy(known->links, free_link);
	*known = (struct known){};
}

void inquiry_await(struct host *host, struct inquiry *inquiry)
{
	while (inquiry->open)
		task_wait(host, &inquiry->waiters, NEVER);
}

void inquiry_close(struct inquiry *inquiry)
{
	inquiry->open = false;
	task_wake_all(&inquiry->waiters);
}
