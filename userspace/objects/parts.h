/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The lists inside objects: IntServ data (RFC 2210), and routes (RFC 3209). */
#ifndef OBJECTS_PARTS_H
#define OBJECTS_PARTS_H

#include "objects/layout.h"

body_fn read_intserv_spec, read_adspec, read_explicit_route,
	read_recorded_route;

#endif /* OBJECTS_PARTS_H */
