//! What the simulated days came to.

use super::{Policy, Recognition, Results, Totals};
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

impl Measure {
    fn show(&self, figure: f64) -> String {
        if self.key == LAST_RETURN { clock::show(figure) } else { format!("{figure:.3}") }
    }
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

#[derive(Clone, Copy)]
pub struct Summary<'a> {
    pub plan: &'a Report<'a>,
    pub seed: u64,
    pub results: &'a Results,
    pub warnings: &'a [Warning],
    /// Whether it leaves out the days on which all cooling worked.
    pub is_of_failures: bool,
}

/// One policy beside another.
#[derive(Clone, Copy)]
pub struct Comparison {
    pub policy: Policy,
    pub baseline: Policy,
}

impl Comparison {
    /// What the loop saves over the trucks alone and over the office alone, and what an outage costs.
    pub const OF_THE_LOOP: [Self; 3] = [
        Self { policy: Policy::Loop, baseline: Policy::Sensors },
        Self { policy: Policy::Loop, baseline: Policy::Office },
        Self { policy: Policy::Outage, baseline: Policy::Loop },
    ];

    pub fn with_keeping(policy: Policy) -> Self {
        Self { policy, baseline: Policy::Keep }
    }
}

/// Rows under headings. One that starts with `>` is of numbers.
pub struct Grid {
    pub headings: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl Grid {
    pub fn headings(&self) -> Vec<&str> {
        self.headings.iter().map(String::as_str).collect()
    }
}

impl Summary<'_> {
    pub fn policies(&self) -> &[Policy] {
        &self.results.policies
    }

    pub(super) fn days(&self) -> impl Iterator<Item = &Totals> {
        self.results.days.iter().filter(|day| day.has_cooling_failure || !self.is_of_failures)
    }

    /// Where sensors were followed, the same for the days with a failure of the cooling, if they are some of all.
    pub fn of_failures(&self) -> Option<Self> {
        let failures = Self { is_of_failures: true, ..*self };
        let are_some = (1..self.results.days.len()).contains(&failures.days().count());
        (are_some && self.policies().contains(&Policy::Sensors)).then_some(failures)
    }

    /// A measure on each day.
    pub fn sample(&self, measure: &Measure, policy: Policy) -> Option<Sample> {
        Sample::new(self.days().map(|day| (measure.of)(&day.figures[policy as usize])))
    }

    /// A policy's, less its baseline's, day by day.
    pub fn difference(&self, measure: &Measure, Comparison { policy, baseline }: Comparison) -> Option<Sample> {
        let of = measure.of;
        Sample::new(self.days().map(|day| of(&day.figures[policy as usize]) - of(&day.figures[baseline as usize])))
    }

    fn comparisons(&self) -> impl Iterator<Item = Comparison> {
        let plain = self.policies()[1..].iter().copied().take_while(|&policy| policy != Policy::Loop);
        let of_the_loop = Comparison::OF_THE_LOOP.into_iter().filter(|one| self.policies().contains(&one.policy));
        plain.map(Comparison::with_keeping).chain(of_the_loop)
    }

    pub fn is_known(&self, measure: &Measure) -> bool {
        measure.key != KILOMETRES || self.plan.instance.has_kilometres()
    }

    fn shown(&self) -> impl Iterator<Item = &Measure> {
        let may_differ = |measure: &&Measure| measure.key != UNDELIVERED.key || self.results.may_leave_out;
        MEASURES.iter().filter(may_differ).filter(|measure| self.is_known(measure))
    }

    pub fn title(&self) -> String {
        format!("{}; {}, seed {}", self.plan.title(), count(self.results.days.len(), "simulated day"), self.seed)
    }

    /// One for each comparison. A single day has one for all.
    pub fn figures(&self) -> Vec<Grid> {
        if self.results.days.len() > 1 {
            let of_failures =
                self.of_failures().map(|failures| failures.grid(Comparison::with_keeping(Policy::Sensors)));
            return self.comparisons().map(|comparison| self.grid(comparison)).chain(of_failures).collect();
        }
        let row = |measure: &Measure| {
            let figures = self
                .policies()
                .iter()
                .map(|&policy| measure.show((measure.of)(&self.results.days[0].figures[policy as usize])));
            std::iter::once(measure.name.into()).chain(figures).collect()
        };
        let names = self.policies().iter().map(|policy| format!(">{}", policy.name()));
        vec![Grid {
            headings: std::iter::once("The day".into()).chain(names).collect(),
            rows: self.shown().map(row).collect(),
        }]
    }

    fn grid(&self, comparison: Comparison) -> Grid {
        let Comparison { policy, baseline } = comparison;
        let row = |measure: &Measure| {
            let (both, change) =
                ([baseline, policy].map(|one| self.sample(measure, one)), self.difference(measure, comparison)?);
            let figures = both.iter().flatten().flat_map(|sample| [sample.mean(), sample.quantile(0.95)]);
            let limits = change.mean_limits().map_or("-".into(), |(low, high)| format!("{low:+.3} to {high:+.3}"));
            let cells = figures.map(|figure| measure.show(figure)).chain([format!("{:+.3}", change.mean()), limits]);
            Some(std::iter::once(measure.name.into()).chain(cells).collect())
        };
        let [before, mean] = [baseline, policy].map(|one| format!(">{}: mean", one.name()));
        let change = format!(">{} - {}", policy.name(), baseline.key());
        let day = if self.is_of_failures { "A day with a cooling failure" } else { "A day" };
        let headings = [day, &before, ">95th pct", &mean, ">95th pct", &change, ">95% interval"];
        Grid { headings: headings.map(String::from).into(), rows: self.shown().filter_map(row).collect() }
    }

    /// The trucks and stops that are most at risk.
    pub fn risks(&self) -> Grid {
        let shares = self.policies().iter().map(|policy| format!(">{}: % of days", policy.name()));
        let worst = self.results.risks.worst(self.plan, self.results.days.len());
        Grid {
            headings: ["Truck".into(), "Stop".into()].into_iter().chain(shares).collect(),
            rows: worst.iter().flatten().map(|one| one.row(self.plan.instance, self.policies())).collect(),
        }
    }

    /// What re-planning did to the measures by which plans rank, and to the drivers' day: a sentence for each policy.
    pub fn verdicts(&self) -> Vec<String> {
        let of_failures =
            self.of_failures().map(|failures| failures.verdict(Comparison::with_keeping(Policy::Sensors)));
        let recognition = self.results.recognition.map(|Recognition { stops, recognised, wrong }| {
            format!("The trackers recognised {recognised} of {}, and recorded {wrong} wrongly.", count(stops, "stop"))
        });
        self.comparisons().map(|comparison| self.verdict(comparison)).chain(of_failures).chain(recognition).collect()
    }

    fn verdict(&self, comparison: Comparison) -> String {
        let with = match comparison.policy {
            _ if self.is_of_failures => format!("On the {} with a cooling failure", count(self.days().count(), "day")),
            Policy::Fleet => "With re-planning of the fleet".into(),
            Policy::Sensors => "Following the sensors".into(),
            Policy::Loop if comparison.baseline == Policy::Office => "The loop, against the office alone".into(),
            Policy::Loop => "The loop, against the trucks alone".into(),
            Policy::Outage => "With each truck out of coverage for a time, against the loop".into(),
            _ => "With re-planning".into(),
        };
        let clauses = |measures: &mut dyn Iterator<Item = &Measure>| {
            measures.filter_map(|measure| self.clause(measure, comparison)).collect::<Vec<_>>().join(", ")
        };
        let mut ranked = self.shown().filter(|measure| measure.key != "order_changes");
        // The number of stops that are served bears on every other figure, so a change in it leads.
        let (way, caveat) = match self.difference(&UNDELIVERED, comparison).map_or(0.0, |change| change.mean()) {
            0.0 => return format!("{with}: {}.", clauses(&mut ranked)),
            more if more > 0.0 => (format!("up {}", short(more, 4)), "leave those stops out"),
            fewer => (format!("down {}", short(-fewer, 4)), "include those stops"),
        };
        let others = clauses(&mut ranked.filter(|measure| measure.key != UNDELIVERED.key));
        format!("{with}: undelivered stops {way} a day. The other figures {caveat}: {others}.")
    }

    fn clause(&self, measure: &Measure, comparison: Comparison) -> Option<String> {
        let (kept, change) = (self.sample(measure, comparison.baseline)?.mean(), self.difference(measure, comparison)?);
        let (name, (low, high)) =
            (measure.name.to_lowercase(), change.mean_limits().unwrap_or((change.mean(), change.mean())));
        let (size, clear) = (change.mean().abs(), if self.results.days.len() > 1 { "clear " } else { "" });
        let amount = if kept > 0.0 { format!("{}%", short(100.0 * size / kept, 1)) } else { short(size, 3) };
        Some(match (low > 0.0, high < 0.0) {
            (true, _) if measure.key == LAST_RETURN => format!("{name} {} min later", short(size, 1)),
            (_, true) if measure.key == LAST_RETURN => format!("{name} {} min sooner", short(size, 1)),
            (false, false) if measure.key == LAST_RETURN => format!("no {clear}change in the time of return"),
            (true, _) => format!("{name} up {amount}"),
            (_, true) => format!("{name} down {amount}"),
            _ => format!("no {clear}change in {name}"),
        })
    }
}
