// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "expiry.h"
#include "netlink_report.h"

/* Marks the entries in which something has a lifetime */
#define RSVP_SOFT XA_MARK_1

/* Collections are this far apart, and a second more for each WALKED_PER_SECOND. */
#define MIN_GAP (HZ / 4)
#define WALKED_PER_SECOND 100000
/* The timer wheel is coarser the longer the delay, so wait in short steps. */
#define MAX_WAIT (2 * HZ)

static void wait_for_gc(struct rsvp_gc *gc)
{
	s64 delay = gc->at - get_jiffies_64();

	mod_delayed_work(system_long_wq, &gc->work,
			 clamp_t(s64, delay, 0, MAX_WAIT));
}

void rsvp_expiry_plan(struct rsvp_gc *gc, u64 expires)
{
	u64 when = max(expires, gc->not_before);

	if (when < gc->at) {
		gc->at = when;
		wait_for_gc(gc);
	}
}

void rsvp_expiry_watch(struct rsvp_net *rn, const struct rsvp_entry *entry)
{
	u64 expires = rsvp_entry_next_expiry(entry);

	lockdep_assert_held(&rn->lock);
	if (expires == RSVP_PERMANENT)
		return;
	xa_set_mark(&rn->table.array, entry->id, RSVP_SOFT);
	rsvp_expiry_plan(&rn->table_gc, expires);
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

/* Whether to collect now, from a table of @count. If it is too soon, wait on. */
static bool begin_collection(struct rsvp_gc *gc, u32 count)
{
	u64 now = get_jiffies_64();

	if (gc->at > now) {
		if (gc->at != RSVP_PERMANENT)
			wait_for_gc(gc);
		return false;
	}
	gc->at = RSVP_PERMANENT;
	gc->not_before = now + MIN_GAP + count / WALKED_PER_SECOND * HZ;
	return true;
}

static void collect_entries(struct work_struct *work)
{
	struct rsvp_net *rn = container_of(work, struct rsvp_net,
					   table_gc.work.work);
	struct rsvp_entry *entry;
	unsigned long id;

	mutex_lock(&rn->lock);
	if (begin_collection(&rn->table_gc, rn->table.paths)) {
		xa_for_each_marked(&rn->table.array, id, entry, RSVP_SOFT) {
			xa_clear_mark(&rn->table.array, id, RSVP_SOFT);
			if (rsvp_expiry_reap(rn, entry))
				rsvp_expiry_watch(rn, entry);
			cond_resched();
		}
	}
	mutex_unlock(&rn->lock);
}

static void collect_records(struct work_struct *work)
{
	struct rsvp_net *rn = container_of(work, struct rsvp_net,
					   records_gc.work.work);
	struct rsvp_record *record, *next;
	u64 now = get_jiffies_64();

	mutex_lock(&rn->lock);
	if (begin_collection(&rn->records_gc, rn->records.count)) {
		list_for_each_entry_safe(record, next, &rn->records.order,
					 order) {
			if (record->expires <= now)
				rsvp_records_remove(&rn->records, record);
			else
				rsvp_expiry_plan(&rn->records_gc,
						 record->expires);
			cond_resched();
		}
	}
	mutex_unlock(&rn->lock);
}

void rsvp_expiry_init(struct rsvp_net *rn)
{
	rn->table_gc.at = RSVP_PERMANENT;
	INIT_DELAYED_WORK(&rn->table_gc.work, collect_entries);
	rn->records_gc.at = RSVP_PERMANENT;
	INIT_DELAYED_WORK(&rn->records_gc.work, collect_records);
}

void rsvp_expiry_stop(struct rsvp_net *rn)
{
	cancel_delayed_work_sync(&rn->table_gc.work);
	cancel_delayed_work_sync(&rn->records_gc.work);
}
