// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <errno.h>
#include <stdint.h>

#include "base/hex.h"

int hex_digit(char digit)
{
	if (digit >= '0' && digit <= '9')
		return digit - '0';
	digit |= 'a' - 'A';
	return digit >= 'a' && digit <= 'f' ? digit - 'a' + 10 : -1;
}

ssize_t hex_parse(const char *text, void *out, size_t room)
{
	uint8_t *octets = out;
	size_t len = 0;
	int high, low;

	if (text[0] == '0' && (text[1] == 'x' || text[1] == 'X'))
		text += 2;
	for (; *text; text += 2) {
		if (len && *text == ':')
			text++;
		high = hex_digit(text[0]);
		low = high < 0 ? -1 : hex_digit(text[1]);
		if (low < 0)
			return -EINVAL;
		if (len == room)
			return -E2BIG;
		octets[len++] = high << 4 | low;
	}
	return len;
}

char *hex_format(const void *data, size_t len, char *text)
{
	static const char digits[] = "0123456789abcdef";
	const uint8_t *octets = data;
	size_t i;

	for (i = 0; i < len; i++) {
		text[2 * i] = digits[octets[i] >> 4];
		text[2 * i + 1] = digits[octets[i] & 0xf];
	}
	text[2 * len] = '\0';
	return text;
}

void hex_print(FILE *out, const void *data, size_t len)
{
	const uint8_t *octets = data;

	for (size_t i = 0; i < len; i++)
		fprintf(out, "%02x", octets[i]);
}
