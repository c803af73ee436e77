/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Numbers, and rates and sizes in the units of tc(8). */
#ifndef BASE_UNITS_H
#define BASE_UNITS_H

#include <stdbool.h>
#include <stdint.h>

#define UNITS_TEXT_MAX 32

/* Decimal, or hexadecimal after "0x", from 0 to @max */
bool number_parse(const char *text, uint32_t max, uint32_t *value);

/* Write up to ten digits and no NUL, and return where they end. */
char *decimal_format(char *text, uint32_t value);

/* Octets a second, from "1.5mbit", "200kbps", "inf" or a number of bits */
bool rate_parse(const char *text, float *rate);

/* Octets, from "16kb", "1mbit" or a number of octets */
bool size_parse(const char *text, double *size);

/*
 * Each returns @text. A value that is finite and not negative reads back as
 * the same float.
 */
const char *rate_format(float rate, char text[UNITS_TEXT_MAX]);
const char *size_format(float size, char text[UNITS_TEXT_MAX]);

#endif /* BASE_UNITS_H */
