//! Gives each user a first group.

use super::Random;
use crate::{Error, User};
use rand::seq::SliceRandom;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A group's members so far, and how many it is to have.
type Forming = (Vec<usize>, usize);

/// The fewest groups that hold everyone, of which only one is not full, and the users without one.
/// Where users have left, the smallest of the earlier groups are dissolved.
pub(super) fn vacancies(
    users: usize,
    earlier: &[Vec<usize>],
    size: usize,
) -> Result<(Vec<Forming>, Vec<usize>), Error> {
    let mut is_placed = vec![false; users];
    for &user in earlier.iter().flatten() {
        if is_placed.get_mut(user).is_none_or(|placed| std::mem::replace(placed, true)) {
            return Err(Error::Invalid(
                "the earlier groups name a user twice, or one that does not exist".into(),
            ));
        }
    }
    if let Some(large) = earlier.iter().find(|group| group.len() > size) {
        return Err(Error::Invalid(format!(
            "an earlier group has {} members; raise the size to that",
            large.len()
        )));
    }
    let count = users.div_ceil(size);
    let mut groups: Vec<Forming> =
        earlier.iter().filter(|it| !it.is_empty()).map(|it| (it.clone(), size)).collect();
    let mut by_size: Vec<_> = (0..groups.len().max(count)).collect();
    groups.resize(by_size.len(), (Vec::new(), size));
    by_size.sort_by_key(|&at| Reverse(groups[at].0.len()));
    for (rank, &at) in by_size.iter().enumerate().skip(count - 1) {
        let (members, room) = &mut groups[at];
        *room = users.saturating_sub(rank * size);
        members.drain(members.len().min(*room)..).for_each(|user| is_placed[user] = false);
    }
    groups.retain(|(_, room)| *room > 0);
    Ok((groups, (0..users).filter(|&user| !is_placed[user]).collect()))
}

pub(super) fn fill_at_random(groups: &mut [Forming], newcomers: &mut Vec<usize>, random: &mut Random) {
    newcomers.shuffle(random);
    for (members, room) in groups {
        members.extend(newcomers.drain(newcomers.len() - (*room - members.len())..));
    }
}

/// The best user that is left goes to the worst group that is not full, both by `merit`.
pub(super) fn fill_worst(
    groups: &mut [Forming],
    newcomers: &mut [usize],
    users: &[User],
    merit: fn(&[User]) -> f64,
) {
    // The bits of a probability sort as it does.
    let rank = |members: &[usize]| merit(&members.iter().map(|&it| users[it]).collect::<Vec<_>>()).to_bits();
    newcomers.sort_by_cached_key(|&user| Reverse(rank(&[user])));
    let open = groups.iter().enumerate().filter(|(_, (members, room))| members.len() < *room);
    let mut open: BinaryHeap<_> = open.map(|(at, (members, _))| Reverse((rank(members), at))).collect();
    for &user in &*newcomers {
        let Some(Reverse((_, at))) = open.pop() else { return };
        let (members, room) = &mut groups[at];
        members.push(user);
        open.extend((members.len() < *room).then(|| Reverse((rank(members), at))));
    }
}
