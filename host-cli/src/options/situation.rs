//! A situation of the fleet as flags. They become its JSON, so one reader checks both.

use anyhow::Result;
use clap::Args;
use freshroute_planner::Input;
use serde_json::{Map, Value, json};

use super::Usage;

#[derive(Args, Debug)]
#[command(next_help_heading = "The situation, in place of a file")]
#[group(id = "flags", multiple = true, conflicts_with = "situation")]
pub struct SituationFlags {
    /// The time of day. Each truck but --truck is taken to be where the plan or its status puts it [default: that of the latest status]
    #[arg(long, value_name = "TIME", required_unless_present_any = ["situation", "status", "broker"])]
    now: Option<String>,
    /// The truck that has called in
    #[arg(long, visible_alias = "vehicle", value_name = "ID")]
    truck: Option<String>,
    /// How many stops it has served today, or their ids with commas between them [default: as planned]
    #[arg(long, value_name = "N|IDS", requires = "truck")]
    served: Option<String>,
    /// Where it is between stops: LAT,LON (or X,Y), or a customer's id
    #[arg(long, value_name = "PLACE", requires = "served", allow_hyphen_values = true)]
    at: Option<String>,
    /// The trip that it is on or about to begin, from 1
    #[arg(long, value_name = "N", requires = "served", hide_short_help = true)]
    trip: Option<u32>,
    /// When that trip left
    #[arg(long, value_name = "TIME", requires = "served", hide_short_help = true)]
    departed: Option<String>,
    /// When its driver's last break after work or driving ended [default: as planned]
    #[arg(long, value_name = "TIME", requires = "served", hide_short_help = true)]
    rested_until: Option<String>,
    /// It cannot move on for this long from now; 0 ends an earlier delay
    #[arg(long, value_name = "MINUTES", requires = "truck", value_parser = minutes)]
    delay: Option<f64>,
    /// Its day is over, and its remaining stops need another truck
    #[arg(long, requires = "truck")]
    breakdown: bool,
    /// Its cooling has failed, since this time or now
    #[arg(long, value_name = "SINCE", requires = "truck", num_args = 0..=1)]
    cooling_lost: Option<Option<String>>,
    /// The vehicle type whose rates then apply [default: the first that is not refrigerated]
    #[arg(long, value_name = "TYPE", requires = "cooling_lost", hide_short_help = true)]
    as_type: Option<String>,
    /// The one compartment that has lost it [default: all]
    #[arg(long, value_name = "ID", requires = "cooling_lost")]
    compartment: Option<String>,
    /// Its cooling works again, since this time or now
    #[arg(long, value_name = "SINCE", requires = "truck", num_args = 0..=1)]
    cooling_restored: Option<Option<String>>,
    /// A customer who wants no delivery
    #[arg(long, value_name = "ID")]
    cancel: Vec<String>,
    /// One who wants it after all
    #[arg(long, value_name = "ID", hide_short_help = true)]
    uncancel: Vec<String>,
    /// A customer where the truck was and could not deliver; the goods go back
    #[arg(long, value_name = "ID")]
    failed: Vec<String>,
    /// The same, but the truck comes back later
    #[arg(long, value_name = "ID")]
    try_again: Vec<String>,
    /// Why that delivery failed, such as "shut"
    #[arg(long, value_name = "TEXT", hide_short_help = true)]
    reason: Option<String>,
    /// A customer whose goods are written off, and who gets new ones
    #[arg(long, value_name = "ID")]
    replace: Vec<String>,
    /// A customer's new window, such as: cafe 10:00-12:00. An end that is left out stays as it is
    #[arg(long, value_names = ["ID", "FROM-TO"], num_args = 2, allow_hyphen_values = true)]
    window: Vec<String>,
    /// A leg that takes longer. Its ends are ids, or "depot"
    #[arg(long, value_names = ["FROM", "TO", "MINUTES"], num_args = 3, hide_short_help = true)]
    slow_leg: Vec<String>,
    /// A leg that cannot be driven
    #[arg(long, value_names = ["FROM", "TO"], num_args = 2)]
    closed_leg: Vec<String>,
    /// A leg that is as usual again
    #[arg(long, value_names = ["FROM", "TO"], num_args = 2, hide_short_help = true)]
    reopened_leg: Vec<String>,
}

fn minutes(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|minutes: &f64| minutes.is_finite()).ok_or("write a number of minutes, such as 45")
}

impl SituationFlags {
    pub fn input(&self) -> Result<Input> {
        let trucks = Vec::from_iter(self.truck.as_ref().map(|id| self.truck(id)));
        let (mut for_all, legs) = (self.customer_events()?, self.leg_events()?);
        let (mut situation, own) = (json!({"now": self.now, "trucks": trucks}), [legs, self.failures()?].concat());
        // In a truck's entry, "depot" is that truck's own, and another truck's stop is refused.
        match situation.pointer_mut("/trucks/0/events").and_then(Value::as_array_mut) {
            Some(events) => events.extend(own),
            None => for_all.extend(own),
        }
        situation["events"] = for_all.into();
        Ok(Input::json("the flags", &situation)?)
    }

    fn truck(&self, id: &str) -> Value {
        let served = |text: &str| match text.trim().parse::<f64>() {
            Ok(count) if count.is_finite() => json!(count),
            _ => text.split(',').map(str::trim).filter(|id| !id.is_empty()).collect(),
        };
        let at =
            |text: &str| match text.split_once(',').map(|(a, b)| (a.trim().parse::<f64>(), b.trim().parse::<f64>())) {
                Some((Ok(first), Ok(second))) => json!([first, second]),
                _ => json!(text),
            };
        let events = [
            self.cooling_lost.as_ref().map(|since| json!({"cooling_lost": {"since": since, "as_type": self.as_type, "compartment": self.compartment}})),
            self.cooling_restored.as_ref().map(|since| json!({"cooling_restored": {"since": since}})),
            self.delay.map(|minutes| json!({"delay": {"minutes": minutes}})),
            self.breakdown.then(|| json!({"breakdown": Map::new()})),
        ];
        json!({
            "vehicle": id,
            "served": self.served.as_deref().map(served),
            "at": self.at.as_deref().map(at),
            "trip": self.trip,
            "departed": self.departed,
            "rested_until": self.rested_until,
            "events": events.into_iter().flatten().collect::<Value>(),
        })
    }

    fn customer_events(&self) -> Result<Vec<Value>> {
        if let Some(id) = self.cancel.iter().find(|id| self.uncancel.contains(id)) {
            return Err(Usage(format!("{id:?} is given to both --cancel and --uncancel; keep one")).into());
        }
        let mut events = Vec::from_iter(self.cancel.iter().map(|id| json!({"cancel": {"customer": id}})));
        events.extend(self.uncancel.iter().map(|id| json!({"uncancel": {"customer": id}})));
        let replaced = self.replace.iter().filter(|id| !self.failed.contains(id) && !self.try_again.contains(id));
        events.extend(replaced.map(|id| json!({"replace": {"customer": id}})));
        for [id, window] in self.window.as_chunks().0 {
            let ends = window.split_once(['-', '–']).map(|ends| <[&str; 2]>::from(ends).map(str::trim));
            let ends = ends
                .ok_or_else(|| Usage(format!("--window {id} {window}: write it as 10:00-12:00, 10:00- or -12:00")))?;
            let [earliest, latest] = ends.map(|end| Some(end).filter(|end| !end.is_empty()));
            events.push(json!({"window": {"customer": id, "earliest": earliest, "latest": latest}}));
        }
        Ok(events)
    }

    /// Each is before any replacement of its goods.
    fn failures(&self) -> Result<Vec<Value>> {
        let failed = self.failed.iter().filter(|id| !self.try_again.contains(id));
        let all = Vec::from_iter(failed.map(|id| (id, false)).chain(self.try_again.iter().map(|id| (id, true))));
        if self.reason.is_some() && all.is_empty() {
            return Err(Usage("--reason says why a delivery failed; add --failed or --try-again".into()).into());
        }
        let failure = |&(id, try_again): &(&String, bool)| json!({"failed": {"customer": id, "reason": self.reason, "try_again": try_again, "since": self.now}});
        let replaced = self.replace.iter().filter(|&id| all.iter().any(|&(other, _)| other == id));
        Ok(all.iter().map(failure).chain(replaced.map(|id| json!({"replace": {"customer": id}}))).collect())
    }

    fn leg_events(&self) -> Result<Vec<Value>> {
        let leg = |kind: &'static str| move |[from, to]: &[String; 2]| json!({kind: {"from": from, "to": to}});
        let mut events = Vec::from_iter(self.reopened_leg.as_chunks().0.iter().map(leg("reopened_leg")));
        events.extend(self.closed_leg.as_chunks().0.iter().map(leg("closed_leg")));
        for [from, to, minutes] in self.slow_leg.as_chunks().0 {
            let number = minutes.parse::<f64>().ok().filter(|minutes| minutes.is_finite());
            let minutes = number
                .ok_or_else(|| Usage(format!("--slow-leg {from} {to} {minutes}: end it with a number of minutes")))?;
            events.push(json!({"slow_leg": {"from": from, "to": to, "minutes": minutes}}));
        }
        Ok(events)
    }
}
