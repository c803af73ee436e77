/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* State as the words of rsvpctl commands. */
#ifndef GRAMMAR_PRINT_H
#define GRAMMAR_PRINT_H

#include <rsvpdiag.h>
#include <stdio.h>

/*
 * What is printed reads back as the same octets: an object that words cannot
 * express comes out in hex. Objects must be well framed and aligned to four
 * octets. Nothing here starts with a space or ends the line, so a command is
 *
 *	fputs("path replace ", out); print_path(out, path); putc('\n', out);
 */

/* One word, in quotes if a batch file or a terminal needs them */
void print_word(FILE *out, const char *word);
void print_device(FILE *out, const char *keyword, uint32_t index);

void print_session(FILE *out, const void *session);
void print_sender(FILE *out, const void *sender);
void print_owner(FILE *out, uint8_t owner);
/* Unlike the rest, this starts with a space. */
void print_vrf(FILE *out, uint32_t vrf);
void print_key(FILE *out, const struct rsvpdiag_key *key);

/* The arguments of "path add" */
void print_path(FILE *out, const struct rsvpdiag_path *path);

/* The arguments of "resv add" after KEY. @oif, unless NULL, names the device. */
void print_resv(FILE *out, const struct rsvpdiag_resv *resv, const char *oif);
void print_keyed_resv(FILE *out, const struct rsvpdiag_key *key,
		      const struct rsvpdiag_resv *resv, const char *oif);

/* The arguments of "history replace" */
void print_record(FILE *out, const struct rsvpdiag_record *record);

#endif /* GRAMMAR_PRINT_H */
