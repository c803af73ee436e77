// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Files to frames. The input is a file: pcap or pcapng, perhaps under gzip. */
#include <assert.h>
#include <sys/mman.h>
#include <unistd.h>

#include "capture/file.h"
#include "fuzzer.h"
#include "packet_checks.h"

static void check_time(const struct timeval *time, void *context)
{
	(void)context;
	assert(time->tv_usec >= 0 && time->tv_usec < 1000000);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct capture_client client = { check_packet, check_time, NULL };
	int fd = memfd_create("capture", MFD_CLOEXEC);
	ssize_t written = pwrite(fd, data, size, 0);
	struct capture_outcome outcome;
	bool whole;

	assert(written == (ssize_t)size);
	whole = capture_read(fd, &client, &outcome);
	assert(whole == !outcome.error[0]);
	close(fd);
	return 0;
}
