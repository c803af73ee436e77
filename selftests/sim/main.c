// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The simulator's command line. docs/simulator.md is its manual. */
#include <err.h>
#include <getopt.h>
#include <inttypes.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "run.h"

static const char usage[] =
	"Usage: sim [-t] [-l] [-c FOLDER] [-j FILE] [-m WHERE] [-s SCENE] SEED [COUNT]\n"
	"  -t  print a timeline\n"
	"  -l  likewise, with each change of a learner's state\n"
	"  -c  leave each router's capture in FOLDER\n"
	"  -j  write the totals to FILE, as JSON\n"
	"  -m  put the module on \"all\", \"half\" or the \"first\" of the routers\n"
	"  -s  play a fixed scene of scenes.c\n";

static const char *const rollout_names[ROLLOUTS] = { "", "all", "half",
						     "first" };

struct choices {
	enum rollout rollout;
	bool timeline, changes;
	const char *json, *folder, *scene;
	uint64_t seed, count;
};

/* How to replay the scenario that runs now, or empty */
static char replay[96];

static void name_seed(void)
{
	if (write(STDERR_FILENO, replay, strlen(replay)) < 0)
		_exit(2);
}

static void on_crash(int number)
{
	name_seed();
	raise(number);
}

static void name_seed_on_failure(void)
{
	struct sigaction action = { .sa_handler = on_crash,
				    .sa_flags = SA_RESETHAND };

	sigaction(SIGSEGV, &action, NULL);
	sigaction(SIGABRT, &action, NULL);
	atexit(name_seed);
}

static uint64_t number_in(const char *text)
{
	size_t digits = strspn(text, "0123456789");

	if (!digits || digits > 18 || text[digits])
		errx(2, "\"%s\" is not a number of up to 18 digits", text);
	return strtoull(text, NULL, 10);
}

static enum rollout rollout_in(const char *text)
{
	for (enum rollout each = ON_ALL; each < ROLLOUTS; each++)
		if (!strcmp(text, rollout_names[each]))
			return each;
	errx(2, "\"%s\" is not all, half or first", text);
}

static struct choices parse(int argc, char **argv)
{
	struct choices choices = { .count = 1 };
	int option;

	while ((option = getopt(argc, argv, "tlc:j:m:s:")) != -1 &&
	       option != '?') {
		if (option == 't')
			choices.timeline = true;
		else if (option == 'l')
			choices.timeline = choices.changes = true;
		else if (option == 'j')
			choices.json = optarg;
		else if (option == 'c')
			choices.folder = optarg;
		else if (option == 'm')
			choices.rollout = rollout_in(optarg);
		else
			choices.scene = optarg;
	}
	if (option == '?' || optind == argc || argc - optind > 2) {
		fputs(usage, stderr);
		exit(2);
	}
	choices.seed = number_in(argv[optind]);
	if (argv[optind + 1])
		choices.count = number_in(argv[optind + 1]);
	return choices;
}

static void open_captures(struct network *network, const char *folder)
{
	char name[PATH_MAX];

	for_each_router(router, network) {
		snprintf(name, sizeof(name), "%s/r%u.pcap", folder,
			 router->index + 1);
		router->capture = fopen(name, "we");
		if (!router->capture)
			err(2, "%s", name);
		capture_begin(router->capture);
	}
}

static void play(const struct choices *choices, uint64_t seed,
		 struct tally *tally)
{
	struct scenario scenario = {};

	if (!choices->scene) {
		snprintf(replay, sizeof(replay), "%s SEED=%" PRIu64 "\n",
			 tally->command, seed);
		choose_layout(&scenario, seed);
		choose_plot(&scenario);
	} else if (!set_scene(&scenario, choices->scene, seed)) {
		errx(2, "there is no scene \"%s\"", choices->scene);
	}
	roll_out(&scenario, choices->rollout);
	if (choices->timeline)
		scenario.world.timeline = stdout;
	scenario.world.tells_changes = choices->changes;
	if (choices->folder)
		open_captures(&scenario.network, choices->folder);
	run_scenario(&scenario, seed, tally);
	for_each_router(router, &scenario.network)
		if (router->capture && fclose(router->capture))
			err(2, "%s", choices->folder);
	*replay = '\0';
}

static void write_json(struct tally *tally, const char *name)
{
	json_t *totals = tally_json(tally);

	if (json_dump_file(totals, name, JSON_INDENT(2)))
		err(2, "%s", name);
	json_decref(totals);
}

int main(int argc, char **argv)
{
	struct choices choices = parse(argc, argv);
	struct tally tally = {};

	snprintf(tally.command, sizeof(tally.command), "make sim%s%s",
		 choices.rollout ? " MODULES=" : "",
		 rollout_names[choices.rollout]);
	name_seed_on_failure();
	for (uint64_t i = 0; i < choices.count; i++)
		play(&choices, choices.seed + i, &tally);
	tally_print(&tally);
	if (choices.json)
		write_json(&tally, choices.json);
	tally_free(&tally);
	return tally.marks[WRONG] || tally.histories[WRONG];
}
