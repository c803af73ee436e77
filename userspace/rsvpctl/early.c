// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* A name may hold a comma or be "off", so a backslash makes the next letter plain. */
#include "early.h"

#include <string.h>

#include "base/devices.h"
#include "grammar/print.h"

/* Returns what follows the name, or NULL if no device can have it. */
static const char *read_name(const char *text, struct rsvpdiag_device *device)
{
	size_t len = 0;

	for (; *text && *text != ','; text++) {
		text += *text == '\\' && text[1];
		if (len == IF_NAMESIZE - 1)
			return NULL;
		device->name[len++] = *text;
	}
	device->name[len] = '\0';
	return device_name_fault(device->name) ? NULL : text;
}

int early_read(struct words *words,
	       struct rsvpdiag_device devices[RSVP_DIAG_MAX_EARLY],
	       struct rsvpdiag_config *config)
{
	const char *text;

	config->early = devices;
	if (words_accept(words, "off"))
		return 0;
	if (words_string(words, &text))
		return -EINVAL;
	do {
		if (config->n_early == RSVP_DIAG_MAX_EARLY)
			return words_bad_value(words, "more than 128 devices");
		text = read_name(text, &devices[config->n_early++]);
		if (!text)
			return words_bad_value(
				words,
				"not \"off\", or names of devices with commas between them");
	} while (*text++);
	return 0;
}

void early_print(const struct rsvpdiag_config *config)
{
	char word[2 * IF_NAMESIZE * RSVP_DIAG_MAX_EARLY], *end = word;

	for (size_t i = 0; i < config->n_early; i++) {
		const char *name = config->early[i].name;

		if (i)
			*end++ = ',';
		if (!strcasecmp(name, "off"))
			*end++ = '\\';
		for (; *name; *end++ = *name++)
			if (*name == ',' || *name == '\\')
				*end++ = '\\';
	}
	*end = '\0';
	print_word(stdout, config->n_early ? word : "off");
}
