//! What the local policies share: a fixed ring of seats, on which peers come and go.
//!
//! There is one seat for each peer online at the start. Any other peer takes the seat that has had
//! nobody online for longest, or else shares a random one, and keeps it until it is expelled. So a
//! failed peer's successor inherits its neighbours, as in Caron et al. (2013), and no data moves
//! when a peer joins. An object lives on a run of seats. Only when those have no peer to offer
//! does a fragment go to the seats that follow.

use super::{Member, Placer, Request, Setup};
use crate::chance::{below, keep_some, scale};
use crate::{NOBODY, ObjectId, PeerId, Random};
use peertide_trace::Time;
use std::collections::BTreeSet;

pub(super) type Seat = u32;

/// The position of a peer that is not online: no run of seats reaches it.
const NOWHERE: u32 = 1 << 30;

struct Order {
    /// Written out twice, so that a run around the end is one slice.
    seats: Vec<Seat>,
    position_of_seat: Vec<u32>,
    position_of_peer: Vec<u32>,
}

impl Order {
    fn new(seats: Vec<Seat>) -> Self {
        let mut position_of_seat = vec![0; seats.len()];
        (0..).zip(&seats).for_each(|(position, &seat)| position_of_seat[seat as usize] = position);
        Self { seats: seats.repeat(2), position_of_seat, position_of_peer: Vec::new() }
    }
}

/// `size` seats from `start` on, in one of the orders.
pub(super) struct Home {
    pub order: usize,
    pub start: usize,
    pub size: usize,
}

/// `home` turns an object's place, as a share of 2⁶⁴, into its seats. The objects are spread evenly
/// and in order, which keeps a peer's objects together in memory.
pub(super) fn build<'a>(
    setup: &Setup<'a, '_>,
    orders: Vec<Vec<Seat>>,
    home: impl Fn(u64) -> Home + 'a,
) -> Box<dyn Placer + 'a> {
    let seats = setup.online.len();
    let mut seating = Seating {
        spacing: u64::MAX / setup.settings.objects as u64,
        home,
        orders: orders.into_iter().map(Order::new).collect(),
        first: vec![NOBODY; seats],
        next: Vec::new(),
        crowding: 0,
        seat_of: Vec::new(),
        empty_since: vec![Time::ZERO; seats],
        empty: (0..seats as Seat).map(|seat| (Time::ZERO, seat)).collect(),
    };
    setup.online.iter().for_each(|&member| seating.came(member, Time::ZERO));
    Box::new(seating)
}

/// The peers took their seats at random, so this order is as good as any.
pub(super) fn in_order(setup: &Setup<'_, '_>) -> Vec<Seat> {
    (0..setup.online.len() as Seat).collect()
}

struct Seating<F> {
    spacing: u64,
    home: F,
    orders: Vec<Order>,
    /// Each seat's online peers are a list: the first for each seat, the next for each peer.
    first: Vec<PeerId>,
    next: Vec<PeerId>,
    /// How many online peers are not the first of their seat.
    crowding: usize,
    seat_of: Vec<Seat>,
    empty_since: Vec<Time>,
    empty: BTreeSet<(Time, Seat)>,
}

impl<F: Fn(u64) -> Home> Seating<F> {
    #[inline(always)]
    fn home(&self, object: ObjectId) -> Home {
        let home = (self.home)(self.spacing * u64::from(object) + self.spacing / 2);
        Home { size: home.size.min(self.first.len()), ..home }
    }

    /// The object's seats, and all the others in order.
    fn seats(&self, object: ObjectId) -> (&[Seat], &[Seat]) {
        let Home { order, start, size } = self.home(object);
        self.orders[order].seats[start..][..self.first.len()].split_at(size)
    }

    /// With one peer a seat, the free peers are those on the seats that no holder has. Finding
    /// those as bits is several times faster than asking each peer.
    #[inline(always)]
    fn add_unshared(&self, home: &Home, request: &Request<'_>, chosen: &mut Vec<PeerId>) {
        let (order, seats) = (&self.orders[home.order], self.first.len() as u32);
        let positions = &order.position_of_peer[..];
        let taken = request.taken().fold(0_u64, |taken, peer| {
            let ahead = positions[peer as usize].wrapping_sub(home.start as u32);
            taken | 1 << ahead.min(ahead.wrapping_add(seats)).min(63)
        });
        let (run, mut free) = (&order.seats[home.start..], !taken & ((1 << home.size) - 1));
        while free != 0 {
            let peer = self.first[run[free.trailing_zeros() as usize] as usize];
            if request.is_open(peer) {
                chosen.push(peer);
            }
            free &= free - 1;
        }
    }

    #[inline]
    fn sitting_at(&self, seat: Seat) -> impl Iterator<Item = PeerId> {
        let someone = |peer: PeerId| (peer != NOBODY).then_some(peer);
        std::iter::successors(someone(self.first[seat as usize]), move |&peer| {
            someone(self.next[peer as usize])
        })
    }
}

impl<F: Fn(u64) -> Home> Placer for Seating<F> {
    fn choose(&mut self, request: &Request<'_>, random: &mut Random, chosen: &mut Vec<PeerId>) {
        let home = self.home(request.object);
        if self.crowding == 0 && home.size < 63 {
            self.add_unshared(&home, request, chosen);
        } else {
            let neighbours = self.seats(request.object).0.iter().flat_map(|&seat| self.sitting_at(seat));
            chosen.extend(neighbours.filter(|&peer| request.allows(peer)));
        }
        keep_some(random, chosen, request.count);
        if let lacking @ 1.. = request.count - chosen.len() {
            let strangers = self.seats(request.object).1.iter().flat_map(|&seat| self.sitting_at(seat));
            chosen.extend(strangers.filter(|&peer| request.allows(peer)).take(lacking));
        }
    }

    fn insider(&self, object: ObjectId, random: &mut Random) -> Option<PeerId> {
        let Home { order, start, size } = self.home(object);
        let skipped = below(random, size);
        let drawn = self.first[self.orders[order].seats[start + skipped] as usize];
        if self.crowding == 0 && drawn != NOBODY {
            return Some(drawn);
        }
        let (home, beyond) = self.seats(object);
        let mut seats = home[skipped..].iter().chain(&home[..skipped]).chain(beyond);
        let seat = *seats.find(|&&seat| self.first[seat as usize] != NOBODY)?;
        self.sitting_at(seat).nth(below(random, self.sitting_at(seat).count()))
    }

    fn came(&mut self, Member { key, peer }: Member, _: Time) {
        let count = self.next.len().max(peer as usize + 1);
        self.next.resize(count, NOBODY);
        self.seat_of.resize(count, NOBODY);
        let seat = &mut self.seat_of[peer as usize];
        if *seat == NOBODY {
            *seat = self.empty.first().map_or(scale(key, self.first.len()) as Seat, |&(_, seat)| seat);
        }
        self.empty.remove(&(self.empty_since[*seat as usize], *seat));
        self.next[peer as usize] = std::mem::replace(&mut self.first[*seat as usize], peer);
        self.crowding += usize::from(self.next[peer as usize] != NOBODY);
        for order in &mut self.orders {
            order.position_of_peer.resize(count, NOWHERE);
            order.position_of_peer[peer as usize] = order.position_of_seat[*seat as usize];
        }
    }

    fn went(&mut self, Member { peer, .. }: Member, now: Time) {
        let (seat, after) = (self.seat_of[peer as usize], self.next[peer as usize]);
        self.orders.iter_mut().for_each(|order| order.position_of_peer[peer as usize] = NOWHERE);
        let before = self.sitting_at(seat).find(|&other| self.next[other as usize] == peer);
        match before {
            Some(before) => self.next[before as usize] = after,
            None => self.first[seat as usize] = after,
        }
        if self.first[seat as usize] == NOBODY {
            self.empty_since[seat as usize] = now;
            self.empty.insert((now, seat));
        } else {
            self.crowding -= 1;
        }
    }

    fn forget(&mut self, peer: PeerId) {
        self.seat_of.get_mut(peer as usize).into_iter().for_each(|seat| *seat = NOBODY);
    }
}
