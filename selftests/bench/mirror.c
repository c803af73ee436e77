// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * bench-mirror COUNT IIF OIF PATH RESV
 *
 * Times a refresh of COUNT LSPs through rsvpdiag_mirror(), and by pushing the state
 * that this makes, ready cut. PATH and RESV are files with one message each, which
 * opens with its SESSION. It prints nanoseconds for each LSP, as JSON.
 */
#include <err.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "lib/object_list.h"

#define OWNER 20
#define FLAGS (RSVPDIAG_REPLACE | RSVPDIAG_SAME_OWNER)
/* In the SESSION of an LSP over IPv4, and in a P2MP one */
#define TUNNEL_ID_AT 10

struct message {
	uint32_t data[128];
	size_t len;
};

/* Each LSP has its own copy of everything, as in a daemon. */
struct lsp {
	struct message path_message, resv_message;
	struct rsvpdiag_path path;
	struct rsvpdiag_resv resv;
	uint32_t state[192];
};

static struct rsvpdiag_arrival from_above = { .owner = OWNER };
static struct rsvpdiag_arrival from_below = { .owner = OWNER };
static struct rsvpdiag *handle;

static void must(int result)
{
	if (result)
		errx(1, "%s", rsvpdiag_error(handle));
}

static struct message read_message(const char *name)
{
	FILE *file = fopen(name, "re");
	struct message message;

	if (!file)
		err(1, "%s", name);
	message.len = fread(message.data, 1, sizeof(message.data), file);
	fclose(file);
	return message;
}

static const void *session_in(const struct message *message)
{
	return (const struct rsvp_header *)message->data + 1;
}

static struct message numbered(struct message message, uint16_t number)
{
	__be16 tunnel_id = htons(number);

	memcpy((u8 *)session_in(&message) + TUNNEL_ID_AT, &tunnel_id,
	       sizeof(tunnel_id));
	rsvp_checksum_set((void *)message.data);
	return message;
}

static void mirror(const struct lsp *lsp)
{
	must(rsvpdiag_mirror(handle, lsp->path_message.data,
			     lsp->path_message.len, &from_above));
	must(rsvpdiag_mirror(handle, lsp->resv_message.data,
			     lsp->resv_message.len, &from_below));
}

static void push(const struct lsp *lsp)
{
	must(rsvpdiag_path_push(handle, &lsp->path, FLAGS));
	must(rsvpdiag_resv_push(handle, &lsp->path.key, &lsp->resv, FLAGS));
}

static int keep_state(const struct rsvpdiag_entry *entry, void *arg)
{
	struct lsp *lsp = arg;
	void *at = lsp->state;

	if (entry->n_resvs != 1)
		errx(1, "an LSP has no reservation");
	lsp->path = entry->path;
	lsp->resv = *entry->resvs;
	lsp->path.key.session = at;
	at = put_copy(at, entry->path.key.session);
	lsp->path.key.sender = at;
	at = put_copy(at, entry->path.key.sender);
	lsp->path.objects = at;
	at = mempcpy(at, entry->path.objects, entry->path.objects_len);
	lsp->resv.objects = memcpy(at, entry->resvs->objects,
				   entry->resvs->objects_len);
	return 0;
}

static void set_up(struct lsp *lsp)
{
	const u8 *objects = session_in(&lsp->path_message);
	struct rsvpdiag_key key = {
		.session = objects,
		.sender = objects_find(objects,
				       lsp->path_message.len -
					       sizeof(struct rsvp_header),
				       RSVP_CLASS_SENDER_TEMPLATE),
	};

	mirror(lsp);
	must(rsvpdiag_get(handle, &key, keep_state, lsp));
}

static double now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return (double)time.tv_sec * 1e9 + (double)time.tv_nsec;
}

static double cost(void (*refresh)(const struct lsp *lsp),
		   const struct lsp *lsps, size_t count, bool batched)
{
	double start = now();

	if (batched)
		must(rsvpdiag_batch_begin(handle, NULL, NULL));
	for (size_t i = 0; i < count; i++)
		refresh(&lsps[i]);
	if (batched)
		must(rsvpdiag_batch_end(handle));
	return (now() - start) / (double)count;
}

int main(int argc, char **argv)
{
	size_t count = argc == 6 ? strtoul(argv[1], NULL, 10) : 0;
	struct message path, resv;
	struct lsp *lsps;
	int result;

	if (!count || count > UINT16_MAX)
		errx(2, "usage: bench-mirror COUNT IIF OIF PATH RESV");
	result = rsvpdiag_open(&handle);
	lsps = calloc(count, sizeof(*lsps));
	if (result || !lsps)
		errx(1, "%s", rsvpdiag_strerror(result ?: -ENOMEM));
	from_above.ifindex = if_nametoindex(argv[2]);
	from_below.ifindex = if_nametoindex(argv[3]);
	path = read_message(argv[4]);
	resv = read_message(argv[5]);
	for (size_t i = 0; i < count; i++) {
		lsps[i].path_message = numbered(path, i);
		lsps[i].resv_message = numbered(resv, i);
		set_up(&lsps[i]);
	}
	printf("{\"singly\": [%.0f, ", cost(push, lsps, count, false));
	printf("%.0f], ", cost(mirror, lsps, count, false));
	printf("\"batched\": [%.0f, ", cost(push, lsps, count, true));
	printf("%.0f]}\n", cost(mirror, lsps, count, true));
	free(lsps);
	return 0;
}
