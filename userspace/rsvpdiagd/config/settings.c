// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <errno.h>
#include <limits.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/addr.h"
#include "base/device_slips.h"
#include "base/devices.h"
#include "base/units.h"
#include "settings.h"

#define FORMAT_VERSION 1
#define MAX_LOG_RATE 1000000
#define MAX_ARGUMENTS 64
#define MAX_K 15

const char *const section_names[SECTIONS] = {
	[SECTION_LOG] = "log",	       [SECTION_ACTIONS] = "actions",
	[SECTION_ERROR] = "error",     [SECTION_RESPONDER] = "responder",
	[SECTION_RULE] = "rule",       [SECTION_LEARN] = "learn",
	[SECTION_HISTORY] = "history",
};

const struct draft draft_defaults = {
	.config = {
		.version = FORMAT_VERSION,
		.log = { .level = LOG_INFO, .rate = 100 },
		.actions = { .timeout = 10, .concurrency = 4, .queue = 64 },
		.learn.state = LEARN_SETTINGS_DEFAULT,
	},
	.error = { .level = LOG_WARNING },
	.rule = { .action = NO_ACTION },
};

/* The place of @text in a list that ends in NULL, or -1 */
static int choice(const char *text, const char *const *words)
{
	for (int i = 0; words[i]; i++) {
		if (!strcasecmp(text, words[i]))
			return i;
	}
	return -1;
}

#define WORDS(...) ((const char *const[]){ __VA_ARGS__, NULL })
#define CHOICE(text, ...) choice(text, WORDS(__VA_ARGS__))

static const char *expected_number(const struct setting *setting,
				   const char *or_else)
{
	static char text[96];

	snprintf(text, sizeof(text), "expected a number from %u to %u%s",
		 setting->min, setting->max, or_else);
	return text;
}

/* Every reader has one signature, and most need no more than their text. */
#define READER(name)                                          \
	static const char *name(const struct setting *setting \
				__attribute__((unused)),      \
				const char *text, void *to)

READER(read_number)
{
	uint32_t *number = to;

	if (number_parse(text, setting->max, number) && *number >= setting->min)
		return NULL;
	return expected_number(setting, "");
}

READER(read_version)
{
	if (read_number(setting, text, to))
		return "this rsvpdiagd reads only version 1";
	return NULL;
}

READER(read_number_or_off)
{
	*(uint32_t *)to = 0;
	if (!CHOICE(text, "off") || !read_number(setting, text, to))
		return NULL;
	return expected_number(setting, ", or off");
}

READER(read_switch)
{
	int index = CHOICE(text, "off", "on", "no", "yes", "false", "true");

	*(bool *)to = index % 2;
	return index < 0 ? "expected on or off" : NULL;
}

READER(read_target)
{
	int index = CHOICE(text, "stderr", "syslog");

	*(bool *)to = index;
	return index < 0 ? "expected stderr or syslog" : NULL;
}

READER(read_format)
{
	int index = CHOICE(text, "text", "json");

	*(bool *)to = index;
	return index < 0 ? "expected text or json" : NULL;
}

READER(read_labels)
{
	int index = CHOICE(text, "auto", "kernel", "off");

	if (index < 0)
		return "expected auto, kernel or off";
	*(enum learn_labels *)to = index;
	return NULL;
}

READER(read_level)
{
	int index = CHOICE(text, "error") ? choice(text, log_level_names) :
					    LOG_ERR;

	*(unsigned int *)to = index;
	if (index < 0)
		return "expected emerg, alert, crit, err, warning, notice, info or debug";
	return NULL;
}

READER(read_action)
{
	int index = CHOICE(text, "allow", "deny");

	*(uint8_t *)to = index ? RSVP_DIAG_ACTION_DENY : RSVP_DIAG_ACTION_ALLOW;
	return index < 0 ? "expected allow or deny" : NULL;
}

READER(read_user)
{
	char **user = to;

	if (!getpwnam(text))
		return "no such user";
	*user = strdup(text);
	return *user ? NULL : strerror(ENOMEM);
}

READER(read_file_name)
{
	bool off = !CHOICE(text, "off");
	char **path = to;

	if (!off && (text[0] != '/' || text[strlen(text) - 1] == '/'))
		return "expected the absolute path of a file, or off";
	if (strlen(text) >= PATH_MAX)
		return strerror(ENAMETOOLONG);
	*path = strdup(off ? "" : text);
	return *path ? NULL : strerror(ENOMEM);
}

READER(read_prefix)
{
	struct rsvpdiag_rule *rule = to;

	return prefix_parse(text, &rule->addr, &rule->prefix_len);
}

READER(read_range)
{
	struct ranges *ranges = to;
	char low[32], *high;

	if (ranges->count == CONFIG_MAX_RANGES)
		return "more than 32 ranges";
	if (snprintf(low, sizeof(low), "%s", text) >= (int)sizeof(low))
		return expected_number(setting, ", or LOW-HIGH");
	high = strchr(low, '-');
	if (high)
		*high++ = '\0';
	if (read_number(setting, low, &ranges->each[ranges->count].low) ||
	    read_number(setting, high ?: low,
			&ranges->each[ranges->count].high))
		return expected_number(setting, ", or LOW-HIGH");
	if (ranges->each[ranges->count].low > ranges->each[ranges->count].high)
		return "the range runs backwards";
	ranges->count++;
	return NULL;
}

READER(append_string)
{
	struct strings *strings = to;
	char **each;

	if (strings->count == setting->max)
		return "the list is too long";
	each = reallocarray(strings->each, strings->count + 2, sizeof(*each));
	if (!each)
		return strerror(ENOMEM);
	strings->each = each;
	each[strings->count] = strdup(text);
	if (!each[strings->count])
		return strerror(ENOMEM);
	each[++strings->count] = NULL;
	return NULL;
}

static const char *program_fault(const char *path)
{
	struct stat file;

	if (path[0] != '/')
		return "the program needs an absolute path";
	if (stat(path, &file))
		return strchr(path, ' ') ?
			       "no such program; write arguments as {PROGRAM, ARGUMENT, ...}" :
			       strerror(errno);
	if (!S_ISREG(file.st_mode) || !(file.st_mode & 0111))
		return "not an executable file";
	return NULL;
}

READER(read_argument)
{
	const struct strings *argv = to;
	const char *fault = argv->count ? NULL : program_fault(text);

	return fault ?: append_string(setting, text, to);
}

READER(read_ifname)
{
	const char *fault = device_name_fault(text);

	if (!fault)
		snprintf(to, IF_NAMESIZE, "%s", text);
	return fault;
}

/*
 * "off" adds nothing, but as any value it counts as naming the setting. As in rsvpctl,
 * a device called off has a backslash in front.
 */
READER(read_device_list)
{
	struct rsvpdiag_config *responder = to;
	bool early = setting->field == RSVPDIAG_CONFIG_EARLY;
	const struct rsvpdiag_device **list = early ? &responder->early :
						      &responder->prefetch;
	size_t *count = early ? &responder->n_early : &responder->n_prefetch;
	bool was_off = responder->fields & setting->field && !*count;
	struct rsvpdiag_device *devices;

	if (!CHOICE(text, "off"))
		return *count ? LIST_OFF_NOT_ALONE : NULL;
	if (was_off)
		return LIST_OFF_NOT_ALONE;
	text += !CHOICE(text, "\\off");
	if (responder->n_early + responder->n_prefetch == setting->max)
		return LISTS_TOO_LONG;
	devices = reallocarray((void *)*list, *count + 1, sizeof(*devices));
	if (!devices)
		return strerror(ENOMEM);
	*list = devices;
	return read_ifname(setting, text, devices[(*count)++].name);
}

static const char *source_fault(const char *name)
{
	const char *digits;
	uint32_t group;

	if (!is_nflog(name))
		return device_name_fault(name);
	digits = name + strlen(NFLOG_PREFIX);
	/* Elsewhere a leading zero means octal, and would give a group two names. */
	if (!number_parse(digits, UINT16_MAX, &group) ||
	    (digits[0] == '0' && digits[1]))
		return "expected nflog:N, with N from 0 to 65535";
	return NULL;
}

READER(read_source)
{
	const struct strings *names = to;

	if (!CHOICE(text, ANY_INTERFACE))
		text = ANY_INTERFACE;
	if (names->count && choice(text, (const char **)names->each) >= 0)
		return "named twice";
	return source_fault(text) ?: append_string(setting, text, to);
}

#define AT(member) .offset = offsetof(struct draft, member)

static const char no_ranges[] =
	"the list is empty; to match every number, leave the setting out";

/* clang-format off */
const struct setting settings[MAX_SETTINGS] = {
	{ SECTION_TOP, "version", read_version, AT(config.version),
	  .min = 1, .max = FORMAT_VERSION },
	{ SECTION_TOP, "user", read_user, AT(config.user) },

	{ SECTION_LOG, "target", read_target, AT(config.log.syslog) },
	{ SECTION_LOG, "format", read_format, AT(config.log.json) },
	{ SECTION_LOG, "level", read_level, AT(config.log.level) },
	{ SECTION_LOG, "rate", read_number_or_off, AT(config.log.rate),
	  .min = 1, .max = MAX_LOG_RATE },
	{ SECTION_LOG, "burst", read_number, AT(config.log.burst),
	  .min = 1, .max = MAX_LOG_RATE },

	{ SECTION_ACTIONS, "timeout", read_number, AT(config.actions.timeout),
	  .min = 1, .max = 3600 },
	{ SECTION_ACTIONS, "concurrency", read_number,
	  AT(config.actions.concurrency),
	  .min = 1, .max = ACTION_MAX_CONCURRENCY },
	{ SECTION_ACTIONS, "queue", read_number, AT(config.actions.queue),
	  .max = ACTION_MAX_QUEUE },

	{ SECTION_ERROR, "enterprise", read_range, AT(error.enterprise),
	  .max = UINT32_MAX, .list = true, .if_empty = no_ranges },
	{ SECTION_ERROR, "sub-org", read_range, AT(error.sub_org),
	  .max = UINT8_MAX, .list = true, .if_empty = no_ranges },
	{ SECTION_ERROR, "value", read_range, AT(error.value),
	  .max = UINT16_MAX, .list = true, .if_empty = no_ranges },
	{ SECTION_ERROR, "level", read_level, AT(error.level) },
	{ SECTION_ERROR, "silent", read_switch, AT(error.silent) },
	{ SECTION_ERROR, "run", read_argument, AT(error.run),
	  .max = MAX_ARGUMENTS, .list = true, .free_text = true },

	{ SECTION_RESPONDER, "enable", read_switch, AT(config.responder.enable),
	  .field = RSVPDIAG_CONFIG_ENABLE },
	{ SECTION_RESPONDER, "rate", read_number_or_off, AT(config.responder.rate),
	  .min = 1, .max = RSVP_DIAG_MAX_RATE, .field = RSVPDIAG_CONFIG_RATE },
	{ SECTION_RESPONDER, "burst", read_number, AT(config.responder.burst),
	  .min = 1, .max = RSVP_DIAG_MAX_RATE, .field = RSVPDIAG_CONFIG_BURST },
	{ SECTION_RESPONDER, "total-rate", read_number_or_off,
	  AT(config.responder.total_rate), .min = 1, .max = RSVP_DIAG_MAX_RATE,
	  .field = RSVPDIAG_CONFIG_TOTAL_RATE },
	{ SECTION_RESPONDER, "max-paths", read_number,
	  AT(config.responder.max_paths), .max = UINT32_MAX,
	  .field = RSVPDIAG_CONFIG_MAX_PATHS },
	{ SECTION_RESPONDER, "max-records", read_number,
	  AT(config.responder.max_records), .max = UINT32_MAX,
	  .field = RSVPDIAG_CONFIG_MAX_RECORDS },
	{ SECTION_RESPONDER, "early", read_device_list, AT(config.responder),
	  .max = RSVP_DIAG_MAX_EARLY, .list = true, .field = RSVPDIAG_CONFIG_EARLY,
	  .if_empty = "the list is empty; to turn early mode off, write off",
	  .not_names = list_not_names },
	{ SECTION_RESPONDER, "prefetch", read_device_list, AT(config.responder),
	  .max = RSVP_DIAG_MAX_EARLY, .list = true, .field = RSVPDIAG_CONFIG_PREFETCH,
	  .if_empty = "the list is empty; to turn prefetching off, write off",
	  .not_names = list_not_names },
	{ SECTION_RESPONDER, "default", read_action,
	  AT(config.responder.default_action), .field = RSVPDIAG_CONFIG_POLICY },

	{ SECTION_RULE, "action", read_action, AT(rule.action) },
	{ SECTION_RULE, "from", read_prefix, AT(rule) },
	{ SECTION_RULE, "iif", read_ifname, AT(rule.iifname),
	  .not_names = iif_not_names },

	{ SECTION_LEARN, "interfaces", read_source, AT(config.learn.interfaces),
	  .max = CONFIG_MAX_INTERFACES, .list = true, .not_names = WORDS("all") },
	{ SECTION_LEARN, "packet-sockets", read_switch,
	  AT(config.learn.packet_sockets) },
	{ SECTION_LEARN, "limit", read_number, AT(config.learn.state.limit),
	  .min = 1, .max = UINT32_MAX },
	{ SECTION_LEARN, "k", read_number, AT(config.learn.state.k),
	  .min = 1, .max = MAX_K },
	{ SECTION_LEARN, "labels", read_labels, AT(config.learn.state.labels) },

	{ SECTION_HISTORY, "lifetime", read_number_or_off, AT(config.learn.state.remember),
	  .max = RSVP_DIAG_MAX_LIFETIME },
	{ SECTION_HISTORY, "file", read_file_name, AT(config.history_file),
	  .free_text = true },
};
/* clang-format on */

const struct setting *setting_named(enum section section, const char *name)
{
	for (const struct setting *s = settings; s->name; s++) {
		if (s->section == section && !strcasecmp(s->name, name))
			return s;
	}
	return NULL;
}
