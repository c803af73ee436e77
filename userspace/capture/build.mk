# SPDX-License-Identifier: GPL-2.0-only OR MIT

$(call fuzzer,capture, \
	selftests/fuzz/capture.c selftests/fuzz/packet_checks.c,-lpcap -lz)
