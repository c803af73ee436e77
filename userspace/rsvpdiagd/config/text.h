/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What libConfuse would get wrong in a file, mended or refused beforehand. */
#ifndef RSVPDIAGD_CONFIG_TEXT_H
#define RSVPDIAGD_CONFIG_TEXT_H

/*
 * Blank out the comments, after which libConfuse 3.3 miscounts lines. Refuse
 * what it would take without a word: a file that ends inside a section or a
 * string, stray characters, and ${NAME}, which it reads from our environment.
 * Returns NULL, or what is wrong on line *@line.
 */
const char *config_text_prepare(char *text, int *line);

#endif /* RSVPDIAGD_CONFIG_TEXT_H */
