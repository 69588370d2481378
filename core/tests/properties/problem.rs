use freshroute_core::profile::{TRUCK, TruckProblem, UnitProblem};
use freshroute_core::*;

use crate::support::*;

#[test]
fn a_decoded_problem_encodes_to_the_same_bytes_and_leaves_what_follows() {
    for seed in cases(30) {
        let bytes = encoded(&Day::random(seed, 9, 3, true).problem(UnitProblem::new().lend()));
        let (with_more, mut memory) = ([&bytes[..], b"ids"].concat(), UnitProblem::new());
        let (problem, rest) = Problem::decode(&with_more, memory.lend()).unwrap();
        assert_eq!((encoded(&problem), rest), (bytes, &b"ids"[..]));
    }
}

#[test]
fn every_cut_and_every_flipped_bit_is_refused() {
    let (bytes, mut memory) =
        (encoded(&Day::random(5, 3, 2, true).problem(UnitProblem::new().lend())), UnitProblem::new());
    assert_damage_is_refused(&bytes, memory.lend());
    assert_eq!(Problem::stored_shape(&[&MAGIC[..], &[3]].concat()), Err(Error::UnknownVersion(3)));
}

#[test]
fn sizes_past_a_limit_state_the_size_and_the_limit() {
    assert_eq!(
        Shape::new(65, 1, 1, 0).fits(TRUCK),
        Err(Error::TooMany { field: Field::Customer, needed: 65, limit: 64 })
    );
    let shape = Shape::new(80, 1, 1, 0);
    let error = Draft::new(shape, Weighting::PerUnit, TruckProblem::new().lend()).err();
    assert_eq!(error, Some(Error::OutOfMemory { needed: shape.footprint(), available: TRUCK.footprint() }));
}

#[test]
fn bad_values_are_refused_with_their_field_and_number() {
    let mut memory = TruckProblem::new();
    let mut draft = Draft::new(Shape::new(2, 1, 1, 0), Weighting::PerUnit, memory.lend()).unwrap();
    let out_of_range = |field, index| Err(Error::OutOfRange { field, index });
    for bad in [f32::NAN, -1.0, 1e30, f32::NEG_INFINITY] {
        assert_eq!(draft.set_travel(1, 2, bad), out_of_range(Field::Travel, 1));
        assert_eq!(draft.set_customer(2, Customer::new(1, bad)), out_of_range(Field::Service, 2));
        assert_eq!(draft.set_rates(0, 1, Rates::new(0.0, bad)), out_of_range(Field::Rate, 1));
    }
    let mut reversed = Customer::new(1, 0.0);
    (reversed.earliest, reversed.latest) = (9.0, 8.0);
    assert_eq!(draft.set_customer(1, reversed), out_of_range(Field::Window, 1));
    assert_eq!(draft.set_vehicle(0, Vehicle::new(1, 5)), Err(Error::Unknown { field: Field::VehicleType, index: 1 }));
    assert_eq!(
        draft.set_customer(DEPOT, Customer::new(1, 0.0)),
        Err(Error::Unknown { field: Field::Customer, index: 0 })
    );
}

#[test]
fn a_draft_names_each_thing_that_is_missing() {
    let (shape, mut tables) = (Shape::new(1, 1, 1, 1).with_depots(2), profile::WorkingTruckProblem::new());
    let mut draft = Draft::new(shape, Weighting::PerUnit, tables.lend()).unwrap();
    let mut named = Vec::new();
    while let Err(error @ Error::Missing { field, index, other }) = draft.check() {
        named.push(error.to_string());
        let set = match field {
            Field::Vehicle => draft.set_vehicle(index, Vehicle::new(0, 9)),
            Field::Customer => draft.set_customer(index, Customer::new(1, 0.0)),
            Field::Rate => draft.set_rates(index, other, Rates::default()),
            Field::MaxLoss => draft.set_limit(index, other, Rates::default(), 0.0),
            _ => draft.set_travel(index, other, 0.0),
        };
        set.unwrap();
    }
    assert_eq!((named.len(), &*named[6]), (8, "the leg from place 1 to place 2 was never set"));
    assert!(draft.try_finish().is_ok());
    let empty = Draft::new(shape, Weighting::PerUnit, tables.lend()).unwrap();
    assert_eq!(empty.try_finish().err(), Some(Error::Missing { field: Field::Vehicle, index: 0, other: 0 }));
}
