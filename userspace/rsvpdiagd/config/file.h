/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Reading the configuration file. */
#ifndef RSVPDIAGD_CONFIG_FILE_H
#define RSVPDIAGD_CONFIG_FILE_H

#include "base/textfile.h"
#include "config.h"

#define CONFIG_DEFAULT_PATH "/etc/rsvp-diag/rsvpdiagd.conf"
#define CONFIG_ERROR_MAX TEXTFILE_ERROR_MAX

/*
 * Each returns NULL on failure, with "PATH:LINE: why" in @error. @path must outlast
 * the result.
 */
struct config *config_read(const char *path, char error[CONFIG_ERROR_MAX]);
struct config *config_parse(const char *path, const char *text,
			    char error[CONFIG_ERROR_MAX]);

void config_free(struct config *config);

#endif /* RSVPDIAGD_CONFIG_FILE_H */
