/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The names of RSVP's numbers. Each is NULL for a number that we do not know. */
#ifndef OBJECTS_NAMES_H
#define OBJECTS_NAMES_H

#include "lib/object_list.h"

#define RSVP_MSG_RECOVERY_PATH 30

#define ERROR_VALUE_TEXT_MAX 64

/* A table of these ends with a NULL name. */
struct name {
	unsigned int number;
	const char *name;
};

const char *name_of(const struct name *table, unsigned int number);

/* "Path", "ResvErr", "DREQ" */
const char *rsvp_type_name(unsigned int type);

/* "SENDER_TSPEC" */
const char *rsvp_class_name(unsigned int class_num);

/*
 * The class called @name, or -1. Case does not matter, '-' stands for '_',
 * and short forms such as "tspec", "filter", "hop" and "ero" are known.
 */
int rsvp_class_by_name(const char *name);

/* The Error Code of an ERROR_SPEC, and its Error Value under that code */
const char *rsvp_error_code_name(unsigned int code);
const char *rsvp_error_value_name(unsigned int code, unsigned int value);

/* That name; else, in @text, the class, style or private code that @value holds */
const char *rsvp_error_value_text(unsigned int code, unsigned int value,
				  char text[ERROR_VALUE_TEXT_MAX]);

/* "no_path_state", for one bit of a DIAG_RESPONSE's R-error */
const char *rsvp_r_error_name(unsigned int bit);

/* "set-down", "no-carrier" or just "down", by &enum rsvpdiag_evidence_flag bits */
const char *link_state_name(unsigned int flags);

/* "agrees", "no-route" and so on, for an &enum rsvpdiag_forwarding_state */
const char *forwarding_name(unsigned int state);

#endif /* OBJECTS_NAMES_H */
