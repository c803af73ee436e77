// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* rsvpdiagd's configuration file: taken whole, or refused with a line. */
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/policy.h"
#include "fuzzer.h"
#include "rsvpdiagd/config/file.h"

/* Nobody is denied without a word of denial, and a default of deny lacks none. */
static void check_policy(const struct rsvpdiag_config *responder)
{
	bool denies = responder->default_action == RSVP_DIAG_ACTION_DENY;

	assert(!policy_lacks_denial(responder) || !denies);
	for (size_t i = 0; i < responder->n_rules; i++) {
		assert(responder->rules[i].action <= RSVP_DIAG_ACTION_DENY);
		denies |= responder->rules[i].action == RSVP_DIAG_ACTION_DENY;
	}
	assert(policy_admits_all(responder) || denies);
}

static void check_config(const struct config *config)
{
	for (size_t i = 0; i < config->n_rules; i++) {
		const struct strings *run = &config->rules[i].run;

		assert(config->rules[i].level < LOG_LEVELS);
		assert(!run->count ||
		       (run->each[0][0] == '/' && !run->each[run->count]));
	}
	check_policy(&config->responder);
	for (unsigned int i = 0; i < config->learn.interfaces.count; i++)
		assert(strlen(config->learn.interfaces.each[i]) < IF_NAMESIZE);
}

static void check_error(const char *error, size_t size)
{
	unsigned long line;
	char *end;

	assert(!strncmp(error, "file:", 5));
	line = strtoul(error + 5, &end, 10);
	assert(line >= 1 && line <= size + 1 && *end == ':');
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *text = strndup((const char *)data, size);
	char error[CONFIG_ERROR_MAX];
	struct config *config = config_parse("file", text, error);

	if (config)
		check_config(config);
	else
		check_error(error, size);
	config_free(config);
	free(text);
	return 0;
}
