// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "netlink_change.h"
#include "alloc.h"
#include "expiry.h"
#include "netlink_parse.h"
#include "netlink_report.h"

static int check_owner(struct genl_info *info, u8 holder, u8 caller)
{
	if (!info->attrs[RSVP_DIAG_A_SAME_OWNER] || holder == caller)
		return 0;
	return rsvp_refuse(info->extack, NULL, -EBUSY,
			   "owner: someone else pushed this state");
}

/* @new is what rsvp_entry_with_path() or rsvp_entry_with_resv() returned. */
static int store(struct rsvp_net *rn, struct genl_info *info,
		 struct rsvp_entry *old, struct rsvp_entry *new)
{
	int err = PTR_ERR_OR_ZERO(new);

	if (err == -ENOSPC)
		return rsvp_refuse(
			info->extack, NULL, err,
			"resv: the path has 256 reservations already");
	if (err == -E2BIG)
		return rsvp_refuse(
			info->extack, NULL, err,
			"objects: more than 32768 octets in the path and its reservations");
	if (err)
		return err;
	/* The hash's other errors all mean that it could not grow. */
	if (rsvp_table_store(&rn->table, old, new))
		return -ENOMEM;
	rsvp_expiry_watch(rn, new);
	return 0;
}

static int check_path_set(struct rsvp_net *rn, struct genl_info *info,
			  const struct rsvp_entry *old,
			  const struct rsvp_path *path)
{
	if (!old) {
		if (rn->table.paths <
		    rsvp_config_locked(rn)->settings.max_paths)
			return 0;
		return rsvp_refuse(info->extack, NULL, -ENOSPC,
				   "max-paths: the table is full");
	}
	if (info->genlhdr->cmd == RSVP_DIAG_CMD_PATH_ADD)
		return rsvp_refuse(
			info->extack, NULL, -EEXIST,
			"a path with this session and sender exists already");
	return check_owner(info, old->path.owner, path->owner);
}

int rsvp_nl_path_set(struct rsvp_net *rn, struct genl_info *info)
{
	union rsvp_key_buffer buffer __uninitialized;
	struct rsvp_entry *old, *new;
	struct rsvp_objects objects;
	struct rsvp_path path;
	int err;

	err = rsvp_parse_key(&buffer, info) ?:
		      rsvp_parse_path(&path, &objects, &buffer.key, info);
	if (err)
		return err;
	old = rsvp_expiry_reap(rn, rsvp_table_find(&rn->table, &buffer.key));
	err = check_path_set(rn, info, old, &path);
	if (err)
		return err;

	new = rsvp_entry_with_path(&buffer.key, old, &path, &objects);
	err = store(rn, info, old, new);
	if (!err)
		rsvp_notify_state(rn, RSVP_DIAG_CMD_PATH_NTF, new, NULL, false);
	return err;
}

int rsvp_nl_path_del(struct rsvp_net *rn, struct genl_info *info)
{
	struct rsvp_entry *entry = rsvp_find_entry(rn, info);
	int err;

	if (IS_ERR(entry))
		return PTR_ERR(entry);
	err = check_owner(info, entry->path.owner,
			  rsvp_u8_or(info->attrs[RSVP_DIAG_A_OWNER], 0));
	if (err)
		return err;
	rsvp_notify_state(rn, RSVP_DIAG_CMD_PATH_DEL_NTF, entry, NULL, false);
	rsvp_table_remove(&rn->table, entry);
	return 0;
}

static void replace_node_objects(struct rsvp_net *rn,
				 struct rsvp_node_objects *new)
{
	struct rsvp_node_objects *old;

	old = unrcu_pointer(xchg(&rn->node_objects, RCU_INITIALIZER(new)));
	if (old)
		kfree_rcu(old, rcu);
}

int rsvp_nl_node_set(struct rsvp_net *rn, struct genl_info *info)
{
	struct rsvp_node_objects *new = NULL;
	struct rsvp_objects objects;
	int err;

	err = rsvp_parse_objects(&objects, RSVP_NODE_STATE,
				 info->attrs[RSVP_DIAG_A_OBJECTS], info);
	if (err)
		return err;
	if (objects.len) {
		new = kmalloc(struct_size(new, data, objects.len / 4),
			      RSVP_GFP);
		if (!new)
			return -ENOMEM;
		new->len = objects.len;
		memcpy(new->data, objects.data, objects.len);
	}
	replace_node_objects(rn, new);
	return 0;
}

int rsvp_nl_path_flush(struct rsvp_net *rn, struct genl_info *info)
{
	struct rsvp_filter filter;
	struct rsvp_entry *entry;
	unsigned long id;
	int err;

	err = rsvp_parse_filter(&filter, info->attrs, info->extack);
	if (err)
		return err;
	if (rsvp_filter_is_empty(&filter))
		replace_node_objects(rn, NULL);
	xa_for_each(&rn->table.array, id, entry) {
		if (rsvp_filter_has_key(&filter, &entry->key) &&
		    rsvp_filter_has_owner(&filter, entry->path.owner))
			rsvp_table_remove(&rn->table, entry);
		cond_resched();
	}
	rsvp_notify_flush(rn, info, RSVP_DIAG_CMD_PATH_FLUSH_NTF);
	return 0;
}

static int check_resv_set(struct genl_info *info,
			  const struct rsvp_entry *entry,
			  const struct rsvp_resv *resv)
{
	const struct rsvp_resv *old = rsvp_entry_find_resv(entry, resv->oif);

	if (!old)
		return 0;
	if (info->genlhdr->cmd == RSVP_DIAG_CMD_RESV_ADD)
		return rsvp_refuse(
			info->extack, NULL, -EEXIST,
			"oif: the path has a reservation there already");
	return check_owner(info, old->owner, resv->owner);
}

static void remove_resv(struct rsvp_net *rn, const struct rsvp_entry *entry,
			struct rsvp_resv *resv)
{
	rsvp_notify_state(rn, RSVP_DIAG_CMD_RESV_DEL_NTF, entry, resv, false);
	rsvp_table_remove_resv(&rn->table, resv);
}

/* Delete the reservation like @resv of the sender that @filter names, if any. */
static void drop_sharer(struct rsvp_net *rn, const struct rsvp_entry *entry,
			const struct rsvp_resv *resv,
			const struct rsvp_object *filter)
{
	union rsvp_key_buffer buffer __uninitialized;
	struct rsvp_entry *sharer;
	struct rsvp_resv *shared;

	if (rsvp_object_len(filter) > RSVP_MAX_SENDER_LEN)
		return;
	rsvp_key_init_any(&buffer.key, entry->key.vrf,
			  rsvp_key_session(&entry->key), filter);
	((struct rsvp_object *)buffer.key.objects)->class_num =
		RSVP_CLASS_SENDER_TEMPLATE;
	sharer = rsvp_table_find(&rn->table, &buffer.key);
	shared = sharer && sharer != entry ?
			 rsvp_entry_find_resv(sharer, resv->oif) :
			 NULL;
	if (shared && shared->owner == resv->owner)
		remove_resv(rn, sharer, shared);
}

/* @resv, with @objects, is about to replace one of @entry, which cannot fail. */
static void drop_unlisted(struct rsvp_net *rn, const struct rsvp_entry *entry,
			  const struct rsvp_resv *resv,
			  const struct rsvp_objects *objects)
{
	const struct rsvp_resv *old = rsvp_entry_find_resv(entry, resv->oif);
	const struct rsvp_object *object;
	const u8 *former;

	if (!old)
		return;
	former = rsvp_stored_data(&old->state.objects);
	rsvp_for_each_object(object, former,
			     former + old->state.objects.default_len) {
		if (object->class_num == RSVP_CLASS_FILTER_SPEC &&
		    !rsvp_find_filter(objects->data,
				      objects->data + objects->len, object))
			drop_sharer(rn, entry, resv, object);
	}
}

int rsvp_nl_resv_set(struct rsvp_net *rn, struct genl_info *info)
{
	struct rsvp_entry *old, *new;
	struct rsvp_objects objects;
	struct rsvp_resv resv;
	int err;

	err = rsvp_parse_resv(&resv, &objects, true, info);
	if (err)
		return err;
	old = rsvp_find_entry(rn, info);
	err = PTR_ERR_OR_ZERO(old) ?: check_resv_set(info, old, &resv);
	if (err)
		return err;

	new = rsvp_entry_with_resv(old, &resv, &objects);
	if (!IS_ERR(new) && info->genlhdr->cmd == RSVP_DIAG_CMD_RESV_REPLACE &&
	    info->attrs[RSVP_DIAG_A_WHOLE_LIST])
		drop_unlisted(rn, old, &resv, &objects);
	err = store(rn, info, old, new);
	if (!err)
		rsvp_notify_state(rn, RSVP_DIAG_CMD_RESV_NTF, new,
				  rsvp_entry_find_resv(new, resv.oif), false);
	return err;
}

int rsvp_nl_resv_del(struct rsvp_net *rn, struct genl_info *info)
{
	struct rsvp_resv wanted, *resv;
	struct rsvp_objects objects;
	struct rsvp_entry *entry;
	int err;

	err = rsvp_parse_resv(&wanted, &objects, false, info);
	if (err)
		return err;
	entry = rsvp_find_entry(rn, info);
	if (IS_ERR(entry))
		return PTR_ERR(entry);
	resv = rsvp_entry_find_resv(entry, wanted.oif);
	if (!resv)
		return rsvp_refuse(info->extack, NULL, -ENOENT,
				   "oif: the path has no reservation there");
	err = check_owner(info, resv->owner, wanted.owner);
	if (err)
		return err;
	remove_resv(rn, entry, resv);
	return 0;
}

/* @oif is 0 for any. */
static void flush_resvs(struct rsvp_table *table, struct rsvp_entry *entry,
			const struct rsvp_filter *filter, int oif)
{
	struct rsvp_resv *resv;

	rsvp_for_each_resv(resv, entry) {
		if (!resv->gone && (!oif || resv->oif == oif) &&
		    rsvp_filter_has_owner(filter, resv->owner))
			rsvp_table_remove_resv(table, resv);
	}
}

int rsvp_nl_resv_flush(struct rsvp_net *rn, struct genl_info *info)
{
	struct rsvp_resv wanted = {};
	struct rsvp_objects objects;
	struct rsvp_filter filter;
	struct rsvp_entry *entry;
	unsigned long id;
	int err;

	err = rsvp_parse_filter(&filter, info->attrs, info->extack);
	if (!err && info->attrs[RSVP_DIAG_A_RESV])
		err = rsvp_parse_resv(&wanted, &objects, false, info);
	if (err)
		return err;
	xa_for_each(&rn->table.array, id, entry) {
		if (rsvp_filter_has_key(&filter, &entry->key))
			flush_resvs(&rn->table, entry, &filter, wanted.oif);
		cond_resched();
	}
	rsvp_notify_flush(rn, info, RSVP_DIAG_CMD_RESV_FLUSH_NTF);
	return 0;
}

int rsvp_nl_record_set(struct rsvp_net *rn, struct genl_info *info)
{
	u32 limit = rsvp_config_locked(rn)->settings.max_records;
	u64 expires = rsvp_expiry_of(info->attrs[RSVP_DIAG_A_LIFETIME]);
	struct rsvp_objects object;
	int err;

	err = rsvp_parse_record(&object, info);
	if (err || !limit)
		return err;
	err = rsvp_records_store(&rn->records, rsvp_vrf_of(info),
				 nla_data(info->attrs[RSVP_DIAG_A_SESSION]),
				 object.data, expires);
	if (err)
		return err;
	rsvp_records_trim(&rn->records, limit);
	rsvp_expiry_plan(&rn->records_gc, expires);
	return 0;
}

int rsvp_nl_record_del(struct rsvp_net *rn, struct genl_info *info)
{
	struct rsvp_record *record = rsvp_find_record(rn, info,
						      get_jiffies_64());

	if (IS_ERR(record))
		return PTR_ERR(record);
	rsvp_records_remove(&rn->records, record);
	return 0;
}
