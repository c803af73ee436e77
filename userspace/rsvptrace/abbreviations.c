// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "abbreviations.h"

#include <string.h>

#include "path/memory.h"

const struct long_option *long_option_named(const struct long_option *table,
					    const char *word, size_t len)
{
	const struct long_option *first = NULL;
	unsigned int count = 0;

	for (; table->name; table++) {
		if (strncmp(table->name, word, len) != 0)
			continue;
		if (!table->name[len])
			return table;
		first = first ?: table;
		count += table->generation == first->generation;
	}
	return count == 1 ? first : NULL;
}

const struct option *long_option_spellings(const struct long_option *table)
{
	struct option *all = must_allocate(sizeof(*all));
	size_t count = 0;

	for (const struct long_option *each = table; each->name; each++) {
		for (size_t len = 1; len <= strlen(each->name); len++) {
			if (long_option_named(table, each->name, len) != each)
				continue;
			all = must_resize(all, count + 2, sizeof(*all));
			all[count++] = (struct option){
				memcpy(must_allocate(len + 1), each->name, len),
				each->has_arg, NULL, each->val
			};
		}
	}
	all[count] = (struct option){};
	return all;
}
