// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/devices.h"
#include "filter.h"
#include "objects/wire.h"
#include "undo.h"

enum undo_action {
	DEL_PATH,
	DEL_RESV,
	PUT_PATH,
	PUT_RESV
};

/* @data holds the session, the sender and the objects that are pointed to. */
struct undo_step {
	struct undo_step *earlier;
	enum undo_action action;
	struct rsvpdiag_path path;
	struct rsvpdiag_resv resv;
	char data[];
};

static const void *keep(char **next, const void *data, size_t len)
{
	const void *copy = *next;

	if (len)
		*next = mempcpy(*next, data, len);
	return copy;
}

static int add_step(struct undo *undo, enum undo_action action,
		    const struct rsvpdiag_path *path,
		    const struct rsvpdiag_resv *resv)
{
	size_t session_len = rsvpdiag_object_len(path->key.session);
	size_t sender_len = rsvpdiag_object_len(path->key.sender);
	struct undo_step *step = malloc(sizeof(*step) + session_len +
					sender_len + path->objects_len +
					resv->objects_len);
	char *next;

	if (!step)
		return -ENOMEM;
	*step = (struct undo_step){ undo->steps, action, *path, *resv };
	next = step->data;
	step->path.key.session = keep(&next, path->key.session, session_len);
	step->path.key.sender = keep(&next, path->key.sender, sender_len);
	step->path.objects = keep(&next, path->objects, path->objects_len);
	step->resv.objects = keep(&next, resv->objects, resv->objects_len);
	undo->steps = step;
	return 0;
}

static int add_path_step(struct undo *undo, enum undo_action action,
			 const struct rsvpdiag_path *path)
{
	return add_step(undo, action, path, &(struct rsvpdiag_resv){});
}

static int add_resv_step(struct undo *undo, enum undo_action action,
			 const struct rsvpdiag_key *key,
			 const struct rsvpdiag_resv *resv)
{
	return add_step(undo, action, &(struct rsvpdiag_path){ .key = *key },
			resv);
}

/* What to keep of each entry that the module returns */
struct wanted {
	struct undo *undo;
	bool path;
	const struct rsvpdiag_filter *resvs;
};

/* Steps run backwards, so the path goes in after its reservations. */
static int keep_entry(const struct rsvpdiag_entry *entry, void *arg)
{
	const struct wanted *wanted = arg;
	int err = 0;
	size_t i;

	for (i = 0; wanted->resvs && i < entry->n_resvs && !err; i++)
		if (filter_has_resv(wanted->resvs, &entry->resvs[i]))
			err = add_resv_step(wanted->undo, PUT_RESV,
					    &entry->path.key, &entry->resvs[i]);
	if (err || !wanted->path)
		return err;
	return add_path_step(wanted->undo, PUT_PATH, &entry->path);
}

/* A missing entry is no error here: the command itself will report it. */
static int keep_one(struct wanted *wanted, const struct rsvpdiag_key *key)
{
	int err = rsvpdiag_get(wanted->undo->handle, key, keep_entry, wanted);

	return err == -ENOENT ? 0 : err;
}

int undo_note_path(struct undo *undo, const struct rsvpdiag_key *key)
{
	const struct undo_step *before;
	int err;

	if (!undo)
		return 0;
	before = undo->steps;
	err = keep_one(&(struct wanted){ undo, true, NULL }, key);
	if (err || undo->steps != before)
		return err;
	return add_path_step(undo, DEL_PATH,
			     &(struct rsvpdiag_path){ .key = *key });
}

/* Will the latest step delete the path of @key, and so its reservations? */
static bool is_new_path(const struct undo *undo, const struct rsvpdiag_key *key)
{
	const struct undo_step *step = undo->steps;

	return step && step->action == DEL_PATH &&
	       step->path.key.vrf == key->vrf &&
	       object_equal(step->path.key.session, key->session) &&
	       object_equal(step->path.key.sender, key->sender);
}

int undo_note_resv(struct undo *undo, const struct rsvpdiag_key *key,
		   uint32_t oif)
{
	const struct undo_step *before;
	int err;

	if (!undo || is_new_path(undo, key))
		return 0;
	before = undo->steps;
	err = keep_one(&(struct wanted){ undo, false,
					 &(struct rsvpdiag_filter){
						 .oif = oif } },
		       key);
	if (err || undo->steps != before)
		return err;
	return add_resv_step(undo, DEL_RESV, key,
			     &(struct rsvpdiag_resv){ .oif = oif });
}

static const struct rsvpdiag_filter all_resvs;

int undo_note_entry(struct undo *undo, const struct rsvpdiag_key *key)
{
	struct wanted wanted = { undo, true, &all_resvs };

	return undo ? keep_one(&wanted, key) : 0;
}

int undo_note_entries(struct undo *undo, const struct rsvpdiag_filter *filter)
{
	struct wanted wanted = { undo, true, &all_resvs };

	return undo ? rsvpdiag_dump(undo->handle, filter, keep_entry, &wanted) :
		      0;
}

int undo_note_resvs(struct undo *undo, const struct rsvpdiag_filter *filter)
{
	struct rsvpdiag_filter paths = filter_for_paths(filter);
	struct wanted wanted = { undo, false, filter };

	return undo ? rsvpdiag_dump(undo->handle, &paths, keep_entry, &wanted) :
		      0;
}

static const void *keep_list(void *room, const struct rsvpdiag_device *devices,
			     size_t count)
{
	return count ? memcpy(room, devices, count * sizeof(*devices)) : NULL;
}

int undo_note_config(struct undo *undo, uint32_t fields)
{
	struct rsvpdiag_config config;
	struct rsvpdiag_rule *rules;
	int err;

	if (!undo)
		return 0;
	if (!undo->config.fields) {
		err = rsvpdiag_config_get(undo->handle, &config);
		if (err)
			return err;
		rules = calloc(config.n_rules + 1, sizeof(*rules));
		if (!rules)
			return -ENOMEM;
		config.rules = memcpy(rules, config.rules,
				      config.n_rules * sizeof(*rules));
		config.early = keep_list(undo->early, config.early,
					 config.n_early);
		config.prefetch = keep_list(undo->prefetch, config.prefetch,
					    config.n_prefetch);
		config.fields = 0;
		undo->config = config;
	}
	undo->config.fields |= fields;
	return 0;
}

void undo_confirm(struct undo *undo)
{
	undo->confirmed = undo->steps;
}

/* max-paths may have been lowered below what was held. */
static int put_path_past_limit(struct undo *undo,
			       const struct rsvpdiag_path *path)
{
	struct rsvpdiag_config unlimited = {
		.fields = RSVPDIAG_CONFIG_MAX_PATHS,
		.max_paths = UINT32_MAX,
	};
	int err = undo_note_config(undo, unlimited.fields) ?:
			  rsvpdiag_config_set(undo->handle, &unlimited);

	return err ?: rsvpdiag_path_push(undo->handle, path, RSVPDIAG_REPLACE);
}

static int put_path(struct undo *undo, struct rsvpdiag_path *path)
{
	int err;

	/* The kernel refuses a path whose incoming device has gone. */
	if (path->iif && !device_exists(path->iif))
		path->iif = 0;
	err = rsvpdiag_path_push(undo->handle, path, RSVPDIAG_REPLACE);
	return err == -ENOSPC ? put_path_past_limit(undo, path) : err;
}

static int run_step(struct undo *undo, struct undo_step *step)
{
	const struct rsvpdiag_key *key = &step->path.key;
	int err;

	switch (step->action) {
	case PUT_PATH:
		return put_path(undo, &step->path);
	case PUT_RESV:
		err = rsvpdiag_resv_push(undo->handle, key, &step->resv,
					 RSVPDIAG_REPLACE);
		break;
	case DEL_PATH:
		err = rsvpdiag_path_del(undo->handle, key, 0, 0);
		break;
	default:
		err = rsvpdiag_resv_del(undo->handle, key, step->resv.oif, 0,
					0);
	}
	/* Its lifetime has ended in the meantime. */
	return err == -ENOENT ? 0 : err;
}

static int first_error(struct undo *undo, int first, int err)
{
	if (err && !first)
		snprintf(undo->error, sizeof(undo->error), "%s",
			 rsvpdiag_error(undo->handle));
	return first ?: err;
}

int undo_roll_back(struct undo *undo)
{
	struct undo_step *step;
	int err = 0;

	for (step = undo->confirmed; step; step = step->earlier)
		err = first_error(undo, err, run_step(undo, step));
	if (!undo->config.fields)
		return err;
	return first_error(undo, err,
			   rsvpdiag_config_set(undo->handle, &undo->config));
}

void undo_free(struct undo *undo)
{
	struct undo_step *step;

	while ((step = undo->steps)) {
		undo->steps = step->earlier;
		free(step);
	}
	free((void *)undo->config.rules);
}
