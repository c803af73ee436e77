// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <ctype.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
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

static bool begins_comment(const char *at)
{
	return *at == '#' || (*at == '/' && (at[1] == '/' || at[1] == '*'));
}

/* If @comment were a word, could a member of a list end after it and any @blanks? */
static bool fits_as_member(const char *comment, const char *blanks)
{
	const char *at = comment + strcspn(comment, BLANKS SIGNS QUOTES);

	return begins_comment(at + strspn(at, " \t")) ||
	       strchr(",}\n", at[strspn(at, blanks)]);
}

/* Does a comment that touches a word look like the rest of it, as in a#b or a glob? */
static bool continues_word(const char *comment, const char *end)
{
	unsigned char first = comment[1 + strspn(comment + 1, "*")];

	if (*comment == '#')
		return isalnum(first) || fits_as_member(comment, " \t");
	return (!isalnum(first) && !isspace(first)) ||
	       memmem(comment + 2, end - comment - 2, "/*", 2);
}

static bool begins_share(const char *body)
{
	const char *at = body;

	while (isalnum((unsigned char)*at) || (*at && strchr("._-@", *at)))
		at++;
	return at > body && *at == '/';
}

/* Would this comment do as well as a value, as #channel or //server/share would? */
static bool may_be_text(const struct token *before, const char *comment,
			const char *end)
{
	const char *gap = before->at + before->len;
	bool slashes = *comment == '/';
	const char *body = comment + 1 + slashes;

	if (before->kind == TOKEN_TEXT && comment == gap)
		return continues_word(comment, end);
	if ((slashes && comment[1] == '*') || isspace((unsigned char)*body))
		return false;
	if (slashes && begins_share(body))
		return true;
	if (before->kind == TOKEN_TEXT || !fits_as_member(comment, BLANKS))
		return false;
	/* At the start of a line it has taken a member out, unless it is a //server. */
	return !memrchr(gap, '\n', comment - gap) ||
	       (slashes && isalnum((unsigned char)*body));
}

/* Each of these passes a piece of text, or stays on it and says what is wrong. */
static const char *pass_gap(struct scanner *scanner, struct token *before)
{
	const char *end;

	for (;; scanner->at = end) {
		scanner->at += strspn(scanner->at, BLANKS);
		if (!begins_comment(scanner->at))
			return NULL;
		if (at_pair(scanner, "/*")) {
			end = strstr(scanner->at + 2, "*/");
			if (!end)
				return "the comment is not closed; text that has /* goes in quotes";
			end += 2;
		} else {
			end = strchrnul(scanner->at, '\n');
		}
		if (!before->doubt && may_be_text(before, scanner->at, end))
			before->doubt = scanner->at;
	}
}

static const char *pass_code(struct scanner *scanner, char *out)
{
	bool is_hex = *scanner->at == 'x';
	const char *digits = scanner->at + is_hex;
	int base = is_hex ? 16 : 8, code = 0, len = 0;

	for (; is_hex ? len < 2 && isxdigit((unsigned char)digits[len]) :
			isdigit((unsigned char)digits[len]);
	     len++) {
		code = code * base + hex_digit(digits[len]);
		if (hex_digit(digits[len]) >= base || len == 3 || code > 0xff)
			return "an octal escape has up to three digits, and ends at \\377";
	}
	if (!code)
		return "text cannot hold a NUL";
	*out = code;
	scanner->at = digits + len;
	return NULL;
}

/* What follows a backslash in double quotes */
static const char *pass_escape(struct scanner *scanner, struct token *token,
			       char *out)
{
	static const char letters[] = "abefnrtv",
			  codes[] = "\a\b\033\f\n\r\t\v";
	const char *at = scanner->at, *letter = strchr(letters, *at);

	if (isdigit((unsigned char)*at) ||
	    (*at == 'x' && isxdigit((unsigned char)at[1])))
		return pass_code(scanner, out);
	if (!letter && isalpha((unsigned char)*at))
		return "unknown escape; in single quotes a backslash stays as it is";
	/* Besides C's escapes, there are two ways to keep "${" from being refused. */
	if (!letter && !strchr("\\\"'?$", *at) && (*at != '{' || at[-2] != '$'))
		token->lost_backslash = true;
	*out = letter ? codes[letter - letters] : *at;
	scanner->at++;
	return NULL;
}

static const char *pass_quoted_character(struct scanner *scanner,
					 struct token *token, char *out)
{
	const char *at = scanner->at;

	if (!*at || *at == '\n')
		return "the quotation is not closed on its line";
	if (token->quote == '"' && at_pair(scanner, "${"))
		return variable;
	*out = *scanner->at++;
	if (*at != '\\' || !at[1] || at[1] == '\n')
		return NULL;
	if (token->quote == '"')
		return pass_escape(scanner, token, out);
	token->lost_backslash |= at[1] == '\\';
	if (at[1] == '\\' || at[1] == '\'')
		*out = *scanner->at++;
	return NULL;
}

static const char *pass_quotation(struct scanner *scanner, struct token *token,
				  char *out)
{
	const char *fault = NULL;

	while (!fault && *scanner->at != token->quote)
		fault = pass_quoted_character(scanner, token, out++);
	if (fault)
		return fault;
	token->len = scanner->at - token->at;
	if (!is_utf8(token->at, token->len))
		return "the text is not UTF-8; save the file as UTF-8";
	scanner->at++;
	return NULL;
}

static bool at_word_end(const struct scanner *scanner)
{
	return strchr(BLANKS SIGNS QUOTES "#", *scanner->at) ||
	       at_pair(scanner, "+=") || at_pair(scanner, "/*");
}

static const char *pass_word(struct scanner *scanner, struct token *token,
			     char *out)
{
	for (; !at_word_end(scanner); *out++ = *scanner->at++) {
		if (at_pair(scanner, "${"))
			return variable;
		if (strchr("*+", *scanner->at))
			return "'*' and '+' must be in quotes, and are no wildcards";
		if (!isascii(*scanner->at))
			return "a character outside ASCII must be in plain quotes";
	}
	token->len = scanner->at - token->at;
	return NULL;
}

static const char *pass_token(struct scanner *scanner, struct token *token)
{
	char first = *scanner->at, *out;

	*token = (struct token){ .kind = TOKEN_END, .at = scanner->at };
	if (!first)
		return NULL;
	if (strchr(SIGNS, first) || at_pair(scanner, "+=")) {
		token->kind = (unsigned char)first;
		token->len = first == '+' ? 2 : 1;
		scanner->at += token->len;
		return NULL;
	}
	if (strchr(QUOTES, first)) {
		token->quote = first;
		token->at = ++scanner->at;
	}
	out = scanner->texts + (token->at - scanner->file);
	token->kind = TOKEN_TEXT;
	token->text = out;
	return token->quote ? pass_quotation(scanner, token, out) :
			      pass_word(scanner, token, out);
}

void scanner_refuse(struct scanner *scanner, const char *at, const char *format,
		    ...)
{
	va_list args;

	if (scanner->fault_at)
		return;
	va_start(args, format);
	vsnprintf(scanner->fault, sizeof(scanner->fault), format, args);
	va_end(args);
	scanner->fault_at = at;
	scanner->ahead.kind = TOKEN_END;
}

struct token scanner_take(struct scanner *scanner)
{
	struct token token = scanner->ahead;
	const char *fault;

	if (scanner->fault_at)
		return token;
	fault = pass_gap(scanner, &token) ?:
					    pass_token(scanner, &scanner->ahead);
	if (fault)
		scanner_refuse(scanner, scanner->at, "%s", fault);
	return token;
}

void scanner_init(struct scanner *scanner, const char *file)
{
	*scanner =
		(struct scanner){ .file = file, .ahead.at = file, .at = file };
	scanner->texts = calloc(1, strlen(file) + 1);
	if (!scanner->texts)
		scanner_refuse(scanner, file, "%s", strerror(ENOMEM));
	scanner_take(scanner);
}

int scanner_line(const struct scanner *scanner, const char *at)
{
	int line = 1;

	while (at > scanner->file)
		line += *--at == '\n';
	return line;
}
