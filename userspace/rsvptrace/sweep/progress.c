// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "progress.h"

#include <sys/ioctl.h>
#include <unistd.h>

#define BAR_WIDTH 24
#define LINE_MAX_LEN 100
#define ERASE_TO_END "\033[K"

static bool is_shown;

/* A line that wrapped could not be drawn over. */
static int room(void)
{
	struct winsize window;

	if (ioctl(STDERR_FILENO, TIOCGWINSZ, &window) || !window.ws_col)
		return LINE_MAX_LEN;
	return window.ws_col - 1;
}

void progress_draw(const struct totals *totals, size_t goal, const char *doing)
{
	char bar[BAR_WIDTH + 1] = "", line[LINE_MAX_LEN];

	memset(bar, '.', BAR_WIDTH);
	memset(bar, '#', BAR_WIDTH * totals->traced / goal);
	snprintf(line, sizeof(line),
		 "[%s] %3zu%%  %zu/%zu, %zu with a fault, %s", bar,
		 100 * totals->traced / goal, totals->traced, goal,
		 totals->traced - totals->healthy, doing);
	fprintf(stderr, "\r%.*s" ERASE_TO_END, room(), line);
	is_shown = true;
}

void progress_erase(void)
{
	if (is_shown)
		fputs("\r" ERASE_TO_END, stderr);
	is_shown = false;
}
