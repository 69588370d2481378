//! A truck's day from your own data: plan it, re-plan it after a delay, and print the arrival times.

#![no_std]
#![no_main]

mod semihosting;

use cortex_m_rt::entry;
use cortex_m_semihosting::hprintln;
use freshroute_core::profile::{TruckProblem, TruckWorkspace};
use freshroute_core::{
    Activity, Algorithm, Budget, Customer, Draft, Error, Problem, Rates, Replan, Score, Search, Settings, Shape,
    Situation, Status, Vehicle, Weighting,
};

const TRUCK: u16 = 0;
const REEFER: u16 = 0;

struct Shop {
    name: &'static str,
    crates: u32,
    loss_per_minute: f32,
    latest: f32,
}

/// Customers 1 to 4.
const SHOPS: [Shop; 4] = [
    Shop { name: "cafe", crates: 12, loss_per_minute: 0.040, latest: f32::INFINITY },
    Shop { name: "hotel", crates: 20, loss_per_minute: 0.030, latest: f32::INFINITY },
    Shop { name: "grocer", crates: 8, loss_per_minute: 0.020, latest: f32::INFINITY },
    Shop { name: "school", crates: 10, loss_per_minute: 0.002, latest: 9.0 * 60.0 + 15.0 },
];

/// Row is from, and column is to. The depot comes first.
const MINUTES: [[u8; 5]; 5] =
    [[0, 10, 16, 22, 25], [10, 0, 8, 14, 18], [16, 8, 0, 7, 15], [22, 14, 7, 0, 9], [25, 18, 15, 9, 0]];

fn build_day(tables: &mut TruckProblem) -> Result<Problem<'_>, Error> {
    let mut draft = Draft::new(Shape::new(SHOPS.len() as u16, 1, 1, 0), Weighting::PerUnit, tables.lend())?;
    let mut truck = Vehicle::new(REEFER, 60);
    truck.departs = 8.0 * 60.0;
    draft.set_vehicle(TRUCK, truck)?;
    for (number, shop) in (1..).zip(&SHOPS) {
        let mut customer = Customer::new(shop.crates, 5.0);
        customer.latest = shop.latest;
        draft.set_customer(number, customer)?;
        draft.set_rates(REEFER, number, Rates::new(shop.loss_per_minute, 0.01))?;
    }
    for (from, row) in (0..).zip(MINUTES) {
        (0..).zip(row).try_for_each(|(to, minutes)| draft.set_travel(from, to, minutes.into()))?;
    }
    draft.try_finish()
}

fn print_score(title: &str, score: Score) {
    hprintln!("{}: {} left out, {} min late", title, score.unassigned, (score.late_minutes + 0.5) as u32);
}

fn print_arrival(activity: Activity) {
    if let Activity::Visit(visit) = activity {
        let at = (visit.arrives + 0.5) as u32;
        hprintln!("  {:02}:{:02} {}", at / 60, at % 60, SHOPS[usize::from(visit.customer) - 1].name);
    }
}

fn drive(tables: &mut TruckProblem, workspace: &mut TruckWorkspace) -> Result<(), Error> {
    let mut problem = build_day(tables)?;
    let settings = Settings::new(Algorithm::Lns, 1, Budget::Iterations(200));
    let mut search = Search::new(&problem, &settings, workspace.lend())?;
    while search.step(0) != Status::Finished {
        // Each step is short: feed the watchdog and serve other work here.
    }
    print_score("Morning", search.best().score());
    search.schedule(TRUCK, print_arrival);
    let route: heapless::Vec<u16, 64> = search.best().route(TRUCK).collect();

    // The truck has served the cafe, and gets away only at 08:45.
    let mut situation = Situation::new(TRUCK, 8.0 * 60.0 + 45.0);
    situation.served = &[1];
    let mut replan = Replan::new(&mut problem, &route, &situation, &settings, workspace.lend())?;
    while replan.step(0) != Status::Finished {}
    print_score("After the delay", replan.best().score());
    replan.schedule(print_arrival);
    Ok(())
}

#[entry]
fn main() -> ! {
    // cortex-m-rt hands these over as `&'static mut`, so they never touch the stack.
    static mut TABLES: TruckProblem = TruckProblem::new();
    static mut WORKSPACE: TruckWorkspace = TruckWorkspace::new();
    semihosting::exit(drive(TABLES, WORKSPACE))
}
