//! The core inside someone else's firmware: decode a stored day, search, and read the routes and their times.

#![no_std]
#![no_main]

mod semihosting;

use cortex_m_rt::entry;
use cortex_m_semihosting::{hprint, hprintln};
use freshroute_core::profile::{UnitProblem, UnitWorkspace};
use freshroute_core::{Activity, Algorithm, Budget, Error, Problem, Search, Settings, Status};

/// Written by `freshroute convert --format postcard`.
static DAY: &[u8] = include_bytes!("../../fixtures/formats/instance-v1.postcard");

fn plan(tables: &mut UnitProblem, workspace: &mut UnitWorkspace) -> Result<(), Error> {
    let (problem, _ids_for_the_host) = Problem::decode(DAY, tables.lend())?;
    let settings = Settings::new(Algorithm::Lns, 7, Budget::Iterations(200));
    let mut search = Search::new(&problem, &settings, workspace.lend())?;
    while search.step(0) != Status::Finished {
        // Each step is short: feed the watchdog and serve other work here.
    }
    for (vehicle, route) in (1..).zip(search.best().routes()) {
        hprint!("Route #{}:", vehicle);
        route.for_each(|customer| hprint!(" {}", customer));
        hprintln!();
    }
    search.schedule(0, |activity| {
        if let Activity::Visit(visit) = activity {
            let minutes = (visit.arrives + 0.5) as u32;
            hprintln!("Stop {} at {:02}:{:02}", visit.customer, minutes / 60, minutes % 60);
        }
    });
    Ok(())
}

#[entry]
fn main() -> ! {
    // cortex-m-rt hands these over as `&'static mut`, so they never touch the stack.
    static mut TABLES: UnitProblem = UnitProblem::new();
    static mut WORKSPACE: UnitWorkspace = UnitWorkspace::new();
    semihosting::exit(plan(TABLES, WORKSPACE))
}
