//! Where the local policies put fragments, seen from who uploads when one peer fails.

use super::{settings, trace};
use peertide_replay::{Cap, Reconstruction, replay};

/// 60 peers keep 3 of 5 fragments. One fails, and a newcomer arrives. Returns how many peers send
/// anything, and how many fragments the newcomer ends up with.
fn aftermath(placement: &str, reconstruction: Reconstruction) -> (usize, usize) {
    let mut coded = settings(3, 2, "oracle");
    (coded.objects, coded.upload, coded.keep_details) = (6000, Cap::Unlimited, true);
    (coded.placements, coded.reconstruction) = (vec![placement.parse().unwrap()], reconstruction);
    let pictures = [vec!["UUd"], vec!["U"; 59], vec!["ddU"]].concat();
    let found = replay(&trace(50, &pictures), &coded, |_, _| {}).unwrap().results.remove(0);
    let loads = &found.details[0].loads;
    (loads.iter().filter(|load| load.sent_bytes > 0.0).count(), loads[60].fragments)
}

#[test]
fn a_failure_burdens_only_the_neighbours_and_the_newcomer_takes_the_failed_peers_place() {
    let usual = Reconstruction::NewHolder;
    assert_eq!(aftermath("buddy", usual), (4, 500));
    assert_eq!(aftermath("chain", usual), (8, 500));
    assert_eq!(aftermath("chain:8", usual).0, 14);
    let (senders, fragments) = aftermath("copyset:3", usual);
    assert!((9..=12).contains(&senders) && (499..=501).contains(&fragments), "{senders}, {fragments}");
    let (senders, fragments) = aftermath("global", usual);
    assert!(senders == 59 && fragments < 25, "{senders}, {fragments}");
}

#[test]
fn external_reconstruction_takes_the_sending_out_of_the_group() {
    assert_eq!(aftermath("buddy", Reconstruction::Internal), (4, 500));
    assert!(aftermath("buddy", Reconstruction::External).0 > 55);
}

#[test]
fn without_a_newcomer_fragments_go_to_the_next_seats() {
    for placement in ["buddy", "chain", "copyset"] {
        let mut replicated = settings(1, 2, "oracle");
        (replicated.objects, replicated.upload) = (90, Cap::Unlimited);
        replicated.placements = vec![placement.parse().unwrap()];
        // Ten peers leave one seat over after three groups.
        let pictures = [vec!["UUd", "UUUUd"], vec!["U"; 8]].concat();
        let found = replay(&trace(50, &pictures), &replicated, |_, _| {}).unwrap().results.remove(0);
        assert_eq!(found.final_remaining_distribution, [0.0, 0.0, 0.0, 1.0], "{placement}");
    }
}
