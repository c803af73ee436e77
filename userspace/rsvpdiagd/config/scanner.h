/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The file's tokens, as libConfuse will see them. */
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
 * @text: as it is written, but without its quotes
 * @len: the length of that
 * @quote: the character around it, or 0
 * @cut: a '#' in the middle of the word has made the rest a comment
 */
struct token {
	int kind;
	const char *text;
	size_t len;
	char quote;
	bool cut;
};

/**
 * struct scanner - a place in the file
 * @ahead: the token that scanner_take() will return
 * @at: what follows that one
 * @outermost_brace: the '{' that began the present section
 * @depth: how many braces are open
 * @fault: the first thing that was wrong, or NULL
 * @fault_at: where it is
 */
struct scanner {
	struct token ahead;
	char *at;
	char *outermost_brace;
	unsigned int depth;
	const char *fault;
	const char *fault_at;
};

/*
 * Scanning blanks out the comments in @text, after which libConfuse 3.3 miscounts
 * lines. It also refuses what that would take without a word: a file that ends inside
 * a section or a string, stray characters, unknown escapes, and ${NAME}, which it
 * reads from our environment.
 */
void scanner_init(struct scanner *scanner, char *text);

/* After a fault, every token is TOKEN_END. */
struct token scanner_take(struct scanner *scanner);

/* Note @fault at @at, unless it is NULL or there is an earlier one. */
void scanner_refuse(struct scanner *scanner, const char *at, const char *fault);

/* Is @token this word, in any case and with or without quotes? */
bool token_is(const struct token *token, const char *word);

#endif /* RSVPDIAGD_CONFIG_SCANNER_H */
