// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <err.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>

#include "stress.h"

#define MAX_INPUTS 65536

static const char usage[] =
	"usage: rsvpstress COMMAND COUNT SEED [DEVICE] <INPUTS\n"
	"Each input is a 32-bit length in host order, then that many octets.\n"
	"  flood     send the IP packets in turn\n"
	"  tally     likewise, and count each different UDP reply\n"
	"  messages  mutate their RSVP messages; send those in valid IP packets\n"
	"  headers   mutate their extension and fragment headers too\n"
	"  netlink   mutate generic netlink requests; takes no DEVICE";

static const struct command {
	const char *name;
	void (*run)(const struct job *job);
	bool needs_device;
} commands[] = {
	{ "flood", run_flood, true },	    { "tally", run_tally, true },
	{ "messages", run_messages, true }, { "headers", run_headers, true },
	{ "netlink", run_netlink, false },
};

static volatile sig_atomic_t stopped;

static void stop(int signal)
{
	stopped = signal;
}

bool keep_going(const struct job *job, unsigned long done)
{
	return !stopped && done < job->count;
}

static void read_inputs(struct job *job)
{
	static struct bytes inputs[MAX_INPUTS];
	uint32_t len;

	job->inputs = inputs;
	while (fread(&len, sizeof(len), 1, stdin) == 1) {
		struct bytes *input = &inputs[job->input_count];

		if (job->input_count++ == MAX_INPUTS || len > MAX_MESSAGE_LEN)
			errx(2, "too many inputs, or one is too long");
		input->len = len;
		input->data = malloc(len);
		if (!input->data || fread(input->data, len, 1, stdin) != 1)
			errx(2, "cannot read an input");
	}
	if (!job->input_count)
		errx(2, "no input");
}

static const struct command *find_command(int argc, char **argv)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(commands); i++) {
		if (argc == 4 + commands[i].needs_device &&
		    !strcmp(argv[1], commands[i].name))
			return &commands[i];
	}
	errx(2, "%s", usage);
}

int main(int argc, char **argv)
{
	const struct command *command = find_command(argc, argv);
	struct job job = { .count = strtoul(argv[2], NULL, 0) };

	signal(SIGTERM, stop);
	/* Traffic must not outlive its test. */
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	random_seed(strtoull(argv[3], NULL, 0));
	read_inputs(&job);
	if (command->needs_device)
		link_open(argv[4]);
	command->run(&job);
	return 0;
}
