// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <stdarg.h>
#include <stdio.h>

#include "base/addr.h"
#include "base/devices.h"
#include "base/hex.h"
#include "base/units.h"
#include "grammar/words.h"
#include "proto/wire.h"

/* A word may be kilobytes of hex: leave room for what is wrong with it. */
#define WORD "\"%.64s\""

/* Escapes keep a terminal safe, and show up characters that look like others. */
void words_set_error(struct words *words, const char *format, ...)
{
	char *out = words->error, *end = out + sizeof(words->error);
	char text[sizeof(words->error)];
	const unsigned char *next;
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	for (next = (unsigned char *)text;
	     *next && (size_t)(end - out) > sizeof("\\xff"); next++) {
		if (*next >= ' ' && *next <= '~')
			*out++ = *next;
		else
			out += sprintf(out, "\\x%02x", *next);
	}
	*out = '\0';
}

int words_accept_any(struct words *words, const char *const *keywords)
{
	const char *word = words_left(words) ? *words->next : "";

	for (int i = 0; keywords[i]; i++) {
		if (same_word(word, keywords[i])) {
			words->next++;
			return i;
		}
	}
	return -1;
}

int words_unexpected(struct words *words, const char *expected)
{
	if (words_left(words))
		return words_fail(words, "unexpected " WORD ": expected %s",
				  *words->next, expected);
	if (words->next == words->start)
		return words_fail(words, "expected %s", expected);
	return words_fail(words, "expected %s after " WORD, expected,
			  words->next[-1]);
}

int words_bad_value(struct words *words, const char *why)
{
	if (words->next - words->start < 2)
		return words_fail(words, WORD ": %s", words->next[-1], why);
	return words_fail(words, "%.64s " WORD ": %s", words->next[-2],
			  words->next[-1], why);
}

int words_once(struct words *words, unsigned int *seen, unsigned int index)
{
	if (*seen & 1U << index)
		return words_fail(words, WORD " is given twice",
				  words->next[-1]);
	*seen |= 1U << index;
	return 0;
}

int words_expect(struct words *words, const char *keyword)
{
	char quoted[32];

	if (words_accept(words, keyword))
		return 0;
	snprintf(quoted, sizeof(quoted), "\"%s\"", keyword);
	return words_unexpected(words, quoted);
}

int words_expect_end(struct words *words)
{
	return words_left(words) ? words_unexpected(words, "no more words") : 0;
}

int words_string(struct words *words, const char **value)
{
	if (!words_left(words)) {
		words_unexpected(words, "a value");
		return -EINVAL;
	}
	*value = *words->next++;
	return 0;
}

int words_number(struct words *words, uint32_t max, uint32_t *value)
{
	const char *text;
	char why[48];

	if (words_string(words, &text))
		return -EINVAL;
	if (number_parse(text, max, value))
		return 0;
	snprintf(why, sizeof(why), "not a number from 0 to %u", max);
	return words_bad_value(words, why);
}

int words_addr(struct words *words, struct rsvpdiag_addr *addr)
{
	const char *text;

	if (words_string(words, &text))
		return -EINVAL;
	if (!addr_parse(text, addr))
		return words_bad_value(words, "not an IPv4 or IPv6 address");
	return 0;
}

int words_device(struct words *words, uint32_t *index)
{
	const char *name;

	if (words_string(words, &name))
		return -EINVAL;
	*index = device_index(name);
	return *index ? 0 : words_bad_value(words, "no such device");
}

int words_choice(struct words *words, const char *const *choices,
		 uint32_t *index)
{
	int found = words_accept_any(words, choices);
	char why[128] = "not one of:";
	const char *text;
	size_t len;

	if (found >= 0) {
		*index = found;
		return 0;
	}
	if (words_string(words, &text))
		return -EINVAL;
	for (; *choices; choices++) {
		len = strlen(why);
		snprintf(why + len, sizeof(why) - len, " %s", *choices);
	}
	return words_bad_value(words, why);
}

int words_object(struct words *words, void *out, size_t room)
{
	const char *text;
	ssize_t len;

	if (words_string(words, &text))
		return -EINVAL;
	len = hex_parse(text, out, room);
	if (len == -E2BIG)
		return words_bad_value(words, "too long");
	if (len < 0)
		return words_bad_value(words, "not pairs of hex digits");
	if (!rsvp_object_ok(out, (u8 *)out + len) ||
	    rsvp_object_len(out) != (size_t)len)
		return words_bad_value(
			words,
			"not one whole RSVP object: its first two octets must give its length, a multiple of 4");
	return 0;
}
