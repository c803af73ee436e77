// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <ctype.h>
#include <string.h>

#include "base/hex.h"
#include "base/json.h"
#include "scanner.h"

#define BLANKS " \t\n\r"
#define SIGNS "={}(),"
#define QUOTES "\"'"

static const char variable[] =
	"${...} is not expanded here; put it in single quotes";

static bool at_pair(const struct scanner *scanner, const char *pair)
{
	return !strncmp(scanner->at, pair, 2);
}

static void blank_until(struct scanner *scanner, const char *end)
{
	for (; scanner->at < end; scanner->at++) {
		if (*scanner->at != '\n')
			*scanner->at = ' ';
	}
}

/* Each of these passes a piece of text, or stays on it and says what is wrong. */
static const char *pass_gap(struct scanner *scanner)
{
	const char *end;

	for (;;) {
		scanner->at += strspn(scanner->at, BLANKS);
		if (*scanner->at == '#' || at_pair(scanner, "//")) {
			blank_until(scanner, strchrnul(scanner->at, '\n'));
			continue;
		}
		if (!at_pair(scanner, "/*"))
			return NULL;
		end = strstr(scanner->at + 2, "*/");
		if (!end)
			return "the comment is not closed";
		blank_until(scanner, end + 2);
	}
}

/* libConfuse ends a string at a NUL, and drops a backslash that it does not know. */
static const char *escape_fault(const char *escape)
{
	bool is_hex = escape[0] == 'x' && hex_digit(escape[1]) >= 0;
	size_t zeros = strspn(escape + is_hex, "0");

	if (is_hex ? zeros > 1 || (zeros && hex_digit(escape[2]) < 0) :
		     zeros && !isdigit((unsigned char)escape[zeros]))
		return "text cannot hold a NUL";
	if (!is_hex && isalpha((unsigned char)*escape) &&
	    !strchr("abefnrtv", *escape))
		return "unknown escape; in single quotes a backslash stays as it is";
	return NULL;
}

static const char *pass_string(struct scanner *scanner, struct token *token)
{
	token->quote = *scanner->at++;
	token->text = scanner->at;
	for (; *scanner->at != token->quote; scanner->at++) {
		const char *fault = at_pair(scanner, "${") ? variable : NULL;

		if (*scanner->at == '\\')
			fault = escape_fault(++scanner->at);
		if (fault && token->quote == '"')
			return fault;
		if (!*scanner->at || *scanner->at == '\n')
			return "the quotation is not closed on its line";
	}
	token->len = scanner->at - token->text;
	if (!is_utf8(token->text, token->len))
		return "the text is not UTF-8; save the file as UTF-8";
	scanner->at++;
	return NULL;
}

static bool at_word_end(const struct scanner *scanner)
{
	return strchr(BLANKS SIGNS QUOTES "#", *scanner->at) ||
	       at_pair(scanner, "+=") || at_pair(scanner, "/*");
}

static const char *pass_word(struct scanner *scanner, struct token *token)
{
	for (; !at_word_end(scanner); scanner->at++) {
		if (at_pair(scanner, "${"))
			return variable;
		if (strchr("*+", *scanner->at))
			return "'*' and '+' must be in quotes, and are no wildcards";
		if (!isascii(*scanner->at))
			return "a character outside ASCII must be in plain quotes";
	}
	token->len = scanner->at - token->text;
	token->cut = *scanner->at == '#' &&
		     isalnum((unsigned char)scanner->at[1]);
	return NULL;
}

static const char *pass_sign(struct scanner *scanner, struct token *token)
{
	token->kind = (unsigned char)*scanner->at;
	if (token->kind == '}' && !scanner->depth--)
		return "'}' closes nothing";
	if (token->kind == '{' && !scanner->depth++)
		scanner->outermost_brace = scanner->at;
	scanner->at += token->kind == '+' ? 2 : 1;
	return NULL;
}

static const char *pass_end(struct scanner *scanner, struct token *token)
{
	token->kind = TOKEN_END;
	if (!scanner->depth)
		return NULL;
	scanner->at = scanner->outermost_brace;
	return "'{' is never closed";
}

static const char *pass_token(struct scanner *scanner, struct token *token)
{
	*token = (struct token){ .kind = TOKEN_TEXT, .text = scanner->at };
	if (!*scanner->at)
		return pass_end(scanner, token);
	if (strchr(QUOTES, *scanner->at))
		return pass_string(scanner, token);
	if (strchr(SIGNS, *scanner->at) || at_pair(scanner, "+="))
		return pass_sign(scanner, token);
	return pass_word(scanner, token);
}

void scanner_refuse(struct scanner *scanner, const char *at, const char *fault)
{
	if (!fault || scanner->fault)
		return;
	scanner->fault = fault;
	scanner->fault_at = at;
	scanner->ahead.kind = TOKEN_END;
}

struct token scanner_take(struct scanner *scanner)
{
	struct token token = scanner->ahead;
	const char *fault;

	if (scanner->fault)
		return token;
	fault = pass_gap(scanner) ?: pass_token(scanner, &scanner->ahead);
	scanner_refuse(scanner, scanner->at, fault);
	return token;
}

void scanner_init(struct scanner *scanner, char *text)
{
	*scanner = (struct scanner){ .at = text };
	scanner_take(scanner);
}

bool token_is(const struct token *token, const char *word)
{
	return token->kind == TOKEN_TEXT && token->len == strlen(word) &&
	       !strncasecmp(token->text, word, token->len);
}
