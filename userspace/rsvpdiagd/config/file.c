// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* libConfuse reads the syntax, and hands each value to its setting. */
#include <confuse.h>
#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "base/escape.h"
#include "file.h"
#include "settings.h"
#include "slips.h"

#define MAX_FILE_SIZE (1 << 20)
#define MAX_ERROR_RULES 1024
#define MAX_NAME_LEN 64

/* libConfuse's callbacks take no context. */
static struct {
	struct draft draft;
	bool seen[MAX_SETTINGS];
	const char *path;
	char *error;
} parser;

static int close_error(cfg_t *cfg, cfg_opt_t *opt);
static int close_rule(cfg_t *cfg, cfg_opt_t *opt);

/* A section comes after the one that holds it. Those not here are plain and at the top. */
static const struct {
	enum section parent;
	cfg_flag_t flags;
	cfg_validate_callback_t close;
} sections[SECTIONS] = {
	[SECTION_ERROR] = { SECTION_TOP,
			    CFGF_MULTI | CFGF_TITLE | CFGF_NO_TITLE_DUPES,
			    close_error },
	[SECTION_RULE] = { SECTION_RESPONDER, CFGF_MULTI, close_rule },
};

static void set_error(int line, const char *why)
{
	if (!parser.error[0])
		snprintf(parser.error, CONFIG_ERROR_MAX, "%s:%d: %s",
			 parser.path, line, why);
}

static void report(cfg_t *cfg, const char *format, va_list args)
{
	char why[CONFIG_ERROR_MAX / 2];

	vsnprintf(why, sizeof(why), format, args);
	set_error(cfg->line, why);
}

static int refuse(cfg_t *cfg, const char *why)
{
	set_error(cfg->line, why);
	return -1;
}

/* There is one, as config_find_slip() lets no name reach into another section. */
static const struct setting *setting_of(cfg_t *cfg, const cfg_opt_t *opt)
{
	const struct setting *setting = settings;

	while (strcmp(setting->name, opt->name) != 0 ||
	       strcmp(section_names[setting->section], cfg_name(cfg)) != 0)
		setting++;
	return setting;
}

static void note_origin(const struct setting *setting, int line)
{
	struct config_origin *origin = &parser.draft.config.origin;

	if (setting->field == RSVPDIAG_CONFIG_ENABLE)
		origin->enable = line;
	else if (setting->field == RSVPDIAG_CONFIG_POLICY)
		origin->default_action = line;
	else if (setting->section == SECTION_RULE && !origin->rule)
		origin->rule = line;
}

static int take_value(cfg_t *cfg, cfg_opt_t *opt, const char *text, void *kept)
{
	const struct setting *setting = setting_of(cfg, opt);
	bool *seen = &parser.seen[setting - settings];
	const char *fault = "set twice";

	if (!*seen || (setting->list && cfg_opt_size(opt) > 1))
		fault = setting->read(setting, text,
				      (char *)&parser.draft + setting->offset);
	if (fault) {
		cfg_error(cfg, "%s \"%.64s\": %s", setting->name, text, fault);
		return -1;
	}
	*seen = true;
	note_origin(setting, cfg->line);
	parser.draft.config.responder.fields |= setting->field;
	*(long *)kept = 0;
	return 0;
}

static int close_error(cfg_t *cfg, cfg_opt_t *opt)
{
	const char *title =
		cfg_title(cfg_opt_getnsec(opt, cfg_opt_size(opt) - 1));
	struct config *config = &parser.draft.config;
	char name[ESCAPED_SIZE(MAX_NAME_LEN)];
	struct error_rule *rules;

	if (!*title || strlen(title) > MAX_NAME_LEN)
		return refuse(cfg, "an error's name has 1 to 64 characters");
	if (config->n_rules == MAX_ERROR_RULES)
		return refuse(cfg, "more than 1024 error sections");
	parser.draft.error.name =
		strdup(escape_text(name, sizeof(name), title, strlen(title)));
	if (!parser.draft.error.name)
		return refuse(cfg, strerror(ENOMEM));
	rules = reallocarray(config->rules, config->n_rules + 1,
			     sizeof(*rules));
	if (!rules)
		return refuse(cfg, strerror(ENOMEM));
	config->rules = rules;
	rules[config->n_rules++] = parser.draft.error;
	parser.draft.error = draft_defaults.error;
	settings_forget(parser.seen, SECTION_ERROR);
	return 0;
}

static int close_rule(cfg_t *cfg, cfg_opt_t *opt)
{
	struct rsvpdiag_config *responder = &parser.draft.config.responder;
	struct rsvpdiag_rule *rules = (void *)responder->rules;

	(void)opt;
	if (parser.draft.rule.action == NO_ACTION)
		return refuse(cfg, "the rule needs action = allow or deny");
	if (responder->n_rules == RSVP_DIAG_MAX_RULES)
		return refuse(cfg, "more than 1024 rules");
	rules = reallocarray(rules, responder->n_rules + 1, sizeof(*rules));
	if (!rules)
		return refuse(cfg, strerror(ENOMEM));
	responder->rules = rules;
	rules[responder->n_rules++] = parser.draft.rule;
	responder->fields |= RSVPDIAG_CONFIG_POLICY;
	parser.draft.rule = draft_defaults.rule;
	settings_forget(parser.seen, SECTION_RULE);
	return 0;
}

static cfg_t *parser_new(void)
{
	cfg_opt_t options[SECTIONS][MAX_SETTINGS] = {};
	unsigned int used[SECTIONS] = {};

	for (const struct setting *s = settings; s->name; s++) {
		options[s->section][used[s->section]++] = (cfg_opt_t){
			.name = s->name,
			.type = CFGT_INT,
			.flags = CFGF_NODEFAULT | (s->list ? CFGF_LIST : 0),
			.parsecb = take_value,
		};
	}
	for (int i = SECTION_TOP + 1; i < SECTIONS; i++) {
		enum section parent = sections[i].parent;

		options[parent][used[parent]++] = (cfg_opt_t){
			.name = section_names[i],
			.type = CFGT_SEC,
			.flags = sections[i].flags,
			.subopts = options[i],
			.validcb = sections[i].close,
		};
	}
	return cfg_init(options[SECTION_TOP], CFGF_NOCASE);
}

static bool parse(char *text)
{
	const char *fault;
	int line, result;
	cfg_t *cfg;

	fault = config_find_slip(text, &line);
	cfg = fault ? NULL : parser_new();
	if (!cfg) {
		set_error(line, fault ?: strerror(ENOMEM));
		return false;
	}
	cfg_set_error_function(cfg, report);
	result = cfg_parse_buf(cfg, text);
	if (result != CFG_SUCCESS)
		set_error(cfg->line, "syntax error");
	cfg_free(cfg);
	return result == CFG_SUCCESS;
}

static void strings_free(struct strings *strings)
{
	for (unsigned int i = 0; i < strings->count; i++)
		free(strings->each[i]);
	free(strings->each);
}

static void rule_free(struct error_rule *rule)
{
	free(rule->name);
	strings_free(&rule->run);
}

void config_free(struct config *config)
{
	if (!config)
		return;
	for (size_t i = 0; i < config->n_rules; i++)
		rule_free(&config->rules[i]);
	free(config->rules);
	free(config->user);
	free((void *)config->responder.rules);
	free((void *)config->responder.early);
	strings_free(&config->learn.interfaces);
	free(config);
}

struct config *config_parse(const char *path, char *text,
			    char error[CONFIG_ERROR_MAX])
{
	struct config *config = malloc(sizeof(*config));
	bool good;

	parser = (typeof(parser)){ draft_defaults, {}, path, error };
	error[0] = '\0';
	if (!config) {
		set_error(1, strerror(ENOMEM));
		return NULL;
	}
	good = parse(text);
	*config = parser.draft.config;
	config->origin.path = path;
	rule_free(&parser.draft.error);
	if (!good) {
		config_free(config);
		return NULL;
	}
	/* Setting a rate also resets the burst, unless the file gives one. */
	if (config->responder.fields & RSVPDIAG_CONFIG_RATE)
		config->responder.fields |= RSVPDIAG_CONFIG_BURST;
	return config;
}

struct config *config_read(const char *path, char error[CONFIG_ERROR_MAX])
{
	char *text = textfile_read(path, MAX_FILE_SIZE, error);
	struct config *config = text ? config_parse(path, text, error) : NULL;

	free(text);
	return config;
}
