// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Files to frames, and those in order to a learner. The input is a file: pcap or
 * pcapng, perhaps under gzip.
 */
#include <assert.h>
#include <sys/mman.h>
#include <unistd.h>

#include "capture/file.h"
#include "fuzzer.h"
#include "packet_checks.h"
#include "rsvpdiagd/replay/lookahead.h"
#include "rsvpdiagd/sink/commands.h"

static void take_packet(const struct captured_packet *packet, void *ahead)
{
	check_packet(packet, NULL);
	lookahead_add(ahead, packet);
}

static void take_stamp(struct stamp stamp, void *ahead)
{
	assert(stamp.file && stamp.time >= 0 && stamp.usec < 1000);
	lookahead_advance(ahead, stamp);
}

static void read_file(int fd, struct lookahead *ahead)
{
	struct capture_client client = { take_packet, take_stamp, ahead };
	struct capture_outcome outcome;
	bool whole = capture_read(fd, &client, &outcome);

	assert(whole == !outcome.error[0]);
	lookahead_finish(ahead);
	assert(!ahead->count && !ahead->bytes && !ahead->n_left_out);
	survey_clear(&ahead->survey);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct node_address address = { { 4, { 192, 0, 2, 2 } }, 1, 0 };
	struct node_link link = { .ifindex = 1 };
	struct node node = { &address, 1, &link, 1 };
	struct commands commands = { .node = &node };
	struct sink sink = commands_sink(&commands, false);
	struct learner *learner = learner_new(&node, &sink, NULL, NULL, SECOND);
	int fd = memfd_create("capture", MFD_CLOEXEC);
	ssize_t written = pwrite(fd, data, size, 0);
	struct lookahead ahead;

	assert(written == (ssize_t)size);
	lookahead_init(&ahead, learner, &node, true, SECOND);
	read_file(fd, &ahead);
	learner_free(learner);
	close(fd);
	return 0;
}
