/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Make text from the network safe for terminals, logs and JSON. */
#ifndef BASE_ESCAPE_H
#define BASE_ESCAPE_H

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

/* The length of the character at @text, or 0 if it is not RFC 3629 UTF-8 */
size_t utf8_decode(const uint8_t *text, size_t room, uint32_t *code);

/* Room for any @len octets once escaped, with the final NUL */
#define ESCAPED_SIZE(len) (8 * (len) + 1)

/*
 * Write @len octets of @text to @out as one line of valid UTF-8, and return
 * @out. Control, bidirectional and line-separating characters and the
 * backslash become \u'XXXX' (RFC 5137 section 5.1), and an octet that is not
 * UTF-8 becomes \xXX. What does not fit in @size, which is at least 1, is cut
 * off between characters.
 */
char *escape_text(char *out, size_t size, const void *text, size_t len);

/* Print @escaped in double quotes, so that it cannot pass for other fields. */
void escape_print_quoted(FILE *out, const char *escaped);

#endif /* BASE_ESCAPE_H */
