/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The names of flags. They are a public interface. */
#ifndef OBJECTS_FLAGS_H
#define OBJECTS_FLAGS_H

#include <jansson.h>
#include <stdint.h>
#include <stdio.h>

/* A table of these ends with a NULL name. */
struct flag_name {
	uint32_t bit;
	const char *name;
};

extern const struct flag_name error_flags[], session_attribute_flags[],
	recorded_node_flags[], recorded_label_flags[], fast_reroute_flags[],
	admin_status_flags[], capability_flags[];

/* A new array with the name of each of @flags that has one */
json_t *flag_names_json(const struct flag_name *table, uint32_t flags);

/* Print such an array as " (in place, not guilty)", unless it is empty. */
void flag_names_print(FILE *out, const json_t *names);

#endif /* OBJECTS_FLAGS_H */
