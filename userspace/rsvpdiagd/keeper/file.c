// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <errno.h>
#include <stdlib.h>
#include <sys/param.h>
#include <sys/stat.h>

#include "base/hex.h"
#include "base/units.h"
#include "file.h"
#include "objects/wire.h"
#include "proto/identity.h"

#define TITLE "rsvpdiagd-history "
#define VERSION "1"
#define MAX_WORDS 6

/* @saved is when the file was written, by clock_now(). */
struct reader {
	struct history_file *file;
	msec_t saved;
	bool has_ended;
	bool lacks_memory;
};

/* Returns the object's length, or 0 if @text is not exactly one. */
static size_t read_object(const char *text, void *object, size_t room)
{
	ssize_t len = hex_parse(text, object, room);

	return len >= 4 && !(len % 4) && len == rsvp_object_len(object) ? len :
									  0;
}

/* A clock that was set back makes no record last longer than it had left. */
static bool read_saved(struct reader *reader, char **words)
{
	uint32_t time;

	if (!number_parse(words[1], UINT32_MAX, &time) ||
	    !number_parse(words[3], UINT32_MAX, &reader->file->generation))
		return false;
	snprintf(reader->file->boot, BOOT_ID_SIZE, "%s", words[2]);
	reader->saved = clock_now() -
			later(clock_of_day() / SECOND - time, 0) * SECOND;
	return true;
}

static bool read_spots(struct reader *reader, const char *text)
{
	uint32_t object[RSVP_DIAG_MAX_NODE_LEN / 4];

	return blind_spots_find(&reader->file->spots, object,
				read_object(text, object, sizeof(object)));
}

/* The array doubles whenever its count is a power of two. */
static struct saved_record *new_record(struct history_file *file, size_t len)
{
	struct saved_record **records = file->records, *saved;

	if (powerof2(file->n_records))
		records = reallocarray(records, 2 * file->n_records + 1,
				       sizeof(void *));
	if (!records)
		return NULL;
	file->records = records;
	saved = malloc(sizeof(*saved) + len);
	if (saved)
		records[file->n_records++] = saved;
	return saved;
}

static bool read_record(struct reader *reader, char **words)
{
	uint32_t session[RSVP_DIAG_MAX_SESSION_LEN / 4], lifetime;
	uint32_t object[RSVP_DIAG_MAX_RECORD_LEN / 4];
	size_t session_len = read_object(words[2], session, sizeof(session));
	size_t len = read_object(words[3], object, sizeof(object));
	const char *vrf = words[4] ?: "";
	struct saved_record *saved;

	if (!number_parse(words[1], RSVP_DIAG_MAX_LIFETIME, &lifetime) ||
	    !session_len || rsvp_session_error((void *)session, session_len) ||
	    !len || strlen(vrf) >= IF_NAMESIZE)
		return false;
	saved = new_record(reader->file, session_len + len);
	reader->lacks_memory |= !saved;
	if (!saved)
		return false;
	saved->expires = lifetime ? reader->saved + lifetime * SECOND : NEVER;
	snprintf(saved->vrf, sizeof(saved->vrf), "%s", vrf);
	put_copy(put_copy(saved->objects, session), object);
	return true;
}

static bool read_line(struct reader *reader, char *line)
{
	char *words[MAX_WORDS] = {};
	int count = 0;

	while (line && count < MAX_WORDS)
		words[count++] = strsep(&line, " ");
	if (!count || reader->has_ended)
		return false;
	if (!strcmp(*words, "record"))
		return (count == 4 || count == 5) && read_record(reader, words);
	if (!strcmp(*words, "saved"))
		return count == 4 && read_saved(reader, words);
	if (!strcmp(*words, "blind-spots"))
		return count == 2 && read_spots(reader, words[1]);
	reader->has_ended = !strcmp(*words, "end");
	return reader->has_ended;
}

static enum file_verdict refuse(const char *path, const char *why,
				char error[TEXTFILE_ERROR_MAX])
{
	snprintf(error, TEXTFILE_ERROR_MAX, "%s: %s", path, why);
	return FILE_FOREIGN;
}

/* Without the time of saving, the records that have a lifetime count as expired. */
static enum file_verdict read_body(struct history_file *file,
				   struct textfile *in, const char *path,
				   char error[TEXTFILE_ERROR_MAX])
{
	struct reader reader = { .file = file, .saved = LONG_AGO };
	unsigned long bad_line = 0;
	char *line;

	while ((line = textfile_line(in))) {
		if (!read_line(&reader, line) && !bad_line)
			bad_line = textfile_line_number(in);
	}
	if (reader.lacks_memory)
		return refuse(path, strerror(ENOMEM), error);
	if (!bad_line && reader.has_ended && reader.saved != LONG_AGO &&
	    !textfile_error(in))
		return FILE_SOUND;
	snprintf(error, TEXTFILE_ERROR_MAX, "%s:%lu: %s", path,
		 bad_line ?: textfile_line_number(in),
		 bad_line	    ? "a damaged line" :
		 textfile_error(in) ?:
				      "the file is incomplete");
	return FILE_DAMAGED;
}

static const char *title_fault(const char *line)
{
	if (!line || strncmp(line, TITLE, strlen(TITLE)) != 0)
		return "not a history file";
	if (strcmp(line, TITLE VERSION) != 0)
		return "this rsvpdiagd reads only version " VERSION;
	return NULL;
}

static int by_expiry(const void *first, const void *second)
{
	const struct saved_record *const *a = first, *const *b = second;

	return ((*a)->expires > (*b)->expires) -
	       ((*a)->expires < (*b)->expires);
}

enum file_verdict history_file_read(struct history_file *file, const char *path,
				    char error[TEXTFILE_ERROR_MAX])
{
	enum file_verdict verdict;
	struct textfile *in;
	struct stat status;
	const char *fault;

	history_file_clear(file);
	if (stat(path, &status))
		return errno == ENOENT ? FILE_SOUND :
					 refuse(path, strerror(errno), error);
	if (!S_ISREG(status.st_mode))
		return refuse(path, "not a regular file", error);
	if (!status.st_size)
		return FILE_SOUND;
	in = textfile_open(path);
	if (!in)
		return refuse(path, strerror(errno), error);
	fault = title_fault(textfile_line(in));
	verdict = fault ? refuse(path, fault, error) :
			  read_body(file, in, path, error);
	textfile_close(in);
	if (file->n_records)
		qsort(file->records, file->n_records, sizeof(void *),
		      by_expiry);
	return verdict;
}

void history_file_clear(struct history_file *file)
{
	while (file->n_records)
		free(file->records[--file->n_records]);
	free(file->records);
	memset(file, 0, sizeof(*file));
}

bool saved_record_get(const struct saved_record *saved,
		      struct rsvpdiag_record *record)
{
	*record = (struct rsvpdiag_record){
		.session = saved->objects,
		.object = rsvp_object_end((const void *)saved->objects),
	};
	if (saved->expires == NEVER)
		return true;
	record->lifetime = later(saved->expires - clock_now() + SECOND - 1, 0) /
			   SECOND;
	return record->lifetime;
}

static void print_object(FILE *out, const void *object)
{
	static char text[2 * UINT16_MAX + 1];

	fprintf(out, " %s", hex_format(object, rsvp_object_len(object), text));
}

void history_file_begin(FILE *out, const struct history_file *file)
{
	struct blind_spots_object spots = blind_spots_encode(&file->spots);
	struct rsvpdiag_record record;

	fprintf(out, TITLE VERSION "\nsaved %u %s %u\n",
		(uint32_t)(clock_of_day() / SECOND), file->boot,
		file->generation);
	if (file->spots.written) {
		fputs("blind-spots", out);
		print_object(out, &spots);
		putc('\n', out);
	}
	for (size_t i = 0; i < file->n_records; i++) {
		if (saved_record_get(file->records[i], &record))
			history_file_add(out, &record, file->records[i]->vrf);
	}
}

void history_file_add(FILE *out, const struct rsvpdiag_record *record,
		      const char *vrf)
{
	fprintf(out, "record %u", record->lifetime);
	print_object(out, record->session);
	print_object(out, record->object);
	fprintf(out, "%s%s\n", *vrf ? " " : "", vrf);
}

void history_file_end(FILE *out)
{
	fputs("end\n", out);
}
