// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "base/escape.h"

#include <stdbool.h>
#include <string.h>

size_t utf8_decode(const uint8_t *text, size_t room, uint32_t *code)
{
	static const uint32_t least[] = { 0, 0, 0x80, 0x800, 0x10000 };
	size_t len;

	*code = text[0];
	if (*code < 0x80)
		return 1;
	if (*code < 0xc0 || *code >= 0xf8)
		return 0;
	len = 2 + (*code >= 0xe0) + (*code >= 0xf0);
	if (len > room)
		return 0;
	*code &= 0x7f >> len;
	for (size_t i = 1; i < len; i++) {
		if ((text[i] & 0xc0) != 0x80)
			return 0;
		*code = *code << 6 | (text[i] & 0x3f);
	}
	if (*code < least[len] || *code > 0x10ffff ||
	    (*code >= 0xd800 && *code <= 0xdfff))
		return 0;
	return len;
}

static bool needs_escape(uint32_t code)
{
	static const uint32_t ranges[][2] = {
		{ 0x0000, 0x001f }, /* C0 controls */
		{ '\\', '\\' },
		{ 0x007f, 0x009f }, /* DEL and C1 controls */
		{ 0x061c, 0x061c }, /* Arabic letter mark */
		{ 0x200e, 0x200f }, /* direction marks */
		{ 0x2028, 0x202e }, /* separators, embeddings and overrides */
		{ 0x2066, 0x206f }, /* isolates and old format controls */
		{ 0xfeff, 0xfeff }, /* byte-order mark */
	};

	for (size_t i = 0; i < sizeof(ranges) / sizeof(ranges[0]); i++) {
		if (code >= ranges[i][0] && code <= ranges[i][1])
			return true;
	}
	return false;
}

char *escape_text(char *out, size_t size, const void *text, size_t len)
{
	const uint8_t *octets = text;
	size_t used = 0, taken;

	for (size_t at = 0; at < len; at += taken ? taken : 1) {
		char piece[sizeof("\\u'10FFFF'")];
		size_t piece_len;
		uint32_t code;

		taken = utf8_decode(octets + at, len - at, &code);
		piece_len = taken;
		if (!taken)
			piece_len = sprintf(piece, "\\x%02X", octets[at]);
		else if (needs_escape(code))
			piece_len = sprintf(piece, "\\u'%04X'", code);
		else
			memcpy(piece, octets + at, taken);
		if (piece_len >= size - used)
			break;
		memcpy(out + used, piece, piece_len);
		used += piece_len;
	}
	out[used] = '\0';
	return out;
}

void escape_print_quoted(FILE *out, const char *escaped)
{
	fputc('"', out);
	for (; *escaped; escaped++) {
		if (*escaped == '"')
			fputs("\\u'0022'", out);
		else
			fputc(*escaped, out);
	}
	fputc('"', out);
}
