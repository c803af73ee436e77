/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The settings of the configuration file, and how each is read. */
#ifndef RSVPDIAGD_CONFIG_SETTINGS_H
#define RSVPDIAGD_CONFIG_SETTINGS_H

#include "config.h"

enum section {
	SECTION_TOP,
	SECTION_LOG,
	SECTION_ACTIONS,
	SECTION_ERROR,
	SECTION_RESPONDER,
	SECTION_RULE,
	SECTION_LEARN,
	SECTION_HISTORY,
	SECTIONS
};

extern const char *const section_names[SECTIONS];

/* A configuration in the making, with the sections that are still open */
struct draft {
	struct config config;
	struct error_rule error;
	struct rsvpdiag_rule rule;
};

/**
 * struct setting - one "name = value"
 * @section: where it may appear
 * @name: its name
 * @read: stores @text at @to. Returns NULL, or what is wrong with it.
 * @offset: of @to in &struct draft
 * @min: the least number
 * @max: the greatest number, or the most members of a list
 * @list: it takes {a, b}, and @read is called for each member
 * @free_text: any text will do, so nothing shows if a part of it was lost
 * @field: the RSVPDIAG_CONFIG_ flag that it sets, if any
 * @if_empty: what is wrong with an empty list, if anything
 * @not_names: if it names interfaces, the words that may be mistaken for keywords
 */
struct setting {
	enum section section;
	const char *name;
	const char *(*read)(const struct setting *setting, const char *text,
			    void *to);
	size_t offset;
	uint32_t min;
	uint32_t max;
	bool list;
	bool free_text;
	uint32_t field;
	const char *if_empty;
	const char *const *not_names;
};

#define MAX_SETTINGS 40

/* Ends in one with no name. */
extern const struct setting settings[MAX_SETTINGS];

/* NULL if @section has none of that name */
const struct setting *setting_named(enum section section, const char *name);

extern const struct draft draft_defaults;

/* The action of a rule that has not named one */
#define NO_ACTION UINT8_MAX

#endif /* RSVPDIAGD_CONFIG_SETTINGS_H */
