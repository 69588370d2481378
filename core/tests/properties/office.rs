//! A unit that takes manifests: through power cuts, damage and the change of date.

use freshroute_core::office::{Entry, Label, Manifest, Name, Revision, Status, Stop, Verdict};
use freshroute_core::protocol::{PART_SIZE, Part, Refusal, Reply, Request};
use freshroute_core::track::{Position, Reading, Setup, Time};
use freshroute_core::{Customer, DEPOT, Draft, Rates, Shape, Vehicle, Weighting};

use crate::bench::{Bench, Flash, Running};
use crate::support::{Buffers, Dice, cases};

const TODAY: u16 = 20976;
const DEPARTS: u32 = 8 * 3600;

fn place(shop: u16) -> Position {
    Position { lat: 10_000_000, lon: 10_000_000 + i32::from(shop) * 100_000 }
}

/// A street with a shop every two minutes. A shop's number is its id.
fn manifest(date: u16, number: u64, shops: &[u16]) -> Vec<u8> {
    let shape = Shape::new(shops.len() as u16, 1, 2, 0);
    let (mut tables, mut truck, mut bytes) = (Buffers::new(shape.footprint()), Vehicle::new(0, 99), Vec::new());
    let (mut draft, mut setup) = (Draft::new(shape, Weighting::PerUnit, tables.lend()).unwrap(), Setup::new(DEPARTS));
    (truck.departs, setup.date) = (480.0, Some(date));
    draft.set_vehicle(0, truck).unwrap();
    let (street, route) = ([&[DEPOT], shops].concat(), Vec::from_iter(1..=shops.len() as u16));
    for (from, one) in (0..).zip(&street) {
        (0..)
            .zip(&street)
            .for_each(|(to, other)| draft.set_travel(from, to, (2 * one.abs_diff(*other)).into()).unwrap());
    }
    for &customer in &route {
        draft.set_customer(customer, Customer::new(1, 4.0)).unwrap();
        draft.set_rates(0, customer, Rates::new(0.01, 0.01)).unwrap();
    }
    let stops =
        Vec::from_iter(shops.iter().map(|&shop| Stop::new(u32::from(shop).into(), Name::new(&format!("Shop {shop}")))));
    let (label, places) =
        (Label::new("T1", date, Revision { as_of: 0, number }), Vec::from_iter(street.into_iter().map(place)));
    Manifest::new(label, &stops, &places, &route, setup).encode(&draft.finish(), |part| bytes.extend(part)).unwrap();
    bytes
}

fn crc32(bytes: &[u8]) -> u32 {
    let shift = |sum: u32, _| (sum >> 1) ^ ((sum & 1) * 0xEDB8_8320);
    !bytes.iter().fold(!0, |sum, &byte| (0..8).fold(sum ^ u32::from(byte), shift))
}

/// A status, with its stops by their shops.
#[derive(Clone, Debug, Default, PartialEq)]
struct Told {
    date: u16,
    revision: u64,
    waiting: Option<u16>,
    served: Vec<u32>,
    next: Vec<u32>,
    refused: Vec<u32>,
    given_up: Vec<u32>,
}

impl Running<'_> {
    fn take(&mut self, manifest: &[u8]) -> Result<Verdict, Refusal> {
        self.unit.take_manifest(manifest, self.bench)
    }

    fn read(&mut self, date: u16, seconds: u32, reading: Reading) {
        self.unit.sense(Time::Unix(u32::from(date) * 86_400 + seconds), reading, self.bench).unwrap();
        self.settle();
    }

    fn told(&mut self) -> Told {
        let (mut bytes, mut told) = (Vec::new(), Told::default());
        self.unit.write_status(|part| bytes.extend(part)).unwrap();
        let status = Status::read(&bytes, |entry| match entry {
            Entry::Delivery(handover) => told.served.push(handover.stop.into()),
            Entry::Next { stop, .. } => told.next.push(stop.into()),
            Entry::Refused(stop) => told.refused.push(stop.into()),
            Entry::GivenUp { stop, .. } => told.given_up.push(stop.into()),
            _ => {}
        });
        let Status { label, waiting, .. } = status.unwrap();
        Told { date: label.date, revision: label.revision.number, waiting: waiting.map(|one| one.0), ..told }
    }
}

/// It has shops 1 to 4, and has served the first two.
fn on_the_road(flash: Flash) -> Bench {
    let mut bench = Bench::with(flash);
    bench.power_on(|unit| {
        assert_eq!(unit.take(&manifest(TODAY, 1, &[1, 2, 3, 4])), Ok(Verdict::Started));
        unit.read(TODAY, DEPARTS, Reading::Fix(place(0)));
        for shop in 1..=2 {
            unit.read(TODAY, DEPARTS + 360 * u32::from(shop), Reading::Served(shop));
        }
    });
    bench
}

#[test]
fn a_cut_at_every_byte_of_an_update_leaves_the_old_revision_or_the_new_with_all_records() {
    let old = Told { date: TODAY, revision: 1, served: vec![1, 2], next: vec![3, 4], ..Told::default() };
    // It leaves out a shop that is served, brings back another, and adds one that is not aboard.
    let revised =
        (manifest(TODAY, 2, &[4, 2, 5, 3]), Told { revision: 2, next: vec![4, 3], refused: vec![5], ..old.clone() });
    let tomorrow = (manifest(TODAY + 1, 1, &[7]), Told { waiting: Some(TODAY + 1), ..old.clone() });
    for (word_size, (bytes, new)) in [(1, &revised), (32, &revised), (8, &tomorrow)] {
        let before = on_the_road(Flash { word_size, ..Flash::new(2048) }).flash;
        let after_a_cut_at = |power| {
            let mut bench = Bench::with(Flash { power, ..before.clone() });
            let _ = bench.power_on(|unit| unit.take(bytes));
            let used = power - std::mem::replace(&mut bench.flash.power, usize::MAX);
            (bench.power_on(|unit| unit.told()), used)
        };
        let (whole, used) = after_a_cut_at(usize::MAX);
        assert_eq!(whole, *new);
        for power in 0..=used {
            let found = after_a_cut_at(power).0;
            assert!(found == old || found == *new, "cut at byte {power}: {found:?}");
        }
    }
}

#[test]
fn goods_that_a_revision_drops_are_still_known_to_be_aboard() {
    let mut bench = on_the_road(Flash::new(8192));
    assert_eq!(bench.power_on(|unit| unit.take(&manifest(TODAY, 2, &[4]))), Ok(Verdict::Merged { refused: 0 }));
    bench.power_on(|unit| {
        assert_eq!(unit.told().given_up, [3]);
        assert_eq!(unit.take(&manifest(TODAY, 3, &[3, 4])), Ok(Verdict::Merged { refused: 0 }));
        assert_eq!((unit.told().next, unit.told().given_up), (vec![3, 4], vec![]));
    });
}

#[test]
fn a_manifest_for_a_later_date_waits_for_it() {
    let mut bench = on_the_road(Flash::new(8192));
    assert_eq!(bench.power_on(|unit| unit.take(&manifest(TODAY + 1, 1, &[7, 8]))), Ok(Verdict::Waits));
    bench.power_on(|unit| {
        assert_eq!(unit.take(&manifest(TODAY, 2, &[1, 2, 4, 3])), Ok(Verdict::Merged { refused: 0 }));
        // That has taken the slot in which it waited, and the status says so.
        assert_eq!(unit.told().waiting, None);
        assert_eq!(unit.take(&manifest(TODAY + 1, 1, &[7, 8])), Ok(Verdict::Waits));
        unit.read(TODAY, 20 * 3600, Reading::Tick);
        assert_eq!(unit.told().served, [1, 2]);
        unit.read(TODAY + 1, DEPARTS - 600, Reading::Fix(place(0)));
        assert_eq!(unit.told(), Told { date: TODAY + 1, revision: 1, next: vec![7, 8], ..Told::default() });
        assert_eq!(unit.take(&manifest(TODAY, 3, &[1])), Ok(Verdict::Outdated));
        assert_eq!(unit.unit.stop(2).unwrap().name.as_str(), "Shop 8");
    });
}

#[test]
fn no_manifest_however_wrong_costs_a_record() {
    let whole = manifest(TODAY, 2, &[4, 2, 5, 3]);
    let mut taken = 0;
    for seed in cases(400) {
        let (mut dice, mut bytes) = (Dice::new(seed), whole.clone());
        let (at, end) = (dice.below(bytes.len() as u32 - 4) as usize, bytes.len() - 4);
        bytes[at] ^= 1 + dice.below(255) as u8;
        on_the_road(Flash::new(2048)).power_on(|unit| {
            assert!(unit.take(&bytes).is_err() && unit.take(&whole[..at]).is_err());
            let mended = crc32(&bytes[..end]);
            bytes[end..].copy_from_slice(&mended.to_le_bytes());
            taken += usize::from(unit.take(&bytes).is_ok());
            assert_eq!(unit.told().served, [1, 2], "seed {seed}");
            unit.read(TODAY, DEPARTS + 3000, Reading::Fix(place(3)));
        });
    }
    assert!(taken > 0);
}

#[test]
fn parts_on_the_serial_line_may_be_lost_repeated_and_reordered() {
    let bytes = manifest(TODAY, 2, &Vec::from_iter(1..=20));
    let id = u32::from_le_bytes(*bytes.last_chunk().unwrap());
    for seed in cases(10) {
        let (mut dice, mut received) = (Dice::new(seed), 0);
        on_the_road(Flash::new(8192)).power_on(|unit| {
            let verdict = loop {
                let offset = (received + PART_SIZE * dice.below(3) as usize).saturating_sub(PART_SIZE).min(bytes.len());
                let own = &bytes[offset..bytes.len().min(offset + PART_SIZE)];
                let part = Part { id, total: bytes.len() as u32, offset: offset as u32, bytes: own };
                assert_eq!(unit.told().revision, 1);
                match unit.ask(&Request::Manifest(part), |reply| match reply {
                    Reply::Received(count) => Ok(count),
                    Reply::Verdict(verdict) => Err(verdict),
                    other => panic!("{other:?}"),
                }) {
                    Ok(count) => received = count as usize,
                    Err(verdict) => break verdict,
                }
            };
            assert_eq!((verdict, unit.told().served), (Verdict::Merged { refused: 16 }, vec![1, 2]));
        });
    }
}
