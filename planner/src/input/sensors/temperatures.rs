//! A logger's sheet of temperatures, and of the door if it has a switch.

use anyhow::{Result, ensure};
use freshroute_core::MAX_COMPARTMENTS;
use freshroute_core::track::{PLAUSIBLE_CELSIUS, READING_HOLDS_SECONDS};

use super::table::{self, Headings, Layout, Surroundings};
use super::{Choice, DayClock, Log};
use crate::input::Source;
use crate::input::sheet::{Cell, Row, numbers};
use crate::input::words::{fold, is_listed, says, unaccented};
use crate::model::{Sample, UnreadProbes, clock};

const TEMPERATURES: &str = "temperature temperatures temperatura temp tempc tempf rat";
/// These are temperatures only where no heading says that it is.
const VALUES: &str = "value values reading readings valor lectura state";
const DOORS: &str = "door puerta doorclosed dooropen";
const OPEN: &str = "open opened abierta abierto";
const SHUT: &str = "closed close shut cerrada cerrado doorclosed";
const UNITS: &str = "unit units unidad uom scale";
/// In the heading of a temperature that is not that of the goods.
const NOT_THE_BOX: &str = "set setpoint target consigna ambient ambiente outside outdoor external exterior min max minimum maximum high low alarm limit threshold dew dewpoint rocio engine coolant motor battery cpu mkt humidity rh";
/// A logger's highest and lowest readings are of the box, unless they are its limits.
const EXTREMES: &str = "min max minimum maximum high low";
const LIMITS: &str = "set setpoint target alarm limit threshold";
/// The air that a reefer blows in is colder than the goods. The air that returns to it is not.
const BLOWN_IN: &str = "supply discharge evaporator coil impulsion descarga";

#[derive(Clone, Copy, PartialEq)]
enum Scale {
    Celsius,
    Fahrenheit,
}

struct Columns {
    /// Those that may hold it, the likeliest first.
    temperatures: Vec<usize>,
    /// Those of them that are read.
    probes: Vec<Probe>,
    /// One that gives each row's scale.
    unit: Option<usize>,
    doors: Vec<Door>,
    width: usize,
    unread: Vec<UnreadProbes>,
}

struct Probe {
    column: usize,
    /// Where a row does not give its own.
    scale: Option<Scale>,
    /// `None` where the truck has several, and the heading names none.
    compartment: Option<usize>,
}

struct Door {
    column: usize,
    /// A 1 is a shut door, as under the heading "Door closed".
    is_inverted: bool,
    compartment: Option<usize>,
}

impl Scale {
    /// A serial number may have a lone letter too, so a degree sign decides first.
    fn in_text(text: &str) -> Option<Self> {
        let plain = unaccented(&text.replace(['º', '˚', '\u{fffd}'], "°")).replace("° ", "°").replace("*", "°");
        let is_spelled = |sign, words| plain.contains(sign) || says(text, words);
        let is_lone = |letter| plain.split(|c: char| !c.is_alphanumeric()).any(|word| word == letter);
        match (is_spelled("°c", "celsius centigrade degc tempc"), is_spelled("°f", "fahrenheit degf tempf")) {
            (true, _) => Some(Self::Celsius),
            (_, true) => Some(Self::Fahrenheit),
            _ => is_lone("f").then_some(Self::Fahrenheit).or(is_lone("c").then_some(Self::Celsius)),
        }
    }

    /// Of a cell that holds nothing else.
    fn of_cell(cell: &Cell) -> Option<Self> {
        let is_bare = is_listed(&fold(&cell.text()), "c f oc of degc degf degreesc degreesf celsius fahrenheit");
        is_bare.then(|| Self::in_text(&cell.text())).flatten()
    }
}

/// "4.5", "40.1 °F", or "18.0 *" where a logger marks an alarm.
fn degrees(cell: &Cell) -> Result<(f64, Option<Scale>), String> {
    let Cell::Text(text) = cell else { return Ok((numbers::of_cell(cell)?.small(), None)) };
    let text = text.trim_matches(['*', '!', ' ']);
    let number = text.trim_end_matches(['C', 'F', 'c', 'f', '°', 'º', '℃', '℉', ' ', '\u{a0}']);
    Ok((numbers::of_cell(&Cell::of_text(number))?.small(), Scale::in_text(&text[number.len()..])))
}

impl Layout for Columns {
    type Reading = Sample;
    const CURE: &'static str =
        "these are no temperatures; give a CSV with the columns time and celsius (or fahrenheit), and perhaps door";

    fn find(headings: &Headings, rows: &[Row], choice: &Choice) -> Option<Self> {
        let values = |index: usize| rows.iter().filter_map(move |row| degrees(row.cell(index)).ok());
        // A logger may head its row numbers with its own name, such as "Fridge Temp".
        let counts_rows = |index: usize| {
            values(index).count() > 3
                && values(index).zip(values(index).skip(1)).all(|(one, next)| next.0 == one.0 + 1.0)
        };
        let is_named = |&index: &usize| {
            let heading = headings.of(index);
            says(heading, TEMPERATURES)
                || (choice.compartment_in(heading).is_some() && !says(heading, DOORS))
                || Scale::in_text(heading).is_some()
                || values(index).any(|value| value.1.is_some())
        };
        let holds_values = |&index: &usize| values(index).next().is_some() && !counts_rows(index);
        let named: Vec<usize> = (0..headings.len()).filter(is_named).collect();
        let mut temperatures: Vec<usize> = named.iter().copied().filter(holds_values).collect();
        if temperatures.is_empty() {
            temperatures = headings.those(|heading| says(heading, VALUES)).into_iter().filter(holds_values).collect();
        }
        // With one, the rows' own faults are told.
        temperatures.extend(named.last().filter(|_| temperatures.is_empty()));
        temperatures.sort_by_key(|&index| [NOT_THE_BOX, BLOWN_IN].map(|list| says(headings.of(index), list)));
        let has_scales = |&index: &usize| rows.iter().any(|row| Scale::of_cell(row.cell(index)).is_some());
        let beside = temperatures.first()? + 1;
        let unit = headings.those(|heading| says(heading, UNITS)).into_iter().chain([beside]).find(has_scales);
        let own_doors = headings.those(|heading| says(heading, DOORS) && choice.compartment_in(heading).is_some());
        let doors = if own_doors.is_empty() { Vec::from_iter(headings.first(DOORS)) } else { own_doors };
        let is_inverted = |index: usize| says(headings.of(index), SHUT) && !says(headings.of(index), OPEN);
        let door = |column| Door {
            column,
            is_inverted: is_inverted(column),
            compartment: choice.compartment_in(headings.of(column)),
        };
        let doors = doors.into_iter().map(door).collect();
        let probes = vec![Probe { column: temperatures[0], scale: None, compartment: None }];
        Some(Self { temperatures, probes, unit, doors, width: headings.len(), unread: Vec::new() })
    }

    fn settle(&mut self, &Surroundings { source, choice, preamble, headings }: &Surroundings) -> Vec<usize> {
        let chosen = choice.among(&self.temperatures.iter().map(|&index| headings.of(index)).collect::<Vec<_>>());
        self.temperatures.swap(0, chosen.unwrap_or(0));
        let (heading, column) = (headings.of(self.temperatures[0]), headings.describe(self.temperatures[0]));
        let noted = |row: &Row| {
            let is_of_units = row.cells.iter().any(|cell| says(&cell.text(), UNITS));
            let scale = |cell: &Cell| match is_of_units || says(&cell.text(), "fahrenheit degf") {
                true => Scale::in_text(&cell.text()),
                false => Scale::of_cell(cell).filter(|_| cell.text().len() > 1),
            };
            row.cells.iter().find_map(scale)
        };
        let probe = |column: usize, compartment| {
            let scale = Scale::in_text(headings.of(column)).or_else(|| preamble.iter().find_map(noted));
            Probe { column, scale, compartment }
        };
        let of_the_box = self.temperatures.iter().copied().filter(|&index| !says(headings.of(index), NOT_THE_BOX));
        let named = |door| of_the_box.clone().find(|&index| choice.compartment_in(headings.of(index)) == Some(door));
        self.probes = (0..MAX_COMPARTMENTS).filter_map(|door| Some(probe(named(door)?, Some(door)))).collect();
        if self.probes.is_empty() {
            self.probes.push(probe(self.temperatures[0], (!choice.is_divided()).then_some(0)));
            let has_no_scale = self.probes[0].scale.is_none() && self.unit.is_none();
            if chosen.is_none() && (self.temperatures.len() > 1 || says(heading, NOT_THE_BOX)) {
                source.warn(format!(
                    "{column} is read as the box's temperature; if another is, give its heading as `sensor`"
                ));
            } else if says(heading, VALUES) && !says(heading, TEMPERATURES) && has_no_scale {
                source
                    .warn(format!("{column} is read as temperatures in °C; if they are in °F, say so in the heading"));
            }
            if choice.is_divided() {
                source.warn(match choice.compartment_in(heading) {
                    Some(_) => format!("{column} is no measured temperature, so it is no proof; give a log of the compartment's air"),
                    None => format!("{column} names no compartment, so it is no proof for any; put the compartment's id in its heading"),
                });
            }
        }
        for &Probe { column, compartment, .. } in &self.probes {
            let is_its = |&other: &usize| {
                let heading = headings.of(other);
                let is_air = !says(heading, NOT_THE_BOX) || (says(heading, EXTREMES) && !says(heading, LIMITS));
                other != column && is_air && (!choice.is_divided() || choice.compartment_in(heading) == compartment)
            };
            let others =
                Vec::from_iter(self.temperatures.iter().copied().filter(is_its).map(|other| headings.describe(other)));
            if let Some(compartment) = compartment.filter(|_| !others.is_empty()) {
                let read = headings.describe(column);
                if choice.is_divided() && chosen.is_none() {
                    source.warn(format!(
                        "{read} is read, and not {}; to choose another, give its heading as `sensor`",
                        others.join(" or ")
                    ));
                }
                self.unread.push(UnreadProbes { compartment, read, others });
            }
        }
        self.temperatures.iter().copied().chain(self.unit).chain(self.doors.iter().map(|door| door.column)).collect()
    }

    fn unread_probes(&self) -> Vec<UnreadProbes> {
        self.unread.clone()
    }

    fn read(&self, row: &Row) -> Result<Option<Sample>, String> {
        let unit = self.unit.map(|index| row.cell(index)).filter(|cell| !cell.is_empty());
        if unit.is_some_and(|cell| Scale::of_cell(cell).is_none()) {
            return Ok(None);
        }
        let mut sample = Sample::default();
        for door in self.doors.iter().filter(|door| !row.cell(door.column).is_empty()) {
            let state = Some(is_open(row.cell(door.column), door.is_inverted)?);
            sample.is_door_open = sample.is_door_open.max(state);
            door.compartment.into_iter().for_each(|own| sample.open_doors[own] = state);
        }
        let (mut fault, mut has_a_reading) = (None, false);
        for probe in self.probes.iter().filter(|probe| !row.cell(probe.column).is_empty()) {
            match self.celsius(row, probe, unit.and_then(Scale::of_cell)) {
                Ok(celsius) => {
                    has_a_reading = true;
                    probe.compartment.into_iter().for_each(|door| sample.by_compartment[door] = Some(celsius));
                    sample.celsius = sample.celsius.or((probe.compartment.unwrap_or(0) == 0).then_some(celsius));
                }
                Err(message) => fault = Some(message),
            }
        }
        // One dead probe does not spoil the others' readings.
        match fault.or(sample.is_door_open.is_none().then(|| "it has no temperature".into())) {
            Some(fault) if !has_a_reading => Err(fault),
            _ => Ok(Some(sample)),
        }
    }
}

impl Columns {
    fn celsius(
        &self,
        row: &Row,
        &Probe { column, scale, .. }: &Probe,
        of_the_row: Option<Scale>,
    ) -> Result<f64, String> {
        // A decimal comma, in a file that is parted by commas.
        let is_parted = column + 1 == self.width && row.cells.len() == self.width + 1;
        let whole =
            is_parted.then(|| Cell::of_text(&format!("{}.{}", row.cell(column).text(), row.cell(column + 1).text())));
        let (degrees, own) =
            whole.and_then(|cell| degrees(&cell).ok()).map_or_else(|| degrees(row.cell(column)), Ok)?;
        Ok(if own.or(of_the_row).or(scale) == Some(Scale::Fahrenheit) { (degrees - 32.0) / 1.8 } else { degrees })
    }
}

fn is_open(cell: &Cell, is_inverted: bool) -> Result<bool, String> {
    match (fold(&cell.text()), numbers::of_cell(cell).map(|number| number.small())) {
        (word, _) if is_listed(&word, OPEN) => Ok(true),
        (word, _) if is_listed(&word, SHUT) => Ok(false),
        (_, Ok(number @ (0.0 | 1.0))) => Ok((number == 1.0) != is_inverted),
        _ => Ok(cell.flag()? != is_inverted),
    }
}

/// A loss of cooling can hide in the time for which a logger was silent.
pub(super) fn warn_of_a_gap(source: &Source, day: &DayClock, samples: &[(u32, Sample)]) {
    let times: Vec<u32> = samples.iter().filter(|(_, sample)| sample.celsius.is_some()).map(|&(at, _)| at).collect();
    let mut gaps: Vec<(u32, u32)> = times.windows(2).map(|pair| (pair[1] - pair[0], pair[0])).collect();
    gaps.sort_unstable();
    let usual = gaps.get(gaps.len() / 2).map_or(0, |&(seconds, _)| seconds);
    let longest = gaps.iter().rfind(|&&(seconds, from)| from < day.returns && from + seconds > day.departs);
    if let Some(&(seconds, from)) = longest.filter(|(seconds, _)| *seconds > READING_HOLDS_SECONDS.max(4 * usual)) {
        let [from, to] = [from, from + seconds].map(|time| clock::show(f64::from(time) / 60.0));
        source.warn(format!("it has no reading from {from} to {to}, so a loss of cooling in that time would not show"));
    }
}

pub(super) fn read(source: &Source, choice: &Choice) -> Result<Log<Sample>> {
    let log = table::read::<Columns>(source, choice)?;
    let is_usable = |(_, sample): &(_, Sample)| {
        let all = sample.by_compartment.into_iter().chain([sample.celsius]);
        all.flatten().any(|celsius| PLAUSIBLE_CELSIUS.contains(&(celsius as f32)))
    };
    ensure!(
        log.entries.is_empty() || log.entries.iter().any(is_usable),
        "the file has no usable reading: no temperature is between -60 and 80 °C; check the probe, and that a column in °F says so"
    );
    Ok(log)
}
