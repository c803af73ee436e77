// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <err.h>
#include <stdlib.h>
#include <string.h>

#include "base/escape.h"
#include "errors/action.h"
#include "options.h"

static int refuse_config(const struct options *options, const char *error)
{
	struct log_config json = { .json = true, .level = LOG_ERR };
	char text[ESCAPED_SIZE(CONFIG_ERROR_MAX)];

	if (options->json) {
		log_configure(&json);
		log_notice(LOG_ERR, "%s", error);
	} else {
		warnx("%s",
		      escape_text(text, sizeof(text), error, strlen(error)));
	}
	return EXIT_FAILURE;
}

int main(int argc, char **argv)
{
	struct options options = {};
	char error[CONFIG_ERROR_MAX];
	struct config *config;

	options_parse(&options, argc, argv);
	config = options_config(&options, error);
	if (!config)
		return refuse_config(&options, error);
	if (options.check) {
		config_free(config);
		return EXIT_SUCCESS;
	}
	log_configure(&config->log);
	action_configure(&config->actions);
	if (options.capture)
		return run_capture(&options, config);
	return run_daemon(&options, config);
}
