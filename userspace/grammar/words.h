/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* A cursor over the words of a command, in the manner of ip(8). */
#ifndef GRAMMAR_WORDS_H
#define GRAMMAR_WORDS_H

#include <errno.h>
#include <rsvpdiag.h>

#include "base/word.h"

/*
 * Functions that return int give 0, or -EINVAL with a message in @error that
 * names the word and is safe to print. Keywords match in any case.
 */
struct words {
	char **start;
	char **next;
	char **end;
	char error[512];
};

static inline void words_init(struct words *words, int argc, char **argv)
{
	words->start = argv;
	words->next = argv;
	words->end = argv + argc;
	words->error[0] = '\0';
}

static inline bool words_left(const struct words *words)
{
	return words->next < words->end;
}

static inline bool words_at(const struct words *words, const char *keyword)
{
	return words_left(words) && same_word(*words->next, keyword);
}

/* Take the next word if it is @keyword. */
static inline bool words_accept(struct words *words, const char *keyword)
{
	if (!words_at(words, keyword))
		return false;
	words->next++;
	return true;
}

/* Take the next word if it is in the NULL-ended list. Its index, or -1. */
int words_accept_any(struct words *words, const char *const *keywords);

__attribute__((format(printf, 2, 3))) void
words_set_error(struct words *words, const char *format, ...);

/* A macro, so that static analysis sees the result. */
#define words_fail(words, ...) (words_set_error(words, __VA_ARGS__), -EINVAL)

/* Fail over the next word, or the lack of one; @expected would have done. */
int words_unexpected(struct words *words, const char *expected);

/* Fail over the value that was just taken: KEYWORD "VALUE": @why. */
int words_bad_value(struct words *words, const char *why);

/* Note in @seen that keyword number @index was just taken, unless twice. */
int words_once(struct words *words, unsigned int *seen, unsigned int index);

int words_expect(struct words *words, const char *keyword);
int words_expect_end(struct words *words);

/* These take the value of the keyword that was just taken. */
int words_string(struct words *words, const char **value);
int words_number(struct words *words, uint32_t max, uint32_t *value);
int words_addr(struct words *words, struct rsvpdiag_addr *addr);
int words_device(struct words *words, uint32_t *index);
/* One of the NULL-ended list */
int words_choice(struct words *words, const char *const *choices,
		 uint32_t *index);
/* One whole RSVP object in hex, to @out, which is aligned to four octets */
int words_object(struct words *words, void *out, size_t room);

#endif /* GRAMMAR_WORDS_H */
