//! Steps a team of searches, one to a thread, in rounds between which the core has them confer.

use std::time::Instant;

use anyhow::Result;
use freshroute_core::{Budget, Plan, Search, Status};
use rayon::iter::{IntoParallelRefMutIterator, ParallelIterator};

use super::{Monitor, share_spent};

/// Long against the cost of conferring, and short against the life of a region.
const ROUND_MICROS: u64 = 2000;
const ROUND_ITERATIONS: u64 = 256;

pub fn best<'a>(members: &'a mut [Search]) -> Option<Plan<'a>> {
    members
        .iter_mut()
        .map(Search::best)
        .reduce(|best, plan| if plan.score().beats(&best.score()) { plan } else { best })
}

/// `budget` is each member's. After each round, `watch` is told the share that is spent, and the best plan.
pub fn run(
    members: &mut [Search],
    budget: Budget,
    customers: usize,
    monitor: &dyn Monitor,
    mut watch: impl FnMut(f64, Plan) + Send,
) -> Result<()> {
    let (began, stretch) = (Instant::now(), 1 + customers as u64 / 1000);
    let micros = || began.elapsed().as_micros() as u64;
    Search::form_team(members);
    rayon::ThreadPoolBuilder::new().num_threads(members.len()).build()?.install(|| {
        loop {
            let until = micros() + stretch * ROUND_MICROS;
            let round = |member: &mut Search| {
                let target = member.iterations() + stretch * ROUND_ITERATIONS;
                loop {
                    let now = micros();
                    // By iterations wherever the budget is, so that the plan does not depend on timing.
                    let is_over = |member: &Search| {
                        if matches!(budget, Budget::Iterations(_)) {
                            member.iterations() >= target
                        } else {
                            now >= until
                        }
                    };
                    match member.step(now) {
                        Status::Finished => return 1,
                        Status::Improving if is_over(member) => return 0,
                        _ => {}
                    }
                }
            };
            if members.par_iter_mut().map(round).sum::<usize>() == members.len() || monitor.should_stop() {
                return;
            }
            Search::confer(members);
            let share = share_spent(budget, micros(), members[0].iterations());
            best(members).into_iter().for_each(|plan| watch(share, plan));
        }
    });
    Ok(())
}
