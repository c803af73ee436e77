/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* How memory is allocated on behalf of a netlink caller. */
#ifndef RSVP_ALLOC_H
#define RSVP_ALLOC_H

#include <linux/gfp.h>
#include <linux/slab.h>

/* Charged to the caller's cgroup, whose limit is an error and not a kill. */
#define RSVP_GFP (GFP_KERNEL_ACCOUNT | __GFP_RETRY_MAYFAIL | __GFP_NOWARN)

int rsvp_alloc_init(void);
void rsvp_alloc_exit(void);

/* For an entry or a record. Free it with kvfree(). */
void *rsvp_alloc(size_t size);

/* The same after a grace period. @head opens the allocation. */
void rsvp_free_rcu(struct rcu_head *head);

#endif /* RSVP_ALLOC_H */
