/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Slips that libConfuse would take, though for something else than was meant. */
#ifndef RSVPDIAGD_CONFIG_SLIPS_H
#define RSVPDIAGD_CONFIG_SLIPS_H

/*
 * Check @text and blank out its comments. Returns NULL, or what is wrong on line
 * *@line, which lasts until the next call.
 */
const char *config_find_slip(char *text, int *line);

#endif /* RSVPDIAGD_CONFIG_SLIPS_H */
