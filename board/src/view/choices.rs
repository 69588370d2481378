//! What a change would come to, before it is made.

use freshroute_planner::Plan;
use serde_json::{Value as Json, json};

use super::alerts::Alert;
use super::plan::{Figures, TripView, Verdict};
use crate::failure::Failure;
use crate::office::{Choices, Move};

/// A move that cannot be made has only its `refusal`.
pub fn price(plan: &Plan, moved: &Move) -> Json {
    let priced = moved.edit().and_then(|edit| plan.price(&edit).map_err(Failure::from));
    priced.map_or_else(
        |refusal| json!({"refusal": refusal.message}),
        |price| {
            json!({
                "cost": price.cost,
                "freshness": price.loss_cost,
                "late_minutes": price.late_minutes,
                "position": price.position,
                "trip": price.onto.map(|trip| TripView::new(&trip, Vec::new())),
                "breaches": Vec::from_iter(price.breaches.into_iter().map(Alert::from)),
            })
        },
    )
}

pub fn choices(Choices { unchanged, fixes, ticket }: &Choices) -> Json {
    let fix = |plan: &Plan| json!({"plan": Verdict::new(plan, &[]), "calls": plan.calls()});
    // A new order is not in the document that the page has.
    let visits = Vec::from_iter(unchanged.day().visits());
    json!({"ticket": ticket, "unchanged": Figures::of(unchanged), "fixes": fixes.each_ref().map(fix), "visits": visits})
}
