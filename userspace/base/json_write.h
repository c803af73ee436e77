/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Compact JSON, for programs that print a great deal of it. */
#ifndef BASE_JSON_WRITE_H
#define BASE_JSON_WRITE_H

#include <jansson.h>
#include <stdio.h>

/* Print what json_dumpf() does with JSON_COMPACT. @json must have no cycle. */
void json_write(FILE *out, const json_t *json);

/*
 * Take @json, and return a value that only json_write() understands. That prints
 * it as it would @json, but in one piece. NULL if there is no memory.
 */
json_t *json_freeze(json_t *json);

/* Take a frozen object that has members, and add those. Once for each @json. */
void put_frozen_members(json_t *json, json_t *frozen);

#endif /* BASE_JSON_WRITE_H */
