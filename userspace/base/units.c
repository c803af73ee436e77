// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <ctype.h>
#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/hex.h"
#include "base/units.h"
#include "base/word.h"

struct unit {
	const char *suffix;
	double octets;
};

/* The first five are the ones that are printed, in ascending order. */
static const struct unit rate_units[] = { { "bit", 1 / 8.0 },
					  { "Kbit", 1e3 / 8 },
					  { "Mbit", 1e6 / 8 },
					  { "Gbit", 1e9 / 8 },
					  { "Tbit", 1e12 / 8 },
					  { "bps", 1 },
					  { "Kbps", 1e3 },
					  { "Mbps", 1e6 },
					  { "Gbps", 1e9 },
					  { "Tbps", 1e12 },
					  { "Kibit", 0x1p10 / 8 },
					  { "Mibit", 0x1p20 / 8 },
					  { "Gibit", 0x1p30 / 8 },
					  { "Tibit", 0x1p40 / 8 },
					  { "Kibps", 0x1p10 },
					  { "Mibps", 0x1p20 },
					  { "Gibps", 0x1p30 },
					  { "Tibps", 0x1p40 },
					  {} };

#define PRINTED_RATE_UNITS 5

/* As in tc, a size's prefixes are binary, even before "bit". */
static const struct unit size_units[] = { { "b", 1 },
					  { "Kb", 0x1p10 },
					  { "Mb", 0x1p20 },
					  { "Gb", 0x1p30 },
					  { "K", 0x1p10 },
					  { "M", 0x1p20 },
					  { "G", 0x1p30 },
					  { "Kbit", 0x1p10 / 8 },
					  { "Mbit", 0x1p20 / 8 },
					  { "Gbit", 0x1p30 / 8 },
					  {} };

#define PRINTED_SIZE_UNITS 4

bool number_parse(const char *text, uint32_t max, uint32_t *value)
{
	unsigned int base = 10, digit;
	uint64_t sum = 0;

	if (text[0] == '0' && (text[1] == 'x' || text[1] == 'X')) {
		base = 16;
		text += 2;
	}
	do {
		digit = hex_digit(*text);
		sum = sum * base + digit;
		if (digit >= base || sum > max)
			return false;
	} while (*++text);
	*value = sum;
	return true;
}

char *decimal_format(char *text, uint32_t value)
{
	if (value >= 10)
		text = decimal_format(text, value / 10);
	*text = '0' + value % 10;
	return text + 1;
}

/* Returns what follows the number, or NULL. */
static const char *decimal_parse(const char *text, double *value)
{
	unsigned long whole;
	char *end;

	/* libc would also take a sign, a space, "nan" and "inf". */
	if (!isdigit((unsigned char)*text) && *text != '.')
		return NULL;
	/* Most are whole, and strtoul() takes a sixth of strtod()'s instructions. */
	whole = strtoul(text, &end, 10);
	*value = whole;
	if (*end == '.' || *end == 'e' || *end == 'E' || whole == ULONG_MAX)
		*value = strtod(text, &end);
	return end;
}

static bool quantity_parse(const char *text, const struct unit *unit,
			   double *octets)
{
	const char *suffix = decimal_parse(text, octets);

	if (!suffix)
		return false;
	/* A bare number is in the first unit. */
	while (*suffix && !same_word(suffix, unit->suffix))
		if (!(++unit)->suffix)
			return false;
	*octets *= unit->octets;
	return isfinite((float)*octets);
}

bool rate_parse(const char *text, float *rate)
{
	double octets;

	if (quantity_parse(text, rate_units, &octets)) {
		*rate = octets;
		return true;
	}
	*rate = INFINITY;
	return !strcasecmp(text, "inf") || !strcasecmp(text, "infinity");
}

bool size_parse(const char *text, double *size)
{
	return quantity_parse(text, size_units, size);
}

/* Use as few digits as will read back as @value. */
static const char *quantity_format(float value, const struct unit *units,
				   const struct unit *unit, char *text)
{
	double read_back;
	int digits;

	if (!isfinite(value)) {
		snprintf(text, UNITS_TEXT_MAX, "%g", value);
		return text;
	}
	for (digits = FLT_DIG; digits <= FLT_DECIMAL_DIG; digits++) {
		snprintf(text, UNITS_TEXT_MAX, "%.*g%s", digits,
			 value / unit->octets, unit->suffix);
		if (quantity_parse(text, units, &read_back) &&
		    (float)read_back == value)
			break;
	}
	return text;
}

const char *rate_format(float rate, char text[UNITS_TEXT_MAX])
{
	const struct unit *unit = rate_units + PRINTED_RATE_UNITS - 1;

	while (unit > rate_units && !(rate >= (float)unit->octets))
		unit--;
	return quantity_format(rate, rate_units, unit, text);
}

const char *size_format(float size, char text[UNITS_TEXT_MAX])
{
	const struct unit *unit = size_units + PRINTED_SIZE_UNITS - 1;

	if (!(size >= 0 && size <= (double)UINT32_MAX) || size != floorf(size))
		return quantity_format(size, size_units, size_units, text);
	/* A larger unit only where it divides: 1500b is clearer than 1.46Kb. */
	while (unit > size_units &&
	       (size == 0 || (uint32_t)size % (uint32_t)unit->octets))
		unit--;
	snprintf(text, UNITS_TEXT_MAX, "%u%s", (uint32_t)(size / unit->octets),
		 unit->suffix);
	return text;
}
