// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * libConfuse tells a setting neither how a value was written nor that a list was
 * empty, so those are judged here. Plain syntax errors are left to it.
 */
#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#include "base/devices.h"
#include "scanner.h"
#include "settings.h"
#include "slips.h"

#define MAX_SHOWN 64
#define TAB_WIDTH 8
#define IF_MEANT \
	"; if the name has this sign, put a backslash before it, in double quotes"

/* @filled tells which lists have had a member. */
struct checker {
	struct scanner scanner;
	const char *text;
	bool filled[MAX_SETTINGS];
};

/* Refuse the statement that begins with @name, or its @value unless that is NULL. */
static void refuse(struct checker *checker, const struct token *name,
		   const struct token *value, const char *why)
{
	static char fault[4 * MAX_SHOWN + 128];
	int shown = MIN(name->len, MAX_SHOWN);

	if (!why || checker->scanner.fault)
		return;
	if (value)
		snprintf(fault, sizeof(fault), "%.*s \"%.*s\": %s", shown,
			 name->text, (int)MIN(value->len, MAX_SHOWN),
			 value->text, why);
	else
		snprintf(fault, sizeof(fault), "%.*s: %s", shown, name->text,
			 why);
	scanner_refuse(&checker->scanner, (value ?: name)->text, fault);
}

static bool at_assignment(const struct checker *checker)
{
	return checker->scanner.ahead.kind == '=' ||
	       checker->scanner.ahead.kind == '+';
}

static size_t indentation(const struct checker *checker, const char *at)
{
	size_t column = 0;

	while (at > checker->text && at[-1] != '\n')
		at--;
	for (; *at == ' ' || *at == '\t'; at++)
		column += *at == ' ' ? 1 : TAB_WIDTH - column % TAB_WIDTH;
	return column;
}

static bool on_later_line(const struct token *token, const struct token *before)
{
	return memchr(before->text, '\n', token->text - before->text);
}

/* Is @word, on a later line than @name, not set off as continuing that? */
static bool stands_alone(const struct checker *checker,
			 const struct token *word, const struct token *name)
{
	return on_later_line(word, name) && !word->quote &&
	       indentation(checker, word->text) <=
		       indentation(checker, name->text);
}

static bool opens_a_section(const struct token *word)
{
	for (int i = SECTION_TOP + 1; i < SECTIONS; i++) {
		if (token_is(word, section_names[i]))
			return true;
	}
	return false;
}

static const char *word_slip(const struct token *word)
{
	if (word->cut)
		return "'#' begins a comment; put a blank before it, or the name in quotes";
	if (memchr(word->text, ';', word->len))
		return "';' ends nothing here; leave it out, or put the name in quotes";
	for (size_t i = 0; i < word->len; i++) {
		if (!isalnum((unsigned char)word->text[i]) &&
		    !strchr("._-:/", word->text[i]))
			return "a list is written {a, b}, and there are no patterns; a name that has such punctuation goes in quotes";
	}
	return NULL;
}

static const char *quotation_slip(const struct token *quoted)
{
	for (size_t i = 0; i < quoted->len; i++) {
		bool is_last = i == quoted->len - 1;
		char c = quoted->text[i];

		if (c == '\\' && quoted->quote == '"')
			i++;
		else if (strchr(",|[]{}", c) || (c == ';' && !is_last))
			return "a list is written {a, b}" IF_MEANT;
		else if (strchr("*?$", c) || (c == '!' && !i) ||
			 (c == '+' && is_last))
			return "there are no wildcards, variables or negations" IF_MEANT;
	}
	return NULL;
}

static bool names_a_device(const struct token *value)
{
	char name[IF_NAMESIZE];

	if (value->len >= sizeof(name))
		return false;
	snprintf(name, sizeof(name), "%.*s", (int)value->len, value->text);
	return device_is_listed(name);
}

/* An interface need not exist yet, so a mistaken name would silently match nothing. */
static const char *device_slip(const struct setting *setting,
			       const struct token *value)
{
	const char *slip = value->quote ? quotation_slip(value) :
					  word_slip(value);

	for (const char *const *word = setting->not_names; *word; word++) {
		if (token_is(value, *word))
			slip = "not a keyword here, and no interface has this name";
	}
	return slip && !names_a_device(value) ? slip : NULL;
}

static void check_value(struct checker *checker, const struct token *name,
			const struct setting *setting,
			const struct token *value)
{
	checker->filled[setting - settings] = true;
	if (setting->not_names)
		refuse(checker, name, value, device_slip(setting, value));
}

static void check_list(struct checker *checker, const struct token *name,
		       const struct setting *setting, bool appends)
{
	struct scanner *scanner = &checker->scanner;

	scanner_take(scanner);
	if (scanner->ahead.kind == '}' && !checker->filled[setting - settings])
		refuse(checker, name, NULL, setting->if_empty);
	else if (scanner->ahead.kind == '}' && !appends)
		refuse(checker, name, NULL, "set twice");
	while (scanner->ahead.kind == TOKEN_TEXT ||
	       scanner->ahead.kind == ',') {
		struct token member = scanner_take(scanner);

		if (member.kind == TOKEN_TEXT)
			check_value(checker, name, setting, &member);
	}
}

/* Almost any stray word would pass for a user, and give that one's rights. */
static void check_single(struct checker *checker, const struct token *name,
			 const struct setting *setting)
{
	struct token value = scanner_take(&checker->scanner);

	if (value.kind != TOKEN_TEXT || at_assignment(checker))
		refuse(checker, name, NULL, "no value follows the '='");
	else if (stands_alone(checker, &value, name) &&
		 (checker->scanner.ahead.kind == '{' || token_is(name, "user")))
		refuse(checker, name, NULL,
		       "no value follows the '='; one on the next line must be indented");
	else
		check_value(checker, name, setting, &value);
}

/* Settings that share a name are alike in all that is checked here. */
static const struct setting *setting_named(const struct token *name)
{
	for (const struct setting *s = settings; s->name; s++) {
		if (token_is(name, s->name))
			return s;
	}
	return NULL;
}

/* libConfuse would follow a name such as log|level into another section. */
static void check_unknown(struct checker *checker, const struct token *name)
{
	if (memchr(name->text, '|', name->len))
		refuse(checker, name, NULL,
		       "no such setting; write SECTION { NAME = VALUE }");
	else if (checker->scanner.ahead.kind == '{')
		refuse(checker, name, NULL,
		       "no such list; a section has no '=' before its '{'");
	else
		refuse(checker, name, NULL, "no such setting");
}

static void check_assignment(struct checker *checker, const struct token *name)
{
	const struct setting *setting = setting_named(name);
	bool appends = scanner_take(&checker->scanner).kind == '+';

	if (!setting)
		check_unknown(checker, name);
	else if (checker->scanner.ahead.kind == '{')
		check_list(checker, name, setting, appends);
	else
		check_single(checker, name, setting);
}

static void check_error_title(struct checker *checker, const struct token *name)
{
	struct token title = scanner_take(&checker->scanner);

	if (opens_a_section(&title) && stands_alone(checker, &title, name))
		refuse(checker, name, NULL, "no name follows");
	settings_forget(checker->filled, SECTION_ERROR);
}

static void check_statement(struct checker *checker)
{
	struct token name = scanner_take(&checker->scanner);

	if (name.kind != TOKEN_TEXT)
		return;
	if (name.len && name.text[0] == ';')
		scanner_refuse(&checker->scanner, name.text,
			       "';' ends nothing here; leave it out");
	else if (at_assignment(checker))
		check_assignment(checker, &name);
	else if (token_is(&name, "error"))
		check_error_title(checker, &name);
}

const char *config_find_slip(char *text, int *line)
{
	struct checker checker = { .text = text };
	struct scanner *scanner = &checker.scanner;

	scanner_init(scanner, text);
	while (scanner->ahead.kind != TOKEN_END)
		check_statement(&checker);
	for (*line = 1; scanner->fault && text < scanner->fault_at; text++)
		*line += *text == '\n';
	return scanner->fault;
}
