// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/textfile.h"

#define CHUNK ((size_t)32 * 1024)
#define DECODED_CHUNK (2 * CHUNK + 1)
/* Enough octets to tell the encodings apart */
#define SIGNATURE_LEN 4
#define UTF8_BOM "\xef\xbb\xbf"
#define UTF8_NO_BREAK_SPACE "\xc2\xa0"
#define DOS_END_OF_FILE "\x1a"

/**
 * struct textfile - a file being read
 * @fd: the input, or -1 if that is @memory
 * @memory: input that is yet to be fetched
 * @memory_len: its length
 * @decoder: to UTF-8, or NULL if the input needs none
 * @input_error: what is wrong with the input that follows @text
 * @error: what stopped the reading
 * @max_line: the longest line, in octets
 * @too_long: the error for a longer one
 * @line_number: lines returned so far
 * @waits: see textfile_waits()
 * @may_wait: the input is not a regular file
 * @begun: its encoding is known
 * @at_end: the input has no more
 * @after_cr: the last line ended at CR, so an LF next belongs to it
 * @start: where the next line begins in @text
 * @end: where @text ends; there is a NUL there
 * @raw_len: octets in @raw
 * @raw: input that is yet to be decoded
 * @text: UTF-8
 * @text_size: room for the line so far, and a chunk that grows as it is decoded
 */
struct textfile {
	int fd;
	const char *memory;
	size_t memory_len;
	iconv_t decoder;
	const char *input_error;
	const char *error;
	size_t max_line;
	const char *too_long;
	unsigned long line_number;
	unsigned long waits;
	bool may_wait;
	bool begun;
	bool at_end;
	bool after_cr;
	char *start;
	char *end;
	size_t raw_len;
	char raw[CHUNK];
	char *text;
	size_t text_size;
};

struct textfile *textfile_open_memory(const void *data, size_t len)
{
	struct textfile *file = calloc(1, sizeof(*file));

	if (!file)
		return NULL;
	file->text_size = 2 * DECODED_CHUNK;
	file->text = calloc(1, file->text_size);
	if (!file->text) {
		free(file);
		return NULL;
	}
	file->max_line = TEXTFILE_MAX_LINE;
	file->too_long = "the line is longer than 128 KiB";
	file->fd = -1;
	file->memory = data;
	file->memory_len = len;
	file->start = file->text;
	file->end = file->text;
	return file;
}

struct textfile *textfile_open(const char *path)
{
	struct textfile *file = textfile_open_memory(NULL, 0);
	struct stat status;

	if (!file)
		return NULL;
	if (!strcmp(path, "-"))
		file->fd = fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0);
	else
		file->fd = open(path, O_RDONLY | O_CLOEXEC);
	if (file->fd >= 0) {
		file->may_wait = fstat(file->fd, &status) ||
				 !S_ISREG(status.st_mode);
		return file;
	}
	textfile_close(file);
	return NULL;
}

void textfile_close(struct textfile *file)
{
	if (file->decoder)
		iconv_close(file->decoder);
	if (file->fd >= 0)
		close(file->fd);
	free(file->text);
	free(file);
}

/* Add to @file->raw what one read gives. */
static void fetch(struct textfile *file)
{
	char *to = file->raw + file->raw_len;
	size_t room = CHUNK - file->raw_len;
	ssize_t len = room < file->memory_len ? room : file->memory_len;

	if (file->fd >= 0) {
		len = TEMP_FAILURE_RETRY(read(file->fd, to, room));
	} else if (len) {
		memcpy(to, file->memory, len);
		file->memory += len;
		file->memory_len -= len;
	}
	if (len < 0)
		file->input_error = strerror(errno);
	else
		file->raw_len += len;
	file->at_end = len <= 0;
	file->waits += file->may_wait;
}

/* Without a byte-order mark, UTF-16 still shows by the zeros in its ASCII. */
static const char *wide_encoding(const char *raw, size_t len)
{
	if (len >= 4 && !memcmp(raw, "\xff\xfe\0\0", 4))
		return "UTF-32LE";
	if (len >= 4 && !memcmp(raw, "\0\0\xfe\xff", 4))
		return "UTF-32BE";
	if (len >= 2 && !memcmp(raw, "\xff\xfe", 2))
		return "UTF-16LE";
	if (len >= 2 && !memcmp(raw, "\xfe\xff", 2))
		return "UTF-16BE";
	if (len >= 4 && raw[0] && !raw[1] && raw[2] && !raw[3])
		return "UTF-16LE";
	if (len >= 4 && !raw[0] && raw[1] && !raw[2] && raw[3])
		return "UTF-16BE";
	return NULL;
}

static void choose_decoder(struct textfile *file)
{
	const char *encoding;
	iconv_t decoder;

	while (file->raw_len < SIGNATURE_LEN && !file->at_end)
		fetch(file);
	encoding = wide_encoding(file->raw, file->raw_len);
	if (!encoding)
		return;
	decoder = iconv_open("UTF-8", encoding);
	if ((long)decoder != -1) {
		file->decoder = decoder;
		return;
	}
	file->input_error =
		"cannot convert from UTF-16 or UTF-32 here: save the file as UTF-8";
	file->raw_len = 0;
}

/* Move @file->raw to @file->text, but for a character that is cut short. */
static void decode(struct textfile *file)
{
	size_t room = file->text + file->text_size - 1 - file->end;
	char *raw = file->raw;

	if (!file->decoder) {
		file->end = mempcpy(file->end, raw, file->raw_len);
		file->raw_len = 0;
		return;
	}
	if (iconv(file->decoder, &raw, &file->raw_len, &file->end, &room) ==
		    (size_t)-1 &&
	    (errno != EINVAL || file->at_end))
		file->input_error =
			"damaged UTF-16 or UTF-32 text: save the file as UTF-8";
	memmove(file->raw, raw, file->raw_len);
}

/* Keep only the line so far, with room after it for another chunk. */
static bool make_room(struct textfile *file)
{
	size_t kept = file->end - file->start;

	if (file->start != file->text)
		memmove(file->text, file->start, kept);
	if (file->text_size - kept < DECODED_CHUNK) {
		char *larger = reallocarray(file->text, 2, file->text_size);

		if (!larger)
			return false;
		file->text = larger;
		file->text_size *= 2;
	}
	file->start = file->text;
	file->end = file->text + kept;
	return true;
}

static void refill(struct textfile *file)
{
	if (!make_room(file)) {
		file->error = strerror(ENOMEM);
		return;
	}
	if (!file->begun)
		choose_decoder(file);
	else
		fetch(file);
	file->begun = true;
	decode(file);
	*file->end = '\0';
}

/* As strcspn(), which takes ten times the instructions without SSE 4.2 */
static size_t line_length(const char *text)
{
	size_t len = strchrnul(text, '\n') - text;
	const char *cr = memchr(text, '\r', len);

	return cr ? (size_t)(cr - text) : len;
}

/* Where the next line ends; NULL at the end of the file or on an error. */
static char *find_line_end(struct textfile *file)
{
	size_t len = 0;
	char *end;

	for (; !file->error; refill(file)) {
		if (file->after_cr && file->start < file->end) {
			file->start += *file->start == '\n';
			file->after_cr = false;
		}
		len += line_length(file->start + len);
		end = file->start + len;
		if (len > file->max_line)
			file->error = file->too_long;
		else if (end < file->end && *end)
			return end;
		else if (end < file->end)
			file->error = "a NUL byte: this is not a text file";
		else if (file->input_error)
			file->error = file->input_error;
		else if (file->at_end)
			return file->start < end ? end : NULL;
		if (file->error) {
			file->line_number++;
			break;
		}
	}
	return NULL;
}

static char *tidy(char *line, bool last)
{
	char *from = strchrnul(line, UTF8_NO_BREAK_SPACE[0]), *to = from;

	while (*from) {
		if (!strncmp(from, UTF8_NO_BREAK_SPACE, 2)) {
			*to++ = ' ';
			from += 2;
		} else {
			*to++ = *from++;
		}
	}
	*to = '\0';
	if (last)
		line[strcspn(line, DOS_END_OF_FILE)] = '\0';
	/* Files get joined, so any line may open with a byte-order mark. */
	while (!strncmp(line, UTF8_BOM, 3))
		line += 3;
	return line;
}

char *textfile_line(struct textfile *file)
{
	char *end = find_line_end(file), *line = file->start;
	bool last = end == file->end;

	if (!end)
		return NULL;
	file->line_number++;
	file->after_cr = *end == '\r';
	file->start = last ? end : end + 1;
	*end = '\0';
	return tidy(line, last);
}

unsigned long textfile_line_number(const struct textfile *file)
{
	return file->line_number;
}

const char *textfile_error(const struct textfile *file)
{
	return file->error;
}

unsigned long textfile_waits(const struct textfile *file)
{
	return file->waits;
}

static char *read_lines(struct textfile *file, size_t max)
{
	size_t len, total = 0;
	char *text, *line;
	FILE *out = open_memstream(&text, &len);

	if (!out) {
		file->error = strerror(errno);
		return NULL;
	}
	file->max_line = max;
	file->too_long = "the file is too long";
	while (!file->error && (line = textfile_line(file))) {
		total += strlen(line) + 1;
		if (total > max)
			file->error = file->too_long;
		else if (fprintf(out, "%s\n", line) < 0)
			file->error = strerror(errno);
	}
	if (fclose(out))
		file->error = strerror(errno);
	if (!file->error)
		return text;
	free(text);
	return NULL;
}

char *textfile_read(const char *path, size_t max,
		    char error[TEXTFILE_ERROR_MAX])
{
	struct textfile *file = textfile_open(path);
	char *text;

	if (!file) {
		snprintf(error, TEXTFILE_ERROR_MAX, "%s: %s", path,
			 strerror(errno));
		return NULL;
	}
	text = read_lines(file, max);
	if (!text)
		snprintf(error, TEXTFILE_ERROR_MAX, "%s:%lu: %s", path,
			 file->line_number, file->error);
	textfile_close(file);
	return text;
}
