/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* RSVP packets from capture files. Link with -lpcap and -lz. */
#ifndef CAPTURE_FILE_H
#define CAPTURE_FILE_H

#include <pcap/pcap.h>

#include "capture/reader.h"
#include "capture/timing.h"

/**
 * struct capture_client - who reads a file
 * @deliver: gets each RSVP packet
 * @tick: if not NULL, first gets the stamp of each frame, RSVP or not
 * @context: for both
 */
struct capture_client {
	captured_packet_fn *deliver;
	void (*tick)(struct stamp stamp, void *context);
	void *context;
};

/**
 * struct capture_outcome - what to tell the user; each is text, or empty
 * @error: why the file was not read to its end
 * @remark: what it held in place of RSVP, or what was not searched
 * @jumps: where its time went backwards or leapt ahead
 *
 * None names the file.
 */
struct capture_outcome {
	char error[PCAP_ERRBUF_SIZE];
	char remark[CENSUS_TEXT_MAX];
	char jumps[TIMING_TEXT_MAX];
};

/* A descriptor to read and close, or -1 and errno; "-" is standard input. */
int capture_open(const char *path);

/* What messages call that file */
const char *capture_name(const char *path);

/*
 * Deliver every RSVP packet in pcap or pcapng files, which may be joined end to
 * end and compressed with gzip. Returns false if there is an error. The packets
 * before a damaged part are still delivered.
 */
bool capture_read(int fd, const struct capture_client *client,
		  struct capture_outcome *outcome);

#endif /* CAPTURE_FILE_H */
