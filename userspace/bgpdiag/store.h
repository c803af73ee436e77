/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The records of all peers, in memory and in the state file. */
#ifndef BGPDIAG_STORE_H
#define BGPDIAG_STORE_H

#include "base/textfile.h"
#include "record.h"

#define STORE_VERSION 1
#define STORE_MAX_PEERS 1024

/* Start with zeroes. What returns false leaves the reason in @error. */
struct store {
	char *path; /* NULL if there is no file */
	json_t *root;
	char error[TEXTFILE_ERROR_MAX];
};

/* Read a file that must exist. */
bool store_read(struct store *store, const char *path);

/* Read @path, or create it, and prove that it can be written. NULL is none. */
bool store_open(struct store *store, const char *path);
void store_close(struct store *store);

/* False past the last record */
bool store_at(const struct store *store, size_t index, struct record *record);

/* A peer that is not known gets a blank record. The default @vrf is empty. */
void store_get(const struct store *store, const char *address, const char *vrf,
	       uint32_t as, struct record *record);
bool store_put(struct store *store, const struct record *record);

#endif
