//! A program gets from the library what the command line prints, and can add policies of its own.

use crate::support::{Scratch, assert_has, in_repository};
use peertide_replay::policy::{
    Absence, DetectionDelay, DetectorFactory, DetectorSetup, FailureDetector, PeerId, PlacementFactory,
    PlacementPolicy, PlacementSetup, Random, Request, SystemView, Verdict,
};
use peertide_replay::{Detector, Error, Placement, Settings};
use peertide_scenario::{
    AnalyzeJob, AssessJob, FitJob, GroupsJob, LifetimeJob, Observer, PlanJob, ReplayJob, Sample, StudyJob,
    SweepJob, SynthJob, to_json,
};
use peertide_trace::Span;
use std::sync::Mutex;

#[derive(Default)]
struct NoteLog(Mutex<Vec<String>>);

impl Observer for NoteLog {
    fn note(&self, note: &str) {
        self.0.lock().unwrap().push(note.to_owned());
    }
}

/// With a trace of 100 peers in t.parquet.
fn scratch() -> Scratch {
    let (scratch, mut synth) = (Scratch::new(), SynthJob::default());
    (synth.sampling.peers, synth.output) = (Some(100), scratch.path("t.parquet"));
    synth.run(&()).unwrap();
    scratch
}

#[test]
fn each_job_gives_the_json_of_its_command() {
    let scratch = scratch();
    let (paths, notes) = (vec![scratch.path("t.parquet")], NoteLog::default());
    let is_printed_by = |json: Result<String, _>, command: &str| {
        let json: String = json.unwrap_or_else(|error: peertide_scenario::Error| panic!("{error}"));
        assert!(json == scratch.succeeds(&format!("{command} --json")).stdout, "{command}");
    };
    scratch.succeeds("synth --peers 100 -o same.parquet");
    assert_eq!(scratch.trace("t.parquet"), scratch.trace("same.parquet"));

    let mut analyze = AnalyzeJob::default();
    (analyze.paths, analyze.reading.selection.sample) = (paths.clone(), Some(Sample::Count(30)));
    is_printed_by(to_json(&analyze.run(&notes).unwrap()), "analyze t.parquet --sample 30");
    assert_has(&notes.0.lock().unwrap()[0], "peers kept: 30 of");

    let mut fit = FitJob::default();
    (fit.paths, fit.options.phases, fit.options.seed) = (paths.clone(), Some(2), 1);
    is_printed_by(to_json(&fit.run(&()).unwrap()), "fit t.parquet --phases 2 --resamples 0");

    let mut replay = ReplayJob::default();
    (replay.scenario, replay.source.sampling.peers) = (Some("song".into()), Some(200));
    let replayed = replay.run(|settings| (settings.objects, settings.runs) = (10, 1), &()).unwrap();
    is_printed_by(to_json(&replayed), "replay --scenario song --peers 200 --objects 10 --runs 1");

    let mut study = StudyJob::default();
    (study.paths, study.output, study.options.replay.objects) = (paths, scratch.path("study"), 10);
    study.options.replay.placements = vec!["global".parse().unwrap()];
    (study.options.replay.runs, study.options.targets.most_fragments) = (1, 6);
    is_printed_by(
        to_json(&study.run(&()).unwrap()),
        "study t.parquet --objects 10 --runs 1 --max-fragments 6 --placement global",
    );

    let mut sweep = SweepJob::default();
    (sweep.file, sweep.output) =
        (in_repository("tests/recorded/inputs/grid.toml").display().to_string(), scratch.path("swept"));
    scratch.bring(sweep.file.as_ref());
    is_printed_by(to_json(&sweep.run(&()).unwrap()), "sweep grid.toml -o again");
    sweep.shard = Some((0, 2));
    assert!(matches!(sweep.run(&()), Err(peertide_scenario::Error::Usage(_))));

    let mut groups = GroupsJob::default();
    groups.options.method = "sbh".parse().unwrap();
    is_printed_by(to_json(&groups.run(&()).unwrap()), "groups --method sbh");

    let mut lifetime = LifetimeJob::default();
    lifetime.peers.population.preset = Some("csil".into());
    is_printed_by(
        to_json(&lifetime.run(&()).unwrap()),
        "durability lifetime --preset csil --data 1 --parity 2",
    );
}

/// A timeout of a day, which states the given delay.
struct OneDay(DetectionDelay);

impl DetectorFactory for OneDay {
    fn detection_delay(&self) -> DetectionDelay {
        self.0
    }

    fn build<'a>(&self, _: &DetectorSetup<'a>) -> Result<Box<dyn FailureDetector + 'a>, Error> {
        Ok(Box::new(Self(self.0)))
    }
}

impl FailureDetector for OneDay {
    fn assess(&mut self, _: Absence, _: SystemView<'_>) -> Verdict {
        Verdict::Timeout(Span::DAY)
    }
}

#[test]
fn a_plan_takes_an_own_detector_at_its_stated_delay() {
    let scratch = scratch();
    let answer = |detector: Detector| {
        let mut job = PlanJob::default();
        (job.source.paths, job.output) = (vec![scratch.path("t.parquet")], scratch.path("plan"));
        (job.settings.placements, job.settings.detectors) = (vec!["global".parse().unwrap()], vec![detector]);
        (job.settings.objects, job.settings.runs, job.targets.most_fragments) = (20, 1, 12);
        let answer = job.run(&()).unwrap().plan.answer().unwrap().clone();
        (answer.code, answer.model.loss_per_year, answer.upload_kbit_s.value)
    };
    let own = |delay| answer(Detector::new("one-day", OneDay(DetectionDelay::Mean(delay))).unwrap());
    let built_in = answer("timeout:1d".parse().unwrap());
    assert_eq!(own(Span::DAY), built_in);
    assert_ne!(own(Span::DAY * 10), built_in);
}

/// Draws at random, and does not say so.
struct Anywhere;

impl PlacementFactory for Anywhere {
    fn build<'a>(&self, _: &PlacementSetup<'a, '_>) -> Result<Box<dyn PlacementPolicy + 'a>, Error> {
        Ok(Box::new(Self))
    }
}

impl PlacementPolicy for Anywhere {
    fn choose(&mut self, request: &Request<'_>, random: &mut Random, chosen: &mut Vec<PeerId>) {
        request.fill_at_random(request.system.eligible_peers(), random, chosen);
    }
}

#[test]
fn own_policies_get_the_rare_loss_of_what_they_do_and_not_of_what_they_state() {
    let scratch = scratch();
    let loss = |placement: Placement, detector: Detector| {
        let mut job = AssessJob::default();
        job.source.paths = vec![scratch.path("t.parquet")];
        let design = |settings: &mut Settings| {
            (settings.placements, settings.detectors, settings.parity) = (vec![placement], vec![detector], 5);
        };
        job.run(design, &()).unwrap().design.loss_per_year
    };
    let built_in = loss("global".parse().unwrap(), "timeout:1d".parse().unwrap());
    let detector = Detector::new("one-day", OneDay(DetectionDelay::Mean(Span::DAY * 10))).unwrap();
    let own = loss(Placement::new("anywhere", Anywhere).unwrap(), detector);
    assert!(built_in.value < 1e-6 && (own.value / built_in.value - 1.0).abs() < 0.05, "{own:?} {built_in:?}");
}
