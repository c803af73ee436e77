// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "capture/file.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "capture/pcap_classic.h"
#include "capture/pcapng.h"

/**
 * struct reading - one pass over a file
 * @client: who wants it
 * @reader: finds the RSVP packets
 * @census: counts the others
 * @timing: watches the clock
 * @any_readable: an interface has a link type that we read
 * @refusal: names the last link type that we do not, or is empty
 */
struct reading {
	const struct capture_client *client;
	struct packet_reader *reader;
	struct census census;
	struct timing timing;
	bool any_readable;
	char refusal[PCAP_ERRBUF_SIZE];
};

int capture_open(const char *path)
{
	if (!strcmp(path, "-"))
		return fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0);
	return open(path, O_RDONLY | O_CLOEXEC);
}

const char *capture_name(const char *path)
{
	return strcmp(path, "-") ? path : "standard input";
}

static const char *on_link(int link_type, bool alone, void *context)
{
	struct reading *reading = context;

	if (link_is_readable(link_type)) {
		reading->any_readable = true;
		return NULL;
	}
	snprintf(reading->refusal, sizeof(reading->refusal),
		 "unsupported link type: %s",
		 pcap_datalink_val_to_description_or_dlt(link_type));
	return alone && !reading->any_readable ? reading->refusal : NULL;
}

static void on_frame(const struct captured_frame *frame, void *context)
{
	struct reading *reading = context;
	const struct capture_client *client = reading->client;
	struct stamp stamp = stamp_of(frame);

	timing_add(&reading->timing, stamp, reading->census.frames + 1);
	if (client->tick)
		client->tick(stamp, client->context);
	packet_reader_take(reading->reader, frame);
}

static const char *read_files(struct container *file)
{
	struct span start = stream_peek(file->stream, CONTAINER_MAGIC_LEN);
	const char *fault;

	do {
		file->number++;
		if (is_pcap(start))
			fault = read_pcap(file);
		else if (is_pcapng(start))
			fault = read_pcapng(file);
		else
			fault = container_refusal(start);
		if (!fault)
			start = stream_peek(file->stream, CONTAINER_MAGIC_LEN);
	} while (!fault && start.len);
	return fault;
}

/* A fault in the compression explains any in what was compressed. */
static const char *read_stream(struct reading *reading, struct stream *stream)
{
	struct container file = {
		.stream = stream,
		.link = on_link,
		.frame = on_frame,
		.context = reading,
	};
	const char *fault = read_files(&file);

	packet_reader_finish(reading->reader);
	if (reading->refusal[0] && !reading->any_readable)
		return reading->refusal;
	return stream_error(stream) ?: fault;
}

bool capture_read(int fd, const struct capture_client *client,
		  struct capture_outcome *outcome)
{
	struct reading reading = { .client = client };
	struct stream *stream = stream_new(fd);
	const char *fault;

	reading.reader = packet_reader_for_file(&reading.census,
						client->deliver,
						client->context);
	fault = stream && reading.reader ? read_stream(&reading, stream) :
					   strerror(ENOMEM);
	snprintf(outcome->error, sizeof(outcome->error), "%s", fault ?: "");
	outcome->remark[0] = '\0';
	if (!fault || (reading.any_readable && reading.census.frames))
		census_remark(&reading.census, outcome->remark);
	timing_remark(&reading.timing, outcome->jumps);
	packet_reader_free(reading.reader);
	stream_free(stream);
	return !fault;
}
