/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The history file; rsvpdiagd(8) gives its format. */
#ifndef RSVPDIAGD_KEEPER_FILE_H
#define RSVPDIAGD_KEEPER_FILE_H

#include <rsvpdiag.h>
#include <stdio.h>

#include "base/clock.h"
#include "base/textfile.h"
#include "objects/blind_spots.h"

#define BOOT_ID_SIZE 40

/**
 * struct saved_record - a record that is not in the module
 * @expires: by clock_now(), or NEVER
 * @vrf: the name of its VRF, or empty
 * @objects: its session, and then its object
 */
struct saved_record {
	msec_t expires;
	char vrf[IF_NAMESIZE];
	uint32_t objects[];
};

/**
 * struct history_file - all zero is an empty one
 * @boot: the kernel's boot ID
 * @generation: that of the module's records
 * @spots: the learner's, if they have a time of writing
 * @records: each is freed with the file; those that expire first come first
 * @n_records: how many
 */
struct history_file {
	char boot[BOOT_ID_SIZE];
	uint32_t generation;
	struct blind_spots spots;
	struct saved_record **records;
	size_t n_records;
};

enum file_verdict {
	FILE_SOUND, /* or absent, or empty */
	FILE_DAMAGED, /* it is ours, and its good lines were read */
	FILE_FOREIGN, /* it is unreadable, newer than we are, or something else */
};

/* Unless the file is sound, @error says why. */
enum file_verdict history_file_read(struct history_file *file, const char *path,
				    char error[TEXTFILE_ERROR_MAX]);
void history_file_clear(struct history_file *file);

/* Fill in all of @record but its VRF. Returns false if it has expired. */
bool saved_record_get(const struct saved_record *saved,
		      struct rsvpdiag_record *record);

/* Write @file, then any more records, and then the end. */
void history_file_begin(FILE *out, const struct history_file *file);
void history_file_add(FILE *out, const struct rsvpdiag_record *record,
		      const char *vrf);
void history_file_end(FILE *out);

#endif /* RSVPDIAGD_KEEPER_FILE_H */
