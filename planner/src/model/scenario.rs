//! How much trouble a simulated day has. `docs/reference/scenario.md` explains each figure.

use super::{Event, Instance, clock, count, short};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Trouble {
    /// A loss of cooling is for the incident's vehicle; the others are for every truck that they touch.
    Event(Event),
    /// Legs to or from places within `radius_minutes` of `centre` take `factor` times as long.
    Congestion {
        centre: usize,
        radius_minutes: f64,
        factor: f64,
        until: f64,
    },
    Delay {
        minutes: f64,
    },
    ExtraOpenings {
        count: u32,
    },
    Breakdown,
    /// The order was not known when the plan's trips were loaded.
    LateOrder {
        customer: usize,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Incident {
    /// When it happens, and is reported.
    pub at: f64,
    pub vehicle: Option<usize>,
    pub trouble: Trouble,
}

#[derive(Clone, Debug)]
pub struct Scenario {
    /// Standard deviation over the mean.
    pub leg_variation: f64,
    pub service_variation: f64,
    pub congestions_a_day: f64,
    pub congestion_minutes: f64,
    pub congestion_radius_minutes: f64,
    pub congestion_factor: f64,
    /// For each leg of the morning's plan.
    pub closed_leg_chance: f64,
    pub detour_minutes: f64,
    /// For each stop.
    pub extra_opening_chance: f64,
    pub cancel_chance: f64,
    /// For each stop that has a window.
    pub moved_window_chance: f64,
    pub window_shift_minutes: f64,
    /// For each refrigerated truck.
    pub cooling_failure_chance: f64,
    /// The type whose rates then apply; by default the first that is not refrigerated.
    pub cooling_lost_as_type: Option<usize>,
    /// For each truck.
    pub breakdown_chance: f64,
    /// For each stop.
    pub late_order_chance: f64,
    /// For each stop: that the first visit finds it shut, and that the driver passes over it and comes back.
    pub shut_chance: f64,
    pub skip_chance: f64,
    /// For each leg: that the truck stands in a queue near a customer.
    pub jam_chance: f64,
    /// For each truck and day, where sensors are simulated.
    pub door_switch_chance: f64,
    /// The standard deviation of a fix, to the north and to the east.
    pub fix_noise_metres: f64,
    /// For each truck and day: that its receiver sleeps at the stops, that its whole unit is off there, and that it
    /// gives few fixes.
    pub engine_off_chance: f64,
    pub reset_chance: f64,
    pub sparse_fixes_chance: f64,
    /// Of each manifest and status, where trucks are connected. The delay is a mean.
    pub message_delay_minutes: f64,
    pub message_loss_chance: f64,
    pub message_repeat_chance: f64,
    /// For how long each truck is out of reach, in the policy that tries that.
    pub outage_minutes: f64,
    /// What happens every day, beside the random trouble.
    pub incidents: Vec<Incident>,
    /// The customers at whose door the first visit is in vain.
    pub shut: Vec<usize>,
}

impl Trouble {
    /// Without a full stop.
    pub fn in_words(self, instance: &Instance, vehicle: Option<usize>) -> String {
        match self {
            Self::Event(event) => event.in_words(instance, vehicle),
            Self::Congestion { centre, factor, until, .. } => {
                let (centre, until) = (instance.place_label(centre), clock::show(until));
                format!("legs around {centre} take {} times as long, until {until}", short(factor, 1))
            }
            Self::Delay { minutes } => format!("held up for {} min", short(minutes, 1)),
            Self::ExtraOpenings { count: openings } => {
                format!("{} of the door", count(openings as usize, "extra opening"))
            }
            Self::Breakdown => "breaks down".into(),
            Self::LateOrder { customer } => format!("{} orders", instance.place_label(customer)),
        }
    }
}

impl Scenario {
    /// Assumptions for a city, not measurements.
    pub const USUAL: Self = Self {
        leg_variation: 0.2,
        service_variation: 0.3,
        congestions_a_day: 1.5,
        congestion_minutes: 60.0,
        congestion_radius_minutes: 8.0,
        congestion_factor: 1.8,
        closed_leg_chance: 0.01,
        detour_minutes: 15.0,
        extra_opening_chance: 0.1,
        cancel_chance: 0.02,
        moved_window_chance: 0.03,
        window_shift_minutes: 60.0,
        cooling_failure_chance: 0.01,
        cooling_lost_as_type: None,
        breakdown_chance: 0.0,
        late_order_chance: 0.0,
        shut_chance: 0.0,
        skip_chance: 0.0,
        jam_chance: 0.0,
        door_switch_chance: 1.0,
        fix_noise_metres: 8.0,
        engine_off_chance: 0.0,
        reset_chance: 0.0,
        sparse_fixes_chance: 0.0,
        message_delay_minutes: 0.5,
        message_loss_chance: 0.1,
        message_repeat_chance: 0.05,
        outage_minutes: 60.0,
        incidents: Vec::new(),
        shut: Vec::new(),
    };

    /// Nothing happens by chance.
    pub fn calm() -> Self {
        let mut scenario = Self::USUAL;
        scenario.settings().into_iter().filter(|setting| setting.is_random).for_each(|setting| *setting.value = 0.0);
        scenario
    }

    pub fn is_random(&self) -> bool {
        self.clone().settings().iter().any(|setting| setting.is_random && *setting.value > 0.0)
    }

    /// Whether it has trouble that only another truck can make up for.
    pub fn strands_orders(&self) -> bool {
        let strands = |incident: &Incident| matches!(incident.trouble, Trouble::Breakdown | Trouble::LateOrder { .. });
        self.breakdown_chance + self.late_order_chance > 0.0 || self.incidents.iter().any(strands)
    }

    /// Every number, by its key in a scenario file.
    pub fn settings(&mut self) -> [Setting<'_>; 27] {
        let random = |key, value, most| Setting { key, value, most, is_random: true };
        let size = |key, value, most| Setting { key, value, most, is_random: false };
        [
            random("leg_variation", &mut self.leg_variation, 5.0),
            random("service_variation", &mut self.service_variation, 5.0),
            random("congestions_a_day", &mut self.congestions_a_day, 100.0),
            size("congestion_minutes", &mut self.congestion_minutes, 1e4),
            size("congestion_radius_minutes", &mut self.congestion_radius_minutes, 1e4),
            size("congestion_factor", &mut self.congestion_factor, 100.0),
            random("closed_leg_chance", &mut self.closed_leg_chance, 1.0),
            size("detour_minutes", &mut self.detour_minutes, 1e4),
            random("extra_opening_chance", &mut self.extra_opening_chance, 1.0),
            random("cancel_chance", &mut self.cancel_chance, 1.0),
            random("moved_window_chance", &mut self.moved_window_chance, 1.0),
            size("window_shift_minutes", &mut self.window_shift_minutes, 1e4),
            random("cooling_failure_chance", &mut self.cooling_failure_chance, 1.0),
            random("breakdown_chance", &mut self.breakdown_chance, 1.0),
            random("late_order_chance", &mut self.late_order_chance, 1.0),
            random("shut_chance", &mut self.shut_chance, 1.0),
            random("skip_chance", &mut self.skip_chance, 1.0),
            random("jam_chance", &mut self.jam_chance, 1.0),
            size("door_switch_chance", &mut self.door_switch_chance, 1.0),
            size("fix_noise_metres", &mut self.fix_noise_metres, 1e3),
            size("engine_off_chance", &mut self.engine_off_chance, 1.0),
            size("reset_chance", &mut self.reset_chance, 1.0),
            size("sparse_fixes_chance", &mut self.sparse_fixes_chance, 1.0),
            size("message_delay_minutes", &mut self.message_delay_minutes, 1e3),
            size("message_loss_chance", &mut self.message_loss_chance, 1.0),
            size("message_repeat_chance", &mut self.message_repeat_chance, 1.0),
            size("outage_minutes", &mut self.outage_minutes, 1440.0),
        ]
    }
}

pub struct Setting<'a> {
    pub key: &'static str,
    pub value: &'a mut f64,
    pub most: f64,
    /// Whether 0 turns a kind of trouble off, rather than saying how large it is.
    is_random: bool,
}
