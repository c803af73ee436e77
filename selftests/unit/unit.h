/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* cmocka, and the headers that it needs first. */
#ifndef UNIT_UNIT_H
#define UNIT_UNIT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <cmocka.h>

#define TEST(name) static void name(void **state __attribute__((unused)))
#define END(array) ((array) + sizeof(array) / sizeof(*(array)))

#endif /* UNIT_UNIT_H */
