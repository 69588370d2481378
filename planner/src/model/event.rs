//! What can happen to a truck's day.

use super::{Instance, Window, clock, short};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Event {
    SlowLeg { from: usize, to: usize, minutes: f64 },
    ClosedLeg { from: usize, to: usize },
    Window { customer: usize, earliest: Option<f64>, latest: Option<f64> },
    Cancel { customer: usize },
    CoolingLost { as_type: usize, since: f64 },
}

impl Event {
    /// The ends of a customer's window as far as these events give them.
    pub fn ends_given(events: &[Self], place: usize) -> Window {
        events.iter().fold(Window { earliest: None, latest: None }, |ends, event| match *event {
            Self::Window { customer, earliest, latest } if customer == place => {
                Window { earliest: earliest.or(ends.earliest), latest: latest.or(ends.latest) }
            }
            _ => ends,
        })
    }

    /// Without a full stop.
    pub fn in_words(self, instance: &Instance) -> String {
        let label = |place| instance.place_label(place);
        match self {
            Self::SlowLeg { from, to, minutes } => {
                format!("the way from {} to {} takes {} min longer", label(from), label(to), short(minutes, 1))
            }
            Self::ClosedLeg { from, to } => format!("the way from {} to {} is closed", label(from), label(to)),
            Self::Window { customer, earliest: None, latest: None } => format!("{} keeps its window", label(customer)),
            Self::Window { customer, earliest, latest } => {
                format!("{} now receives {}", label(customer), Window { earliest, latest }.in_words())
            }
            Self::Cancel { customer } => format!("{} has cancelled", label(customer)),
            Self::CoolingLost { as_type, since } => format!(
                "no cooling since {}, so the goods age as on a truck of type {}",
                clock::show(since),
                instance.vehicle_types[as_type].id
            ),
        }
    }
}
