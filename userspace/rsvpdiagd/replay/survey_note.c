// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <search.h>
#include <stdlib.h>

#include "survey_note.h"

/* About 75 MiB. Past that, a Path is judged by its own objects. */
#define MAX_NOTES 400000

struct subject subject_of_session(struct survey *survey, const struct rx *rx)
{
	return (struct subject){
		.survey = survey,
		.session = rx->key.object,
		.sender.object.length = htons(sizeof(struct rsvp_object)),
	};
}

bool subject_take_sender(struct subject *subject, const struct rx *rx)
{
	return sender_read(rx->key.object,
			   rx_find(rx, RSVP_CLASS_SENDER_TEMPLATE),
			   &subject->sender) &&
	       sender_address(&subject->sender.object).len == rx->hop.addr.len;
}

static const void *sender_in(const struct note *note)
{
	return rsvp_object_end((const struct rsvp_object *)note->key);
}

static int compare_notes(const void *first, const void *second)
{
	const struct note *a = first, *b = second;

	return memcmp(&a->addr, &b->addr, sizeof(a->addr)) ?:
		       object_compare(a->key, b->key)	   ?:
		       object_compare(sender_in(a), sender_in(b));
}

struct note *note_find(const struct subject *subject, struct rsvpdiag_addr addr,
		       union note_buffer *blank)
{
	struct note **found;

	memset(&blank->note, 0, sizeof(blank->note));
	blank->note.addr = addr;
	if (addr.len)
		blank->note.hop = (struct hop_note){
			.first = NEVER,
			.answered = LONG_AGO,
			.answered_by_other = LONG_AGO,
		};
	put_copy(put_copy(blank->note.key, subject->session), &subject->sender);
	found = tfind(blank, &subject->survey->notes, compare_notes);
	return found ? *found : &blank->note;
}

struct note *note_get(const struct subject *subject, struct rsvpdiag_addr addr)
{
	size_t size = sizeof(struct note) + rsvp_object_len(subject->session) +
		      rsvp_object_len(&subject->sender.object);
	struct survey *survey = subject->survey;
	union note_buffer blank;
	struct note *note = note_find(subject, addr, &blank);

	if (note != &blank.note)
		return note;
	note = survey->n_notes < MAX_NOTES ? malloc(size) : NULL;
	if (note && tsearch(memcpy(note, &blank, size), &survey->notes,
			    compare_notes)) {
		survey->n_notes++;
		return note;
	}
	free(note);
	return NULL;
}

void survey_clear(struct survey *survey)
{
	tdestroy(survey->notes, free);
	*survey = (struct survey){};
}
