// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <stdlib.h>

#include "config/warnings.h"
#include "errors/action.h"
#include "options.h"

static int refuse_config(const struct options *options, const char *error)
{
	struct log_config json = { .json = true, .level = LOG_ERR };

	if (options->json) {
		log_configure(&json);
		log_notice(LOG_ERR, "%s", error);
	} else {
		log_fatal(error);
	}
	return EXIT_FAILURE;
}

/* Warnings go to standard error, whatever the file says of the log. */
static int check_config(const struct options *options, struct config *config)
{
	struct log_config log = { .json = options->json, .level = LOG_WARNING };

	log_configure(&log);
	config_warn(config, NULL);
	config_free(config);
	return EXIT_SUCCESS;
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
	if (options.check)
		return check_config(&options, config);
	log_configure(&config->log);
	action_configure(&config->actions);
	if (options.capture)
		return run_capture(&options, config);
	log_stop_blocking();
	return run_daemon(&options, config);
}
