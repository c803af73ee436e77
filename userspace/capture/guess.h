/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Headers that no field announces, known by what follows them. */
#ifndef CAPTURE_GUESS_H
#define CAPTURE_GUESS_H

#include "capture/link.h"

/*
 * Does an Ethernet pseudowire, rather than IP, follow the labels? If so, advance
 * @rest past any control word.
 */
bool take_pseudowire(struct span *rest);

/* Does an Ethernet @frame have a switch's tag that lacks an EtherType? */
bool has_switch_tag(struct span frame);

#endif /* CAPTURE_GUESS_H */
