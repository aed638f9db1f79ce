//! The candidates that were up the most during training: the baseline that `pat` has to beat.

use super::{Placer, Setup, ring};

pub(super) fn build<'a>(setup: Setup<'a, '_>) -> Box<dyn Placer + 'a> {
    let past = setup.past;
    ring::build(&setup, move |request, candidates| {
        candidates.sort_by(|&a, &b| past.profile(b).mean.total_cmp(&past.profile(a).mean));
        candidates.truncate(request.count);
    })
}
