// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* bgpdiag show: print the state file. */
#include <err.h>
#include <stdlib.h>

#include "commands.h"
#include "describe.h"
#include "store.h"

static json_t *describe_time(time_t time)
{
	char text[TIME_TEXT_MAX];

	return json_pack("{ss}", "time", time_format(time, 0, 0, text));
}

static json_t *describe_flap(const struct flap *flap)
{
	json_t *json;

	if (!flap->time)
		return NULL;
	json = describe_time(flap->time);
	json_object_update_new(json, describe_cause(&flap->cause));
	return json;
}

static json_t *describe_told(const struct told *told)
{
	json_t *json;

	if (!told->time)
		return NULL;
	json = describe_time(told->time);
	describe_speaker(json, told->router_id, &told->info, &told->list);
	return json;
}

static json_t *describe_record(const struct record *record)
{
	return json_pack(
		"{so so* sI sb sI so? so? so? so? so?}", "address",
		text_json(record->address, strlen(record->address)), "vrf",
		*record->vrf ? text_json(record->vrf, strlen(record->vrf)) :
			       NULL,
		"as", (json_int_t)record->as, "established",
		record->established, "flaps", record->flaps, "last_flap",
		describe_flap(&record->last), "previous_flap",
		describe_flap(&record->previous), "last_failure",
		describe_flap(&record->failure), "previous_failure",
		describe_flap(&record->previous_failure), "told",
		describe_told(&record->told));
}

static void print_part(const json_t *peer, const char *key, const char *label,
		       void (*print)(const json_t *part))
{
	const json_t *part = json_object_get(peer, key);

	if (json_is_null(part))
		return;
	printf("  %-15s%s ", label, string_at(part, "time"));
	print(part);
	putchar('\n');
}

static void print_peer(const json_t *peer)
{
	bool established = json_is_true(json_object_get(peer, "established"));
	json_int_t flaps = number_at(peer, "flaps");

	printf("peer %s AS %lld", string_at(peer, "address"),
	       number_at(peer, "as"));
	print_in_vrf(peer);
	if (!established && !flaps)
		puts(": never came up");
	else
		printf(": last seen %s, %lld flap%s\n",
		       established ? "Established" : "down", flaps,
		       flaps == 1 ? "" : "s");
	print_part(peer, "last_failure", "failing since:", print_cause);
	print_part(peer, "previous_failure", "before that:", print_cause);
	print_part(peer, "last_flap", "last flap:", print_cause);
	print_part(peer, "previous_flap", "flap before:", print_cause);
	print_part(peer, "told", "peer told us:", print_speaker);
}

static void print_peers(const json_t *peers)
{
	const json_t *peer;
	size_t i;

	json_array_foreach(peers, i, peer)
		print_peer(peer);
	if (!i)
		puts("no peer on record");
}

int command_show(const struct options *options)
{
	struct store store = {};
	struct record record;
	json_t *all, *peers;

	if (!store_read(&store, options->state))
		errx(EXIT_FAILURE, "%s", store.error);
	peers = json_array();
	for (size_t i = 0; store_at(&store, i, &record); i++)
		json_array_append_new(peers, describe_record(&record));
	all = json_pack("{so}", "peers", peers);
	if (options->json)
		print_json_line(all);
	else
		print_peers(peers);
	json_decref(all);
	store_close(&store);
	return EXIT_SUCCESS;
}
