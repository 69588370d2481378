//! The structs of version 1, which never change. Version 2 begins with the same records.
//!
//! The API's types of the same names are serialised as these, without the fields that came later.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::evaluate;
use crate::problem;

/// Declares the stored struct, and has the API's go through it. `$blank` gives the fields that are not stored.
macro_rules! stored {
    ($layer:ident::$name:ident { $($field:ident: $kind:ty),+ } else $blank:expr) => {
        #[derive(Serialize, Deserialize)]
        struct $name {
            $($field: $kind),+
        }

        impl Serialize for $layer::$name {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                $name { $($field: self.$field),+ }.serialize(serializer)
            }
        }

        impl<'de> Deserialize<'de> for $layer::$name {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let (stored, mut value) = ($name::deserialize(deserializer)?, $blank);
                $(value.$field = stored.$field;)+
                Ok(value)
            }
        }
    };
}

stored! {
    problem::Shape { customers: u16, vehicles: u16, vehicle_types: u16, limited_products: u16 }
    else problem::Shape::new(0, 0, 0, 0)
}

stored! {
    problem::Vehicle { vehicle_type: u16, capacity: u32, departs: f32, back_by: f32, refrigerated: bool }
    else problem::Vehicle::new(0, 0)
}

stored! {
    problem::Customer { load: u32, service_minutes: f32, earliest: f32, latest: f32, needs_refrigeration: bool }
    else problem::Customer::new(0, 0.0)
}

stored! {
    problem::Rates { per_minute: f32, per_opening: f32 }
    else problem::Rates::default()
}

stored! {
    evaluate::Score { unassigned: u16, spoiled: u16, late_minutes: f32, cost: f32 }
    else evaluate::Score::default()
}
