# SPDX-License-Identifier: GPL-2.0-only OR MIT

$(foreach name,capture capture_file,$(call fuzzer,$(name), \
	selftests/fuzz/$(name).c selftests/fuzz/packet_checks.c,-lpcap -lz))
