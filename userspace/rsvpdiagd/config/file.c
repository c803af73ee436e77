// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * The syntax of the file. Each value is handed to its setting as it is read.
 *
 *	body    := { setting | section }
 *	setting := NAME ( "=" | "+=" ) ( VALUE | "{" [ VALUE { "," VALUE } [ "," ] ] "}" )
 *	section := NAME [ TITLE ] "{" body "}"
 *
 * The scanner keeps the first fault and then gives only TOKEN_END, which ends every loop.
 */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "base/escape.h"
#include "file.h"
#include "settings.h"
#include "slips.h"

#define MAX_FILE_SIZE (1 << 20)
#define MAX_ERROR_RULES 1024
#define MAX_NAME_LEN 64
#define TAB_WIDTH 8

/* @seen tells which settings have had a value. */
struct parser {
	struct scanner scanner;
	struct draft draft;
	bool seen[MAX_SETTINGS];
};

static void read_body(struct parser *parser, enum section section);

/* How much of a token a message shows */
static int shown(const struct token *token)
{
	return MIN(token->len, 64);
}

/* Unless @why is NULL, refuse what begins with @name, or its @value if there is one. */
static void refuse(struct parser *parser, const struct token *name,
		   const struct token *value, const char *why)
{
	if (why && value)
		scanner_refuse(&parser->scanner, value->at, "%.*s \"%.*s\": %s",
			       shown(name), name->at, shown(value), value->at,
			       why);
	else if (why)
		scanner_refuse(&parser->scanner, name->at, "%.*s: %s",
			       shown(name), name->at, why);
}

static bool at(const struct parser *parser, int kind)
{
	return parser->scanner.ahead.kind == kind;
}

static bool at_assignment(const struct parser *parser)
{
	return at(parser, '=') || at(parser, '+');
}

static void refuse_next(struct parser *parser, const char *expected)
{
	const struct token *next = &parser->scanner.ahead;

	scanner_refuse(&parser->scanner, next->at,
		       "unexpected \"%.*s\": expected %s", shown(next),
		       next->at, expected);
}

static void close_brace(struct parser *parser, const struct token *brace,
			const char *expected)
{
	if (at(parser, TOKEN_END))
		scanner_refuse(&parser->scanner, brace->at,
			       "'{' is never closed");
	else if (!at(parser, '}'))
		refuse_next(parser, expected);
	scanner_take(&parser->scanner);
}

static const char *line_start(const struct parser *parser, const char *place)
{
	while (place > parser->scanner.file && place[-1] != '\n')
		place--;
	return place;
}

static size_t width(const char *text, size_t len)
{
	size_t column = 0;

	for (size_t i = 0; i < len; i++)
		column += text[i] == '\t' ? TAB_WIDTH - column % TAB_WIDTH : 1;
	return column;
}

/* Is @word on a later line than @name, and not set off as continuing that? */
static bool stands_alone(const struct parser *parser, const struct token *word,
			 const struct token *name)
{
	const char *first, *later;

	if (word->quote || !memchr(name->at, '\n', word->at - name->at))
		return false;
	first = line_start(parser, name->at);
	later = line_start(parser, word->at);
	return width(later, word->at - later) <=
	       width(first, strspn(first, " \t"));
}

static void note_origin(struct parser *parser, const struct setting *setting,
			const struct token *value)
{
	struct config_origin *origin = &parser->draft.config.origin;

	if (setting->field == RSVPDIAG_CONFIG_ENABLE)
		origin->enable = scanner_line(&parser->scanner, value->at);
	else if (setting->field == RSVPDIAG_CONFIG_POLICY)
		origin->default_action = scanner_line(&parser->scanner,
						      value->at);
	else if (setting->section == SECTION_RULE && !origin->rule)
		origin->rule = scanner_line(&parser->scanner, value->at);
}

/* Among a program's arguments, a comment that could be one would change the command. */
static void check_comment(struct parser *parser, const struct setting *setting,
			  const struct token *before)
{
	if (setting->free_text && before->doubt)
		scanner_refuse(
			&parser->scanner, before->doubt,
			"%s: '%s' begins a comment; put a blank after it, or the word in quotes",
			setting->name, *before->doubt == '#' ? "#" : "//");
}

static void store(struct parser *parser, const struct setting *setting,
		  const struct token *name, const struct token *value)
{
	void *to = (char *)&parser->draft + setting->offset;
	const char *slip = NULL;

	if (setting->not_names)
		slip = ifname_slip(value, setting->not_names);
	else if (setting->free_text)
		slip = text_slip(value);
	refuse(parser, name, value,
	       slip ?: setting->read(setting, value->text, to));
	check_comment(parser, setting, value);
	parser->seen[setting - settings] = true;
	parser->draft.config.responder.fields |= setting->field;
	note_origin(parser, setting, value);
}

static void read_list(struct parser *parser, const struct setting *setting,
		      const struct token *name)
{
	struct token brace = scanner_take(&parser->scanner), token;

	if (!setting->list)
		refuse(parser, name, NULL, "takes one value, not a list");
	check_comment(parser, setting, &brace);
	if (at(parser, '}') && !parser->seen[setting - settings])
		refuse(parser, name, NULL, setting->if_empty);
	while (at(parser, TOKEN_TEXT)) {
		token = scanner_take(&parser->scanner);
		store(parser, setting, name, &token);
		if (!at(parser, ',')) {
			close_brace(parser, &brace, "',' or '}'");
			return;
		}
		token = scanner_take(&parser->scanner);
		check_comment(parser, setting, &token);
	}
	close_brace(parser, &brace, "a value or '}'");
}

/* Almost any stray word would pass for a user, and give that one's rights. */
static void read_single(struct parser *parser, const struct setting *setting,
			const struct token *name)
{
	struct token value = scanner_take(&parser->scanner);

	if (setting->free_text &&
	    (setting->list ? comment_follows_program(&value) :
			     !text_slip(&value)))
		value.doubt = NULL;
	if (value.kind != TOKEN_TEXT || at_assignment(parser))
		refuse(parser, name, NULL, "no value follows the '='");
	else if (stands_alone(parser, &value, name) &&
		 (at(parser, '{') || !strcmp(setting->name, "user")))
		refuse(parser, name, NULL,
		       "no value follows the '='; one on the next line must be indented");
	else
		store(parser, setting, name, &value);
}

static void read_setting(struct parser *parser, const struct setting *setting,
			 const struct token *name)
{
	struct token sign = scanner_take(&parser->scanner);

	if (sign.kind != '=' && sign.kind != '+')
		refuse(parser, name, NULL, "no '=' follows");
	else if (sign.kind == '+' && !setting->list)
		refuse(parser, name, NULL, "only a list takes '+='");
	else if (sign.kind == '=' && parser->seen[setting - settings])
		refuse(parser, name, NULL, "set twice");
	check_comment(parser, setting, &sign);
	if (at(parser, '{'))
		read_list(parser, setting, name);
	else
		read_single(parser, setting, name);
}

/* SECTION_TOP if there is none of that name */
static enum section section_named(const char *name)
{
	enum section section = SECTIONS - 1;

	while (section && strcasecmp(name, section_names[section]) != 0)
		section--;
	return section;
}

static const char *name_error(struct draft *draft, const char *title)
{
	char name[ESCAPED_SIZE(MAX_NAME_LEN)];

	if (!*title || strlen(title) > MAX_NAME_LEN)
		return "an error's name has 1 to 64 characters";
	escape_text(name, sizeof(name), title, strlen(title));
	for (size_t i = 0; i < draft->config.n_rules; i++) {
		if (!strcasecmp(draft->config.rules[i].name, name))
			return "duplicate name";
	}
	draft->error.name = strdup(name);
	return draft->error.name ? NULL : strerror(ENOMEM);
}

static void read_title(struct parser *parser, const struct token *name)
{
	struct token title = scanner_take(&parser->scanner);

	if (title.kind != TOKEN_TEXT ||
	    (section_named(title.text) && stands_alone(parser, &title, name)))
		refuse(parser, name, NULL, "no name follows");
	else
		refuse(parser, name, &title,
		       text_slip(&title) ?:
			       name_error(&parser->draft, title.text));
}

static const char *add_error(struct draft *draft)
{
	struct config *config = &draft->config;
	struct error_rule *rules;

	if (config->n_rules == MAX_ERROR_RULES)
		return "more than 1024 error sections";
	rules = reallocarray(config->rules, config->n_rules + 1,
			     sizeof(*rules));
	if (!rules)
		return strerror(ENOMEM);
	config->rules = rules;
	rules[config->n_rules++] = draft->error;
	draft->error = draft_defaults.error;
	return NULL;
}

static const char *add_rule(struct draft *draft)
{
	struct rsvpdiag_config *responder = &draft->config.responder;
	struct rsvpdiag_rule *rules = (void *)responder->rules;

	if (draft->rule.action == NO_ACTION)
		return "needs action = allow or deny";
	if (responder->n_rules == RSVP_DIAG_MAX_RULES)
		return "more than 1024 rules";
	rules = reallocarray(rules, responder->n_rules + 1, sizeof(*rules));
	if (!rules)
		return strerror(ENOMEM);
	responder->rules = rules;
	rules[responder->n_rules++] = draft->rule;
	responder->fields |= RSVPDIAG_CONFIG_POLICY;
	draft->rule = draft_defaults.rule;
	return NULL;
}

/* Each "error" and "rule" is a new one. Any other section goes on where it left off. */
static void read_section(struct parser *parser, enum section section,
			 const struct token *name)
{
	struct token brace;

	if (section == SECTION_ERROR)
		read_title(parser, name);
	brace = scanner_take(&parser->scanner);
	if (brace.kind != '{')
		refuse(parser, name, NULL, "no '{' follows");
	read_body(parser, section);
	close_brace(parser, &brace, "a setting or '}'");
	if (section != SECTION_ERROR && section != SECTION_RULE)
		return;
	refuse(parser, name, NULL,
	       section == SECTION_ERROR ? add_error(&parser->draft) :
					  add_rule(&parser->draft));
	for (int i = 0; settings[i].name; i++)
		parser->seen[i] &= settings[i].section != section;
}

static const char *section_fault(const struct parser *parser,
				 enum section section, enum section within)
{
	if (at_assignment(parser))
		return "a section has no '=' before its '{'";
	if (section == SECTION_RULE)
		return within == SECTION_RESPONDER ?
			       NULL :
			       "goes in the responder section, and not in another rule";
	return within ? "cannot be in another section; is a '}' missing?" :
			NULL;
}

static void read_statement(struct parser *parser, enum section within)
{
	struct token name = scanner_take(&parser->scanner);
	const struct setting *setting = setting_named(within, name.text);
	enum section section = section_named(name.text);

	if (setting) {
		read_setting(parser, setting, &name);
	} else if (section) {
		refuse(parser, &name, NULL,
		       section_fault(parser, section, within));
		read_section(parser, section, &name);
	} else if (!within && !strcasecmp(name.text, "responder|rule")) {
		read_section(parser, SECTION_RULE, &name);
	} else if (name.text[0] == ';') {
		refuse(parser, &name, NULL,
		       "';' ends nothing here; leave it out");
	} else if (strchr(name.text, '|')) {
		refuse(parser, &name, NULL,
		       "no such setting; write SECTION { NAME = VALUE }");
	} else {
		refuse(parser, &name, NULL, "no such setting or section here");
	}
}

static void read_body(struct parser *parser, enum section section)
{
	while (at(parser, TOKEN_TEXT))
		read_statement(parser, section);
}

static void read_file(struct parser *parser)
{
	read_body(parser, SECTION_TOP);
	if (at(parser, '}'))
		scanner_refuse(&parser->scanner, parser->scanner.ahead.at,
			       "'}' closes nothing");
	else if (!at(parser, TOKEN_END))
		refuse_next(parser, "a setting or a section");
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
	free(config->history_file);
	free((void *)config->responder.rules);
	free((void *)config->responder.early);
	free((void *)config->responder.prefetch);
	strings_free(&config->learn.interfaces);
	free(config);
}

struct config *config_parse(const char *path, const char *text,
			    char error[CONFIG_ERROR_MAX])
{
	struct parser parser = { .draft = draft_defaults };
	struct config *config = malloc(sizeof(*config));
	struct scanner *scanner = &parser.scanner;

	if (!config) {
		snprintf(error, CONFIG_ERROR_MAX, "%s: %m", path);
		return NULL;
	}
	scanner_init(scanner, text);
	read_file(&parser);
	free(scanner->texts);
	rule_free(&parser.draft.error);
	*config = parser.draft.config;
	config->origin.path = path;
	if (scanner->fault_at) {
		snprintf(error, CONFIG_ERROR_MAX, "%s:%d: %s", path,
			 scanner_line(scanner, scanner->fault_at),
			 scanner->fault);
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
