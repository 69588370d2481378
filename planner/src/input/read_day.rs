//! A day that has been read, and changes to it.

use std::borrow::Cow;

use anyhow::{Context, Result, ensure};

use super::day::{Options, parse, round};
use super::matrix::{self, Fit};
use super::orders::Roster;
use super::{Input, Source, instance_json, limits, night, plan, sanity, visits};
use crate::diagnostics::{FileName, Warning};
use crate::model::{Customer, Instance, Rounding, Travel};
use crate::roads::Connection;

/// A day as it was given, and as it is planned.
#[derive(Clone)]
pub struct ReadDay {
    /// Each of its customers is an order.
    given: Instance,
    /// Each is a visit, where that is another thing.
    visits: Option<Instance>,
    /// The last of the warnings are about that.
    warnings_of_visits: usize,
    on_roads: Option<OnRoads>,
}

#[derive(Clone)]
struct OnRoads {
    connection: Connection,
    rounding: Option<Rounding>,
    /// The day's own, if that is a speed.
    travel: Travel,
}

impl ReadDay {
    /// Its warnings are added to `warnings`, also where it fails.
    pub fn read(input: &Input, options: &Options, warnings: &mut Vec<Warning>) -> Result<Self> {
        let ((mut day, travel), mut on_roads) = (input.open()?.read(warnings, |source| parse(source, options))?, None);
        let named = |error: anyhow::Error| {
            if error.is::<FileName>() { error } else { error.context(FileName(input.name().into())) }
        };
        if let Some(roads) = &options.roads {
            let connection = roads.connect(&mut day).map_err(named)?;
            warnings.extend(connection.warnings());
            round(&mut day.travel, options.rounding);
            sanity::check_travel(&day).map_err(named)?;
            if roads.path().is_none() {
                warnings.extend(matrix::doubt(&day, false).map(|doubt| Warning::about(&roads.name(), doubt)));
            }
            on_roads = Some(OnRoads { connection, rounding: options.rounding, travel });
        }
        if let Some(earlier) = &options.rounds {
            plan::take_rounds(earlier, &mut day, warnings)?;
        }
        Self::arranged(day, on_roads, input.name(), warnings).map_err(named)
    }

    /// One that was made here, and is planned as it is.
    pub fn made(given: Instance) -> Self {
        Self { given, visits: None, warnings_of_visits: 0, on_roads: None }
    }

    fn arranged(given: Instance, on_roads: Option<OnRoads>, name: &str, warnings: &mut Vec<Warning>) -> Result<Self> {
        let earlier = warnings.len();
        let mut warn = |message| warnings.push(Warning::about(name, message));
        sanity::unplaced(&given, &mut warn)?;
        let visits = visits::arrange(&given, &mut warn)?;
        let warned = |day| Instance { warnings: warnings.clone(), ..day };
        Ok(Self {
            given: warned(given),
            visits: visits.map(warned),
            warnings_of_visits: warnings.len() - earlier,
            on_roads,
        })
    }

    pub fn given(&self) -> &Instance {
        &self.given
    }

    pub fn planned(&self) -> &Instance {
        self.visits.as_ref().unwrap_or(&self.given)
    }

    /// As it was given, with the positions that were found, and without the times that its roads gave it.
    pub fn off_its_roads(&self) -> Cow<'_, Instance> {
        self.on_roads.as_ref().map_or(Cow::Borrowed(&self.given), |OnRoads { travel, .. }| {
            Cow::Owned(Instance { travel: travel.clone(), distances: None, network: None, ..self.given.clone() })
        })
    }

    /// The same as a day of its own.
    pub fn without_its_roads(&self) -> Result<Self> {
        let visits = visits::arrange(&self.off_its_roads(), &mut drop)?;
        Ok(Self { given: self.off_its_roads().into_owned(), visits, on_roads: None, ..*self })
    }

    /// With a customer added or changed.
    pub fn with_customer(&self, input: &Input, name: &str, warnings: &mut Vec<Warning>) -> Result<Self> {
        self.changed(input, name, warnings, |source, day, on_roads| {
            let (old, customer) = (&self.given, instance_json::read_customer(source, day)?);
            let index = old.customers.iter().position(|other| other.id == customer.id).unwrap_or(old.customers.len());
            day.customers.splice(index..old.customers.len().min(index + 1), [customer]);
            limits::at_most(day.customers.len(), limits::CUSTOMERS, "customers")?;
            if let Some(OnRoads { connection, .. }) = on_roads {
                source.pass_on(connection.roads().locate(day, index..index + 1)?);
            }
            let has_moved = old.customers.get(index).is_none_or(|known| known.place != day.customers[index].place);
            if let Some(OnRoads { connection, rounding, .. }) = on_roads.as_mut().filter(|_| has_moved) {
                *connection = connection.with_place(day, 1 + index)?;
                round(&mut day.travel, *rounding);
            } else if has_moved && day.has_travel() {
                ensure!(
                    matches!(day.travel, Travel::Speed { .. }) && day.distances.is_none(),
                    "the day's legs come from a matrix, which has none for a new position; read the day with `roads`, or with a new matrix"
                );
            }
            let Customer { id, details, .. } = &day.customers[index];
            ensure!(
                index < old.customers.len() || details.address_match.is_some() || !day.is_unplaced(1 + index),
                "customer {id:?} has no place; give it lat and lon, or x and y"
            );
            Ok(())
        })
    }

    pub fn without_customer(&self, id: &str, name: &str, warnings: &mut Vec<Warning>) -> Result<Self> {
        self.changed(&Input::bytes(name, ""), name, warnings, |_, day, on_roads| {
            let index = super::customer_named(id, day)? - 1;
            let is_in_the_day = (0..day.customers.len()).map(|other| other != index).collect();
            day.customers.remove(index);
            Fit::new(day, &Roster { is_in_the_day }).trim_own(day);
            on_roads.iter_mut().try_for_each(|own| own.connect_again(day))
        })
    }

    /// With new values for some of its outermost keys.
    pub fn with_keys(&self, input: &Input, name: &str, warnings: &mut Vec<Warning>) -> Result<Self> {
        self.changed(input, name, warnings, |source, day, on_roads| {
            *day = instance_json::read_keys(source, day)?;
            let has_other_roads = day.road_settings != self.given.road_settings;
            on_roads.iter_mut().filter(|_| has_other_roads).try_for_each(|own| own.connect_again(day))
        })
    }

    /// `warnings` become those of the new day, which is called `name`: the old one's that still hold, and any new ones.
    fn changed(
        &self,
        input: &Input,
        name: &str,
        warnings: &mut Vec<Warning>,
        change: impl FnOnce(&Source, &mut Instance, &mut Option<OnRoads>) -> Result<()>,
    ) -> Result<Self> {
        let (mut day, mut on_roads, mut of_the_old) = (self.given.clone(), self.on_roads.clone(), Vec::new());
        // What the checks said of the old day, they say again if it still holds.
        Input::bytes(name, "").open()?.read(&mut of_the_old, |source| sanity::check(&self.given, source))?;
        of_the_old.extend(self.on_roads.iter().flat_map(|own| own.connection.warnings()));
        let of_the_reading = self.given.warnings[..self.given.warnings.len() - self.warnings_of_visits].iter();
        warnings.extend(of_the_reading.filter(|one| of_the_old.iter().all(|old| old.message != one.message)).cloned());
        input.open()?.read(warnings, |source| {
            change(source, &mut day, &mut on_roads)?;
            night::settle(&mut day, source);
            source.read_beside(Input::bytes(name, "").open()?, |source| sanity::check(&day, source))
        })?;
        warnings.extend(on_roads.iter().flat_map(|own| own.connection.warnings()));
        Self::arranged(day, on_roads, name, warnings).with_context(|| FileName(name.into()))
    }
}

impl OnRoads {
    fn connect_again(&mut self, day: &mut Instance) -> Result<()> {
        self.connection = self.connection.roads().connect(day)?;
        round(&mut day.travel, self.rounding);
        Ok(())
    }
}
