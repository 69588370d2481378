//! Runs a re-plan on the host. The core gets only the truck's own stops, as a unit does.

use std::time::Instant;

use anyhow::Result;
use freshroute_core::{self as core, Problem, Replan, Settings};

use super::solve::{affordable, step_until_done};
use super::{Request, SearchSummary, Selection, Task, compile};
use crate::heap::Heap;
use crate::model::{Event, Instance, Situation};

/// A situation and the truck's present order, in the core's numbers.
pub struct Question {
    pub now: f32,
    pub route: Vec<u16>,
    pub served: Vec<u16>,
    pub extra_openings: u16,
    pub minutes_to: Option<Vec<f32>>,
    pub events: Vec<core::Event>,
    pub min_gain_percent: f32,
}

impl Selection {
    /// The least that a re-plan needs: the remaining stops and the truck.
    pub fn rest_of_route(instance: &Instance, situation: &Situation, remaining: &[usize]) -> Self {
        let warm_type = situation.events.iter().filter_map(|event| match event {
            Event::CoolingLost { as_type, .. } => Some(*as_type),
            _ => None,
        });
        Self::new(instance, remaining.iter().copied(), vec![situation.vehicle], warm_type)
    }
}

impl Question {
    /// What lies outside `selection` cannot bear on the order, but for the doors that were opened there.
    pub fn new(
        instance: &Instance,
        selection: &Selection,
        situation: &Situation,
        route: &[usize],
        min_gain_percent: f32,
    ) -> Self {
        let number = |place: usize| selection.place(place);
        let numbers = |places: &[usize]| places.iter().filter_map(|&place| number(place)).collect::<Vec<u16>>();
        let event = |event: &Event| {
            Some(match *event {
                Event::SlowLeg { from, to, minutes } => {
                    core::Event::SlowLeg { from: number(from)?, to: number(to)?, minutes: minutes as f32 }
                }
                Event::ClosedLeg { from, to } => core::Event::ClosedLeg { from: number(from)?, to: number(to)? },
                Event::Window { customer, earliest, latest } => {
                    let [earliest, latest] = [earliest, latest].map(|end| end.map(|time| time as f32));
                    core::Event::Window { customer: number(customer)?, earliest, latest }
                }
                Event::Cancel { customer } => core::Event::Cancel { customer: number(customer)? },
                Event::CoolingLost { as_type, since } => {
                    core::Event::CoolingLost { as_type: selection.vehicle_type(as_type)?, since: since as f32 }
                }
            })
        };
        let is_elsewhere = situation.minutes_to.is_some() || number(situation.last_served()).is_none();
        let served = numbers(&situation.served);
        Self {
            now: situation.now as f32,
            route: numbers(route),
            extra_openings: (situation.extra_openings as usize + situation.served.len() - served.len()) as u16,
            served,
            minutes_to: is_elsewhere
                .then(|| selection.places.iter().map(|&to| situation.first_leg(instance, to) as f32).collect()),
            events: situation.events.iter().filter_map(event).collect(),
            min_gain_percent,
        }
    }

    /// The new order and the iterations that it took. `problem` must be that of the selection.
    pub fn answer(&self, problem: &mut Problem, settings: &Settings, workspace: &mut Heap) -> Result<(Vec<u16>, u64)> {
        let mut situation = core::Situation::new(0, self.now);
        (situation.served, situation.extra_openings) = (&self.served, self.extra_openings);
        (situation.minutes_to, situation.events) = (self.minutes_to.as_deref(), &self.events);
        situation.min_gain_percent = self.min_gain_percent;
        let footprint =
            affordable(Replan::footprint(problem, &self.route, &situation, settings)?, settings.algorithm())?;
        let mut replan = Replan::new(problem, &self.route, &situation, settings, workspace.lend(footprint))?;
        step_until_done(|micros| replan.step(micros));
        Ok((replan.best().stops().collect(), replan.iterations()))
    }
}

/// The order in which to serve `remaining`.
pub fn replan(
    instance: &Instance,
    situation: &Situation,
    remaining: &[usize],
    min_gain_percent: f32,
    request: &Request,
) -> Result<(Vec<usize>, SearchSummary)> {
    let (selection, mut tables) = (Selection::rest_of_route(instance, situation, remaining), Heap::default());
    let mut problem = compile(instance, &selection, &mut tables)?;
    let question = Question::new(instance, &selection, situation, remaining, min_gain_percent);
    let (began, settings) = (Instant::now(), request.settings(Task::Replan, instance, remaining.len())?);
    let (order, iterations) = question.answer(&mut problem, &settings, &mut Heap::default())?;
    Ok((selection.originals(order), SearchSummary::new(request, iterations, began)))
}
