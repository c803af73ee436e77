// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * bench-generator DEVICE COUNT SESSIONS RUNS REQUEST [ANSWER]...
 *
 * Send COUNT requests, spread over SESSIONS, and check that each draws the
 * ANSWERs on some device of this namespace. Then send them RUNS times more
 * with no capture in the way, counting the answers, and print the nanoseconds
 * per request of each run.
 */
#include <err.h>
#include <linux/if_packet.h>
#include <net/ethernet.h>
#include <net/if.h>
#include <sched.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "base/hex.h"
#include "pattern.h"

#define BATCH 64
#define MAX_ANSWERS 2
#define PATIENCE_SECONDS 20
/* A prime, so that requests visit the sessions in scattered order */
#define STRIDE 7919ULL

struct load {
	struct pattern answers[MAX_ANSWERS];
	unsigned int answer_count;
	unsigned int count;
	unsigned int sessions;
	struct mmsghdr *messages;
	int socket;
};

static double seconds_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec + now.tv_nsec / 1e9;
}

static int packet_socket(const char *device, int protocol)
{
	struct sockaddr_ll addr = {
		.sll_family = AF_PACKET,
		.sll_protocol = htons(protocol),
		.sll_ifindex = device ? if_nametoindex(device) : 0,
	};
	struct timeval patience = { .tv_sec = PATIENCE_SECONDS };
	int fd = socket(AF_PACKET, SOCK_RAW, 0), on = 1, room = 1 << 24;

	if (fd < 0 ||
	    setsockopt(fd, SOL_PACKET, PACKET_IGNORE_OUTGOING, &on,
		       sizeof(on)) ||
	    setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &room, sizeof(room)) ||
	    setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &patience,
		       sizeof(patience)) ||
	    bind(fd, (void *)&addr, sizeof(addr)))
		err(1, "packet socket");
	return fd;
}

static u32 session_of(const struct load *load, unsigned int request)
{
	return request * STRIDE % load->sessions;
}

static void prepare(struct load *load, const char *text)
{
	struct iovec *iov = calloc(load->count, sizeof(*iov));
	struct pattern request;
	struct frame frame;
	unsigned int i;
	u8 *frames;

	pattern_parse(&request, text);
	frames = calloc(load->count, request.frame.len);
	load->messages = calloc(load->count, sizeof(*load->messages));
	if (!iov || !frames || !load->messages)
		err(1, "requests");
	for (i = 0; i < load->count; i++, frames += frame.len) {
		pattern_fill(&request, session_of(load, i), &frame);
		iov[i] = (struct iovec){ memcpy(frames, frame.data, frame.len),
					 frame.len };
		load->messages[i].msg_hdr = (struct msghdr){ .msg_iov = &iov[i],
							     .msg_iovlen = 1 };
	}
}

/* Yielding lets a userspace responder take the whole batch at once. */
static void send_batch(const struct load *load, unsigned int first)
{
	if (sendmmsg(load->socket, &load->messages[first], BATCH, 0) != BATCH)
		err(1, "sendmmsg");
	sched_yield();
}

static void check_answer(int capture, const struct pattern *answer, u32 session)
{
	struct frame frame;
	ssize_t len;

	do {
		len = recv(capture, frame.data, sizeof(frame.data), 0);
		if (len < 0)
			err(1, "no answer for session %u", session);
	} while (frame.data[0] & 1); /* IPv6 multicast chatter */
	frame.len = len;
	if (pattern_matches(answer, session, &frame))
		return;
	hex_print(stderr, frame.data, frame.len);
	errx(1, "is a wrong answer for session %u", session);
}

static void check(const struct load *load)
{
	int capture = packet_socket(NULL, ETH_P_ALL);
	unsigned int i, j;

	for (i = 0; i < load->count; i++) {
		if (i % BATCH == 0)
			send_batch(load, i);
		for (j = 0; j < load->answer_count; j++)
			check_answer(capture, &load->answers[j],
				     session_of(load, i));
	}
	close(capture);
}

static unsigned long packets_received(void)
{
	FILE *file = fopen("/proc/thread-self/net/dev", "r");
	unsigned long total = 0;
	char line[256], *field;

	if (!file)
		err(1, "/proc/thread-self/net/dev");
	while (fgets(line, sizeof(line), file)) {
		field = strchr(line, ':');
		if (!field)
			continue;
		strtoul(field + 1, &field, 10); /* octets */
		total += strtoul(field, NULL, 10);
	}
	fclose(file);
	return total;
}

static double timed_run(const struct load *load)
{
	unsigned long goal = packets_received() +
			     load->count * load->answer_count;
	double start = seconds_now();
	unsigned int i;

	for (i = 0; i < load->count; i += BATCH)
		send_batch(load, i);
	while (packets_received() < goal) {
		if (seconds_now() - start > PATIENCE_SECONDS)
			errx(1, "%lu answers were lost",
			     goal - packets_received());
		sched_yield();
	}
	return (seconds_now() - start) * 1e9 / load->count;
}

int main(int argc, char **argv)
{
	static struct load load;
	unsigned int i, runs;

	if (argc < 6 || argc > 6 + MAX_ANSWERS)
		errx(2,
		     "usage: DEVICE COUNT SESSIONS RUNS REQUEST [ANSWER]...");
	load.count = strtoul(argv[2], NULL, 10);
	load.sessions = strtoul(argv[3], NULL, 10);
	runs = strtoul(argv[4], NULL, 10);
	if (!load.count || load.count % BATCH || !load.sessions)
		errx(2, "COUNT is a multiple of %d, and SESSIONS at least 1",
		     BATCH);
	load.answer_count = argc - 6;
	for (i = 0; i < load.answer_count; i++)
		pattern_parse(&load.answers[i], argv[6 + i]);
	load.socket = packet_socket(argv[1], 0);
	prepare(&load, argv[5]);

	check(&load);
	for (i = 0; i < runs; i++)
		printf("%.1f\n", timed_run(&load));
	return 0;
}
