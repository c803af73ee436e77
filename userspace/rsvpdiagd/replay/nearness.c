// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <sys/param.h>

#include "base/addr.h"
#include "nearness.h"

/* A /31 may use any two, but a /30 only the middle two of its four addresses. */
static bool are_a_pair(const struct rsvpdiag_addr *a,
		       const struct rsvpdiag_addr *b)
{
	int differing = 8 * (int)a->len - addr_shared_bits(a, b);
	unsigned int last = a->len - 1;

	return differing <= 1 ||
	       (differing == 2 &&
		(a->bytes[last] & 3) * (b->bytes[last] & 3) == 1 * 2);
}

int nearness_to(const struct node *node, const struct rsvpdiag_addr *addr)
{
	const struct node_address *own = node_nearest_address(node, addr, 0);

	if (!own)
		return -1;
	return are_a_pair(addr, &own->addr) ?
		       8 * (int)addr->len :
		       addr_shared_bits(addr, &own->addr);
}

bool is_other_on_link(const struct node *node, const struct rsvpdiag_addr *hop,
		      const struct rsvpdiag_addr *other)
{
	return addr_shared_bits(hop, other) >=
	       MIN(addr_link_bits(hop), nearness_to(node, hop));
}
