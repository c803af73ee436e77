/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * Where a device need not exist yet, a mistaken name would silently match nothing.
 * These are the mistakes that rsvpctl and rsvpdiagd.conf refuse.
 */
#ifndef BASE_DEVICE_SLIPS_H
#define BASE_DEVICE_SLIPS_H

#include <stdbool.h>
#include <stddef.h>

#define LIST_OFF_NOT_ALONE "off cannot go with devices"
#define LISTS_TOO_LONG "more than 128 devices in early and prefetch together"

enum device_slip {
	SLIP_NONE,
	SLIP_KEYWORD,
	SLIP_SEMICOLON,
	SLIP_PUNCTUATION,
	SLIP_LIST,
	SLIP_PATTERN,
};

/**
 * struct device_word - a device's name as a user gave it
 * @name: what it comes to
 * @written: how it was written, without quotes
 * @len: the length of that
 * @quoted: it was in quotes, which allow most punctuation
 * @escapes: a backslash in @written shows that the next character is meant
 */
struct device_word {
	const char *name;
	const char *written;
	size_t len;
	bool quoted;
	bool escapes;
};

/* Words that look like keywords of these settings, but are not. Each ends in NULL. */
extern const char *const iif_not_names[], *const list_not_names[];

/* The name of a device that exists is never a slip. */
enum device_slip device_slip(const struct device_word *word,
			     const char *const *not_names);

#endif /* BASE_DEVICE_SLIPS_H */
