//! What every algorithm is handed for one step.

use crate::evaluate::Score;
use crate::plan::Chains;
use crate::problem::view::View;
use crate::random::Random;

pub(super) struct Context<'a> {
    pub view: &'a View<'a>,
    pub random: Random,
    pub best: Chains<'a>,
    pub best_score: Score,
    /// The share of the budget that is spent.
    pub progress: f32,
    /// Iterations that the budget still allows.
    pub allowance: u32,
}

/// What a step did.
pub(super) enum Work {
    /// The first complete plan is still being made, which no budget cuts short.
    Preparing,
    Iterations(u32),
}
