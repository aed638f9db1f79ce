//! How the samples of a log are read, once the user's options and all of its rows are known.

use super::events;
use super::probes::{self, Cadence};
use super::sample::StateSample;
use super::snapshots::Snapshots;
use crate::context::ReadContext;
use crate::model::{Error, Span, State, Time, Window};

/// With so many rows, it is no accident that each names another peer.
const ROWS_THAT_SHOULD_REPEAT: usize = 10;

pub(super) enum Reading {
    Events(State),
    /// Changes among all three states.
    Changes,
    Probes(Cadence),
    /// Probes, of which a failed one holds until the drive is listed again.
    Drives(Cadence),
    Snapshots(Snapshots),
}

impl Reading {
    pub fn interval(&self) -> Option<Span> {
        match self {
            Self::Probes(cadence) | Self::Drives(cadence) => Some(cadence.usual),
            Self::Snapshots(snapshots) => Some(snapshots.interval),
            Self::Events(_) | Self::Changes => None,
        }
    }

    pub fn description(&self) -> String {
        let every = self.interval().unwrap_or_default().to_rounded_string();
        match self {
            Self::Events(State::Up) => "rows are the starts and ends of sessions".into(),
            Self::Events(_) => "rows are the starts and ends of outages".into(),
            Self::Changes => "rows are changes of state".into(),
            Self::Probes(_) => format!("rows are probes, mostly {every} apart"),
            Self::Drives(_) => format!("rows list the drives every {every}, and a failure is for good"),
            Self::Snapshots(_) => format!("rows list who was online every {every}, and all others were down"),
        }
    }

    /// One peer's, from its samples in order of time. What has not ended lasts until `end`.
    pub fn to_spans(
        &self,
        samples: &mut [StateSample],
        end: Time,
        context: &mut ReadContext<'_>,
    ) -> Vec<(Window, State)> {
        let until_next = |samples: &[StateSample]| {
            let ends = samples.iter().skip(1).map(|next| next.time).chain([end]);
            samples
                .iter()
                .zip(ends)
                .map(|(sample, end)| (Window::new(sample.time, end), sample.state))
                .collect::<Vec<_>>()
        };
        match self {
            Self::Events(listed) => events::pair(samples, *listed, end, context),
            Self::Changes => until_next(samples),
            Self::Probes(cadence) => cadence.to_spans(samples),
            Self::Drives(cadence) => {
                let failures = until_next(samples).into_iter().filter(|(_, state)| *state == State::Down);
                cadence.to_spans(samples).into_iter().chain(failures).collect()
            }
            Self::Snapshots(snapshots) => snapshots.to_spans(samples),
        }
    }

    /// For states at instants, which may be changes or probes.
    pub fn of_states(
        peers: &[&[StateSample]],
        start: Time,
        context: &mut ReadContext<'_>,
    ) -> Result<Self, Error> {
        let is_guessed = context.options.peer_columns.is_empty();
        if is_guessed
            && peers.len() >= ROWS_THAT_SHOULD_REPEAT
            && peers.iter().all(|samples| samples.len() == 1)
        {
            return Err(context.refuse(
                "no peer has a second row, so the column that was taken for the peer may only number the rows; give \
                 --peer-column, or more files. If each row is a device, name its columns as in `serial,age_days,failed`",
            ));
        }
        let steps = peers.iter().flat_map(|it| it.windows(2)).filter(|pair| pair[0].time < pair[1].time);
        let steps = steps.filter(|pair| pair[0].device == pair[1].device);
        let repeats = steps.clone().filter(|pair| pair[0].state == pair[1].state).count();
        if 3 * repeats > steps.count() {
            let cadence = cadence_of(peers, context)?;
            if !keep_a_cadence(peers) {
                context.remark(format!(
                    "rows often repeat a peer's state, so they are read as probes, {} apart; if they are changes, give --rows-are up",
                    cadence.usual.to_rounded_string()
                ));
            }
            return Ok(Self::Probes(cadence));
        }
        if peers.iter().copied().flatten().any(|sample| sample.state == State::Unknown) {
            return Ok(Self::Changes);
        }
        let firsts = peers.iter().filter_map(|it| it.first()).filter(|sample| sample.time > start);
        if 2 * firsts.clone().filter(|sample| sample.state == State::Down).count() > firsts.count() {
            return Err(context.refuse(
                "most peers first appear by going down; give --rows-are down if they were up until then, or --rows-are up if not",
            ));
        }
        Ok(Self::Events(State::Up))
    }
}

pub(super) fn cadence_of(peers: &[&[StateSample]], context: &ReadContext<'_>) -> Result<Cadence, Error> {
    let given = context.options.interval;
    let usual = given.or_else(|| probes::usual_interval(peers.iter().copied()));
    let problem =
        "probes each peer only once, so the time between probes is unknown; give --interval, or more files";
    Ok(Cadence { usual: usual.ok_or_else(|| context.refuse(problem))?, is_fixed: given.is_some() })
}

/// Whether most gaps are about as long as the one before, which changes of state would not be.
fn keep_a_cadence(peers: &[&[StateSample]]) -> bool {
    let triples = peers.iter().flat_map(|samples| samples.windows(3).take(1000));
    let gaps =
        triples.map(|it| (it[1].time - it[0].time, it[2].time - it[1].time)).filter(|it| it.0 > Span::ZERO);
    let like = gaps.clone().filter(|&(one, next)| (one - next).max(next - one) <= one / 5).count();
    like >= ROWS_THAT_SHOULD_REPEAT && 2 * like > gaps.count()
}
