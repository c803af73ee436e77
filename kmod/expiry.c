// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "expiry.h"
#include "netlink_report.h"

/* Marks the entries in which something has a lifetime */
#define RSVP_SOFT XA_MARK_1

/* Collections are this far apart, and a second more for each PATHS_PER_SECOND. */
#define MIN_GAP (HZ / 4)
#define PATHS_PER_SECOND 100000
/* The timer wheel is coarser the longer the delay, so wait in short steps. */
#define MAX_WAIT (2 * HZ)

static void wait_for_gc(struct rsvp_net *rn)
{
	s64 delay = rn->gc_at - get_jiffies_64();

	mod_delayed_work(system_long_wq, &rn->gc,
			 clamp_t(s64, delay, 0, MAX_WAIT));
}

void rsvp_expiry_watch(struct rsvp_net *rn, const struct rsvp_entry *entry)
{
	u64 when = max(rsvp_entry_next_expiry(entry), rn->gc_not_before);

	lockdep_assert_held(&rn->lock);
	if (when == RSVP_PERMANENT)
		return;
	xa_set_mark(&rn->table.array, entry->id, RSVP_SOFT);
	if (when < rn->gc_at) {
		rn->gc_at = when;
		wait_for_gc(rn);
	}
}

struct rsvp_entry *rsvp_expiry_reap(struct rsvp_net *rn,
				    struct rsvp_entry *entry)
{
	u64 now = get_jiffies_64();
	struct rsvp_resv *resv;

	lockdep_assert_held(&rn->lock);
	if (!entry)
		return NULL;
	if (!rsvp_path_is_live(&entry->path, now)) {
		rsvp_notify_state(rn, RSVP_DIAG_CMD_PATH_DEL_NTF, entry, NULL,
				  true);
		rsvp_table_remove(&rn->table, entry);
		return NULL;
	}
	rsvp_for_each_resv(resv, entry) {
		if (resv->gone || rsvp_resv_is_live(resv, now))
			continue;
		rsvp_notify_state(rn, RSVP_DIAG_CMD_RESV_DEL_NTF, entry, resv,
				  true);
		rsvp_table_remove_resv(&rn->table, resv);
	}
	return entry;
}

static void collect(struct rsvp_net *rn)
{
	struct rsvp_entry *entry;
	unsigned long id;

	rn->gc_at = RSVP_PERMANENT;
	rn->gc_not_before = get_jiffies_64() + MIN_GAP +
			    rn->table.paths / PATHS_PER_SECOND * HZ;
	xa_for_each_marked(&rn->table.array, id, entry, RSVP_SOFT) {
		xa_clear_mark(&rn->table.array, id, RSVP_SOFT);
		if (rsvp_expiry_reap(rn, entry))
			rsvp_expiry_watch(rn, entry);
		cond_resched();
	}
}

static void gc_work(struct work_struct *work)
{
	struct rsvp_net *rn = container_of(work, struct rsvp_net, gc.work);
	u64 now = get_jiffies_64();

	mutex_lock(&rn->lock);
	if (rn->gc_at <= now)
		collect(rn);
	else if (rn->gc_at != RSVP_PERMANENT)
		wait_for_gc(rn);
	mutex_unlock(&rn->lock);
}

void rsvp_expiry_init(struct rsvp_net *rn)
{
	rn->gc_at = RSVP_PERMANENT;
	INIT_DELAYED_WORK(&rn->gc, gc_work);
}

void rsvp_expiry_stop(struct rsvp_net *rn)
{
	cancel_delayed_work_sync(&rn->gc);
}
