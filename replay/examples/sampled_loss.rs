//! Measures a yearly loss by importance sampling, for `benches/loss.py` to hold the formula against.
//!
//! It prints the loss, and the number of equal losses that it is worth.

use peertide_replay::long_run::{LongRun, Timeline};
use peertide_replay::{Churn, Settings};
use peertide_trace::{ReadOptions, Span};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [file, data, parity, threshold, timeout, warm_up, tagged] = &arguments[..] else {
        return Err("give TRACE DATA PARITY THRESHOLD TIMEOUT WARM_UP TAGGED_OBJECTS".into());
    };
    let trace = peertide_trace::read(file.as_ref(), &ReadOptions::default())?.trace;
    let mut settings = Settings::default();
    (settings.data, settings.parity, settings.threshold) =
        (data.parse()?, parity.parse()?, threshold.parse()?);
    (settings.placements, settings.detectors) =
        (vec!["global".parse()?], vec![format!("timeout:{timeout}").parse()?]);
    (settings.upload, settings.objects) = ("unlimited".parse()?, 200);

    let mut timeline = Timeline::new(Churn::Recorded(&trace), &settings, &|| Ok(()))?;
    timeline.set_warm_up(warm_up.parse()?)?;
    timeline.resolve(&mut settings);
    let long_run = LongRun::new(&timeline, &settings)?;
    let exposure = timeout.parse::<Span>()? + settings.check_every.unwrap_or_default();
    let found = long_run.sampled_loss(&long_run.replay(&settings)?, tagged.parse()?, exposure)?;
    println!("{} {}", found.value, found.effective_losses);
    Ok(())
}
