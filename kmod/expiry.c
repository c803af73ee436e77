// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "expiry.h"
#include "net.h"
#include "netlink.h"

/* Sweeps are this far apart, and a second more for each PATHS_PER_SECOND. */
#define MIN_GAP (HZ / 4)
#define PATHS_PER_SECOND 100000
/* The timer wheel is coarser the longer the delay, so wait in short steps. */
#define MAX_WAIT (2 * HZ)

static struct rsvp_net *net_of(struct rsvp_table *table)
{
	return container_of(table, struct rsvp_net, table);
}

static void wait_for_sweep(struct rsvp_table *table)
{
	s64 delay = table->sweep_at - get_jiffies_64();

	mod_delayed_work(system_long_wq, &table->sweep,
			 clamp_t(s64, delay, 0, MAX_WAIT));
}

void rsvp_expiry_watch(struct rsvp_table *table, const struct rsvp_entry *entry)
{
	u64 when = max(rsvp_entry_next_expiry(entry), table->sweep_not_before);

	lockdep_assert_held(&net_of(table)->lock);
	if (when == RSVP_PERMANENT)
		return;
	xa_set_mark(&table->array, entry->id, RSVP_SOFT);
	if (when < table->sweep_at) {
		table->sweep_at = when;
		wait_for_sweep(table);
	}
}

struct rsvp_entry *rsvp_expiry_reap(struct rsvp_table *table,
				    struct rsvp_entry *entry)
{
	struct rsvp_net *rn = net_of(table);
	u64 now = get_jiffies_64();
	struct rsvp_resv *resv;

	lockdep_assert_held(&rn->lock);
	if (!rsvp_path_is_live(&entry->path, now)) {
		rsvp_notify_state(rn, RSVP_DIAG_CMD_PATH_DEL_NTF, entry, NULL,
				  true);
		rsvp_table_remove(table, entry);
		return NULL;
	}
	rsvp_for_each_resv(resv, entry) {
		if (resv->gone || rsvp_resv_is_live(resv, now))
			continue;
		rsvp_notify_state(rn, RSVP_DIAG_CMD_RESV_DEL_NTF, entry, resv,
				  true);
		rsvp_table_remove_resv(table, resv);
	}
	return entry;
}

static void sweep(struct rsvp_table *table)
{
	struct rsvp_entry *entry;
	unsigned long id;

	table->sweep_at = RSVP_PERMANENT;
	table->sweep_not_before = get_jiffies_64() + MIN_GAP +
				  table->paths / PATHS_PER_SECOND * HZ;
	xa_for_each_marked(&table->array, id, entry, RSVP_SOFT) {
		xa_clear_mark(&table->array, id, RSVP_SOFT);
		if (rsvp_expiry_reap(table, entry))
			rsvp_expiry_watch(table, entry);
		cond_resched();
	}
}

static void sweep_work(struct work_struct *work)
{
	struct rsvp_table *table = container_of(work, struct rsvp_table,
						sweep.work);
	struct rsvp_net *rn = net_of(table);
	u64 now = get_jiffies_64();

	mutex_lock(&rn->lock);
	if (table->sweep_at <= now)
		sweep(table);
	else if (table->sweep_at != RSVP_PERMANENT)
		wait_for_sweep(table);
	mutex_unlock(&rn->lock);
}

void rsvp_expiry_init(struct rsvp_table *table)
{
	table->sweep_at = RSVP_PERMANENT;
	INIT_DELAYED_WORK(&table->sweep, sweep_work);
}
