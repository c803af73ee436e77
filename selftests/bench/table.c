// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * bench-table fill STATE
 * bench-table dump
 *
 * "fill" pushes the paths of STATE (see state.h).
 * "dump" counts paths with one reservation.
 */
#include <err.h>
#include <rsvpdiag.h>
#include <stdio.h>

#include "state.h"

static struct rsvpdiag *handle;

static void must(int result)
{
	if (result)
		errx(1, "%s", rsvpdiag_error(handle));
}

static void push(struct bench_state *state, u32 first, u32 count)
{
	struct rsvpdiag_path path = RSVPDIAG_PATH_INIT;
	const struct rsvpdiag_resv resv = {
		.objects = state->resv.data,
		.objects_len = state->resv.len,
		.oif = state->oif,
	};
	u32 i;

	path.key.session = state->session.data;
	path.key.sender = state->sender.data;
	path.objects = state->tspec.data;
	path.objects_len = state->tspec.len;
	path.iif = state->iif;
	path.lih = BENCH_LIH;
	path.phop.len = state->phop.len;
	memcpy(path.phop.bytes, state->phop.data, state->phop.len);

	must(rsvpdiag_batch_begin(handle, NULL, NULL));
	for (i = first; i < first + count; i++) {
		bench_state_number(state, i);
		must(rsvpdiag_path_push(handle, &path, RSVPDIAG_REPLACE));
		must(rsvpdiag_resv_push(handle, &path.key, &resv,
					RSVPDIAG_REPLACE));
	}
	must(rsvpdiag_batch_end(handle));
}

static int count_entry(const struct rsvpdiag_entry *entry, void *count)
{
	*(unsigned long *)count += entry->n_resvs == 1;
	return 0;
}

int main(int argc, char **argv)
{
	struct bench_state state;
	unsigned long count = 0;
	int result = rsvpdiag_open(&handle);

	if (result)
		errx(1, "%s", rsvpdiag_strerror(result));
	if (argc == 2 && !strcmp(argv[1], "dump")) {
		must(rsvpdiag_dump(handle, NULL, count_entry, &count));
		printf("%lu\n", count);
		return 0;
	}
	bench_state_parse(&state, argc - 2, argv + 2);
	push(&state, state.first, state.count);
	return 0;
}
