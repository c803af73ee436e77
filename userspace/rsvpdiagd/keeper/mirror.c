// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <errno.h>
#include <limits.h>
#include <stdarg.h>
#include <stdlib.h>
#include <syslog.h>

#include "base/replace.h"
#include "mirror.h"
#include "rsvpdiagd/sink/kernel.h"
#include "rsvpdiagd/source/rtnl.h"

#define LOOK_INTERVAL SECOND
#define RETRY_INTERVAL (5 * SECOND)
/* A large table is saved less often, to spare the disk: a second for each thousand. */
#define REST_PER_RECORD 1
#define LONGEST_REST (60 * SECOND)
/* After a power cut, the learner counts as blind since the last save. */
#define IDLE_SAVE_INTERVAL (600 * SECOND)
/* The keeper of a daemon that was killed may still be saving. */
#define LOCK_PATIENCE (2 * SECOND)

/* One pass between the module and the file; @node names the VRFs. */
struct pass {
	struct mirror *mirror;
	struct node node;
	FILE *out;
};

__attribute__((format(printf, 3, 4))) static void
tell(const struct mirror *mirror, int level, const char *format, ...)
{
	char text[2 * TEXTFILE_ERROR_MAX];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	mirror->tell(level, text, mirror->arg);
}

static bool fail(struct mirror *mirror, const char *why)
{
	if (!mirror->is_failing)
		tell(mirror, LOG_ERR, "history is not being saved: %s", why);
	mirror->is_failing = true;
	mirror->next_look = clock_now() + RETRY_INTERVAL;
	return false;
}

/* Detaches from a module that has gone, so a new one is not saved while empty. */
static bool read_stats(struct mirror *mirror, struct rsvpdiag_stats *stats)
{
	int err = mirror->handle ? rsvpdiag_stats_get(mirror->handle, stats) :
				   -ENOTCONN;

	if (err == -ESTALE) {
		rsvpdiag_close(mirror->handle);
		mirror->handle = NULL;
	}
	return !err;
}

static void read_boot_id(char id[BOOT_ID_SIZE])
{
	char error[TEXTFILE_ERROR_MAX];
	char *text = textfile_read("/proc/sys/kernel/random/boot_id",
				   BOOT_ID_SIZE, error);

	snprintf(id, BOOT_ID_SIZE, "%.36s", text ?: "unknown");
	free(text);
}

static int ignore_record(const struct rsvpdiag_record *record, void *arg)
{
	(void)record;
	(void)arg;
	return 0;
}

/* Returns false if it has to wait for its VRF. Without @wanted it is only dropped. */
static bool place(const struct pass *pass, const struct saved_record *saved,
		  bool wanted)
{
	const struct node_link *vrf = node_link_named(&pass->node, saved->vrf);
	struct rsvpdiag *handle = pass->mirror->handle;
	struct rsvpdiag_record record;
	struct rsvpdiag_key key;

	if (!saved_record_get(saved, &record))
		return true;
	if (*saved->vrf && !(vrf && vrf->is_vrf))
		return false;
	record.vrf = *saved->vrf ? vrf->ifindex : 0;
	key = (struct rsvpdiag_key){ .session = record.session,
				     .vrf = record.vrf };
	if (wanted &&
	    rsvpdiag_record_get(handle, &key, ignore_record, NULL) == -ENOENT)
		rsvpdiag_record_push(handle, &record);
	return true;
}

static void place_all(struct mirror *mirror, bool wanted)
{
	struct history_file *file = &mirror->file;
	struct pass pass = { .mirror = mirror };
	size_t left = 0;

	if (!file->n_records)
		return;
	node_load(&pass.node);
	for (size_t i = 0; i < file->n_records; i++) {
		if (place(&pass, file->records[i], wanted))
			free(file->records[i]);
		else
			file->records[left++] = file->records[i];
	}
	file->n_records = left;
	node_clear(&pass.node);
}

/* The daemon reads them from the module, as it does those of an earlier run. */
static void place_spots(const struct mirror *mirror)
{
	struct blind_spots_object object =
		blind_spots_encode(&mirror->file.spots);
	struct blind_spots held;

	if (mirror->file.spots.written &&
	    !kernel_read_spots(mirror->handle, &held))
		rsvpdiag_node_set(mirror->handle, &object,
				  rsvp_object_len(&object.object));
}

/*
 * What such a table lacks was forgotten on purpose. A flush removes the blind spots,
 * but a table's generation starts from 0 and only grows.
 */
static bool had_earlier_run(const struct mirror *mirror)
{
	const struct history_file *file = &mirror->file;
	char boot[BOOT_ID_SIZE];

	read_boot_id(boot);
	return mirror->found_spots ||
	       (!strcmp(boot, file->boot) && file->generation &&
		mirror->found_generation >= file->generation);
}

static bool set_aside(const struct mirror *mirror, const char *why)
{
	char path[PATH_MAX + sizeof(".damaged")];

	snprintf(path, sizeof(path), "%s.damaged", mirror->path);
	if (rename(mirror->path, path))
		return false;
	tell(mirror, LOG_WARNING, "%s; the file is kept as %s", why, path);
	return true;
}

static bool load(struct mirror *mirror)
{
	char error[TEXTFILE_ERROR_MAX];
	enum file_verdict verdict;

	if (!mirror->is_locked &&
	    replace_lock(mirror->path, LOCK_PATIENCE, error) < 0) {
		mirror->is_taken = errno == EWOULDBLOCK;
		if (mirror->is_taken)
			snprintf(error, sizeof(error),
				 "%s: in use by another rsvpdiagd",
				 mirror->path);
		return fail(mirror, error);
	}
	mirror->is_locked = true;
	verdict = history_file_read(&mirror->file, mirror->path, error);
	if (verdict == FILE_FOREIGN ||
	    (verdict == FILE_DAMAGED && !set_aside(mirror, error)))
		return fail(mirror, error);
	place_all(mirror, !had_earlier_run(mirror));
	place_spots(mirror);
	mirror->is_loaded = true;
	mirror->next_save = 0;
	return true;
}

/* A record whose VRF has been deleted has no name to be saved under. */
static int write_record(const struct rsvpdiag_record *record, void *arg)
{
	const struct pass *pass = arg;
	const struct node_link *vrf = node_link(&pass->node, record->vrf);

	if (vrf || !record->vrf)
		history_file_add(pass->out, record, vrf ? vrf->name : "");
	return ferror(pass->out) ? -errno : 0;
}

static bool write_file(FILE *out, const void *mirror)
{
	struct pass pass = { .mirror = (void *)mirror, .out = out };
	int err;

	if (!node_load(&pass.node))
		return false;
	history_file_begin(out, &pass.mirror->file);
	err = rsvpdiag_record_dump(pass.mirror->handle, write_record, &pass);
	history_file_end(out);
	node_clear(&pass.node);
	if (err)
		errno = -err;
	return !err;
}

static void save(struct mirror *mirror, const struct rsvpdiag_stats *stats)
{
	struct history_file *file = &mirror->file;
	char error[TEXTFILE_ERROR_MAX];
	struct rsvpdiag_stats after;

	read_boot_id(file->boot);
	file->generation = stats->records_generation;
	if (!kernel_read_spots(mirror->handle, &file->spots))
		file->spots.written = 0;
	if (!replace_file(mirror->path, write_file, mirror, error)) {
		mirror->next_save = 0;
		if (read_stats(mirror, &after))
			fail(mirror, error);
		return;
	}
	if (mirror->is_failing)
		tell(mirror, LOG_NOTICE, "history is being saved again");
	mirror->is_failing = false;
	mirror->next_look = clock_now() + LOOK_INTERVAL +
			    earlier((msec_t)stats->records * REST_PER_RECORD,
				    LONGEST_REST);
	mirror->next_save = clock_now() + IDLE_SAVE_INTERVAL;
}

static void look(struct mirror *mirror)
{
	struct rsvpdiag_stats stats;

	mirror->next_look = clock_now() + LOOK_INTERVAL;
	if (!read_stats(mirror, &stats) || mirror->is_taken ||
	    (!mirror->is_loaded && !load(mirror)))
		return;
	place_all(mirror, true);
	if (read_stats(mirror, &stats) &&
	    (stats.records_generation != mirror->file.generation ||
	     clock_now() >= mirror->next_save))
		save(mirror, &stats);
}

void mirror_attach(struct mirror *mirror)
{
	struct rsvpdiag_stats stats;
	struct blind_spots spots;
	int err;

	if (mirror->is_taken || read_stats(mirror, &stats) || mirror->handle)
		return;
	err = rsvpdiag_open(&mirror->handle) ?:
		      rsvpdiag_stats_get(mirror->handle, &stats);
	if (err) {
		rsvpdiag_close(mirror->handle);
		mirror->handle = NULL;
		fail(mirror, rsvpdiag_strerror(err));
		return;
	}
	mirror->found_generation = stats.records_generation;
	mirror->found_spots = kernel_read_spots(mirror->handle, &spots);
	mirror->is_loaded = false;
	load(mirror);
	mirror->next_look = clock_now() + LOOK_INTERVAL;
}

msec_t mirror_tick(struct mirror *mirror)
{
	if (clock_now() >= mirror->next_look)
		look(mirror);
	return mirror->handle && !mirror->is_taken ? mirror->next_look : NEVER;
}

void mirror_finish(struct mirror *mirror)
{
	mirror->next_save = 0;
	look(mirror);
	rsvpdiag_close(mirror->handle);
	history_file_clear(&mirror->file);
}
