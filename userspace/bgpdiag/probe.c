// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* bgpdiag probe: judge the peer's answers to unexpected messages by RFC 6608. */
#include <stdlib.h>

#include "commands.h"
#include "describe.h"
#include "names.h"
#include "trial.h"

#define EXIT_NOT_REACHED 3
#define ROW_FORMAT "%-12s %-14s %-5s %-13s "

/* Every case in RFC 6608 section 4. The one that crashes daemons goes last. */
static const struct {
	enum bgp_state state;
	uint8_t type;
} plan[] = {
	{ BGP_OPEN_SENT, BGP_KEEPALIVE },
	{ BGP_OPEN_SENT, BGP_UPDATE },
	{ BGP_OPEN_SENT, BGP_ROUTE_REFRESH },
	{ BGP_OPEN_CONFIRM, BGP_OPEN },
	{ BGP_OPEN_CONFIRM, BGP_UPDATE },
	{ BGP_OPEN_CONFIRM, BGP_ROUTE_REFRESH },
	{ BGP_ESTABLISHED, BGP_OPEN },
};

#define TRIALS (sizeof(plan) / sizeof(*plan))

static const struct {
	const char *key;
	const char *text;
} answers[] = {
	[ANSWER_NOTIFICATION] = { "notification", NULL },
	[ANSWER_CLOSES] = { "closes", "closes" },
	[ANSWER_CRASHES] = { "crashes",
			     "crashes: closes, and stops listening" },
	[ANSWER_ESTABLISHED] = { "established", "goes Established" },
	[ANSWER_IGNORES] = { "ignores", "ignores it" },
	[ANSWER_INVALID] = { "invalid", "an invalid message; we " },
	[ANSWER_NOT_REACHED] = { "not_reached", "state not reached: " },
};

static bool subcode_ok(const struct trial *trial)
{
	return trial->answer == ANSWER_NOTIFICATION &&
	       trial->cause.notification.error ==
		       fsm_unexpected_error(trial->state);
}

static bool follows_rfc(const struct trial *trial)
{
	const struct bgp_notification *got = &trial->cause.notification;

	return subcode_ok(trial) && got->len == 1 &&
	       got->data[0] == trial->type;
}

static json_t *describe_trial(const struct trial *trial)
{
	uint16_t expected = fsm_unexpected_error(trial->state);
	bool we_stopped = trial->answer == ANSWER_ESTABLISHED ||
			  trial->answer == ANSWER_IGNORES;

	return json_pack("{ss ss s{si si} ss so* sb sb}", "state",
			 bgp_state_name(trial->state), "message",
			 bgp_type_name(trial->type), "expected", "code",
			 BGP_CODE(expected), "subcode", BGP_SUBCODE(expected),
			 "answer", answers[trial->answer].key, "cause",
			 we_stopped ? NULL : describe_cause(&trial->cause),
			 "subcode_ok", subcode_ok(trial), "follows_rfc6608",
			 follows_rfc(trial));
}

static const char *verdict(const struct trial *trial)
{
	if (trial->answer == ANSWER_NOT_REACHED)
		return "unknown";
	if (follows_rfc(trial))
		return "yes";
	return subcode_ok(trial) ? "subcode only" : "no";
}

static void print_row(const struct trial *trial, const json_t *json)
{
	const json_t *cause = json_object_get(json, "cause");
	uint16_t error = fsm_unexpected_error(trial->state);
	char expected[sizeof("255/255")];

	sprintf(expected, "%d/%d", BGP_CODE(error), BGP_SUBCODE(error));
	printf(ROW_FORMAT, string_at(json, "state"), string_at(json, "message"),
	       expected, verdict(trial));
	if (trial->answer == ANSWER_NOTIFICATION) {
		print_codes(cause);
		if (!trial->cause.notification.len)
			fputs(", no data", stdout);
		print_cause_data(cause);
	} else {
		fputs(answers[trial->answer].text, stdout);
	}
	if (trial->answer == ANSWER_INVALID ||
	    trial->answer == ANSWER_NOT_REACHED)
		print_cause(cause);
	putchar('\n');
}

static void report(const struct trial *trial, bool as_json)
{
	json_t *json = describe_trial(trial);

	if (as_json)
		print_json_line(json);
	else
		print_row(trial, json);
	fflush(stdout);
	json_decref(json);
}

/* A daemon that doubles its pause after each error outlasts any fixed limit. */
static msec_t patience_after(msec_t last_wait, const struct options *options)
{
	return options->timeout * 1000 + 2 * last_wait;
}

int command_probe(const struct options *options)
{
	int listener = options_listen(options);
	size_t following = 0, subcodes = 0;
	msec_t last_wait = 0;

	if (!options->json)
		printf(ROW_FORMAT "ANSWER\n", "STATE", "SENT", "WANT",
		       "RFC 6608");
	for (size_t i = 0; i < TRIALS; i++) {
		struct trial trial = { .state = plan[i].state,
				       .type = plan[i].type };

		trial.patience = patience_after(last_wait, options);
		trial_run(&trial, options, listener);
		report(&trial, options->json);
		if (trial.answer == ANSWER_NOT_REACHED)
			return EXIT_NOT_REACHED;
		last_wait = trial.waited;
		following += follows_rfc(&trial);
		subcodes += subcode_ok(&trial);
	}
	if (!options->json)
		printf("%zu of %zu answers follow RFC 6608; %zu have its subcode\n",
		       following, TRIALS, subcodes);
	return following == TRIALS ? EXIT_SUCCESS : EXIT_FAILURE;
}
