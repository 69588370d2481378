//! What the simulated days came to.

use super::Risks;
use crate::diagnostics::Warning;
use crate::model::{Customer, Report, clock, count, short};
use crate::studies::statistics::Sample;

/// One day under one policy.
#[derive(Clone, Copy, Debug, Default)]
pub struct Figures {
    pub loss: f64,
    pub late_minutes: f64,
    pub spoiled: f64,
    pub order_changes: f64,
    pub cost: f64,
    pub kilometres: f64,
    /// Customers who are left out, and are not optional.
    pub undelivered: f64,
    pub driving_minutes: f64,
    /// The clock time at which the last truck's day ends.
    pub last_return: f64,
}

impl Figures {
    pub fn leaving_out(customer: &Customer) -> Self {
        match customer.skip_cost {
            Some(cost) => Self { cost, ..Self::default() },
            None => Self { undelivered: 1.0, ..Self::default() },
        }
    }
}

impl std::ops::AddAssign for Figures {
    fn add_assign(&mut self, other: Self) {
        self.loss += other.loss;
        self.late_minutes += other.late_minutes;
        self.spoiled += other.spoiled;
        self.order_changes += other.order_changes;
        self.cost += other.cost;
        self.kilometres += other.kilometres;
        self.undelivered += other.undelivered;
        self.driving_minutes += other.driving_minutes;
        self.last_return = self.last_return.max(other.last_return);
    }
}

pub struct Measure {
    pub key: &'static str,
    pub name: &'static str,
    pub of: fn(&Figures) -> f64,
}

const KILOMETRES: &str = "kilometres";
const UNDELIVERED: Measure = Measure { key: "undelivered", name: "Undelivered stops", of: |day| day.undelivered };
const LAST_RETURN: &str = "last_return_minutes";

pub const MEASURES: [Measure; 9] = [
    Measure { key: "loss", name: "Loss", of: |day| day.loss },
    Measure { key: "late_minutes", name: "Minutes late", of: |day| day.late_minutes },
    Measure { key: "spoiled", name: "Spoiled stops", of: |day| day.spoiled },
    Measure { key: "order_changes", name: "Changes of order", of: |day| day.order_changes },
    Measure { key: "cost", name: "Cost", of: |day| day.cost },
    Measure { key: KILOMETRES, name: "Kilometres", of: |day| day.kilometres },
    UNDELIVERED,
    Measure { key: "driving_minutes", name: "Minutes of driving", of: |day| day.driving_minutes },
    Measure { key: LAST_RETURN, name: "Last truck back", of: |day| day.last_return },
];

pub struct Summary<'a> {
    pub plan: &'a Report<'a>,
    pub seed: u64,
    /// Keeping the order, and re-planning. At least one day.
    pub days: &'a [[Figures; 2]],
    pub risks: &'a Risks,
    pub warnings: &'a [Warning],
}

impl Summary<'_> {
    pub const HEADINGS: [&'static str; 7] =
        ["A day", ">Keep: mean", ">95th pct", ">Replan: mean", ">95th pct", ">Replan - keep", ">95% interval"];

    /// Keeping, re-planning, and the second less the first day by day.
    pub fn samples(&self, measure: &Measure) -> Vec<Sample> {
        let pairs = || self.days.iter().map(|day| day.each_ref().map(measure.of));
        let values: [fn([f64; 2]) -> f64; 3] = [|[keep, _]| keep, |[_, replan]| replan, |[keep, replan]| replan - keep];
        values.into_iter().filter_map(|value| Sample::new(pairs().map(value))).collect()
    }

    pub fn is_known(&self, measure: &Measure) -> bool {
        measure.key != KILOMETRES || self.plan.instance.has_kilometres()
    }

    fn shown(&self) -> impl Iterator<Item = &Measure> {
        // Without the keys of the working day, re-planning gives up no stop.
        let may_differ = |measure: &&Measure| measure.key != UNDELIVERED.key || self.plan.instance.is_working_day();
        MEASURES.iter().filter(may_differ).filter(|measure| self.is_known(measure))
    }

    pub fn title(&self) -> String {
        format!("{}; {}, seed {}", self.plan.title(), count(self.days.len(), "simulated day"), self.seed)
    }

    pub fn rows(&self) -> impl Iterator<Item = Vec<String>> {
        self.shown().map(|measure| {
            let samples = self.samples(measure);
            let limits = samples[2].mean_limits().map_or("-".into(), |(low, high)| format!("{low:+.3} to {high:+.3}"));
            let figures = samples[..2]
                .iter()
                .flat_map(|sample| [sample.mean(), sample.quantile(0.95)])
                .map(|figure| if measure.key == LAST_RETURN { clock::show(figure) } else { format!("{figure:.3}") });
            std::iter::once(measure.name.into())
                .chain(figures)
                .chain([format!("{:+.3}", samples[2].mean()), limits])
                .collect()
        })
    }

    /// Under [`Risks::HEADINGS`].
    pub fn risk_rows(&self) -> Vec<Vec<String>> {
        self.risks.worst(self.plan, self.days.len()).iter().flatten().map(|one| one.row(self.plan.instance)).collect()
    }

    /// What re-planning did to the measures by which plans rank, and to the drivers' day, in words.
    pub fn verdict(&self) -> String {
        let clause = |measure: &Measure| {
            let (samples, name) = (self.samples(measure), measure.name.to_lowercase());
            let (change, (low, high)) =
                (samples[2].mean(), samples[2].mean_limits().unwrap_or((samples[2].mean(), samples[2].mean())));
            let amount = if samples[0].mean() > 0.0 {
                format!("{}%", short(100.0 * change.abs() / samples[0].mean(), 1))
            } else {
                short(change, 3)
            };
            let minutes = short(change.abs(), 1);
            match (low > 0.0, high < 0.0) {
                (true, _) if measure.key == LAST_RETURN => format!("{name} {minutes} min later"),
                (_, true) if measure.key == LAST_RETURN => format!("{name} {minutes} min sooner"),
                (false, false) if measure.key == LAST_RETURN => "no clear change in the time of return".into(),
                (true, _) => format!("{name} up {amount}"),
                (_, true) => format!("{name} down {amount}"),
                _ => format!("no clear change in {name}"),
            }
        };
        let ranked = self.shown().filter(|measure| !["order_changes", KILOMETRES].contains(&measure.key));
        let given_up = self.samples(&UNDELIVERED)[2].mean();
        if given_up <= 0.0 {
            return format!("With re-planning: {}.", ranked.map(clause).collect::<Vec<_>>().join(", "));
        }
        // A stop that is given up lowers every other figure, so it leads.
        let others = ranked.filter(|measure| measure.key != UNDELIVERED.key).map(clause);
        format!(
            "With re-planning: undelivered stops up {} a day. The other figures leave those stops out: {}.",
            short(given_up, 4),
            others.collect::<Vec<_>>().join(", ")
        )
    }
}
