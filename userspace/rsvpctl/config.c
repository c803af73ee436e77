// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* rsvpctl config. */
#include <err.h>

#include "base/device_slips.h"
#include "base/devices.h"
#include "batch.h"
#include "exposure.h"
#include "json.h"
#include "names.h"
#include "undo.h"

/* What the last line of every saved file sets */
#define SAVED_FIELDS                                          \
	(RSVPDIAG_CONFIG_ENABLE | RSVPDIAG_CONFIG_RATE |      \
	 RSVPDIAG_CONFIG_BURST | RSVPDIAG_CONFIG_TOTAL_RATE | \
	 RSVPDIAG_CONFIG_MAX_PATHS)

/* What a saved file means by leaving max-records out */
#define DEFAULT_MAX_RECORDS 65536

const char config_help[] =
	"Usage: rsvpctl config set [enable on|off] [rate N|off] [burst N|auto]\n"
	"               [total-rate N|off] [max-paths N] [max-records N]\n"
	"               [early DEV[,DEV]...|off] [prefetch DEV[,DEV]...|off]\n"
	"       rsvpctl config show\n"
	"\n"
	"  enable       answer diagnostic messages in this network namespace\n"
	"  rate         messages a second from one requester\n"
	"  burst        messages at once from one requester; auto is twice the rate\n"
	"  total-rate   messages a second from all requesters\n"
	"  max-paths    paths that may be held\n"
	"  max-records  sessions whose history is kept\n"
	"  early        answer sooner on these devices, skipping the IP firewall\n"
	"  prefetch     answer sooner on these devices, if there are very many paths\n";

static void print_limit(const char *gap, const char *keyword, uint32_t limit,
			const char *word_for_zero)
{
	if (limit)
		printf("%s%s %u", gap, keyword, limit);
	else
		printf("%s%s %s", gap, keyword, word_for_zero);
}

static void print_settings(const struct rsvpdiag_config *config,
			   const char *gap)
{
	printf("enable %s", config->enable ? "on" : "off");
	print_limit(gap, "rate", config->rate, "off");
	print_limit(gap, "burst", config->burst, "auto");
	print_limit(gap, "total-rate", config->total_rate, "off");
	print_limit(gap, "max-paths", config->max_paths, "0");
	if (config->fields & RSVPDIAG_CONFIG_MAX_RECORDS)
		print_limit(gap, "max-records", config->max_records, "0");
}

/* Older versions do not know max-records, so its default goes without saying. */
void print_config(const struct rsvpdiag_config *config, const char *gap)
{
	struct rsvpdiag_config shown = *config;

	if (config->max_records == DEFAULT_MAX_RECORDS)
		shown.fields &= ~RSVPDIAG_CONFIG_MAX_RECORDS;
	print_settings(&shown, gap);
}

/* Refuse 0: a user may mean "allow none", but the kernel reads "no limit". */
static int read_limit(struct words *words, const char *word_for_zero,
		      uint32_t *limit)
{
	char why[64];

	if (words_accept(words, word_for_zero))
		return 0;
	if (!words_left(words))
		return words_unexpected(words, "a value");
	if (!words_number(words, RSVP_DIAG_MAX_RATE, limit) && *limit)
		return 0;
	snprintf(why, sizeof(why), "not \"%s\" or a number from 1 to %u",
		 word_for_zero, RSVP_DIAG_MAX_RATE);
	return words_bad_value(words, why);
}

static int read_setting(struct words *words, struct rsvpdiag_device *early,
			struct rsvpdiag_device *prefetch,
			struct rsvpdiag_config *config)
{
	static const char *const keywords[] = {
		"enable",      "rate",	"burst",    "total-rate", "max-paths",
		"max-records", "early", "prefetch", NULL,
	};
	static const uint32_t fields[] = {
		RSVPDIAG_CONFIG_ENABLE,	   RSVPDIAG_CONFIG_RATE,
		RSVPDIAG_CONFIG_BURST,	   RSVPDIAG_CONFIG_TOTAL_RATE,
		RSVPDIAG_CONFIG_MAX_PATHS, RSVPDIAG_CONFIG_MAX_RECORDS,
		RSVPDIAG_CONFIG_EARLY,	   RSVPDIAG_CONFIG_PREFETCH,
	};
	static const char *const switches[] = { "off", "on", NULL };
	int index = words_accept_any(words, keywords);
	uint32_t on;

	if (index < 0)
		return words_unexpected(
			words,
			"enable, rate, burst, total-rate, max-paths, max-records, early or prefetch");
	if (words_once(words, &config->fields, __builtin_ctz(fields[index])))
		return -EINVAL;
	switch (fields[index]) {
	case RSVPDIAG_CONFIG_ENABLE:
		if (words_choice(words, switches, &on))
			return -EINVAL;
		config->enable = on;
		return 0;
	case RSVPDIAG_CONFIG_RATE:
		return read_limit(words, "off", &config->rate);
	case RSVPDIAG_CONFIG_BURST:
		return read_limit(words, "auto", &config->burst);
	case RSVPDIAG_CONFIG_TOTAL_RATE:
		return read_limit(words, "off", &config->total_rate);
	case RSVPDIAG_CONFIG_EARLY:
		return device_list_read(words, early, &config->n_early);
	case RSVPDIAG_CONFIG_PREFETCH:
		return device_list_read(words, prefetch, &config->n_prefetch);
	case RSVPDIAG_CONFIG_MAX_RECORDS:
		return words_number(words, UINT32_MAX, &config->max_records);
	default:
		return words_number(words, UINT32_MAX, &config->max_paths);
	}
}

static void note_absent_devices(const struct rsvpdiag_device *devices,
				size_t count)
{
	char name[ESCAPED_SIZE(IF_NAMESIZE)];

	for (size_t i = 0; i < count; i++) {
		const char *given = devices[i].name;

		if (!device_find(given))
			warnx("note: there is no device \"%s\" yet",
			      escape_text(name, sizeof(name), given,
					  strlen(given)));
	}
}

/*
 * "save" leaves out lists that are off and the default max-records, so that older
 * versions can read the file. Likewise, tell only a module that reports them, as an older
 * one would refuse.
 */
static void imply_defaults(struct ctl *ctl, struct batch *batch,
			   struct rsvpdiag_config *config)
{
	const uint32_t optional = RSVPDIAG_CONFIG_EARLY |
				  RSVPDIAG_CONFIG_PREFETCH |
				  RSVPDIAG_CONFIG_MAX_RECORDS;
	struct rsvpdiag_config now;
	uint32_t implied;

	batch->named_settings |= config->fields;
	if (!script_is_saved(batch->script) ||
	    (config->fields & ~optional) != SAVED_FIELDS ||
	    rsvpdiag_config_get(ctl->handle, &now))
		return;
	implied = now.fields & optional & ~batch->named_settings;
	if (implied & RSVPDIAG_CONFIG_MAX_RECORDS)
		config->max_records = DEFAULT_MAX_RECORDS;
	config->fields |= implied;
}

static int send_config(struct ctl *ctl, struct words *words,
		       const struct rsvpdiag_config *config)
{
	struct rsvpdiag_config now;

	/* The kernel would only say that it does not know an attribute. */
	if (config->fields & RSVPDIAG_CONFIG_MAX_RECORDS &&
	    !rsvpdiag_config_get(ctl->handle, &now) &&
	    !(now.fields & RSVPDIAG_CONFIG_MAX_RECORDS))
		return ctl_fail(words, "max-records: " CTL_OLDER_MODULE);
	return ctl_result(ctl, words,
			  undo_note_config(ctl->undo, config->fields) ?:
				  rsvpdiag_config_set(ctl->handle, config));
}

/* A forced restore may yet come to a bad policy line, so it enables at its end. */
static int send_from_file(struct ctl *ctl, struct words *words,
			  struct batch *batch, struct rsvpdiag_config *config)
{
	bool switches = config->fields & RSVPDIAG_CONFIG_ENABLE;
	bool waits = config->enable && ctl->force &&
		     (ctl->restoring || batch->bad_policy_line);
	int status;

	imply_defaults(ctl, batch, config);
	if (waits)
		config->fields &= ~RSVPDIAG_CONFIG_ENABLE;
	status = send_config(ctl, words, config);
	if (switches)
		batch->enable_waits = waits && !status;
	return status;
}

static int config_set(struct ctl *ctl, struct words *words)
{
	struct rsvpdiag_device early[RSVP_DIAG_MAX_EARLY];
	struct rsvpdiag_device prefetch[RSVP_DIAG_MAX_EARLY];
	struct rsvpdiag_config config = { .early = early,
					  .prefetch = prefetch };
	struct batch *batch = batch_current();
	int status;

	do {
		if (read_setting(words, early, prefetch, &config))
			return -EINVAL;
	} while (words_left(words));
	if (config.n_early + config.n_prefetch > RSVP_DIAG_MAX_EARLY)
		return words_fail(words, LISTS_TOO_LONG);
	status = ctl_connect(ctl, words);
	if (status)
		return status;
	note_absent_devices(early, config.n_early);
	note_absent_devices(prefetch, config.n_prefetch);
	if (config.fields & RSVPDIAG_CONFIG_ENABLE)
		ctl->remind = false;
	if (config.enable)
		exposure_note_enable();
	return batch ? send_from_file(ctl, words, batch, &config) :
		       send_config(ctl, words, &config);
}

static int config_show(struct ctl *ctl, struct words *words)
{
	struct rsvpdiag_config config;
	int status = ctl_get_config(ctl, words, &config);

	if (status)
		return status;
	ctl->remind = true;
	if (ctl->json) {
		json_print_line(ctl, config_json(&config));
		return 0;
	}
	print_settings(&config, "\n");
	if (config.n_early) {
		device_list_print("\nearly ", config.early, config.n_early);
		fputs("  # requests on these, and their answers, skip the IP firewall",
		      stdout);
	}
	if (config.n_prefetch)
		device_list_print("\nprefetch ", config.prefetch,
				  config.n_prefetch);
	putchar('\n');
	return 0;
}

const struct verb config_verbs[] = {
	{ "set", config_set, true },
	{ "show", config_show, false },
	{},
};
