/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Does state, printed as "save" prints it, read back as the same octets? */
#ifndef UNIT_ROUND_TRIP_H
#define UNIT_ROUND_TRIP_H

#include <stdlib.h>
#include <string.h>

#include "grammar/print.h"
#include "grammar/state_words.h"

/* Split @text in place at spaces. The words last until the next call. */
static inline struct words *split(char *text)
{
	static char *argv[RSVP_DIAG_MAX_OBJECTS_LEN];
	static struct words words;
	int argc = 0;

	while (text && argc < RSVP_DIAG_MAX_OBJECTS_LEN)
		argv[argc++] = strsep(&text, " ");
	words_init(&words, argc, argv);
	return &words;
}

static inline bool same_octets(const void *a, size_t a_len, const void *b,
			       size_t b_len)
{
	return a_len == b_len && (!a_len || !memcmp(a, b, a_len));
}

static inline bool same_object(const void *a, const void *b)
{
	return same_octets(a, rsvpdiag_object_len(a), b,
			   rsvpdiag_object_len(b));
}

static inline bool path_round_trips(const struct rsvpdiag_path *path)
{
	struct state_store store;
	struct rsvpdiag_path read;
	unsigned int flags = 0;
	size_t len;
	char *text;
	FILE *out = open_memstream(&text, &len);
	bool same;

	print_path(out, path);
	fclose(out);
	same = !read_path(split(text), &store, &read, &flags) &&
	       same_object(read.key.session, path->key.session) &&
	       same_object(read.key.sender, path->key.sender) &&
	       same_octets(read.objects, read.objects_len, path->objects,
			   path->objects_len);
	free(text);
	return same;
}

static inline bool resv_round_trips(const struct rsvpdiag_resv *resv)
{
	struct state_store store;
	struct rsvpdiag_resv read;
	struct rsvpdiag_key key;
	unsigned int flags = 0;
	size_t len;
	char *text;
	FILE *out = open_memstream(&text, &len);
	bool same;

	fputs("session 192.0.2.9 sender 192.0.2.1 ", out);
	print_resv(out, resv, "if1");
	fclose(out);
	same = !read_resv(split(text), &store, &key, &read, &flags) &&
	       same_octets(read.objects, read.objects_len, resv->objects,
			   resv->objects_len);
	free(text);
	return same;
}

#endif /* UNIT_ROUND_TRIP_H */
