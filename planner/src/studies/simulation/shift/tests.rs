use super::super::Simulation;
use super::*;
use crate::engine;
use crate::input;
use crate::model::{Incident, Scenario};

/// Notes what it is told, and proposes nothing.
struct Spy(Vec<Situation>);

impl Navigator for Spy {
    fn reorder(&mut self, situation: &Situation, _: &[usize]) -> Result<Vec<usize>> {
        self.0.push(situation.clone());
        Ok(Vec::new())
    }

    fn schedule(&mut self, _: &Situation, _: &[usize]) -> Result<Schedule> {
        Ok(Schedule::default())
    }
}

/// Two days that differ only after 08:00 must look the same to the truck until then.
#[test]
fn a_truck_cannot_see_ahead() {
    let fixture = |name| std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../fixtures").join(name).into();
    let instance = input::ReadDay::read(&fixture("monteria.json"), &input::Options::default(), &mut Vec::new())
        .unwrap()
        .planned()
        .clone();
    let routes = input::plan::read(&fixture("monteria-plan.json"), &instance, &mut Vec::new()).unwrap().routes;
    let plan = engine::check(&instance, &routes).unwrap();
    let (trips, last) = (&plan.trips[..1], plan.trips[0].stops[11].place);
    let later = [
        Trouble::Event(Event::Cancel { customer: last }),
        Trouble::Event(Event::ClosedLeg { from: last, to: 0 }),
        Trouble::Event(Event::CoolingLost { as_type: crate::model::Warmth::all_over(1), since: 480.0 }),
        Trouble::Congestion { centre: 0, radius_minutes: 99.0, factor: 3.0, until: 600.0 },
        Trouble::Delay { minutes: 30.0 },
        Trouble::ExtraOpenings { count: 2 },
    ];
    for (day, trouble) in (0..30).zip(later.into_iter().cycle()) {
        let [quiet, troubled] = [None, Some(Incident { at: 480.0, vehicle: None, trouble })].map(|incident| {
            let scenario = Scenario { incidents: incident.into_iter().collect(), ..Scenario::USUAL };
            let simulation = Simulation { min_gain_percent: 0.0, ..Simulation::by_hand(&plan, &scenario, 1) };
            let mut spy = Spy(Vec::new());
            drive(&World::new(&simulation, day, 0), trips, &mut spy, true).unwrap();
            spy.0
        });
        let before = quiet.iter().take_while(|situation| situation.now < 480.0).count();
        assert!(before > 1 && quiet[..before] == troubled[..before] && quiet != troubled, "day {day}");
    }
}
