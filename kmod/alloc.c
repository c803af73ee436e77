// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Past 256 bytes kmalloc() rounds up to a power of two, so one more object could
 * double what a path costs. These caches take the sizes of most entries and
 * records in small steps.
 */
#include "alloc.h"

#define SMALLEST 256
#define STEP 32
#define CACHES 33

static struct kmem_cache *caches[CACHES] __ro_after_init;
/* Not every kernel copies a cache's name. */
static char names[CACHES][sizeof("rsvp_diag-1312")];

void *rsvp_alloc(size_t size)
{
	size_t index = (size - SMALLEST - 1) / STEP;

	if (RSVP_KFREE_TAKES_ANY_SLAB && size > SMALLEST && index < CACHES)
		return kmem_cache_alloc(caches[index], RSVP_GFP);
	return kvmalloc(size, RSVP_GFP);
}

static void free_now(struct rcu_head *head)
{
	kvfree(head);
}

/* Before Linux 6.12, nothing waits for kvfree_rcu() when a cache is destroyed. */
void rsvp_free_rcu(struct rcu_head *head)
{
	call_rcu(head, free_now);
}

void rsvp_alloc_exit(void)
{
	unsigned int i;

	rcu_barrier();
	for (i = 0; i < CACHES; i++)
		kmem_cache_destroy(caches[i]);
}

/* Callers choose the contents, so these must share no slab with anything else. */
int rsvp_alloc_init(void)
{
	unsigned int i, size = SMALLEST;

	for (i = 0; i < CACHES; i++) {
		size += STEP;
		snprintf(names[i], sizeof(names[i]), "rsvp_diag-%u", size);
		caches[i] = kmem_cache_create(names[i], size, STEP,
					      SLAB_ACCOUNT | SLAB_NO_MERGE,
					      NULL);
		if (!caches[i]) {
			rsvp_alloc_exit();
			return -ENOMEM;
		}
	}
	return 0;
}
