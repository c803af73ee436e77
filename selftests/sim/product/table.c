// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* A scenario has few paths, so a list will do. Only the learner writes to it. */
#include <errno.h>
#include <stdlib.h>

#include "objects/wire.h"
#include "rsvptrace/path/memory.h"
#include "table.h"

static bool is_live(const struct table *table, const struct table_entry *entry)
{
	return entry &&
	       rsvp_path_is_live(&entry->path, machine_now(table->router));
}

static void replace(struct table_entry **slot, struct table_entry *entry)
{
	free(*slot);
	*slot = entry;
}

void table_clear(struct table *table)
{
	while (table->slot_count)
		free(table->slots[--table->slot_count]);
	free(table->slots);
	free(table->records);
	*table = (struct table){ .router = table->router };
}

static bool make_key(union rsvp_key_buffer *buffer,
		     const struct rsvp_object *session,
		     const struct rsvp_object *sender)
{
	return rsvp_key_init(&buffer->key, 0, session, sender,
			     rsvp_sender_form(sender->ctype)->alen);
}

static struct table_entry **find_slot(struct table *table,
				      const struct rsvp_object *session,
				      const struct rsvp_object *sender)
{
	union rsvp_key_buffer buffer;

	if (!make_key(&buffer, session, sender))
		return NULL;
	for (unsigned int i = 0; i < table->slot_count; i++)
		if (is_live(table, table->slots[i]) &&
		    rsvp_key_equal(&table->slots[i]->key.key, &buffer.key))
			return &table->slots[i];
	return NULL;
}

const struct table_entry *table_find(struct table *table,
				     const struct rsvp_object *session,
				     const struct rsvp_object *sender)
{
	struct table_entry **slot = find_slot(table, session, sender);

	return slot ? *slot : NULL;
}

/* The module too takes the lowest free number, which sets the order of a dump. */
static struct table_entry **free_slot(struct table *table)
{
	unsigned int i = 0;

	while (i < table->slot_count && is_live(table, table->slots[i]))
		i++;
	if (i == table->slot_count) {
		table->slots = must_resize(table->slots, ++table->slot_count,
					   sizeof(struct table_entry *));
		table->slots[i] = NULL;
	}
	replace(&table->slots[i], NULL);
	return &table->slots[i];
}

static bool key_is_valid(const struct rsvpdiag_key *key)
{
	return !key->vrf &&
	       !rsvp_session_error(key->session,
				   rsvp_object_len(key->session)) &&
	       !rsvp_sender_error(key->sender, rsvp_object_len(key->sender)) &&
	       !rsvp_pair_error(key->session, key->sender);
}

static int check_objects(enum rsvp_state_kind kind, const void *objects,
			 unsigned int len)
{
	if (len > RSVP_DIAG_MAX_OBJECTS_LEN)
		return -E2BIG;
	return rsvp_stored_error(kind, objects, len) ? -EINVAL : 0;
}

static u64 expiry_of(const struct table *table, uint32_t lifetime)
{
	if (!lifetime)
		return RSVP_PERMANENT;
	return machine_now(table->router) + lifetime * SECOND;
}

/* It has room for the objects of @old, which may be NULL, and @more octets. */
static struct table_entry *entry_new(const struct table_entry *old,
				     unsigned int more)
{
	return must_allocate(sizeof(*old) + (old ? old->objects_len : 0) +
			     more);
}

static void put_objects(struct table_entry *entry, struct rsvp_stored *stored,
			enum rsvp_state_kind kind, const void *objects,
			unsigned int len)
{
	rsvp_stored_arrange(stored, (u8 *)(entry + 1) + entry->objects_len,
			    kind, objects, len);
	entry->objects_len += len;
}

static void put_resv(struct table_entry *entry, const struct rsvp_resv *resv,
		     const void *objects, unsigned int len)
{
	struct rsvp_resv *to = &entry->resvs[entry->resv_count++];

	*to = *resv;
	put_objects(entry, &to->state.objects, RSVP_RESV_STATE, objects, len);
}

/* Copy the reservations of @old on the interfaces from @first to @last. */
static void keep_resvs(struct table_entry *entry, const struct table_entry *old,
		       int first, int last)
{
	for (unsigned int i = 0; old && i < old->resv_count; i++) {
		const struct rsvp_resv *resv = &old->resvs[i];
		const struct rsvp_stored *objects = &resv->state.objects;

		if (!resv->gone && resv->oif >= first && resv->oif <= last)
			put_resv(entry, resv, rsvp_stored_data(objects),
				 objects->len);
	}
}

static int check_path(const struct table *table,
		      const struct rsvpdiag_path *path)
{
	struct ip phop = ip_from(path->phop.bytes, path->phop.len);
	const __be32 *words = (const void *)phop.octets;
	unsigned int alen = table->router->network->alen;

	if (!key_is_valid(&path->key))
		return -EINVAL;
	if (path->iif && !machine_has_device(table->router, path->iif))
		return -ENODEV;
	if (!rsvp_addr_is_zero(words, alen) &&
	    !rsvp_addr_is_unicast(words, alen))
		return -EINVAL;
	return check_objects(RSVP_PATH_STATE, path->objects, path->objects_len);
}

int table_push_path(void *table, const struct rsvpdiag_path *path)
{
	struct table_entry **slot, *entry;
	int err = check_path(table, path);

	if (err)
		return err;
	slot = find_slot(table, path->key.session, path->key.sender);
	if (!slot)
		slot = free_slot(table);
	entry = entry_new(*slot, path->objects_len);
	make_key(&entry->key, path->key.session, path->key.sender);
	entry->path = (struct rsvp_path){
		.expires = expiry_of(table, path->lifetime),
		.state.lih = htonl(path->lih),
		.state.refresh = htons(path->refresh),
		.state.k = path->k,
		.owner = path->owner,
		.iif = path->iif,
	};
	memcpy(entry->path.state.phop, path->phop.bytes, path->phop.len);
	put_objects(entry, &entry->path.state.objects, RSVP_PATH_STATE,
		    path->objects, path->objects_len);
	keep_resvs(entry, *slot, 0, MAX_DEVICES);
	replace(slot, entry);
	return 0;
}

static struct table_entry *with_resv(const struct table *table,
				     const struct table_entry *old,
				     const struct rsvpdiag_resv *resv)
{
	const struct rsvp_stored *objects = &old->path.state.objects;
	struct table_entry *entry = entry_new(old, resv->objects_len);
	const struct rsvp_resv added = {
		.expires = expiry_of(table, resv->lifetime),
		.oif = resv->oif,
		.lih = htonl(resv->lih),
		.state.merged = resv->merged,
		.owner = resv->owner,
	};

	entry->key = old->key;
	entry->path = old->path;
	put_objects(entry, &entry->path.state.objects, RSVP_PATH_STATE,
		    rsvp_stored_data(objects), objects->len);
	keep_resvs(entry, old, 0, added.oif - 1);
	put_resv(entry, &added, resv->objects, resv->objects_len);
	keep_resvs(entry, old, added.oif + 1, MAX_DEVICES);
	return entry;
}

static struct table_entry **slot_with(struct table *table,
				      const struct rsvpdiag_key *key)
{
	return key_is_valid(key) ? find_slot(table, key->session, key->sender) :
				   NULL;
}

int table_push_resv(void *context, const struct rsvpdiag_key *key,
		    const struct rsvpdiag_resv *resv)
{
	struct table *table = context;
	struct table_entry **slot = slot_with(table, key);
	int err = check_objects(RSVP_RESV_STATE, resv->objects,
				resv->objects_len);

	if (!machine_has_device(table->router, resv->oif))
		return -ENODEV;
	if (err || !slot)
		return err ?: -ENOENT;
	replace(slot, with_resv(table, *slot, resv));
	return 0;
}

int table_delete_path(void *table, const struct rsvpdiag_key *key)
{
	struct table_entry **slot = slot_with(table, key);

	if (!slot)
		return -ENOENT;
	replace(slot, NULL);
	return 0;
}

int table_delete_resv(void *context, const struct rsvpdiag_key *key,
		      uint32_t oif)
{
	struct table *table = context;
	struct table_entry **slot = slot_with(table, key);

	for (unsigned int i = 0; slot && i < (*slot)->resv_count; i++) {
		struct rsvp_resv *resv = &(*slot)->resvs[i];

		if (resv->oif == (int)oif &&
		    rsvp_resv_is_live(resv, machine_now(table->router))) {
			resv->gone = true;
			return 0;
		}
	}
	return -ENOENT;
}

static uint32_t lifetime_left(u64 expires, u64 now)
{
	if (expires == RSVP_PERMANENT)
		return 0;
	return (expires - now + SECOND - 1) / SECOND;
}

static struct rsvpdiag_path export_path(const struct table_entry *entry,
					u64 now)
{
	const struct rsvp_path_state *state = &entry->path.state;
	unsigned int alen = rsvp_key_alen(&entry->key.key);
	struct rsvpdiag_path path = {
		.key.session = rsvp_key_session(&entry->key.key),
		.key.sender = rsvp_key_sender(&entry->key.key),
		.objects = rsvp_stored_data(&state->objects),
		.objects_len = state->objects.len,
		.lih = ntohl(state->lih),
		.iif = entry->path.iif,
		.lifetime = lifetime_left(entry->path.expires, now),
		.refresh = ntohs(state->refresh),
		.k = state->k,
		.owner = entry->path.owner,
	};

	if (!rsvp_addr_is_zero(state->phop, alen))
		path.phop = addr_from(state->phop, alen);
	return path;
}

static struct rsvpdiag_resv export_resv(const struct rsvp_resv *resv, u64 now)
{
	return (struct rsvpdiag_resv){
		.objects = rsvp_stored_data(&resv->state.objects),
		.objects_len = resv->state.objects.len,
		.oif = resv->oif,
		.lih = ntohl(resv->lih),
		.lifetime = lifetime_left(resv->expires, now),
		.merged = resv->state.merged,
		.owner = resv->owner,
	};
}

static int dump_entry(const struct table_entry *entry, u64 now,
		      rsvpdiag_entry_fn *fn, void *arg)
{
	struct rsvpdiag_resv resvs[MAX_DEVICES];
	struct rsvpdiag_entry out = { export_path(entry, now), resvs, 0 };

	for (unsigned int i = 0; i < entry->resv_count; i++)
		if (rsvp_resv_is_live(&entry->resvs[i], now))
			resvs[out.n_resvs++] = export_resv(&entry->resvs[i],
							   now);
	return fn(&out, arg);
}

int table_dump(const struct table *table, rsvpdiag_entry_fn *fn, void *arg)
{
	int err = 0;

	for (unsigned int i = 0; i < table->slot_count && !err; i++)
		if (is_live(table, table->slots[i]))
			err = dump_entry(table->slots[i],
					 machine_now(table->router), fn, arg);
	return err;
}

static struct table_record *record_of(const struct table *table,
				      const void *session)
{
	uint32_t masked[RSVP_DIAG_MAX_SESSION_LEN / 4];

	put_copy(masked, session);
	rsvp_identity_mask((void *)masked);
	for (unsigned int i = 0; i < table->record_count; i++)
		if (object_equal(table->records[i].session, masked))
			return &table->records[i];
	return NULL;
}

const struct rsvp_object *table_find_record(const struct table *table,
					    const struct rsvp_object *session)
{
	const struct table_record *held = record_of(table, session);

	return held ? (const void *)held->object : NULL;
}

static int give_record(const struct table_record *held, rsvpdiag_record_fn *fn,
		       void *arg)
{
	return fn(&(struct rsvpdiag_record){ .session = held->session,
					     .object = held->object },
		  arg);
}

int table_get_record(void *table, const struct rsvpdiag_key *key,
		     rsvpdiag_record_fn *fn, void *arg)
{
	const struct table_record *held = record_of(table, key->session);

	return held ? give_record(held, fn, arg) : -ENOENT;
}

int table_push_record(void *context, const struct rsvpdiag_record *record)
{
	struct table *table = context;
	struct table_record *held = record_of(table, record->session);

	if (!held) {
		table->records = must_resize(table->records,
					     ++table->record_count,
					     sizeof(*held));
		held = &table->records[table->record_count - 1];
	}
	put_copy(held->session, record->session);
	put_copy(held->object, record->object);
	return 0;
}

int table_dump_records(const struct table *table, rsvpdiag_record_fn *fn,
		       void *arg)
{
	int result = 0;

	for (unsigned int i = 0; i < table->record_count && !result; i++)
		result = give_record(&table->records[i], fn, arg);
	return result;
}
