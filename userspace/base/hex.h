/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Octets as hexadecimal text. */
#ifndef BASE_HEX_H
#define BASE_HEX_H

#include <stdio.h>
#include <sys/types.h>

/* The value of a hexadecimal digit, or -1 */
int hex_digit(char digit);

/*
 * Read pairs of digits, perhaps after "0x" or with colons between them.
 * Returns the number of octets, -EINVAL, or -E2BIG if they exceed @room.
 */
ssize_t hex_parse(const char *text, void *out, size_t room);

/* @text needs room for 2 * @len + 1 characters. Returns @text. */
char *hex_format(const void *data, size_t len, char *text);

void hex_print(FILE *out, const void *data, size_t len);

#endif /* BASE_HEX_H */
