/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What the configuration file says; see rsvpdiagd.conf(5). */
#ifndef RSVPDIAGD_CONFIG_CONFIG_H
#define RSVPDIAGD_CONFIG_CONFIG_H

#include <rsvpdiag.h>
#include <string.h>

#include "rsvpdiagd/log.h"
#include "learn/learn.h"

#define CONFIG_MAX_RANGES 32
#define CONFIG_MAX_INTERFACES 256

#define ACTION_MAX_CONCURRENCY 64
#define ACTION_MAX_QUEUE 256
#define ANY_INTERFACE "any"
#define NFLOG_PREFIX "nflog:"

static inline bool is_nflog(const char *name)
{
	return !strncmp(name, NFLOG_PREFIX, strlen(NFLOG_PREFIX));
}

/* With no ranges, every number matches. */
struct ranges {
	unsigned int count;
	struct {
		uint32_t low;
		uint32_t high;
	} each[CONFIG_MAX_RANGES];
};

/* @each ends in NULL, or is NULL if @count is 0. */
struct strings {
	unsigned int count;
	char **each;
};

/* An "error" section. @name is escaped. */
struct error_rule {
	char *name;
	struct ranges enterprise;
	struct ranges sub_org;
	struct ranges value;
	unsigned int level;
	bool silent;
	struct strings run;
};

/**
 * struct action_config - the "actions" section
 * @timeout: seconds until a program is killed
 * @concurrency: programs that run at once
 * @queue: programs that may wait for their turn
 */
struct action_config {
	unsigned int timeout;
	unsigned int concurrency;
	unsigned int queue;
};

/* With @packet_sockets, the module's tap is not used. */
struct learn_config {
	struct strings interfaces;
	bool packet_sockets;
	struct learn_settings state;
};

/* For warnings: the file, and the lines of these settings, or 0 if it lacks them */
struct config_origin {
	const char *path;
	int enable;
	int default_action;
	int rule;
};

/* @history_file is NULL for the default, and empty for none. */
struct config {
	struct config_origin origin;
	unsigned int version;
	char *user;
	struct log_config log;
	struct action_config actions;
	struct error_rule *rules;
	size_t n_rules;
	struct rsvpdiag_config responder;
	struct learn_config learn;
	char *history_file;
};

/* Does @config ask anything of the kernel module? */
static inline bool config_needs_module(const struct config *config)
{
	return config->responder.fields || config->learn.interfaces.count;
}

#endif /* RSVPDIAGD_CONFIG_CONFIG_H */
