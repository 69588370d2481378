//! From a log's times of day to the day's own clock.

use std::collections::BTreeMap;

use anyhow::{Result, bail};
use freshroute_core::track::unwrap_time;

use super::{Log, Stamp};
use crate::input::Source;
use crate::input::sheet::dates;
use crate::model::clock;

const DAY: i64 = 86_400;
const HOUR: i64 = 3600;
/// A time that is this far from both of its neighbours, which are not from each other, is damaged.
const WILD_SECONDS: i64 = 1800;

/// The day that a log is of. Times are seconds.
pub struct DayClock {
    pub date: Option<String>,
    pub utc_offset: Option<i32>,
    /// By the truck's plan.
    pub departs: u32,
    pub returns: u32,
}

/// A log's entries of the day, each with its time.
pub(super) struct Ordered<T> {
    pub entries: Vec<(u32, T)>,
    pub damaged: usize,
    /// The date that it begins on, where it has no reading of the day's.
    pub other_date: Option<String>,
}

/// From one time of day to the next, by the shorter way round the clock.
fn step(from: i64, to: i64) -> i64 {
    (to - from + DAY / 2).rem_euclid(DAY) - DAY / 2
}

/// Which times make the longest run that never goes back. A receiver that sets its clock back is right to, so the run
/// ends with the last time, unless that makes it less than half as long.
fn in_step(times: &[i64]) -> Vec<bool> {
    // For each length, the run that ends soonest; and for each time, the length of its run and the time before it.
    let (mut ends, mut runs) = (Vec::<usize>::new(), Vec::new());
    for (index, &time) in times.iter().enumerate() {
        let before = ends.partition_point(|&end| times[end] <= time);
        runs.push((before + 1, before.checked_sub(1).map(|length| ends[length])));
        ends.splice(before..ends.len().min(before + 1), [index]);
    }
    let last = times.len().checked_sub(1).filter(|&last| 2 * runs[last].0 >= ends.len()).or(ends.last().copied());
    let mut is_kept = vec![false; times.len()];
    std::iter::successors(last, |&index| runs[index].1).for_each(|index| is_kept[index] = true);
    is_kept
}

impl DayClock {
    /// The entries of this day in order of time, and how many were damaged.
    pub(super) fn order<T>(&self, source: &Source, mut log: Log<T>) -> Result<Ordered<T>> {
        if log.entries.is_empty() {
            let cause = log.first_damage.map_or("it has no rows".into(), |first| format!("the first fault is {first}"));
            bail!("the file has no usable reading; {cause}");
        }
        if self.utc_offset.is_none() && log.entries.iter().any(|(stamp, _)| matches!(stamp, Stamp::Utc(_))) {
            source.warn(
                "its times are UTC, and the day has no utc_offset, so its clock is taken to be UTC; give `utc_offset`"
                    .into(),
            );
        }
        if let Some((noted, own)) = log.noted_zone.zip(self.utc_offset).filter(|(noted, own)| 60 * noted != *own) {
            let [noted, own] = [noted, own / 60].map(clock::show_offset);
            source.warn(format!(
                "a note in it gives the zone UTC{noted}, so its times are moved to the day's UTC{own}; if they were on the day's clock, delete that line"
            ));
        }
        let of_day: Vec<i64> =
            log.entries.iter().map(|&(stamp, _)| self.on_the_days_clock(stamp).rem_euclid(DAY)).collect();
        let is_far = |from: usize, to: usize| step(of_day[from], of_day[to]).abs() > WILD_SECONDS;
        let is_wild = |index: usize| match (index, of_day.len()) {
            (_, ..=3) => false,
            // At either end, it is held against the two beside it. A sparse log's first gap is like its second.
            (0, _) => {
                is_far(0, 1) && step(of_day[0], of_day[1]).abs() > 30 * step(of_day[1], of_day[2]).abs().max(HOUR / 6)
            }
            (_, len) if index + 1 == len => {
                step(of_day[index - 1], of_day[index]) < -WILD_SECONDS && !is_far(index - 2, index - 1)
            }
            _ => is_far(index - 1, index) && is_far(index, index + 1) && !is_far(index - 1, index + 1),
        };
        let is_newest_first = of_day.windows(2).map(|pair| step(pair[0], pair[1]).signum()).sum::<i64>() < 0;
        let a_day = if is_newest_first { -DAY } else { DAY };
        let own_clock: Vec<i64> = log.entries.iter().map(|(stamp, _)| stamp.seconds()).collect();
        let is_unzoned = log.entries.iter().all(|(stamp, _)| stamp.is_local());
        let (mut timed, mut is_of_the_date) = (Vec::<(i64, T)>::new(), BTreeMap::new());
        for (index, (stamp, entry)) in std::mem::take(&mut log.entries).into_iter().enumerate() {
            match timed.last() {
                _ if is_wild(index) => {
                    log.note_damage(|| format!("the time {}", clock::with_seconds(of_day[index] as u32)));
                    continue;
                }
                // A date that changes while the time runs on is only a clock being set.
                Some(&(time, _))
                    if log.date_of(index).is_some_and(|(_, is_new)| is_new) && is_far(index - 1, index) =>
                {
                    timed.push((time + own_clock[index] - own_clock[index - 1] + a_day, entry))
                }
                last => timed.push((last.map_or(of_day[index], |&(time, _)| time + step(time, of_day[index])), entry)),
            }
            if let (Some((written, _)), Some(date), Some(&(time, _))) = (log.date_of(index), &self.date, timed.last()) {
                let days_on = self.day_of(self.on_the_days_clock(stamp));
                let is_comparable = || dates::is_whole(written) && dates::is_whole(date);
                let verdict = || is_comparable().then(|| dates::may_follow(written, days_on, date));
                is_of_the_date.entry(self.day_of(time)).or_insert_with(verdict);
            }
        }
        if log.is_a_stream {
            let mut is_kept = in_step(&Vec::from_iter(timed.iter().map(|&(time, _)| time))).into_iter();
            timed.retain(|&(time, _)| {
                let time = || clock::with_seconds(time.rem_euclid(DAY) as u32);
                let is_kept = is_kept.next() == Some(true);
                if !is_kept {
                    log.note_damage(|| format!("the time {}, which is out of step with the others", time()));
                }
                is_kept
            });
        }
        timed.sort_by_key(|&(time, _)| time);
        if let Some(first) = &log.first_damage {
            source.warn(format!("damaged readings are passed over: {}. The first is {first}", log.damaged));
        }
        if is_unzoned {
            self.warn_if_it_looks_like_utc(source, timed[0].0, timed[timed.len() - 1].0);
        }
        let dated: Vec<i64> =
            is_of_the_date.iter().filter(|(_, is_so)| **is_so != Some(false)).map(|(&day, _)| day).collect();
        let other_date =
            log.dates.first().filter(|_| self.date.is_some() && dated.is_empty()).map(|(_, first)| first.clone());
        if let (Some(first), Some(date)) = (&other_date, &self.date) {
            source.warn(format!(
                "it begins on {first}, and has NO READING OF THE DAY, which is {date}; check that it is the right log"
            ));
        }
        Ok(Ordered { entries: self.of_this_day(source, timed, &dated), damaged: log.damaged, other_date })
    }

    /// Seconds from the midnight that begins its own date.
    fn on_the_days_clock(&self, stamp: Stamp) -> i64 {
        match stamp {
            Stamp::Local(seconds) => i64::from(seconds),
            Stamp::Utc(seconds) => i64::from(seconds) + i64::from(self.utc_offset.unwrap_or(0)),
            Stamp::Zoned(seconds, own) => i64::from(seconds) + i64::from(self.utc_offset.unwrap_or(own) - own),
        }
    }

    /// The number of the last day on which the truck would have left by then.
    fn day_of(&self, time: i64) -> i64 {
        (time - i64::from(self.departs)).div_euclid(DAY)
    }

    /// Many trackers write UTC and do not say so.
    fn warn_if_it_looks_like_utc(&self, source: &Source, first: i64, last: i64) {
        let Some(offset) = self.utc_offset.map(i64::from) else { return };
        let misfit =
            |shift| step(first + shift, self.departs.into()).abs() + step(last + shift, self.returns.into()).abs();
        if misfit(offset) < 2 * HOUR && misfit(0) > misfit(offset) + 2 * HOUR {
            source.warn(
                "its times name no zone, and would fit the plan as UTC; if they are, head them \"Time UTC\"".into(),
            );
        }
    }

    /// A logger may have run since the evening before, or all week. The day is the last that has readings in the
    /// plan's hours, of those that may have its date if there are any.
    fn of_this_day<T>(&self, source: &Source, timed: Vec<(i64, T)>, dated: &[i64]) -> Vec<(u32, T)> {
        let (departs, first) = (i64::from(self.departs), timed[0].0);
        let hours = i64::from(self.returns) + 2 * HOUR - departs;
        let mut days: Vec<i64> = timed
            .iter()
            .map(|(time, _)| time - departs)
            .filter(|time| time.rem_euclid(DAY) <= hours)
            .map(|time| time.div_euclid(DAY))
            .collect();
        days.dedup();
        if days.iter().any(|day| dated.contains(day)) {
            days.retain(|day| dated.contains(day));
        }
        if days.len() > 1 && hours < DAY {
            source.warn(format!(
                "it covers the plan's hours on {} days, and the last is read; give `date`, or cut it to the day that you mean",
                days.len()
            ));
        }
        let shift = match days.first().filter(|_| hours >= DAY).or(days.last()) {
            Some(day) => -day * DAY,
            None => {
                let [from, to] = [self.departs, self.returns].map(|time| clock::show(f64::from(time) / 60.0));
                source.warn(format!(
                    "none of its readings is in the plan's hours, {from} to {to}; check the truck and utc_offset"
                ));
                i64::from(unwrap_time(first.rem_euclid(DAY) as u32, None, self.departs)) - first
            }
        };
        let span =
            if days.is_empty() { 0..i64::MAX } else { (departs - 12 * HOUR).max(0)..departs + hours + 12 * HOUR };
        timed
            .into_iter()
            .filter(|(time, _)| span.contains(&(time + shift)))
            .map(|(time, entry)| ((time + shift) as u32, entry))
            .collect()
    }
}
