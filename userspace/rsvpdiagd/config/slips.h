/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Values that could be read, but perhaps as something else than was meant. */
#ifndef RSVPDIAGD_CONFIG_SLIPS_H
#define RSVPDIAGD_CONFIG_SLIPS_H

#include "scanner.h"

/* Each returns NULL, or what is wrong. */

/* For text that nothing else can check: a program's argument, or an error's name */
const char *text_slip(const struct token *value);
const char *ifname_slip(const struct token *value,
			const char *const *not_names);

/* Is @value a program without arguments, and the comment after it surely one? */
bool comment_follows_program(const struct token *value);

#endif /* RSVPDIAGD_CONFIG_SLIPS_H */
