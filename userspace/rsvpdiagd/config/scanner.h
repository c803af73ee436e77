/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The file's tokens. */
#ifndef RSVPDIAGD_CONFIG_SCANNER_H
#define RSVPDIAGD_CONFIG_SCANNER_H

#include <stdbool.h>
#include <stddef.h>

/* Any other token's kind is its first character, so "+=" is '+'. */
enum {
	TOKEN_END,
	TOKEN_TEXT,
};

/**
 * struct token - a word, a quotation or a sign
 * @kind: TOKEN_END, TOKEN_TEXT or a character
 * @at: its place in the file, after any opening quote
 * @len: its length there, without quotes
 * @text: what a word or quotation comes to
 * @quote: the character around it, or 0
 * @lost_backslash: @text lacks a backslash that may have been meant to stay
 * @doubt: a comment after it that may have been meant as text, or NULL
 */
struct token {
	int kind;
	const char *at;
	size_t len;
	const char *text;
	char quote;
	bool lost_backslash;
	const char *doubt;
};

/**
 * struct scanner - a place in the file
 * @file: the whole of it
 * @texts: as long as @file; a token's text is kept here, at its offset in @file
 * @ahead: the token that scanner_take() will return
 * @at: what follows that one
 * @fault: the first thing that was wrong
 * @fault_at: where it is, or NULL if all is well
 */
struct scanner {
	const char *file;
	char *texts;
	struct token ahead;
	const char *at;
	char fault[384];
	const char *fault_at;
};

/* The caller frees @scanner->texts. */
void scanner_init(struct scanner *scanner, const char *file);

/* After a fault, every token is TOKEN_END. */
struct token scanner_take(struct scanner *scanner);

/* Note a fault at @at, unless there is one already. */
__attribute__((format(printf, 3, 4))) void
scanner_refuse(struct scanner *scanner, const char *at, const char *format,
	       ...);

int scanner_line(const struct scanner *scanner, const char *at);

#endif /* RSVPDIAGD_CONFIG_SCANNER_H */
