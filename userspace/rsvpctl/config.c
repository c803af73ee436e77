// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* rsvpctl config. */
#include <err.h>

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

const char config_help[] =
	"Usage: rsvpctl config set [enable on|off] [rate N|off] [burst N|auto]\n"
	"               [total-rate N|off] [max-paths N] [early DEV[,DEV]...|off]\n"
	"       rsvpctl config show\n"
	"\n"
	"  enable      answer diagnostic messages in this network namespace\n"
	"  rate        messages a second from one requester\n"
	"  burst       messages at once from one requester; auto is twice the rate\n"
	"  total-rate  messages a second from all requesters\n"
	"  max-paths   paths that may be held\n"
	"  early       answer sooner on these devices, skipping the IP firewall\n";

static void print_limit(const char *gap, const char *keyword, uint32_t limit,
			const char *word_for_zero)
{
	if (limit)
		printf("%s%s %u", gap, keyword, limit);
	else
		printf("%s%s %s", gap, keyword, word_for_zero);
}

void print_config(const struct rsvpdiag_config *config, const char *gap)
{
	printf("enable %s", config->enable ? "on" : "off");
	print_limit(gap, "rate", config->rate, "off");
	print_limit(gap, "burst", config->burst, "auto");
	print_limit(gap, "total-rate", config->total_rate, "off");
	print_limit(gap, "max-paths", config->max_paths, "0");
}

void print_early(const struct rsvpdiag_config *config, const char *gap)
{
	printf("%searly ", gap);
	early_print(config);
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
			struct rsvpdiag_config *config)
{
	/* In the order of the RSVPDIAG_CONFIG_ bits */
	static const char *const keywords[] = {
		"enable", "rate", "burst", "total-rate", "max-paths", NULL,
	};
	static const char *const switches[] = { "off", "on", NULL };
	int bit = words_accept(words, "early") ?
			  __builtin_ctz(RSVPDIAG_CONFIG_EARLY) :
			  words_accept_any(words, keywords);
	uint32_t on;

	if (bit < 0)
		return words_unexpected(
			words,
			"enable, rate, burst, total-rate, max-paths or early");
	if (words_once(words, &config->fields, bit))
		return -EINVAL;
	switch (1 << bit) {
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
		return early_read(words, early, config);
	default:
		return words_number(words, UINT32_MAX, &config->max_paths);
	}
}

static void note_absent_devices(const struct rsvpdiag_config *config)
{
	char name[ESCAPED_SIZE(IF_NAMESIZE)];

	for (size_t i = 0; i < config->n_early; i++) {
		const char *given = config->early[i].name;

		if (!device_find(given))
			warnx("note: there is no device \"%s\" yet",
			      escape_text(name, sizeof(name), given,
					  strlen(given)));
	}
}

/*
 * "save" says that early mode is off by leaving it out, so that older versions can read
 * the file. Likewise, tell only a module that has it on, as an older one would refuse.
 */
static void imply_early_off(struct ctl *ctl, struct batch *batch,
			    struct rsvpdiag_config *config)
{
	struct rsvpdiag_config now;

	if (config->fields & RSVPDIAG_CONFIG_EARLY)
		batch->named_early = true;
	if (script_is_saved(batch->script) && !batch->named_early &&
	    config->fields == SAVED_FIELDS &&
	    !rsvpdiag_config_get(ctl->handle, &now) && now.n_early)
		config->fields |= RSVPDIAG_CONFIG_EARLY;
}

static int send_config(struct ctl *ctl, struct words *words,
		       const struct rsvpdiag_config *config)
{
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

	imply_early_off(ctl, batch, config);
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
	struct batch *batch = batch_current();
	struct rsvpdiag_config config = {};
	int status;

	do {
		if (read_setting(words, early, &config))
			return -EINVAL;
	} while (words_left(words));
	status = ctl_connect(ctl, words);
	if (status)
		return status;
	note_absent_devices(&config);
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
	print_config(&config, "\n");
	if (config.n_early) {
		print_early(&config, "\n");
		fputs("  # requests on these, and their answers, skip the IP firewall",
		      stdout);
	}
	putchar('\n');
	return 0;
}

const struct verb config_verbs[] = {
	{ "set", config_set, true },
	{ "show", config_show, false },
	{},
};
