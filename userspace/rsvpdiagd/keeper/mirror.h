/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Keep a file as a copy of the module's records, and fill a new module from it. */
#ifndef RSVPDIAGD_KEEPER_MIRROR_H
#define RSVPDIAGD_KEEPER_MIRROR_H

#include "file.h"

/**
 * struct mirror - fill in the first three, and zero the rest
 * @path: of the file
 * @tell: hears what is to be logged
 * @arg: for @tell
 * @handle: NULL while there is no module
 * @found_generation: the module's, when @handle was opened
 * @found_spots: it held blind spots then
 * @is_locked: the file is ours until the process ends
 * @is_taken: the file is another process's, and is left alone for good
 * @is_loaded: the file has been read for this module, and may be replaced
 * @is_failing: a failure has been told, and nothing was saved since
 * @file: the head of the file, and the records whose VRFs do not exist
 * @next_look: when to look for a change
 * @next_save: when to save even without one
 */
struct mirror {
	const char *path;
	void (*tell)(int level, const char *text, void *arg);
	void *arg;
	struct rsvpdiag *handle;
	uint32_t found_generation;
	bool found_spots;
	bool is_locked;
	bool is_taken;
	bool is_loaded;
	bool is_failing;
	struct history_file file;
	msec_t next_look;
	msec_t next_save;
};

/* The module is loaded, and keeps records. If it is new, give it the file's. */
void mirror_attach(struct mirror *mirror);

/* Save if that is due. Returns when to call again. */
msec_t mirror_tick(struct mirror *mirror);

/* Save, and free what @mirror holds. */
void mirror_finish(struct mirror *mirror);

#endif /* RSVPDIAGD_KEEPER_MIRROR_H */
