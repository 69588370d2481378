//! Sharing an order out among some trips.

use crate::model::{Article, Customer, Dimension, Instance};

/// Of a capacity, for the error of adding up decimals.
const TOLERANCE: f64 = 1e-12;
/// So many items are moved aside for one that has no room, and so many items get that help.
const MOST_MOVES: usize = 20;

/// Goods of one kind.
pub struct Lot {
    pub article: Article,
    pub is_pickup: bool,
}

pub fn lots(order: &Customer) -> Vec<Lot> {
    let pickups = order.pickup.iter().map(|&(product, quantity)| Article { product, quantity, ..Article::default() });
    let deliveries = order.all_articles().into_iter().map(|article| Lot { article, is_pickup: false });
    deliveries.chain(pickups.map(|article| Lot { article, is_pickup: true })).collect()
}

#[derive(Clone, Copy)]
struct Room {
    volume: f64,
    weight: f64,
}

/// What one trip still has room for. Its goods are unloaded before the pickup comes aboard.
#[derive(Clone)]
struct Hold {
    vehicle: usize,
    outward: Room,
    homeward: Room,
    compartments: Vec<f64>,
}

impl Hold {
    fn empty(day: &Instance, vehicle: usize) -> Self {
        let (truck, slack) = (&day.vehicles[vehicle], 1.0 + TOLERANCE);
        let room = Room { volume: slack * truck.capacity, weight: slack * truck.max_weight.unwrap_or(f64::INFINITY) };
        let doors = 0..day.type_of(vehicle).all_compartments().len();
        Self {
            vehicle,
            outward: room,
            homeward: room,
            compartments: doors.map(|door| slack * truck.capacity_of(door)).collect(),
        }
    }

    /// How many more of a lot it can take.
    fn room_for(&self, day: &Instance, Lot { article, is_pickup }: &Lot) -> f64 {
        let (kind, [volume, weight]) =
            (day.type_of(self.vehicle), Dimension::BOTH.map(|dimension| day.size_of_one(article, dimension)));
        let room = match is_pickup {
            true => self.homeward,
            false if !kind.suits(article.product) => return 0.0,
            false => Room {
                volume: self.outward.volume.min(self.compartments[kind.door_of(article.product)]),
                ..self.outward
            },
        };
        let fitting = |room: f64, size: f64| if size > 0.0 { room.max(0.0) / size } else { f64::INFINITY };
        fitting(room.volume, volume).min(fitting(room.weight, weight))
    }

    fn take(&mut self, day: &Instance, Lot { article, is_pickup }: &Lot, quantity: f64) {
        let [volume, weight] = Dimension::BOTH.map(|dimension| quantity * day.size_of_one(article, dimension));
        let room = if *is_pickup { &mut self.homeward } else { &mut self.outward };
        *room = Room { volume: room.volume - volume, weight: room.weight - weight };
        if !is_pickup {
            self.compartments[day.type_of(self.vehicle).door_of(article.product)] -= volume;
        }
    }
}

/// Some lots, shared out among some trips.
#[derive(Clone)]
pub struct Packing<'a> {
    day: &'a Instance,
    lots: &'a [Lot],
    holds: Vec<Hold>,
    /// By lot, and then by trip.
    pub quantities: Vec<Vec<f64>>,
    /// The sum of each lot's share that finds no room.
    pub left_over: f64,
}

impl<'a> Packing<'a> {
    /// Each lot is spread in proportion to the room for it, so that dense and bulky goods mix and the trips fill evenly. The
    /// lots with the fewest trips to go on come first, and then the largest items. No item is cut in two.
    pub fn new(day: &'a Instance, lots: &'a [Lot], vehicles: &[usize]) -> Self {
        Self::by(Self::spread, day, lots, vehicles)
    }

    /// Each lot goes on one trip where it can, so that the warehouse picks it once. That may leave more over.
    pub fn in_whole_lots(day: &'a Instance, lots: &'a [Lot], vehicles: &[usize]) -> Self {
        let place =
            |packing: &mut Self, lot: usize| match packing.roomiest(lot, packing.lots[lot].article.quantity, None) {
                Some(trip) => packing.add(lot, trip, packing.lots[lot].article.quantity),
                None => packing.spread(lot),
            };
        Self::by(place, day, lots, vehicles)
    }

    fn by(place: fn(&mut Self, usize), day: &'a Instance, lots: &'a [Lot], vehicles: &[usize]) -> Self {
        let holds = Vec::from_iter(vehicles.iter().map(|&vehicle| Hold::empty(day, vehicle)));
        let mut packing =
            Self { day, lots, quantities: vec![vec![0.0; holds.len()]; lots.len()], holds, left_over: 0.0 };
        let choices = |lot: usize| {
            let is_a_choice = |room: &f64| *room >= lots[lot].article.quantity.min(1.0);
            (packing.rooms(lot).filter(is_a_choice).count(), packing.rooms(lot).sum::<f64>(), lot)
        };
        let mut sequence = Vec::from_iter((0..lots.len()).map(choices));
        sequence.sort_by(|one, other| one.0.cmp(&other.0).then(one.1.total_cmp(&other.1)));
        sequence.into_iter().for_each(|(.., lot)| place(&mut packing, lot));
        packing
    }

    fn rooms(&self, lot: usize) -> impl DoubleEndedIterator<Item = f64> + ExactSizeIterator {
        self.holds.iter().map(move |hold| hold.room_for(self.day, &self.lots[lot]))
    }

    fn roomiest(&self, lot: usize, quantity: f64, but: Option<usize>) -> Option<usize> {
        let rooms = self.rooms(lot).enumerate().rev().filter(|&(trip, room)| room >= quantity && Some(trip) != but);
        rooms.max_by(|one, other| one.1.total_cmp(&other.1)).map(|(trip, _)| trip)
    }

    fn add(&mut self, lot: usize, trip: usize, quantity: f64) {
        self.holds[trip].take(self.day, &self.lots[lot], quantity);
        self.quantities[lot][trip] += quantity;
    }

    fn spread(&mut self, lot: usize) {
        let all = self.lots[lot].article.quantity;
        let rooms = Vec::from_iter(self.rooms(lot).map(|room| if room.is_finite() { room } else { all }.floor()));
        let (fill, mut left) = ((all.floor() / rooms.iter().sum::<f64>()).min(1.0), all);
        for (trip, quantity) in rooms.iter().map(|room| (room * fill).floor()).enumerate() {
            self.add(lot, trip, quantity);
            left -= quantity;
        }
        // What is left goes one by one, unless that is hopeless.
        let is_near = left <= (rooms.len() + MOST_MOVES) as f64;
        while left > 0.0 && is_near {
            let one = left.min(1.0);
            let Some(trip) = self.roomiest(lot, one, None).or_else(|| self.make_room(lot, one)) else { break };
            self.add(lot, trip, one);
            left -= one;
        }
        self.left_over += if left > 0.0 { left / all } else { 0.0 };
    }

    /// Moves items of other lots off one trip, which it returns.
    fn make_room(&mut self, lot: usize, quantity: f64) -> Option<usize> {
        let (trip, packing) = (0..self.holds.len()).filter(|_| self.left_over == 0.0).find_map(|trip| {
            let mut tried = self.clone();
            let room = |packing: &Self| packing.holds[trip].room_for(self.day, &self.lots[lot]);
            for _ in 0..MOST_MOVES {
                let aboard = (0..self.lots.len()).filter(|&other| other != lot && tried.quantities[other][trip] >= 1.0);
                let before = room(&tried);
                Vec::from_iter(aboard).into_iter().find(|&other| {
                    let Some(to) = tried.roomiest(other, 1.0, Some(trip)) else { return false };
                    tried.add(other, trip, -1.0);
                    let helps = room(&tried) > before;
                    tried.add(other, if helps { to } else { trip }, 1.0);
                    helps
                })?;
                if room(&tried) >= quantity {
                    return Some((trip, tried));
                }
            }
            None
        })?;
        *self = packing;
        Some(trip)
    }
}

/// Whether some truck could carry an order, if it had nothing else aboard.
pub fn fits_a_truck(day: &Instance, order: &Customer) -> bool {
    let lots = lots(order);
    (0..day.vehicles.len())
        .any(|vehicle| day.admits(order, vehicle) && Packing::new(day, &lots, &[vehicle]).left_over == 0.0)
}
