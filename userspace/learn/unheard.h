/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
#include "state.h"

/* Has it gone on sending the Path for two intervals, with no Resv to answer it? */
bool duty_is_unheard(const struct learner *learner,
		     const struct learned_path *path,
		     const struct selection *used);
